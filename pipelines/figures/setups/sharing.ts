/** What the fairness figures share: ABC flows on a fixed link, repeated over their start times. */
import { Random } from "../../../core/engine/random.ts";
import type { Params } from "../../../core/input/params.ts";
import {
  DEFAULTS,
  type FlowSpec,
  type HopSpec,
  type Scenario,
} from "../../../core/scenario/scenario.ts";

export const SHARED_MBPS = 24;
export const SHARED_S = 60;
/** Flows that "start together" do so within one default round trip. */
const START_SPREAD_MS = DEFAULTS.rttMs;

export const OUR_STARTS = `Each run starts its long flows at random within ${START_SPREAD_MS} ms`;

/** 1, 2 … `count`. */
export function seeds(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}

export function sharedHop(params?: Params): HopSpec {
  return {
    link: { kind: "fixed", mbps: SHARED_MBPS },
    queue: { id: "abc", ...(params && { params }) },
  };
}

export function startedTogether(flows: readonly FlowSpec[], seed: number): FlowSpec[] {
  const random = new Random(seed, "starts");
  return flows.map((flow) => ({ ...flow, startS: random.below(1000 * START_SPREAD_MS) / 1e6 }));
}

/** One backlogged ABC flow for each RTT. */
export function sharedScenario(rttsMs: readonly number[], seed: number): Scenario {
  return {
    durationS: SHARED_S,
    seed,
    hops: [sharedHop()],
    flows: startedTogether(rttsMs.map((rttMs) => ({ scheme: "abc", rttMs })), seed),
  };
}
