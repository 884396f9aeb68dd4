/** Where a laid-out panel's marks and labels are, in pixels. */
import { groups } from "../tables/stats.ts";
import { shareAlong } from "./axes.ts";
import type { Layer, Point } from "./chart.ts";
import { along, type Box, type Mark, placeLabels, type Spot, spread } from "./labels.ts";
import { END_GAP_PX, type Frame } from "./layout.ts";
import { FONT_PX } from "./text.ts";

export const RADIUS_PX = { bold: 6, plain: 4.25, faint: 3.1 };
/** A mark that is nearer than this to a later one would be hidden by it. */
const HIDING_PX = 3;
const ENLARGEMENT = 1.6;
/** The points of a star reach this far beyond its radius. */
const STAR_REACH = 1.15;

export interface Label extends Spot {
  readonly series: string;
  readonly text: string;
  readonly isBold: boolean;
  readonly align: "left" | "center" | "right";
  readonly leader?: readonly [from: Spot, to: Spot];
  readonly isClear: boolean;
}

function spotOf({ panel, widthPx, heightPx }: Frame, { x, y }: Point): Spot {
  return {
    x: widthPx * shareAlong(panel.x, Number(x ?? NaN)),
    y: heightPx * (1 - shareAlong(panel.y, Number(y ?? NaN))),
  };
}

function isInside({ widthPx, heightPx }: Frame, { x, y }: Spot): boolean {
  return x >= 0 && x <= widthPx && y >= 0 && y <= heightPx;
}

function markLayers({ panel }: Frame): Layer[] {
  return panel.layers.filter(({ kind }) => kind === "points" || kind === "labelled");
}

/** The radius of each mark. In a scatter, one that another would hide is drawn larger. */
export function markRadii(frame: Frame): Map<Point, number> {
  const { x, y, layers } = frame.panel;
  const joined = new Set(
    layers.filter(({ kind }) => kind === "line").flatMap(({ points }) =>
      points.map((p) => p.series)
    ),
  );
  const radii = new Map<Point, number>();
  const above: (Spot & { series: string; radiusPx: number })[] = [];
  for (const { points, weight } of markLayers(frame).reverse()) {
    for (const point of points.toReversed()) {
      radii.set(point, RADIUS_PX[weight ?? "plain"]);
      if (x.categorical || y.categorical || joined.has(point.series)) continue;
      const spot = spotOf(frame, point);
      const cover = above.find((other) =>
        other.series !== point.series && Math.hypot(other.x - spot.x, other.y - spot.y) < HIDING_PX
      );
      if (cover) radii.set(point, ENLARGEMENT * Math.min(cover.radiusPx, RADIUS_PX.bold));
      above.push({ ...spot, series: point.series, radiusPx: radii.get(point)! });
    }
  }
  return radii;
}

/** The lines and error bars that a label had better not cross. */
function linesOf(frame: Frame): Box[] {
  const at = (point: Point): Spot => spotOf(frame, point);
  const segments = frame.panel.layers.flatMap(({ kind, points }): Point[][] => {
    if (kind === "line") {
      return groups(points, ({ series }) => series)
        .flatMap((line) => line.slice(1).map((point, i) => [line[i], point]));
    }
    if (kind !== "boxes") {
      return points.map((point) => [point.low, point.high].map((y = NaN) => ({ ...point, y })));
    }
    return points.flatMap(({ series, x, y, x2 = NaN, y2 = NaN }) => {
      const corners = [[x, y], [x2, y], [x2, y2], [x, y2]].map(([x, y]) => ({ series, x, y }));
      return corners.map((corner, i) => [corners.at(i - 1)!, corner]);
    });
  });
  return segments.map((ends) => ends.map(at))
    .filter((ends) => ends.every(({ x, y }) => Number.isFinite(x + y)))
    .flatMap(([from, to]) => along(from, to)).filter((dot) => isInside(frame, dot));
}

function pointLabels(frame: Frame): Label[] {
  if (!frame.panel.layers.some(({ kind }) => kind === "labelled")) return [];
  const radii = markRadii(frame);
  const all = markLayers(frame).flatMap(({ kind, points, weight }) =>
    points.map((point) => ({
      ...spotOf(frame, point),
      radiusPx: STAR_REACH * radii.get(point)!,
      series: point.series,
      text: point.text ?? point.series,
      isBold: weight === "bold",
      kind,
    }))
  ).filter((mark) => isInside(frame, mark));
  const named = all.filter(({ kind }) => kind === "labelled");
  const marks: Mark[] = all.filter(({ kind }) => kind !== "labelled");
  const placed = placeLabels(named, { ...frame, lines: linesOf(frame), marks });
  return placed.map(({ box, leaderEnd, isClear }, i) => {
    // The text is narrower than its box, so it is set against the side that faces its mark.
    const side = Math.abs(box.x - named[i].x) < box.halfWidth ? 0 : Math.sign(box.x - named[i].x);
    return {
      ...named[i],
      x: box.x - side * box.halfWidth,
      y: box.y,
      align: (["right", "center", "left"] as const)[side + 1],
      leader: leaderEnd && [named[i], leaderEnd],
      isClear,
    };
  });
}

function endLabels(frame: Frame): Label[] {
  const ends = frame.panel.layers.filter(({ kind }) => kind === "ends")
    .flatMap(({ points, weight }) =>
      points.map(({ series, ...point }) => (
        { ...spotOf(frame, { series, ...point }), series, isBold: weight === "bold" }
      ))
    ).filter(({ y }) => Number.isFinite(y)).sort((a, b) => a.y - b.y);
  const left = frame.widthPx + END_GAP_PX;
  return spread(ends.map(({ y }) => y), FONT_PX + 1, frame.heightPx).map((y, i) => ({
    ...ends[i],
    text: ends[i].series,
    align: "left",
    x: left,
    y,
    leader: [{ x: ends[i].x + 5, y: ends[i].y }, { x: left - 2, y }],
    isClear: y <= frame.heightPx,
  }));
}

export function labelsOf(frame: Frame): Label[] {
  return [...pointLabels(frame), ...endLabels(frame)];
}
