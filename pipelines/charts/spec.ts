/** Turns a chart into a self-contained Vega-Lite specification. */
import { rounded, sum } from "../tables/stats.ts";
import { withDomains } from "./axes.ts";
import {
  type Chart,
  inRows,
  type Layer,
  mapPanels,
  panelsOf,
  type Point,
  seriesOf,
  stackOf,
} from "./chart.ts";
import {
  AXIS_PAD_PX,
  innerWidthPx,
  layoutOf,
  MAX_HEIGHT_PT,
  PADDING_PX,
  PT_PER_PX,
  ROW_GAP_PX,
  TICK_PX,
  TITLE_GAP_PX,
  WIDTHS_PT,
} from "./layout.ts";
import { legendOf, legendSpec } from "./legend.ts";
import { Paints, PICKED, type Spec } from "./marks.ts";
import { panelSpec } from "./panel.ts";
import { labelsOf } from "./scene.ts";
import { stylesFor } from "./style.ts";
import { BOLD_SCALE, FONT, FONT_PX, LINE_PX, wrap } from "./text.ts";

export type { Spec };

const TITLE_PX = 11;
/** The estimate of a chart's height can be short by this much. */
const HEIGHT_SLACK_PX = 8;

export interface Heading {
  readonly title: string;
  /** Lines under the title that a caption could give instead, such as the name of a trace. */
  readonly notes: readonly string[];
  /** Lines without which the chart would mislead. They stay when it is printed. */
  readonly warnings?: readonly string[];
}

const CONFIG = {
  // A viewer without the font falls back on one that is no wider.
  font: `${FONT}, Verdana, sans-serif`,
  background: "white",
  padding: PADDING_PX,
  view: { stroke: null },
  axis: {
    labelFontSize: FONT_PX,
    labelLineHeight: LINE_PX - 1,
    labelPadding: AXIS_PAD_PX,
    labelLimit: 0,
    labelSeparation: 3,
    titleFontSize: FONT_PX,
    titleFontWeight: "normal",
    titleLineHeight: LINE_PX,
    titlePadding: AXIS_PAD_PX,
    gridColor: "#ECECEC",
    gridWidth: 0.7,
    domainColor: "#666666",
    domainWidth: 0.7,
    tickColor: "#666666",
    tickSize: TICK_PX,
    tickWidth: 0.7,
  },
  axisQuantitative: { labelOverlap: "greedy" },
  axisX: { labelFlush: false },
  title: {
    fontSize: FONT_PX,
    lineHeight: LINE_PX,
    subtitleFontSize: FONT_PX,
    subtitleColor: "#444444",
    offset: TITLE_GAP_PX,
  },
  text: { fontSize: FONT_PX, lineHeight: LINE_PX },
} as const;

function withLetters(chart: Chart): Chart {
  let count = 0;
  const rows = chart.rows.map((row) =>
    row.map((cell) => {
      const [first, ...rest] = stackOf(cell);
      if (!first.title) return cell;
      return [
        { ...first, title: `(${String.fromCharCode(97 + count++)}) ${first.title}` },
        ...rest,
      ];
    })
  );
  return { ...chart, rows };
}

/** These series lose the labels that only give their names, and so go into the legend. */
function withoutLabels(chart: Chart, names: ReadonlySet<string>): Chart {
  const stays = ({ series, text }: Point): boolean => text !== undefined || !names.has(series);
  const split = (layer: Layer): Layer[] => {
    if (layer.kind !== "labelled" && layer.kind !== "ends") return [layer];
    const plain = layer.kind === "ends" ? [] : layer.points.filter((point) => !stays(point));
    return [{ ...layer, kind: "points", points: plain }, {
      ...layer,
      points: layer.points.filter(stays),
    }];
  };
  return mapPanels(chart, (panel) => ({ ...panel, layers: panel.layers.flatMap(split) }));
}

function spacer(widthPx: number): Spec {
  return { width: widthPx, height: 1, data: { values: [] }, mark: { type: "point", aria: false } };
}

