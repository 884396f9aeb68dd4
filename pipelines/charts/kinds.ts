/** The kinds of panel and layer that several charts share. */
import type { TimeRow } from "../tables/time_rows.ts";
import type { Axis, Layer, Panel, Point } from "./chart.ts";
import { PAPER } from "./style.ts";

/** An axis of names that needs no title. */
export const NAMES: Axis = { title: "", categorical: true };

/** Lines with a mark at each point. */
export function markedLines(points: readonly Point[], weight?: Layer["weight"]): Layer[] {
  return [{ kind: "line", points, weight }, { kind: "points", points, weight }];
}

export function horizontalRule(series: string, y: number): Layer {
  return { kind: "rules", points: [{ series, x: null, y }] };
}

export function verticalRule(series: string, x: number): Layer {
  return { kind: "rules", points: [{ series, x, y: null }] };
}

export interface Bar extends Pick<Point, "series" | "about"> {
  /** The name of its row. Default: its series. */
  readonly name?: string;
  readonly value: number;
  /** The paper's value, which is drawn as a hollow mark. */
  readonly paper?: number;
}

/** Horizontal bars, with their values on the right. */
export function barPanel(bars: readonly Bar[], x: Axis, digits = 0): Panel {
  const points = bars.map(({ series, about, name = series, value }) => ({
    series,
    about,
    x: value,
    y: name,
  }));
  const papers = bars.flatMap(({ series, paper }, i) =>
    paper === undefined ? [] : [{ series: PAPER, about: series, x: paper, y: points[i].y }]
  );
  // The values stand in a column, clear of every bar and mark.
  const end = Math.max(0, ...[...points, ...papers].map(({ x }) => x).filter(Number.isFinite));
  const texts = bars.flatMap(({ value, paper }, i) => {
    const text = value.toFixed(digits) + (paper === undefined ? "" : ` (paper: ${paper})`);
    return Number.isFinite(value) ? [{ ...points[i], x: end, text }] : [];
  });
  return {
    x,
    y: NAMES,
    layers: [
      { kind: "bars", points },
      { kind: "points", points: papers },
      { kind: "texts", points: texts, unlisted: true },
    ],
  };
}

/**
 * A run's throughput over the capacity, and its queuing delay below. The runs of a chart share
 * their axes, so that they can be compared by eye. `series` is the scheme whose colour it takes.
 */
export function timeSeriesStack(run: readonly TimeRow[], series = run[0].scheme): Panel[] {
  const endS = run.at(-1)!.time_s + (run[1]?.time_s ?? 1) - run[0].time_s;
  const x: Axis = { title: "Time (s)", domain: [0, Math.round(endS * 1000) / 1000] };
  const layer = (
    kind: Layer["kind"],
    name: string,
    field: Exclude<keyof TimeRow, "scheme">,
  ): Layer => ({
    kind,
    points: run.map((row) => ({ series: name, x: row.time_s, y: row[field] ?? null })),
    unlisted: name === series,
  });
  const panel = (title: string, ...layers: Layer[]): Panel => (
    { x, y: { title, shared: true }, heightPx: 95, zoom: true, layers }
  );
  const capacity = layer("area", "Capacity", "capacity_mbps");
  const hasTraffic = run[0].throughput_mbps !== undefined;
  const rate = layer("line", series, hasTraffic ? "throughput_mbps" : "capacity_mbps");
  return [
    { ...panel("Rate (Mbit/s)", capacity, rate), title: run[0].scheme },
    ...hasTraffic ? [panel("Queuing delay (ms)", layer("line", series, "queue_ms"))] : [],
  ];
}
