/** The summary of a run: as much of its result as the tables of `sim`, a sweep and the page need. */
import type { Note, Result } from "../../../core/metrics/result.ts";
import type { Scenario } from "../../../core/scenario/scenario.ts";
import { sum } from "../../tables/stats.ts";
import type { Run } from "../plan.ts";
import { type Measures, measuresFrom } from "./measures.ts";

export interface Summary {
  readonly measures: Measures;
  readonly flows: readonly Measures[];
  readonly notes: readonly Note[];
}

/** A run's summary, or the message of its failure. */
export type Outcome = Summary | string;

/** A run with its summary, which is empty if there is an `error`. */
export interface Finished extends Run, Summary {
  readonly error?: string;
}

export function summaryOf(result: Result, { durationS, flows: specs }: Scenario): Summary {
  // A flow's throughput is over its own life, so its share of the bytes depends on that life.
  const mbits = specs.map(({ startS = 0, stopS = Infinity }, i) =>
    result.flows[i].throughputMbps * Math.max(0, Math.min(stopS, durationS) - startS)
  );
  const totalMbits = sum(mbits);
  const flows = result.flows.map((flow, i) => ({ ...flow, share: mbits[i] / totalMbits }));
  return {
    measures: measuresFrom(({ ofRun }) => ofRun?.(result)),
    flows: flows.map((flow) => measuresFrom(({ ofFlow }) => ofFlow?.(flow))),
    notes: result.notes,
  };
}

/** Adds the measures of the flows under test. Runs with one scenario may differ in which those are. */
export function finish(run: Run, outcome: Outcome): Finished {
  if (typeof outcome === "string") {
    return { ...run, measures: {}, flows: [], notes: [], error: outcome };
  }
  const measures = measuresFrom(({ overFlows }, name) => {
    if (!overFlows) return outcome.measures[name];
    const values = run.setup.tested.flatMap((index) => outcome.flows[index][name] ?? []);
    return values.length > 0 ? overFlows(values) : undefined;
  });
  return { ...run, ...outcome, measures };
}
