/** A table with a rate, or an amount of data, in each row: CSV, Pensieve, G-NetTrack, Sabre. */
import { counted } from "../../tables/words.ts";
import { traceOfSpans } from "../builder.ts";
import { Refusal } from "../refusal.ts";
import { SECONDS, type Times, timesIn } from "../tables/clock.ts";
import { G_NETTRACK_RATE, rateColumn, spanColumn, timeColumn } from "../tables/columns.ts";
import { numbersIn } from "../tables/numbers.ts";
import { parseUnit, type Unit, UNIT_EXAMPLES, unitInName } from "../tables/rate_units.ts";
import { type Column, type Table, takeColumns } from "../tables/table.ts";
import { evenTiming, type Timing, timingOfSpans, timingOfTimes } from "../tables/timing.ts";
import type { Reading, ReadOptions, UnusedColumn } from "../types.ts";
import { unusedColumns } from "../unused.ts";

/** Above this, a bare number is as likely to be kbit/s as Pensieve's Mbit/s. */
const PENSIEVE_MOST_MBPS = 300;
/** This many amounts that never fall are a counter, not a measurement. */
const COUNTER_ROWS = 20;
/** How far G-NetTrack's clock may step back; its rows are in order all the same. */
const G_NETTRACK_SLACK_MS = 2000;

/** The columns that matter, parsed. */
interface Rows {
  readonly table: Table;
  readonly rate: Column;
  readonly values: Float64Array;
  readonly unused: UnusedColumn[];
  readonly span?: Column;
  readonly time?: Column;
  readonly times?: Times;
}

async function rowsOf(table: Table, options: ReadOptions): Promise<Rows> {
  const rateIndex = rateColumn(table, options);
  const spanIndex = spanColumn(table, rateIndex);
  // Without a header the first column is checked even so: "1,5" may be one number, not two.
  const ignoresTime = options.intervalMs !== undefined && !options.shared && table.names.length > 0;
  const whenIndex = spanIndex ?? (ignoresTime ? undefined : timeColumn(table, rateIndex));
  const indices = whenIndex === undefined ? [rateIndex] : [rateIndex, whenIndex];
  const others = unusedColumns(
    table,
    indices,
    whenIndex === undefined ? options.intervalMs : undefined,
  );
  const [rate, when] = await takeColumns(table, indices, others.watch);
  const rows = { table, rate, unused: others.found(), values: numbersIn(rate, table) };
  if (spanIndex !== undefined) return { ...rows, span: when };
  const slackMs = G_NETTRACK_RATE.test(rate.name) ? G_NETTRACK_SLACK_MS : 0;
  return when ? { ...rows, time: when, times: timesIn(when, table, slackMs) } : rows;
}

/** Two bare columns, of seconds and of small numbers with a fraction, are Pensieve's convention. */
function isPensieve({ table, rate, values, times }: Rows): boolean {
  return table.names.length === 0 && table.width === 2 && times?.unit === SECONDS &&
    rate.cells.some((cell) => /[.,]/.test(cell)) && !values.some((v) => v > PENSIEVE_MOST_MBPS);
}

function formatOf(rows: Rows): string {
  if (G_NETTRACK_RATE.test(rows.rate.name)) return "g-nettrack";
  if (rows.table.delimiter === undefined) return "json";
  return isPensieve(rows) ? "pensieve" : "table";
}

function unitOf(rows: Rows, options: ReadOptions): [Unit, source: string] | undefined {
  const stated = G_NETTRACK_RATE.test(rows.rate.name)
    ? parseUnit("kbps")
    : unitInName(rows.rate.name);
  if (options.unit !== undefined && !(stated && options.shared)) {
    const given = parseUnit(options.unit);
    if (given) {
      return [
        given,
        stated && stated.name !== given.name ? ` (--unit, not the header's ${stated.name})` : "",
      ];
    }
  }
  if (stated) return [stated, ""];
  if (isPensieve(rows)) {
    return [parseUnit("Mbps")!, " (assumed, as in Pensieve's traces; else give --unit)"];
  }
  return undefined;
}

function timingOf(rows: Rows, { intervalMs, shared }: ReadOptions): Timing | undefined {
  const { table, span, time, times, values } = rows;
  const format = formatOf(rows);
  const fromFile = (): Timing | undefined => {
    if (span) return timingOfSpans(span, table);
    if (!time || !times) return undefined;
    // G-NetTrack samples steadily but prints whole seconds, which therefore repeat and skip.
    if (format === "g-nettrack") return timingOfTimes(time, times, "coarse clock");
    // A schedule begins at 0 and looks ahead; a measurement is written when its interval ends.
    const isSchedule = times.values[0] === 0 && format !== "pensieve";
    return timingOfTimes(time, times, isSchedule ? "starts at row" : "ends at row");
  };
  if (intervalMs === undefined) return fromFile();
  try {
    const own = shared ? fromFile() : undefined;
    if (own) return own;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  return evenTiming(values.length, intervalMs, "--interval");
}

/** Gives each missing value that of the row above, and returns how many there were. */
function fillMissing({ values, rate }: Rows): number {
  let known = values.find((value) => !Number.isNaN(value));
  if (known === undefined) throw new Refusal(`${rate.label} holds no numbers`);
  let missing = 0;
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) missing++;
    else known = values[row];
    values[row] = known;
  }
  return missing;
}

function isCounter(values: Float64Array): boolean {
  return values.length >= COUNTER_ROWS && new Set(values).size > values.length / 2 &&
    values.every((value, i) => i === 0 || value >= values[i - 1]);
}

export async function readRates(table: Table, options: ReadOptions): Promise<Reading> {
  const rows = await rowsOf(table, options);
  const { rate, values } = rows;
  const missing = fillMissing(rows);
  if (values.every((value) => value === 0)) {
    throw new Refusal(`every value in ${rate.label} is zero`);
  }
  const found = unitOf(rows, options);
  const timing = timingOf(rows, options);
  if (!found || !timing) {
    const questions = [
      found ? [] : `${rate.label} has no unit: give --unit (${UNIT_EXAMPLES})`,
      timing ? [] : "no column gives the time: give the step between rows with --interval MS",
    ];
    throw new Refusal(questions.flat().join("; and "));
  }
  const [unit, source] = found;
  if (!unit.perSecond && options.unit === undefined && isCounter(values)) {
    throw new Refusal(
      `${rate.label} never falls, like a running total; if it is none, give --unit`,
    );
  }
  const { durationsMs } = timing;
  const bytes = values.map((value, i) =>
    value * unit.bytes * (unit.perSecond ? durationsMs[i] / 1000 : 1)
  );
  const filled = missing ? `; ${counted(missing, "missing value")} taken from the row above` : "";
  return {
    trace: traceOfSpans({ durationsMs, bytes, lines: rate.lines }),
    format: formatOf(rows),
    ...rows.unused.length > 0 && { unused: rows.unused },
    how: `${counted(values.length, "row")} of ${rate.label} in ${unit.name}${source}, ` +
      timing.how + filled,
  };
}
