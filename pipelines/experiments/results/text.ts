/** What `sim` prints: a row for each link and scheme, which is the mean over its repeats. */
import { choiceText } from "../../run/contenders.ts";
import { roundedRow, type Row } from "../../tables/csv.ts";
import { METRICS } from "../../tables/metrics.ts";
import { groups, known, meanOfKnown, unique } from "../../tables/stats.ts";
import { type Table, toText } from "../../tables/tables.ts";
import { eachField, type Finished, type FlowMeasures, type Measures } from "./measures.ts";
import type { Setup } from "../plan.ts";
import { flowNames } from "./rows.ts";

/** A longer list of one run's flows is left to the JSON. */
const MAX_PRINTED_FLOWS = 16;

const TIMES_NOTE =
  "Times end when the last byte arrives. The fixed RTT lies wholly on the ACKs' way back.";

/** A mean over the repeats, with their extremes if there are several. */
export interface Spread<T> {
  readonly mean: T;
  readonly min?: T;
  readonly max?: T;
}

export interface SimRow extends Spread<Measures> {
  readonly setup: Setup;
  /** As typed. */
  readonly scheme: string;
  readonly link: string;
  readonly repeats: number;
  readonly flows: readonly (Spread<FlowMeasures> & { readonly scheme: string })[];
}

function spreadOf<T extends Partial<Record<string, number>>>(all: readonly T[]): Spread<T> {
  if (all.length === 1) return { mean: all[0] };
  const extreme = (pick: (a: number, b: number) => number): T =>
    eachField(all, (values) => known(values).reduce((a, b) => pick(a, b), known(values)[0] ?? NaN));
  return { mean: eachField(all, meanOfKnown), min: extreme(Math.min), max: extreme(Math.max) };
}

/** By link, and then by scheme. Runs that failed are left out. */
export function simRows(runs: readonly Finished[]): SimRow[] {
  const good = runs.filter((run) => typeof run.outcome !== "string");
  const rows = [...Map.groupBy(good, (run) => run.setup)].map(([setup, own]): SimRow => ({
    setup,
    scheme: choiceText(setup.variant.scheme, setup.variant.params),
    link: setup.link?.name ?? "scenario",
    repeats: own.length,
    ...spreadOf(own.map((run) => run.outcome as Measures)),
    flows: flowNames(setup).map((scheme, i) => (
      { scheme, ...spreadOf(own.map((run) => run.flows[i])) }
    )),
  }));
  return groups(rows, (row) => row.link).flat();
}

function jsonCells(spread: Spread<Partial<Record<string, number>>>, names: readonly string[]): Row {
  const { mean, min, max } = spread;
  return roundedRow(Object.fromEntries([
    ...names.map((name) => [name, mean[name]]),
    ...min && max
      ? names.flatMap((name) => [[`${name}_min`, min[name]], [`${name}_max`, max[name]]])
      : [],
  ]));
}

/** A row of `sim --json`. */
export function jsonRow(row: SimRow): object {
  return {
    scheme: row.scheme,
    trace: row.link,
    ...jsonCells(row, [...METRICS, "goodput_mbps", "jain_index"]),
    ...(row.repeats > 1 && { repeats: row.repeats }),
    flows: row.flows.map((flow) => (
      { scheme: flow.scheme, ...jsonCells(flow, Object.keys(flow.mean)) }
    )),
  };
}

type Line = Table[number];

export function fixed(value: number | undefined, digits: number): string {
  return value === undefined || Number.isNaN(value) ? "-" : value.toFixed(digits);
}

function percent(share: number): string {
  return Number.isNaN(share) ? "-" : `${(100 * share).toFixed(1)}%`;
}

/** The line of the mean, and under it those of the extremes, which say so in the column `under`. */
function linesOf<T>(
  head: Line,
  under: string,
  spread: Spread<T>,
  cells: (each: T) => Line,
): Line[] {
  const { mean, min, max } = spread;
  const ends = min && max ? [["(min)", min], ["(max)", max]] as const : [];
  return [
    { ...head, ...cells(mean) },
    ...ends.map(([name, end]) => ({ [under]: name, ...cells(end) })),
  ];
}

/** The runs, and for each scheme that ran on several links their mean. */
export function runsTable(rows: readonly SimRow[]): Table {
  const shares = rows.some((row) => row.flows.length > 1);
  const cells = (m: Measures): Line => ({
    "capacity": fixed(m.capacity_mbps, 2),
    "throughput": fixed(m.throughput_mbps, 2),
    "utilization": percent(m.utilization),
    "mean queue": fixed(m.mean_queue_ms, 1),
    "p95 queue": fixed(m.p95_queue_ms, 1),
    "mean delay": fixed(m.mean_delay_ms, 1),
    "p95 delay": fixed(m.p95_delay_ms, 1),
    "drops": fixed(m.drops, 0),
    "goodput": fixed(m.goodput_mbps, 2),
    ...(shares && { "Jain": fixed(m.jain_index, 3) }),
  });
  const means = groups(rows, (row) => row.scheme).filter((own) => own.length > 1).map((own) => ({
    scheme: own[0].scheme,
    link: `(mean of ${own.length})`,
    ...cells(eachField(own.map((row) => row.mean), meanOfKnown)),
  }));
  return [
    ...rows.flatMap((row) => linesOf({ scheme: row.scheme, link: row.link }, "link", row, cells)),
    ...means,
  ];
}

/** Empty where it would only repeat the table of runs. */
export function flowsTable(rows: readonly SimRow[]): Table {
  const completes = rows.some((row) => row.flows.some(({ mean }) => "completed" in mean));
  if (!completes && rows.every((row) => row.flows.length === 1)) return [];
  const count = (value: number): number => Number(value.toFixed(1));
  const cells = (m: FlowMeasures): Line => ({
    "throughput": fixed(m.throughput_mbps, 2),
    "goodput": fixed(m.goodput_mbps, 2),
    "share": percent(m.share),
    "mean queue": fixed(m.mean_queue_ms, 1),
    "p95 queue": fixed(m.p95_queue_ms, 1),
    ...(completes && {
      "completed": m.completed === undefined
        ? "-"
        : `${count(m.completed)} of ${count(m.started!)}`,
      "median time": fixed(m.median_completion_ms, 1),
      "p95 time": fixed(m.p95_completion_ms, 1),
    }),
  });
  const several = (key: "scheme" | "link"): boolean =>
    unique(rows.map((row) => row[key])).length > 1;
  const keys = (["scheme", "link"] as const).filter(several);
  return rows.flatMap((row) => {
    const head = Object.fromEntries(keys.map((key) => [key, row[key]]));
    const more = row.flows.length - MAX_PRINTED_FLOWS;
    return [
      ...row.flows.slice(0, MAX_PRINTED_FLOWS)
        .flatMap((flow) => linesOf({ ...head, flow: flow.scheme }, "flow", flow, cells)),
      ...more > 0 ? [{ flow: `(${more} more in --json)` }] : [],
    ];
  });
}

export function simText(rows: readonly SimRow[]): string {
  const flows = flowsTable(rows);
  const { repeats } = rows[0];
  return [
    toText(runsTable(rows)) +
    "Rates are in Mbit/s and times in ms. Delay is queuing plus the minimum RTT." +
    (repeats > 1 ? `\nEach row is the mean of ${repeats} repeats, with their range below it.` : ""),
    ...flows.length > 0
      ? [(toText(flows) + ("completed" in flows[0] ? TIMES_NOTE : "")).trimEnd()]
      : [],
  ].join("\n\n");
}
