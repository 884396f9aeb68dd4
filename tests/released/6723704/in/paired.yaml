version: 1
schemes: [reno, prague]
rates_mbps: 12
rtts_ms: { from: 10, to: 20, step: 10 }
paired:
  - { rates_mbps: 24, buffers: [50ms, 5] }
  - { traces: handover.csv, rtts_ms: 30 }
  - { rtts_ms: 40, flows: 3 }
