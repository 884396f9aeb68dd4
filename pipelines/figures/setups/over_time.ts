/** The set-up of Figure 1, which several figures share: single flows on the downlink, over time. */
import { traceLink } from "../../../core/scenario/path.ts";
import { type Chart, inRows, type Panel } from "../../charts/chart.ts";
import { timeSeriesStack } from "../../charts/kinds.ts";
import { basicMeasures } from "../../experiments/results/measures.ts";
import type { SchemeConfig } from "../../run/configs.ts";
import { groups } from "../../tables/stats.ts";
import { type TimeRow, timeRows } from "../../tables/time_rows.ts";
import type { Done, FigureContext } from "../figure.ts";
import { OUR_DOWNLINK, schemeNumbers, type SchemeRun, schemeRun } from "./cellular.ts";

export const BIN_MS = 250;
const SHOWN_S = 30;

export const OVER_TIME_OURS = [
  OUR_DOWNLINK,
  `The first ${SHOWN_S} s are drawn, in bins of ${BIN_MS} ms; claims are on the whole run`,
];

export function overTime(config: SchemeConfig, { downlink }: FigureContext): SchemeRun {
  return schemeRun(config, { link: traceLink(downlink), binMs: BIN_MS });
}

export function shownRows(runs: Done<SchemeRun>[]): TimeRow[] {
  return runs.flatMap(({ scheme, result }) => timeRows(scheme, result, SHOWN_S));
}

/** Each run's panels. `series` is the scheme whose colour all take, if they are not schemes. */
export function stacksOf(rows: readonly TimeRow[], series?: string): Panel[][] {
  return groups(rows, (row) => row.scheme).map((run) => timeSeriesStack(run, series));
}

/** The runs side by side, except those whose titles are `hidden`. Two fit a column. */
export function overTimeChart(all: readonly Panel[][], hidden?: ReadonlySet<string>): Chart {
  const stacks = all.filter(([{ title }]) => !hidden?.has(title!));
  return { width: stacks.length > 2 ? "page" : "column", rows: inRows(stacks, 5), lettered: true };
}

/** Over the whole of each run. */
export function wholeRunNumbers(_rows: unknown, runs: Done<SchemeRun>[]): Record<string, string>[] {
  const rows = runs.map(({ scheme, result }) => ({ scheme, ...basicMeasures(result) }));
  return schemeNumbers(rows, "p95_queue_ms");
}
