/** Where everything goes in the chart: the scatter, and beside or below it the runs over time. */
import { clamp } from "../../core/units.ts";
import { BOLD_SCALE, textWidthPx } from "../../pipelines/charts/text.ts";
import { sum } from "../../pipelines/tables/stats.ts";
import { type Column, columnsOf } from "../lines.ts";
import { allCurves, type Curve, type Panel, type PanelKind, PANELS, panelsOf } from "../panels.ts";
import type { Router } from "../router.ts";
import type { Results } from "../run/lab.ts";
import { type Stretch, stretchOf } from "../state.ts";
import { type Frame, linearScale, type Scale, shortened, TEXT_PX } from "./drawing.tsx";

const LEFT_PX = 46;
const RIGHT_PX = 20;
const TITLE_PX = 28;
const BOTTOM_PX = 42;
export const ROW_PX = 20;
/** The two rows of single marks, with the gap above them. */
const MARKS_PX = 38;
const MARKS_GAP_PX = 10;
/** A column narrower than this goes on a row of its own. */
const COLUMN_PX = 280;
const SIDE_BY_SIDE_PX = 640;
/** In a narrower panel, the zoom's button does not fit beside the title. It gets a row at the top. */
const TITLE_AND_BUTTON_PX = 275;
const NARROW_SCATTER_PX = 300;
/** The bounds on the height of a panel whose weight is 1, and that height on a phone. */
const PANEL_PX = { min: 76, max: 160, narrow: 88 };

/** In pixels from the start of its legend's first row. */
export interface LegendEntry extends Pick<Curve, "name"> {
  /** Absent in a heading. */
  readonly style?: Curve["style"];
  readonly x: number;
  readonly row: number;
}

export interface PlacedPanel extends Panel {
  readonly frame: Frame;
  readonly y: Scale;
  /** The curves of the previous result. */
  readonly ghosts: readonly Curve[];
  /** It stands above the panel's title. */
  readonly legend: { readonly top: number; readonly entries: readonly LegendEntry[] };
}

export interface PlacedColumn {
  /** From the top of its first panel to its time axis. */
  readonly frame: Frame;
  readonly panels: readonly PlacedPanel[];
  readonly router?: Router & { readonly marksFrame: Frame };
}

export interface Layout {
  readonly widthPx: number;
  readonly heightPx: number;
  /** Whether the scatter is beside the columns. */
  readonly isBeside: boolean;
  readonly scatter: Frame;
  /** The bottom of the zoom's button, which ends where the first row of columns does. */
  readonly buttonY: number;
  readonly stretch: Stretch;
  readonly x: Scale;
  readonly columns: readonly PlacedColumn[];
}

function flowed(
  items: readonly Pick<LegendEntry, "name" | "style">[],
  widthPx: number,
): LegendEntry[] {
  let [x, row] = [0, 0];
  return items.filter(({ name }) => name).map(({ name, style }) => {
    const textPx = textWidthPx(shortened(name), TEXT_PX);
    const entryPx = style ? textPx + 35 : BOLD_SCALE * textPx + 12;
    if (x > 0 && x + entryPx - 10 > widthPx) [x, row] = [0, row + 1];
    x += entryPx;
    return { name: shortened(name), style, x: x - entryPx, row };
  });
}

function legendOf(panel: Panel, { title, router }: Column, widthPx: number): LegendEntry[] {
  if (panel.kind === "rate") return flowed([{ name: title }, ...allCurves(panel)], widthPx);
  if (panel.kind !== "target") return [];
  return flowed([{ name: router!.title }, ...panel.curves], widthPx);
}

function topOf(panels: readonly Panel[], kind: PanelKind): number {
  let top = 0;
  for (const { points } of panels.filter((each) => each.kind === kind).flatMap(allCurves)) {
    for (const [, value] of points) top = Math.max(top, value ?? 0);
  }
  return top;
}

/** The height and the axis of one kind of panel. They are the same in every column. */
interface Row {
  readonly legendTop: number;
  readonly top: number;
  readonly height: number;
  readonly y: Scale;
}

/** `now` and `before` are the panels of all columns. Without `roomPx`, they have a phone's height. */
function rowsOf(
  now: readonly (Panel & { entries: readonly LegendEntry[] })[],
  before: readonly Panel[],
  roomPx?: number,
): Map<PanelKind, Row> {
  const kinds = [...Map.groupBy(now, ({ kind }) => kind)].map(([kind, alike]) => {
    const rows = Math.max(...alike.map(({ entries }) => (entries.at(-1)?.row ?? -1) + 1));
    return { kind, legendPx: ROW_PX * rows, gapPx: kind === "target" ? ROW_PX / 2 : 0 };
  });
  const fixedPx = kinds.reduce((px, { legendPx, gapPx }) => px + gapPx + legendPx + TITLE_PX, 0) +
    BOTTOM_PX + (kinds.some(({ kind }) => kind === "target") ? MARKS_PX : 0);
  const weights = kinds.reduce((total, { kind }) => total + PANELS[kind].weight, 0);
  const unitPx = roomPx === undefined
    ? PANEL_PX.narrow
    : clamp((roomPx - fixedPx) / weights, PANEL_PX.min, PANEL_PX.max);
  let nextPx = 0;
  return new Map(kinds.map(({ kind, legendPx, gapPx }) => {
    const legendTop = nextPx + gapPx, top = legendTop + legendPx + TITLE_PX;
    const height = Math.round(unitPx * PANELS[kind].weight);
    nextPx = top + height;
    // The previous result may stretch an axis, but not so far that the present one is flattened.
    const own = topOf(now, kind), highest = Math.max(own, Math.min(3 * own, topOf(before, kind)));
    const y = kind === "accelerates"
      ? linearScale(0, 100, 2)
      : linearScale(0, 1.04 * highest || 1, Math.max(3, height / 19));
    return [kind, { legendTop, top, height, y }];
  }));
}

