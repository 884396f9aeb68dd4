version: 1
title: Every key
schemes:
  - cubic, abc:eta=0.9
  - scheme: ./fixed.js
    params: { packets: { from: 10, to: 20, step: 10 } }
traces:
  - a
  - { trace: b, unit: mahimahi }
  - { trace: log.csv, name: up, unit: Mbit/s, column: ul, interval_ms: 500 }
  - { trace: synthetic, only: syn-Verizon-short.up }
rates_mbps: [24, 480]
rtts_ms: [20, 40]
buffers_packets: [50, 60]
flows: [1, 2]
loss_rates: { from: 0, to: 0.2, step: 0.1 }
durations_s: [0.1, 0.2]
offsets_s: [0, 1.5]
seeds: { from: 3, to: 4 }
