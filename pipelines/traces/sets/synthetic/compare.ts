/** How closely each synthetic stand-in behaves like the recording that it replaces. */
import type { Result } from "../../../../core/metrics/result.ts";
import { pathScenario, traceLink } from "../../../../core/scenario/path.ts";
import { simulate } from "../../../../core/simulate.ts";
import type { Trace } from "../../../../core/trace.ts";
import { readSources } from "./sources.ts";
import { standInFor } from "./generate.ts";

const SCHEMES = ["abc", "cubic-codel"];
/** How far a stand-in may be from its recording: shares of rate and delay, points of utilization. */
export const STAND_IN_BANDS = { mean: 0.05, utilization: 0.07, p95Delay: 0.3 } as const;

export type StandInRow = {
  recording: string;
  stand_in: string;
  /** `coarse` where only the recording's packets per 100 ms are known. */
  source: "whole" | "coarse";
  scheme: string;
  recorded_mbps: number;
  synthetic_mbps: number;
  recorded_utilization: number;
  synthetic_utilization: number;
  recorded_p95_delay_ms: number;
  synthetic_p95_delay_ms: number;
  within_bands: boolean;
};

function run(scheme: string, trace: Trace): Result {
  const scenario = pathScenario({ scheme, link: traceLink("link") });
  return simulate(scenario, { traces: { link: trace } });
}

function withinBands(recorded: Result, synthetic: Result): boolean {
  return Math.abs(synthetic.capacityMbps / recorded.capacityMbps - 1) <= STAND_IN_BANDS.mean &&
    Math.abs(synthetic.utilization - recorded.utilization) <= STAND_IN_BANDS.utilization &&
    Math.abs(synthetic.p95DelayMs / recorded.p95DelayMs - 1) <= STAND_IN_BANDS.p95Delay;
}

/** Runs the paper's standard experiment on each recording in `folder` and on its stand-in. */
export async function standInRows(folder: string): Promise<StandInRow[]> {
  return (await readSources(folder)).flatMap(({ name, trace, coarse }) => {
    const standIn = standInFor(name);
    return SCHEMES.map((scheme): StandInRow => {
      const recorded = run(scheme, trace), synthetic = run(scheme, standIn.trace);
      return {
        recording: name,
        stand_in: standIn.name,
        source: coarse ? "coarse" : "whole",
        scheme,
        recorded_mbps: recorded.capacityMbps,
        synthetic_mbps: synthetic.capacityMbps,
        recorded_utilization: recorded.utilization,
        synthetic_utilization: synthetic.utilization,
        recorded_p95_delay_ms: recorded.p95DelayMs,
        synthetic_p95_delay_ms: synthetic.p95DelayMs,
        within_bands: withinBands(recorded, synthetic),
      };
    });
  });
}
