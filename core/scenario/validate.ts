import {
  anyObject,
  type Check,
  flag,
  integer,
  list,
  number,
  object,
  oneOf,
  optional,
  refuse,
  text,
} from "../input/check.ts";
import { LIMITS } from "../input/limits.ts";
import { checkLink } from "../network/links.ts";
import { leastDelayMs } from "../net/disturbances.ts";
import { DEFAULTS, type FlowSpec, type HopSpec, type Scenario } from "./scenario.ts";

const MIN_RTT_MS = 0.001;
const seconds = number(0, LIMITS.durationS);
const span = number(0.001, LIMITS.durationS);
const delayMs = number(0, LIMITS.rttMs);
const messages = { bytes: integer(1, Number.MAX_SAFE_INTEGER), perS: number(1e-6, 1e6) };

const hop = object({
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
});

const flow = object({
  scheme: text,
  params: optional(anyObject),
  rttMs: optional(number(MIN_RTT_MS, LIMITS.rttMs)),
  startS: optional(seconds),
  stopS: optional(seconds),
  route: optional(list(integer(0, LIMITS.hops), 1, LIMITS.hops)),
  source: optional(oneOf({
    "backlogged": {},
    "finite": { bytes: messages.bytes },
    "on-off": { onS: span, offS: span },
    "poisson": messages,
    "periodic": messages,
    "short-flows": messages,
  })),
});

const shape: Check = object({
  durationS: span,
  seed: optional(integer(0, Number.MAX_SAFE_INTEGER)),
  hops: list(hop, 1, LIMITS.hops),
  ackHops: optional(list(hop, 0, LIMITS.hops)),
  flows: list(flow, 1, LIMITS.flows),
  record: optional(object({ binMs: number(1, LIMITS.durationS * 1000), byFlow: optional(flag) })),
});

/** The indexes of the hops that a flow's data crosses. */
export function routeOf(scenario: Scenario, spec: FlowSpec): number[] {
  return spec.route ?? scenario.hops.map((_, index) => index);
}

/** The least time that a packet takes from a hop's link to the next. */
export function propagationMs({ delayMs = 0, varyingDelay }: HopSpec): number {
  return varyingDelay ? delayMs + leastDelayMs(varyingDelay) : delayMs;
}

/** A flow's minimum RTT, and the part of it that lies after the last ACK hop. */
export function rttOf(scenario: Scenario, spec: FlowSpec): { rttMs: number; spareMs: number } {
  const dataHops = routeOf(scenario, spec).map((index) => scenario.hops[index]);
  const hops = [...dataHops, ...scenario.ackHops ?? []];
  const hopsMs = hops.reduce((ms, hop) => ms + propagationMs(hop), 0);
  const backMs = dataHops.reduce(
    (ms, { varyingDelay: delay }) =>
      delay && delay.bothWays !== false ? ms + leastDelayMs(delay) : ms,
    0,
  );
  const varies = hops.some((hop) => hop.varyingDelay);
  const { rttMs = varies ? Math.max(hopsMs + backMs, MIN_RTT_MS) : DEFAULTS.rttMs } = spec;
  if (rttMs < hopsMs + backMs - 1e-9) {
    refuse(
      `scenario.flows[${scenario.flows.indexOf(spec)}].rttMs`,
      `is less than the sum of the delays of its hops, ${+(hopsMs + backMs).toFixed(3)} ms`,
    );
  }
  return { rttMs, spareMs: rttMs - hopsMs };
}

function checkHop(hop: HopSpec, field: string): void {
  const { lossRate, lossBurstPackets: burst } = hop;
  if (burst === undefined) return;
  if (lossRate === undefined) refuse(`${field}.lossBurstPackets`, "needs a lossRate");
  // At least one packet gets through between two runs.
  if (lossRate > burst / (burst + 1)) {
    refuse(
      `${field}.lossBurstPackets`,
      `runs of ${burst} can lose at most ${+(burst / (burst + 1)).toFixed(
        6,
      )} of the packets, not ${lossRate}`,
    );
  }
}

/** Throws an InputError that names the field if `scenario` is malformed or impossible. */
export function validateScenario(scenario: Scenario): void {
  shape(scenario, "scenario");
  scenario.flows.forEach((spec, index) => {
    const field = `scenario.flows[${index}]`;
    const { startS = 0, stopS = Infinity, route = [] } = spec;
    if (stopS <= startS) refuse(`${field}.stopS`, `${stopS} is not after the start, ${startS}`);
    const missing = route.find((hopIndex) => hopIndex >= scenario.hops.length);
    if (missing !== undefined) refuse(`${field}.route`, `there is no hop ${missing}`);
    if (new Set(route).size < route.length) refuse(`${field}.route`, "crosses a hop twice");
    rttOf(scenario, spec);
  });
  scenario.hops.forEach((hop, index) => checkHop(hop, `scenario.hops[${index}]`));
  scenario.ackHops?.forEach((hop, index) => {
    const field = `scenario.ackHops[${index}]`;
    checkHop(hop, field);
    if (hop.varyingDelay?.bothWays) refuse(`${field}.varyingDelay.bothWays`, "is for data hops");
  });
  const { durationS, record, flows, hops } = scenario;
  if (record && durationS * 1000 / record.binMs * (flows.length + hops.length) > LIMITS.bins) {
    refuse("scenario.record.binMs", `gives more than ${LIMITS.bins} bins over all flows and hops`);
  }
}
