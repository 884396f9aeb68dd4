version: 1
schemes:
  - cubic, abc:deltaMs=0x85,eta=.9
  - { scheme: ./fixed.js, params: { packets: [10, "20"] } }
traces: { trace: handover.csv, name: link, stamp: start }
wifi: [7, "1, 7, clients=2:acksOnAir=false"]
uplinks: synthetic/syn-Verizon-short.up
buffers: [2bdp, 300 kB, 40]
loss_rates: [0, "0.01:4"]
against: [none, "bbr:rttMs=80:startS=1,./fixed.js:count=2:stopS=3"]
queues: [own, "codel:targetMs=7"]
sources: [backlogged, "periodic:bytes=8000:perS=30"]
delays: { trace: satellite.csv }
jitters_ms: 2
reorder: "0.02:8"
offsets_s: [0, 1.5]
repeats: 2
durations_s: 5
