/** Applies `--only` and `--label` to a chart. */
import { refuse } from "../../core/input/errors.ts";
import {
  type Axis,
  type Chart,
  mapPanels,
  type Panel,
  panelsOf,
  type Point,
  seriesOf,
  stackOf,
} from "./chart.ts";
import { type Style, styleOf } from "./style.ts";

/** How the schemes are to be drawn. Each is known by its label. */
export interface SchemeView {
  /** The name to draw for every scheme. */
  readonly names: ReadonlyMap<string, string>;
  readonly hidden: ReadonlySet<string>;
  /** Of the schemes that have no fixed style. */
  readonly styles: Readonly<Record<string, Style>>;
}

export const PLAIN_VIEW: SchemeView = { names: new Map(), hidden: new Set(), styles: {} };

const schemeOf = ({ about, series }: Point): string => about ?? series;

/** Drops the hidden schemes' points, and the cells that were about those schemes alone. */
function withoutHidden(chart: Chart, { names, hidden }: SchemeView): Chart {
  const isWanted = (panel: Panel): boolean => {
    const schemes = panel.layers.flatMap(({ points }) => points.map(schemeOf))
      .filter((label) => names.has(label));
    return schemes.length === 0 || schemes.some((label) => !hidden.has(label));
  };
  const rows = chart.rows.map((row) =>
    row.map((cell) => stackOf(cell).filter(isWanted)).filter((stack) => stack.length > 0)
  ).filter((row) => row.length > 0);
  return mapPanels({ ...chart, rows }, (panel) => ({
    ...panel,
    layers: panel.layers.map((layer) => (
      { ...layer, points: layer.points.filter((point) => !hidden.has(schemeOf(point))) }
    )),
  }));
}

/** Replaces each label that stands as a whole word, so that a legend or a title follows too. */
function renamer(names: SchemeView["names"]): (text: string) => string {
  const labels = [...names.keys()].sort((a, b) => b.length - a.length)
    .map((label) => label.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pattern = new RegExp(`(?<![\\w+-])(?:${labels.join("|")})(?![\\w+-])`, "g");
  return (text) => text.replace(pattern, (label) => names.get(label)!);
}

/** A renamed series keeps its style. */
function renamed(chart: Chart, names: SchemeView["names"]): Chart {
  const rename = renamer(names);
  const cell = <T>(value: T): T => typeof value === "string" ? rename(value) as T : value;
  const axis = (own: Axis): Axis => ({ ...own, title: rename(own.title) });
  const [name] = [...Map.groupBy(seriesOf(chart), rename)].find(([, all]) => all.length > 1) ?? [];
  if (name) refuse("--label", `a chart already has a series called ${JSON.stringify(name)}`);
  const given = new Map(Object.entries(chart.styles ?? {}));
  const styles = new Map<string, Style>();
  const point = ({ series, text, x, y, ...rest }: Point): Point => {
    const style = given.get(series) ?? styleOf(series);
    if (style) styles.set(rename(series), style);
    return { ...rest, series: rename(series), text: cell(text), x: cell(x), y: cell(y) };
  };
  const { rows } = mapPanels(chart, (panel) => ({
    ...panel,
    title: cell(panel.title),
    x: axis(panel.x),
    y: axis(panel.y),
    layers: panel.layers.map((layer) => ({ ...layer, points: layer.points.map(point) })),
  }));
  return { ...chart, rows, styles: Object.fromEntries(styles) };
}

/** What the chart's points are about: schemes, by their labels, and any other series. */
export function schemesIn({ rows }: Chart): Set<string> {
  return new Set(
    panelsOf(rows).flatMap(({ layers }) => layers.flatMap((l) => l.points.map(schemeOf))),
  );
}

export function viewed(chart: Chart, view: SchemeView): Chart {
  const styled = { ...chart, styles: { ...view.styles, ...chart.styles } };
  const kept = view.hidden.size > 0 ? withoutHidden(styled, view) : styled;
  const isRenamed = [...view.names].some(([label, name]) => label !== name);
  return isRenamed ? renamed(kept, view.names) : kept;
}