/** The rows and the legends, from top to bottom, and the series whose labels found no clear place. */
function viewsOf(chart: Chart, roomPx: number): { views: Spec[]; crowded: string[] } {
  const names = seriesOf(chart);
  const paints = new Paints(names, stylesFor(names, chart.styles ?? {}));
  const legendFor = (rows: Chart["rows"]) => legendOf(panelsOf(rows), innerWidthPx(chart));
  const legends = chart.legendPerRow
    ? chart.rows.map((row) => legendFor([row]))
    : [...chart.rows.slice(1).map(() => undefined), legendFor(chart.rows)];
  const legendsPx = sum(legends.map((legend) => legend ? legend.heightPx + ROW_GAP_PX : 0));
  const rows = layoutOf(
    chart.lettered ? withLetters(chart) : chart,
    roomPx - legendsPx,
  );
  const crowded: string[] = [];
  const views = rows.flatMap(({ cells, gapsPx, stackGapPx }, index) => {
    const hconcat = cells.flatMap((frames, column) => {
      const vconcat = frames.map((frame) => {
        const labels = labelsOf(frame);
        crowded.push(...labels.filter(({ isClear }) => !isClear).map(({ series }) => series));
        return panelSpec(frame, labels, paints);
      });
      // With flush bounds Vega-Lite gives a stack no width, so the next spacer includes that width.
      const spacerPx = (cells[column - 1]?.[0].widthPx ?? 0) + gapsPx[column];
      return [spacer(spacerPx), { vconcat, spacing: stackGapPx, bounds: "flush" }];
    });
    const legend = legends[index];
    return [
      { hconcat, spacing: 0, bounds: "flush" },
      ...legend ? [legendSpec(legend, paints)] : [],
    ];
  });
  return { views, crowded };
}

function linesOf(chart: Chart, texts: readonly string[] = []): string[] {
  return texts.flatMap((text) => wrap(text, innerWidthPx(chart)));
}

/** `roomPx` is the height that the panels and the legends may take. */
function clearViewsOf(chart: Chart, roomPx: number): Spec[] {
  const unlabelled = new Set<string>();
  while (true) {
    const { views, crowded } = viewsOf(withoutLabels(chart, unlabelled), roomPx);
    // Without the longest of them, the others may fit.
    const [longest] = crowded.filter((name) => !unlabelled.has(name)).sort((a, b) =>
      b.length - a.length
    );
    if (longest === undefined) return views;
    unlabelled.add(longest);
  }
}

/** For a phone: the cells of a chart that is a page wide, set in one or two columns. */
function narrowed(chart: Chart): Chart {
  const rows = chart.rows.flatMap((row) => inRows(row, row.length > 3 ? 2 : 1));
  return { ...chart, width: "column", rows };
}

/** Moves the data of all views into `datasets`, where equal data stands once. */
function withDatasets(spec: Spec): Spec {
  const names = new Map<string, string>();
  const hoist = (key: string, value: unknown): unknown => {
    if (key !== "data") return value;
    const json = JSON.stringify((value as { values: unknown }).values, roundNumbers);
    if (!names.has(json)) names.set(json, `rows${names.size}`);
    return { name: names.get(json) };
  };
  const views = JSON.parse(JSON.stringify(spec, hoist));
  const datasets = Object.fromEntries([...names].map(([json, name]) => [name, JSON.parse(json)]));
  return { ...views, datasets };
}

function roundNumbers(_key: string, value: unknown): unknown {
  return typeof value === "number" ? rounded(value) : value;
}

/** With `narrow`, the specification also holds the views that the report shows on a phone. */
export function toSpec(given: Chart, heading: Heading, { narrow = false } = {}): Spec {
  const chart = withDomains(given);
  const warnings = linesOf(chart, heading.warnings);
  const pagePx = MAX_HEIGHT_PT / PT_PER_PX - 2 * PADDING_PX - HEIGHT_SLACK_PX;
  return withDatasets({
    $schema: "https://vega.github.io/schema/vega-lite/v6.json",
    description: heading.title,
    title: {
      text: wrap(heading.title, innerWidthPx(chart), TITLE_PX * BOLD_SCALE),
      subtitle: [...warnings, ...linesOf(chart, heading.notes)],
      fontSize: TITLE_PX,
      anchor: "start",
      offset: ROW_GAP_PX,
    },
    params: [{ name: PICKED, value: null }],
    vconcat: clearViewsOf(chart, pagePx - warnings.length * LINE_PX),
    spacing: ROW_GAP_PX,
    config: CONFIG,
    usermeta: {
      widthPt: WIDTHS_PT[chart.width],
      warnings,
      ...(narrow && chart.width === "page" && { narrow: clearViewsOf(narrowed(chart), Infinity) }),
    },
  });
}

/** For a paper, whose caption gives the title: the chart alone, with any warnings under it. */
export function forPrint({ title: _, ...spec }: Spec): { spec: Spec; widthPt: number } {
  const { warnings, widthPt } = spec.usermeta as { warnings: string[]; widthPt: number };
  const title = { text: warnings, orient: "bottom", fontWeight: "normal", color: "#444444" };
  return { spec: warnings.length > 0 ? { ...spec, title } : spec, widthPt };
}
