/** What a queue discipline or a router algorithm must provide, and what it is given. */
import type { Random } from "../engine/random.ts";
import type { Fifo } from "./fifo.ts";
import type { CapacityMeter } from "./link.ts";
import type { Packet } from "./packet.ts";

/** A packet that is enqueued must later be returned by `dequeue` or given to `context.drop`. */
export interface Queue {
  /** Called when a packet arrives. */
  enqueue(packet: Packet, nowUs: number): void;
  /** Called when the link can send and the queue holds a packet. */
  dequeue(nowUs: number): Packet | undefined;
  /** Named values to sample into the time series. */
  probe?(): Record<string, number>;
}

/** What the simulator gives a queue. */
export interface QueueContext {
  /** The hop's buffer, which the queue must enforce. */
  readonly bufferPackets: number;
  /** The longest minimum RTT among the flows that cross this hop. */
  readonly pathRttUs: number;
  /** The queue's own random stream. */
  readonly random: Random;
  /** Counts a packet as lost. */
  drop(packet: Packet): void;
  /** A new, empty, unbounded FIFO. */
  fifo(): Fifo;
  /** What the router knows of its link's rate. With `aheadUs` it knows the future, as an oracle. */
  meter(aheadUs?: number): CapacityMeter;
}

/** A FIFO that drops arrivals when full. Other disciplines build on one. */
export class DropTail implements Queue {
  declare readonly fifo: Fifo;
  declare private readonly context: QueueContext;
  declare private readonly limitPackets: number;

  constructor(context: QueueContext) {
    this.fifo = context.fifo();
    this.context = context;
    this.limitPackets = context.bufferPackets;
  }

  /** Returns whether the packet was accepted. */
  enqueue(packet: Packet): boolean {
    const fits = this.fifo.packets < this.limitPackets;
    if (fits) this.fifo.push(packet);
    else this.context.drop(packet);
    return fits;
  }

  dequeue(): Packet | undefined {
    return this.fifo.shift();
  }
}
