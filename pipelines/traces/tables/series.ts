/** One column of a table as a series over time, whether it holds rates or delays. */
import { median } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { asArgument, brief, Refusal } from "../text/refusal.ts";
import type { ReadContext, Rows } from "../types.ts";
import { isClock } from "./clock.ts";
import { Labels, rowsWhere } from "./labels.ts";
import { G_NETTRACK_RATE, hasOnly, SPAN_WORD, TIME_WORD } from "./names.ts";
import { isMissing, isQuantity } from "./numbers.ts";
import { type IsDown, type Nature, type Timing, withOutages } from "./pauses.ts";
import { type Column, type Table, takeColumns } from "./table.ts";
import { RANGE, timeColumns } from "./time_columns.ts";
import {
  refuseUnsorted,
  restartsOf,
  sortedSteps,
  type Times,
  timesIn,
  typicalStep,
} from "./times.ts";
import { evenTiming, giveStep, timingOfBounds, timingOfSpans, timingOfTimes } from "./timing.ts";

/** How far G-NetTrack's clock may step back; its rows are in order all the same. */
const G_NETTRACK_SLACK_MS = 2000;
const SUMMARY =
  /^\W*(grand |sub)?(totals?|sum|summary|mean|average|avg|median|overall|all|min(imum)?|max(imum)?|st(d|dev|ddev))\b/i;

export interface Series {
  readonly column: Column;
  readonly span?: Column;
  /** The time of each row, or its start if there is an `end`. */
  readonly time?: Column;
  readonly times?: Times;
  readonly end?: Column;
  readonly summaries: number;
  readonly isGNetTrack: boolean;
  readonly key: Rows["key"];
}

function halvesOf(ranges: Column): Column[] {
  return ["$1$3", "$2$3"].map((half) => ({
    ...ranges,
    cells: ranges.cells.map((cell) => cell.replace(RANGE, half)),
  }));
}

/** Beside a column of lengths, times only help to find gaps and summaries, and may be unsound. */
function timesOf(series: Omit<Series, "times">, options: ReadContext): Times | undefined {
  const { time, span, end, isGNetTrack } = series;
  if (!time) return undefined;
  try {
    const times = timesIn(time, options);
    const slack = isGNetTrack && times.clock ? G_NETTRACK_SLACK_MS : 0;
    if (!span && !end) refuseUnsorted(time, times, slack);
    return times;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (span) return undefined;
    if ((time.name && hasOnly(time.name, TIME_WORD)) || isClock(time.cells[0])) throw error;
    // In "1,5" the first column may be half of a number.
    const mayBeSplit = time.name === "" && time.table.width === 2 && time.table.delimiter === ",";
    if (options.intervalMs !== undefined && !mayBeSplit) return undefined;
    const flag = options.spell("time-column", time.name ? "NAME" : "NUMBER");
    const advice = `if it is not the time, choose that with ${flag}, or ${giveStep(options)}`;
    throw options.intervalMs === undefined ? new Refusal(`${error.message}; ${advice}`) : error;
  }
}

/** Reads column `index`. `addsUp` if it holds amounts; `watch` sees each row that is kept. */
export async function takeSeries(
  whole: Table,
  index: number,
  options: ReadContext,
  { addsUp = false, watch }: { addsUp?: boolean; watch?: (cells: readonly string[]) => void } = {},
): Promise<Series> {
  const table = rowsWhere(whole, options);
  const [first] = table.sample;
  const { span: spanAt, time: timeAt, end: endAt } = timeColumns(table, index, options);
  // Without a header the first column is checked even so: "1,5" may be one number, not two.
  const ignoresTime = options.intervalMs !== undefined && !options.shared &&
    (table.names.length > 0 || options.column !== undefined);
  const timeIndices = [spanAt, timeAt, endAt].filter((at) => at !== undefined);
  const taken = ignoresTime ? [index] : [index, ...timeIndices];
  const labels = new Labels(table, [index, ...timeIndices], timeAt, options);
  const captions = [...new Set([0, ...timeIndices])].filter((at) => {
    const cell = first[at] ?? "";
    return isQuantity(cell) || isClock(cell) || isMissing(cell) || /^\d/.test(cell);
  });
  const isAllNumbers = table.delimiter === " " && isQuantity(first.at(-1)!);
  let summaries = 0, untimed = 0, isLastUntimed = false;
  const columns = await takeColumns(table, taken, (cells, line) => {
    for (const at of captions) {
      // Most cells begin with a digit, and are spared the pattern.
      if (!(cells[at] < ":" && cells[at] >= "0") && SUMMARY.test(cells[at] ?? "")) {
        summaries++;
        return false;
      }
    }
    if (isAllNumbers && cells.length < table.width && cells.length > index && index > 0) {
      throw new Refusal("a cell is missing, and blanks do not show which; write - for it", line);
    }
    isLastUntimed = ignoresTime && timeAt !== undefined && cells[timeAt] === "";
    if (isLastUntimed) untimed++;
    labels.watch(cells);
    watch?.(cells);
    return true;
  });
  const [column] = columns;
  // A spreadsheet's total may have no caption at all.
  if (isLastUntimed && untimed === 1) {
    column.cells.pop();
    summaries++;
  }
  if (column.cells.length === 0) throw new Refusal("holds only summary rows");
  labels.refuseMixed(addsUp);
  let [span, time, end] = [spanAt, timeAt, endAt].map((at): Column | undefined =>
    columns[taken.indexOf(at ?? -1)]
  );
  if (time && RANGE.test(time.cells[0])) [time, end] = halvesOf(time);
  const isGNetTrack = (options.quantity === "rate" ? [column.name] : table.names)
    .some((name) => G_NETTRACK_RATE.test(name));
  const where = options.used.where;
  const key = JSON.stringify([table.names, table.sample, column.cells.length, timeAt, where]);
  const series = { column, span, time, end, summaries, isGNetTrack, key };
  const times = timesOf(series, options);
  const [restart] = times ? restartsOf(times.values) : [];
  if (restart !== undefined) labels.refuseStacked(restart);
  return { ...series, times };
}

