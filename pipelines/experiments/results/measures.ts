/** What is reported of a run and of each of its flows. NaN stands for what could not be measured. */
import type { FlowResult, Note, Result } from "../../../core/metrics/result.ts";
import { METRICS, type Metrics, metricsOf } from "../../tables/metrics.ts";
import { jainIndex, meanOfKnown, sum } from "../../tables/stats.ts";
import { type Run, scenarioOf } from "../plan.ts";

/** Only sources that end or send messages have these. */
export const COMPLETION = [
  "started",
  "completed",
  "median_completion_ms",
  "p95_completion_ms",
] as const;
type Completion = Partial<Record<typeof COMPLETION[number], number>>;

export type FlowMeasures = Completion & {
  throughput_mbps: number;
  goodput_mbps: number;
  /** Of the bytes that all flows delivered. */
  share: number;
  mean_queue_ms: number;
  p95_queue_ms: number;
  drops: number;
};

/** `share` and the completions are those of the flows under test. */
export type Measures = Metrics & Completion & {
  goodput_mbps: number;
  jain_index: number;
  share: number;
};
export type Measure = keyof Measures;
export const MEASURES: readonly Measure[] = [
  ...METRICS,
  "goodput_mbps",
  "jain_index",
  "share",
  ...COMPLETION,
];

/** As much of a result as rows are made from. */
export interface Summary extends Metrics {
  readonly goodput_mbps: number;
  readonly flows: readonly FlowMeasures[];
  readonly notes: readonly Note[];
}

/** A run's summary, or why it has none. */
export type Outcome = Summary | string;

export interface Finished extends Run {
  /** Or the message of its failure, in which case it has no flows. */
  readonly outcome: Measures | string;
  readonly flows: readonly FlowMeasures[];
  readonly notes: readonly Note[];
}

function flowMeasures(flow: FlowResult): FlowMeasures {
  return {
    throughput_mbps: flow.throughputMbps,
    goodput_mbps: flow.goodputMbps,
    share: flow.throughputMbps > 0 ? 1 : NaN,
    mean_queue_ms: flow.meanQueueMs,
    p95_queue_ms: flow.p95QueueMs,
    drops: flow.drops,
    ...(flow.completed !== undefined && {
      started: flow.started,
      completed: flow.completed,
      median_completion_ms: flow.medianCompletionMs,
      p95_completion_ms: flow.p95CompletionMs,
    }),
  };
}

export function summaryOf(result: Result): Summary {
  const { goodputMbps, flows, notes } = result;
  return { ...metricsOf(result), goodput_mbps: goodputMbps, flows: flows.map(flowMeasures), notes };
}

/** A flow's throughput is over its own life, so its share of the bytes depends on that life. */
function withShares(run: Run, flows: readonly FlowMeasures[]): readonly FlowMeasures[] {
  if (flows.length === 1) return flows;
  const { durationS, flows: specs } = scenarioOf(run);
  const mbits = specs.map(({ startS = 0, stopS = Infinity }, i) =>
    flows[i].throughput_mbps * Math.max(0, Math.min(stopS, durationS) - startS)
  );
  const total = sum(mbits);
  return flows.map((flow, i) => ({ ...flow, share: mbits[i] / total }));
}

/** The counts of several flows are summed, and their times averaged. */
function completionOf(flows: readonly FlowMeasures[]): Completion {
  const ending = flows.filter((flow) => flow.completed !== undefined);
  if (ending.length === 0) return {};
  return Object.fromEntries(
    COMPLETION.map((name) => [
      name,
      (name.endsWith("_ms") ? meanOfKnown : sum)(ending.map((flow) => flow[name]!)),
    ]),
  );
}

export function finish(run: Run, outcome: Outcome): Finished {
  if (typeof outcome === "string") return { ...run, outcome, flows: [], notes: [] };
  const { flows: alone, notes, ...metrics } = outcome;
  const flows = withShares(run, alone);
  const tested = run.setup.tested.map((index) => flows[index]);
  const measures = {
    ...metrics,
    jain_index: jainIndex(flows.map((flow) => flow.throughput_mbps)),
    share: sum(tested.map((flow) => flow.share)),
    ...completionOf(tested),
  };
  return { ...run, outcome: measures, flows, notes };
}

/** Reduces each field over `all`. A field that only some have is NaN in the others. */
export function eachField<T extends Partial<Record<string, number>>>(
  all: readonly T[],
  reduce: (values: number[]) => number,
): T {
  const reduced: Record<string, number> = {};
  for (const each of all) {
    for (const name in each) reduced[name] ??= reduce(all.map((other) => other[name] ?? NaN));
  }
  return reduced as T;
}
