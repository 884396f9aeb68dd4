/** A flow's route, and how its minimum RTT is made up. */
import { refuse } from "../input/errors.ts";
import { minDelayMs } from "../net/disturbances.ts";
import { DEFAULTS, type FlowSpec, type HopSpec, type Scenario } from "./scenario.ts";

export const MIN_RTT_MS = 0.001;

/** The indexes of the `hops` that a flow crosses: with its data, or if it is reverse with its ACKs. */
export function routeOf(scenario: Scenario, spec: FlowSpec): number[] {
  return spec.route ?? scenario.hops.map((_, index) => index);
}

export type Side = "hops" | "ackHops";

/** The hops that a flow's data crosses, as indexes into one side of the scenario. */
export function dataRouteOf(scenario: Scenario, spec: FlowSpec): [side: Side, indexes: number[]] {
  if (spec.reverse) return ["ackHops", [...scenario.ackHops!.keys()]];
  return ["hops", routeOf(scenario, spec)];
}

/** A flow's minimum RTT, and the part of it that lies after its ACKs' last hop. */
export interface FlowRtt {
  readonly rttMs: number;
  readonly spareMs: number;
  /** The part that a reverse flow's data meets beside its hops: their varying delays' minimum. */
  readonly backMs: number;
}

/** The minimum delays of a scenario. Each list of varying delays, which may be long, is read once. */
export class Propagation {
  private readonly scenario: Scenario;
  private readonly varyingMs = new Map<HopSpec, number>();
  private readonly rtts = new Map<FlowSpec, FlowRtt>();

  /** Refuses a flow whose RTT is less than its hops' delays. */
  constructor(scenario: Scenario) {
    this.scenario = scenario;
    for (const hop of [...scenario.hops, ...scenario.ackHops ?? []]) {
      if (hop.varyingDelay) this.varyingMs.set(hop, minDelayMs(hop.varyingDelay));
    }
    scenario.flows.forEach((flow, index) => this.rtts.set(flow, this.addUp(flow, index)));
  }

  /** The minimum time that a packet takes from a hop's link to the next. */
  afterMs(hop: HopSpec): number {
    return (hop.delayMs ?? 0) + (this.varyingMs.get(hop) ?? 0);
  }

  of(flow: FlowSpec): FlowRtt {
    return this.rtts.get(flow)!;
  }

  private addUp(flow: FlowSpec, index: number): FlowRtt {
    const { scenario } = this;
    const dataHops = routeOf(scenario, flow).map((hop) => scenario.hops[hop]);
    const hops = [...dataHops, ...scenario.ackHops ?? []];
    const hopsMs = hops.reduce((ms, hop) => ms + this.afterMs(hop), 0);
    const backMs = dataHops.filter((hop) => hop.varyingDelay?.bothWays !== false)
      .reduce((ms, hop) => ms + (this.varyingMs.get(hop) ?? 0), 0);
    const varies = hops.some((hop) => hop.varyingDelay);
    const { rttMs = varies ? Math.max(hopsMs + backMs, MIN_RTT_MS) : DEFAULTS.rttMs } = flow;
    if (rttMs < hopsMs + backMs - 1e-9) {
      refuse(
        ["scenario", "flows", index, "rttMs"],
        `is less than the sum of the delays of its hops, ${+(hopsMs + backMs).toFixed(3)} ms`,
      );
    }
    return flow.reverse
      ? { rttMs, spareMs: rttMs - hopsMs - backMs, backMs }
      : { rttMs, spareMs: rttMs - hopsMs, backMs: 0 };
  }
}
