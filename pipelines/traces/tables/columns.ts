/** Which column of a table is the rate, which the time, and which the length of a row. */
import { unknownName } from "../../../core/errors.ts";
import { quote, Refusal } from "../refusal.ts";
import type { ReadOptions } from "../types.ts";
import { isClock, timeUnitInName, wordsOf } from "./clock.ts";
import { isMissing, isNumberLike } from "./numbers.ts";
import { unitInName } from "./rate_units.ts";
import type { Table } from "./table.ts";

const RATE_WORD =
  /throughput|goodput|bandwidth|bitrate|datarate|^(capacity|rates?|bw|th?r?put|thr)$/;
/** Words that make a "rate" or a count of packets something other than the link's. */
const OTHER_WORD =
  /^(loss|lost|drops?|dropped|error|frame|sampl(e|ing)|retrans\w*|queue|buffer|size|id|hz|mhz)$/;
const TIME_WORD =
  /^(t|ts|time|timestamps?|datetime|date|epoch|elapsed|clock|start|end|utc|unixtime)$/;
const SPAN_WORD = /^(duration|interval|dt)$/;
/** Measurements that come in units of time. */
const DELAY_WORD = /^(s?rtts?|delays?|latency|latencies|ping|jitter|queue|owd|speed|min|max)$/;
/** As in km/h. */
const PER_TIME = /\/\s*[hs]\b/i;
const COUNTER_WORD = /^(index|idx|seq|row|no|nr|sample|n)$/;

export function has(name: string, word: RegExp): boolean {
  return wordsOf(name).some((each) => word.test(each));
}

function isRateName(name: string): boolean {
  return (has(name, RATE_WORD) || unitInName(name)?.perSecond === true) && !has(name, OTHER_WORD);
}

/** Whether a column of this name holds a rate, or an amount of data. */
export function namesRate(name: string): boolean {
  return isRateName(name) || (unitInName(name) !== undefined && !has(name, OTHER_WORD));
}

/** G-NetTrack's two rates, both in kbit/s. */
export const G_NETTRACK_RATE = /^[du]l[_ ]bitrate$/i;

export function indicesWhere(
  table: Table,
  test: (name: string, index: number) => boolean,
): number[] {
  return [...Array(table.width).keys()].filter((i) => test(table.names[i] ?? "", i));
}

function namedColumn({ names, width }: Table, wanted: string): number | undefined {
  const found = [
    names.indexOf(wanted),
    names.findIndex((name) => name.toLowerCase() === wanted.trim().toLowerCase()),
    /^\d+$/.test(wanted) ? Number(wanted) - 1 : -1,
  ];
  return found.find((index) => index >= 0 && index < width);
}

export function choices(table: Table, indices: readonly number[]): string {
  const shown = indices.slice(0, 40).map((i) => table.names[i] ? quote(table.names[i]) : i + 1);
  return `choose one with --column ${table.names.length ? "NAME" : "NUMBER"}: ${shown.join(", ")}`;
}

export function chosenColumn(table: Table, { column, shared }: ReadOptions): number | undefined {
  if (column === undefined) return undefined;
  const index = namedColumn(table, column);
  if (index !== undefined || shared) return index;
  if (table.names.length === 0) {
    throw new Refusal(`has no header, so --column takes a number from 1 to ${table.width}`);
  }
  throw new Refusal(unknownName("column", column, table.names.map((n) => quote(n).slice(1, -1))));
}

export function rateColumn(table: Table, options: ReadOptions): number {
  const chosen = chosenColumn(table, options);
  if (chosen !== undefined) return chosen;
  const numeric = indicesWhere(
    table,
    (_, i) => table.sample.some(({ [i]: cell = "" }) => isNumberLike(cell) || isMissing(cell)),
  );
  const named = (test: (name: string) => boolean): number[] =>
    numeric.filter((i) => test(table.names[i] ?? ""));
  const candidates = [
    named((name) => G_NETTRACK_RATE.test(name) && /^d/i.test(name)),
    named(isRateName),
    named(namesRate),
    // Its cells are no numbers, and the refusal should quote one.
    indicesWhere(table, isRateName),
    table.width <= 2
      ? named((name) => !has(name, TIME_WORD) && !timeUnitInName(name)).slice(-1)
      : [],
  ].find((indices) => indices.length > 0);
  if (candidates?.length === 1) return candidates[0];
  const cause = candidates ? "several columns could be the rate" : "no column is named as a rate";
  throw new Refusal(`${cause}; ${choices(table, candidates ?? indicesWhere(table, () => true))}`);
}

/** The column that gives the length of each row, if there is one. */
export function spanColumn(table: Table, rate: number): number | undefined {
  // Beside a start and an end, as in iperf3's output, "seconds" is their difference.
  const bounded = table.names.includes("start") && table.names.includes("end");
  return indicesWhere(
    table,
    (name, i) =>
      i !== rate && !namesRate(name) && !has(name, DELAY_WORD) &&
      (has(name, SPAN_WORD) || (bounded && name === "seconds")),
  )[0];
}

/** The column that gives the time of each row, if there is one. */
export function timeColumn(table: Table, rate: number): number | undefined {
  const nameOf = (i: number): string => table.names[i] ?? "";
  const holds = (i: number, test: (cell: string) => boolean): boolean =>
    table.sample.some((row) => test(row[i] ?? ""));
  const usable = indicesWhere(
    table,
    (name, i) =>
      i !== rate && !namesRate(name) && !has(name, DELAY_WORD) && !has(name, SPAN_WORD) &&
      !PER_TIME.test(name) && holds(i, (cell) => /\d/.test(cell)),
  );
  const timed = usable.filter((i) =>
    has(nameOf(i), TIME_WORD) || timeUnitInName(nameOf(i)) || holds(i, isClock)
  );
  const changing = timed.filter((i) => holds(i, (cell) => cell !== table.sample[0][i]));
  const isFirstOfPair = table.names.length === 0 ||
    (table.width === 2 && nameOf(0) !== "" && !has(nameOf(0), COUNTER_WORD));
  // Of a date column and a time column, the date alone is no use.
  return changing.find((i) => holds(i, isClock) || holds(i, isNumberLike)) ?? timed[0] ??
    usable.find((i) => i === 0 && isFirstOfPair);
}
