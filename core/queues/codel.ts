/**
 * CoDel (RFC 8289). The `codel` queue has the RFC's settings; the `cubic-codel` scheme has those of
 * the ABC authors' scripts: Mahimahi's queue, which drops the packet behind the one it examined,
 * with a target of 50 ms.
 */
import { CE, NOT_ECT, type Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import type { ValuesOf } from "../params.ts";
import { defineDiscipline } from "../scheme.ts";
import { msToUs, MTU_BYTES } from "../units.ts";

const PARAMS = {
  targetMs: { default: 5, min: 0.001, about: "acceptable standing delay" },
  intervalMs: { default: 100, min: 0.001, about: "how long the delay may exceed the target" },
  variant: {
    default: "rfc",
    choices: ["rfc", "mahimahi"],
    about: "mahimahi spares the head packet",
  },
  ecn: { default: false, about: "mark ECN-capable packets instead of dropping them" },
};

/** An episode that begins within this many intervals of the last resumes its drop rate. */
const MEMORY_INTERVALS = 16;
const NO_DEADLINE = -1;

export class CoDel implements Queue {
  private readonly buffer: DropTail;
  private readonly context: QueueContext;
  private readonly targetUs: number;
  private readonly intervalUs: number;
  private readonly sparesHead: boolean;
  private readonly marks: boolean;
  private deadlineUs = NO_DEADLINE;
  /** Whether the packet last examined may be dropped. */
  private droppable = false;
  private dropping = false;
  private nextDropUs = 0;
  private count = 0;
  private countAtEntry = 0;

  constructor(params: ValuesOf<typeof PARAMS>, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.context = context;
    this.targetUs = msToUs(params.targetMs);
    this.intervalUs = msToUs(params.intervalMs);
    this.sparesHead = params.variant === "mahimahi";
    this.marks = params.ecn;
  }

  enqueue(packet: Packet): void {
    this.buffer.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    let packet = this.examine(nowUs);
    if (!this.droppable) this.dropping = false;
    else if (!this.dropping) {
      packet = this.signal(packet!, nowUs);
      const rise = this.count - this.countAtEntry;
      const recent = nowUs - this.nextDropUs < MEMORY_INTERVALS * this.intervalUs;
      this.countAtEntry = this.count = rise > 1 && recent ? rise : 1;
      this.nextDropUs = nowUs + this.gapUs();
      this.dropping = true;
    } else {
      while (this.dropping && nowUs >= this.nextDropUs) {
        packet = this.signal(packet!, nowUs);
        this.count++;
        if (this.droppable) this.nextDropUs += this.gapUs();
        else this.dropping = false;
      }
    }
    return packet;
  }

  /** The control law: drops come closer together with the square root of their count. */
  private gapUs(): number {
    return Math.ceil(this.intervalUs / Math.sqrt(this.count));
  }

  private examine(nowUs: number): Packet | undefined {
    const { fifo } = this.buffer;
    const packet = fifo.shift();
    if (!packet || nowUs - packet.enqueuedUs < this.targetUs || fifo.bytes <= MTU_BYTES) {
      this.deadlineUs = NO_DEADLINE;
    } else if (this.deadlineUs === NO_DEADLINE) this.deadlineUs = nowUs + this.intervalUs;
    this.droppable = this.deadlineUs !== NO_DEADLINE && nowUs >= this.deadlineUs;
    return packet;
  }

  /** Marks or drops one packet, and returns the one to send. A droppable head has another behind it. */
  private signal(head: Packet, nowUs: number): Packet {
    if (this.marks && head.ecn !== NOT_ECT) {
      head.ecn = CE;
      return head;
    }
    const next = this.examine(nowUs)!;
    this.context.drop(this.sparesHead ? next : head);
    return this.sparesHead ? head : next;
  }
}

export const codel = defineDiscipline({
  id: "codel",
  about: "CoDel with the defaults of RFC 8289",
  params: PARAMS,
  queue: (params, context) => new CoDel(params, context),
});
