/** One column of a table as a series over time, whether it holds rates or delays. */
import { counted } from "../../tables/words.ts";
import { brief, Refusal } from "../text/refusal.ts";
import type { ReadContext } from "../types.ts";
import { isClock, restartsOf, type Times, timesIn, typicalStep } from "./clock.ts";
import { endColumn, G_NETTRACK_RATE, spanColumn, timeColumn } from "./columns.ts";
import { Labels, rowsWhere } from "./labels.ts";
import { isMissing, isQuantity } from "./numbers.ts";
import { type Column, type Table, takeColumns } from "./table.ts";
import {
  evenTiming,
  type Nature,
  type Timing,
  timingOfBounds,
  timingOfSpans,
  timingOfTimes,
} from "./timing.ts";

/** How far G-NetTrack's clock may step back; its rows are in order all the same. */
const G_NETTRACK_SLACK_MS = 2000;
const SUMMARY =
  /^\W*(grand |sub)?(totals?|sum|summary|mean|average|avg|median|overall|all|min(imum)?|max(imum)?|st(d|dev|ddev))\b/i;
/** As in iperf's `0.00-1.00 sec`. */
const RANGE = /^(\d+(?:[.,]\d+)?) ?[-–] ?(\d+(?:[.,]\d+)?)( ?[a-z]+)?$/;

export interface Series {
  readonly table: Table;
  readonly column: Column;
  readonly span?: Column;
  /** The time of each row, or its start if there is an `end`. */
  readonly time?: Column;
  readonly times?: Times;
  readonly end?: Column;
  readonly summaries: number;
}

function halvesOf(ranges: Column): Column[] {
  return ["$1$3", "$2$3"].map((half) => ({
    ...ranges,
    cells: ranges.cells.map((cell) => cell.replace(RANGE, half)),
  }));
}

/** Beside a column of lengths, times only help to find pauses and summaries. */
function timesIfSound(column: Column, table: Table): Times | undefined {
  try {
    return timesIn(column, table, "any order");
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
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
  let spanAt = spanColumn(table, index), timeAt = timeColumn(table, index);
  const rangeAt = first.findIndex((cell, at) =>
    RANGE.test(cell) && (at === spanAt || (table.names.length === 0 && /^0\b/.test(cell)))
  );
  if (rangeAt >= 0) [timeAt, spanAt] = [rangeAt, undefined];
  const endAt = spanAt === undefined ? endColumn(table, index, timeAt) : undefined;
  // Without a header the first column is checked even so: "1,5" may be one number, not two.
  const ignoresTime = options.intervalMs !== undefined && !options.shared &&
    (table.names.length > 0 || options.column !== undefined);
  const timeIndices = [spanAt, timeAt, endAt].filter((at) => at !== undefined);
  const taken = ignoresTime ? [index] : [index, ...timeIndices];
  const labels = new Labels(table, [index, ...timeIndices], timeAt, options);
  const captions = [...new Set([0, ...timeIndices])].filter((at) => {
    const cell = first[at] ?? "";
    return isQuantity(cell) || isClock(cell) || isMissing(cell) || RANGE.test(cell) ||
      /^\d/.test(cell);
  });
  let summaries = 0, untimed = 0, isLastUntimed = false;
  const columns = await takeColumns(table, taken, (cells) => {
    for (const at of captions) {
      // Most cells begin with a digit, and are spared the pattern.
      if (!(cells[at] < ":" && cells[at] >= "0") && SUMMARY.test(cells[at] ?? "")) {
        summaries++;
        return false;
      }
    }
    isLastUntimed = ignoresTime && timeAt !== undefined && cells[timeAt] === "";
    if (isLastUntimed) untimed++;
    labels.watch(cells);
    watch?.(cells);
    return true;
  });
  // A spreadsheet's total may have no caption at all.
  if (isLastUntimed && untimed === 1) {
    columns[0].cells.pop();
    summaries++;
  }
  if (columns[0].cells.length === 0) throw new Refusal("holds only summary rows");
  labels.refuseMixed(addsUp);
  let [span, time, end] = [spanAt, timeAt, endAt].map((at): Column | undefined =>
    columns[taken.indexOf(at ?? -1)]
  );
  if (time && RANGE.test(time.cells[0])) [time, end] = halvesOf(time);
  const slackMs = G_NETTRACK_RATE.test(columns[0].name) ? G_NETTRACK_SLACK_MS : 0;
  const times = time &&
    (span ? timesIfSound(time, table) : timesIn(time, table, end ? "any order" : slackMs));
  const [restart] = times ? restartsOf(times.values) : [];
  if (restart !== undefined) labels.refuseStacked(restart);
  return { table, column: columns[0], span, time, times, end, summaries };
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

/** How long each row lasts; undefined if neither the file nor `intervalMs` says. */
export function timingOf(
  series: Series,
  values: Float64Array,
  nature: Nature,
  options: ReadContext,
): Timing | undefined {
  const { table, span, time, times, end, summaries } = series;
  const fromFile = (): Timing | undefined => {
    if (nature !== "amounts" && nature !== "g-nettrack") refuseShared(series, values, options);
    if (span) return timingOfSpans(span, table, times, options);
    if (!time || !times) return undefined;
    return end
      ? timingOfBounds(time, times, end, table, options)
      : timingOfTimes(time, times, nature, options);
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
  if (!timing || summaries === 0) return timing;
  return { ...timing, how: `${timing.how}; ${counted(summaries, "summary row")} left out` };
}

/** What to say if `timingOf` finds nothing. */
export function noTime({ spell }: ReadContext): string {
  return `no column gives the time: give the step between rows with ${spell("interval", "MS")}`;
}

/** Gives each missing value that of the row above, and says so for the line on how it was read. */
export function fillMissing(values: Float64Array, column: Column, { durationsMs }: Timing): string {
  let known = values.find((value) => !Number.isNaN(value));
  if (known === undefined) throw new Refusal(`${column.label} holds no numbers`);
  let missing = 0;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row])) known = values[row];
    else if (durationsMs[row] > 0) missing++;
    values[row] = known;
  }
  return missing ? `; ${counted(missing, "missing value")} taken from the row above` : "";
}