/** `roomPx` is the height that it should keep to, if the scatter fits beside the columns. */
export function layoutOf(
  results: Results,
  previous: Results | undefined,
  { widthPx, roomPx }: { widthPx: number; roomPx: number },
): Layout {
  const columns = columnsOf(results, results.state);
  const earlier = (previous ? columnsOf(previous, results.state) : [])
    .map((column) => ({ title: column.title, panels: panelsOf({ ...column, router: undefined }) }));

  const isBeside = widthPx >= SIDE_BY_SIDE_PX;
  const isAlone = results.attempts.length === 1;
  const scatterPx = isBeside
    ? Math.round((isAlone || columns.length > 1 ? 0.26 : 0.35) * widthPx)
    : widthPx;
  const leftPx = isBeside ? scatterPx + 10 : 0;
  const across = clamp(Math.floor((widthPx - leftPx) / COLUMN_PX), 1, columns.length || 1);
  const columnPx = (widthPx - leftPx) / across, width = columnPx - LEFT_PX - RIGHT_PX;

  const panels = columns.map((column) =>
    panelsOf(column).map((panel) => ({ ...panel, entries: legendOf(panel, column, width) }))
  );
  const rows = rowsOf(
    panels.flat(),
    earlier.flatMap((each) => each.panels),
    isBeside ? roomPx - ROW_PX : undefined,
  );
  const axisPxOf = ({ router }: Column): number => {
    const { top, height } = rows.get(router ? "accelerates" : "window")!;
    return top + height + (router ? MARKS_PX : 0);
  };
  /** The height of the first `count` rows of columns. */
  const rowsPx = (count: number): number =>
    sum(
      Array.from({ length: count }, (_, row) =>
        BOTTOM_PX + Math.max(...columns.slice(row * across, (row + 1) * across).map(axisPxOf))),
    );
  const buttonPx = width < TITLE_AND_BUTTON_PX ? ROW_PX + 4 : 0;
  const timePx = buttonPx + rowsPx(Math.ceil(columns.length / across));
  const scatterHeightPx = isBeside && columns.length > 0 ? buttonPx + rowsPx(1) : NARROW_SCATTER_PX;
  // On a phone the runs over time come first if the scatter has but one point.
  const [scatterY, timeY] = isBeside ? [0, 0] : isAlone ? [timePx, 0] : [0, scatterHeightPx];
  const scatterTopPx = TITLE_PX + (isBeside ? ROW_PX : 0);

  const placed = (column: Column, i: number): PlacedColumn => {
    const x = leftPx + (i % across) * columnPx + LEFT_PX;
    const topPx = timeY + buttonPx + rowsPx(Math.floor(i / across));
    const frameOf = (top: number, height: number): Frame => ({ x, y: topPx + top, width, height });
    const before = earlier.find(({ title }) => title === column.title)?.panels;
    const [firstPx, axisPx] = [rows.get("rate")!.top, axisPxOf(column)];
    const marksPx = MARKS_PX - MARKS_GAP_PX;
    return {
      frame: frameOf(firstPx, axisPx - firstPx),
      panels: panels[i].map(({ entries, ...panel }) => {
        const { legendTop, top, height, y } = rows.get(panel.kind)!;
        const ghosts = before?.find(({ kind }) => kind === panel.kind)?.curves ?? [];
        const legend = { top: topPx + legendTop, entries };
        return { ...panel, frame: frameOf(top, height), y, ghosts, legend };
      }),
      router: column.router && { ...column.router, marksFrame: frameOf(axisPx - marksPx, marksPx) },
    };
  };
  const stretch = stretchOf(results.state);
  return {
    widthPx,
    heightPx: ROW_PX + (isBeside ? Math.max(timePx, scatterHeightPx) : timePx + scatterHeightPx),
    isBeside,
    scatter: {
      x: LEFT_PX,
      y: scatterY + scatterTopPx,
      width: scatterPx - LEFT_PX - RIGHT_PX,
      height: scatterHeightPx - scatterTopPx - BOTTOM_PX - (isBeside ? 0 : 10),
    },
    buttonY: timeY + (buttonPx || (rows.get("rate")?.top ?? 0)),
    stretch,
    x: linearScale(stretch.fromS, stretch.fromS + stretch.spanS, Math.max(3, width / 55)),
    columns: columns.map(placed),
  };
}
