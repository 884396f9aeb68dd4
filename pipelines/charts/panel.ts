/** One panel as a layered Vega-Lite view. */
import { groups, rounded, unique } from "../tables/stats.ts";
import type { Axis, Layer, Panel, Point } from "./chart.ts";
import { along, placeLabels, type Spot } from "./labels.ts";
import { AXIS_PX, BOLD_SCALE, FONT_PX, textWidthPx, wrap } from "./style.ts";

export type Spec = Record<string, unknown>;

/** The channels that give each series its style. They have no legend of their own. */
export type Paints = Record<"fill" | "stroke" | "shape" | "strokeDash", Spec>;

/** The selection that a click on the legend sets. */
export const PICK = "pick";
/** A copy of the series' name: Vega-Lite merges the legends of one field, even those turned off. */
export const PAINT = "paint";
const DEFAULT_HEIGHT_PX = 150;

export function logTicks([low, high]: readonly number[]): number[] {
  const decades = Math.log10(high / low);
  const multiples = decades > 2.5 ? [1] : decades > 0.9 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
  const ticks = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++) {
    ticks.push(...multiples.map((multiple) => rounded(multiple * 10 ** power)));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

/** A domain for a log axis that leaves a margin around `values`. */
export function logDomain(values: readonly number[]): [number, number] {
  const positive = values.filter((value) => value > 0);
  if (positive.length === 0) return [1, 10];
  return [rounded(Math.min(...positive) / 1.25), rounded(Math.max(...positive) * 1.25)];
}

function position(panel: Panel, field: "x" | "y", lengthPx: number): Spec {
  const { title, log, categories, bare, ...given } = panel[field];
  const guide = { title: bare ? null : wrap(title, lengthPx + 24), labels: bare !== "labels" };
  if (categories) {
    const fits = categories.every((name) => textWidthPx(name) + 4 < lengthPx / categories.length);
    const axis = { ...guide, labelAngle: fits ? 0 : -90, ticks: false, labelPadding: 3 };
    return { field, type: "nominal", scale: { domain: categories }, axis };
  }
  const values = panel.layers.flatMap((layer) => layer.points.map((point) => Number(point[field])));
  const domain = given.domain ?? (log ? logDomain(values) : undefined);
  const ticks = given.ticks ?? (log ? logTicks(domain!) : undefined);
  return {
    field,
    type: "quantitative",
    scale: { ...(log && { type: "log" }), ...(domain ? { domain, nice: false } : { zero: true }) },
    axis: {
      ...guide,
      // Left to itself, the precision follows the domain and would round a given tick.
      format: ticks ? ".6~f" : "~f",
      labelOverlap: "greedy",
      labelSeparation: 3,
      labelFlush: false,
      ...(ticks
        ? { values: ticks }
        : { tickCount: Math.ceil(lengthPx / (field === "x" ? 55 : 30)) }),
    },
  };
}

/** Converts between an axis's values and the share of its length. */
function scaleOf(
  { domain, log }: Axis,
): { to(value: number): number; from(share: number): number } {
  const [warp, unwarp] = log ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = domain!.map((end) => warp(end));
  return {
    to: (value) => (warp(value) - low) / (high - low),
    from: (share) => unwarp(low + share * (high - low)),
  };
}

function values(points: readonly object[]): Spec {
  const round = (_key: string, value: unknown): unknown =>
    typeof value === "number" ? rounded(value) : value;
  return { values: JSON.parse(JSON.stringify(points, round)) };
}

class PanelView {
  readonly heightPx: number;
  readonly #x: Spec;
  readonly #y: Spec;

  constructor(readonly panel: Panel, readonly widthPx: number, readonly paints: Paints) {
    this.heightPx = panel.heightPx ?? DEFAULT_HEIGHT_PX;
    this.#x = position(panel, "x", widthPx);
    this.#y = position(panel, "y", this.heightPx);
  }

  marksOf({ kind, points }: Layer): Spec[] {
    const { fill, stroke, shape, strokeDash } = this.paints;
    const clip = true;
    switch (kind) {
      case "line":
      case "steps": {
        const interpolate = kind === "steps" ? "step-after" : "linear";
        const mark = {
          type: "line",
          strokeWidth: 1.1,
          strokeJoin: "round",
          strokeCap: "round",
          interpolate,
          clip,
        };
        return [this.#unit(points, mark, { stroke, strokeDash })];
      }
      case "area":
        return [
          this.#unit(points, { type: "area", clip }, { fill, y: { ...this.#y, stack: null } }),
        ];
      case "spans":
        return [
          this.#unit(points, { type: "rect", clip }, { fill, x2: { field: "x2" }, y: undefined }),
        ];
      case "dots":
        return [this.#unit(points, { type: "circle", size: 9, fillOpacity: 0.35, clip }, { fill })];
      case "bars": {
        const shared = groups(points, (point) => point.x).some((group) => group.length > 1);
        const sort = unique(points.map((point) => point.series));
        const offset = shared ? { xOffset: { field: "series", type: "nominal", sort } } : {};
        return [
          this.#unit(points, { type: "bar", clip }, {
            fill,
            y: { ...this.#y, stack: null },
            ...offset,
          }),
          ...this.#errorBars(points, offset),
        ];
      }
      case "points":
      case "labelled": {
        const mark = { type: "point", filled: true, size: 64, stroke: "white", strokeWidth: 0.4 };
        return [
          ...(kind === "labelled" ? this.#labels(points) : []),
          ...this.#errorBars(points, { stroke }),
          this.#unit(points, mark, { fill, shape }),
        ];
      }
    }
  }

  #unit(points: readonly object[], mark: Spec, encoding: Spec): Spec {
    const { x, y } = this.panel;
    const tip = (field: string, axis: Axis): Spec =>
      axis.categories
        ? { field, type: "nominal", title: axis.title || "Name" }
        : { field, type: "quantitative", title: axis.title, format: ".4~r" };
    return {
      data: values(points),
      transform: [{ calculate: "datum.series", as: PAINT }],
      mark: { ...mark, aria: false },
      encoding: {
        x: this.#x,
        y: this.#y,
        opacity: { condition: { param: PICK, value: 1 }, value: 0.15 },
        tooltip: [{ field: "series", type: "nominal", title: "Series" }, tip("x", x), tip("y", y)],
        ...encoding,
      },
    };
  }

  #errorBars(points: readonly Point[], encoding: Spec): Spec[] {
    const bars = points.filter((point) => point.low !== undefined)
      .map(({ series, x, low, high }) => ({ series, x, y: low, high }));
    if (bars.length === 0) return [];
    const mark = { type: "rule", stroke: "#222222", strokeWidth: 1, clip: true };
    return [this.#unit(bars, mark, { y2: { field: "high" }, tooltip: undefined, ...encoding })];
  }

  #labels(points: readonly Point[]): Spec[] {
    const { widthPx, heightPx, panel } = this;
    const [xScale, yScale] = [scaleOf(panel.x), scaleOf(panel.y)];
    const toPx = ({ x, y }: Point): Spot => ({
      x: widthPx * xScale.to(Number(x)),
      y: heightPx * (1 - yScale.to(y ?? 0)),
    });
    const fromPx = ({ x, y }: Spot): Spot => ({
      x: xScale.from(x / widthPx),
      y: yScale.from(1 - y / heightPx),
    });
    const lines = panel.layers.filter((layer) => layer.kind === "line").flatMap((layer) =>
      layer.points.slice(1).flatMap((point, i) => along(toPx(layer.points[i]), toPx(point)))
    );
    for (const point of points) {
      const { low, high } = point;
      if (low === undefined || high === undefined) continue;
      lines.push(...along(toPx({ ...point, y: low }), toPx({ ...point, y: high })));
    }
    const named = points.map((point) => ({ ...toPx(point), text: point.text ?? point.series }));
    const placed = placeLabels(named, { widthPx, heightPx, lines });
    const texts = placed.map(({ box }, i) => ({
      series: points[i].series,
      text: named[i].text,
      ...fromPx(box),
    }));
    const leaders = placed.flatMap(({ leaderEnd }, i) => {
      if (!leaderEnd) return [];
      const { series, x, y } = points[i];
      return [{ series, x, y, x2: fromPx(leaderEnd).x, y2: fromPx(leaderEnd).y }];
    });
    const ends = { x2: { field: "x2" }, y2: { field: "y2" }, tooltip: undefined };
    const rule = { type: "rule", stroke: "#888888", strokeWidth: 0.5 };
    return [
      ...(leaders.length > 0 ? [this.#unit(leaders, rule, ends)] : []),
      this.#unit(texts, { type: "text" }, { text: { field: "text" }, tooltip: undefined }),
    ];
  }
}

export function panelSpec(panel: Panel, widthPx: number, paints: Paints): Spec & { layer: Spec[] } {
  const view = new PanelView(panel, widthPx, paints);
  const layer = panel.layers.flatMap((each) => view.marksOf(each));
  if (panel.zoom) {
    // A plain turn of the wheel must still scroll the page.
    const zoom = "wheel![event.ctrlKey || event.metaKey || event.altKey]";
    layer[0].params = [{
      name: "zoom",
      select: { type: "interval", encodings: ["x"], zoom },
      bind: "scales",
    }];
  }
  return {
    ...(panel.title &&
      {
        title: {
          text: wrap(panel.title, widthPx + AXIS_PX, BOLD_SCALE * FONT_PX),
          anchor: "start",
        },
      }),
    width: widthPx,
    height: view.heightPx,
    layer,
  };
}
