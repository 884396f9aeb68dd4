import { catalogWith } from "./catalog.ts";
import type { Clock } from "./engine/clock.ts";
import { InputError, messageOf, RunError } from "./input/errors.ts";
import { delayDistribution, delaysOf, testedResult, totalOf } from "./metrics/flow_meter.ts";
import type { HopResult, Note, Result, Series } from "./metrics/result.ts";
import { SeriesRecorder } from "./metrics/series.ts";
import type { Hop } from "./net/hop.ts";
import { Network, type Watchers } from "./network/network.ts";
import { notesOn } from "./network/notes.ts";
import { UserSchemes } from "./network/user_schemes.ts";
import type { Scenario } from "./scenario/scenario.ts";
import { validateScenario } from "./scenario/validate.ts";
import type { Definition } from "./scheme.ts";
import type { Traces } from "./trace.ts";
import { msToUs, sToUs, toMbps, US_PER_S } from "./units.ts";

export interface SimulateOptions extends Watchers {
  /** The traces that the scenario's links name. */
  traces?: Traces;
  /** Schemes and queues beside the built-in ones. */
  schemes?: readonly Definition[];
  /** Called after every 10 ms of simulated time, as a sign of life. */
  onProgress?(nowUs: number): void;
  /** Takes the time series in parts of `bins`, in place of the result. The next part reuses it. */
  seriesParts?: { bins: number; take(part: Series): void };
}

const PROGRESS_US = 10_000;

/**
 * Runs a scenario. The result depends on nothing but the arguments.
 * Throws an InputError if the scenario is impossible, and a RunError if a scheme misbehaves.
 */
export function simulate(scenario: Scenario, options: SimulateOptions = {}): Result {
  const steps = simulation(scenario, options, Infinity);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** As `simulate`, but it pauses after each `strideUs` of simulated time, and yields that time. */
export function* simulation(
  scenario: Scenario,
  options: SimulateOptions,
  strideUs = PROGRESS_US,
): Generator<number, Result> {
  validateScenario(scenario);
  const users = new UserSchemes(options.schemes ?? [], scenario);
  const catalog = catalogWith(users.checked);
  let network: Network | undefined;
  try {
    network = new Network(scenario, catalog, options.traces ?? {}, options);
    const series = yield* run(network, strideUs, options);
    return { ...summarize(network, users.notes()), ...(series && { series }) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    const place = placeOf(error);
    const cause = messageOf(error) + (place ? ` (at ${place})` : "");
    throw new RunError(failureMessage(scenario, network?.clock.nowUs ?? 0, cause), {
      cause: error,
    });
  }
}

/** The file, line and column in a user's code from which an error came, if it came from there. */
function placeOf(error: unknown): string | undefined {
  const core = String(import.meta.url).replace(/[^/]*$/, "");
  const stack = error instanceof Error ? error.stack ?? "" : "";
  for (const [, place] of stack.matchAll(/^\s+at (?:.*? \()?((?:file|https?|blob):.*:\d+:\d+)/gm)) {
    // What lies beyond this file called the simulator, and was not called by it.
    if (place.startsWith(`${import.meta.url}:`)) break;
    if (place.startsWith(core) || /\/(node_modules|deno\/npm)\//.test(place)) continue;
    return place.replace(/^file:\/\//, "").replace(/(%[\dA-F]{2})+/g, decodeURIComponent);
  }
  return undefined;
}

/** Names the schemes of a run that went wrong, and the simulated time. */
export function failureMessage(scenario: Scenario, nowUs: number, cause: string): string {
  const schemes = [...new Set(scenario.flows.map((flow) => `"${flow.scheme}"`))].join(" or ");
  const nowS = (nowUs / US_PER_S).toFixed(3);
  return `scheme ${schemes} failed at ${nowS} s of simulated time: ${cause}`;
}

function advance(clock: Clock, endUs: number, onProgress: SimulateOptions["onProgress"]): void {
  if (onProgress === undefined) return clock.runUntil(endUs);
  while (clock.nowUs < endUs) {
    clock.runUntil(Math.min(clock.nowUs + PROGRESS_US, endUs));
    onProgress(clock.nowUs);
  }
}

function* run(
  network: Network,
  strideUs: number,
  { onProgress, seriesParts }: SimulateOptions,
): Generator<number, Series | undefined> {
  const { clock, scenario: { durationS, record } } = network;
  const endUs = sToUs(durationS);
  const recorder = record && new SeriesRecorder(record, network);
  const binUs = record ? msToUs(record.binMs) : endUs;
  while (clock.nowUs < endUs) {
    const binEndUs = Math.min(clock.nowUs + binUs, endUs);
    while (clock.nowUs < binEndUs) {
      advance(clock, Math.min(clock.nowUs + strideUs, binEndUs), onProgress);
      yield clock.nowUs;
    }
    if (!recorder) continue;
    recorder.sample(binEndUs);
    if (
      seriesParts && (recorder.series.queueMs.length === seriesParts.bins || binEndUs === endUs)
    ) {
      seriesParts.take(recorder.series);
      recorder.clear();
    }
  }
  return seriesParts ? undefined : recorder?.series;
}

function hopResult(hop: Hop, endUs: number): HopResult {
  const offeredBytes = hop.link.offeredBytes(endUs);
  const report = hop.link.report?.();
  return {
    capacityMbps: toMbps(offeredBytes, endUs),
    throughputMbps: toMbps(hop.deliveredBytes, endUs),
    utilization: offeredBytes > 0 ? hop.deliveredBytes / offeredBytes : 0,
    arrivedPackets: hop.arrivedPackets,
    deliveredPackets: hop.deliveredPackets,
    backlogPackets: hop.backlogPackets,
    drops: hop.drops,
    ...(report && { report }),
  };
}

function summarize(network: Network, userNotes: readonly Note[]): Result {
  const { clock: { nowUs }, hops, reverseHops, meters, scenario } = network;
  const flows = meters.map((meter) => meter.result());
  const forward = meters.filter(({ parts }) => !parts.reverse);
  const tested = scenario.tested?.map((index) => meters[index]);
  const hopResults = hops.map((hop) => hopResult(hop, nowUs));
  const distributions = scenario.distributions && {
    delay: delayDistribution(tested ?? forward),
    completion: meters.map(({ parts }) => parts.completions?.distribution() ?? null),
  };
  return {
    capacityMbps: Math.min(...hopResults.map((hop) => hop.capacityMbps)),
    throughputMbps: toMbps(totalOf(forward, (meter) => meter.deliveredBytes), nowUs),
    goodputMbps: toMbps(totalOf(forward, (meter) => meter.payloadBytes), nowUs),
    utilization: Math.max(...hopResults.map((hop) => hop.utilization)),
    ...delaysOf(forward),
    deliveredPackets: totalOf(forward, (meter) => meter.queuing.count),
    drops: totalOf(forward, (meter) => meter.drops),
    hops: hopResults,
    ...(reverseHops && { ackHops: reverseHops.map((hop) => hopResult(hop, nowUs)) }),
    flows,
    ...(tested && { tested: testedResult(tested, meters) }),
    ...(distributions && { distributions }),
    notes: [...userNotes, ...notesOn(network, flows)],
  };
}
