/** How the two queues of a dual queue take turns. Neither scheduler leaves the link idle. */
import type { Random } from "../engine/random.ts";
import type { Packet } from "../net/packet.ts";
import { MTU_BYTES } from "../units.ts";
import { ABC_QUEUE, OTHER_QUEUE, type QueueIndex } from "./weighting.ts";

export interface Scheduler {
  /** The queue to serve, given the packet at the head of each. */
  next(abcWeight: number, abcHead: Packet | undefined, otherHead: Packet | undefined): QueueIndex;
  /** If the other queue was served: the share of that turn which ABC's queue left, being empty. */
  readonly passedShare: number;
}

/** Shares bytes by weight, to within a packet. A queue that is alone is not charged. */
export class DeficitScheduler implements Scheduler {
  passedShare = 0;
  /** The bytes by which the ABC queue is behind its weight, over the times when both had packets. */
  private abcOwedBytes = 0;

  next(abcWeight: number, abcHead: Packet | undefined, otherHead: Packet | undefined): QueueIndex {
    this.passedShare = abcHead === undefined ? abcWeight : 0;
    if (abcHead === undefined) return OTHER_QUEUE;
    if (otherHead === undefined) return ABC_QUEUE;
    if (this.abcOwedBytes >= 0) {
      this.abcOwedBytes -= (1 - abcWeight) * abcHead.sizeBytes;
      return ABC_QUEUE;
    }
    this.abcOwedBytes += abcWeight * otherHead.sizeBytes;
    return OTHER_QUEUE;
  }
}

/**
 * The authors' scheduler: each turn is drawn by weight. Their weights and turns both count packets.
 * The weights here count bytes, so a smaller packet has a better chance.
 */
export class LotteryScheduler implements Scheduler {
  passedShare = 0;

  constructor(private readonly random: Random) {}

  next(abcWeight: number, abcHead: Packet | undefined, otherHead: Packet | undefined): QueueIndex {
    const abcOdds = abcWeight / (abcHead?.sizeBytes ?? MTU_BYTES);
    const otherOdds = (1 - abcWeight) / (otherHead?.sizeBytes ?? MTU_BYTES);
    const isAbcTurn = this.random.uniform() * (abcOdds + otherOdds) < abcOdds;
    this.passedShare = Number(isAbcTurn);
    return abcHead !== undefined && (isAbcTurn || otherHead === undefined)
      ? ABC_QUEUE
      : OTHER_QUEUE;
  }
}
