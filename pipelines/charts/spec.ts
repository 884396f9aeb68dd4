/** Turns a chart into a self-contained Vega-Lite specification. */
import { unique } from "../tables/stats.ts";
import type { Chart, Layer } from "./chart.ts";
import { PAINT, type Paints, panelSpec, PICK, type Spec } from "./panel.ts";
import {
  AXIS_PX,
  BOLD_SCALE,
  CHART_WIDTH_PX,
  CONFIG,
  type Style,
  stylesFor,
  textWidthPx,
  wrap,
} from "./style.ts";

export type { Spec };

const GAP_PX = 10;
const TITLE_PX = 11;
const SOLID: number[] = [];
/** The legend's symbol for a line. */
const STROKE = "M-1.6,0L1.6,0";

export interface Heading {
  readonly title: string;
  /** Lines under the title, such as where the traces came from. */
  readonly notes: readonly string[];
}

function paintsOf(names: readonly string[], styles: readonly Style[]): Paints {
  const paint = (range: unknown[]): Spec => ({
    field: PAINT,
    type: "nominal",
    scale: { domain: names, range },
    legend: null,
  });
  const colors = styles.map((style) => style.color);
  return {
    fill: paint(colors),
    stroke: paint(colors),
    shape: paint(styles.map((style) => style.shape ?? "circle")),
    strokeDash: paint(styles.map((style) => style.dash ?? SOLID)),
  };
}

/** How the legend draws each entry, so that it looks like its series. */
function legendConfig(
  names: readonly string[],
  styles: readonly Style[],
  layers: readonly Layer[],
  widthPx: number,
): Spec {
  const symbols = names.map((name, i) => {
    const drawnAs = (...kinds: Layer["kind"][]): boolean =>
      layers.some(({ kind, points }) =>
        kinds.includes(kind) && points.some((p) => p.series === name)
      );
    if (drawnAs("points", "labelled")) return styles[i].shape ?? "circle";
    return drawnAs("line", "steps") ? STROKE : drawnAs("dots") ? "circle" : "square";
  });
  // By position, so that no name of a user's becomes part of an expression.
  const each = (list: unknown[]): Spec => ({
    expr: `${JSON.stringify(list)}[indexof(domain('color'), datum.value)]`,
  });
  const entryPx = Math.max(...names.map((name) => textWidthPx(name))) + 26;
  return {
    ...CONFIG.legend,
    columns: Math.max(1, Math.floor((widthPx - AXIS_PX) / entryPx)),
    symbolType: each(symbols),
    symbolStrokeColor: { expr: "scale('color', datum.value)" },
    symbolDash: each(styles.map((style) => style.dash ? [3, 2] : SOLID)),
  };
}

/** A layer with no marks, which gives the whole chart one legend to click. */
function legendLayer(names: readonly string[], styles: readonly Style[]): Spec {
  const scale = { domain: names, range: styles.map((style) => style.color) };
  return {
    data: { values: [] },
    params: [{ name: PICK, select: { type: "point", fields: ["series"] }, bind: "legend" }],
    mark: { type: "point", filled: true, opacity: 1, aria: false },
    encoding: { color: { field: "series", type: "nominal", scale } },
  };
}

export function toSpec(chart: Chart, heading: Heading): Spec {
  const totalPx = chart.widthPx ?? CHART_WIDTH_PX;
  const rows = chart.rows.map((row) => [row].flat());
  const layers = rows.flat().flatMap((panel) => panel.layers);
  const names = unique(layers.flatMap((layer) => layer.points.map((point) => point.series)));
  const styles = stylesFor(names, chart.styles ?? {});
  const paints = paintsOf(names, styles);
  const views = rows.map((row) => {
    const cells = chart.columns ?? row.length;
    const widthPx = Math.floor((totalPx - GAP_PX * cells) / cells) - AXIS_PX;
    return row.map((panel) => panelSpec(panel, widthPx, paints));
  });
  views[0][0].layer.push(legendLayer(names, styles));
  // A grid lines up the panels of successive rows; it needs rows of equal length.
  const legendPx = chart.columns ? totalPx : CHART_WIDTH_PX;
  const columns = views[0].length;
  const layout = views.every((row) => row.length === columns)
    ? { columns, concat: views.flat(), align: "each" }
    : { vconcat: views.map((row) => ({ hconcat: row, spacing: GAP_PX })) };
  return {
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    description: heading.title,
    title: {
      text: wrap(heading.title, totalPx - GAP_PX, TITLE_PX * BOLD_SCALE),
      subtitle: heading.notes.flatMap((note) => wrap(note, totalPx - GAP_PX)),
      fontSize: TITLE_PX,
      anchor: "start",
      offset: 8,
    },
    ...layout,
    spacing: GAP_PX,
    config: {
      ...CONFIG,
      // Axes of one width line up the panels of rows that differ in length.
      ...(chart.columns && { axisY: { minExtent: AXIS_PX - GAP_PX } }),
      legend: { ...legendConfig(names, styles, layers, legendPx), disable: chart.legend === false },
    },
  };
}
