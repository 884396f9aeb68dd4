/**
 * The table of measures. The text and JSON of `sim`, the files and charts of a sweep, the playground
 * and the figures all come from it. Add a measure at the end, so that columns keep their places.
 */
import type { FlowResult, Result } from "../../../core/metrics/result.ts";
import { jainIndex, meanOfKnown, sum, unique } from "../../tables/stats.ts";

/** The tables and charts for people. The JSON and CSV of `sim` and `sweep` have every measure. */
export type Output = "sim" | "sweep" | "playground";

/** `share` is of the bytes that all flows in its direction delivered. */
type Flow = FlowResult & { share: number };

export interface Measure {
  /** Above its column in a table, and on an axis unless `axis` says more. */
  readonly title: string;
  readonly axis?: string;
  /** A measure in "%" is a fraction in files. */
  readonly unit: "Mbit/s" | "ms" | "%" | "packets" | "";
  /** Decimal places in a table. */
  readonly digits: number;
  /** Its value for all flows together, and for one flow. NaN if it could not be measured. */
  ofRun?(result: Result): number;
  ofFlow?(flow: Flow): number | undefined;
  /**
   * Without `ofRun`: how the values of the flows under test give the run's. Over runs, every measure
   * is the mean of the values that are not NaN.
   */
  overFlows?(values: number[]): number;
  readonly shownIn: readonly Output[];
  /** It is shown only if a run has several flows. */
  readonly needsSeveralFlows?: boolean;
  /** It is of the flows under test, and is shown only beside competitors, ahead of the totals. */
  readonly isOwn?: boolean;
}

type Format = Pick<Measure, "title" | "unit" | "digits">;

const rate = (title: string): Format => ({ title, unit: "Mbit/s", digits: 2 });
const time = (title: string): Format => ({ title, unit: "ms", digits: 1 });
const percent = (title: string): Format => ({ title, unit: "%", digits: 1 });
const count = (title: string): Format => ({ title, unit: "", digits: 0 });

type Reader = Pick<Measure, "ofRun" | "ofFlow" | "overFlows">;
type Numeric<T> = { [Key in keyof T]-?: T[Key] extends number | undefined ? Key : never }[keyof T];

/** A field of a run's result. */
const ofRun = (field: Numeric<Result>): Reader => ({ ofRun: (run) => run[field] });
/** A field of each flow's result. `overFlows` combines those of the flows under test. */
const ofFlow = (field: Numeric<Flow>, overFlows?: Measure["overFlows"]): Reader => ({
  ofFlow: (flow) => flow[field],
  overFlows,
});
/** A field that both have. */
const ofBoth = (field: Numeric<Result> & Numeric<Flow>): Reader => ({
  ...ofRun(field),
  ...ofFlow(field),
});

const SIM = ["sim"] as const;
const TABLES = ["sim", "playground"] as const;
const EVERYWHERE = ["sim", "playground", "sweep"] as const;
const OWN = { shownIn: EVERYWHERE, isOwn: true };

