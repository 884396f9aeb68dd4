/** Places the names of points so that they cover neither a mark nor each other. */
import { sum } from "../tables/stats.ts";
import { BOLD_SCALE, FONT_PX, textWidthPx } from "./text.ts";

/** In pixels, with y running down. */
export interface Spot {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Spot {
  readonly halfWidth: number;
  readonly halfHeight: number;
}

export interface Mark extends Spot {
  /** Default: that of an ordinary mark. */
  readonly radiusPx?: number;
}

export interface NamedMark extends Mark {
  readonly text: string;
  readonly isBold?: boolean;
}

export interface Placement {
  readonly box: Box;
  /** Where a line from the point meets the label, if they are too far apart to go without. */
  readonly leaderEnd?: Spot;
  /** Whether it is inside the scene, near its point, and covers no mark and no other label. */
  readonly isClear: boolean;
}

export interface Scene {
  readonly widthPx: number;
  readonly heightPx: number;
  /** Lines that a label had better not cross. */
  readonly lines: readonly Box[];
  /** Marks that have no label. */
  readonly marks?: readonly Mark[];
}

const MARK_RADIUS_PX = 4.5;
/** From the edge of a mark to its label. All but the first have a leader line. */
const GAPS_PX = [1.5, 8, 14, 22, 32, 44, 60];
const MAX_CLEAR_GAP_PX = 32;
/** A label without a leader must be this much nearer to its own mark than to any other. */
const AMBIGUITY_PX = 2.5;
const DIRECTIONS = 16;
const PASSES = 4;
/** The cost of a square pixel of overlap, in pixels of distance from the point. */
const OVERLAP_COST = 100;

export function overlapArea(a: Box, b: Box): number {
  return Math.max(0, a.halfWidth + b.halfWidth - Math.abs(a.x - b.x)) *
    Math.max(0, a.halfHeight + b.halfHeight - Math.abs(a.y - b.y));
}

function square({ x, y, radiusPx = MARK_RADIUS_PX }: Mark): Box {
  return { x, y, halfWidth: radiusPx, halfHeight: radiusPx };
}

function distance(spot: Spot, box: Box): number {
  return Math.hypot(
    Math.max(0, Math.abs(spot.x - box.x) - box.halfWidth),
    Math.max(0, Math.abs(spot.y - box.y) - box.halfHeight),
  );
}

/** Small boxes along a line, to stand in for it. */
export function along(from: Spot, to: Spot): Box[] {
  const count = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / 3);
  return Array.from({ length: count }, (_, i) => {
    const share = (i + 1) / count;
    const [x, y] = [from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)];
    return square({ x, y, radiusPx: 1 });
  });
}

interface Candidate extends Placement {
  readonly leader: Box[];
  /** What it costs whatever the other labels do. */
  readonly cost: number;
}

function covered(box: Box, others: readonly Box[]): number {
  let area = 0;
  for (const other of others) area += overlapArea(box, other);
  return area;
}

