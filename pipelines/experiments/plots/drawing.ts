/** How the means of a sweep are drawn. */
import type { ParamValue } from "../../../core/input/params.ts";
import type { Axis, Chart, Panel, Point } from "../../charts/chart.ts";
import { markedLines, tradeoffPanel, UTILIZATION_AXIS } from "../../charts/kinds.ts";
import { logDomain } from "../../charts/panel.ts";
import { type Style, styleOf } from "../../charts/style.ts";
import { groups, unique } from "../../tables/stats.ts";
import type { Estimate } from "../results/means.ts";
import type { Measure } from "../results/measures.ts";

/** More than these cannot be told apart at a column's width. */
const MAX_SERIES = 32;
const MAX_PANELS = 32;
const MAX_POINTS = 5000;
/** An axis whose values span this factor is logarithmic. */
const LOG_SPAN = 16;
/** Up to this many values of an axis each get a tick. */
const MAX_TICKS = 6;
const SHAPES = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross"];

/** One point of a chart. */
export interface Mark extends Estimate {
  readonly series: string;
  /** The label of the series' scheme, without parameters. */
  readonly family: string;
  readonly x: ParamValue;
}

/** All that the scatter of schemes needs of a mark. */
export interface TradeoffMark extends Pick<Mark, "series" | "family"> {
  readonly mean: { utilization: number; p95_delay_ms: number } | null;
  readonly ci95?: { utilization: number } | null;
}

/** What is drawn beside utilization and delay, where flows compete or sources end. */
const FURTHER_AXES = {
  share: { title: "Share of the bytes (%)", domain: [0, 105] },
  p95_completion_ms: { title: "p95 completion time (ms)" },
} satisfies Record<string, Axis>;
export type Further = keyof typeof FURTHER_AXES;

/** Runs that delivered nothing have no place on an axis of delay. */
function hasDelay({ mean }: TradeoffMark): boolean {
  return Number.isFinite(mean?.p95_delay_ms);
}

export function isDrawable(marks: readonly Mark[]): boolean {
  const names = marks.map(({ x }) => x).filter((x) => typeof x !== "number");
  return marks.some(hasDelay) && marks.length <= MAX_POINTS &&
    unique(marks.map(({ series }) => series)).length <= MAX_SERIES &&
    unique(names).length <= MAX_PANELS;
}

/** `color` moved towards black (-1) or white (1). */
function shaded(color: string, amount: number): string {
  return color.replace(/\w\w/g, (hex) => {
    const level = parseInt(hex, 16);
    const moved = level + amount * (amount < 0 ? level : 255 - level);
    return Math.round(moved).toString(16).padStart(2, "0");
  });
}

/** The variants of a scheme are shades of its colour, so that none looks like another scheme. */
function variantStyles(marks: readonly TradeoffMark[]): Record<string, Style> {
  const variants = marks.filter(({ series, family }) => series !== family && styleOf(family));
  return Object.fromEntries(
    groups(variants, ({ family }) => family).flatMap((kin) => {
      const { color } = styleOf(kin[0].family)!;
      return unique(kin.map(({ series }) => series)).map((series, i, { length }) => [series, {
        color: shaded(color, length > 1 ? 0.35 - 0.75 * i / (length - 1) : -0.4),
        shape: SHAPES[i % SHAPES.length],
      }]);
    }),
  );
}

/** An interval is cut off where the axis, or what is possible, ends. */
function heightOf(
  mark: Partial<Record<"mean" | "ci95", Partial<Record<Measure, number>> | null>>,
  metric: Measure,
  floor = 0,
): Pick<Point, "y" | "low" | "high"> {
  const [scale, ceiling] = metric === "utilization" || metric === "share"
    ? [100, 100]
    : [1, Infinity];
  const y = scale * (mark.mean?.[metric] ?? NaN);
  const reach = scale * (mark.ci95?.[metric] ?? NaN);
  if (Number.isNaN(y)) return { y: null };
  if (Number.isNaN(reach)) return { y };
  return { y, low: Math.max(floor, y - reach), high: Math.min(ceiling, y + reach) };
}

function spansWidely(values: readonly number[]): boolean {
  return Math.min(...values) > 0 && Math.max(...values) >= LOG_SPAN * Math.min(...values);
}

