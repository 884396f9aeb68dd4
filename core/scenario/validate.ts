/** Checks a scenario, or a part of one. */
import * as check from "../input/check.ts";
import { type Path, refuse } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import { settingsOf, WIFI_FIELDS } from "../wifi/spec.ts";
import { MIN_RTT_MS, Propagation } from "./rtt.ts";
import type { FlowSpec, HopSpec, LinkSpec, Scenario } from "./scenario.ts";
import { checkSource } from "./validate_source.ts";

const { anyObject, flag, integer, list, number, object, oneOf, optional, text } = check;

const MIN_MBPS = 0.001;
const seconds = number(0, LIMITS.durationS);
const span = number(0.001, LIMITS.durationS);
const delayMs = number(0, LIMITS.rttMs);
const step = object({ durationS: span, mbps: number(0, LIMITS.rateMbps) });

const linkFields = oneOf({
  fixed: { mbps: number(MIN_MBPS, LIMITS.rateMbps) },
  steps: { steps: list(step, 1, 1_000_000) },
  trace: { trace: text, offsetS: optional(seconds) },
  wifi: WIFI_FIELDS,
});

export function checkLink(value: unknown, path: Path): asserts value is LinkSpec {
  linkFields(value, path);
  const link = value as LinkSpec;
  if (link.kind === "steps" && link.steps.every(({ mbps }) => mbps < MIN_MBPS)) {
    refuse([...path, "steps"], "all rates are 0");
  }
  if (link.kind !== "wifi") return;
  const { minMcs, maxMcs } = settingsOf(link);
  if (minMcs > maxMcs) refuse([...path, "minMcs"], `${minMcs} is above maxMcs, ${maxMcs}`);
}

export function checkLoss(
  { lossRate, lossBurstPackets: burst }: Partial<HopSpec>,
  path: Path,
): void {
  if (burst === undefined) return;
  if (lossRate === undefined) refuse(path, "needs a lossRate");
  // At least one packet gets through between two runs of losses.
  const maxRate = burst / (burst + 1);
  if (lossRate <= maxRate) return;
  const limit = +maxRate.toFixed(6);
  refuse(path, `runs of ${burst} can lose at most ${limit} of the packets, not ${lossRate}`);
}

const hop = object<HopSpec>({
  link: checkLink,
  queue: optional(object({ id: text, params: optional(anyObject) })),
  bufferPackets: optional(integer(1, LIMITS.bufferPackets)),
  delayMs: optional(delayMs),
  lossRate: optional(number(0, 1)),
  lossBurstPackets: optional(number(1, LIMITS.bufferPackets)),
  varyingDelay: optional(object({
    intervalMs: number(0.001, LIMITS.durationS * 1000),
    oneWayMs: list(delayMs, 1, LIMITS.delaySamples),
    offsetS: optional(seconds),
    bothWays: optional(flag),
  })),
  jitterMs: optional(delayMs),
  reorder: optional(object({ share: number(0, 1), extraMs: delayMs })),
}, (spec, path) => checkLoss(spec, [...path, "lossBurstPackets"]));

export const checkFlow: check.Check = object<FlowSpec>({
  scheme: text,
  params: optional(anyObject),
  rttMs: optional(number(MIN_RTT_MS, LIMITS.rttMs)),
  startS: optional(seconds),
  stopS: optional(seconds),
  route: optional(list(integer(0, LIMITS.hops), 1, LIMITS.hops)),
  source: optional(checkSource),
  reverse: optional(flag),
}, ({ startS = 0, stopS = Infinity, route = [] }, path) => {
  if (stopS <= startS) refuse([...path, "stopS"], `${stopS} is not after the start, ${startS}`);
  if (new Set(route).size < route.length) refuse([...path, "route"], "crosses a hop twice");
});

const scenarioFields = object({
  durationS: span,
  seed: optional(integer(0, Number.MAX_SAFE_INTEGER)),
  hops: list(hop, 1, LIMITS.hops),
  ackHops: optional(list(hop, 0, LIMITS.hops)),
  flows: list(checkFlow, 1, LIMITS.flows),
  tested: optional(list(integer(0, LIMITS.flows), 1, LIMITS.flows)),
  distributions: optional(flag),
  record: optional(
    object({
      binMs: number(1, LIMITS.durationS * 1000),
      byFlow: optional(flag),
      maxFlows: optional(integer(0, LIMITS.flows)),
    }),
  ),
});

/** Refuses a path that cannot carry data the other way. `path` names what asked for that. */
export function checkReverse(
  { hops, ackHops = [] }: Pick<Scenario, "hops" | "ackHops">,
  path: Path,
): void {
  if ([...hops, ...ackHops].some(({ link }) => link.kind === "wifi")) {
    refuse(path, "Wi-Fi carries data in one direction only");
  }
  if (ackHops.length === 0) refuse(path, "needs a link for its data among the ackHops");
}

/** Throws a FieldError if `scenario` is malformed or impossible. */
export function validateScenario(scenario: Scenario): void {
  const at = (...path: Path): Path => ["scenario", ...path];
  scenarioFields(scenario, at());
  const { flows, hops, ackHops = [] } = scenario;
  flows.forEach((flow, index) => {
    const missing = flow.route?.find((hopIndex) => hopIndex >= hops.length);
    if (missing !== undefined) refuse(at("flows", index, "route"), `there is no hop ${missing}`);
    if (flow.reverse) checkReverse(scenario, at("flows", index, "reverse"));
  });
  if (flows.every((flow) => flow.reverse)) refuse(at("flows"), "at least one must not be reverse");
  const { tested = [] } = scenario;
  if (tested.some((index) => index >= flows.length) || new Set(tested).size < tested.length) {
    refuse(at("tested"), `must be distinct indexes of flows, which end at ${flows.length - 1}`);
  }
  // This refuses a flow whose RTT is less than the delays of its hops.
  new Propagation(scenario);
  const bothWays = ackHops.findIndex(({ varyingDelay }) => varyingDelay?.bothWays);
  if (bothWays >= 0) {
    refuse(at("ackHops", bothWays, "varyingDelay", "bothWays"), "is for data hops");
  }
  checkBins(scenario, at("record", "binMs"));
}

/** Refuses time series that are too long. `path` names what set their step. */
export function checkBins({ durationS, record, flows, hops }: Scenario, path: Path): void {
  if (!record) return;
  const lists = Math.min(flows.length, record.maxFlows ?? Infinity) + hops.length;
  if (durationS * 1000 / record.binMs * lists > LIMITS.bins) {
    refuse(path, `gives more than ${LIMITS.bins} bins over all flows and hops`);
  }
}
