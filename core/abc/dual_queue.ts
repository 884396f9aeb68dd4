/**
 * The router of §4.3: ABC and other packets wait in separate queues, which share the link by
 * weight. As in the authors' code, each queue has the whole buffer and the other one is drop-tail.
 */
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { defineQueue } from "../scheme.ts";
import { msToUs } from "../units.ts";
import type { MarkingQueue } from "./marking_queue.ts";
import { MAX_MIN_PARAMS, MaxMinWeighting } from "./max_min.ts";
import { MovingAverageWeighting } from "./moving_average.ts";
import { ROUTER_PARAMS, type RouterParams } from "./router.ts";
import { DeficitScheduler, LotteryScheduler, type Scheduler } from "./scheduler.ts";
import { leftoverShare, type Share, weightShare } from "./share.ts";
import { routerOf, VARIANT_PARAMS } from "./variant.ts";
import { ABC_QUEUE, OTHER_QUEUE, type Weighting } from "./weighting.ts";
import { ZombieWeighting } from "./zombie_list.ts";

export class DualQueue implements Queue {
  declare readonly abc: MarkingQueue;
  declare private readonly other: DropTail;
  declare private readonly weighting: Weighting;
  declare private readonly share: Share;
  declare private readonly scheduler: Scheduler;

  constructor(
    params: RouterParams & { share: string; scheduler: string; variant: string },
    context: QueueContext,
    weighting: Weighting,
  ) {
    this.share = params.share === "leftover"
      ? leftoverShare(context.meter(), weighting, msToUs(params.windowMs))
      : weightShare(context.meter(), weighting);
    this.abc = routerOf(params, context, this.share);
    this.other = new DropTail(context);
    this.weighting = weighting;
    this.scheduler = params.scheduler === "lottery"
      ? new LotteryScheduler(context.random)
      : new DeficitScheduler();
  }

  enqueue(packet: Packet, nowUs: number): void {
    const queue = this.abc.owns(packet) ? ABC_QUEUE : OTHER_QUEUE;
    this.weighting.onArrival?.(queue, packet);
    if (queue === ABC_QUEUE) this.abc.enqueue(packet, nowUs);
    else this.other.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    const { scheduler, weighting } = this;
    const queue = scheduler.next(weighting.abcWeight, this.abc.fifo.peek(), this.other.fifo.peek());
    const packet = queue === ABC_QUEUE ? this.abc.dequeue(nowUs) : this.other.dequeue();
    if (packet === undefined) return undefined;
    if (queue === OTHER_QUEUE) {
      this.share.onTaken?.((1 - scheduler.passedShare) * packet.sizeBytes, nowUs);
    }
    weighting.onDeparture(queue, packet, nowUs);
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
}

export const abcDual = defineQueue({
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
    scheduler: {
      default: "deficit",
      variantDefaults: { authors: "lottery" },
      choices: ["deficit", "lottery"],
      about: "turns that share bytes exactly, or that are drawn by weight as in the authors' code",
    },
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
