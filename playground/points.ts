/** From the bins of a series to the points of a line. */
import type { Series } from "../core/metrics/result.ts";
import type { Outcome } from "./run/job.ts";
import type { Stretch } from "./state.ts";

/** Evenly spaced. A value is null where there is none. */
export type Points = readonly (readonly [timeS: number, value: number | null])[];

/** Each step is drawn as one point. It takes the bins from `bin` until just before `endBin`. */
export type Steps = readonly {
  readonly timeS: number;
  readonly bin: number;
  readonly endBin: number;
}[];

/** A short bin may have no packet, and so no value. A line goes on across a gap of this length. */
export const BRIDGED_S = 0.1;
/** A rate is smoothed over no more than this share of what is drawn. */
const MAX_SMOOTHED_SHARE = 1 / 30;

/** The bins of a stretch and one more at each end, `merged` at a time. Each stands at its middle. */
export function stepsOf(series: Series, { fromS, spanS }: Stretch, merged = 1): Steps {
  const { binMs, queueMs: { length } } = series;
  const stepMs = binMs * merged;
  const first = Math.max(0, Math.floor(1000 * fromS / stepMs) - 1);
  const last = Math.min(Math.ceil(1000 * (fromS + spanS) / stepMs), Math.ceil(length / merged) - 1);
  return Array.from({ length: last - first + 1 }, (_, i) => ({
    timeS: (first + i + 0.5) * stepMs / 1000,
    bin: (first + i) * merged,
    endBin: Math.min(length, (first + i + 1) * merged),
  }));
}

/** A rate over less than an RTT would show an unpaced flow's bursts, so only a zoom does that. */
export function rateStepsOf({ series, rttsMs: [rttMs] }: Outcome, stretch: Stretch): Steps {
  const stepMs = Math.min(rttMs, MAX_SMOOTHED_SHARE * 1000 * stretch.spanS);
  return stepsOf(series, stretch, Math.max(1, Math.round(stepMs / series.binMs)));
}

/** The mean of each step's bins, with equal weights unless `weightAt` gives others. */
export function pointsOf(
  valueAt: (bin: number) => number | null,
  steps: Steps,
  weightAt?: (bin: number) => number,
): Points {
  return steps.map(({ timeS, bin, endBin }) => {
    let [total, weights] = [0, 0];
    for (; bin < endBin; bin++) {
      const value = valueAt(bin), weight = weightAt?.(bin) ?? 1;
      if (value === null || Number.isNaN(value)) continue;
      total += weight * value;
      weights += weight;
    }
    return [timeS, weights > 0 ? total / weights : null];
  });
}

/** The nearest point with a value. Undefined if `timeS` is in a gap of the line. */
export function pointAt(
  points: Points,
  timeS: number,
): { timeS: number; value: number } | undefined {
  const stepS = points.length > 1 ? points[1][0] - points[0][0] : Infinity;
  let reachS = Math.max(stepS, BRIDGED_S) / 2 + 1e-9, nearest;
  for (const [pointS, value] of points) {
    if (value === null || Math.abs(pointS - timeS) >= reachS) continue;
    reachS = Math.abs(pointS - timeS);
    nearest = { timeS: pointS, value };
  }
  return nearest;
}
