/** One scheme's runs, made as `sim` makes them. */
import type { Series } from "../../core/metrics/result.ts";
import type { Queue } from "../../core/net/queue.ts";
import type { Scheme } from "../../core/scheme.ts";
import { specsOf } from "../../core/scheme_params.ts";
import { simulation } from "../../core/simulate.ts";
import { sToUs } from "../../core/units.ts";
import { measuredScenarioOf, planOf, scenarioOf } from "../../pipelines/experiments/plan.ts";
import { type SimRow, simRows } from "../../pipelines/experiments/results/means.ts";
import {
  type Notice,
  runNotices,
  setupNotices,
} from "../../pipelines/experiments/results/notes.ts";
import { finish, type Finished, summaryOf } from "../../pipelines/experiments/results/summary.ts";
import type { Grid } from "../../pipelines/experiments/settings/experiment.ts";
import { configOf, distinct } from "../../pipelines/run/configs.ts";
import { MINE } from "../state.ts";
import { type Mechanism, MechanismRecorder } from "./mechanism.ts";
import { type Overlap, OverlapMeter } from "./overlap.ts";
import { schemeOf } from "./script.ts";

export interface Job {
  /** With one scheme. */
  readonly experiment: Grid;
  readonly binMs: number;
  /** An ABC router's single marks are kept from this time on. */
  readonly marksFromS: number;
  /** The editor's scheme, as CommonJS. */
  readonly script?: string;
}

export type Declaration = Pick<Scheme, "id" | "label" | "about" | "params">;

export interface Outcome {
  /** With its parameters, and without. */
  readonly label: string;
  readonly family: string;
  readonly row: SimRow;
  /** The flows under test are this many of the first. */
  readonly testedFlows: number;
  /** Of the first repeat. */
  readonly series: Series;
  /** Of the first repeat, if the bottleneck has an ABC router. */
  readonly mechanism?: Mechanism;
  /** If its flows start or stop at different times. */
  readonly overlap?: Overlap;
  /** The minimum RTT of each flow. */
  readonly rttsMs: readonly number[];
  readonly notices: readonly Notice[];
  readonly mine?: Declaration;
}

const STRIDE_US = 20_000;
/** A series of more points than this, over all its flows, gets longer bins. */
const MAX_POINTS = 100_000;

/** Yields the share of its simulated time that is done, now and then. Throws what `simulate` throws. */
export function* work(job: Job): Generator<number, Outcome> {
  const { experiment, marksFromS, script } = job;
  const mine = script === undefined ? undefined : schemeOf(script);
  const schemes = new Map(mine ? [[MINE, mine]] : []);
  const plan = planOf(experiment, schemes);
  const runs: Finished[] = [];
  let series: Series | undefined;
  const first = scenarioOf(plan.runs[0]);
  const meter = OverlapMeter.of(first);
  let recorder: MechanismRecorder | undefined;
  for (const run of plan.runs) {
    const scenario = measuredScenarioOf(run);
    const { durationS, flows } = scenario;
    const binMs = Math.max(job.binMs, Math.ceil(1000 * durationS * flows.length / MAX_POINTS));
    const onQueue = (queue: Queue): void => {
      recorder = MechanismRecorder.watching(queue, { durationS, binMs, marksFromS });
    };
    const options = { traces: plan.traces, schemes: plan.schemes, taps: [meter] };
    const steps = series
      ? simulation(scenario, options, STRIDE_US)
      : simulation({ ...scenario, record: { binMs } }, { ...options, onQueue }, STRIDE_US);
    const endUs = sToUs(durationS);
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      yield (runs.length + step.value / endUs) / plan.runs.length;
    }
    const result = step.value;
    series ??= result.series;
    runs.push(finish(run, summaryOf(result, scenario)));
  }
  const [{ label, definition, over }] = plan.configs;
  const [row] = simRows(runs);
  return {
    label,
    family: distinct([configOf(definition, {}, over && { ...over, params: {} })])[0].label,
    row,
    testedFlows: plan.setups[0].tested.length,
    series: series!,
    mechanism: recorder?.result(),
    overlap: meter?.result(),
    rttsMs: first.flows.map(({ rttMs }) => rttMs!),
    notices: [...setupNotices(plan), ...runNotices(runs)],
    mine: mine && { id: mine.id, label: mine.label, about: mine.about, params: specsOf(mine) },
  };
}
