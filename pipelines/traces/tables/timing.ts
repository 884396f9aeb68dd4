/** How much time each row of a series covers, from its length, its start and end, or its time. */
import { median, sum } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { TRACE_LIMITS } from "../text/limits.ts";
import { asArgument, brief, Refusal } from "../text/refusal.ts";
import { refuseRepeatedTimes } from "./labels.ts";
import { hasOnly, SPAN_WORD } from "./names.ts";
import { type Gap, type Nature, rowsAfterGaps, type Timing } from "./pauses.ts";
import type { Series } from "./series.ts";
import { badCell, type Column } from "./table.ts";
import {
  lengthsIn,
  refuseUnsorted,
  restartsOf,
  sortedSteps,
  stepsOf,
  type Times,
  timesIn,
} from "./times.ts";
import { SECONDS, type TimeUnit, timeUnitOfStep } from "./units.ts";

/** A step this many times the usual one is worth a word, even if it is no gap. */
const LONG_STEPS = 2.5;
/** Steps that differ by less than this share are equal but for rounding. */
const EVEN_TOLERANCE = 1e-3;
/** A length and a step that differ by more than this factor do not describe the same time. */
const MISFIT = 1.5;
/** Words that a column of row lengths may have in its name. */
const LENGTH_WORD = /^(time|sample|row|step|bin|test|measurement|download|upload|transfer)$/;

function evenTiming(rows: number, stepMs: number, source: string): Timing {
  const how = `one row every ${brief(stepMs)} ms (${source})`;
  return { durationsMs: new Float64Array(rows).fill(stepMs), how };
}

const runNote = (restarts: number): string =>
  restarts ? `; the time starts again, so ${restarts + 1} runs are joined` : "";

const giveStep = ({ options }: Column): string =>
  `give the step between rows with ${options.spell("interval", "MS")}`;
export const noTime = (column: Column): string => `no column gives the time: ${giveStep(column)}`;

/** An interval would flatten uneven steps, so it is offered only for even ones. */
function unclearUnit(column: Column, steps: Float64Array): Refusal {
  const usual = median(steps);
  const isEven = steps.every((step) => Math.abs(step - usual) <= usual / 10);
  const cause = `${column.label} has steps of ${brief(usual)} but no unit`;
  const advice = `name the unit with ${column.options.spell("time-unit", "s")}, ms or us`;
  return new Refusal(`${cause}; ${advice}${isEven ? `, or ${giveStep(column)}` : ""}`);
}

/** Fractions of a minute or a day are not exact, and stand for whole milliseconds. */
const inMs = (time: number, { ms }: TimeUnit): number =>
  ms > SECONDS.ms ? Math.round(time * ms) : time * ms;

/**
 * Rows that state their lengths. Their times, if any, show gaps, and summaries: rows that do not
 * advance, and last as long as the run above them.
 */
function timingOfLengths(how: string, durationsMs: Float64Array, timesMs?: Float64Array): Timing {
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
    else if (stepMs > MISFIT * Math.max(durationsMs[above], lengthMs)) {
      gaps.push({ row, ms: stepMs - durationsMs[above], isStated: true });
    }
    runMs += lengthMs;
    above = row;
  }
  return { durationsMs, skipped, gaps, how: how + runNote(restarts) };
}

function timingOfSpans(column: Column, times: Times | undefined): Timing {
  const { values, unit = timeUnitOfStep(median(values)) } = lengthsIn(column);
  if (!unit) throw unclearUnit(column, values);
  return timingOfLengths(
    `each row as long as ${column.label} says, in ${unit.name}`,
    values.map((span) => span * unit.ms),
    times?.values.map((time) => time * (times.unit ?? unit).ms),
  );
}

