/** ABC's weights (§4.3): each queue gets the sum of its flows' max-min fair allocations. */
import type { ValuesOf } from "../input/params.ts";
import type { CapacityMeter } from "../net/link.ts";
import type { Packet } from "../net/packet.ts";
import { msToUs } from "../units.ts";
import { SpaceSaving } from "./space_saving.ts";
import {
  ABC_QUEUE,
  INITIAL_WEIGHT,
  limitWeight,
  OTHER_QUEUE,
  type QueueIndex,
  type Weighting,
} from "./weighting.ts";

/**
 * The paper gives neither K nor the period. K = 20 is sure to hold any flow with over 5% of its
 * queue's bytes, which is half of the minimum fair share in Figure 13. The period of 500 ms is the
 * memory of the authors' rate averages on that figure's link, and leaves a flow several round trips
 * in which to take up a new share.
 */
export const MAX_MIN_PARAMS = {
  topFlows: { default: 20, min: 1, max: 100_000, integer: true, about: "K, for each queue" },
  periodMs: { default: 500, min: 1, about: "the time between updates of the weights" },
  headroom: { default: 0.1, min: 0, about: "X, by which a top flow's demand exceeds its rate" },
};

/** What one queue's flows would like, in any one unit of rate. */
export interface Demands {
  readonly top: readonly number[];
  /** All other flows together. */
  readonly short: number;
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The largest rate of any flow in the max-min fair allocation; Infinity if all demands fit. */
export function fairLevel(demands: readonly number[], capacity: number): number {
  let left = capacity;
  let waiting = demands.length;
  for (const demand of demands.toSorted((a, b) => a - b)) {
    if (demand * waiting > left) return left / waiting;
    left -= demand;
    waiting--;
  }
  return Infinity;
}

/** The short flows are many and each is small, so they are served before any top flow. */
export function allocate(queues: readonly Demands[], capacity: number): Demands[] {
  const short = sum(queues.map((queue) => queue.short));
  const level = fairLevel(queues.flatMap((queue) => queue.top), Math.max(0, capacity - short));
  return queues.map((queue) => ({
    top: queue.top.map((demand) => Math.min(demand, level)),
    short: short > capacity ? queue.short * capacity / short : queue.short,
  }));
}

/** A flow's rate is the part of its count that is certain; inherited counts are short flows' bytes. */
export function demandsOf(sketch: SpaceSaving, headroom: number): Demands {
  const rates = sketch.estimates().map(({ count, error }) => count - error);
  return { top: rates.map((rate) => rate * (1 + headroom)), short: sketch.total - sum(rates) };
}

export class MaxMinWeighting implements Weighting {
  abcWeight = INITIAL_WEIGHT;
  otherLongShare = 0;
  /** The bytes that each queue has sent in this period. */
  declare private readonly sketches: readonly SpaceSaving[];
  declare private readonly meter: CapacityMeter;
  declare private readonly periodUs: number;
  declare private readonly headroom: number;
  declare private periodEndUs: number;

  constructor(params: ValuesOf<typeof MAX_MIN_PARAMS>, meter: CapacityMeter) {
    this.sketches = [new SpaceSaving(params.topFlows), new SpaceSaving(params.topFlows)];
    this.meter = meter;
    this.periodEndUs = this.periodUs = msToUs(params.periodMs);
    this.headroom = params.headroom;
  }

  onDeparture(queue: QueueIndex, packet: Packet, nowUs: number): void {
    if (nowUs >= this.periodEndUs) this.update(nowUs);
    this.sketches[queue].add(packet.flow.id, packet.sizeBytes);
  }

  /** Rates are in bytes per period. */
  private update(nowUs: number): void {
    const demands = this.sketches.map((sketch) => demandsOf(sketch, this.headroom));
    const capacity = this.meter.capacityBytes(nowUs, this.periodUs);
    const shares = allocate(demands, capacity).map(({ top, short }) => sum(top) + short);
    const total = shares[ABC_QUEUE] + shares[OTHER_QUEUE];
    if (total > 0) this.abcWeight = limitWeight(shares[ABC_QUEUE] / total);
    const otherBytes = this.sketches[OTHER_QUEUE].total;
    this.otherLongShare = otherBytes > 0 ? 1 - demands[OTHER_QUEUE].short / otherBytes : 0;
    for (const sketch of this.sketches) sketch.clear();
    this.periodEndUs = nowUs + this.periodUs;
  }
}
