version: 1
schemes: [cubic, "abc:eta=0.9"]
seeds: [3, 4]
scenario:
  durationS: 2
  hops:
    - link: { kind: trace, trace: handover.csv }
    - { link: { kind: fixed, mbps: 6 }, queue: { id: pie } }
  flows:
    - { scheme: ./fixed.js, route: [1] }
    - { rttMs: 20 }
