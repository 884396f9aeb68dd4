/**
 * The ABC router of §3.1.2. What the paper leaves open is as in the authors' code: μ and cr are
 * counted over the last 20 ms, x = (backlog + 1)/μ, and the token limit is 5.
 */
import { SlidingSum } from "../engine/sliding_sum.ts";
import type { Fifo } from "../net/fifo.ts";
import type { CapacityMeter } from "../net/link.ts";
import { CE, type Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import type { ValuesOf } from "../params.ts";
import { msToUs } from "../units.ts";
import { ABC_LABEL, ACCELERATE, ENCODINGS } from "./encoding.ts";
import { accelerateFraction, Lottery, targetRate, type TargetRule, Tokens } from "./equations.ts";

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

export class AbcRouter implements Queue {
  declare readonly fifo: Fifo;
  /** f(t) at the latest departure. */
  fraction = 0;
  declare private readonly buffer: DropTail;
  declare private readonly meter: CapacityMeter;
  declare private readonly rule: TargetRule;
  declare private readonly tokens: Tokens | Lottery;
  declare private readonly windowUs: number;
  declare private readonly countsArrivals: boolean;
  declare private readonly brake: number;
  declare private readonly trustsEct1: boolean;
  private readonly traffic = new SlidingSum();
  private ceAccepted = 0;
  private ceSent = 0;

  /** `meter` gives μ: the link's rate, ABC's share of it, or its rate in the future. */
  constructor(params: RouterParams, context: QueueContext, meter: CapacityMeter) {
    this.buffer = new DropTail(context);
    this.fifo = this.buffer.fifo;
    this.meter = meter;
    this.rule = {
      eta: params.eta,
      deltaUs: msToUs(params.deltaMs),
      thresholdUs: msToUs(params.thresholdMs),
    };
    this.tokens = params.marking === "random"
      ? new Lottery(context.random)
      : new Tokens(params.tokenLimit);
    this.windowUs = msToUs(params.windowMs);
    this.countsArrivals = params.feedback === "enqueue";
    this.brake = ENCODINGS[params.encoding].brake;
    this.trustsEct1 = params.trustsEct1;
  }

  /** Whether it takes `packet` for an ABC flow's. */
  owns(packet: Packet): boolean {
    return packet.label === ABC_LABEL || (this.trustsEct1 && packet.ecn === ACCELERATE);
  }

  enqueue(packet: Packet, nowUs: number): void {
    if (this.countsArrivals) this.traffic.add(nowUs, packet.sizeBytes);
    if (this.buffer.enqueue(packet) && packet.ecn === CE) this.ceAccepted++;
  }

  dequeue(nowUs: number): Packet | undefined {
    const backlogBytes = this.fifo.bytes;
    const packet = this.fifo.shift();
    if (packet === undefined) return undefined;
    if (!this.countsArrivals) this.traffic.add(nowUs, packet.sizeBytes);
    // Rates are in bytes per window.
    const capacity = this.meter.capacityBytes(nowUs, this.windowUs);
    const current = this.traffic.after(nowUs - this.windowUs);
    const target = capacity > 0
      ? targetRate(this.rule, capacity, backlogBytes / capacity * this.windowUs)
      : 0;
    this.fraction = accelerateFraction(target, current);
    // Other traffic counts towards cr, but earns no tokens: no sender would answer for its share.
    if (this.owns(packet)) {
      this.tokens.earn(this.fraction);
      if (packet.ecn === ACCELERATE && !this.tokens.spend()) packet.ecn = this.brake;
    }
    if (packet.ecn === CE) this.ceSent++;
    return packet;
  }

  /** Totals of the packets that came in with CE, and that went out with it. */
  probe(): Record<string, number> {
    return { ceAccepted: this.ceAccepted, ceSent: this.ceSent };
  }
}
