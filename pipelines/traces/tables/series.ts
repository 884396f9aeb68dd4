/** One column of a table as a series over time, whether it holds rates or delays. */
import { Refusal } from "../text/refusal.ts";
import type { ReadContext, Rows } from "../types.ts";
import { isClock } from "./clock.ts";
import { Labels, rowsWhere } from "./labels.ts";
import { G_NETTRACK_RATE, hasOnly, TIME_WORD } from "./names.ts";
import { isMissing, isQuantity } from "./numbers.ts";
import { type Column, type Table, takeColumns } from "./table.ts";
import { RANGE, timeColumns } from "./time_columns.ts";
import { refuseUnsorted, restartsOf, type Times, timesIn } from "./times.ts";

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

/** Beside a column of lengths, times only help to find gaps and summaries, and may be unsound. */
function timesOf({ time, span, end, isGNetTrack }: Series): Times | undefined {
  if (!time) return undefined;
  const { name, cells, table, options: { intervalMs, spell } } = time;
  try {
    const times = timesIn(time);
    const slack = isGNetTrack && times.clock ? G_NETTRACK_SLACK_MS : 0;
    if (!span && !end) refuseUnsorted(time, times.values, { slack });
    return times;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // Without a header, the first column of "1,5" may be half of a number.
    const isSure = name ? hasOnly(name, TIME_WORD) : table.width === 2 && table.delimiter === ",";
    if (!span && (isSure || isClock(cells[0]))) throw error;
    if (span || intervalMs !== undefined) return undefined;
    const flags = `${spell("time-column", name ? "NAME" : "NUMBER")} or ${spell("interval", "MS")}`;
    throw new Refusal(`${error.message}; if this column is not the time, give ${flags}`);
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
  const columns = await takeColumns(table, taken, options, (cells, line) => {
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
  if (time && RANGE.test(time.cells[0])) {
    const { cells } = time;
    [time, end] = ["$1$3", "$2$3"]
      .map((half) => ({ ...time!, cells: cells.map((cell) => cell.replace(RANGE, half)) }));
  }
  const isGNetTrack = (options.quantity === "rate" ? [column.name] : table.names)
    .some((name) => G_NETTRACK_RATE.test(name));
  const key = JSON.stringify([table.sample, column.cells.length, timeAt, options.used.where]);
  const series = { column, span, time, end, summaries, isGNetTrack, key };
  const times = timesOf(series);
  const [restart] = times ? restartsOf(times.values) : [];
  if (restart !== undefined) labels.refuseStacked(restart);
  return { ...series, times };
}
