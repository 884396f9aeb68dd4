/**
 * The router of §4.3: ABC and other packets wait in separate queues, which share the link by
 * weight. As in the authors' code, each queue has the whole buffer and the other one is drop-tail.
 */
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { defineDiscipline } from "../scheme.ts";
import { msToUs } from "../units.ts";
import type { MarkingQueue } from "./marking_queue.ts";
import { MAX_MIN_PARAMS, MaxMinWeighting } from "./max_min.ts";
import { MovingAverageWeighting } from "./moving_average.ts";
import { ROUTER_PARAMS, type RouterParams } from "./router.ts";
import { leftoverShare, type Share, weightShare } from "./share.ts";
import { routerOf, VARIANT_PARAMS } from "./variant.ts";
import { ABC_QUEUE, OTHER_QUEUE, type QueueIndex, type Weighting } from "./weighting.ts";
import { ZombieWeighting } from "./zombie_list.ts";

export class DualQueue implements Queue {
  declare private readonly abc: MarkingQueue;
  declare private readonly other: DropTail;
  declare private readonly weighting: Weighting;
  declare private readonly share: Share;
  /** The bytes by which the ABC queue is behind its weight, over the times when both had packets. */
  private abcOwedBytes = 0;

  constructor(
    params: RouterParams & { share: string; variant: string },
    context: QueueContext,
    weighting: Weighting,
  ) {
    this.share = params.share === "leftover"
      ? leftoverShare(context.meter(), weighting, msToUs(params.windowMs))
      : weightShare(context.meter(), weighting);
    this.abc = routerOf(params, context, this.share);
    this.other = new DropTail(context);
    this.weighting = weighting;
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
    if (queue === OTHER_QUEUE) this.share.onOtherSent?.(packet, this.abc.fifo.packets > 0, nowUs);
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
}

export const abcDual = defineDiscipline({
  id: "abc-dual",
  about: "An ABC queue and a drop-tail queue for other traffic, under a weighted scheduler",
  params: {
    ...ROUTER_PARAMS,
    weighting: {
      default: "max-min",
      variantDefaults: { authors: "moving-average" },
      choices: ["max-min", "moving-average", "zombie-list"],
      about: "the rule for the weights: that of §4.3, of the authors' code, or RCP's",
    },
    share: {
      default: "weight",
      variantDefaults: { authors: "leftover" },
      choices: ["weight", "leftover"],
      about:
        "ABC's μ: by its weight as in §4.3, or also what is left unused, as in the authors' code",
    },
    ...MAX_MIN_PARAMS,
    ...VARIANT_PARAMS,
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
