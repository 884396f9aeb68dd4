/**
 * The router of §4.3: ABC and other packets wait in separate queues, which share the link by
 * weight. As in the authors' code, each queue has the whole buffer and the other one is drop-tail.
 */
import { SlidingSum } from "../engine/sliding_sum.ts";
import type { CapacityMeter } from "../net/link.ts";
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { defineDiscipline } from "../scheme.ts";
import { msToUs } from "../units.ts";
import { MAX_MIN_PARAMS, MaxMinWeighting } from "./max_min.ts";
import { MovingAverageWeighting } from "./moving_average.ts";
import { AbcRouter, ROUTER_PARAMS, type RouterParams } from "./router.ts";
import { ABC_QUEUE, OTHER_QUEUE, type QueueIndex, type Weighting } from "./weighting.ts";
import { ZombieWeighting } from "./zombie_list.ts";

export class DualQueue implements Queue {
  declare private readonly abc: AbcRouter;
  declare private readonly other: DropTail;
  declare private readonly weighting: Weighting;
  declare private readonly link: CapacityMeter;
  declare private readonly windowUs: number;
  private readonly otherSent = new SlidingSum();
  /** The bytes by which the ABC queue is behind its weight, over the times when both had packets. */
  private abcOwedBytes = 0;
  declare private readonly takesLeftover: boolean;

  constructor(
    params: RouterParams & { share: string },
    context: QueueContext,
    weighting: Weighting,
  ) {
    this.abc = new AbcRouter(params, context, {
      capacityBytes: (nowUs, windowUs) => this.abcShareBytes(nowUs, windowUs),
    });
    this.other = new DropTail(context);
    this.weighting = weighting;
    this.takesLeftover = params.share === "leftover";
    this.link = context.meter();
    this.windowUs = msToUs(params.windowMs);
  }

  enqueue(packet: Packet, nowUs: number): void {
    const queue = this.abc.owns(packet) ? ABC_QUEUE : OTHER_QUEUE;
    this.weighting.onArrival?.(queue, packet);
    if (queue === ABC_QUEUE) this.abc.enqueue(packet, nowUs);
    else this.other.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    const queue = this.takeTurn();
    const packet = queue === ABC_QUEUE ? this.abc.dequeue(nowUs) : this.other.dequeue();
    if (packet === undefined) return undefined;
    if (queue === OTHER_QUEUE) {
      this.otherSent.add(nowUs, packet.sizeBytes);
      // With no ABC packet to ask for it, the sum would otherwise never forget.
      this.otherSent.after(nowUs - this.windowUs);
    }
    this.weighting.onDeparture(queue, packet, nowUs);
    return packet;
  }

  probe(): Record<string, number> {
    const { abcWeight, otherLongShare } = this.weighting;
    return {
      abcWeight,
      ...(otherLongShare !== undefined && { otherLongShare }),
      abcBacklogPackets: this.abc.fifo.packets,
      otherBacklogPackets: this.other.fifo.packets,
    };
  }

  /** A queue that has the link to itself is not charged for it. */
  private takeTurn(): QueueIndex {
    const abcHead = this.abc.fifo.peek();
    const otherHead = this.other.fifo.peek();
    if (abcHead === undefined) return OTHER_QUEUE;
    if (otherHead === undefined) return ABC_QUEUE;
    const { abcWeight } = this.weighting;
    if (this.abcOwedBytes >= 0) {
      this.abcOwedBytes -= (1 - abcWeight) * abcHead.sizeBytes;
      return ABC_QUEUE;
    }
    this.abcOwedBytes += abcWeight * otherHead.sizeBytes;
    return OTHER_QUEUE;
  }

  /** μ for ABC: its weight's worth of the link, or on request what the other queue left, if more. */
  private abcShareBytes(nowUs: number, windowUs: number): number {
    const linkBytes = this.link.capacityBytes(nowUs, windowUs);
    const leftBytes = this.takesLeftover ? linkBytes - this.otherSent.after(nowUs - windowUs) : 0;
    return Math.max(this.weighting.abcWeight * linkBytes, leftBytes);
  }
}

export const abcDual = defineDiscipline({
  id: "abc-dual",
  about: "An ABC queue and a drop-tail queue for other traffic, under a weighted scheduler",
  params: {
    ...ROUTER_PARAMS,
    weighting: {
      default: "max-min",
      choices: ["max-min", "moving-average", "zombie-list"],
      about: "the rule for the weights: that of §4.3, of the authors' code, or RCP's",
    },
    share: {
      default: "weight",
      choices: ["weight", "leftover"],
      about:
        "ABC's μ: by its weight as in §4.3, or also what is left unused, as in the authors' code",
    },
    ...MAX_MIN_PARAMS,
  },
  queue: (params, context) =>
    new DualQueue(
      params,
      context,
      params.weighting === "max-min"
        ? new MaxMinWeighting(params, context.meter())
        : params.weighting === "moving-average"
        ? new MovingAverageWeighting(params.headroom)
        : new ZombieWeighting(context.random),
    ),
});
