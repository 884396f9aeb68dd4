/** Time columns: plain numbers in some unit, times of day, or dates with times. */
import { everyNumberIn, isQuantity, unitOfCell, withoutUnits } from "./numbers.ts";
import { spaced } from "./rate_units.ts";
import { badCell, type Column, type Table } from "./table.ts";

export interface TimeUnit {
  readonly name: string;
  readonly ms: number;
}

const DAY_MS = 86_400_000;
const NS = { name: "ns", ms: 1e-6 };
const US = { name: "µs", ms: 1e-3 };
const MS = { name: "ms", ms: 1 };
export const SECONDS = { name: "s", ms: 1000 };
const DAYS = { name: "days", ms: DAY_MS };

const UNIT_WORDS: readonly (readonly [RegExp, TimeUnit])[] = [
  [/^(ns|nsecs?|nanos|nanosec(ond)?s?)$/, NS],
  [/^([uµμ]s|[uµμ]secs?|micros|microsec(ond)?s?)$/, US],
  [/^(ms|msecs?|millis|millisec(ond)?s?)$/, MS],
  [/^(s|secs?|seconds?)$/, SECONDS],
  [/^(mins?|minutes?)$/, { name: "minutes", ms: 60_000 }],
  [/^(h|hours?)$/, { name: "hours", ms: 3_600_000 }],
];

export function wordsOf(name: string): string[] {
  return spaced(name).toLowerCase().split(/[^a-zµμ]+/).filter(Boolean);
}

export function timeUnitInName(name: string): TimeUnit | undefined {
  const words = wordsOf(name);
  return UNIT_WORDS.find(([pattern]) => words.some((word) => pattern.test(word)))?.[1];
}

/** Unix times from 1990 to 2100, in seconds. */
const EPOCH_S = { from: 6.3e8, to: 4.1e9 };
/** The same years in a spreadsheet's count of days. */
const SERIAL_DAYS = { from: 32_874, to: 73_051 };

export function unixTimeUnit(time: number): TimeUnit | undefined {
  return [SECONDS, MS, US, NS].find(({ ms }) =>
    time * ms / 1000 >= EPOCH_S.from && time * ms / 1000 <= EPOCH_S.to
  );
}

/** Links are sampled every few seconds or faster, so a step of 1000 is not in seconds. */
export function timeUnitOfStep(step: number): TimeUnit | undefined {
  return step < 10 ? SECONDS : step >= 100 && step <= 10_000 ? MS : undefined;
}

/** The positive differences between neighbours, in rising order. */
export function sortedSteps(times: Float64Array): Float64Array {
  const steps = times.map((time, i) => i && time - times[i - 1]).sort();
  const first = steps.findIndex((step) => step > 0);
  return steps.subarray(first < 0 ? steps.length : first);
}

/** The usual difference between rows that differ. */
export function typicalStep(times: Float64Array): number | undefined {
  const steps = sortedSteps(times);
  return steps[steps.length >> 1];
}

const TIME_OF_DAY = new RegExp(
  String.raw`(?:^|(?<=[\sT_,]))(\d\d?)([:.-])(\d\d)(?:\2(\d\d))?([.,:]\d+)?` +
    String.raw`\s*([ap]m)?\s*(?:Z|UTC|[A-Z]{2,3}T)?\s*(?:([-+]\d\d):?(\d\d)?)?$`,
  "i",
);
const COMPACT = /^(\d{4})(\d\d)(\d\d)[T_ -]?(\d\d)(\d\d)(\d\d)(?=$|[.Z+-])/;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const LONGEST_CLOCK = 60;

type DateOrder = "day first" | "month first";

function dateMs(text: string, order: DateOrder): number {
  const numbers = text.match(/\d+/g)?.map(Number) ?? [];
  const named = MONTHS.findIndex((month) => text.toLowerCase().includes(month));
  if (named >= 0) numbers.splice(order === "month first" && numbers[0] <= 31 ? 0 : 1, 0, named + 1);
  if (numbers.length !== 3) return NaN;
  const [a, b, c] = numbers;
  const [year, month, day] = a > 31 ? [a, b, c] : order === "day first" ? [c, b, a] : [c, a, b];
  return month >= 1 && month <= 12 && day >= 1 && day <= 31 ? Date.UTC(year, month - 1, day) : NaN;
}

