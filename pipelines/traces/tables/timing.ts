/** How much time each row of a table covers, from its length, its start and end, or its time. */
import { median, sum } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { TRACE_LIMITS } from "../text/limits.ts";
import { brief, Refusal } from "../text/refusal.ts";
import type { ReadContext } from "../types.ts";
import { type Gap, type Nature, rowsAfterGaps, type Timing } from "./pauses.ts";
import { badCell, type Column } from "./table.ts";
import { SECONDS, type TimeUnit, timeUnitOfStep } from "./time_units.ts";
import {
  lengthsIn,
  restartsOf,
  sortedSteps,
  statedTimeUnit,
  type Times,
  timesIn,
  typicalStep,
  UNSORTED,
} from "./times.ts";

/** A step this many times the usual one is worth a word, even if it is no pause. */
const LONG_STEPS = 2.5;
/** Steps that differ by less than this share are equal but for rounding. */
const EVEN_TOLERANCE = 1e-3;

export function evenTiming(rows: number, stepMs: number, source: string): Timing {
  const how = `one row every ${brief(stepMs)} ms (${source})`;
  return { durationsMs: new Float64Array(rows).fill(stepMs), how };
}

const runNote = (restarts: number): string =>
  restarts ? `; the time starts again, so ${restarts + 1} runs are joined` : "";

const stepsOf = (times: Float64Array): Float64Array =>
  times.map((time, i) => i && time - times[i - 1]);

export const giveStep = ({ spell }: ReadContext): string =>
  `give the step with ${spell("interval", "MS")}`;

/** An interval would flatten uneven steps, so it is offered only for even ones. */
function unclearUnit(
  column: Column,
  steps: Float64Array,
  usual: number,
  options: ReadContext,
): Refusal {
  const isEven = steps.every((step, i) =>
    (i === 0 && step === 0) || Math.abs(step - usual) <= usual / 10
  );
  return new Refusal(
    `${column.label} has steps of ${brief(usual)} but no unit; name the unit with ` +
      `${options.spell("time-unit", "s")}, ms or us${isEven ? `, or ${giveStep(options)}` : ""}`,
  );
}

/**
 * Rows that state their lengths. Their times, if any, show gaps, and summaries: rows that do not
 * advance, and last as long as the run above them.
 */
function timingOfLengths(
  durationsMs: Float64Array,
  timesMs: Float64Array | undefined,
  how: string,
): Timing {
  if (!timesMs) return { durationsMs, how };
  const skipped = new Set<number>(), gaps: Gap[] = [];
  let above = 0, first = 0, runMs = durationsMs[0], restarts = 0;
  for (let row = 1; row < durationsMs.length; row++) {
    const stepMs = timesMs[row] - timesMs[above], lengthMs = durationsMs[row];
    const covers = (ms: number): boolean => Math.abs(lengthMs - ms) <= ms / 10;
    const elapsedMs = timesMs[above] - timesMs[first] + durationsMs[above];
    if (stepMs < durationsMs[above] / 2 && above > first && (covers(runMs) || covers(elapsedMs))) {
      skipped.add(row);
      durationsMs[row] = 0;
      continue;
    }
    if (stepMs < 0) [first, runMs, restarts] = [row, 0, restarts + 1];
    else if (stepMs > 1.5 * Math.max(durationsMs[above], lengthMs)) {
      gaps.push({ row, ms: stepMs - durationsMs[above], isStated: true });
    }
    runMs += lengthMs;
    above = row;
  }
  const summaries = skipped.size ? `; ${counted(skipped.size, "summary row")} left out` : "";
  return { durationsMs, skipped, gaps, how: how + runNote(restarts) + summaries };
}

export function timingOfSpans(
  column: Column,
  times: Times | undefined,
  options: ReadContext,
): Timing {
  const { values, unit: stated } = lengthsIn(column, statedTimeUnit(column, options), options);
  const unit = stated ?? timeUnitOfStep(median(values));
  if (!unit) throw unclearUnit(column, values, median(values), options);
  const timeMs = (times?.unit ?? unit).ms;
  return timingOfLengths(
    values.map((span) => span * unit.ms),
    times?.values.map((time) => time * timeMs),
    `each row as long as ${column.label} says, in ${unit.name}`,
  );
}

export function timingOfBounds(
  start: Column,
  times: Times,
  end: Column,
  options: ReadContext,
): Timing {
  const ends = timesIn(end, options);
  const lengths = ends.values.map((time, row) => time - times.values[row]);
  const backwards = lengths.findIndex((length) => length < 0);
  if (backwards >= 0) throw badCell(end, backwards, "is earlier than the start of its row");
  const unit = times.unit ?? ends.unit;
  if (!unit) throw unclearUnit(start, lengths, median(lengths), options);
  // A clock that is too coarse for the rows gives them no length.
  if (median(lengths) === 0) {
    return timingOfTimes(start, times, "levels", { ...options, stamp: undefined });
  }
  const startsMs = times.values.map((time) => toGrain((time - times.values[0]) * unit.ms, unit));
  const bounds = start.label === end.label ? start.label : `${start.label} to ${end.label}`;
  const timing = timingOfLengths(
    lengths.map((length) => toGrain(length * unit.ms, unit)),
    startsMs,
    `each from its start to its end (${bounds}, ${times.clock ?? `in ${unit.name}`})`,
  );
  const restarts = new Set(restartsOf(startsMs));
  for (let row = 1, above = 0; row < startsMs.length; row++) {
    if (timing.skipped!.has(row)) continue;
    const stepMs = startsMs[row] - startsMs[above];
    if (stepMs < 0 && !restarts.has(row)) throw badCell(start, row, UNSORTED);
    // Where rows overlap, the later one takes over.
    if (stepMs >= 0) timing.durationsMs[above] = Math.min(timing.durationsMs[above], stepMs);
    above = row;
  }
  return timing;
}