function candidates(
  own: NamedMark,
  others: readonly Mark[],
  scene: Scene,
): Candidate[] {
  const halfWidth = (own.isBold ? BOLD_SCALE : 1) * textWidthPx(own.text) / 2 + 0.5;
  const halfHeight = FONT_PX / 2 + 0.5;
  const marks = others.map(square);
  const reach = (unit: number): number => Math.max(-1, Math.min(1, 2 * unit));
  return GAPS_PX.flatMap((gap, ring) =>
    Array.from({ length: DIRECTIONS }, (_, turn): Candidate => {
      const angle = 2 * Math.PI * turn / DIRECTIONS;
      const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
      const radiusPx = square(own).halfWidth + gap;
      const end = { x: own.x + radiusPx * dx, y: own.y + radiusPx * dy };
      const [x, y] = [end.x + reach(dx) * halfWidth, end.y + reach(dy) * halfHeight];
      const box = { x, y, halfWidth, halfHeight };
      const leader = ring > 0 ? along(own, end).slice(1) : [];
      const outsidePx = Math.max(0, halfWidth - x, x + halfWidth - scene.widthPx) +
        Math.max(0, halfHeight - y, y + halfHeight - scene.heightPx);
      const overlap = FONT_PX * outsidePx + covered(box, marks);
      const isAmbiguous = ring === 0 &&
        others.some((other) => distance(other, box) < distance(own, box) + AMBIGUITY_PX);
      const cost = gap + (ring > 0 ? 6 : 0) + (turn % 4 === 0 ? 0 : 2) + (isAmbiguous ? 200 : 0) +
        OVERLAP_COST * overlap + covered(box, scene.lines) / 2 +
        2 * sum(leader.map((dot) => covered(dot, marks)));
      const isClear = overlap === 0 && !isAmbiguous && gap <= MAX_CLEAR_GAP_PX;
      return { box, leader, cost, isClear, leaderEnd: ring > 0 ? end : undefined };
    })
  ).sort((a, b) => a.cost - b.cost);
}

function clash(a: Candidate, b: Candidate): number {
  return OVERLAP_COST * overlapArea(a.box, b.box) +
    10 * (covered(a.box, b.leader) + covered(b.box, a.leader)) +
    8 * sum(a.leader.map((dot) => covered(dot, b.leader)));
}

/** Each label in turn, beginning with `first`, takes its cheapest place given the others. */
function settle(options: readonly Candidate[][], first: number): [Candidate[], cost: number] {
  const chosen: Candidate[] = [];
  const costs: number[] = [];
  for (let step = 0; step < PASSES * options.length; step++) {
    const i = (first + step) % options.length;
    costs[i] = Infinity;
    for (const option of options[i]) {
      if (option.cost >= costs[i]) break;
      const cost = chosen.reduce(
        (total, other, j) => j === i ? total : total + clash(option, other),
        option.cost,
      );
      if (cost < costs[i]) [costs[i], chosen[i]] = [cost, option];
    }
  }
  return [chosen, sum(costs)];
}

export function placeLabels(
  points: readonly NamedMark[],
  scene: Scene,
): Placement[] {
  if (points.length === 0) return [];
  const options = points.map((point, i) =>
    candidates(point, [...points.toSpliced(i, 1), ...scene.marks ?? []], scene)
  );
  // Whichever label goes first can take a place that another needs more, so a few orders are tried.
  const [chosen] = [0, 1, 2].map((third) => settle(options, Math.floor(third * points.length / 3)))
    .reduce((best, each) => each[1] < best[1] ? each : best);
  return chosen.map(({ box, leaderEnd, isClear }, i) => ({
    box,
    leaderEnd,
    isClear: isClear && chosen.every((other, j) => j === i || overlapArea(box, other.box) === 0),
  }));
}

/** Moves heights, given in rising order, as little as it must to keep them `gapPx` apart. */
export function spread(heightsPx: readonly number[], gapPx: number, maxPx: number): number[] {
  // Labels that touch form a block, which is centred on its points.
  const blocks: { count: number; totalPx: number }[] = [];
  const topOf = ({ count, totalPx }: typeof blocks[number]): number =>
    Math.max(0, Math.min(maxPx - (count - 1) * gapPx, totalPx / count - (count - 1) * gapPx / 2));
  for (const heightPx of heightsPx) {
    const block = { count: 1, totalPx: heightPx };
    while (
      blocks.length > 0 && topOf(blocks.at(-1)!) + blocks.at(-1)!.count * gapPx > topOf(block)
    ) {
      const { count, totalPx } = blocks.pop()!;
      block.count += count;
      block.totalPx += totalPx;
    }
    blocks.push(block);
  }
  return blocks.flatMap((block) =>
    Array.from({ length: block.count }, (_, i) => topOf(block) + i * gapPx)
  );
}
