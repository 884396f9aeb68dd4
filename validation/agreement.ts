/** What is measured of a set-up, and when two measurements agree. */
import type { Result } from "../core/metrics/result.ts";
import { mean, standardDeviation, sum } from "../pipelines/tables/stats.ts";

export const MEASURES = [
  "utilization",
  "throughput_mbps",
  "mean_queue_ms",
  "p95_queue_ms",
  "first_flow_share",
  "completion_ms",
  "drop_share",
  "uplink_utilization",
  "uplink_mean_queue_ms",
] as const;

export type Measure = typeof MEASURES[number];
export type Measures = Partial<Record<Measure, number>>;

/** A mean of runs, with their standard deviation where it is known. */
export interface Measured {
  readonly values: Measures;
  readonly deviations: Measures;
}

export interface Band {
  /** Of utilization and of the share dropped, in percentage points. */
  readonly points: number;
  /** Of delays and throughput. */
  readonly percent: number;
}

const DELAY_SLACK_MS = 2;
export const SHARE_POINTS = 10;
export const COMPLETION = { percent: 5, slackMs: 3 } as const;

export function measuresOf(result: Result): Measures {
  const packets = result.flows.filter((flow) => !flow.reverse).map((flow) => flow.deliveredPackets);
  const reverse = result.flows.filter((flow) => flow.reverse && flow.deliveredPackets > 0);
  return {
    utilization: result.utilization,
    throughput_mbps: result.throughputMbps,
    mean_queue_ms: result.meanQueueMs,
    p95_queue_ms: result.p95QueueMs,
    first_flow_share: packets[0] / sum(packets),
    completion_ms: result.flows[0].medianCompletionMs ?? NaN,
    drop_share: result.hops[0].drops / result.hops[0].arrivedPackets,
    uplink_utilization: result.ackHops?.[0].utilization ?? NaN,
    uplink_mean_queue_ms: sum(reverse.map((flow) => flow.meanQueueMs * flow.deliveredPackets)) /
      sum(reverse.map((flow) => flow.deliveredPackets)),
  };
}

export function averaged(runs: readonly Measures[]): Measured {
  const over = (statistic: (values: number[]) => number): Measures =>
    Object.fromEntries(
      MEASURES.filter((name) => name in runs[0])
        .map((name) => [name, statistic(runs.map((run) => run[name]!))]),
    );
  return { values: over(mean), deviations: over(standardDeviation) };
}

function allowance(measure: Measure, theirs: number, band: Band): number {
  switch (measure) {
    case "utilization":
    case "uplink_utilization":
    case "drop_share":
      return band.points / 100;
    case "first_flow_share":
      return SHARE_POINTS / 100;
    case "throughput_mbps":
      return theirs * band.percent / 100;
    case "completion_ms":
      return Math.max(theirs * COMPLETION.percent / 100, COMPLETION.slackMs);
    default:
      return Math.max(theirs * band.percent / 100, DELAY_SLACK_MS);
  }
}

/** The measures of `theirs` from which ours are further than the band and than their deviation. */
export function outside(ours: Measures, theirs: Measured, band: Band): Measure[] {
  return MEASURES.filter((measure) => {
    const value = theirs.values[measure];
    // NaN is a measure of nothing, such as the delay where no packet arrived.
    if (value === undefined || Object.is(value, ours[measure])) return false;
    const most = Math.max(allowance(measure, value, band), theirs.deviations[measure] ?? 0);
    return !(Math.abs((ours[measure] ?? NaN) - value) <= most);
  });
}

/** Shares between flows are judged apart, so they do not decide whether a row agrees. */
export function agrees(ours: Measures, theirs: Measured, band: Band): boolean {
  return outside(ours, theirs, band).every((measure) => measure === "first_flow_share");
}
