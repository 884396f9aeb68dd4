/** Describes a trace or a link log as a summary, a time series or a table of rates. */
import { InputError } from "../../core/input/errors.ts";
import { LIMITS } from "../../core/input/limits.ts";
import { type Trace, traceMeanMbps, tracePeriodMs } from "../../core/trace.ts";
import { MTU_BYTES, toMbps, US_PER_MS } from "../../core/units.ts";
import { sum } from "../tables/stats.ts";
import type { LinkLog, LoadedTrace } from "./types.ts";

/** Bins include their end, since an opportunity at 100 ms is capacity gathered before then. */
export function binOf(timeMs: number, binMs: number): number {
  return Math.max(Math.ceil(timeMs / binMs) - 1, 0);
}

/** The opportunities in each bin of the first `durationMs`, for which the trace may repeat. */
export function packetsPerBin(trace: Trace, binMs: number, durationMs: number): Float64Array {
  const periodMs = tracePeriodMs(trace);
  const bins = new Float64Array(Math.ceil(durationMs / binMs));
  for (let shiftMs = 0; shiftMs < durationMs; shiftMs += periodMs) {
    trace.timesMs.forEach((timeMs, i) => {
      if (shiftMs + timeMs <= durationMs) bins[binOf(shiftMs + timeMs, binMs)] += trace.counts[i];
    });
  }
  return bins;
}

/** The value below which `share` of the sorted values lie (nearest rank). */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  return sorted[Math.max(Math.ceil(share * sorted.length) - 1, 0)];
}

/** The spread is that of the rate over windows of this length. */
export const SPREAD_WINDOW_MS = 1000;
/** An outage is at least this long without an opportunity. */
export const OUTAGE_MS = 500;

type Spread = Record<`${"std" | "min" | "p5" | "median" | "p95" | "max"}_mbps`, number>;
type Outages = { outages: number; outage_s: number; longest_gap_ms: number };
type LogSummary = {
  /** At the log's 1504 bytes an opportunity, where `mean_mbps` counts 1500. */
  capacity_mbps: number;
  throughput_mbps: number;
  utilization: number;
  /** Null if no packet left. */
  mean_queue_ms: number | null;
  p95_queue_ms: number | null;
  drops: number;
};

export type TraceDescription =
  & { format: string; duration_s: number; mean_mbps: number }
  & Spread
  & Outages
  & Partial<LogSummary>;

export type SeriesRow = {
  /** The start of the bin. */
  time_s: number;
  capacity_mbps: number;
  throughput_mbps?: number;
  /** The mean over the packets that left in the bin; null if none did. */
  queue_ms?: number | null;
};

const mbps = (bytes: number, spanMs: number): number => toMbps(bytes, spanMs * US_PER_MS);

/** Over whole windows only. A trace shorter than one window has its mean in every window. */
function spreadOf(trace: Trace): Spread {
  const windowMs = Math.min(SPREAD_WINDOW_MS, tracePeriodMs(trace));
  const wholeMs = tracePeriodMs(trace) - tracePeriodMs(trace) % windowMs;
  const rates = packetsPerBin(trace, windowMs, wholeMs)
    .map((packets) => mbps(packets * MTU_BYTES, windowMs)).sort();
  const mean = sum(rates) / rates.length;
  return {
    std_mbps: Math.sqrt(sum(rates.map((rate) => (rate - mean) ** 2)) / rates.length),
    min_mbps: rates[0],
    p5_mbps: quantile(rates, 0.05),
    median_mbps: quantile(rates, 0.5),
    p95_mbps: quantile(rates, 0.95),
    max_mbps: quantile(rates, 1),
  };
}

function outagesOf({ timesMs }: Trace): Outages {
  let outages = 0, totalMs = 0, longestMs = 0;
  timesMs.forEach((timeMs, i) => {
    const gapMs = timeMs - (timesMs[i - 1] ?? 0);
    longestMs = Math.max(longestMs, gapMs);
    if (gapMs < OUTAGE_MS) return;
    outages++;
    totalMs += gapMs;
  });
  return { outages, outage_s: totalMs / 1000, longest_gap_ms: longestMs };
}

