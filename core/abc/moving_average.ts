/**
 * The weights of the authors' weighted_packet_queue.cc: max-min as in §4.3, but from moving
 * averages of each flow's arrivals, and computed afresh at every departure. Their scheduler shares
 * out packets and ours bytes, so here a packet counts by its size.
 */
import type { Packet } from "../net/packet.ts";
import { MTU_BYTES } from "../units.ts";
import {
  ABC_QUEUE,
  AVERAGE_GAIN,
  INITIAL_WEIGHT,
  Leash,
  OTHER_QUEUE,
  type QueueIndex,
  type Weighting,
} from "./weighting.ts";

/** The authors tell long flows by their ports. Here a flow is long from this packet on. */
const LONG_FROM_PACKET = 20;
/** A long flow is forgotten when this little is left of its average. */
const FORGOTTEN_RATE = AVERAGE_GAIN / 1000;

interface LongFlow {
  readonly id: number;
  readonly queue: QueueIndex;
  /** Arrivals per departure from the link, as are all rates here. */
  rate: number;
}

function gainOf(packet: Packet): number {
  return AVERAGE_GAIN * packet.sizeBytes / MTU_BYTES;
}

export class MovingAverageWeighting implements Weighting {
  abcWeight = INITIAL_WEIGHT;
  private readonly flows: LongFlow[] = [];
  private readonly byId = new Map<number, LongFlow>();
  private readonly shortRates = new Float64Array(2);
  private readonly leash = new Leash();
  private readonly demandPerRate: number;

  constructor(headroom: number) {
    this.demandPerRate = 1 + headroom;
  }

  onArrival(queue: QueueIndex, packet: Packet): void {
    const { id } = packet.flow;
    const gain = gainOf(packet);
    const flow = this.byId.get(id);
    if (flow !== undefined) flow.rate += gain;
    else if (packet.seq < LONG_FROM_PACKET) this.shortRates[queue] += gain;
    else {
      const added = { id, queue, rate: gain };
      this.flows.push(added);
      this.byId.set(id, added);
    }
  }

  /** Short flows are granted their rates, and the long ones share the sum of theirs. */
  onDeparture(queue: QueueIndex, packet: Packet): void {
    const { flows, shortRates } = this;
    const gain = gainOf(packet);
    const longRate = this.age(gain);
    const level = this.fairLevel(longRate);
    let otherRate = shortRates[OTHER_QUEUE];
    for (let i = 0; i < flows.length; i++) {
      if (flows[i].queue === ABC_QUEUE) continue;
      otherRate += Math.min(this.demandPerRate * flows[i].rate, level);
    }
    const totalRate = longRate + shortRates[ABC_QUEUE] + shortRates[OTHER_QUEUE];
    const wanted = totalRate > 0 ? otherRate / totalRate : 1 - this.abcWeight;
    this.abcWeight = this.leash.abcWeight(wanted, queue, gain);
  }

  get otherLongShare(): number {
    let longRate = 0;
    for (const { queue, rate } of this.flows) if (queue === OTHER_QUEUE) longRate += rate;
    return longRate > 0 ? longRate / (longRate + this.shortRates[OTHER_QUEUE]) : 0;
  }

  /** Scales every average down by a departure's worth, and returns the sum of the long flows'. */
  private age(gain: number): number {
    const { flows, shortRates } = this;
    shortRates[ABC_QUEUE] *= 1 - gain;
    shortRates[OTHER_QUEUE] *= 1 - gain;
    let longRate = 0;
    for (let i = flows.length - 1; i >= 0; i--) {
      const flow = flows[i];
      flow.rate *= 1 - gain;
      if (flow.rate >= FORGOTTEN_RATE) longRate += flow.rate;
      else {
        this.byId.delete(flow.id);
        flows[i] = flows[flows.length - 1];
        flows.pop();
      }
    }
    return longRate;
  }

  /** Water-filling without a sort, which would allocate: the level rises until no more demands fit. */
  private fairLevel(capacity: number): number {
    const { flows } = this;
    let level = 0;
    let wanting = Infinity;
    while (true) {
      let left = capacity;
      let above = 0;
      for (let i = 0; i < flows.length; i++) {
        const demand = this.demandPerRate * flows[i].rate;
        if (demand <= level) left -= demand;
        else above++;
      }
      if (above === 0 || above >= wanting) return level;
      wanting = above;
      level = left / above;
    }
  }
}
