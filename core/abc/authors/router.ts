/**
 * The router that the authors released (prateshg/ABC-NSDI2020, cellular_packet_queue.cc). It has
 * η·cr where Equation 1 has η·μ, and earns the rest as η/2 tokens for each unused opportunity. On
 * a steady link the two come to the same. On a bursty one, this router also gets credit for the
 * opportunities that pass while its queue is empty.
 *
 * Departures: their counts of packets are counts of bytes. They know ABC's packets by any ECT
 * codepoint, and this router by the flow label.
 */
import { SlidingSum } from "../../engine/sliding_sum.ts";
import type { CapacityMeter } from "../../net/link.ts";
import type { Packet } from "../../net/packet.ts";
import type { QueueContext } from "../../net/queue.ts";
import { msToUs, MTU_BYTES, toMbps, US_PER_MS } from "../../units.ts";
import {
  accelerateFraction,
  Lottery,
  type Marker,
  targetRate,
  type TargetRule,
} from "../equations.ts";
import { MarkingQueue } from "../marking_queue.ts";
import { type RouterParams, targetRuleOf } from "../router.ts";

export type OpportunityMeter = CapacityMeter & Required<Pick<CapacityMeter, "opportunities">>;

/** Unlike Algorithm 1's bucket, it starts full, and is cut to its limit only after a packet. */
class AuthorsTokens implements Marker {
  declare private readonly limit: number;
  declare private tokens: number;

  constructor(limit: number) {
    this.tokens = this.limit = limit;
  }

  earn(tokens: number): void {
    this.tokens = Math.min(this.tokens, this.limit) + tokens;
  }

  spend(): boolean {
    if (this.tokens <= 1) return false;
    this.tokens -= 1;
    return true;
  }
}

/** The bytes in a sum's window, which their code never lets fall below one packet. */
function atLeastOnePacket(bytes: number): number {
  return Math.max(bytes, MTU_BYTES);
}

export class AuthorsRouter extends MarkingQueue {
  declare private readonly meter: OpportunityMeter;
  declare private readonly rule: TargetRule;
  declare private readonly marker: Marker;
  declare private readonly windowUs: number;
  /** Present only if Equation 2 is to divide by the enqueue rate. */
  declare private readonly arrivals: SlidingSum | undefined;
  private readonly departures = new SlidingSum();
  private readonly otherDepartures = new SlidingSum();
  /** The opportunities that were used, or that have already earned their tokens. */
  private settledOpportunities = 0;

  constructor(params: RouterParams, context: QueueContext, meter: OpportunityMeter) {
    super(params, context);
    this.meter = meter;
    this.rule = targetRuleOf(params);
    this.marker = params.marking === "random"
      ? new Lottery(context.random)
      : new AuthorsTokens(params.tokenLimit);
    this.windowUs = msToUs(params.windowMs);
    this.arrivals = params.feedback === "enqueue" ? new SlidingSum() : undefined;
  }

  protected onArrival(packet: Packet, nowUs: number): void {
    if (this.arrivals === undefined || !this.owns(packet)) return;
    this.arrivals.add(nowUs, packet.sizeBytes);
  }

  protected onDeparture(packet: Packet, backlogBytes: number, nowUs: number): void {
    // Mahimahi's clock counts milliseconds, and the window holds both of its ends.
    const sinceUs = nowUs - nowUs % US_PER_MS - this.windowUs - 1;
    const otherBytes = this.otherDepartures.after(sinceUs);
    this.settledOpportunities += packet.sizeBytes / MTU_BYTES;
    // Other traffic counts towards the backlog, but towards neither rate.
    if (!this.owns(packet)) return this.otherDepartures.add(nowUs, packet.sizeBytes);

    // Rates are in bytes per window. They leave out this packet and its opportunity.
    const offeredBytes = this.meter.capacityBytes(nowUs, nowUs - sinceUs);
    const capacity = atLeastOnePacket(offeredBytes - otherBytes - MTU_BYTES);
    const dequeueRate = atLeastOnePacket(this.departures.after(sinceUs));
    this.departures.add(nowUs, packet.sizeBytes);

    const { eta } = this.rule;
    const queueDelayUs = backlogBytes / capacity * this.windowUs;
    const target = targetRate(this.rule, capacity, queueDelayUs) - eta * (capacity - dequeueRate);
    this.watcher?.onTarget(toMbps(target, this.windowUs), nowUs);
    const fraction = accelerateFraction(target, this.arrivals?.after(sinceUs) ?? dequeueRate);
    this.marker.earn(Math.max(0, fraction + eta / 2 * this.takeUnused(nowUs)));
    this.mark(packet, this.marker, nowUs);
  }

  /**
   * The opportunities that went unused since ABC's last departure. This is negative if ABC sent
   * more than its meter allows, as it can under `share=weight`.
   */
  private takeUnused(nowUs: number): number {
    const unused = this.meter.opportunities(nowUs) - this.settledOpportunities;
    this.settledOpportunities += unused;
    return unused;
  }
}
