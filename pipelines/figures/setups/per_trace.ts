/** Figures 8, 17 and 18: each scheme on each trace, and the mean over traces. */
import { traceLink } from "../../../core/scenario/path.ts";
import type { Axis, Chart, Layer, Panel } from "../../charts/chart.ts";
import { NAMES, verticalRule } from "../../charts/kinds.ts";
import { PAPER, PAPER_STYLE, REFERENCE } from "../../charts/style.ts";
import { FITTED_UTILIZATION_AXIS } from "../../charts/tradeoff.ts";
import { basicMeasures, meanMeasures } from "../../experiments/results/measures.ts";
import { configOf } from "../../run/configs.ts";
import { groups } from "../../tables/stats.ts";
import type { Done, FigureContext } from "../figure.ts";
import {
  DELAY_TITLES,
  type DelayColumn,
  logTitle,
  of,
  schemeNumbers,
  type SchemeRow,
  type SchemeRun,
  schemeRun,
  withAdded,
} from "./cellular.ts";
import { PAPER_MEANS } from "./paper_values.ts";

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

export function meansOf<T extends TraceRow>(rows: readonly T[]): T[] {
  return rows.filter((row) => row.trace === MEAN);
}

export function meanNumbers(rows: TraceRow[], delay: DelayColumn): Record<string, string>[] {
  return schemeNumbers(meansOf(rows), delay);
}

/** A scheme's mean over the traces, relative to another's. */
export function meanRatio(
  rows: TraceRow[],
  column: DelayColumn | "utilization",
  [id, base]: [string, string],
): number {
  const means = meansOf(rows);
  return of(means, id)[column] / of(means, base)[column];
}

export const PAPER_MARKS =
  "A hollow mark is the paper's ratio to ABC, times the paper's own value for ABC.";

const KEYS = { mean: "Mean of the traces", trace: "One trace", abc: "ABC's mean" };
const PAPER_RANGE = "Paper's range, relative to ABC";

/** What the paper gives for some schemes' delay: a range of ratios to ABC's. */
type PaperRange = { readonly ids: readonly string[]; readonly ratios: readonly [number, number] };

function metricPanel(rows: TraceRow[], column: DelayColumn | "utilization", x: Axis): Panel {
  const scale = column === "utilization" ? 100 : 1;
  const means = meansOf(rows);
  const point = (row: TraceRow) => ({ series: row.scheme, x: scale * row[column], y: row.scheme });
  const dots = rows.filter((row) => row.trace !== MEAN)
    .map((row) => ({ ...point(row), series: KEYS.trace, about: row.scheme, text: row.trace }));
  const stated = column === "utilization" || column === "p95_delay_ms" ? PAPER_MEANS[column] : [];
  const papers = [...stated].flatMap(([id, value]) =>
    means.filter(({ scheme }) => scheme === configOf(id).label)
      .map(({ scheme }) => ({ series: PAPER, about: scheme, x: scale * value, y: scheme }))
  );
  return {
    x,
    y: NAMES,
    layers: [
      // This draws nothing. It gives the legend one entry for the marks of all schemes.
      { kind: "points", points: [{ series: KEYS.mean, x: null, y: null }] },
      verticalRule(KEYS.abc, scale * of(means, "abc")[column]),
      { kind: "points", points: means.map(point), weight: "bold" },
      { kind: "dots", points: dots },
      { kind: "points", points: papers },
    ],
  };
}

function rangeLayer(rows: TraceRow[], delay: DelayColumn, { ids, ratios }: PaperRange): Layer {
  const [x, x2] = ratios.map((ratio) => ratio * of(meansOf(rows), "abc")[delay]);
  const points = ids.map((id) => configOf(id).label)
    .map((label) => ({ series: PAPER_RANGE, about: label, x, x2, y: label }));
  return { kind: "ranges", points };
}

/** A row for each scheme: its mean, a dot for each trace, and the paper's mean. */
export function perTraceChart(rows: TraceRow[], delay: DelayColumn, range?: PaperRange): Chart {
  const isWide = meansOf(rows).length > 6;
  const title = logTitle(DELAY_TITLES[delay]);
  const delays = metricPanel(rows, delay, { title, log: true });
  return {
    width: isWide ? "page" : "column",
    rows: [[
      metricPanel(rows, "utilization", FITTED_UTILIZATION_AXIS),
      { ...delays, layers: [...delays.layers, ...range ? [rangeLayer(rows, delay, range)] : []] },
    ]],
    styles: {
      [KEYS.mean]: { color: "#555555" },
      [KEYS.trace]: { color: "#333333" },
      [KEYS.abc]: REFERENCE,
      [PAPER_RANGE]: PAPER_STYLE,
    },
  };
}
