/** How closely each synthetic trace behaves like the recording that it replaces. */
import type { Result } from "../../../../core/metrics/result.ts";
import { pathScenario, traceLink } from "../../../../core/scenario/path.ts";
import { simulate } from "../../../../core/simulate.ts";
import type { Trace } from "../../../../core/trace.ts";
import { syntheticFor } from "./generate.ts";
import { readSources } from "./sources.ts";

const SCHEMES = ["abc", "cubic-codel"];
/** How far a synthetic trace may be from its recording: shares of rate and delay, points of utilization. */
const TOLERANCES = { mean: 0.05, utilization: 0.07, p95Delay: 0.3 } as const;

export type ComparisonRow = {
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

function withinTolerance(recorded: Result, synthetic: Result): boolean {
  return Math.abs(synthetic.capacityMbps / recorded.capacityMbps - 1) <= TOLERANCES.mean &&
    Math.abs(synthetic.utilization - recorded.utilization) <= TOLERANCES.utilization &&
    Math.abs(synthetic.p95DelayMs / recorded.p95DelayMs - 1) <= TOLERANCES.p95Delay;
}

/** Runs the paper's standard experiment on each recording in `folder` and on its synthetic trace. */
export async function comparisonRows(folder: string): Promise<ComparisonRow[]> {
  return (await readSources(folder)).flatMap(({ name, trace, coarse }) => {
    const generated = syntheticFor(name);
    return SCHEMES.map((scheme): ComparisonRow => {
      const recorded = run(scheme, trace), synthetic = run(scheme, generated.trace);
      return {
        recording: name,
        stand_in: generated.name,
        source: coarse ? "coarse" : "whole",
        scheme,
        recorded_mbps: recorded.capacityMbps,
        synthetic_mbps: synthetic.capacityMbps,
        recorded_utilization: recorded.utilization,
        synthetic_utilization: synthetic.utilization,
        recorded_p95_delay_ms: recorded.p95DelayMs,
        synthetic_p95_delay_ms: synthetic.p95DelayMs,
        within_bands: withinTolerance(recorded, synthetic),
      };
    });
  });
}
