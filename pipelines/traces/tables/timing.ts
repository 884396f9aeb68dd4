/** How much time each row of a table covers. */
import { sum } from "../../tables/stats.ts";
import { brief, Refusal } from "../refusal.ts";
import {
  SECONDS,
  type Times,
  type TimeUnit,
  timeUnitInName,
  timeUnitOfStep,
  typicalStep,
  unclearStep,
} from "./clock.ts";
import { everyNumberIn, median } from "./numbers.ts";
import type { Column, Table } from "./table.ts";

export interface Timing {
  readonly durationsMs: Float64Array;
  /** Completes the sentence that says how the file was read. */
  readonly how: string;
}

/** What a row's time means, where the steps are uneven. */
export type Convention = "ends at row" | "starts at row" | "coarse clock";

/** A step this many times the usual one is a gap in the log, which the user should hear of. */
const GAP_STEPS = 10;
/** A coarse clock that jumps further than this shows that logging was paused. */
const PAUSE_MS = 60_000;
/** Steps that differ by less than this share are equal but for rounding. */
const EVEN_TOLERANCE = 1e-3;

export function evenTiming(rows: number, stepMs: number, source: string): Timing {
  const how = `one row every ${brief(stepMs)} ms (${source})`;
  return { durationsMs: new Float64Array(rows).fill(stepMs), how };
}

export function timingOfSpans(column: Column, table: Table): Timing {
  const spans = everyNumberIn(column, table);
  const unit = timeUnitInName(column.name) ?? timeUnitOfStep(median(spans));
  if (!unit) throw unclearStep(column, median(spans));
  const how = `each row as long as ${column.label} says, in ${unit.name}`;
  return { durationsMs: spans.map((span) => span * unit.ms), how };
}

/** Rows with the same time share its span equally. `edgeMs` is the span with no neighbour. */
function spansBetween(timesMs: Float64Array, convention: Convention, edgeMs: number): Float64Array {
  const spans = new Float64Array(timesMs.length);
  for (let from = 0, to = 0; from < spans.length; from = to) {
    while (to < spans.length && timesMs[to] === timesMs[from]) to++;
    const neighbourMs = timesMs[convention === "ends at row" ? from - 1 : to];
    const spanMs = neighbourMs === undefined ? edgeMs : Math.abs(timesMs[from] - neighbourMs);
    spans.fill(spanMs / (to - from), from, to);
  }
  return spans;
}

/** Fractions of a minute or a day are not exact, and stand for whole milliseconds. */
function toGrain(ms: number, unit: TimeUnit): number {
  return unit.ms > SECONDS.ms ? Math.round(ms) : ms;
}

/** Spreads the rows evenly over the clock's whole seconds, but not over pauses in the logging. */
function steadyTiming(timesMs: Float64Array, source: string): Timing {
  const pausesMs = timesMs.map((time, i) => i && time - timesMs[i - 1]).filter((ms) =>
    ms > PAUSE_MS
  );
  const pausedMs = sum(pausesMs) - pausesMs.length * SECONDS.ms;
  const stepMs = (timesMs.at(-1)! + SECONDS.ms - pausedMs) / timesMs.length;
  const note = pausedMs ? `; pauses of ${brief(pausedMs / 1000)} s left out` : "";
  return evenTiming(timesMs.length, stepMs, source + note);
}

export function timingOfTimes(column: Column, times: Times, convention: Convention): Timing {
  const { values, unit } = times;
  const step = typicalStep(values);
  if (step === undefined) {
    throw new Refusal(`${column.label} holds only one time; give the step with --interval MS`);
  }
  if (!unit) throw unclearStep(column, step);
  const source = `${column.label}, ${times.isClock ? "a clock" : `in ${unit.name}`}`;
  const timesMs = values.map((time) => toGrain((time - values[0]) * unit.ms, unit));
  const stepMs = toGrain(step * unit.ms, unit), rows = values.length, lastMs = timesMs[rows - 1];
  const longestMs = timesMs.reduce((most, t, i) => Math.max(most, i && t - timesMs[i - 1]), 0);
  const gap = longestMs > GAP_STEPS * stepMs ? `; longest step ${brief(longestMs / 1000)} s` : "";
  if (convention === "coarse clock") return steadyTiming(timesMs, source);
  // A first row at time 0 has no interval that could end at it.
  const marksStart = convention === "ends at row" && values[0] === 0;
  const isEven = timesMs.every((t, i) => Math.abs(t - i * stepMs) <= EVEN_TOLERANCE * t);
  if (isEven && !marksStart) return evenTiming(rows, lastMs / (rows - 1), source);
  const verb = convention === "ends at row" ? "ends" : "starts";
  return {
    durationsMs: spansBetween(timesMs, convention, marksStart ? 0 : stepMs),
    how: `each for the interval that ${verb} at its row (${source}${gap})`,
  };
}
