/** A flow's route, and how its minimum RTT is made up. */
import { refuse } from "../input/errors.ts";
import { minDelayMs } from "../net/disturbances.ts";
import { DEFAULTS, type FlowSpec, type HopSpec, type Scenario } from "./scenario.ts";

export const MIN_RTT_MS = 0.001;

/** The indexes of the hops that a flow's data crosses. */
export function routeOf(scenario: Scenario, spec: FlowSpec): number[] {
  return spec.route ?? scenario.hops.map((_, index) => index);
}

/** The minimum time that a packet takes from a hop's link to the next. */
export function propagationMs({ delayMs = 0, varyingDelay }: HopSpec): number {
  return varyingDelay ? delayMs + minDelayMs(varyingDelay) : delayMs;
}

/** A flow's minimum RTT, and the part of it that lies after the last ACK hop. */
export function rttOf(scenario: Scenario, spec: FlowSpec): { rttMs: number; spareMs: number } {
  const dataHops = routeOf(scenario, spec).map((index) => scenario.hops[index]);
  const hops = [...dataHops, ...scenario.ackHops ?? []];
  const hopsMs = hops.reduce((ms, hop) => ms + propagationMs(hop), 0);
  const backMs = dataHops.reduce(
    (ms, { varyingDelay: delay }) =>
      delay && delay.bothWays !== false ? ms + minDelayMs(delay) : ms,
    0,
  );
  const varies = hops.some((hop) => hop.varyingDelay);
  const { rttMs = varies ? Math.max(hopsMs + backMs, MIN_RTT_MS) : DEFAULTS.rttMs } = spec;
  if (rttMs < hopsMs + backMs - 1e-9) {
    refuse(
      ["scenario", "flows", scenario.flows.indexOf(spec), "rttMs"],
      `is less than the sum of the delays of its hops, ${+(hopsMs + backMs).toFixed(3)} ms`,
    );
  }
  return { rttMs, spareMs: rttMs - hopsMs };
}
