/** What every ABC router has: a drop-tail FIFO that can turn an accelerate into a brake. */
import type { Fifo } from "../net/fifo.ts";
import { CE, type Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { ABC_LABEL, ACCELERATE, ENCODINGS } from "./encoding.ts";
import type { Marker } from "./equations.ts";

/** Sees what a router decides, as each packet leaves its queue. */
export interface RouterWatcher {
  /** The target that Equation 2 is given. It is negative if the queue is long enough. */
  onTarget(targetMbps: number, nowUs: number): void;
  /** For a packet that arrived marked accelerate, after `onTarget`. */
  onMark(packet: Packet, isAccelerate: boolean, nowUs: number): void;
}

export abstract class MarkingQueue implements Queue {
  watcher: RouterWatcher | undefined = undefined;
  declare readonly fifo: Fifo;
  declare private readonly buffer: DropTail;
  declare private readonly brake: number;
  declare private readonly trustsEct1: boolean;
  private ceAccepted = 0;
  private ceSent = 0;

  constructor(params: { encoding: string; trustsEct1: boolean }, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.fifo = this.buffer.fifo;
    this.brake = ENCODINGS[params.encoding].brake;
    this.trustsEct1 = params.trustsEct1;
  }

  protected abstract onArrival(packet: Packet, nowUs: number): void;
  /** `backlogBytes` includes the packet that leaves. */
  protected abstract onDeparture(packet: Packet, backlogBytes: number, nowUs: number): void;

  /** Whether it takes `packet` for an ABC flow's. */
  owns(packet: Packet): boolean {
    return packet.label === ABC_LABEL || (this.trustsEct1 && packet.ecn === ACCELERATE);
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.onArrival(packet, nowUs);
    if (this.buffer.enqueue(packet) && packet.ecn === CE) this.ceAccepted++;
  }

  dequeue(nowUs: number): Packet | undefined {
    const backlogBytes = this.fifo.bytes;
    const packet = this.fifo.shift();
    if (packet === undefined) return undefined;
    this.onDeparture(packet, backlogBytes, nowUs);
    if (packet.ecn === CE) this.ceSent++;
    return packet;
  }

  /** Totals of the packets that came in with CE, and that went out with it. */
  probe(): Record<string, number> {
    return { ceAccepted: this.ceAccepted, ceSent: this.ceSent };
  }

  /** Turns an accelerate into a brake, unless `marker` lets it stay. */
  protected mark(packet: Packet, marker: Marker, nowUs: number): void {
    if (packet.ecn !== ACCELERATE) return;
    const isAccelerate = marker.spend();
    if (!isAccelerate) packet.ecn = this.brake;
    this.watcher?.onMark(packet, isAccelerate, nowUs);
  }
}
