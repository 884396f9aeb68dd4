/** One laid-out panel as a layered Vega-Lite view. */
import { groups, unique } from "../tables/stats.ts";
import { categoriesOf, type Field, ticksOf } from "./axes.ts";
import type { Axis, Layer, Panel, Point } from "./chart.ts";
import { categoryLines, type Frame, TEXT_GAP_PX, TITLE_GAP_PX, yTicksOf } from "./layout.ts";
import {
  FILLED_MARK,
  HOLLOW_MARK,
  type Paints,
  type Spec,
  symbolSize,
  unit,
  unscaled,
} from "./marks.ts";
import { type Label, markRadii } from "./scene.ts";
import { LINE_PX, widestPx } from "./text.ts";

const LINE_WIDTH_PX = { bold: 2.6, plain: 1.1, faint: 0.8 };
const MIN_X_TICK_SPACING_PX = 34;

function hasBars({ layers }: Panel): boolean {
  return layers.some(({ kind }) => kind === "bars");
}

/** A log axis has no place for 0, so such a value leaves a gap. */
function drawable({ about: _, ...point }: Point, panel: Panel): Point {
  const placed = (field: Field): Point[Field] =>
    panel[field].log && !(Number(point[field]) > 0) ? null : point[field];
  return { ...point, x: placed("x"), y: placed("y") };
}

function position(frame: Frame, field: Field): Spec {
  const { panel, widthPx, heightPx, yLabelsPx } = frame;
  const axis = panel[field];
  const { hasLabels, title } = frame[field];
  const guide = {
    title: title.length > 0 ? title : null,
    labels: hasLabels,
    ...(field === "y" && { minExtent: yLabelsPx, maxExtent: yLabelsPx }),
  };
  if (axis.categorical) {
    const domain = categoriesOf(panel, field);
    // Vega does not wrap an axis's labels, so each tick looks up its lines in this list.
    const lines = JSON.stringify(domain.map(categoryLines));
    const labelExpr = `${lines}[round(datum.index * ${domain.length - 1})]`;
    const isLong = domain.some((name) => categoryLines(name).length > 1);
    return {
      field,
      type: "nominal",
      scale: { type: "band", domain, paddingInner: 0.25, paddingOuter: 0.125 },
      axis: { ...guide, labelAngle: 0, grid: !hasBars(panel), ...(isLong && { labelExpr }) },
    };
  }
  const spacingPx = Math.max(MIN_X_TICK_SPACING_PX, 1.6 * widestPx([axis.domain![1].toFixed(0)]));
  const ticks = field === "y" ? yTicksOf(axis, heightPx) : ticksOf(axis, widthPx, spacingPx);
  return {
    field,
    type: "quantitative",
    scale: { ...axis.log ? { type: "log" } : { zero: false }, domain: axis.domain, nice: false },
    axis: {
      ...guide,
      // An axis that can be zoomed must find its own ticks.
      ...(field === "x" && panel.zoom
        ? { format: "~f", tickCount: ticks.length - 1 }
        : { format: ".6~f", values: ticks }),
    },
  };
}

class PanelView {
  private readonly axes: Record<Field, Spec>;
  private readonly radii: ReadonlyMap<Point, number>;
  /** The axis along which bars and error bars run, and the one across them. */
  private readonly along: Field;
  private readonly across: Field;

  constructor(private readonly frame: Frame, private readonly paints: Paints) {
    this.axes = { x: position(frame, "x"), y: position(frame, "y") };
    this.radii = markRadii(frame);
    [this.along, this.across] = frame.panel.y.categorical ? ["x", "y"] : ["y", "x"];
  }

  marksOf(layer: Layer): Spec[] {
    const { kind, points, weight } = layer;
    const [fill, stroke] = [this.paints.channel("fill"), this.paints.channel("stroke")];
    const dashed = { ...stroke, ...this.paints.channel("strokeDash") };
    switch (kind) {
      case "line":
      case "steps":
        return [this.unit(points, {
          type: "line",
          strokeWidth: LINE_WIDTH_PX[weight ?? "plain"],
          strokeOpacity: weight === "faint" ? 0.7 : 1,
          strokeJoin: "round",
          interpolate: kind === "steps" ? "step-after" : "linear",
          // The points are joined in the order given.
          order: false,
        }, dashed)];
      case "area":
        return [this.unit(points, { type: "area", fillOpacity: weight === "faint" ? 0.13 : 1 }, {
          ...fill,
          y: { ...this.axes.y, stack: null },
          y2: { value: this.frame.heightPx },
        })];
      case "dots":
        return [this.unit(points, { type: "circle", size: 13, fillOpacity: 0.45 }, fill)];
      case "rules":
        return [this.unit(points, { type: "rule", strokeWidth: 1 }, dashed)];
      case "boxes": {
        const { hollow } = this.paints.styleOf(points[0].series);
        const [paint, mark] = hollow ? [stroke, { filled: false, strokeWidth: 0.7 }] : [fill, {}];
        const corner = Object.keys(points[0]).filter((key) => key === "x2" || key === "y2");
        return [this.unit(points, { type: "rect", ...mark }, { ...paint, ...unscaled(...corner) })];
      }
      case "ranges": {
        const mark = { type: "bar", filled: false, height: 10, cornerRadius: 5, strokeWidth: 0.9 };
        return [this.unit(points, mark, { ...stroke, ...unscaled("x2") })];
      }
      case "texts":
        return [this.unit(points, { type: "text", align: "left", dx: TEXT_GAP_PX, clip: false }, {
          text: { field: "text" },
          ...this.offsetOf(points),
        })];
      case "bars": {
        const offset = this.offsetOf(points);
        const length = { [this.along]: { ...this.axes[this.along], stack: null } };
        return [
          this.unit(points, { type: "bar" }, { ...fill, ...length, ...offset }),
          ...this.errorBars(points, offset),
        ];
      }
      case "points":
      case "labelled":
        return [...this.errorBars(points, stroke), this.symbols(points)];
      case "ends":
        return [];
    }
  }

