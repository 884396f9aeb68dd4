/** The Pareto frontier of gain (utilization or throughput) against delay. */
import { type Claim, holds } from "./claims.ts";

export interface Tradeoff {
  readonly label: string;
  readonly gain: number;
  readonly delayMs: number;
}

/** The points that no other beats on both counts, by rising delay. */
export function frontier<T extends Tradeoff>(points: readonly T[]): T[] {
  let best = -Infinity;
  return points.toSorted((a, b) => a.delayMs - b.delayMs || b.gain - a.gain).filter(({ gain }) => {
    if (gain <= best) return false;
    best = gain;
    return true;
  });
}

/** The height at `delayMs` of the line through the frontier; undefined to the left of its start. */
export function frontierGainAt(points: readonly Tradeoff[], delayMs: number): number | undefined {
  const line = frontier(points);
  const index = line.findLastIndex((point) => point.delayMs <= delayMs);
  if (index < 0) return undefined;
  const [left, right] = [line[index], line[index + 1]];
  if (!right) return left.gain;
  const share = (delayMs - left.delayMs) / (right.delayMs - left.delayMs);
  return left.gain + share * (right.gain - left.gain);
}

/** The rival closest to `own` when both axes are logarithmic, so that neither one's unit matters. */
function nearestRival(own: Tradeoff, rivals: readonly Tradeoff[]): Tradeoff {
  const distance = ({ gain, delayMs }: Tradeoff): number => {
    const logs = Math.hypot(Math.log(gain / own.gain), Math.log(delayMs / own.delayMs));
    return Number.isNaN(logs) ? Infinity : logs;
  };
  return rivals.reduce((nearest, rival) => distance(rival) < distance(nearest) ? rival : nearest);
}

/** That `own` lies above the line through the rivals' frontier, so that none beats it on both counts. */
export function outsideFrontier(
  options: { id: string; claim: string; own: Tradeoff; rivals: readonly Tradeoff[]; unit: string },
): Claim {
  const { id, claim, own, rivals, unit } = options;
  const lineGain = frontierGainAt(rivals, own.delayMs);
  const betters = rivals.filter((rival) => rival.gain > own.gain && rival.delayMs < own.delayMs);
  const against = lineGain === undefined
    ? "no prior scheme has so little delay"
    : `the frontier is at ${lineGain.toFixed(1)}${unit}`;
  const beaten = betters.length > 0 ? `; beaten by ${betters.map((b) => b.label).join(", ")}` : "";
  const point = ({ gain, delayMs }: Tradeoff): string =>
    `${gain.toFixed(1)}${unit} at ${delayMs.toFixed(0)} ms`;
  const nearest = nearestRival(own, rivals);
  return holds({
    id,
    claim,
    paper: "outside",
    measured: `${point(own)}; nearest rival: ${nearest.label}, ${point(nearest)}; ` + against +
      beaten,
    band: "above the frontier",
    ok: own.gain > (lineGain ?? 0) &&
      [own, ...rivals].every(({ gain, delayMs }) => Number.isFinite(gain + delayMs)),
  });
}
