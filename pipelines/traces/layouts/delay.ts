/** A path's one-way delay over time: a column of a table, or one value a line. */
import { lookUp, refuse, rethrow, unknownName } from "../../../core/input/errors.ts";
import { LIMITS } from "../../../core/input/limits.ts";
import { median, sum } from "../../tables/stats.ts";
import { asFlag, counted, type Spelling } from "../../tables/words.ts";
import { lengthsIn, timeUnitInName } from "../tables/clock.ts";
import {
  choices,
  chosenColumn,
  delayKindOf,
  indicesWhere,
  namesDelay,
  namesRate,
  namesTime,
  numericColumns,
} from "../tables/columns.ts";
import { delimitedTable } from "../tables/delimited.ts";
import { isJson, jsonTable, parseJson } from "../tables/json.ts";
import { rowsWhere } from "../tables/labels.ts";
import { numbersIn, unitOfCell } from "../tables/numbers.ts";
import { withUnitsInCells } from "../tables/quantities.ts";
import { isTimeUnit } from "../tables/rate_units.ts";
import { fillMissing, noTime, takeSeries, timingOf } from "../tables/series.ts";
import { badCell, type Table } from "../tables/table.ts";
import { brief, Refusal } from "../text/refusal.ts";
import { headOf, type Source } from "../text/text.ts";
import type { DelayOptions, LoadedDelay, ReadContext } from "../types.ts";
import { checkDuration } from "./builder.ts";

type Reading = Omit<LoadedDelay, "name">;

/** Bounds the list that uneven rows become. */
const MAX_STEPS = 100_000;
const KINDS = ["one-way", "rtt"];
/** Bare numbers are taken for milliseconds only if the usual one is in this range. */
const CREDIBLE_MS = { from: 1, to: 2000 };

function delayColumn(table: Table, options: ReadContext): number {
  const chosen = chosenColumn(table, options);
  if (chosen !== undefined) return chosen;
  const named = indicesWhere(table, namesDelay);
  if (named.length === 1) return named[0];
  const possible = numericColumns(table).filter((i) =>
    !namesRate(table.names[i] ?? "") && !namesTime(table.names[i] ?? "")
  );
  if (table.names.length === 0 && table.width <= 2) return table.width - 1;
  const cause = named.length
    ? "several columns could be the delay"
    : "no column is named as a delay";
  const offered = named.length ? named : possible;
  throw new Refusal(offered.length ? `${cause}; ${choices(table, offered, options)}` : cause);
}

/** Uneven rows are sampled in steps of whole milliseconds, the longest that fit them all. */
function inEvenSteps(delaysMs: Float64Array, durationsMs: Float64Array): Omit<Reading, "how"> {
  const periodMs = sum(durationsMs);
  checkDuration(periodMs);
  if (periodMs < 1) throw new Refusal("lasts less than 1 ms");
  if (durationsMs.every((ms) => ms === durationsMs[0])) {
    return { intervalMs: durationsMs[0], oneWayMs: [...delaysMs] };
  }
  const divisor = (a: number, b: number): number => b === 0 ? a : divisor(b, a % b);
  const intervalMs = Math.max(
    durationsMs.reduce((common, ms) => divisor(common, Math.round(ms)), 0),
    Math.ceil(periodMs / Math.max(MAX_STEPS, delaysMs.length)),
  );
  let row = 0, endMs = durationsMs[0];
  const oneWayMs = Array.from({ length: Math.round(periodMs / intervalMs) }, (_, step) => {
    while (endMs < (step + 0.5) * intervalMs && row < delaysMs.length - 1) {
      endMs += durationsMs[++row];
    }
    return delaysMs[row];
  });
  return { intervalMs, oneWayMs };
}

async function readDelays(plain: Table, options: ReadContext): Promise<Reading> {
  const { spell } = options;
  // `where` is the trace's, and may name columns that only the trace has.
  const table = rowsWhere(withUnitsInCells(plain), { ...options, shared: true });
  const index = delayColumn(table, options);
  const series = await takeSeries(table, index, { ...options, where: undefined });
  const { column } = series;
  const { values, unit: stated } = lengthsIn(column, table, numbersIn);
  const timing = timingOf(series, values, "levels", options);
  if (!timing) throw new Refusal(noTime(options));
  const filled = fillMissing(values, column, timing);
  const inCells = column.cells.some((cell) => isTimeUnit(unitOfCell(cell)));
  const unit = options.unit === undefined || inCells ? stated : timeUnitInName(options.unit);
  const usual = median(values);
  if (!unit && !(usual >= CREDIBLE_MS.from && usual <= CREDIBLE_MS.to)) {
    const cause = `${column.label} has no unit, and its usual value is ${brief(usual)}`;
    throw new Refusal(`${cause}: give ${spell("unit", "s")}, ms or us`);
  }
  const kind = options.kind ?? delayKindOf(column.name);
  if (!kind) {
    const advice = `give ${spell("kind", "rtt")} or ${spell("kind", "one-way")}`;
    throw new Refusal(`${column.label} may be a round trip or one way: ${advice}`);
  }
  const delaysMs = values.map((value) => value * (unit?.ms ?? 1) / (kind === "rtt" ? 2 : 1));
  const beyond = delaysMs.findIndex((ms) => ms > LIMITS.rttMs / 2);
  if (beyond >= 0) {
    throw badCell(column, beyond, `is beyond the limit of ${LIMITS.rttMs} ms a round trip`);
  }
  const how = `${counted(values.length, "row")} of ${column.label} in ` +
    `${unit?.name ?? `ms (assumed; else give ${spell("unit")})`}, ` +
    (kind === "rtt" ? "round trips, halved" : "one way") +
    (kind === "rtt" || options.kind ? "" : ` (for round trips give ${spell("kind", "rtt")})`) +
    `, ${timing.how}${filled}`;
  return { ...inEvenSteps(delaysMs, timing.durationsMs), how };
}

/** What is unclear or wrong is an InputError that begins with `place`. */
export function parseDelay(
  source: Source,
  place: string,
  given: DelayOptions,
  spelling = asFlag,
): Promise<Reading> {
  // A delay file shares two options with its trace, and has its own version of the others.
  const spell: Spelling = (flag, value) =>
    spelling(flag === "where" || flag === "stamp" ? flag : `delay-${flag}`, value);
  const options = { ...given, spell, used: {} };
  const { unit, kind, intervalMs } = given;
  if (unit !== undefined && !timeUnitInName(unit)) {
    refuse(spell("unit"), unknownName("unit", unit, ["s", "ms", "us", "ns"]));
  }
  if (kind !== undefined) lookUp("kind", kind, KINDS, spell("kind"));
  if (intervalMs !== undefined && !(intervalMs > 0)) refuse(spell("interval"), "must be above 0");
  return source(async (whole) => {
    const [head, text] = await headOf(whole);
    if (!isJson(head)) return readDelays(delimitedTable(head, text), options);
    return readDelays(...jsonTable(await parseJson(text), options, namesDelay));
  }).catch((error) => rethrow(place, error));
}
