/**
 * The ABC router as §3.1.2 prints it. What the paper leaves open is as in the authors' code:
 * μ and cr are counted over the last 20 ms, x = (backlog + 1)/μ, and the token limit is 5.
 */
import { SlidingSum } from "../engine/sliding_sum.ts";
import type { CapacityMeter } from "../net/link.ts";
import type { Packet } from "../net/packet.ts";
import type { QueueContext } from "../net/queue.ts";
import type { ValuesOf } from "../input/params.ts";
import { msToUs, toMbps } from "../units.ts";
import { ENCODINGS } from "./encoding.ts";
import {
  accelerateFraction,
  Lottery,
  type Marker,
  targetRate,
  type TargetRule,
  Tokens,
} from "./equations.ts";
import { MarkingQueue } from "./marking_queue.ts";

export const ROUTER_PARAMS = {
  eta: { default: 0.98, min: 0.01, max: 2, about: "η, the target utilization" },
  deltaMs: { default: 133, min: 0.001, about: "δ, the time in which a queue is drained" },
  thresholdMs: { default: 50, min: 0, about: "d_t, the queuing delay that is tolerated" },
  windowMs: { default: 20, min: 0.1, about: "T, the window over which rates are measured" },
  tokenLimit: { default: 5, min: 2, about: "the most accelerates that can be saved up" },
  marking: {
    default: "tokens",
    choices: ["tokens", "random"],
    about: "evenly, as in Algorithm 1, or by chance",
  },
  feedback: {
    default: "dequeue",
    choices: ["dequeue", "enqueue"],
    about: "the rate in Equation 2",
  },
  trustsEct1: { default: false, about: "treat every ECT(1) packet as ABC's, whatever its label" },
  encoding: {
    default: "standard",
    choices: Object.keys(ENCODINGS),
    about: "the use of the ECN bits",
  },
};

export type RouterParams = ValuesOf<typeof ROUTER_PARAMS>;

export function targetRuleOf({ eta, deltaMs, thresholdMs }: RouterParams): TargetRule {
  return { eta, deltaUs: msToUs(deltaMs), thresholdUs: msToUs(thresholdMs) };
}

export class PaperRouter extends MarkingQueue {
  /** f(t) at the latest departure. */
  fraction = 0;
  declare private readonly meter: CapacityMeter;
  declare private readonly rule: TargetRule;
  declare private readonly marker: Marker;
  declare private readonly windowUs: number;
  declare private readonly countsArrivals: boolean;
  private readonly traffic = new SlidingSum();

  /** `meter` gives μ: the link's rate, ABC's share of it, or its rate in the future. */
  constructor(params: RouterParams, context: QueueContext, meter: CapacityMeter) {
    super(params, context);
    this.meter = meter;
    this.rule = targetRuleOf(params);
    this.marker = params.marking === "random"
      ? new Lottery(context.random)
      : new Tokens(params.tokenLimit);
    this.windowUs = msToUs(params.windowMs);
    this.countsArrivals = params.feedback === "enqueue";
  }

  protected onArrival(packet: Packet, nowUs: number): void {
    if (this.countsArrivals) this.traffic.add(nowUs, packet.sizeBytes);
  }

  protected onDeparture(packet: Packet, backlogBytes: number, nowUs: number): void {
    if (!this.countsArrivals) this.traffic.add(nowUs, packet.sizeBytes);
    // Rates are in bytes per window.
    const capacity = this.meter.capacityBytes(nowUs, this.windowUs);
    const current = this.traffic.after(nowUs - this.windowUs);
    const target = capacity > 0
      ? targetRate(this.rule, capacity, backlogBytes / capacity * this.windowUs)
      : 0;
    this.watcher?.onTarget(toMbps(target, this.windowUs), nowUs);
    this.fraction = accelerateFraction(target, current);
    // Other traffic counts towards cr, but earns no tokens: no sender would answer for its share.
    if (!this.owns(packet)) return;
    this.marker.earn(this.fraction);
    this.mark(packet, this.marker, nowUs);
  }
}
