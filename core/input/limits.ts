/** Bounds on a scenario. They lie far above real use, and turn a typing slip into a message. */
export const LIMITS = {
  durationS: 86_400,
  rateMbps: 100_000,
  rttMs: 60_000,
  bufferPackets: 1_000_000,
  flows: 10_000,
  /** Short flows with data that is unsent or unacknowledged, over all sources. */
  openConnections: 50_000,
  /** Of those, the ones whose controller has a timer. Each costs time even while it is starved. */
  openTimerConnections: 10_000,
  /** Arrivals a second from one source. */
  flowsPerS: 1_000_000,
  /** The points of a table of flow sizes, and the largest size in it. */
  tablePoints: 100_000,
  tableBytes: 1e12,
  hops: 32,
  /** Packets that one flow may have outstanding. */
  windowPackets: 4_000_000,
  /** Values of a delay that varies: a day's, at one for each 10 ms. */
  delaySamples: 8_640_000,
  /** Bins of a time series, summed over flows. */
  bins: 5_000_000,
} as const;
