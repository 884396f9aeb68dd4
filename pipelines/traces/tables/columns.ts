/** Which column of a table is the rate, which the time, and which the length of a row. */
import { unknownName } from "../../../core/input/errors.ts";

import { quote, Refusal } from "../text/refusal.ts";
import type { ReadContext } from "../types.ts";
import { isClock, timeUnitInName, wordsOf } from "./clock.ts";
import { isMissing, isQuantity, unitOfCell } from "./numbers.ts";
import { asRate, parseUnit, type Unit, unitInName } from "./rate_units.ts";
import type { Table } from "./table.ts";

const RATE_WORD =
  /throughput|goodput|bandwidth|bitrate|datarate|^(capacity|rates?|bw|th?r?put|thr)$/;
/** Words that make a "rate" or a count of packets something other than the link's. */
const OTHER_WORD =
  /^(loss|lost|drops?|dropped|error|frame|sampl(e|ing)|retrans\w*|queue|buffer|size|id|hz|mhz)$/;
const TIME_WORD =
  /^(t|ts|time|timestamps?|datetime|date|epoch|elapsed|clock|start|starttime|begin|from|end|utc|unixtime)$/;
const AXIS = /^(x[_ ]?(values|axis)|times)$/i;
const END_WORD = /^(end|ended|stop|finish(ed)?|until|to|endtime)$/;
const SPAN_WORD = /^(durations?|dur|interval|dt)$/;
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

const RTT_WORD = /^(s?rtts?|ping(avg)?|round|roundtrip)$/;
const ONE_WAY_WORD = /^(owd|oneway|way|delays?)$/;
const LATENCY_WORD = /^latenc(y|ies)$/;
/** Words that make a delay something other than the path's. */
const SPREAD_WORD = /^(jitter|var|variation|std|stdev|dev|mdev|noise|queue|queuing|queueing|max)$/;
const LOSS_WORD = /^(loss|losses|lost|plr|lossrate|pingloss|drops?|dropped)$/;

export function namesDelay(name: string): boolean {
  return [RTT_WORD, ONE_WAY_WORD, LATENCY_WORD].some((word) => has(name, word)) &&
    !has(name, SPREAD_WORD) && !has(name, LOSS_WORD);
}

/** People say "latency" for either. */
export function delayKindOf(name: string): "rtt" | "one-way" | undefined {
  if (has(name, RTT_WORD)) return "rtt";
  return has(name, LATENCY_WORD) && !has(name, ONE_WAY_WORD) ? undefined : "one-way";
}

/** Path loss is a radio's, in dB. */
export const namesLoss = (name: string): boolean =>
  has(name, LOSS_WORD) && !has(name, /^(path|db|d)$/);

/** A rate, a delay or the length of a row may be named with words of time, and is no time. */
function namesMeasurement(name: string): boolean {
  return namesRate(name) || has(name, DELAY_WORD) || has(name, SPAN_WORD) || PER_TIME.test(name);
}

export function namesTime(name: string): boolean {
  if (namesMeasurement(name)) return false;
  return has(name, TIME_WORD) || timeUnitInName(name) !== undefined || AXIS.test(name);
}

/** Whether the name shows that a column is no rate, whatever its values are. */
export function namesOther(name: string): boolean {
  return namesTime(name) || namesDelay(name) || namesLoss(name) || has(name, SPAN_WORD) ||
    has(name, /^(index|idx|seq|jitter)$/) || /^xs?$/i.test(name);
}

export const hasRateWord = (name: string): boolean => has(name, RATE_WORD);

/** G-NetTrack's two rates, both in kbit/s. */
export const G_NETTRACK_RATE = /^[du]l[_ ]bitrate$/i;

export function indicesWhere(
  table: Table,
  test: (name: string, index: number) => boolean,
): number[] {
  return [...Array(table.width).keys()].filter((i) => test(table.names[i] ?? "", i));
}

