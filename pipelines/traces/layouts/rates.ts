/** A table with a rate, or an amount of data, in each row: CSV, Pensieve, G-NetTrack, Sabre. */
import { meanOfKnown } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { valueColumn } from "../tables/columns.ts";
import { G_NETTRACK_RATE, has, RATE_WORD } from "../tables/names.ts";
import { numbersIn, unitOfCell, withoutUnits } from "../tables/numbers.ts";
import { fillMissing, withOutages, withoutBlanks } from "../tables/pauses.ts";
import { withUnitsInCells } from "../tables/quantities.ts";
import {
  asRate,
  parseUnit,
  SECONDS,
  type Unit,
  UNIT_EXAMPLES,
  unitInName,
} from "../tables/units.ts";
import { type Series, takeSeries } from "../tables/series.ts";
import { badCell, type Column, type Table } from "../tables/table.ts";
import { noTime, timingOf } from "../tables/timing.ts";
import { unusedColumns } from "../tables/unused.ts";
import { Refusal } from "../text/refusal.ts";
import type { ReadContext, Reading } from "../types.ts";
import { traceOfSpans } from "./builder.ts";

/** Above this, a bare number is as likely to be kbit/s as Pensieve's Mbit/s. */
const PENSIEVE_MAX_MBPS = 300;
/** This many amounts that never fall are a counter, not a measurement. */
const COUNTER_ROWS = 20;
/** A link is down while its rate is at most this share of the mean. */
const DOWN_SHARE = 0.02;
/** The Starlink dish's two rates, in bit/s. */
const STARLINK_RATE = /(down|up)linkThroughputBps$/i;
/** In camelCase, the capital of `Bps` may stand for bytes or only begin a word. */
const CAMEL_CASE_BPS = /([a-z]{2}|\d)Bps(?![a-z])/;

type Found = [Unit, source: string];

const hasFraction = (cell: string): boolean => /[.,]/.test(cell);

/** Two bare columns, of seconds and of small numbers with a fraction, are Pensieve's convention. */
function isPensieve({ column, times, end }: Series, values: Float64Array): boolean {
  if (column.table.names.length > 0 || column.table.width !== 2) return false;
  if (times?.unit !== SECONDS || end || unitOfCell(column.cells[0])) return false;
  return column.cells.some(hasFraction) && !values.some((value) => value > PENSIEVE_MAX_MBPS);
}

function statedUnit(name: string): Unit | undefined {
  if (G_NETTRACK_RATE.test(name)) return parseUnit("kbps");
  if (CAMEL_CASE_BPS.test(name)) return STARLINK_RATE.test(name) ? parseUnit("bps") : undefined;
  const unit = unitInName(name);
  return unit && has(name, RATE_WORD) ? asRate(unit) : unit;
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
    if (!unit && !text) throw badCell(column, row, "has no unit, though others have");
    if (!unit) throw badCell(column, row, "is in no unit of rate that is known here");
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
  const index = valueColumn(table, options);
  let found = unitOfColumn(table.names[index] ?? "", options);
  const others = unusedColumns(table, index, options);
  const addsUp = found?.[0].perSecond === false;
  const series = await takeSeries(table, index, options, { addsUp, watch: others.watch });
  const { column, isGNetTrack, key } = series;
  const bare = withoutUnits(column);
  const values = numbersIn(bare);
  if (values.every(Number.isNaN)) throw new Refusal(`${column.label} holds no numbers`);
  if (bare !== column) found = unitOfCells(column, values, found?.[0]);
  const mean = meanOfKnown([...values]);
  if (mean === 0) throw new Refusal(`every value in ${column.label} is zero`);

  const pensieve = isPensieve(series, values);
  const assumed = ` (assumed, as in Pensieve's traces; else give ${spell("unit")})`;
  if (pensieve) found ??= [parseUnit("Mbps")!, assumed];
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
  const nature = isMeasured ? "pensieve" : found?.[0].perSecond === false ? "amounts" : "levels";
  const stated = timingOf(series, values, nature);
  if (!found || !stated) {
    const noUnit = CAMEL_CASE_BPS.test(column.name)
      ? `may be in bits or in bytes: give ${spell("unit", "bps")} or ${spell("unit", "bytes/s")}`
      : `has no unit: give ${spell("unit")} (${UNIT_EXAMPLES})`;
    const questions = [found ? [] : `${column.label} ${noUnit}`, stated ? [] : noTime(column)];
    throw new Refusal(questions.flat().join("; and "));
  }
  const isDown = (row: number): boolean => values[row] <= DOWN_SHARE * mean;
  const whole = withOutages(stated, isDown);
  const timing = options.stamp || isGNetTrack ? whole : withoutBlanks(whole, values, isDown);
  if (options.stamp && values.some(Number.isNaN)) used.stamp = options.stamp;
  const filled = fillMissing(values, (row) => timing.durationsMs[row] > 0);
  const [unit, source] = found;
  const { durationsMs } = timing;
  const bytes = values.map((value, i) =>
    timing.skipped?.has(i) ? 0 : value * unit.bytes * (unit.perSecond ? durationsMs[i] / 1000 : 1)
  );
  const unused = others.found();
  const format = !table.delimiter ? "json" : pensieve ? "pensieve" : "table";
  return {
    trace: traceOfSpans({ durationsMs, bytes, lines: column.lines }),
    rows: { key, durationsMs },
    format: isGNetTrack ? "g-nettrack" : format,
    ...unused.length > 0 && { unused },
    how: `${counted(values.length, "row")} of ${column.label} in ${unit.name}${source}, ` +
      timing.how + filled +
      (rising ? "; they never fall, but were not read as a running total" : ""),
  };
}