/** Ranks as `mm-throughput-graph` does, so that the two agree. */
function p95QueueMs({ packetsByQueueMs }: LinkLog, packets: number): number | null {
  let seen = 0;
  for (const [queueMs, count] of [...packetsByQueueMs].sort(([a], [b]) => a - b)) {
    if ((seen += count) > 0.95 * packets) return queueMs;
  }
  return null;
}

function summaryOf(log: LinkLog, trace: Trace): LogSummary {
  const capacityMbps = traceMeanMbps(trace) * log.opportunityBytes / MTU_BYTES;
  const throughputMbps = mbps(sum(log.departures.bytes), tracePeriodMs(trace));
  const packets = sum(log.departures.packets);
  return {
    capacity_mbps: capacityMbps,
    throughput_mbps: throughputMbps,
    utilization: throughputMbps / capacityMbps,
    mean_queue_ms: packets > 0 ? sum(log.departures.queueSumMs) / packets : null,
    p95_queue_ms: p95QueueMs(log, packets),
    drops: log.drops,
  };
}

/** The JSON of `trace --json`. */
export function describeTrace({ trace, format, log }: LoadedTrace): TraceDescription {
  return {
    format,
    duration_s: tracePeriodMs(trace) / 1000,
    mean_mbps: traceMeanMbps(trace),
    ...spreadOf(trace),
    ...outagesOf(trace),
    ...log && summaryOf(log, trace),
  };
}

/** One row for each bin. A last, partial bin joins the one before, as alone it would be noise. */
export function traceSeries({ trace, log }: LoadedTrace, binMs: number): SeriesRow[] {
  const periodMs = tracePeriodMs(trace);
  const length = Math.max(Math.floor(periodMs / binMs), 1);
  if (!(binMs > 0 && length <= LIMITS.bins)) {
    throw new InputError(
      `a bin of ${binMs} ms must be positive and give at most ${LIMITS.bins} bins`,
    );
  }
  const binned = (timesMs: ArrayLike<number>, values: ArrayLike<number>): Float64Array => {
    const bins = new Float64Array(length);
    for (let i = 0; i < timesMs.length; i++) {
      bins[Math.min(binOf(timesMs[i], binMs), length - 1)] += values[i];
    }
    return bins;
  };
  const offered = binned(trace.timesMs, trace.counts);
  const [bytes, packets, queueSumMs] = (["bytes", "packets", "queueSumMs"] as const)
    .map((field) => binned(log?.departures.timesMs ?? [], log?.departures[field] ?? []));
  return Array.from(offered, (opportunities, bin) => {
    const spanMs = bin === length - 1 ? periodMs - bin * binMs : binMs;
    return {
      time_s: bin * binMs / 1000,
      capacity_mbps: mbps(opportunities * (log?.opportunityBytes ?? MTU_BYTES), spanMs),
      ...log && {
        throughput_mbps: mbps(bytes[bin], spanMs),
        queue_ms: packets[bin] > 0 ? queueSumMs[bin] / packets[bin] : null,
      },
    };
  });
}

/** The rows of `toRateTable` are this long, but for the last. */
export const TABLE_STEP_MS = 100;

/** The trace as CSV. Read again, it has the same period and the same packets in each row. */
export function toRateTable(trace: Trace): string {
  const periodMs = tracePeriodMs(trace);
  const packets = packetsPerBin(trace, TABLE_STEP_MS, periodMs);
  const rows = Array.from(packets, (count, bin) => {
    const spanMs = Math.min(TABLE_STEP_MS, periodMs - bin * TABLE_STEP_MS);
    const rate = Number(mbps(count * MTU_BYTES, spanMs).toPrecision(10));
    return `${bin * TABLE_STEP_MS / 1000},${rate},${spanMs / 1000}\n`;
  });
  return `time_s,rate_mbps,duration_s\n${rows.join("")}`;
}
