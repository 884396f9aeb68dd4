/** What a run makes of a delay file: it keeps it in step with the trace, and takes its RTT from it. */
import { minDelayMs } from "../../core/net/disturbances.ts";
import { MIN_RTT_MS } from "../../core/scenario/rtt.ts";
import { memoized } from "../tables/memoized.ts";
import { median } from "../tables/stats.ts";
import { inEvenSteps } from "../traces/layouts/delay.ts";
import type { Rows } from "../traces/types.ts";
import type { ValueOf } from "./settings/experiment.ts";

/** Completes the line on how the delay was read. */
export const IN_STEP = "aligned row by row with the rates from the same table";

/** A delay follows a trace from the same rows of a table, unless the user gave it another step. */
export function mustFollow(delay: Rows | undefined, trace: Rows | undefined): boolean {
  if (!delay || delay.key !== trace?.key) return false;
  const stepMs = median(trace.durationsMs.filter((ms) => ms > 0));
  return Math.abs((delay.intervalMs ?? stepMs) - stepMs) <= stepMs / 10 &&
    trace.durationsMs.some((ms, row) => ms !== delay.durationsMs[row]);
}

type Delay = ValueOf<"delay">;

function aligned(delay: Delay, rows: Rows): Delay {
  if (!mustFollow(delay.rows, rows)) return delay;
  return { ...delay, parsed: inEvenSteps(delay.rows!.oneWayMs!, rows.durationsMs) };
}

/** Many points of a grid have the same pair. */
const alignerOf = memoized(
  (delay: Delay) => memoized((rows: Rows) => aligned(delay, rows)),
  new WeakMap(),
);

/** The delay, with each of its rows as long as it is in the first of `links` that has them. */
export function inStepWith(delay: Delay, links: readonly ({ rows?: Rows } | undefined)[]): Delay {
  const rows = links.find((link) => link?.rows?.key === delay.rows?.key)?.rows;
  return rows ? alignerOf(delay)(rows) : delay;
}

/** A delay trace holds in both directions. It is read once, however many points of a grid have it. */
export const minRttMs: (delay: Delay) => number = memoized(
  (delay: Delay) => Math.max(2 * minDelayMs(delay.parsed), MIN_RTT_MS),
  new WeakMap(),
);