/** A clock reading in ms: since 1970 if it has a date, else since midnight. NaN if it is none. */
function clockMs(cell: string, order: DateOrder): number {
  if (cell.length > LONGEST_CLOCK) return NaN;
  const text = /^(19|20)\d\d[01]/.test(cell) ? cell.replace(COMPACT, "$1-$2-$3 $4:$5:$6") : cell;
  const match = TIME_OF_DAY.exec(text);
  if (!match) return NaN;
  const [, first, separator, second, third, fraction = ".0", half, zoneH = "0", zoneMin = 0] =
    match;
  const date = text.slice(0, match.index);
  if (!date && separator !== ":") return NaN;
  // Without a date, two fields are minutes and seconds.
  const [h, min, s] = third || date || half ? [first, second, third ?? 0] : [0, first, second];
  const hours = half ? +h % 12 + (/p/i.test(half) ? 12 : 0) : +h;
  const zoneMinutes = +zoneH * 60 + (zoneH[0] === "-" ? -zoneMin : +zoneMin);
  const seconds = (hours * 60 + +min - zoneMinutes) * 60 + +s + Number(`.${fraction.slice(1)}`);
  return (date ? dateMs(date, order) : 0) + seconds * 1000;
}

export function isClock(cell: string): boolean {
  return !Number.isNaN(clockMs(cell, "day first")) || !Number.isNaN(clockMs(cell, "month first"));
}

/** A date such as 01/02/2024 is read whichever way keeps the rows closest together. */
function clockTimesMs(column: Column): Float64Array {
  const inOrder = (order: DateOrder): Float64Array =>
    Float64Array.from(column.cells, (cell) => clockMs(cell, order));
  const spanOf = (times: Float64Array): number =>
    times.some(Number.isNaN) ? Infinity : Math.abs(times.at(-1)! - times[0]);
  let times = inOrder("day first");
  if (spanOf(times) > DAY_MS) {
    const monthFirst = inOrder("month first");
    if (spanOf(monthFirst) < spanOf(times)) times = monthFirst;
  }
  const bad = times.findIndex(Number.isNaN);
  if (bad >= 0) throw badCell(column, bad, "is not a time");
  for (let row = 1; row < times.length; row++) {
    const pastMidnight = times[row] < DAY_MS && times[row - 1] - times[row] > DAY_MS / 2;
    if (pastMidnight) times[row] += DAY_MS;
  }
  return times;
}

export interface Times {
  readonly values: Float64Array;
  /** Undefined where neither the header nor the size of the values settles it. */
  readonly unit?: TimeUnit;
  readonly isClock?: boolean;
  /** A clock, or Unix time. */
  readonly isWallClock?: boolean;
}

function unitOfTimes(values: Float64Array): TimeUnit | undefined {
  const step = typicalStep(values) ?? 1;
  const isSerialDate = values[0] >= SERIAL_DAYS.from && values[0] <= SERIAL_DAYS.to && step < 1e-3;
  return unixTimeUnit(values[0]) ??
    (isSerialDate ? DAYS : timeUnitOfStep(step));
}

/** Lengths of time, in the unit that their cells or their header state. */
export function lengthsIn(column: Column, table: Table, parse = everyNumberIn): Times {
  const bare = withoutUnits(column);
  const values = parse(bare, table), stated = timeUnitInName(column.name);
  if (bare === column) return { values, unit: stated };
  const inMs = values.map((value, row) => {
    const text = unitOfCell(column.cells[row]);
    const unit = text ? timeUnitInName(text) : stated;
    if (!unit && value > 0) throw badCell(column, row, "has no unit of time, though others have");
    return value * (unit?.ms ?? 1);
  });
  return { values: inMs, unit: MS };
}

/** The rows at which a second run begins: the time falls back to the start, and goes on in step. */
export function restartsOf(times: Float64Array): number[] {
  const rows: number[] = [];
  let step: number | undefined;
  for (let row = 2; row < times.length - 1; row++) {
    if (times[row] >= times[row - 1]) continue;
    step ??= typicalStep(times) ?? 0;
    const next = times[row + 1] - times[row];
    const isBack = times[row] <= times[0] + step && times[row - 1] - times[row] > 1.5 * step;
    if (isBack && next >= 0 && next <= 2 * step && row - (rows.at(-1) ?? 0) > 2) rows.push(row);
  }
  return rows;
}

export const UNSORTED = "is earlier than the row above; times must be sorted";

/** The times of a column, which may step back by `slackMs` where a phone corrected its clock. */
export function timesIn(column: Column, table: Table, slackMs: number | "any order"): Times {
  const clock = isClock(column.cells[0]) || !isQuantity(column.cells[0]);
  const { values, unit } = clock
    ? { values: clockTimesMs(column), unit: MS }
    : lengthsIn(column, table);
  if (slackMs !== "any order") {
    const restarts = new Set(restartsOf(values));
    const row = values.findIndex((time, i) =>
      i > 0 && time < values[i - 1] - (clock ? slackMs : 0) && !restarts.has(i)
    );
    if (row > 0) throw badCell(column, row, UNSORTED);
  }
  const isWallClock = clock || unixTimeUnit(values[0]) !== undefined;
  return { values, unit: unit ?? unitOfTimes(values), isClock: clock, isWallClock };
}