  private symbols(points: readonly Point[]): Spec {
    const { paints } = this;
    const shape = paints.channel("shape");
    if (paints.styleOf(points[0].series).hollow) {
      // On a bar, only a white inside shows that the mark is hollow.
      const fill = hasBars(this.frame.panel) ? "white" : "transparent";
      return this.unit(points, { ...HOLLOW_MARK, fill }, { ...paints.channel("stroke"), ...shape });
    }
    const sized = points.map((point) => ({
      ...point,
      size: symbolSize(this.radii.get(point)!, paints.styleOf(point.series).shape),
    }));
    const encoding = { ...paints.channel("fill"), ...shape, ...unscaled("size") };
    return this.unit(sized, { ...FILLED_MARK, clip: false }, encoding);
  }

  /** Sets series side by side where they share a category. */
  private offsetOf(points: readonly Point[]): Spec {
    if (groups(points, (point) => point[this.across]).every(({ length }) => length === 1)) {
      return {};
    }
    const sort = unique(points.map(({ series }) => series));
    return { [`${this.across}Offset`]: { field: "series", type: "nominal", sort } };
  }

  private errorBars(points: readonly Point[], encoding: Spec): Spec[] {
    const bars = points.filter(({ low }) => low !== undefined)
      .map((point) => ({ ...point, [this.along]: point.low, [`${this.along}2`]: point.high }));
    if (bars.length === 0) return [];
    const mark = { type: "rule", stroke: "#222222", strokeWidth: 1 };
    return [this.unit(bars, mark, { ...unscaled(`${this.along}2`), ...encoding })];
  }

  /** A rule or a box that has no x, or no y, spans the panel that way. */
  private unit(points: readonly Point[], mark: Spec, encoding: Spec): Spec {
    const canSpan = mark.type === "rule" || mark.type === "rect";
    const fields = (["x", "y"] as const).filter((field) => !canSpan || points[0][field] !== null);
    const tip = (field: Field, axis: Axis = this.frame.panel[field]): Spec =>
      axis.categorical
        ? { field, type: "nominal", title: axis.title || "Name" }
        : { field, type: "quantitative", title: axis.title || "Value", format: ".4~r" };
    const name = points[0].text === undefined ? "series" : "text";
    return unit(points.map((point) => drawable(point, this.frame.panel)), { clip: true, ...mark }, {
      ...Object.fromEntries(fields.map((field) => [field, this.axes[field]])),
      tooltip: [{ field: name, type: "nominal", title: "Series" }, ...fields.map((f) => tip(f))],
      ...encoding,
    });
  }
}

function leaderMarks(labels: readonly Label[]): Spec[] {
  const leaders = labels.flatMap(({ series, leader }) =>
    leader ? [{ series, x: leader[0].x, y: leader[0].y, x2: leader[1].x, y2: leader[1].y }] : []
  );
  const mark = { type: "rule", stroke: "#777777", strokeWidth: 0.5 };
  return leaders.length > 0 ? [unit(leaders, mark, unscaled("x", "y", "x2", "y2"))] : [];
}

function labelMarks(labels: readonly Label[], paints: Paints): Spec[] {
  if (labels.length === 0) return [];
  const rows = labels.map(({ series, text, x, y, align, isBold }) => ({
    series,
    text,
    x,
    y,
    align,
    isBold,
  }));
  const align = { expr: "datum.align" };
  const fontWeight = { expr: "datum.isBold ? 'bold' : 'normal'" };
  return [unit(rows, { type: "text", align, fontWeight, cursor: "pointer" }, {
    ...unscaled("x", "y"),
    ...paints.channel("color"),
    text: { field: "text" },
  })];
}

/** Vega would set a title higher over a panel whose axis has a label at the top. */
function titleMarks(lines: readonly string[]): Spec[] {
  if (lines.length === 0) return [];
  const y = -TITLE_GAP_PX - (lines.length - 1) * LINE_PX;
  const mark = {
    type: "text",
    x: 0,
    y,
    align: "left",
    baseline: "bottom",
    fontWeight: "bold",
    clip: false,
  };
  return [{ data: { values: [{ lines }] }, mark, encoding: { text: { field: "lines" } } }];
}

export function panelSpec(
  frame: Frame,
  labels: readonly Label[],
  paints: Paints,
): Spec {
  const view = new PanelView(frame, paints);
  const marks = frame.panel.layers.filter(({ points }) => points.length > 0)
    .flatMap((layer) => view.marksOf(layer));
  if (frame.panel.zoom) {
    // A plain turn of the wheel must still scroll the page.
    const zoom = "wheel![event.ctrlKey || event.metaKey || event.altKey]";
    marks[0].params = [{
      name: "zoom",
      select: { type: "interval", encodings: ["x"], zoom },
      bind: "scales",
    }];
  }
  return {
    width: frame.widthPx,
    height: frame.heightPx,
    layer: [
      ...leaderMarks(labels),
      ...marks,
      ...titleMarks(frame.title),
      ...labelMarks(labels, paints),
    ],
  };
}
