/** Works out the size of each panel, so that a chart fits a column or a page of a paper. */
import { sum } from "../tables/stats.ts";
import { categoriesOf, isSame, ticksOf } from "./axes.ts";
import { type Axis, type Chart, type Panel, stackOf } from "./chart.ts";
import { BOLD_SCALE, FONT_PX, LINE_PX, textWidthPx, widestPx, wrap } from "./text.ts";

/** A chart has 100 pixels to the inch. */
export const PT_PER_PX = 0.72;
/** A column and the text block of a two-column paper. */
export const WIDTHS_PT = { column: 240, page: 504 } as const;
export const MAX_HEIGHT_PT = 400;
/** Around the whole chart. */
export const PADDING_PX = 2;
export const ROW_GAP_PX = 8;
export const TICK_PX = 3;
/** Between a tick and its label, and between the labels and the title. */
export const AXIS_PAD_PX = 3;
export const TITLE_GAP_PX = 5;
/** From a point to its text. */
export const TEXT_GAP_PX = 8;
/** From the right edge of a panel to the names in its margin. */
export const END_GAP_PX = 12;

const DEFAULT_HEIGHT_PX = 150;
const MIN_HEIGHT_PX = 44;
const CATEGORY_PX = 17;
const BAR_PX = 14;
const MAX_CATEGORY_WIDTH_PX = 150;
const CELL_GAP_PX = 14;
const STACK_GAP_PX = 9;
/** Room for half of the last label of an x axis. */
const OVERHANG_PX = 8;

/** What is written along an axis. A neighbouring panel may have the labels or the title instead. */
export interface Guide {
  readonly hasLabels: boolean;
  readonly title: readonly string[];
}

export interface Frame {
  readonly panel: Panel;
  readonly widthPx: number;
  readonly heightPx: number;
  readonly title: readonly string[];
  readonly x: Guide;
  readonly y: Guide;
  /** The room for the y axis's ticks and labels, which is the same for the panels of a cell. */
  readonly yLabelsPx: number;
}

export interface RowLayout {
  readonly cells: readonly (readonly Frame[])[];
  /** Before each cell: from the chart's left edge, or from the right edge of the cell before. */
  readonly gapsPx: readonly number[];
  /** From a panel's lower edge to the top of the next one in its cell. */
  readonly stackGapPx: number;
  readonly heightPx: number;
}

/** Inside the padding. */
export function innerWidthPx({ width }: Pick<Chart, "width">): number {
  return Math.floor(WIDTHS_PT[width] / PT_PER_PX) - 2 * PADDING_PX;
}

export function categoryLines(name: string): string[] {
  return wrap(name, MAX_CATEGORY_WIDTH_PX);
}

export function yTicksOf(axis: Axis, heightPx: number): number[] {
  return ticksOf(axis, heightPx, 22);
}

function heightOf(panel: Panel, shrink: number): number {
  if (!panel.y.categorical) {
    return Math.max(MIN_HEIGHT_PX, Math.round(shrink * (panel.heightPx ?? DEFAULT_HEIGHT_PX)));
  }
  const names = categoriesOf(panel, "y");
  const bars = panel.layers.find(({ kind }) => kind === "bars")?.points ?? [];
  const textPx = Math.max(...names.map((name) => categoryLines(name).length)) * LINE_PX;
  const wishedPx = Math.max(CATEGORY_PX, BAR_PX * bars.length / names.length, textPx + 3);
  const heightPx = panel.heightPx ?? wishedPx * names.length;
  return Math.round(Math.max(shrink * heightPx, textPx * names.length));
}

function yLabelsOf(panel: Panel, heightPx: number): string[] {
  return panel.y.categorical
    ? categoriesOf(panel, "y").flatMap(categoryLines)
    : yTicksOf(panel.y, heightPx).map((tick) => String(tick).replace("-", "−"));
}

function sharesY(a: Panel, b: Panel | undefined): boolean {
  return isSame(a.y, b?.y) && isSame(categoriesOf(a, "y"), categoriesOf(b!, "y"));
}

function titleLines(title: string | undefined, lengthPx: number, fontPx?: number): string[] {
  return title ? wrap(title, lengthPx, fontPx) : [];
}

type PartialFrame = Pick<Frame, "panel" | "heightPx" | "y" | "yLabelsPx">;

/** The heights and the y axes of a row's panels, which do not depend on their widths. */
function partialFramesOf(row: readonly (readonly Panel[])[], shrink: number): PartialFrame[][] {
  return row.map((stack, column) => {
    const parts = stack.map((panel, level) => {
      const heightPx = heightOf(panel, shrink);
      const beside = row[column - 1]?.[level];
      const hasLabels = !sharesY(panel, beside);
      const hasTitle = panel.y.title !== beside?.y.title;
      const title = hasTitle ? titleLines(panel.y.title, heightPx + LINE_PX) : [];
      return { panel, heightPx, y: { hasLabels, title } };
    });
    const labels = parts.flatMap(({ panel, heightPx, y }) =>
      y.hasLabels ? yLabelsOf(panel, heightPx) : []
    );
    const yLabelsPx = Math.ceil(TICK_PX + (labels.length > 0 ? AXIS_PAD_PX + widestPx(labels) : 0));
    return parts.map((part) => ({ ...part, yLabelsPx }));
  });
}

