/** Times of day, with or without a date. */
import { badCell, type Column } from "./table.ts";
import { DAYS } from "./units.ts";

const TIME_OF_DAY = new RegExp(
  String.raw`(?:^|(?<=[\sT_,]))(\d\d?)([:.-])(\d\d)(?:\2(\d\d))?([.,:]\d+)?` +
    String.raw`\s*([ap]m)?\s*(?:Z|UTC|[A-Z]{2,4}T|MSK|WI[BT]A?)?\s*(?:([-+]\d\d):?(\d\d)?)?$`,
  "i",
);
const COMPACT = /^(\d{4})(\d\d)(\d\d)[T_ -]?(\d\d)(\d\d)(\d\d)(?=$|[.Z+-])/;
/** The `date` command puts the year after the time. */
const YEAR_LAST = /^(\p{L}.*?) (\d\d?:\d\d.*) (\d{4})$/u;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
/** Syslog and `ts` print no year. This one has a 29 February. */
const ANY_YEAR = 2000;
const LONGEST_CLOCK = 60;

type DateOrder = "day first" | "month first";

function dateMs(text: string, order: DateOrder): number {
  const numbers = text.match(/\d+/g)?.map(Number) ?? [];
  const named = MONTHS.findIndex((month) => text.toLowerCase().includes(month));
  if (named >= 0 && numbers.length === 1) numbers.push(ANY_YEAR);
  if (named >= 0) numbers.splice(order === "month first" && numbers[0] <= 31 ? 0 : 1, 0, named + 1);
  if (numbers.length !== 3) return NaN;
  const [a, b, c] = numbers;
  const [year, month, day] = a > 31 ? [a, b, c] : order === "day first" ? [c, b, a] : [c, a, b];
  return month >= 1 && month <= 12 && day >= 1 && day <= 31 ? Date.UTC(year, month - 1, day) : NaN;
}

/** A clock reading in ms: since 1970 if it has a date, else since midnight. NaN if it is none. */
export function clockMs(cell: string, order: DateOrder = "day first"): number {
  if (cell.length > LONGEST_CLOCK) return NaN;
  const text = /^(19|20)\d\d[01]/.test(cell)
    ? cell.replace(COMPACT, "$1-$2-$3 $4:$5:$6")
    : cell.replace(YEAR_LAST, "$1 $3 $2");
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

export const isDate = (cell: string): boolean => !isClock(cell) && isClock(`${cell} 0:00:00`);

/** A date such as 01/02/2024 is read whichever way keeps the rows closest together. */
export function clockTimesMs(column: Column): Float64Array {
  const inOrder = (order: DateOrder): Float64Array =>
    Float64Array.from(column.cells, (cell) => clockMs(cell, order));
  const spanOf = (times: Float64Array): number =>
    times.some(Number.isNaN) ? Infinity : Math.abs(times.at(-1)! - times[0]);
  let times = inOrder("day first");
  if (spanOf(times) > DAYS.ms) {
    const monthFirst = inOrder("month first");
    if (spanOf(monthFirst) < spanOf(times)) times = monthFirst;
  }
  const bad = times.findIndex(Number.isNaN);
  if (bad >= 0) throw badCell(column, bad, "is not a time");
  for (let row = 1; row < times.length; row++) {
    const pastMidnight = times[row] < DAYS.ms && times[row - 1] - times[row] > DAYS.ms / 2;
    if (pastMidnight) times[row] += DAYS.ms;
  }
  return times;
}
