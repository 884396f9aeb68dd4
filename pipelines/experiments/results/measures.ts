/**
 * The table of measures. The text and JSON of `sim`, the files and charts of a sweep, the playground
 * and the figures all come from it. Add a measure at the end, so that columns keep their places.
 */
import type { FlowResult, Result } from "../../../core/metrics/result.ts";
import { jainIndex, meanOfKnown, sum, unique } from "../../tables/stats.ts";

/** The tables and charts that are meant for people. JSON and CSV files have every measure. */
export type Output = "sim" | "sweep" | "playground";

export interface Measure {
  /** On an axis, and above a column if `heading` is absent. */
  readonly title: string;
  readonly heading?: string;
  /** A measure in "%" is a fraction in files. */
  readonly unit: "Mbit/s" | "ms" | "%" | "packets" | "";
  /** Decimal places in a table. */
  readonly digits: number;
  /** Its value for all flows together, and for one flow. NaN if it could not be measured. */
  ofRun?(result: Result): number;
  ofFlow?(flow: FlowResult & { share: number }): number | undefined;
  /**
   * Without `ofRun`: how the values of the flows under test give the run's. Over runs, every measure
   * is the mean of the values that are not NaN.
   */
  overFlows?(values: number[]): number;
  readonly shownIn: readonly Output[];
  /** It is shown only if a run has several flows. */
  readonly needsSeveralFlows?: boolean;
}

const RATE = { unit: "Mbit/s", digits: 2 } as const;
const TIME = { unit: "ms", digits: 1 } as const;
const PERCENT = { unit: "%", digits: 1 } as const;

/** For a measure that a run and each of its flows have under the same name. */
function ofBoth(field: keyof Result & keyof FlowResult): Pick<Measure, "ofRun" | "ofFlow"> {
  return { ofRun: (result) => result[field], ofFlow: (flow) => flow[field] };
}

const TABLE = {
  capacity_mbps: { title: "capacity", ...RATE, ofRun: (run) => run.capacityMbps, shownIn: ["sim"] },
  throughput_mbps: {
    title: "throughput",
    ...RATE,
    ...ofBoth("throughputMbps"),
    shownIn: ["sim", "playground"],
  },
  utilization: {
    title: "utilization",
    ...PERCENT,
    ofRun: (run) => run.utilization,
    shownIn: ["sim", "sweep", "playground"],
  },
  mean_queue_ms: {
    title: "mean queuing delay",
    heading: "mean queue",
    ...TIME,
    ...ofBoth("meanQueueMs"),
    shownIn: ["sim", "playground"],
  },
  p95_queue_ms: {
    title: "p95 queuing delay",
    heading: "p95 queue",
    ...TIME,
    ...ofBoth("p95QueueMs"),
    shownIn: ["sim", "sweep", "playground"],
  },
  mean_delay_ms: {
    title: "mean delay",
    ...TIME,
    ofRun: (run) => run.meanDelayMs,
    shownIn: ["sim"],
  },
  p95_delay_ms: {
    title: "p95 delay",
    ...TIME,
    ofRun: (run) => run.p95DelayMs,
    shownIn: ["sim", "playground"],
  },
  drops: {
    title: "drops",
    unit: "packets",
    digits: 0,
    ...ofBoth("drops"),
    shownIn: ["sim", "playground"],
  },
  goodput_mbps: { title: "goodput", ...RATE, ...ofBoth("goodputMbps"), shownIn: ["sim"] },
  jain_index: {
    title: "Jain's index",
    heading: "Jain",
    unit: "",
    digits: 3,
    ofRun: ({ flows }) => jainIndex(flows.map((flow) => flow.throughputMbps)),
    shownIn: ["sim", "playground"],
    needsSeveralFlows: true,
  },
  share: {
    title: "share of the bytes",
    heading: "share",
    ...PERCENT,
    ofFlow: (flow) => flow.share,
    overFlows: sum,
    shownIn: ["sim", "sweep", "playground"],
    needsSeveralFlows: true,
  },
  started: {
    title: "started",
    unit: "",
    digits: 0,
    ofFlow: (flow) => flow.started,
    overFlows: sum,
    shownIn: ["sim"],
  },
  completed: {
    title: "completed",
    unit: "",
    digits: 0,
    ofFlow: (flow) => flow.completed,
    overFlows: sum,
    shownIn: ["sim"],
  },
  median_completion_ms: {
    title: "median completion time",
    heading: "median time",
    ...TIME,
    ofFlow: (flow) => flow.medianCompletionMs,
    overFlows: meanOfKnown,
    shownIn: ["sim"],
  },
  p95_completion_ms: {
    title: "p95 completion time",
    heading: "p95 time",
    ...TIME,
    ofFlow: (flow) => flow.p95CompletionMs,
    overFlows: meanOfKnown,
    shownIn: ["sim", "sweep", "playground"],
  },
  median_queue_ms: {
    title: "median queuing delay",
    ...TIME,
    ...ofBoth("medianQueueMs"),
    shownIn: [],
  },
  p99_queue_ms: {
    title: "p99 queuing delay",
    heading: "p99 queue",
    ...TIME,
    ...ofBoth("p99QueueMs"),
    shownIn: ["sim", "playground"],
  },
  p99_delay_ms: { title: "p99 delay", ...TIME, ofRun: (run) => run.p99DelayMs, shownIn: [] },
} satisfies Record<string, Measure>;

