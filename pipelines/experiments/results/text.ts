/** The tables that `sim` and `sweep` print. */
import type { PathOptions } from "../../../core/scenario/path.ts";
import { groups, unique } from "../../tables/stats.ts";
import { type Table, toText } from "../../tables/tables.ts";
import { counted, present } from "../../tables/words.ts";
import {
  estimate,
  type FlowRow,
  hasFailed,
  type SetupMean,
  type SimRow,
  type Spread,
} from "./means.ts";
import {
  combined,
  FLOW_MEASURES,
  formatted,
  type MeasureName,
  MEASURES,
  type Measures,
  OWN_MEASURES,
  shownIn,
  SIZE_MEASURES,
} from "./measures.ts";
import { columnOf, type Columns, SETUP_SETTINGS } from "./rows.ts";
import type { Finished } from "./summary.ts";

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
function runsTable(rows: readonly SimRow[], names: readonly MeasureName[]): Table {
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

/** The lines that `linesFor` gives for each flow, under what tells its run from the others. */
function flowsTable(
  rows: readonly SimRow[],
  linesFor: (head: Line, flow: FlowRow) => Line[],
): Table {
  const keys = (["scheme", "link"] as const)
    .filter((key) => unique(rows.map((row) => row[key])).length > 1);
  return rows.flatMap((row) => {
    const head = Object.fromEntries(keys.map((key) => [key, row[key]]));
    const lines = row.flows.map((flow) =>
      linesFor({ ...head, flow: flow.scheme + (flow.reverse ? " (reverse)" : "") }, flow)
    ).filter((own) => own.length > 0);
    const more = lines.length - MAX_PRINTED_FLOWS;
    return [
      ...lines.slice(0, MAX_PRINTED_FLOWS).flat(),
      ...more > 0 ? [{ flow: `(${more} more in --json)` }] : [],
    ];
  });
}

function sizeLines(head: Line, { sizes }: FlowRow): Line[] {
  const shown = (bytes: number): string => bytes < 1e6 ? `${bytes / 1e3} kB` : `${bytes / 1e6} MB`;
  return sizes.flatMap(({ aboveBytes, upToBytes, ...spread }) => {
    const size = upToBytes === Infinity
      ? `over ${shown(aboveBytes)}`
      : `${aboveBytes > 0 ? shown(aboveBytes) : "up"} to ${shown(upToBytes)}`;
    return linesOf({ ...head, size }, "size", spread, SIZE_MEASURES);
  });
}

const UNITS = "Rates are in Mbit/s and times in ms.";

export function simText(rows: readonly SimRow[], paths: readonly PathOptions[]): string {
  const { repeats, competes } = rows[0];
  const hasSeveralFlows = rows.some((row) => row.flows.length > 1);
  const sharesLink = rows[0].flows.filter(({ reverse }) => !reverse).length > 1;
  const totals = shownIn("sim", rows.map(({ mean }) => mean), sharesLink)
    .filter((name) => MEASURES[name].ofRun);
  const flows = rows.flatMap((row) => row.flows);
  const names = shownIn("sim", flows.map(({ mean }) => mean), hasSeveralFlows, FLOW_MEASURES);
  const bySize = flowsTable(rows, sizeLines);
  const parts = present(
    competes && toText(runsTable(rows, OWN_MEASURES)),
    present(
      competes && "With the competitors:",
      toText(runsTable(rows, totals)) + `${UNITS} ${delayNote(paths)}`,
      flows.some(({ reverse }) => reverse) &&
        "Reverse flows are not in these totals, but their ACKs count in the utilization.",
      repeats > 1 && `Each row is the mean of ${repeats} repeats, with their range below it.`,
    ).join("\n"),
    // The table of flows is left out if it would only repeat the table of runs.
    names.some((name) => !MEASURES[name].ofRun) &&
      toText(flowsTable(rows, (head, flow) => linesOf(head, "flow", flow, names))) +
        (names.includes("completed") ? timesNote(paths) : ""),
    bySize.length > 0 && toText(bySize),
  );
  return parts.map((part) => part.trimEnd()).join("\n\n");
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

/** A longer table of set-ups is left to the file. */
const MAX_PRINTED_MEANS = 200;
const SCHEME_MEASURES: readonly MeasureName[] = [
  "throughput_mbps",
  "utilization",
  "mean_queue_ms",
  "p95_queue_ms",
  "p95_delay_ms",
];

/** Each scheme's mean over all its set-ups. One that lacks some runs could not be compared. */
function schemesTable(runs: readonly Finished[], { shown }: Columns): Table {
  const own = shown.filter((name) => MEASURES[name].isOwn);
  const names = unique([
    ...own,
    ...own.length > 0 ? ["utilization" as const] : SCHEME_MEASURES,
    ...shown,
  ]);
  return groups(runs, ({ setup }) => setup.config.label).map((all) => {
    const { samples, mean, ci95 } = estimate(all.some(hasFailed) ? [] : all);
    const head = { scheme: all[0].setup.config.label, samples: String(samples) };
    return { ...head, ...cellsOf(names, mean ?? {}, ci95 ?? {}) };
  });
}

/** The mean of each set-up, and at the end that of each scheme. */
export function sweepSummary(
  { runs, means, columns }: {
    runs: readonly Finished[];
    means: readonly SetupMean[];
    columns: Columns;
  },
): string {
  const schemes = schemesTable(runs, columns);
  const setups = means.length / schemes.length;
  const hasSetupTable = setups > 1 || runs.some(hasFailed);
  return present(
    hasSetupTable && means.length <= MAX_PRINTED_MEANS && toText(meansTable(means, columns)),
    hasSetupTable && `The mean for each scheme, over ${counted(setups, "set-up")}:`,
    toText(schemes) + UNITS +
      (columns.competes ? " Utilization, queuing and RTT are of all flows together." : ""),
  ).join("\n");
}
