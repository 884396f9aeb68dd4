/** A legend that draws each entry as its series is drawn, and whose size is known beforehand. */
import { groups, sum, unique } from "../tables/stats.ts";
import { categoriesOf } from "./axes.ts";
import type { LayerKind, Panel } from "./chart.ts";
import { type Paints, type Spec, symbolSize, unit, unscaled } from "./marks.ts";
import { RADIUS_PX } from "./scene.ts";
import { LINE_PX, widestPx, wrap } from "./text.ts";

const KEY_PX = 16;
const KEY_GAP_PX = 4;
const ENTRY_GAP_PX = 12;
const ROW_PX = LINE_PX + 1;
const SWATCH = "M-1.6,-1H1.6V1H-1.6Z";
const CAPSULE = "M-1,-.7H1A.7,.7 0 0 1 1,.7H-1A.7,.7 0 0 1 -1,-.7Z";

interface Entry {
  readonly series: string;
  readonly kinds: readonly LayerKind[];
  readonly lines: readonly string[];
  readonly x: number;
  readonly y: number;
}

export interface Legend {
  readonly entries: readonly Entry[];
  readonly heightPx: number;
}

/** The series that nothing else in these panels names, with the ways in which each is drawn. */
function seriesToList(panels: readonly Panel[]): Pick<Entry, "series" | "kinds">[] {
  const drawn = panels.flatMap((panel) => {
    const named = [panel.title, ...categoriesOf(panel, "y")];
    return panel.layers.filter(({ unlisted }) => !unlisted).flatMap(({ kind, points }) =>
      unique(points.map(({ series }) => series)).filter((series) => !named.includes(series))
        .map((series) => ({ series, kind }))
    );
  });
  // A label names a point, but not a line of the same series.
  return groups(drawn, ({ series }) => series)
    .map((all) => ({ series: all[0].series, kinds: all.map(({ kind }) => kind) }))
    .filter(({ kinds }) => !kinds.includes("ends"))
    .filter(({ kinds }) => !kinds.includes("labelled") || kinds.includes("line"));
}

/** Sets the entries in as few rows as fit `widthPx`, with their columns aligned and centred. */
export function legendOf(panels: readonly Panel[], widthPx: number): Legend | undefined {
  const all = seriesToList(panels).map((entry) => {
    const lines = wrap(entry.series, widthPx - KEY_PX - KEY_GAP_PX);
    return { ...entry, lines, widthPx: KEY_PX + KEY_GAP_PX + widestPx(lines) + ENTRY_GAP_PX };
  });
  if (all.length === 0) return undefined;
  const widthsOf = (columns: number): number[] =>
    [...Map.groupBy(all, (_, i) => i % columns).values()]
      .map((column) => Math.max(...column.map((entry) => entry.widthPx)));
  const columns = all.map((_, rows) => Math.ceil(all.length / (rows + 1)))
    .find((columns) => sum(widthsOf(columns)) - ENTRY_GAP_PX <= widthPx) ?? 1;
  const widths = widthsOf(columns);
  const leftPx = (widthPx - sum(widths) + ENTRY_GAP_PX) / 2;
  const heights = [...Map.groupBy(all, (_, i) => Math.floor(i / columns)).values()]
    .map((row) => ROW_PX + LINE_PX * (Math.max(...row.map(({ lines }) => lines.length)) - 1));
  return {
    heightPx: sum(heights),
    entries: all.map(({ series, kinds, lines }, i) => ({
      series,
      kinds,
      lines,
      x: leftPx + sum(widths.slice(0, i % columns)),
      y: sum(heights.slice(0, Math.floor(i / columns))) + ROW_PX / 2,
    })),
  };
}

/** The symbol of an entry, unless it is only a line. */
function symbolOf({ series, kinds }: Entry, paints: Paints): Spec | undefined {
  const { color, shape = "circle", hollow } = paints.styleOf(series);
  const has = (...some: LayerKind[]): boolean => some.some((kind) => kinds.includes(kind));
  const paint = hollow ? { fill: "white", stroke: color } : { fill: color, stroke: "transparent" };
  if (has("points", "labelled")) {
    return { ...paint, shape, size: symbolSize(RADIUS_PX.plain, shape) };
  }
  if (has("ranges")) return { ...paint, shape: CAPSULE, size: 80 };
  if (has("dots")) return { ...paint, shape: "circle", size: 14 };
  return has("area", "bars", "boxes") ? { ...paint, shape: SWATCH, size: 80 } : undefined;
}

export function legendSpec({ entries, heightPx }: Legend, paints: Paints): Spec {
  const strokes = entries
    .filter(({ kinds }) => kinds.some((kind) => ["line", "steps", "rules"].includes(kind)))
    .map(({ series, x, y }) => ({ series, x, x2: x + KEY_PX, y }));
  const symbols = entries.flatMap((entry) => {
    const symbol = symbolOf(entry, paints);
    return symbol ? [{ series: entry.series, x: entry.x + KEY_PX / 2, y: entry.y, ...symbol }] : [];
  });
  const texts = entries.map(({ series, lines, x, y }) => (
    { series, text: lines, x: x + KEY_PX + KEY_GAP_PX, y }
  ));
  const literal = (field: string): Spec => ({ [field]: { field, type: "nominal", scale: null } });
  return {
    width: 1,
    height: heightPx,
    layer: [
      unit(strokes, { type: "rule", strokeWidth: 1.3 }, {
        ...unscaled("x", "x2", "y"),
        ...paints.channel("stroke"),
        ...paints.channel("strokeDash"),
      }),
      unit(symbols, { type: "point", strokeWidth: 0.9 }, {
        ...unscaled("x", "y", "size"),
        ...literal("fill"),
        ...literal("stroke"),
        ...literal("shape"),
      }),
      unit(texts, { type: "text", align: "left", cursor: "pointer" }, {
        ...unscaled("x", "y"),
        text: { field: "text" },
      }),
    ].filter(({ data }) => (data as { values: unknown[] }).values.length > 0),
  };
}
