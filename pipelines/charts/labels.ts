/** Places the names of scatter points so that they cover neither a point nor each other. */
import { FONT_PX, textWidthPx } from "./style.ts";

/** In pixels, with y running down. */
export interface Spot {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Spot {
  readonly halfWidth: number;
  readonly halfHeight: number;
}

export interface Placement {
  readonly box: Box;
  /** Where a line from the point meets the label, if they are too far apart to go without. */
  readonly leaderEnd?: Spot;
}

const MARK_RADIUS_PX = 5.5;
const GAPS_PX = [7, 14, 22, 32, 44, 60, 80];
const DIRECTIONS = 16;
const PASSES = 8;

export function overlapArea(a: Box, b: Box): number {
  return Math.max(0, a.halfWidth + b.halfWidth - Math.abs(a.x - b.x)) *
    Math.max(0, a.halfHeight + b.halfHeight - Math.abs(a.y - b.y));
}

function square({ x, y }: Spot, half: number): Box {
  return { x, y, halfWidth: half, halfHeight: half };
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
    return square({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) }, 1);
  });
}

interface Candidate extends Placement {
  readonly leader: Box[];
  /** What it costs whatever the other labels do. */
  readonly cost: number;
}

interface Scene {
  readonly widthPx: number;
  readonly heightPx: number;
  /** Lines that a label had better not cross. */
  readonly lines: readonly Box[];
}

const covered = (box: Box, others: readonly Box[]): number =>
  others.reduce((area, other) => area + overlapArea(box, other), 0);

function candidates(
  own: Spot & { text: string },
  others: readonly Spot[],
  scene: Scene,
): Candidate[] {
  const halfWidth = textWidthPx(own.text) / 2 + 1;
  const halfHeight = FONT_PX / 2 + 1;
  const marks = others.map((other) => square(other, MARK_RADIUS_PX));
  const reach = (unit: number): number => Math.max(-1, Math.min(1, 2 * unit));
  return GAPS_PX.flatMap((gap, ring) =>
    Array.from({ length: DIRECTIONS }, (_, turn) => {
      const angle = 2 * Math.PI * turn / DIRECTIONS;
      const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
      const end = { x: own.x + gap * dx, y: own.y + gap * dy };
      const [x, y] = [end.x + reach(dx) * halfWidth, end.y + reach(dy) * halfHeight];
      const box = { x, y, halfWidth, halfHeight };
      const leader = ring > 0 ? along(own, end).slice(1) : [];
      const outside = Math.max(0, halfWidth - x, x + halfWidth - scene.widthPx) +
        Math.max(0, halfHeight - y, y + halfHeight - scene.heightPx);
      // Without a leader, a label that is as near to another point could be taken for its name.
      const confusable = ring === 0 && others.some((other) => distance(other, box) < gap + 3);
      const cost = gap + 2 * (turn % 4 === 0 ? 0 : 1) + 200 * outside + (confusable ? 25 : 0) +
        20 * covered(box, marks) + covered(box, scene.lines) +
        leader.reduce((area, dot) => area + covered(dot, marks), 0);
      return { box, leader, cost, leaderEnd: ring > 0 ? end : undefined };
    })
  );
}

function clash(a: Candidate, b: Candidate): number {
  return 20 * overlapArea(a.box, b.box) +
    5 * (covered(a.box, b.leader) + covered(b.box, a.leader)) +
    a.leader.reduce((area, dot) => area + 8 * covered(dot, b.leader), 0);
}

/** Each label in turn takes its cheapest place given the others, a few times over. */
export function placeLabels(
  points: readonly (Spot & { text: string })[],
  scene: Scene,
): Placement[] {
  const options = points.map((point, i) =>
    candidates(point, points.toSpliced(i, 1), scene).sort((a, b) => a.cost - b.cost)
  );
  const chosen: Candidate[] = [];
  for (let pass = 0; pass < PASSES; pass++) {
    options.forEach((list, i) => {
      let min = Infinity;
      for (const option of list) {
        if (option.cost >= min) break;
        const cost = chosen.reduce(
          (c, other, j) => j === i ? c : c + clash(option, other),
          option.cost,
        );
        if (cost < min) [min, chosen[i]] = [cost, option];
      }
    });
  }
  return chosen;
}
