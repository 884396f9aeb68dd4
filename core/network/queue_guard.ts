/** Watches what a user's queue does to packets. A built-in queue runs without it. */
import { shown } from "../input/params.ts";
import { CE, ECN_VALUES, isEcn, NOT_ECT, Packet, SYN } from "../net/packet.ts";
import type { Queue } from "../net/queue.ts";
import { isData } from "../transport/flow.ts";

/** The transport and the measures rely on these. */
const FIXED = ["sizeBytes", "seq", "sentUs", "enqueuedUs", "queuedUs", "flow"] as const;
/** These look like marks, but only a sender reads them, from an ACK. */
const OF_ACKS = ["ece", "markedPackets"] as const;

const ADVICE = "to mark an ECN-capable packet, call mark(packet) or set packet.ecn = 3";

/** A packet as it arrived. The fields are spelled out, since a loop over names is slow. */
class Arrival {
  sizeBytes = 0;
  seq = 0;
  sentUs = 0;
  enqueuedUs = 0;
  queuedUs = 0;
  flow: unknown = undefined;
  ecn = 0;
  ece = false;
  markedPackets = 0;

  copy(packet: Packet): void {
    this.sizeBytes = packet.sizeBytes;
    this.seq = packet.seq;
    this.sentUs = packet.sentUs;
    this.enqueuedUs = packet.enqueuedUs;
    this.queuedUs = packet.queuedUs;
    this.flow = packet.flow;
    this.ecn = packet.ecn;
    this.ece = packet.ece;
    this.markedPackets = packet.markedPackets;
  }

  /** Whether all but the ECN bits are as they were. */
  matches(packet: Packet): boolean {
    return this.sizeBytes === packet.sizeBytes && this.seq === packet.seq &&
      this.sentUs === packet.sentUs && this.enqueuedUs === packet.enqueuedUs &&
      this.queuedUs === packet.queuedUs && this.flow === packet.flow && this.ece === packet.ece &&
      this.markedPackets === packet.markedPackets;
  }
}

/** Ends the run on a change that would corrupt it, and notes one that is likely a mistake. */
export class QueueGuard implements Queue {
  private readonly queue: Queue;
  private readonly id: string;
  /** Packets are recycled, so this does not grow. */
  private readonly arrivals = new Map<Packet, Arrival>();
  private ackField: string | undefined = undefined;
  private markedNotEct = false;

  /** `id` is that of the scheme which made the queue. */
  constructor(queue: Queue, id: string) {
    this.queue = queue;
    this.id = id;
  }

  enqueue(packet: Packet, nowUs: number): void {
    let arrival = this.arrivals.get(packet);
    if (arrival === undefined) this.arrivals.set(packet, arrival = new Arrival());
    arrival.copy(packet);
    this.queue.enqueue(packet, nowUs);
  }

  dequeue(nowUs: number): Packet | undefined {
    const packet = this.queue.dequeue(nowUs);
    if (packet === undefined) return undefined;
    const arrival = this.arrivals.get(packet) ??
      this.fail("returned something other than a packet that it was given, or undefined");
    // A packet that has left before has changed for that reason, which the hop will report.
    if (!packet.held) return packet;
    if (!arrival.matches(packet)) this.checkFields(packet, arrival);
    if (packet.ecn !== arrival.ecn) this.checkEcn(packet, arrival);
    return packet;
  }

  probe(): Record<string, number> {
    return this.queue.probe?.() ?? {};
  }

  /** Call when the run has ended. A recycled packet keeps any field that was added to it. */
  warnings(): string[] {
    const fields = new Set(Object.keys(new Packet()));
    const added = new Set<string>();
    for (const packet of this.arrivals.keys()) {
      for (const name in packet) if (!fields.has(name)) added.add(name);
    }
    return [
      added.size > 0 &&
      `packets in its queue gained the field ${
        [...added].join(", ")
      }, which abcsim neither reads nor resets; ${ADVICE}`,
      this.ackField !== undefined &&
      `its queue sets ${this.ackField} on data packets, but abcsim reads that only from ACKs; ${ADVICE}`,
      this.markedNotEct &&
      "its queue marks packets that are not ECN-capable, which a real router would drop or leave " +
        "alone; check that packet.ecn is not 0 first",
    ].filter((text) => typeof text === "string");
  }

  private checkFields(packet: Packet, arrival: Arrival): void {
    const fixed = FIXED.find((name) => packet[name] !== arrival[name]);
    if (fixed) this.fail(`changed packet.${fixed}, which a queue may only read`);
    if (!isData(packet)) return;
    this.ackField ??= OF_ACKS.find((name) => packet[name] !== arrival[name]);
  }

  private checkEcn(packet: Packet, arrival: Arrival): void {
    if (!isEcn(packet.ecn)) {
      this.fail(`set packet.ecn to ${shown(packet.ecn)}; it must be ${ECN_VALUES}`);
    }
    // A mark on the handshake has no effect.
    this.markedNotEct ||= packet.ecn === CE && arrival.ecn === NOT_ECT && packet.seq !== SYN;
  }

  private fail(cause: string): never {
    throw new Error(`the queue of "${this.id}" ${cause}`);
  }
}