/** Undefined if the clock is too coarse to give the rows a length. */
function timingOfBounds(start: Column, times: Times, end: Column): Timing | undefined {
  const ends = timesIn(end), unit = times.unit ?? ends.unit;
  const lengths = ends.values.map((time, row) => time - times.values[row]);
  const backwards = lengths.findIndex((length) => length < 0);
  if (backwards >= 0) throw badCell(end, backwards, "is earlier than the start of its row");
  if (!unit) throw unclearUnit(start, lengths);
  if (median(lengths) === 0) return undefined;
  const startsMs = times.values.map((time) => inMs(time - times.values[0], unit));
  const bounds = start.label === end.label ? start.label : `${start.label} to ${end.label}`;
  const how = `each from its start to its end (${bounds}, ${times.clock ?? `in ${unit.name}`})`;
  const timing = timingOfLengths(how, lengths.map((length) => inMs(length, unit)), startsMs);
  const { durationsMs, skipped } = timing;
  refuseUnsorted(start, startsMs, { skipped });
  // Where rows overlap, the later one takes over.
  for (let row = 1, above = 0; row < startsMs.length; row++) {
    if (skipped!.has(row)) continue;
    const stepMs = startsMs[row] - startsMs[above];
    if (stepMs >= 0) durationsMs[above] = Math.min(durationsMs[above], stepMs);
    above = row;
  }
  return timing;
}

/** From the lengths or the ends of the rows, unless these are of something else. */
function statedTiming({ column, span, time, times, end }: Series): Timing | undefined {
  const timing = span
    ? timingOfSpans(span, times)
    : end && times && timingOfBounds(time!, times, end);
  if (!timing || !times?.unit) return timing;
  const steps = sortedSteps(times.values);
  if (steps.length < Math.max(0.9 * (times.values.length - 1), 2)) return timing;
  const stepMs = median(steps) * times.unit.ms, lengthMs = median(timing.durationsMs);
  const isShort = lengthMs < stepMs / MISFIT, { quantity, spell } = column.options;
  // A probe ends when it returns, and its delay holds until the next one.
  if (quantity === "delay" && isShort && lengthMs < SECONDS.ms) return undefined;
  if (!span) return timing;
  const fits = isShort ? hasOnly(span.name, SPAN_WORD, LENGTH_WORD) : lengthMs <= MISFIT * stepMs;
  if (fits) return timing;
  const flags = [time!, span].map(({ name }) => spell("time-column", asArgument(name)));
  throw new Refusal(
    `the rows are ${brief(stepMs)} ms apart in ${time!.label}, but ${brief(lengthMs)} ms long in ` +
      `${span.label}; choose one with ${flags.join(" or ")}`,
  );
}