const TABLE = {
  capacity_mbps: { ...rate("capacity"), ...ofRun("capacityMbps"), shownIn: SIM },
  throughput_mbps: { ...rate("throughput"), ...ofBoth("throughputMbps"), shownIn: TABLES },
  utilization: { ...percent("utilization"), ...ofRun("utilization"), shownIn: EVERYWHERE },
  mean_queue_ms: { ...time("mean queue"), ...ofBoth("meanQueueMs"), shownIn: TABLES },
  p95_queue_ms: {
    ...time("p95 queue"),
    axis: "p95 queuing delay",
    ...ofBoth("p95QueueMs"),
    shownIn: EVERYWHERE,
  },
  mean_delay_ms: { ...time("mean delay"), ...ofRun("meanDelayMs"), shownIn: SIM },
  p95_delay_ms: { ...time("p95 delay"), ...ofRun("p95DelayMs"), shownIn: TABLES },
  drops: { ...count("drops"), unit: "packets", ...ofBoth("drops"), shownIn: TABLES },
  goodput_mbps: { ...rate("goodput"), ...ofBoth("goodputMbps"), shownIn: SIM },
  jain_index: {
    title: "Jain",
    unit: "",
    digits: 3,
    ofRun: ({ flows }) =>
      jainIndex(
        flows.filter((flow) => flow.active && !flow.reverse).map((flow) => flow.throughputMbps),
      ),
    shownIn: TABLES,
    needsSeveralFlows: true,
  },
  share: {
    ...percent("share"),
    axis: "share of the bytes",
    ...ofFlow("share", sum),
    shownIn: TABLES,
    needsSeveralFlows: true,
  },
  started: { ...count("started"), ...ofFlow("started", sum), shownIn: SIM },
  completed: { ...count("completed"), ...ofFlow("completed", sum), shownIn: SIM },
  median_completion_ms: {
    ...time("median completion"),
    ...ofFlow("medianCompletionMs", meanOfKnown),
    shownIn: SIM,
  },
  p95_completion_ms: {
    ...time("p95 completion"),
    axis: "p95 completion time",
    ...ofFlow("p95CompletionMs", meanOfKnown),
    shownIn: EVERYWHERE,
  },
  median_queue_ms: { ...time("median queue"), ...ofBoth("medianQueueMs"), shownIn: [] },
  p99_queue_ms: { ...time("p99 queue"), ...ofBoth("p99QueueMs"), shownIn: TABLES },
  p99_delay_ms: { ...time("p99 delay"), ...ofRun("p99DelayMs"), shownIn: [] },
  mean_rtt_ms: { ...time("mean RTT"), ...ofBoth("meanRttMs"), shownIn: [] },
  p95_rtt_ms: { ...time("p95 RTT"), ...ofBoth("p95RttMs"), shownIn: ["sim", "sweep"] },
  own_throughput_mbps: {
    ...rate("own throughput"),
    ofRun: (run) => (run.tested ?? run).throughputMbps,
    ...OWN,
  },
  own_share: {
    ...percent("own share"),
    axis: "own share of the bytes",
    ofRun: (run) => run.tested?.share ?? (run.throughputMbps > 0 ? 1 : NaN),
    ...OWN,
  },
  own_p95_delay_ms: {
    ...time("own p95 delay"),
    axis: "own p95 packet delay",
    ofRun: (run) => (run.tested ?? run).p95DelayMs,
    ...OWN,
  },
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

export const OWN_MEASURES = MEASURE_NAMES.filter((name) => MEASURES[name].isOwn);

/** The measures of short flows of one range of sizes. */
export const SIZE_MEASURES: readonly MeasureName[] = [
  "started",
  "completed",
  "median_completion_ms",
  "p95_completion_ms",
];

/** What a scheme's point in a scatter shows: beside competitors, only its own flows. */
export function tradeoffMeasures(competes: boolean): { gain: MeasureName; delay: MeasureName } {
  return competes
    ? { gain: "own_throughput_mbps", delay: "own_p95_delay_ms" }
    : { gain: "utilization", delay: "p95_delay_ms" };
}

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
  return measuresFrom((measure) => measure.ofRun!(result), BASIC_MEASURES) as BasicMeasures;
}

/** Each run's value is taken first, and then the mean of the runs that have one. */
export function meanMeasures(runs: readonly { result: Result }[]): BasicMeasures {
  return combined(runs.map(({ result }) => basicMeasures(result))) as BasicMeasures;
}

/** The measures that `output` shows, of those that any of `all` has. The own measures are not among them. */
export function shownIn(
  output: Output,
  all: readonly Measures[],
  hasSeveralFlows: boolean,
  order: readonly MeasureName[] = MEASURE_NAMES,
): MeasureName[] {
  return order.filter((name) => {
    const { shownIn, needsSeveralFlows, isOwn } = MEASURES[name];
    if (isOwn || (needsSeveralFlows && !hasSeveralFlows)) return false;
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
