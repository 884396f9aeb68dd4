/** How much of a run a picture can show. */

/** More lines than this in a panel cannot be told apart. */
export const MAX_FLOWS = 8;
/** About as many bins as a chart has pixels across. */
const MAX_BINS = 400;
const MIN_BINS = 50;

/**
 * The smallest round bin width that keeps a time series readable. Bins shorter than `rttMs` would
 * show an unpaced flow's bursts in place of its rate, so only a short run gets those.
 */
export function binMsFor(durationS: number, rttMs = 0): number {
  const runMs = durationS * 1000;
  const minMs = Math.max(runMs / MAX_BINS, Math.min(rttMs, runMs / MIN_BINS));
  for (let decade = 10;; decade *= 10) {
    const fitting = [decade, 2 * decade, 5 * decade].find((ms) => ms >= minMs);
    if (fitting) return fitting;
  }
}
