/** Figures 8, 17 and 18: each scheme on each trace, and the mean over traces. */
import { traceLink } from "../../../core/scenario/path.ts";
import type { Chart, Panel } from "../../charts/chart.ts";
import { basicMeasures, meanMeasures } from "../../experiments/results/measures.ts";
import { groups, unique } from "../../tables/stats.ts";
import type { Done, FigureContext } from "../figure.ts";
import {
  DELAY_TITLES,
  type DelayColumn,
  of,
  type SchemeRow,
  type SchemeRun,
  schemeRun,
  withAdded,
} from "./cellular.ts";

/** No file can have this name, so no trace has it. */
const MEAN = "Mean / all traces";

type TraceRun = SchemeRun & { trace: string };
type TraceRow = SchemeRow & { trace: string };

export function perTraceRuns(ids: readonly string[], context: FigureContext): TraceRun[] {
  return context.traces.flatMap(({ name }) =>
    withAdded(ids, context).map((config) => ({
      trace: name,
      ...schemeRun(config, { link: traceLink(name) }),
    }))
  );
}

/** The means come first. */
export function perTraceRows(runs: Done<TraceRun>[]): TraceRow[] {
  return [
    ...groups(runs, (run) => run.scheme).map((own) => ({
      trace: MEAN,
      scheme: own[0].scheme,
      ...meanMeasures(own),
    })),
    ...runs.map(({ trace, scheme, result }) => ({ trace, scheme, ...basicMeasures(result) })),
  ];
}

/** A scheme's mean over the traces, relative to another's. */
export function meanRatio(
  rows: TraceRow[],
  column: DelayColumn | "utilization",
  [id, base]: [string, string],
): number {
  const means = rows.filter((row) => row.trace === MEAN);
  return of(means, id)[column] / of(means, base)[column];
}

/** More traces than this would not fit a page; the rest are in the CSV. */
const MAX_DRAWN_TRACES = 12;

export function perTraceChart(rows: TraceRow[], delay: DelayColumn): Chart {
  const categories = unique(rows.map((row) => row.scheme));
  const all = groups(rows, (row) => row.trace);
  const traces = all.slice(0, 1 + MAX_DRAWN_TRACES);
  const count = all.length - 1;
  const meanTitle = count > MAX_DRAWN_TRACES
    ? `Mean of ${count} traces; the first ${MAX_DRAWN_TRACES} follow`
    : "Mean over the traces";
  return {
    legend: false,
    rows: traces.map((own, index) => {
      const named = index === 0 || index === traces.length - 1;
      const panel = (y: Panel["y"], value: (row: TraceRow) => number): Panel => ({
        x: { title: "Scheme", categories, bare: named ? "title" : "labels" },
        y,
        heightPx: index === 0 ? 90 : 36,
        layers: [{
          kind: "bars",
          points: own.map((row) => ({ series: row.scheme, x: row.scheme, y: value(row) })),
        }],
      });
      const [share, time] = index === 0
        ? ["Utilization (%)", DELAY_TITLES[delay]]
        : ["Util. (%)", "Delay (ms)"];
      return [
        {
          title: index === 0 ? meanTitle : own[0].trace,
          ...panel({ title: share, domain: [0, 100] }, (row) => 100 * row.utilization),
        },
        panel({ title: time }, (row) => row[delay]),
      ];
    }),
  };
}
