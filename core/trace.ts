import { MTU_BYTES, toMbps, US_PER_MS, US_PER_S } from "./units.ts";

/**
 * A link's delivery opportunities, run-length coded: `counts[i]` packets may leave at `timesMs[i]`.
 * Times rise strictly and the last is positive. The trace repeats, shifted by its last time.
 * Only the last count may be 0, which lets a trace end in an outage.
 */
export interface Trace {
  /** The times of the opportunities. */
  readonly timesMs: Uint32Array;
  /** How many there are at each time. */
  readonly counts: Uint32Array;
}

/** Traces by the names that a scenario gives them. */
export type Traces = Readonly<Record<string, Trace>>;

/** The time after which the trace repeats. */
export function tracePeriodMs(trace: Trace): number {
  return trace.timesMs[trace.timesMs.length - 1];
}

/** The mean capacity, at 1500 bytes an opportunity. */
export function traceMeanMbps(trace: Trace): number {
  let total = 0;
  for (const count of trace.counts) total += count;
  return toMbps(total * MTU_BYTES, tracePeriodMs(trace) * US_PER_MS);
}

/** The capacity in the trace's busiest second, or its mean if it is shorter than that. */
export function tracePeakMbps(trace: Trace): number {
  const perSecond = new Float64Array(Math.floor(tracePeriodMs(trace) / 1000) + 1);
  trace.timesMs.forEach((timeMs, i) => perSecond[Math.floor(timeMs / 1000)] += trace.counts[i]);
  const max = perSecond.reduce((best, count) => Math.max(best, count));
  return Math.max(toMbps(max * MTU_BYTES, US_PER_S), traceMeanMbps(trace));
}
