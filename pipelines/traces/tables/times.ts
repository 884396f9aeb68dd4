/** The values of a time column: plain numbers in some unit, or readings of a clock. */
import { median } from "../../tables/stats.ts";
import { clockTimesMs, isClock, isDate } from "./clock.ts";
import { everyNumberIn, isQuantity, unitOfCell, withoutUnits } from "./numbers.ts";
import { badCell, type Column } from "./table.ts";
import { DAYS, MS, type TimeUnit, timeUnitInName, timeUnitOfStep, unixTimeUnit } from "./units.ts";

export interface Times {
  readonly values: Float64Array;
  /** Undefined where neither the header nor the size of the values settles it. */
  readonly unit?: TimeUnit;
  /** For a clock, how it was read. */
  readonly clock?: string;
  /** A clock, or Unix time. */
  readonly isWallClock?: boolean;
}

export const stepsOf = (times: Float64Array): Float64Array =>
  times.map((time, i) => i && time - times[i - 1]);

/** The positive differences between neighbours, in rising order. */
export function sortedSteps(times: Float64Array): Float64Array {
  const steps = stepsOf(times).sort(), first = steps.findIndex((step) => step > 0);
  return steps.subarray(first < 0 ? steps.length : first);
}

/** The years 1990 to 2100 in a spreadsheet's count of days. */
const SERIAL_DAYS = { from: 32_874, to: 73_051 };

function unitOfTimes(values: Float64Array): TimeUnit | undefined {
  const step = median(sortedSteps(values)) ?? 1;
  const isSerialDate = values[0] >= SERIAL_DAYS.from && values[0] <= SERIAL_DAYS.to && step < 1e-3;
  return unixTimeUnit(values[0]) ?? (isSerialDate ? DAYS : timeUnitOfStep(step));
}

/** The unit that the header gives to a column of times or lengths, or else the user. */
function statedTimeUnit({ name, cells, options }: Column): TimeUnit | undefined {
  const own = timeUnitInName(name);
  if (own || !options.timeUnit || unixTimeUnit(Number(cells[0]))) return own;
  return timeUnitInName(options.used.timeUnit = options.timeUnit);
}

/** Lengths of time, in the unit that their cells state, or else in the one that `unitOf` gives. */
export function lengthsIn(column: Column, unitOf = statedTimeUnit, parse = everyNumberIn): Times {
  const bare = withoutUnits(column), stated = unitOf(column);
  const values = parse(bare);
  if (bare === column) return { values, unit: stated };
  const inMs = values.map((value, row) => {
    const text = unitOfCell(column.cells[row]);
    const unit = text ? timeUnitInName(text) : stated;
    if (!unit && value > 0) throw badCell(column, row, "has no unit of time, though others have");
    return value * (unit?.ms ?? 1);
  });
  return { values: inMs, unit: MS };
}

const TWO_FIELDS = /^\d\d?:\d\d(?![:.,\d]|\s*[ap]m)/i;

/** Whether `14:10` is hours and minutes in this column, and not minutes and seconds. */
function hasHours(column: Column): boolean {
  const { name, cells, table, options } = column;
  const short = cells.filter((cell) => TWO_FIELDS.test(cell)).map((cell) => parseInt(cell));
  if (short.length < cells.length) {
    // A stopwatch gains a field after 59:59, and a clock may drop seconds that are zero.
    return !cells.some((cell, i) => /^59:\d\d$/.test(cell) && /^0?1:0\d:/.test(cells[i + 1])) &&
      short.every((first) => first < 24);
  }
  if (/h:?mm|m:?ss/i.test(name)) return /h:?mm/i.test(name);
  const stated = statedTimeUnit(column);
  if (stated) return stated.ms > 1000;
  if (/elapsed/i.test(name) || short.some((first) => first >= 24)) return false;
  // A timestamp is often written as two columns.
  if (table.sample[0].some(isDate) || table.names.some((each) => /^date$/i.test(each))) return true;
  if (short[0] === 0 && short.at(-1) !== 23) return false;
  const [minutes, seconds] = ["min", "s"].map((unit) => options.spell("time-unit", unit));
  throw badCell(column, 0, `may be hours and minutes (give ${minutes}) or mm:ss (give ${seconds})`);
}

function clockIn(column: Column): Times {
  const isShort = column.cells.some((cell) => TWO_FIELDS.test(cell));
  const hours = isShort && hasHours(column);
  const cells = column.cells.map((cell) => hours ? cell.replace(TWO_FIELDS, "$&:00") : cell);
  const clock = !isShort ? "a clock" : hours ? "hours and minutes" : "minutes and seconds";
  return { values: clockTimesMs({ ...column, cells }), unit: MS, clock, isWallClock: true };
}

export function timesIn(column: Column): Times {
  if (isClock(column.cells[0]) || !isQuantity(column.cells[0])) return clockIn(column);
  const { values, unit } = lengthsIn(column);
  const isWallClock = unixTimeUnit(values[0]) !== undefined;
  return { values, unit: unit ?? unitOfTimes(values), isWallClock };
}

/** The rows at which a second run begins: the time falls back to the start, and goes on in step. */
export function restartsOf(times: Float64Array): number[] {
  const rows: number[] = [];
  let step: number | undefined;
  for (let row = 2; row < times.length - 1; row++) {
    if (times[row] >= times[row - 1]) continue;
    step ??= median(sortedSteps(times)) ?? 0;
    const next = times[row + 1] - times[row];
    const isBack = times[row] <= times[0] + step && times[row - 1] - times[row] > 1.5 * step;
    if (isBack && next >= 0 && next <= 2 * step && row - (rows.at(-1) ?? 0) > 2) rows.push(row);
  }
  return rows;
}

/** Refuses times that step back by more than `slack`, other than at a restart or a `skipped` row. */
export function refuseUnsorted(
  column: Column,
  times: Float64Array,
  { slack = 0, skipped }: { slack?: number; skipped?: ReadonlySet<number> },
): void {
  const restarts = new Set(restartsOf(times));
  for (let row = 1, above = 0; row < times.length; row++) {
    if (skipped?.has(row)) continue;
    if (times[row] < times[above] - slack && !restarts.has(row)) {
      throw badCell(column, row, "is earlier than the row above; times must be sorted");
    }
    above = row;
  }
}
