/** Charts as plain data: rows of panels, each with two axes and a few layers of points. */
import { unique } from "../tables/stats.ts";
import type { Style } from "./style.ts";

export interface Axis {
  /** With the unit. */
  readonly title: string;
  /** Default: from 0 to just past the data. A log or `fitted` axis has a margin on both sides. */
  readonly domain?: readonly [number, number];
  readonly log?: boolean;
  /** Leaves out 0 if the data lies far from it. */
  readonly fitted?: boolean;
  /** All panels of a chart that have this axis get one domain. */
  readonly shared?: boolean;
  readonly ticks?: readonly number[];
  /** The largest value that is possible, such as 100%. No tick lies beyond it. */
  readonly ceiling?: number;
  /** Makes the axis one of names, in the order in which the points have them. */
  readonly categorical?: boolean;
}

export interface Point {
  /** Selects the colour and shape, and is the entry in the legend. */
  readonly series: string;
  /** The scheme that the point is about, if that is not its series. */
  readonly about?: string;
  readonly x: number | string | null;
  /** Null leaves a gap in a line. */
  readonly y: number | string | null;
  /** The ends of an error bar. It is horizontal if the y axis is categorical. */
  readonly low?: number;
  readonly high?: number;
  /** The far corner of a box, or the right end of a range. */
  readonly x2?: number;
  readonly y2?: number;
  /** Its label or tooltip, if that is not its series. */
  readonly text?: string;
}

/**
 * - `line`, `steps`, `area`: one for each series.
 * - `points`: the series' shape. `dots`: small and faint, for clouds.
 * - `labelled`: points with their names beside them, placed clear of each other.
 * - `ends`: the series' name in the right margin, at the height of the point.
 * - `texts`: the point's text, just to its right.
 * - `bars`: side by side where series share a category.
 * - `boxes`: shaded from (x, y) to (x2, y2). With a null x or y, a box spans the panel that way.
 * - `ranges`: a hollow bar from x to x2, on a categorical y axis.
 * - `rules`: a line across the panel, at whichever of x and y is not null.
 *
 * `points`, `labelled` and `bars` get error bars where they have `low` and `high`.
 */
export type LayerKind =
  | "line"
  | "steps"
  | "area"
  | "points"
  | "dots"
  | "labelled"
  | "ends"
  | "texts"
  | "bars"
  | "boxes"
  | "ranges"
  | "rules";

export interface Layer {
  readonly kind: LayerKind;
  readonly points: readonly Point[];
  /** Makes its marks stand out from the others, or stay behind them. */
  readonly weight?: "bold" | "faint";
  /** Keeps it out of the legend. Names that an axis or a label gives are left out anyway. */
  readonly unlisted?: boolean;
  /** It is cut off at the axes, and does not extend them. */
  readonly backdrop?: boolean;
}

export interface Panel {
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  /** Drawn in order. */
  readonly layers: readonly Layer[];
  /** Default: 150, or what the categories need. All panels shrink if the chart is too tall. */
  readonly heightPx?: number;
  /** Its width relative to the others in its row. Default 1. */
  readonly widthShare?: number;
  /** In the report the x axis can be zoomed, together with the other panels that say so. */
  readonly zoom?: boolean;
}

/** A panel, or several one above the other. */
export type Cell = Panel | readonly Panel[];

export interface Chart {
  /** One column of a two-column paper, or both. */
  readonly width: "column" | "page";
  /** Top to bottom. An axis that is the same as its neighbour's is labelled only once. */
  readonly rows: readonly (readonly Cell[])[];
  /** Puts (a), (b) and so on before the titles of the cells. */
  readonly lettered?: boolean;
  /** Gives each row a legend of its own, in place of one under the chart. */
  readonly legendPerRow?: boolean;
  /** For series that are not built-in schemes. Those left out get spare colours. */
  readonly styles?: Readonly<Record<string, Style>>;
}

export function stackOf(cell: Cell): readonly Panel[] {
  return [cell].flat();
}

export function panelsOf(rows: Chart["rows"]): Panel[] {
  return rows.flat().flatMap(stackOf);
}

/** The names of a chart's series, in order of first appearance. */
export function seriesOf({ rows }: Chart): string[] {
  const layers = panelsOf(rows).flatMap((panel) => panel.layers);
  return unique(layers.flatMap(({ points }) => points.map(({ series }) => series)));
}

export function mapPanels(chart: Chart, change: (panel: Panel) => Panel): Chart {
  return { ...chart, rows: chart.rows.map((row) => row.map((cell) => stackOf(cell).map(change))) };
}

/** The fewest rows of at most `columns` items. Their lengths differ by one at most. */
export function inRows<T>(items: readonly T[], columns: number): T[][] {
  const count = Math.ceil(items.length / columns);
  const start = (row: number): number => Math.ceil(row * items.length / count);
  return Array.from({ length: count }, (_, row) => items.slice(start(row), start(row + 1)));
}
