/**
 * CoDel (RFC 8289). The `codel` queue has the RFC's settings; the `cubic-codel` scheme has those of
 * the ABC authors' scripts: Mahimahi's queue, which drops the packet behind the one it examined,
 * with a target of 50 ms. The `linux` variant has the kernel's estimate of the square root
 * (include/net/codel_impl.h, 6.12), by which an episode's second gap is 50 ms and not 71.
 */
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import type { ValuesOf } from "../input/params.ts";
import { defineQueue } from "../scheme.ts";
import { msToUs, MTU_BYTES } from "../units.ts";
import { mark } from "./mark.ts";

export const CODEL_PARAMS = {
  targetMs: { default: 5, min: 0.001, about: "acceptable standing delay" },
  intervalMs: { default: 100, min: 0.001, about: "how long the delay may exceed the target" },
  variant: {
    default: "rfc",
    choices: ["rfc", "linux", "mahimahi"],
    about: "linux estimates the square root; mahimahi spares the head packet",
  },
  ecn: { default: false, about: "mark ECN-capable packets instead of dropping them" },
};

export type CodelParams = ValuesOf<typeof CODEL_PARAMS>;

/** An episode that begins within this many intervals of the last resumes its drop rate. */
const MEMORY_INTERVALS = 16;
const NO_DEADLINE = -1;
/** Linux keeps 1/√count in 16 bits. */
const ROOT_UNIT = 1 << 16;

/** The packets that one CoDel watches. */
export interface Backlog {
  shift(): Packet | undefined;
  /** What still waits for the link, in this queue and any beside it. */
  readonly bytes: number;
}

/** The decision at departure, for a whole queue or for one flow's part of it. */
export class CodelLaw {
  /** The signals of this episode, which set the gap to the next. */
  count = 0;
  private readonly backlog: Backlog;
  private readonly context: QueueContext;
  private readonly targetUs: number;
  private readonly intervalUs: number;
  private readonly sparesHead: boolean;
  private readonly estimatesRoot: boolean;
  private readonly marks: boolean;
  private deadlineUs = NO_DEADLINE;
  /** Whether the packet last examined may be dropped. */
  private droppable = false;
  private dropping = false;
  private nextDropUs = 0;
  private countAtEntry = 0;
  private inverseRoot = 0;

  constructor(params: CodelParams, context: QueueContext, backlog: Backlog) {
    this.backlog = backlog;
    this.context = context;
    this.targetUs = msToUs(params.targetMs);
    this.intervalUs = msToUs(params.intervalMs);
    this.sparesHead = params.variant === "mahimahi";
    this.estimatesRoot = params.variant === "linux";
    this.marks = params.ecn;
  }

  dequeue(nowUs: number): Packet | undefined {
    let packet = this.examine(nowUs);
    if (!this.droppable) this.dropping = false;
    else if (!this.dropping) {
      if (!(this.marks && mark(packet!))) packet = this.dropOne(packet!, nowUs);
      const rise = this.count - this.countAtEntry;
      const recent = nowUs - this.nextDropUs < MEMORY_INTERVALS * this.intervalUs;
      this.setCount(rise > 1 && recent ? rise : 1);
      this.countAtEntry = this.count;
      this.nextDropUs = nowUs + this.gapUs();
      this.dropping = true;
    } else {
      while (this.dropping && nowUs >= this.nextDropUs) {
        this.setCount(this.count + 1);
        const marked = this.marks && mark(packet!);
        if (!marked) packet = this.dropOne(packet!, nowUs);
        if (this.droppable) this.nextDropUs += this.gapUs();
        else this.dropping = false;
        // A packet carries one signal; those still due fall on the next packets.
        if (marked) break;
      }
    }
    return packet;
  }

  /** Linux takes one step of Newton's method for each change of the count, and lets it wrap. */
  private setCount(count: number): void {
    const root = this.inverseRoot / ROOT_UNIT;
    const next = count === 1 ? -1 : Math.floor(ROOT_UNIT * root * (3 - count * root * root) / 2);
    this.inverseRoot = next & (ROOT_UNIT - 1);
    this.count = count;
  }

  /** The control law: drops come closer together with the square root of their count. */
  private gapUs(): number {
    return this.estimatesRoot
      ? Math.max(1, Math.floor(this.intervalUs * this.inverseRoot / ROOT_UNIT))
      : Math.ceil(this.intervalUs / Math.sqrt(this.count));
  }

  private examine(nowUs: number): Packet | undefined {
    const packet = this.backlog.shift();
    if (!packet || nowUs - packet.enqueuedUs < this.targetUs || this.backlog.bytes <= MTU_BYTES) {
      this.deadlineUs = NO_DEADLINE;
    } else if (this.deadlineUs === NO_DEADLINE) this.deadlineUs = nowUs + this.intervalUs;
    this.droppable = this.deadlineUs !== NO_DEADLINE && nowUs >= this.deadlineUs;
    return packet;
  }

  /** Drops one packet, and returns the one to send. */
  private dropOne(head: Packet, nowUs: number): Packet | undefined {
    const next = this.examine(nowUs);
    const spared = this.sparesHead && next !== undefined;
    this.context.drop(spared ? next : head);
    return spared ? head : next;
  }
}

class CoDel implements Queue {
  private readonly buffer: DropTail;
  private readonly law: CodelLaw;

  constructor(params: CodelParams, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.law = new CodelLaw(params, context, this.buffer.fifo);
  }

  enqueue(packet: Packet): void {
    this.buffer.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    return this.law.dequeue(nowUs);
  }
}

export const codel = defineQueue({
  id: "codel",
  label: "CoDel",
  about: "CoDel with the defaults of RFC 8289",
  params: CODEL_PARAMS,
  queue: (params, context) => new CoDel(params, context),
});