export type MeasureName = keyof typeof TABLE;
export const MEASURES: Readonly<Record<MeasureName, Measure>> = TABLE;
export const MEASURE_NAMES = Object.keys(TABLE) as MeasureName[];

/** The values of a run, of a flow, or of a mean of either. One that does not apply is absent. */
export type Measures = Readonly<Partial<Record<MeasureName, number>>>;

/** These are the columns of the figures, and come first in a sweep's files. */
export const BASIC_MEASURES = [
  ...["capacity_mbps", "throughput_mbps", "utilization", "mean_queue_ms", "p95_queue_ms"] as const,
  ...["mean_delay_ms", "p95_delay_ms", "drops"] as const,
] satisfies MeasureName[];
export type BasicMeasures = Record<typeof BASIC_MEASURES[number], number>;

/** The order of a flow's measures. */
export const FLOW_MEASURES: readonly MeasureName[] = unique<MeasureName>([
  ...["throughput_mbps", "goodput_mbps", "share"] as const,
  ...MEASURE_NAMES.filter((name) => MEASURES[name].ofFlow),
]);

/** Applies `read` to each of the measures, and leaves out those for which it gives nothing. */
export function measuresFrom(
  read: (measure: Measure, name: MeasureName) => number | undefined,
  names: readonly MeasureName[] = MEASURE_NAMES,
): Measures {
  const measures: Partial<Record<MeasureName, number>> = {};
  for (const name of names) {
    const value = read(MEASURES[name], name);
    if (value !== undefined) measures[name] = value;
  }
  return measures;
}

/** Reduces each measure over `all`. One that only some have counts as NaN in the others. */
export function combined(all: readonly Measures[], reduce = meanOfKnown): Measures {
  return measuresFrom((_, name) =>
    all.some((each) => name in each) ? reduce(all.map((each) => each[name] ?? NaN)) : undefined
  );
}

export function basicMeasures(result: Result): BasicMeasures {
  return measuresFrom(({ ofRun }) => ofRun!(result), BASIC_MEASURES) as BasicMeasures;
}

/** Each run's value is taken first, and then the mean of the runs that have one. */
export function meanMeasures(runs: readonly { result: Result }[]): BasicMeasures {
  return combined(runs.map(({ result }) => basicMeasures(result))) as BasicMeasures;
}

/** The measures that `output` shows, of those that any of `all` has. */
export function shownIn(
  output: Output,
  all: readonly Measures[],
  hasSeveralFlows: boolean,
  order: readonly MeasureName[] = MEASURE_NAMES,
): MeasureName[] {
  return order.filter((name) => {
    const { shownIn, needsSeveralFlows } = MEASURES[name];
    if (needsSeveralFlows && !hasSeveralFlows) return false;
    return shownIn.includes(output) && all.some((each) => name in each);
  });
}

/** In the measure's unit. */
export function scaled(name: MeasureName, value: number = NaN): number {
  return MEASURES[name].unit === "%" ? 100 * value : value;
}

/** As a table shows it, without the unit. */
export function formatted(name: MeasureName, value: number = NaN): string {
  return Number.isNaN(value) ? "-" : scaled(name, value).toFixed(MEASURES[name].digits);
}

export function headingOf(name: MeasureName): string {
  return MEASURES[name].heading ?? MEASURES[name].title;
}
