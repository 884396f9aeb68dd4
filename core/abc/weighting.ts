/** What the rules that set the weights of the two queues (§4.3) have in common. */
import type { Packet } from "../net/packet.ts";
import { clamp } from "../units.ts";

export const ABC_QUEUE = 0;
export const OTHER_QUEUE = 1;
export type QueueIndex = typeof ABC_QUEUE | typeof OTHER_QUEUE;

export const INITIAL_WEIGHT = 0.5;
/** From the authors' code. With no floor, a queue that once stood idle would never be served. */
const MIN_WEIGHT = 0.05;
/** The authors' moving averages remember 4,000 packets. */
export const AVERAGE_GAIN = 1 / 4000;
/** They keep the non-ABC queue's weight within this fraction of its recent share of departures. */
const LEASH = 0.2;

export interface Weighting {
  /** The ABC queue's weight. The other queue has the rest of 1. */
  readonly abcWeight: number;
  /** The share of the other queue's traffic that the rule takes for long flows', if it tells them. */
  readonly otherLongShare?: number;
  onArrival?(queue: QueueIndex, packet: Packet): void;
  onDeparture(queue: QueueIndex, packet: Packet, nowUs: number): void;
}

export function limitWeight(weight: number): number {
  return clamp(weight, MIN_WEIGHT, 1 - MIN_WEIGHT);
}

/** The limits that the authors' code puts on a weight that is set at every departure. */
export class Leash {
  private otherShare = 1 - INITIAL_WEIGHT;

  /** The ABC queue's weight, given the one wanted for the other queue and the queue just served. */
  abcWeight(otherWeight: number, served: QueueIndex, gain = AVERAGE_GAIN): number {
    const share = this.otherShare;
    this.otherShare += gain * (Number(served === OTHER_QUEUE) - share);
    return limitWeight(1 - clamp(otherWeight, (1 - LEASH) * share, (1 + LEASH) * share));
  }
}
