version: 1
schemes: udp
rates_mbps: 12
buffers: [1bdp, 2bdp]
against: udp:rateMbps=1
sources: periodic:bytes=14720:perS=10
durations_s: 2
repeats: 2
