/** Which columns of a table give the time of a row, its end or its length. */
import type { ReadContext } from "../types.ts";
import { isClock } from "./clock.ts";
import { chosenColumn, unitInCells } from "./columns.ts";
import {
  has,
  hasOnly,
  namesMeasurement,
  namesRate,
  namesTime,
  namesTimed,
  SPAN_WORD,
  TIME_WORD,
  wordsOf,
} from "./names.ts";
import { isMissing, isQuantity } from "./numbers.ts";
import { indicesWhere, type Table } from "./table.ts";
import { timeUnitInName } from "./units.ts";

const END_WORD = /^(end|ended|stop|finish(ed)?|until|to|endtime)$/;
const COUNTER_WORD = /^(index|idx|seq(no|uence)?|row|no|nr|num(ber)?|sample|n|id|probe|packet)$/;
/** As in iperf's `0.00-1.00 sec`. */
export const RANGE = /^(\d+(?:[.,]\d+)?) ?[-–] ?(\d+(?:[.,]\d+)?)( ?[a-z]+)?$/;

function spanColumn(table: Table, value: number): number | undefined {
  // Beside a start and an end, as in iperf3's output, "seconds" is their difference.
  const bounded = table.names.includes("start") && table.names.includes("end");
  const spans = indicesWhere(table, (name, i) => {
    if (i === value || namesRate(name) || namesTimed(name)) return false;
    return has(name, SPAN_WORD) || (bounded && name === "seconds");
  });
  return spans.find((i) => hasOnly(table.names[i], SPAN_WORD)) ?? spans[0];
}

function timeColumn(table: Table, value: number): number | undefined {
  const nameOf = (i: number): string => table.names[i] ?? "";
  const cellsOf = (i: number): string[] => table.sample.map((row) => row[i] ?? "");
  const usable = indicesWhere(table, (name, i) => i !== value && !namesMeasurement(name))
    .filter((i) => !unitInCells(table, i) && cellsOf(i).some((cell) => /\d/.test(cell)));
  const all = usable.filter((i) => namesTime(nameOf(i)) || cellsOf(i).some(isClock));
  // Of a date column and a time column, the date alone is no use.
  const holdsTimes = (i: number): boolean => cellsOf(i).some((c) => isClock(c) || isQuantity(c));
  const changing = all.filter((i) => new Set(cellsOf(i)).size > 1 && holdsTimes(i));
  const isStart = (i: number): boolean => !has(nameOf(i), END_WORD);
  const starts = changing.some(isStart) ? changing.filter(isStart) : changing;
  // A name such as `cpu_time` or `received_ms` may be that of something else, or have holes.
  const isPlain = (i: number): boolean => hasOnly(nameOf(i), TIME_WORD);
  const isSorted = (i: number): boolean =>
    cellsOf(i).every((cell, row, cells) =>
      isClock(cell) || (!isMissing(cell) && !(parseFloat(cell) < parseFloat(cells[row - 1])))
    );
  const isFirstOfPair = table.names.length === 0 ||
    (table.width === 2 && nameOf(0) !== "" && !has(nameOf(0), COUNTER_WORD));
  return starts.find((i) => isPlain(i) && new Set(cellsOf(i)).size === table.sample.length) ??
    starts.find((i) => isPlain(i) || isSorted(i)) ?? starts[0] ?? all.find(isStart) ?? all[0] ??
    usable.find((i) => i === 0 && isFirstOfPair && holdsTimes(i));
}

/** The column that gives the end of each row, in the same form as `start` gives its start. */
function endColumn(table: Table, value: number, start: number): number | undefined {
  const startName = table.names[start] ?? "", [first] = table.sample;
  if (has(startName, END_WORD)) return undefined;
  if (table.names.length === 0) {
    // Without a header, it shows in lying between each start and the next, and mostly at the next.
    const rows = table.sample.map((row) => row.slice(start, start + 2).map(Number));
    const isBetween = rows.every(([from, to], i) => to > from && !(to > rows[i + 1]?.[0]));
    const meeting = rows.filter(([from, to], i) => rows[i + 1]?.[0] - to <= (to - from) / 10);
    const isEnd = isBetween && rows.length > 2 && 2 * meeting.length >= rows.length - 1;
    return isEnd && start + 1 !== value ? start + 1 : undefined;
  }
  const isTimeWord = (word: string): boolean =>
    END_WORD.test(word) || namesTime(word) || wordsOf(startName).includes(word);
  return indicesWhere(table, (name, i) => {
    const [unit, startUnit] = [name, startName].map(timeUnitInName);
    if (i === value || !has(name, END_WORD) || !wordsOf(name).every(isTimeWord)) return false;
    if (unit && startUnit && unit !== startUnit) return false;
    const isLikeStart = isClock(first[start] ?? "") ? isClock : isQuantity;
    const varies = table.sample.length === 1 || table.sample.some((row) => row[i] !== first[i]);
    return isLikeStart(first[i] ?? "") && varies;
  })[0];
}

/** The indices of those that the table has. If the user names one, it is the only one. */
export function timeColumns(
  table: Table,
  value: number,
  options: ReadContext,
): { span?: number; time?: number; end?: number } {
  const chosen = chosenColumn(table, "timeColumn", options);
  const span = spanColumn(table, value);
  const range = table.sample[0].findIndex((cell, i) =>
    RANGE.test(cell) && (i === (chosen ?? span) || (table.names.length === 0 && /^0\b/.test(cell)))
  );
  if (range >= 0) return { time: range };
  if (chosen !== undefined) {
    return has(table.names[chosen] ?? "", SPAN_WORD) ? { span: chosen } : { time: chosen };
  }
  const time = timeColumn(table, value);
  if (span !== undefined || time === undefined) return { span, time };
  return { time, end: endColumn(table, value, time) };
}