function titlePx(lines: readonly string[], gapPx: number): number {
  return lines.length > 0 ? lines.length * LINE_PX + gapPx : 0;
}

function leftOf(stack: readonly PartialFrame[]): number {
  return Math.max(...stack.map(({ y, yLabelsPx }) => yLabelsPx + titlePx(y.title, AXIS_PAD_PX)));
}

/** The room for the names in a cell's right margin. */
function rightOf(stack: readonly PartialFrame[]): number {
  const names = stack.flatMap(({ panel }) => panel.layers).filter(({ kind }) => kind === "ends")
    .flatMap(({ points }) => points.map(({ series }) => series));
  return names.length > 0 ? Math.ceil(END_GAP_PX + widestPx(names)) : 0;
}

function abovePx({ title }: Frame): number {
  return titlePx(title, TITLE_GAP_PX);
}

function belowPx({ x }: Frame): number {
  return TICK_PX + (x.hasLabels ? AXIS_PAD_PX + FONT_PX : 0) + titlePx(x.title, AXIS_PAD_PX);
}

/** Extends a linear x axis until the texts beside its points fit. */
function withRoomForTexts(panel: Panel, widthPx: number): Panel {
  const texts = panel.layers.filter(({ kind }) => kind === "texts").flatMap(({ points }) => points);
  if (texts.length === 0 || panel.x.log) return panel;
  const [low, high] = panel.x.domain!;
  const needed = texts.map(({ x, text }) =>
    low + (Number(x) - low) / (1 - (textWidthPx(text!) + TEXT_GAP_PX) / widthPx)
  );
  const ceiling = Math.min(panel.x.ceiling ?? Infinity, high);
  return { ...panel, x: { ...panel.x, domain: [low, Math.max(high, ...needed)], ceiling } };
}

/** `next` is the row below, which may have the titles of this row's x axes. */
function rowLayout(
  row: readonly PartialFrame[][],
  next: readonly PartialFrame[][] | undefined,
  { widthPx: roomPx, gapsPx }: { widthPx: number; gapsPx: number[] },
): RowLayout {
  const shares = row.map(([{ panel }]) => panel.widthShare ?? 1);
  const plotsPx = roomPx - sum(gapsPx) - Math.max(OVERHANG_PX, rightOf(row.at(-1)!));
  const cells = row.map((stack, column) => {
    const widthPx = Math.floor(plotsPx * shares[column] / sum(shares));
    return stack.map((partial, level): Frame => {
      const { panel } = partial;
      const hasLabels = !isSame(panel.x, stack[level + 1]?.panel.x);
      const below = stack[level + 1] ?? (next?.[column] ?? next?.at(-1))?.[0];
      const hasTitle = panel.x.title !== below?.panel.x.title;
      return {
        ...partial,
        panel: withRoomForTexts(panel, widthPx),
        widthPx,
        title: titleLines(panel.title, widthPx + OVERHANG_PX, BOLD_SCALE * FONT_PX),
        x: { hasLabels, title: hasTitle ? titleLines(panel.x.title, widthPx + OVERHANG_PX) : [] },
      };
    });
  });
  const stackGapPx = Math.max(
    STACK_GAP_PX,
    ...cells.flatMap((stack) =>
      stack.slice(1).map((frame, i) => belowPx(stack[i]) + abovePx(frame) + STACK_GAP_PX - TICK_PX)
    ),
  );
  const heights = cells.map((stack) =>
    sum(stack.map(({ heightPx }) => heightPx + stackGapPx)) - stackGapPx + belowPx(stack.at(-1)!)
  );
  const topPx = Math.max(FONT_PX / 2, ...cells.map(([frame]) => abovePx(frame)));
  return { cells, gapsPx, stackGapPx, heightPx: topPx + Math.max(...heights) };
}

function layoutAt(chart: Chart, shrink: number): RowLayout[] {
  const rows = chart.rows.map((row) => partialFramesOf(row.map(stackOf), shrink));
  const hasNames = ([[{ panel }]]: PartialFrame[][]): boolean => Boolean(panel.y.categorical);
  return rows.map((row, index) => {
    // Rows of one kind begin at one place. If they also have one length, they form a grid.
    const alike = rows.filter((other) => hasNames(other) === hasNames(row));
    const grid = alike.filter(({ length }) => length === row.length);
    const gapsPx = row.map((_, i) =>
      i === 0
        ? Math.max(...alike.map(([first]) => leftOf(first)))
        : CELL_GAP_PX + Math.max(...grid.map((each) => rightOf(each[i - 1]) + leftOf(each[i])))
    );
    const next = chart.legendPerRow ? undefined : rows[index + 1];
    return rowLayout(row, next, { widthPx: innerWidthPx(chart), gapsPx });
  });
}

/**
 * Lays out a chart whose axes have their domains. The panels shrink, if they must and can, until
 * they take no more than `roomPx` of height.
 */
export function layoutOf(chart: Chart, roomPx: number): RowLayout[] {
  for (let percent = 100;; percent -= 5) {
    const rows = layoutAt(chart, percent / 100);
    if (sum(rows.map((row) => row.heightPx + ROW_GAP_PX)) <= roomPx || percent <= 30) return rows;
  }
}
