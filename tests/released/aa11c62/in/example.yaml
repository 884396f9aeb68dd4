# deno task sweep examples/sweep.yaml
version: 1
title: ABC and two baselines as the RTT grows

schemes:
  - scheme: abc
    params:
      eta: [0.9, 0.98]
  - cubic
  - cubic-codel

# Built-in stand-ins, so that this runs anywhere. Name a file or a folder to use your own.
traces:
  - trace: synthetic
    only: [syn-Verizon-short.down, syn-ATT-driving-2016.down]

rtts_ms: [20, 50, 100, 200]
durations_s: 20

# Four stretches of each trace, which the confidence intervals rest on.
offsets_s: { from: 0, to: 90, step: 30 }