function xAxis(title: string, xs: readonly number[]): Axis {
  const ticks = xs.length <= MAX_TICKS ? xs.toSorted((a, b) => a - b) : undefined;
  if (spansWidely(xs)) return { title: `${title}, log scale`, log: true, ticks };
  const [least, most] = [Math.min(...xs), Math.max(...xs)];
  const margin = (most - least) / 20;
  return { title, domain: [least - margin, most + margin], ticks };
}

function queueAxis(marks: readonly Mark[]): Axis {
  const heights = marks.map((mark) => heightOf(mark, "p95_queue_ms")).filter(({ y }) => y !== null);
  if (!spansWidely(heights.map(({ y }) => y!))) return { title: "p95 queuing delay (ms)" };
  const domain = logDomain(heights.flatMap(({ y, high }) => [y!, high ?? y!]));
  return { title: "p95 queuing delay (ms, log)", log: true, domain };
}

/** Utilization, and below it delay, along a numeric axis. */
function linesOf(marks: readonly Mark[], title: string, further: readonly Further[]): Panel[] {
  const x = xAxis(title, unique(marks.map((mark) => Number(mark.x))));
  const panel = (metric: Measure, y: Axis): Omit<Panel, "x"> => ({
    y,
    layers: markedLines(marks.map((mark) => (
      { series: mark.series, x: Number(mark.x), ...heightOf(mark, metric, y.domain?.[0]) }
    ))),
  });
  return [
    { ...panel("utilization", UTILIZATION_AXIS), x: { ...x, bare: "labels" } },
    ...further.map((name): Panel => ({
      ...panel(name, FURTHER_AXES[name]),
      x: { ...x, bare: "labels" },
    })),
    { ...panel("p95_queue_ms", queueAxis(marks)), x },
  ];
}

/** Utilization against delay, in a small panel for each name. All share their axes. */
function scattersOf(marks: readonly Mark[], title: string): Panel[][] {
  const drawn = marks.filter(hasDelay);
  const delayOf = (mark: Mark): number => mark.mean!.p95_delay_ms;
  const domain = logDomain(drawn.map(delayOf));
  const panels = groups(drawn, (mark) => mark.x).map((group): Panel => ({
    title: title === "Trace" ? String(group[0].x) : `${title} = ${group[0].x}`,
    x: { title: "p95 packet delay (ms, log)", log: true, domain },
    y: UTILIZATION_AXIS,
    heightPx: 110,
    layers: [{
      kind: "points",
      points: group.map((mark) => (
        { series: mark.series, x: delayOf(mark), ...heightOf(mark, "utilization") }
      )),
    }],
  }));
  return [...Map.groupBy(panels, (_, index) => Math.floor(index / 2)).values()];
}

/** A bar for each series at each name. */
function barsOf(marks: readonly Mark[], title: string, name: Further): Panel {
  const points = marks.map((mark) => ({
    series: mark.series,
    x: String(mark.x),
    ...heightOf(mark, name),
  }));
  return {
    x: { title, categories: unique(points.map(({ x }) => x)) },
    y: FURTHER_AXES[name],
    heightPx: 110,
    layers: [{ kind: "bars", points: points.filter(({ y }) => y !== null) }],
  };
}

/** How the thing called `title` changes each series. */
export function effectChart(
  marks: readonly Mark[],
  title: string,
  further: readonly Further[] = [],
): Chart {
  const rows = marks.every(({ x }) => typeof x === "number")
    ? linesOf(marks, title, further)
    : [...scattersOf(marks, title), ...further.map((name) => barsOf(marks, title, name))];
  return { rows, styles: variantStyles(marks) };
}

export function tradeoffChart(marks: readonly TradeoffMark[]): Chart {
  const points = marks.filter(hasDelay).map((mark) => {
    const { y, low, high } = heightOf(mark, "utilization");
    return { label: mark.series, delayMs: mark.mean!.p95_delay_ms, gain: y!, low, high };
  });
  const delayTitle = "p95 packet delay (ms, log scale)";
  return {
    rows: [tradeoffPanel({ points, rivals: [], delayTitle, gainAxis: UTILIZATION_AXIS })],
    styles: variantStyles(marks),
    legend: false,
  };
}
