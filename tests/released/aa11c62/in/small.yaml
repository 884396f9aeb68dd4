version: 1
schemes: [udp:rateMbps=3, udp:rateMbps=30]
traces: a
rates_mbps: 12
rtts_ms: [20, 40]
durations_s: 2
