/** The tables that `sim` and `sweep` print. */
import type { PathOptions } from "../../../core/scenario/path.ts";
import { groups, unique } from "../../tables/stats.ts";
import { type Table, toText } from "../../tables/tables.ts";
import type { SetupMean, SimRow, Spread } from "./means.ts";
import {
  combined,
  FLOW_MEASURES,
  formatted,
  type MeasureName,
  MEASURES,
  type Measures,
  shownIn,
} from "./measures.ts";
import { columnOf, type Columns, SETUP_SETTINGS } from "./rows.ts";

/** A longer list of one run's flows is left to the JSON. */
const MAX_PRINTED_FLOWS = 16;

/** What packet delay is made of on these paths. */
function delayNote(paths: readonly PathOptions[]): string {
  const rttsDiffer = paths.some(({ rttMs, against = [] }) =>
    against.some((flow) => (flow.rttMs ?? rttMs) !== rttMs)
  );
  const extras = [
    paths.some((path) => path.varyingDelay) &&
    "the delay file's excess over its minimum, in both directions",
    paths.some((path) => path.jitterMs) && "jitter",
    paths.some((path) => path.reorder?.share) && "the extra delay of reordered packets",
  ].filter(Boolean);
  const parts = ["queuing", `${rttsDiffer ? "each flow's" : "the"} minimum RTT`, ...extras];
  return `Delay is ${parts.join(" plus ")}.`;
}

/** Completion times include only the propagation of the data direction. */
function timesNote(paths: readonly PathOptions[]): string {
  const where = paths.some((path) => path.varyingDelay)
    ? "The delay file applies in both directions, and any further RTT lies"
    : "The fixed RTT lies wholly";
  return `Times end when the last byte arrives. ${where} on the ACKs' way back.`;
}

type Line = Table[number];

/** `ci95` adds half the width of each confidence interval. */
function cellsOf(names: readonly MeasureName[], measures: Measures, ci95: Measures = {}): Line {
  return Object.fromEntries(names.map((name) => {
    const [value, interval] = [formatted(name, measures[name]), formatted(name, ci95[name])];
    const sign = MEASURES[name].unit === "%" && value !== "-" ? "%" : "";
    return [MEASURES[name].title, value + sign + (interval === "-" ? "" : ` ± ${interval}`)];
  }));
}

/** The line of the mean, and under it those of the extremes, which say so in the column `under`. */
function linesOf(head: Line, under: string, spread: Spread, names: readonly MeasureName[]): Line[] {
  const { mean, min, max } = spread;
  const extremes = Object.entries(min && max ? { "(min)": min, "(max)": max } : {});
  return [
    { ...head, ...cellsOf(names, mean) },
    ...extremes.map(([label, values]) => ({ [under]: label, ...cellsOf(names, values) })),
  ];
}

/** The runs, and for each scheme that ran on several links their mean. */
function runsTable(rows: readonly SimRow[], hasSeveralFlows: boolean): Table {
  const names = shownIn("sim", rows.map(({ mean }) => mean), hasSeveralFlows)
    .filter((name) => MEASURES[name].ofRun);
  const means = groups(rows, (row) => row.scheme).filter((own) => own.length > 1).map((own) => ({
    scheme: own[0].scheme,
    link: `(mean of ${own.length})`,
    ...cellsOf(names, combined(own.map((row) => row.mean))),
  }));
  return [
    ...rows.flatMap((row) => linesOf({ scheme: row.scheme, link: row.link }, "link", row, names)),
    ...means,
  ];
}

function flowsTable(rows: readonly SimRow[], names: readonly MeasureName[]): Table {
  const keys = (["scheme", "link"] as const)
    .filter((key) => unique(rows.map((row) => row[key])).length > 1);
  return rows.flatMap((row) => {
    const head = Object.fromEntries(keys.map((key) => [key, row[key]]));
    const more = row.flows.length - MAX_PRINTED_FLOWS;
    return [
      ...row.flows.slice(0, MAX_PRINTED_FLOWS)
        .flatMap((flow) => linesOf({ ...head, flow: flow.scheme }, "flow", flow, names)),
      ...more > 0 ? [{ flow: `(${more} more in --json)` }] : [],
    ];
  });
}

export function simText(rows: readonly SimRow[], paths: readonly PathOptions[]): string {
  const { repeats } = rows[0];
  const hasSeveralFlows = rows.some((row) => row.flows.length > 1);
  const runs = toText(runsTable(rows, hasSeveralFlows)) +
    `Rates are in Mbit/s and times in ms. ${delayNote(paths)}` +
    (repeats > 1 ? `\nEach row is the mean of ${repeats} repeats, with their range below it.` : "");
  const flows = rows.flatMap((row) => row.flows.map(({ mean }) => mean));
  const names = shownIn("sim", flows, hasSeveralFlows, FLOW_MEASURES);
  // The table of flows is left out if it would only repeat the table of runs.
  if (names.every((name) => MEASURES[name].ofRun)) return runs;
  const note = names.includes("completed") ? timesNote(paths) : "";
  return `${runs}\n\n${toText(flowsTable(rows, names))}${note}`.trimEnd();
}

/** A sweep's main means, beside the settings in which they differ. */
export function meansTable(means: readonly SetupMean[], { shown }: Columns): Table {
  const varied = SETUP_SETTINGS.flatMap((name) => {
    const values = unique(means.map(({ setup }) => setup.values[name]));
    const column = columnOf(name, values.some((value) => typeof value === "string"));
    return values.length > 1 ? [{ name, column }] : [];
  });
  return means.map(({ setup, samples, mean, ci95 }) => ({
    scheme: setup.config.label,
    ...Object.fromEntries(
      varied.map(({ name, column }) => [column, `${setup.values[name] ?? "-"}`]),
    ),
    samples: String(samples),
    ...cellsOf(shown, mean ?? {}, ci95 ?? {}),
  }));
}