/** Fractions of a minute or a day are not exact, and stand for whole milliseconds. */
function toGrain(ms: number, unit: TimeUnit): number {
  return unit.ms > SECONDS.ms ? Math.round(ms) : ms;
}

/** `stamp` says whether a time marks the `start` or the `end` of its row, and that there are no gaps. */
export function timingOfTimes(
  column: Column,
  times: Times,
  nature: Nature,
  options: ReadContext,
): Timing {
  const { stamp, spell, used } = options;
  const { values, unit } = times;
  const step = typicalStep(values);
  if (step === undefined) {
    throw new Refusal(`${column.label} holds only one time; ${giveStep(options)}`);
  }
  if (!unit) throw unclearUnit(column, stepsOf(values), step, options);
  if (stamp) used.stamp = stamp;
  const source = `${column.label}, ${times.clock ?? `in ${unit.name}`}`;
  const timesMs = values.map((time) => toGrain((time - values[0]) * unit.ms, unit));
  let stepMs = toGrain(step * unit.ms, unit);
  const rows = values.length, lastMs = timesMs[rows - 1];
  // A schedule begins at 0 and looks ahead; a measurement is written when its interval ends.
  const looksAhead = stamp
    ? stamp === "start"
    : values[0] === 0 && (nature === "levels" || nature === "amounts");
  // A row at time 0 has no interval that could end at it.
  const marksStart = !looksAhead && values[0] === 0;
  const isEven = timesMs.every((t, i) =>
    Math.abs(t - i * stepMs) <= EVEN_TOLERANCE * t &&
    (i === 0 || t - timesMs[i - 1] < LONG_STEPS * stepMs)
  );
  if (isEven && !marksStart && nature !== "g-nettrack") {
    return evenTiming(rows, lastMs / (rows - 1), source);
  }

  const stepsMs = stepsOf(timesMs);
  // Where half of the steps are gaps, the usual step is the lower of the two in the middle.
  const sortedMs = sortedSteps(timesMs), usualMs = sortedMs[(sortedMs.length - 1) >> 1];
  const afterGaps = stamp ? [] : rowsAfterGaps(stepsMs, usualMs, nature, looksAhead);
  if (afterGaps.length > 0) stepMs = nature === "g-nettrack" ? SECONDS.ms : usualMs;
  const gaps = afterGaps.map((row) => ({ row, ms: stepsMs[row] - stepMs }));
  const restarts = restartsOf(timesMs);
  if (nature === "g-nettrack") {
    // It samples steadily but prints whole seconds, which therefore repeat and skip.
    const cutMs = sum([...afterGaps, ...restarts].map((row) => stepsMs[row] - SECONDS.ms));
    const meanMs = (lastMs + SECONDS.ms - cutMs) / rows;
    return { ...evenTiming(rows, meanMs, source + runNote(restarts.length)), gaps };
  }
  const breaks = new Set([0, ...afterGaps, ...restarts, rows]);
  const durationsMs = new Float64Array(rows);
  let longestMs = 0;
  // Rows with the same time share its span equally.
  for (let from = 0, to = 0; from < rows; from = to) {
    while (to < rows && timesMs[to] === timesMs[from]) to++;
    const edge = looksAhead ? to : from;
    const spanMs = !breaks.has(edge)
      ? stepsMs[edge]
      : marksStart && values[from] === 0
      ? 0
      : stepMs;
    durationsMs.fill(spanMs / (to - from), from, to);
    longestMs = Math.max(longestMs, spanMs);
  }
  const [verb, other] = looksAhead ? ["start", "end"] : ["end", "start"];
  const remarks = [
    source,
    longestMs > LONG_STEPS * stepMs && `longest step ${brief(longestMs / 1000)} s`,
    sortedMs.length + restarts.length < rows - 1 && "rows of one time are successive samples",
    marksStart && "the first row only marks the start",
    // The flag would also stretch rows over the pauses.
    !stamp && gaps.length === 0 && `if it ${other}s there, give ${spell("stamp", other)}`,
  ].filter(Boolean).join("; ");
  const how = durationsMs.every((ms) => ms === stepMs)
    ? evenTiming(0, stepMs, source).how
    : `each for the interval that ${verb}s at its row (${remarks})`;
  const undo = lastMs + stepMs <= TRACE_LIMITS.durationMs
    ? ` (if a row does last that long, give ${spell("stamp", verb)})`
    : "";
  return { durationsMs, gaps, undo, how: how + runNote(restarts.length) };
}
