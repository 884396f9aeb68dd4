/**
 * FQ-CoDel, as in Linux 6.12's net/sched/sch_fq_codel.c (RFC 8290).
 * Departures: flows take the 1024 queues in turn, so no two collide until 1024 have been opened;
 * the limit is the hop's buffer, and there is none on memory.
 */
import { type ValuesOf, withDefaults } from "../input/params.ts";
import type { Fifo } from "../net/fifo.ts";
import { ECT1, type Packet } from "../net/packet.ts";
import type { Queue, QueueContext } from "../net/queue.ts";
import { defineQueue } from "../scheme.ts";
import { msToUs, MTU_BYTES } from "../units.ts";
import { type Backlog, CODEL_PARAMS, CodelLaw } from "./codel.ts";
import { mark } from "./mark.ts";

const PARAMS = {
  ...withDefaults(CODEL_PARAMS, { variant: "linux", ecn: true }),
  stepMs: { default: 0, min: 0, about: "if set, also mark ECT(1) packets that waited longer" },
};

const BUCKETS = 1024;
const QUANTUM_BYTES = MTU_BYTES;
/** The maximum number of packets dropped for one overflow. */
const DROP_BATCH_PACKETS = 64;

/** What waits in all the buckets together. */
interface Totals {
  packets: number;
  bytes: number;
}

/** One flow's queue. */
class Bucket implements Backlog {
  readonly fifo: Fifo;
  readonly law: CodelLaw;
  creditBytes = 0;
  listed = false;
  next: Bucket | undefined = undefined;
  private readonly totals: Totals;

  constructor(params: ValuesOf<typeof PARAMS>, context: QueueContext, totals: Totals) {
    this.fifo = context.fifo();
    this.law = new CodelLaw(params, context, this);
    this.totals = totals;
  }

  get bytes(): number {
    return this.totals.bytes;
  }

  push(packet: Packet): void {
    this.fifo.push(packet);
    this.totals.packets++;
    this.totals.bytes += packet.sizeBytes;
  }

  shift(): Packet | undefined {
    const packet = this.fifo.shift();
    if (packet === undefined) return undefined;
    this.totals.packets--;
    this.totals.bytes -= packet.sizeBytes;
    return packet;
  }
}

/** Buckets waiting for their turn. */
class Rota {
  head: Bucket | undefined = undefined;
  private tail: Bucket | undefined = undefined;

  push(bucket: Bucket): void {
    bucket.listed = true;
    bucket.next = undefined;
    if (this.head === undefined) this.head = bucket;
    else this.tail!.next = bucket;
    this.tail = bucket;
  }

  removeHead(): void {
    this.head!.listed = false;
    this.head = this.head!.next;
  }

  /** The bucket with the most bytes, among these and `rival`. */
  fattest(rival: Bucket): Bucket {
    for (let bucket = this.head; bucket !== undefined; bucket = bucket.next) {
      if (bucket.fifo.bytes > rival.fifo.bytes) rival = bucket;
    }
    return rival;
  }
}

class FqCodel implements Queue {
  private readonly params: ValuesOf<typeof PARAMS>;
  private readonly context: QueueContext;
  private readonly stepUs: number;
  private readonly buckets: (Bucket | undefined)[] = new Array(BUCKETS).fill(undefined);
  private readonly totals: Totals = { packets: 0, bytes: 0 };
  private readonly fresh = new Rota();
  private readonly old = new Rota();

  constructor(params: ValuesOf<typeof PARAMS>, context: QueueContext) {
    this.params = params;
    this.context = context;
    this.stepUs = msToUs(params.stepMs);
  }

  enqueue(packet: Packet, nowUs: number): void {
    // An idle link has polled the empty queue, which takes every bucket off its list.
    if (this.totals.packets === 0) this.dequeue(nowUs);
    const index = packet.flow.id % BUCKETS;
    const bucket = this.buckets[index] ??= new Bucket(this.params, this.context, this.totals);
    bucket.push(packet);
    if (!bucket.listed) {
      bucket.creditBytes = QUANTUM_BYTES;
      this.fresh.push(bucket);
    }
    if (this.totals.packets > this.context.bufferPackets) {
      this.halve(this.old.fattest(this.fresh.fattest(bucket)));
    }
  }

  dequeue(nowUs: number): Packet | undefined {
    for (;;) {
      const rota = this.fresh.head !== undefined ? this.fresh : this.old;
      const bucket = rota.head;
      if (bucket === undefined) return undefined;
      const spent = bucket.creditBytes <= 0;
      const packet = spent ? undefined : bucket.law.dequeue(nowUs);
      if (packet !== undefined) {
        bucket.creditBytes -= packet.sizeBytes;
        const steps = this.stepUs > 0 && packet.ecn === ECT1;
        if (steps && nowUs - packet.enqueuedUs > this.stepUs) mark(packet);
        return packet;
      }
      rota.removeHead();
      if (spent) bucket.creditBytes += QUANTUM_BYTES;
      // A new bucket that empties waits one round, or it could stay new and starve the old ones.
      if (spent || (rota === this.fresh && this.old.head !== undefined)) this.old.push(bucket);
    }
  }

  private halve(bucket: Bucket): void {
    const keptBytes = bucket.fifo.bytes / 2;
    for (let drops = 0; drops < DROP_BATCH_PACKETS && bucket.fifo.bytes > keptBytes; drops++) {
      this.context.drop(bucket.shift()!);
      bucket.law.count++;
    }
  }
}

export const fqCodel = defineQueue({
  id: "fq-codel",
  label: "FQ-CoDel",
  about: "A queue with its own CoDel for each flow, served in turn, as in Linux",
  params: PARAMS,
  queue: (params, context) => new FqCodel(params, context),
});
