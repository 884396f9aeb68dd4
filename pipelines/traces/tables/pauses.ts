/** Stretches of time without samples. An outage stays in the series, and a pause is left out. */
import { sum } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { brief } from "../text/refusal.ts";

/** How much time each row of a table covers. */
export interface Timing {
  readonly durationsMs: Float64Array;
  /** Rows that are no samples. They last no time. */
  readonly skipped?: ReadonlySet<number>;
  readonly gaps?: readonly Gap[];
  /** Completes the sentence that says how the file was read. */
  readonly how: string;
  /** Says how to keep the pauses. */
  readonly undo?: string;
}

/** Time that no row covers, just before `row`. */
export interface Gap {
  readonly row: number;
  readonly ms: number;
  /** Rows state their lengths, so the logger did not just write late. */
  readonly isStated?: boolean;
}

/** What the rows hold, which decides what their times mean and how long a step can be. */
export type Nature = "levels" | "amounts" | "pensieve" | "g-nettrack";

/**
 * A step is a gap if it is this many usual steps long, and longer than the time given for steady
 * or for uneven sampling. Logs of amounts may skip an outage. Pensieve's public traces have rows
 * that measure three minutes.
 */
const GAP_STEPS = 4.5;
const GAP_MS: Record<Nature, { steady: number; uneven: number }> = {
  levels: { steady: 1000, uneven: 60_000 },
  amounts: { steady: 10_000, uneven: 60_000 },
  pensieve: { steady: 1000, uneven: 300_000 },
  "g-nettrack": { steady: 60_000, uneven: 60_000 },
};
/** A test may begin or end with a zero, so a longer gap is an outage only between two of them. */
const ONE_SIDED_OUTAGE_MS = 300_000;

/** The rows that follow a gap. A schedule has none, unless it is sampled like a measurement. */
export function rowsAfterGaps(
  stepsMs: Float64Array,
  usualMs: number,
  nature: Nature,
  isSchedule: boolean,
): number[] {
  const count = (test: (ms: number) => boolean): number =>
    stepsMs.reduce((n, ms) => n + Number(test(ms)), 0);
  const isExact = nature === "pensieve";
  const usual = count((ms) => Math.abs(ms - usualMs) <= usualMs * (isExact ? 0.02 : 0.25));
  const needed = isExact
    ? count((ms) => ms > 0 && ms <= GAP_STEPS * usualMs)
    : count((ms) => ms > 0) * 2 / 3;
  const steady = usual >= Math.max(needed, isSchedule ? 4 : 2);
  if (isSchedule && !steady) return [];
  const minMs = Math.max(GAP_STEPS * usualMs, GAP_MS[nature][steady ? "steady" : "uneven"]);
  const rows: number[] = [];
  stepsMs.forEach((ms, row) =>
    ms > minMs && !(isSchedule && row === stepsMs.length - 1) && rows.push(row)
  );
  return rows;
}

function noteOn(lengthsMs: readonly number[], noun: string, fate: string): string {
  if (lengthsMs.length === 0) return "";
  return `; ${counted(lengthsMs.length, noun)} of ${brief(sum(lengthsMs) / 1000)} s ${fate}`;
}

/** Whether the link carried next to nothing in a row. */
export type IsDown = (row: number) => boolean;

/** The row beside a stretch that shows it to be an outage, if one does. */
function outageRow(before: number, gap: Gap, isDown: IsDown): number | undefined {
  const down = [before, gap.row].filter(isDown);
  return down.length === 2 || (!gap.isStated && gap.ms <= ONE_SIDED_OUTAGE_MS)
    ? down[0]
    : undefined;
}

/** Adds each outage to the row beside it in which the link was down. */
export function withOutages(timing: Timing, isDown: IsDown): Timing {
  const { durationsMs, gaps = [], undo = "" } = timing;
  const pausesMs: number[] = [], outagesMs: number[] = [];
  for (const gap of gaps) {
    const row = outageRow(gap.row - 1, gap, (row) => durationsMs[row] > 0 && isDown(row));
    (row === undefined ? pausesMs : outagesMs).push(gap.ms);
    if (row !== undefined) durationsMs[row] += gap.ms;
  }
  const how = timing.how + noteOn(outagesMs, "outage", "kept, where rows are missing") +
    noteOn(pausesMs, "pause", `left out${undo}`);
  return { ...timing, gaps: [], how };
}

/**
 * Leaves out long runs of missing values; where most are missing, only those at either end. A run
 * that is an outage stays, and takes the value that shows it to be one.
 */
export function withoutBlanks(timing: Timing, values: Float64Array, isDown: IsDown): Timing {
  const missing = values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  if (missing === 0) return timing;
  const { durationsMs } = timing;
  const skipped = new Set(timing.skipped), pausesMs: number[] = [], outagesMs: number[] = [];
  for (let from = 0, to = 0; from < values.length; from = ++to) {
    while (Number.isNaN(values[to])) to++;
    const ms = sum(durationsMs.subarray(from, to)), isInner = from > 0 && to < values.length;
    const isSparse = missing > values.length / 2 && isInner;
    if (to - from < GAP_STEPS || ms <= GAP_MS.levels.steady || isSparse) continue;
    const down = isInner ? outageRow(from - 1, { row: to, ms }, isDown) : undefined;
    (down === undefined ? pausesMs : outagesMs).push(ms);
    if (down !== undefined) values.fill(values[down], from, to);
    else for (let row = from; row < to; row++) skipped.add(row);
  }
  for (const row of skipped) durationsMs[row] = 0;
  const where = "where the values are missing";
  const how = timing.how + noteOn(outagesMs, "outage", `kept, ${where}`) +
    noteOn(pausesMs, "pause", `left out, ${where}`);
  return { durationsMs, skipped, how };
}

/** Gives each missing value that of the row above. Says so, for the rows that `counts`. */
export function fillMissing(values: Float64Array, counts: (row: number) => boolean): string {
  let known = values.find((value) => !Number.isNaN(value))!, missing = 0;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row])) known = values[row];
    else if (counts(row)) missing++;
    values[row] = known;
  }
  return missing ? `; ${counted(missing, "missing value")} taken from the row above` : "";
}
