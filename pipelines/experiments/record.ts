/** Which time series are recorded for `--plot` and `--series`, so that memory stays bounded. */
import type { Result, Series } from "../../core/metrics/result.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import { checkBins } from "../../core/scenario/validate.ts";
import { simulate, type SimulateOptions } from "../../core/simulate.ts";
import { sum, unique } from "../tables/stats.ts";
import { placeNamer } from "./places.ts";
import { flowCount, type Run, scenarioOf } from "./plan.ts";
import { binMsFor, MAX_FLOWS } from "./plots/run.ts";

// These count the bins of every flow.
/** Longer series do not come with the results. They are simulated again, and taken in parts. */
const HELD_BINS = 300_000;
const PART_BINS = 50_000;
/** A chart of this many takes some 500 MB to draw. */
const DRAWN_BINS = 50_000;

export interface Wanted {
  readonly plot: boolean;
  readonly series: boolean;
  readonly binMs?: number;
}

export interface Recording {
  /** What the run's scenario records. */
  readonly record?: Scenario["record"];
  /** The time step of the run's CSV rows. The plot's, which is that of `record`, may be longer. */
  readonly binMs: number;
}

function usualBinMs(run: Run): number {
  const { durationS, flows } = scenarioOf(run);
  return binMsFor(durationS, flows.reduce((max, flow) => Math.max(max, flow.rttMs ?? 0), 0));
}

/** The run of each set-up that is shown over time: its first offset, seed and repeat. */
export function firstRuns(runs: readonly Run[]): Run[] {
  return runs.filter((run, index) => run.setup !== runs[index - 1]?.setup);
}

/** For each run that the files show. Refuses series that are too long. */
export function recordingsOf(all: readonly Run[], wanted: Wanted): Map<Run, Recording> {
  const runs = wanted.plot || wanted.series ? firstRuns(all) : [];
  const placeOf = placeNamer(unique(runs.map(({ setup }) => setup)));
  const binMsOf = (run: Run): number => wanted.binMs ?? usualBinMs(run);
  const binsOf = (some: readonly Run[], maxFlows = Infinity): number =>
    sum(
      some.map((run) =>
        1000 * run.base.durationS! / binMsOf(run) * Math.min(flowCount(run), maxFlows)
      ),
    );
  const isHeld = wanted.series && binsOf(runs) <= HELD_BINS;
  const recordings = new Map<Run, Recording>();
  for (const chart of Map.groupBy(runs, (run) => placeOf(run.setup)).values()) {
    const widening = wanted.plot ? Math.ceil(binsOf(chart, MAX_FLOWS) / DRAWN_BINS) : 1;
    for (const run of chart) {
      const binMs = binMsOf(run);
      if (wanted.series) checkBins({ ...scenarioOf(run), record: { binMs } }, ["--bin"]);
      const drawnMs = Math.max(binMs, Math.min(widening * binMs, usualBinMs(run)));
      const forPlot = wanted.plot ? { binMs: drawnMs, maxFlows: MAX_FLOWS } : undefined;
      recordings.set(run, { binMs, record: isHeld && drawnMs === binMs ? { binMs } : forPlot });
    }
  }
  return recordings;
}

/** Hands over a run's series for the CSV file: from its result, or else by simulating it again. */
export function giveSeries(
  { run, result: { series }, binMs }: { run: Run; result: Result; binMs: number },
  options: SimulateOptions,
  take: (part: Series) => void,
): void {
  if (series?.binMs === binMs && series.flows.length === flowCount(run)) return take(series);
  const seriesParts = { bins: Math.ceil(PART_BINS / flowCount(run)), take };
  simulate({ ...scenarioOf(run), record: { binMs } }, { ...options, seriesParts });
}
