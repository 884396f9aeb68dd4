version: 1
schemes: [cubic, ./fixed.js]
traces:
  - ./handover.csv
buffers: [50ms]
durations_s: [2]
against: [reno:startS=1]
delays:
  - ./satellite.csv
repeats: 2
