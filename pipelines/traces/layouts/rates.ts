/** A table with a rate, or an amount of data, in each row: CSV, Pensieve, G-NetTrack, Sabre. */
import { counted } from "../../tables/words.ts";
import { SECONDS } from "../tables/clock.ts";
import { G_NETTRACK_RATE, hasRateWord, rateColumn } from "../tables/columns.ts";
import { numbersIn, unitOfCell, withoutUnits } from "../tables/numbers.ts";
import { withUnitsInCells } from "../tables/quantities.ts";
import { asRate, parseUnit, type Unit, UNIT_EXAMPLES, unitInName } from "../tables/rate_units.ts";
import { fillMissing, noTime, type Series, takeSeries, timingOf } from "../tables/series.ts";
import { badCell, type Column, type Table } from "../tables/table.ts";
import { type Nature, withoutBlanks } from "../tables/timing.ts";
import { unusedColumns } from "../tables/unused.ts";
import { Refusal } from "../text/refusal.ts";
import type { ReadContext, Reading } from "../types.ts";
import { traceOfSpans } from "./builder.ts";

/** Above this, a bare number is as likely to be kbit/s as Pensieve's Mbit/s. */
const PENSIEVE_MAX_MBPS = 300;
/** This many amounts that never fall are a counter, not a measurement. */
const COUNTER_ROWS = 20;

type Found = [Unit, source: string];

const hasFraction = (cell: string): boolean => /[.,]/.test(cell);

/** Two bare columns, of seconds and of small numbers with a fraction, are Pensieve's convention. */
function isPensieve({ table, column, times, end }: Series, values: Float64Array): boolean {
  if (table.names.length > 0 || table.width !== 2) return false;
  if (times?.unit !== SECONDS || end || unitOfCell(column.cells[0])) return false;
  return column.cells.some(hasFraction) && !values.some((value) => value > PENSIEVE_MAX_MBPS);
}

function statedUnit(name: string): Unit | undefined {
  if (G_NETTRACK_RATE.test(name)) return parseUnit("kbps");
  const unit = unitInName(name);
  return unit && hasRateWord(name) ? asRate(unit) : unit;
}

function unitOfColumn(name: string, options: ReadContext): Found | undefined {
  const stated = statedUnit(name);
  const given = stated && options.shared ? undefined : parseUnit(options.unit ?? "");
  if (!given) return stated && [stated, ""];
  options.used.unit = options.unit;
  const differs = stated && stated.name !== given.name;
  return [given, differs ? ` (${options.spell("unit")}, not the header's ${stated.name})` : ""];
}

/** Converts values that have their own units to the first of these. The others are in `fallback`. */
function unitOfCells(column: Column, values: Float64Array, fallback?: Unit): Found {
  const units = new Map<string, Unit | undefined>([["", fallback]]);
  let common: Unit | undefined;
  column.cells.forEach((cell, row) => {
    const text = unitOfCell(cell);
    if (!units.has(text)) units.set(text, parseUnit(text) && asRate(parseUnit(text)!));
    const unit = units.get(text);
    if (!unit && !text && !(values[row] > 0)) return;
    if (!unit) {
      throw badCell(
        column,
        row,
        text ? "is in no unit of rate that is known here" : "has no unit, though others have",
      );
    }
    common ??= unit;
    if (unit.perSecond !== common.perSecond) {
      throw badCell(column, row, `cannot be compared with ${common.name}`);
    }
    values[row] *= unit.bytes / common.bytes;
  });
  const names = new Set([...units].flatMap(([text, unit]) => text && unit ? [unit.name] : []));
  return [{ ...common!, name: [...names].join(", ") }, " (as each row says)"];
}

function isCounter(values: Float64Array): boolean {
  return values.length >= COUNTER_ROWS &&
    values.every((value, i) => i === 0 || !(value < values[i - 1])) &&
    new Set(values).size > values.length / 2;
}

export async function readRates(plain: Table, options: ReadContext): Promise<Reading> {
  const { spell, used } = options;
  const table = withUnitsInCells(plain);
  const index = rateColumn(table, options);
  let found = unitOfColumn(table.names[index] ?? "", options);
  const others = unusedColumns(table, index, options);
  const addsUp = found?.[0].perSecond === false;
  const series = await takeSeries(table, index, options, { addsUp, watch: others.watch });
  const { column } = series;
  const bare = withoutUnits(column);
  const values = numbersIn(bare, table);
  if (values.every(Number.isNaN)) throw new Refusal(`${column.label} holds no numbers`);
  if (!values.some((value) => value > 0)) {
    throw new Refusal(`every value in ${column.label} is zero`);
  }
  if (bare !== column) found = unitOfCells(column, values, found?.[0]);

  const pensieve = isPensieve(series, values);
  if (pensieve) {
    found ??= [
      parseUnit("Mbps")!,
      ` (assumed, as in Pensieve's traces; else give ${spell("unit")})`,
    ];
  }
  const rising = !found?.[0].perSecond && isCounter(values);
  if (rising && options.unit === undefined) {
    throw new Refusal(
      `${column.label} never falls, like a running total or a time; write the amount of each row, ` +
        `or if it is neither, give ${spell("unit")}`,
    );
  }
  if (rising) used.unit = options.unit;
  // A schedule that someone typed has a fraction here and there, and a measurement nearly always.
  const isMeasured = pensieve && 2 * column.cells.filter(hasFraction).length >= values.length;
  const nature: Nature = G_NETTRACK_RATE.test(column.name)
    ? "g-nettrack"
    : found?.[0].perSecond === false
    ? "amounts"
    : "levels";
  const stated = timingOf(series, values, isMeasured ? "pensieve" : nature, options);
  if (!found || !stated) {
    const questions = [
      found ? [] : `${column.label} has no unit: give ${spell("unit")} (${UNIT_EXAMPLES})`,
      stated ? [] : noTime(options),
    ];
    throw new Refusal(questions.flat().join("; and "));
  }
  const timing = options.stamp === undefined && nature !== "g-nettrack"
    ? withoutBlanks(stated, values)
    : stated;
  if (options.stamp && values.some(Number.isNaN)) used.stamp = options.stamp;
  const filled = fillMissing(values, column, timing);
  const [unit, source] = found;
  const { durationsMs } = timing;
  const bytes = values.map((value, i) =>
    timing.skipped?.has(i) ? 0 : value * unit.bytes * (unit.perSecond ? durationsMs[i] / 1000 : 1)
  );
  const unused = others.found();
  return {
    trace: traceOfSpans({ durationsMs, bytes, lines: column.lines }),
    format: nature === "g-nettrack"
      ? nature
      : table.delimiter === undefined
      ? "json"
      : pensieve
      ? "pensieve"
      : "table",
    ...unused.length > 0 && { unused },
    how: `${counted(values.length, "row")} of ${column.label} in ${unit.name}${source}, ` +
      timing.how + filled +
      (rising ? "; they never fall, but were not read as a running total" : ""),
  };
}
