/** A run's result as the columns that tables share. */
import type { Result } from "../../core/metrics/result.ts";
import { meanOfKnown } from "./stats.ts";

/** Packet delay is queuing delay plus the minimum RTT. */
export const METRICS = [
  "capacity_mbps",
  "throughput_mbps",
  "utilization",
  "mean_queue_ms",
  "p95_queue_ms",
  "mean_delay_ms",
  "p95_delay_ms",
  "drops",
] as const;

export type Metrics = Record<typeof METRICS[number], number>;

/** A run that delivered nothing has no delays: they are NaN, which tables show as empty. */
export function metricsOf(result: Result): Metrics {
  const delay = (ms: number): number => result.deliveredPackets > 0 ? ms : NaN;
  return {
    capacity_mbps: result.capacityMbps,
    throughput_mbps: result.throughputMbps,
    utilization: result.utilization,
    mean_queue_ms: delay(result.meanQueueMs),
    p95_queue_ms: delay(result.p95QueueMs),
    mean_delay_ms: delay(result.meanDelayMs),
    p95_delay_ms: delay(result.p95DelayMs),
    drops: result.drops,
  };
}

/** Across traces, each run's value is taken first, and then the mean of the runs that have one. */
export function meanMetrics(runs: readonly { result: Result }[]): Metrics {
  const all = runs.map((run) => metricsOf(run.result));
  return Object.fromEntries(
    METRICS.map((name) => [name, meanOfKnown(all.map((m) => m[name]))]),
  ) as Metrics;
}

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
