/** A path's one-way delay over time: a column of a table, or one value a line. */
import { InputError, unknownName } from "../../../core/input/errors.ts";
import { LIMITS } from "../../../core/input/limits.ts";
import { median, sum } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { checkDuration } from "./builder.ts";
import { brief, placed, Refusal } from "../text/refusal.ts";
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
import { numbersIn, unitOfCell } from "../tables/numbers.ts";
import { withUnitsInCells } from "../tables/quantities.ts";
import { isTimeUnit } from "../tables/rate_units.ts";
import { fillMissing, takeSeries, timingOf } from "../tables/series.ts";
import { badCell, type Table } from "../tables/table.ts";
import { headOf, type Source } from "../text/text.ts";
import type { DelayOptions, LoadedDelay } from "../types.ts";
import { rowsWhere } from "../tables/labels.ts";

type Reading = Omit<LoadedDelay, "name">;

/** Bounds the list that uneven rows become. */
const MOST_STEPS = 100_000;
const KINDS = ["one-way", "rtt"];
/** Bare numbers are taken for milliseconds only if the usual one is in this range. */
const CREDIBLE_MS = { from: 1, to: 2000 };

function delayColumn(table: Table, options: DelayOptions): number {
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
  throw new Refusal(offered.length ? `${cause}; ${choices(table, offered)}` : cause);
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
    Math.ceil(periodMs / Math.max(MOST_STEPS, delaysMs.length)),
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

async function readDelays(plain: Table, options: DelayOptions): Promise<Reading> {
  // `where` is the trace's, and may name columns that only the trace has.
  const table = rowsWhere(withUnitsInCells(plain), options.where, true);
  const index = delayColumn(table, options);
  const series = await takeSeries(table, index, { ...options, where: undefined });
  const { column } = series;
  const { values, unit: stated } = lengthsIn(column, table, numbersIn);
  const timing = timingOf(series, values, "levels", options);
  if (!timing) {
    throw new Refusal("no column gives the time: give the step between rows with --interval MS");
  }
  const filled = fillMissing(values, column, timing);
  const inCells = column.cells.some((cell) => isTimeUnit(unitOfCell(cell)));
  const unit = options.unit === undefined || inCells ? stated : timeUnitInName(options.unit);
  const usual = median(values);
  if (!unit && !(usual >= CREDIBLE_MS.from && usual <= CREDIBLE_MS.to)) {
    throw new Refusal(
      `${column.label} has no unit, and its usual value is ${
        brief(usual)
      }: give --unit s, ms or us`,
    );
  }
  const kind = options.kind ?? delayKindOf(column.name);
  if (!kind) {
    throw new Refusal(
      `${column.label} may be a round trip or one way: give --kind rtt or --kind one-way`,
    );
  }
  const delaysMs = values.map((value) => value * (unit?.ms ?? 1) / (kind === "rtt" ? 2 : 1));
  const beyond = delaysMs.findIndex((ms) => ms > LIMITS.rttMs / 2);
  if (beyond >= 0) {
    throw badCell(column, beyond, `is beyond the limit of ${LIMITS.rttMs} ms a round trip`);
  }
  const how = `${counted(values.length, "row")} of ${column.label} in ` +
    `${unit?.name ?? "ms (assumed; else give --unit)"}, ` +
    (kind === "rtt" ? "round trips, halved" : "one way") +
    (kind === "rtt" || options.kind ? "" : " (for round trips give --kind rtt)") +
    `, ${timing.how}${filled}`;
  return { ...inEvenSteps(delaysMs, timing.durationsMs), how };
}

/** The tables ask for a trace's flags, of which the delay has its own. */
function withOwnFlags(message: string): string {
  return message.replace(/(?<=^|[\s(])--(?=(unit|column|interval|kind)\b)/g, "--delay-");
}

/** What is unclear or wrong is an InputError that begins with `place`. */
export async function parseDelay(
  source: Source,
  place: string,
  options: DelayOptions,
): Promise<Reading> {
  const { unit, kind, intervalMs } = options;
  if (unit !== undefined && !timeUnitInName(unit)) {
    throw new InputError(`--delay-unit: ${unknownName("unit", unit, ["s", "ms", "us", "ns"])}`);
  }
  if (kind !== undefined && !KINDS.includes(kind)) {
    throw new InputError(`--delay-kind: ${unknownName("kind", kind, KINDS)}`);
  }
  if (intervalMs !== undefined && !(intervalMs > 0)) {
    throw new InputError("--delay-interval must be above 0");
  }
  try {
    const reading = await source(async (whole) => {
      const [head, text] = await headOf(whole);
      if (!isJson(head)) return readDelays(delimitedTable(head, text), options);
      return readDelays(...jsonTable(await parseJson(text), options, namesDelay));
    });
    return { ...reading, how: withOwnFlags(reading.how) };
  } catch (error) {
    if (error instanceof Refusal) error.message = withOwnFlags(error.message);
    throw placed(error, place);
  }
}