/**
 * Rows that share their times with no label between them are several series, or one that is sampled
 * faster than its clock ticks. A wall clock is taken for such, unless the values take turns.
 */
function refuseShared({ time, times }: Series, values: Float64Array, { spell }: ReadContext): void {
  if (!time || !times) return;
  const ticks = times.values;
  const repeats = ticks.reduce((count, tick, i) => count + Number(tick === ticks[i - 1]), 0);
  if (repeats === 0) return;
  const isCorner = (i: number): boolean =>
    (ticks[i] === ticks[i - 1]) !== (values[i] === values[i - 1]);
  if (
    ticks.length === 2 * repeats + 2 && ticks[0] !== ticks[1] &&
    ticks.every((_, i) => i === 0 || isCorner(i))
  ) {
    throw new Refusal(
      "gives each step twice, as for a plot; write one row for each, with its duration_s",
    );
  }
  const size = Math.round(ticks.length / (ticks.length - repeats));
  if (size < 2 || repeats < 2) return;
  const change = (lag: number): number =>
    values.reduce(
      (total, value, i) => total + (i < size ? 0 : Math.abs(value - values[i - lag]) || 0),
      0,
    );
  const isRegular = ticks.every((tick, i) => i === 0 || (tick === ticks[i - 1]) === (i % size > 0));
  const takesTurns = change(1) > 2 * change(size);
  if (!takesTurns && (!isRegular || times.isWallClock)) return;
  const stepMs = times.unit && isRegular && !takesTurns
    ? typicalStep(ticks)! * times.unit.ms / size
    : 0;
  throw new Refusal(
    `${size} rows share each time in ${time.label}, like several series (directions or streams); ` +
      "keep one, or give each a column of its own" +
      (stepMs
        ? `; if they are successive samples of one, give ${spell("interval", brief(stepMs))}`
        : ""),
    time.lines[1],
  );
}

/** Times that rise, and are this many lengths apart or this far within one, contradict them. */
const MISFIT = 1.5;
/** Words that a column of row lengths may have in its name. */
const LENGTH_WORD = /^(time|sample|row|step|bin|test|measurement|download|upload|transfer)$/;

/** From the lengths or the ends of the rows, unless these are of something else. */
function timingOfExtents(series: Series, options: ReadContext): Timing | undefined {
  const { span, time, times, end } = series;
  const timing = span
    ? timingOfSpans(span, times, options)
    : time && times && end && timingOfBounds(time, times, end, options);
  if (!timing || !time || !times?.unit) return timing;
  const steps = sortedSteps(times.values);
  if (steps.length < Math.max(0.9 * (times.values.length - 1), 2)) return timing;
  const stepMs = median(steps) * times.unit.ms, lengthMs = median(timing.durationsMs);
  const isShort = lengthMs < stepMs / MISFIT;
  // A probe ends when it returns, and its delay holds until the next one.
  if (options.quantity === "delay" && isShort && lengthMs < 1000) return undefined;
  const isOther = lengthMs > MISFIT * stepMs ||
    (isShort && !hasOnly(span?.name ?? "", SPAN_WORD, LENGTH_WORD));
  if (!span || !isOther) return timing;
  const flags = [time, span].map(({ name }) => options.spell("time-column", asArgument(name)));
  throw new Refusal(
    `the rows are ${brief(stepMs)} ms apart in ${time.label}, but ${brief(lengthMs)} ms long in ` +
      `${span.label}; choose one with ${flags.join(" or ")}`,
  );
}

/** How long each row lasts; undefined if neither the file nor `intervalMs` says. */
export function timingOf(
  series: Series,
  values: Float64Array,
  options: ReadContext,
  isDown: IsDown,
  usual: Nature = "levels",
): Timing | undefined {
  const { time, times, summaries } = series;
  const nature = series.isGNetTrack ? "g-nettrack" : usual;
  const fromFile = (): Timing | undefined => {
    if (nature !== "amounts" && nature !== "g-nettrack") refuseShared(series, values, options);
    const stated = timingOfExtents(series, options);
    return stated ?? (time && times && timingOfTimes(time, times, nature, options));
  };
  let timing: Timing | undefined;
  try {
    if (options.intervalMs === undefined || options.shared) timing = fromFile();
  } catch (error) {
    if (!(error instanceof Refusal) || options.intervalMs === undefined) throw error;
  }
  if (!timing && options.intervalMs !== undefined) {
    options.used.intervalMs = options.intervalMs;
    timing = evenTiming(values.length, options.intervalMs, options.spell("interval"));
  }
  timing &&= withOutages(timing, isDown);
  if (!timing || summaries === 0) return timing;
  return { ...timing, how: `${timing.how}; ${counted(summaries, "summary row")} left out` };
}

/** What to say if `timingOf` finds nothing. */
export function noTime({ spell }: ReadContext): string {
  return `no column gives the time: give the step between rows with ${spell("interval", "MS")}`;
}

/** Gives each missing value that of the row above. Says so, for the rows that `counts`. */
export function fillMissing(values: Float64Array, counts: (row: number) => boolean): string {
  let known = values.find((value) => !Number.isNaN(value))!, missing = 0;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row])) known = values[row];
    else if (counts(row)) missing++;
    values[row] = known;
  }
  return missing ? `; ${counted(missing, "missing value")} taken from the row above` : "";
}
