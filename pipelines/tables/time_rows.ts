/** A run's time series as the rows that several figures share. */
import type { Result } from "../../core/metrics/result.ts";

export type TimeRow = {
  /** The name of the run: a scheme's label, or another heading. */
  scheme: string;
  time_s: number;
  capacity_mbps: number;
  throughput_mbps?: number;
  /** The mean over the bin; null if no packet arrived. */
  queue_ms?: number | null;
};

/** The first hop's time series up to `untilS`. A row's time is the start of its bin. */
export function timeRows(scheme: string, result: Result, untilS = Infinity): TimeRow[] {
  const { binMs, hops: [hop], queueMs } = result.series!;
  return queueMs.slice(0, Math.round(untilS * 1000 / binMs)).map((queue_ms, bin) => ({
    scheme,
    time_s: bin * binMs / 1000,
    capacity_mbps: hop.capacityMbps[bin],
    throughput_mbps: hop.throughputMbps[bin],
    queue_ms,
  }));
}
