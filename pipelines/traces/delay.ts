/** A path's one-way delay over time: a column of a table, or one value a line. */
import { InputError, unknownName } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import { sum } from "../tables/stats.ts";
import { counted } from "../tables/words.ts";
import { checkDuration } from "./builder.ts";
import { brief, placed, Refusal } from "./refusal.ts";
import { timesIn, timeUnitInName } from "./tables/clock.ts";
import { choices, chosenColumn, indicesWhere, spanColumn, timeColumn } from "./tables/columns.ts";
import { delimitedTable } from "./tables/delimited.ts";
import { isJson, jsonTable } from "./tables/json.ts";
import { everyNumberIn, median } from "./tables/numbers.ts";
import { badCell, type Table, takeColumns } from "./tables/table.ts";
import { evenTiming, timingOfSpans, timingOfTimes } from "./tables/timing.ts";
import { headOf, type Source } from "./text.ts";
import type { DelayOptions, LoadedDelay } from "./types.ts";
import { delayKindOf, namesDelay } from "./unused.ts";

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
  if (table.names.length === 0 && table.width <= 2) return table.width - 1;
  const cause = named.length
    ? "several columns could be the delay"
    : "no column is named as a delay";
  throw new Refusal(
    `${cause}; ${choices(table, named.length ? named : indicesWhere(table, () => true))}`,
  );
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

async function readDelays(table: Table, options: DelayOptions): Promise<Reading> {
  const index = delayColumn(table, options);
  const span = spanColumn(table, index);
  const when = options.intervalMs === undefined ? span ?? timeColumn(table, index) : undefined;
  const [column, time] = await takeColumns(table, when === undefined ? [index] : [index, when]);
  const values = everyNumberIn(column, table);
  if (!time && options.intervalMs === undefined) {
    throw new Refusal("no column gives the time: give the step between rows with --interval MS");
  }
  const times = time && span === undefined ? timesIn(time, table, 0) : undefined;
  const timing = times
    ? timingOfTimes(time, times, times.values[0] === 0 ? "starts at row" : "ends at row")
    : time
    ? timingOfSpans(time, table)
    : evenTiming(values.length, options.intervalMs!, "--interval");

  const unit = timeUnitInName(options.unit ?? column.name);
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
    `, ${timing.how}`;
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
      return readDelays(isJson(head) ? await jsonTable(text) : delimitedTable(head, text), options);
    });
    return { ...reading, how: withOwnFlags(reading.how) };
  } catch (error) {
    if (error instanceof Refusal) error.message = withOwnFlags(error.message);
    throw placed(error, place);
  }
}