/** A name may be typed in any case, and without the unit in brackets at its end. */
export function isNamed(name: string, typed: string): boolean {
  const [own, wanted] = [name, typed].map((text) => text.trim().toLowerCase());
  return own === wanted || own.replace(/ ?[([][^([]*[)\]]$/, "") === wanted;
}

export function namedColumn({ names, width }: Table, wanted: string): number | undefined {
  const alike = [...names.keys()].filter((i) => isNamed(names[i], wanted));
  const found = [
    names.indexOf(wanted),
    alike.length === 1 ? alike[0] : -1,
    /^\d+$/.test(wanted) ? Number(wanted) - 1 : -1,
  ];
  return found.find((index) => index >= 0 && index < width);
}

export const SHOWN_COLUMNS = 40;

export function choices(table: Table, indices: readonly number[], { spell }: ReadContext): string {
  const shown = indices.slice(0, SHOWN_COLUMNS).map((i) =>
    table.names[i] ? quote(table.names[i]) : i + 1
  );
  const option = spell("column", table.names.length ? "NAME" : "NUMBER");
  return `choose one with ${option} (${shown.join(", ")})`;
}

export function chosenColumn(table: Table, options: ReadContext): number | undefined {
  const { column, shared, spell, used } = options;
  if (column === undefined) return undefined;
  const index = namedColumn(table, column);
  if (index !== undefined) used.column ??= column;
  if (index !== undefined || shared) return index;
  if (table.names.length === 0) {
    throw new Refusal(
      `has no header, so ${spell("column")} takes a number from 1 to ${table.width}`,
    );
  }
  throw new Refusal(unknownName("column", column, table.names.map((n) => quote(n).slice(1, -1))));
}

export function numericColumns(table: Table): number[] {
  return indicesWhere(
    table,
    (_, i) => table.sample.some(({ [i]: cell = "" }) => isQuantity(cell) || isMissing(cell)),
  );
}

/** The unit of data in a column's cells, if they have one. */
function unitInCells(table: Table, index: number): Unit | undefined {
  return table.sample.map((row) => parseUnit(unitOfCell(row[index] ?? ""))).find(Boolean);
}

function rises(table: Table, index: number): boolean {
  const values = table.sample.map((row) => parseFloat(row[index]));
  return values.length > 2 && values.every((value, i) => i === 0 || value > values[i - 1]);
}

/** A table is on its side if it is much wider than long, or its first row is a time axis. */
function refuseSideways({ names, sample, width }: Table, isChosen: boolean): void {
  const top = (names.length > 0 ? names : sample[0]).slice(1).map((cell) =>
    parseFloat(cell.replace(/^\D+/, ""))
  );
  const isAxis = top.length >= 6 &&
    top.every((value, i) =>
      i === 0 ||
      (value > top[i - 1] && Math.abs((value - top[i - 1]) / (top[1] - top[0]) - 1) < 0.01)
    );
  const isWide =
    width >= Math.max(isChosen ? 6 : 3, Math.min(20, (isChosen ? 3 : 2) * sample.length)) &&
    width > sample.length;
  const isBare = sample[0].filter(isQuantity).length >= width - 1 && !names.some(namesRate);
  if (!isBare || !(isWide || (isAxis && !isChosen))) return;
  throw new Refusal(
    `the samples seem to run along the rows, which have ${width} cells; ` +
      "transpose the table, so that each sample has a row",
  );
}

export function rateColumn(table: Table, options: ReadContext): number {
  const chosen = chosenColumn(table, options);
  if (chosen === undefined || table.names.length === 0) refuseSideways(table, chosen !== undefined);
  if (chosen !== undefined) return chosen;
  const numeric = numericColumns(table);
  const named = (test: (name: string) => boolean): number[] =>
    numeric.filter((i) => test(table.names[i] ?? ""));
  const possible = named((name) => !namesOther(name));
  const withUnit = possible.filter((i) =>
    unitInCells(table, i) && !has(table.names[i] ?? "", OTHER_WORD)
  );
  // Of two columns the first is the time, unless only the second looks like one.
  const isSwapped = possible.length === 2 && rises(table, 1) && !rises(table, 0) &&
    table.names.length > 0;
  const candidates = [
    named((name) => G_NETTRACK_RATE.test(name) && /^d/i.test(name)),
    numeric.filter((i) =>
      isRateName(table.names[i] ?? "") ||
      (withUnit.includes(i) && asRate(unitInCells(table, i)!).perSecond)
    ),
    named(namesRate),
    withUnit,
    // Its cells are no numbers, and the refusal should quote one.
    indicesWhere(table, isRateName),
    table.width <= 2 && !isSwapped ? possible.slice(-1) : [],
  ].find((indices) => indices.length > 0);
  if (candidates?.length === 1) return candidates[0];
  if (!candidates && possible.length === 0) {
    const names = table.names.slice(0, SHOWN_COLUMNS).map(quote).join(", ");
    throw new Refusal(`no column is named as a rate, or could be one: ${names}`);
  }
  const cause = candidates ? "several columns could be the rate" : "no column is named as a rate";
  const level = possible.filter((i) => table.names.some(namesTime) || !rises(table, i));
  throw new Refusal(
    `${cause}; ${choices(table, candidates ?? (level.length > 0 ? level : possible), options)}`,
  );
}

/** The column that gives the length of each row, if there is one. */
export function spanColumn(table: Table, rate: number): number | undefined {
  // Beside a start and an end, as in iperf3's output, "seconds" is their difference.
  const bounded = table.names.includes("start") && table.names.includes("end");
  return indicesWhere(table, (name, i) => {
    if (i === rate || namesRate(name) || has(name, DELAY_WORD)) return false;
    return has(name, SPAN_WORD) || (bounded && name === "seconds");
  })[0];
}

/** The column that gives the time of each row, if there is one. */
export function timeColumn(table: Table, rate: number): number | undefined {
  const nameOf = (i: number): string => table.names[i] ?? "";
  const holds = (i: number, test: (cell: string) => boolean): boolean =>
    table.sample.some((row) => test(row[i] ?? ""));
  const usable = indicesWhere(table, (name, i) => i !== rate && !namesMeasurement(name))
    .filter((i) => !unitInCells(table, i) && holds(i, (cell) => /\d/.test(cell)));
  const all = usable.filter((i) => namesTime(nameOf(i)) || holds(i, isClock));
  const starts = all.filter((i) => !has(nameOf(i), END_WORD));
  const timed = [...starts, ...all];
  const changing = timed.filter((i) => holds(i, (cell) => cell !== table.sample[0][i]));
  const isFirstOfPair = table.names.length === 0 ||
    (table.width === 2 && nameOf(0) !== "" && !has(nameOf(0), COUNTER_WORD));
  // Of a date column and a time column, the date alone is no use.
  return changing.find((i) => holds(i, isClock) || holds(i, isQuantity)) ?? timed[0] ??
    usable.find((i) => i === 0 && isFirstOfPair);
}

/** The column that gives the end of each row, in the same form as `start` gives its start. */
export function endColumn(
  table: Table,
  rate: number,
  start: number | undefined,
): number | undefined {
  if (start === undefined || has(table.names[start] ?? "", END_WORD)) return undefined;
  if (table.names.length === 0) {
    // Without a header, it shows in lying between each start and the next.
    const rows = table.sample.map((row) => row.slice(start, start + 2).map(Number));
    const isBetween = rows.every(([from, to], i) => to > from && !(to > rows[i + 1]?.[0]));
    return isBetween && rows.length > 2 && start + 1 !== rate ? start + 1 : undefined;
  }
  const startName = table.names[start] ?? "", [first] = table.sample;
  const isTimeWord = (word: string): boolean =>
    END_WORD.test(word) || namesTime(word) || wordsOf(startName).includes(word);
  return indicesWhere(table, (name, i) => {
    const [unit, startUnit] = [name, startName].map(timeUnitInName);
    if (i === rate || !has(name, END_WORD) || !wordsOf(name).every(isTimeWord)) return false;
    if (unit && startUnit && unit !== startUnit) return false;
    const isLikeStart = isClock(first[start] ?? "") ? isClock : isQuantity;
    const varies = table.sample.length === 1 || table.sample.some((row) => row[i] !== first[i]);
    return isLikeStart(first[i] ?? "") && varies;
  })[0];
}
