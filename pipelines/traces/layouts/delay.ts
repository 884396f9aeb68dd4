/** A path's one-way delay over time: a column of a table, or one value a line. */
import { LIMITS } from "../../../core/input/limits.ts";
import { median, sum } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { valueColumn } from "../tables/columns.ts";
import { isAddress } from "../tables/labels.ts";
import { delayKindOf, delayUnitOf, namesDelay } from "../tables/names.ts";
import { isMissing, numbersIn } from "../tables/numbers.ts";
import { fillMissing, withOutages } from "../tables/pauses.ts";
import { withUnitsInCells } from "../tables/quantities.ts";
import { takeSeries } from "../tables/series.ts";
import { badCell, type Column, type Table } from "../tables/table.ts";
import { lengthsIn } from "../tables/times.ts";
import { noTime, timingOf } from "../tables/timing.ts";
import { timeUnitInName } from "../tables/units.ts";
import { brief, Refusal } from "../text/refusal.ts";
import type { LoadedDelay, ReadContext } from "../types.ts";
import { checkDuration } from "./builder.ts";

export type DelayReading = Omit<LoadedDelay, "name">;
type Steps = Pick<LoadedDelay, "intervalMs" | "oneWayMs">;

/** Bounds the list that uneven rows become. */
const MAX_STEPS = 100_000;
/** Bare numbers are taken for milliseconds only if the usual one is in this range. */
const CREDIBLE_MS = { from: 1, to: 2000 };
const WORD = /^[\p{L}*!∞](?!.*\d[.,]\d)/u;
const NEGATIVE = /^[-−][\d.,]/;

/** Uneven rows are sampled in steps of whole milliseconds, the longest that fit them all. */
export function inEvenSteps(delaysMs: Float64Array, durationsMs: Float64Array): Steps {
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

/** Without a name that says, delays are one way, unless a title or an address suggests pings. */
function kindOf({ name, label, table, options: { kind, spell } }: Column): string {
  const { title = "", sample } = table;
  const isDoubted = !namesDelay(name) && delayKindOf(name) !== "rtt" &&
    (namesDelay(title) ? delayKindOf(title) !== "one-way" : [name, ...sample[0]].some(isAddress));
  const found = kind ?? (isDoubted ? undefined : delayKindOf(name));
  if (found) return found;
  const advice = `give ${spell("kind", "rtt")} or ${spell("kind", "one-way")}`;
  throw new Refusal(`${label} may be a round trip or one way: ${advice}`);
}

/** Writes each lost probe as 0. A negative number marks one, but many different ones cannot. */
function withLossesAsZero(column: Column): Column {
  const negatives = new Set(column.cells.filter((cell) => NEGATIVE.test(cell)));
  if (negatives.size > 2) {
    const row = column.cells.findIndex((cell) => NEGATIVE.test(cell));
    throw badCell(column, row, "is negative, as if the clocks of the two ends differ; use the RTT");
  }
  const isLost = (cell: string): boolean => negatives.has(cell) || WORD.test(cell);
  return { ...column, cells: column.cells.map((c) => isLost(c) && !isMissing(c) ? "0" : c) };
}

export async function readDelays(plain: Table, options: ReadContext): Promise<DelayReading> {
  const { spell } = options, table = withUnitsInCells(plain);
  const series = await takeSeries(table, valueColumn(table, options), options);
  const { column, key } = series, kind = kindOf(column);
  const named = options.unit ? timeUnitInName(options.unit) : delayUnitOf(column.name);
  const stated = named === "unclear" ? undefined : named;
  const { values: written, unit } = lengthsIn(withLossesAsZero(column), () => stated, numbersIn);
  const isLost = (row: number): boolean => written[row] === 0;
  const values = written.map((value) => value || NaN), answered = values.filter((ms) => ms > 0);
  if (answered.length === 0) throw new Refusal(`${column.label} holds no delay above zero`);
  const found = timingOf(series, values, "levels");
  if (!found) throw new Refusal(noTime(column));
  const timing = withOutages(found, isLost), { durationsMs } = timing;
  const filled = fillMissing(values, (row) => !isLost(row) && durationsMs[row] > 0);
  const usual = median(answered);
  if (!unit && (named === "unclear" || usual < CREDIBLE_MS.from || usual > CREDIBLE_MS.to)) {
    const cause = `${column.label} has no unit${named ? " that is clear" : ""}`;
    const advice = `give ${spell("unit", "s")}, ms or us`;
    throw new Refusal(`${cause}, and its usual value is ${brief(usual)}: ${advice}`);
  }
  const oneWayMs = values.map((value) => value * (unit?.ms ?? 1) / (kind === "rtt" ? 2 : 1));
  const beyond = oneWayMs.findIndex((ms) => ms > LIMITS.rttMs / 2);
  if (beyond >= 0) {
    throw badCell(column, beyond, `is beyond the limit of ${LIMITS.rttMs} ms a round trip`);
  }
  const lost = written.filter((value) => value === 0).length, sent = lost + answered.length;
  const losses =
    `; ${lost} of ${counted(sent, "probe")} lost, and given the delay of the row above ` +
    `(to lose that share of packets, give ${spell("loss", Number((lost / sent).toPrecision(2)))})`;
  const how = `${counted(values.length, "row")} of ${column.label} in ` +
    `${unit?.name ?? `ms (assumed; else give ${spell("unit")})`}, ` +
    (kind === "rtt" ? "round trips, halved" : "one way") +
    (kind === "rtt" || options.kind ? "" : ` (for round trips give ${spell("kind", "rtt")})`) +
    `, ${timing.how}${filled}${lost ? losses : ""}` +
    (options.where && !options.used.where ? `; ${spell("where")} names no column here` : "");
  const rows = { key, durationsMs, oneWayMs, intervalMs: options.intervalMs };
  return { ...inEvenSteps(oneWayMs, durationsMs), rows, columnName: column.name, how };
}
