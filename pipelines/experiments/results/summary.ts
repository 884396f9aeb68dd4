/** The summary of a run: as much of its result as the tables of `sim`, a sweep and the page need. */
import type { Note, Result, SizeClass } from "../../../core/metrics/result.ts";
import type { Scenario } from "../../../core/scenario/scenario.ts";
import { sum } from "../../tables/stats.ts";
import type { Run } from "../plan.ts";
import { type Measures, measuresFrom, SIZE_MEASURES } from "./measures.ts";

/** The short flows of one range of sizes, from the entry `flow` of the scenario. */
export interface SizeSummary extends Pick<SizeClass, "aboveBytes" | "upToBytes"> {
  readonly flow: number;
  readonly measures: Measures;
}

export interface Summary {
  readonly measures: Measures;
  readonly flows: readonly Measures[];
  readonly sizes: readonly SizeSummary[];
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
  const [forwardMbits, reverseMbits] = [false, true]
    .map((reverse) => sum(mbits.filter((_, i) => (specs[i].reverse ?? false) === reverse)));
  const flows = result.flows.map((flow, i) => (
    { ...flow, share: mbits[i] / (flow.reverse ? reverseMbits : forwardMbits) }
  ));
  return {
    measures: measuresFrom(({ ofRun }) => ofRun?.(result)),
    flows: flows.map((flow) => measuresFrom(({ ofFlow }) => ofFlow?.(flow))),
    sizes: flows.flatMap((own, flow) =>
      own.bySize?.map(({ aboveBytes, upToBytes, ...completion }) => {
        const measures = measuresFrom(
          ({ ofFlow }) => ofFlow!({ ...own, ...completion }),
          SIZE_MEASURES,
        );
        return { flow, aboveBytes, upToBytes, measures };
      }) ?? []
    ),
    notes: result.notes,
  };
}

/** Adds the measures of the flows under test. Runs with one scenario may differ in which those are. */
export function finish(run: Run, outcome: Outcome): Finished {
  if (typeof outcome === "string") {
    return { ...run, measures: {}, flows: [], sizes: [], notes: [], error: outcome };
  }
  const measures = measuresFrom(({ overFlows }, name) => {
    if (!overFlows) return outcome.measures[name];
    const values = run.setup.tested.flatMap((index) => outcome.flows[index][name] ?? []);
    return values.length > 0 ? overFlows(values) : undefined;
  });
  return { ...run, ...outcome, measures };
}