/** `stamp` says whether a time marks the `start` or the `end` of its row, and that there are no gaps. */
function timingOfTimes(column: Column, { values, unit, clock }: Times, nature: Nature): Timing {
  const { stamp, spell, used } = column.options;
  const steps = sortedSteps(values);
  if (steps.length === 0) throw new Refusal(`${column.label} holds one time; ${giveStep(column)}`);
  if (!unit) throw unclearUnit(column, stepsOf(values).subarray(1));
  if (stamp) used.stamp = stamp;
  const source = `${column.label}, ${clock ?? `in ${unit.name}`}`;
  const timesMs = values.map((time) => inMs(time - values[0], unit)), stepsMs = stepsOf(timesMs);
  let stepMs = inMs(median(steps), unit);
  const rows = values.length, lastMs = timesMs[rows - 1];
  // A schedule begins at 0 and looks ahead; a measurement is written when its interval ends.
  const isSchedule = values[0] === 0 && (nature === "levels" || nature === "amounts");
  const looksAhead = stamp ? stamp === "start" : isSchedule;
  // A row at time 0 has no interval that could end at it.
  const marksStart = !looksAhead && values[0] === 0;
  const isEven = timesMs.every((ms, i) =>
    Math.abs(ms - i * stepMs) <= EVEN_TOLERANCE * ms && stepsMs[i] < LONG_STEPS * stepMs
  );
  if (isEven && !marksStart && nature !== "g-nettrack") {
    return evenTiming(rows, lastMs / (rows - 1), source);
  }

  // Where half of the steps are gaps, the usual step is the lower of the two in the middle.
  const sortedMs = sortedSteps(timesMs), usualMs = sortedMs[(sortedMs.length - 1) >> 1];
  const afterGaps = stamp ? [] : rowsAfterGaps(stepsMs, usualMs, nature, looksAhead);
  if (afterGaps.length > 0) stepMs = nature === "g-nettrack" ? SECONDS.ms : usualMs;
  const gaps = afterGaps.map((row) => ({ row, ms: stepsMs[row] - stepMs }));
  const restarts = restartsOf(timesMs), joined = runNote(restarts.length);
  if (nature === "g-nettrack") {
    // It samples steadily but prints whole seconds, which therefore repeat and skip.
    const cutMs = sum([...afterGaps, ...restarts].map((row) => stepsMs[row] - SECONDS.ms));
    return { ...evenTiming(rows, (lastMs + SECONDS.ms - cutMs) / rows, source + joined), gaps };
  }
  const breaks = new Set([0, ...afterGaps, ...restarts, rows]);
  const durationsMs = new Float64Array(rows);
  let longestMs = 0;
  // Rows with the same time share its span equally.
  for (let from = 0, to = 0; from < rows; from = to) {
    while (to < rows && timesMs[to] === timesMs[from]) to++;
    const edge = looksAhead ? to : from, atBreakMs = marksStart && values[from] === 0 ? 0 : stepMs;
    const spanMs = breaks.has(edge) ? atBreakMs : stepsMs[edge];
    durationsMs.fill(spanMs / (to - from), from, to);
    longestMs = Math.max(longestMs, spanMs);
  }
  const [verb, other] = looksAhead ? ["start", "end"] : ["end", "start"];
  const remarks = [
    source,
    longestMs > LONG_STEPS * stepMs && `longest step ${brief(longestMs / 1000)} s`,
    sortedMs.length + restarts.length < rows - 1 && "rows of one time are successive samples",
    marksStart && "the first row only marks the start",
    // The flag would also stretch rows over the gaps.
    !stamp && gaps.length === 0 && `if it ${other}s there, give ${spell("stamp", other)}`,
  ].filter(Boolean).join("; ");
  const how = durationsMs.every((ms) => ms === stepMs)
    ? evenTiming(0, stepMs, source).how
    : `each for the interval that ${verb}s at its row (${remarks})`;
  const undo = ` (if a row does last that long, give ${spell("stamp", verb)})`;
  const canUndo = lastMs + stepMs <= TRACE_LIMITS.durationMs;
  return { durationsMs, gaps, how: how + joined, undo: canUndo ? undo : "" };
}

/** How long each row lasts; undefined if neither the file nor `intervalMs` says. */
export function timingOf(series: Series, values: Float64Array, usual: Nature): Timing | undefined {
  const { time, times, column: { options } } = series, { intervalMs, shared, spell } = options;
  const nature = series.isGNetTrack ? "g-nettrack" : usual;
  let timing: Timing | undefined;
  try {
    if (intervalMs === undefined || shared) {
      if (times && (nature === "levels" || nature === "pensieve")) {
        refuseRepeatedTimes(time!, times, values);
      }
      timing = statedTiming(series) ?? (times && timingOfTimes(time!, times, nature));
    }
  } catch (error) {
    if (!(error instanceof Refusal) || intervalMs === undefined) throw error;
  }
  if (!timing && intervalMs !== undefined) {
    timing = evenTiming(values.length, options.used.intervalMs = intervalMs, spell("interval"));
  }
  const summaries = series.summaries + (timing?.skipped?.size ?? 0);
  if (!timing || summaries === 0) return timing;
  return { ...timing, how: `${timing.how}; ${counted(summaries, "summary row")} left out` };
}
