/** Charts as plain data: rows of panels, each with two axes and a few layers of points. */
import type { Style } from "./style.ts";

export interface Axis {
  /** With the unit. Tooltips use it even when `bare`. */
  readonly title: string;
  /** Default: from 0, or on a log axis from the minimum value, to a round number. */
  readonly domain?: readonly [number, number];
  readonly log?: boolean;
  readonly ticks?: readonly number[];
  /** Makes the axis one of names, in this order. */
  readonly categories?: readonly string[];
  /** Leaves out the title, or the labels too, where a neighbouring panel shows them. */
  readonly bare?: "title" | "labels";
}

export interface Point {
  /** Selects the colour and shape, and is the entry in the legend. */
  readonly series: string;
  readonly x: number | string;
  /** Null leaves a gap in a line. */
  readonly y: number | null;
  /** The ends of an error bar, in y. */
  readonly low?: number;
  readonly high?: number;
  /** The right end of a span. */
  readonly x2?: number;
  /** What a labelled point is called, if not its series. */
  readonly text?: string;
}

/**
 * - `line`, `steps`, `area`: one for each series.
 * - `points`: the series' shape. `dots`: small and faint, for clouds.
 * - `labelled`: points with their names beside them, placed clear of each other. Both axes need a domain.
 * - `bars`: side by side where series share a category.
 * - `spans`: shaded from `x` to `x2`, over the full height.
 *
 * `points`, `labelled` and `bars` get error bars where they have `low` and `high`.
 */
export interface Layer {
  readonly kind: "line" | "steps" | "area" | "points" | "dots" | "labelled" | "bars" | "spans";
  readonly points: readonly Point[];
}

export interface Panel {
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  /** Drawn in order. */
  readonly layers: readonly Layer[];
  /** Default 150. The width follows from the number of panels in the row. */
  readonly heightPx?: number;
  /** In the report the x axis can be zoomed, together with the other panels that say so. */
  readonly zoom?: boolean;
}

export interface Chart {
  /** Top to bottom. Two panels side by side are as many as a column of a paper can take. */
  readonly rows: readonly (Panel | readonly Panel[])[];
  /** Default: a column of a paper. */
  readonly widthPx?: number;
  /** Makes a grid: a row with fewer panels than this leaves room on its right. */
  readonly columns?: number;
  /** For series that are not schemes. Those left out get spare colours. */
  readonly styles?: Readonly<Record<string, Style>>;
  /** Default true. False where labels or axes already name the series; the report shows it anyway. */
  readonly legend?: boolean;
}
