import { MTU_BYTES } from "../units.ts";

/** The IP header's two ECN bits (RFC 3168 §5): not ECN-capable. */
export const NOT_ECT = 0b00;
/** ECN-capable, as L4S's senders are. */
export const ECT1 = 0b01;
/** ECN-capable, as classic senders are. */
export const ECT0 = 0b10;
/** Congestion Experienced. */
export const CE = 0b11;

/** For a message about what a user's code put in their place. */
export const ECN_VALUES = "0 (not ECN-capable), 1 (ECT(1)), 2 (ECT(0)) or 3 (CE)";

export function isEcn(value: unknown): boolean {
  return value === NOT_ECT || value === ECT1 || value === ECT0 || value === CE;
}

/** The sequence number of TCP's three handshake packets. */
export const SYN = -1;

/** Anything that takes a packet: a hop, a delay line, an endpoint. */
export interface Sink {
  /** Takes the packet, which the caller must then leave alone. */
  accept(packet: Packet, nowUs: number): void;
}

/** The two ends of a flow, as the network sees them. */
export interface Endpoints {
  /** Unique within a run; it stands for the addresses and ports. */
  readonly id: number;
  /** The position of the flow's description in the scenario. */
  readonly index: number;
  /** A data packet has reached the receiver. */
  receiveData(packet: Packet, nowUs: number): void;
  /** An ACK has reached the sender. */
  receiveAck(packet: Packet, nowUs: number): void;
}

const NO_PATH: readonly Sink[] = [];

/**
 * A data packet or an ACK. Packets are recycled: keep no reference to one that has been passed on.
 */
export class Packet {
  /** The flow that it belongs to. */
  flow: Endpoints = null!;
  /** The sinks that it passes through, in order. */
  path: readonly Sink[] = NO_PATH;
  /** The index in `path` of the next sink. */
  leg = 0;
  /** The packet after this one in its delay line, or in the pool. */
  behind: Packet | undefined = undefined;
  /** Whether a queue holds it, and has yet to return or drop it. */
  held = false;
  /** When it entered the queue that holds it. */
  enqueuedUs = 0;
  /** When it leaves the delay line that holds it. */
  dueUs = 0;
  /** The time spent in queues so far. */
  queuedUs = 0;

  /** Its size as an IP packet. */
  sizeBytes: number = MTU_BYTES;
  /** The two ECN bits: 0 for not ECN-capable, 1 for ECT(1), 2 for ECT(0) and 3 for CE. */
  ecn: number = NOT_ECT;
  /** The IPv6 flow label, by which a router may tell classes of traffic apart. */
  label = 0;

  /** Data: the packet's number. ACK: the next number expected (TCP), or the one received (UDP). */
  seq = 0;
  /** Data: when it was sent. ACK: the echo of that time. */
  sentUs = 0;
  /** The receiver's timestamp. ACK: when it was sent. Data: the echo of the latest such time. */
  echoUs = 0;
  /** TCP's Push flag. */
  pushed = false;
  /** ACK: the CE marks that have arrived in all. */
  markedPackets = 0;
  /** TCP's ECN-Echo flag. */
  ece = false;
  /** TCP's Congestion Window Reduced flag. */
  cwr = false;
  /** TCP's Nonce Sum flag. */
  ns = false;
  /** How many entries of `sacks` are valid: up to three pairs of first and one-past-last number. */
  sackLength = 0;
  /** Made when first needed, which keeps most packets small. */
  sacks: number[] | undefined = undefined;
  /** The number of a packet that arrived twice (RFC 2883), or -1. */
  dsack: number = -1;
  /** UDP: the size of the packet that this ACK names. */
  ackedBytes = 0;

  // The scheme's own header. A receiver echoes the latest `feedback` and `tag` unless told otherwise.
  /** Starts at Infinity, so that routers can lower it. */
  feedback: number = Infinity;
  /** Any number that the scheme wants echoed. */
  tag = 0;
  /** The sender's RTT, for routers that need it. */
  rttUs = 0;
  /** The sender's window, for routers that need it. */
  cwndPackets = 0;
  /** Anything larger, such as a forecast. */
  attachment: unknown = undefined;
}

/**
 * Passes a packet to the next sink on its path. The busiest callers spell this out, since V8 learns
 * from each place of call which kind of sink comes next.
 */
export function forward(packet: Packet, nowUs: number): void {
  packet.path[packet.leg++].accept(packet, nowUs);
}

export class PacketPool {
  private free: Packet | undefined = undefined;

  take(flow: Endpoints, path: readonly Sink[], sizeBytes: number): Packet {
    const packet = this.free ?? new Packet();
    this.free = packet.behind;
    packet.flow = flow;
    packet.path = path;
    packet.sizeBytes = sizeBytes;
    packet.leg =
      packet.queuedUs =
      packet.ecn =
      packet.label =
      packet.sackLength =
        0;
    packet.tag = packet.rttUs = packet.cwndPackets = 0;
    packet.pushed =
      packet.ece =
      packet.cwr =
      packet.ns =
        false;
    packet.dsack = -1;
    packet.feedback = Infinity;
    packet.attachment = undefined;
    return packet;
  }

  release(packet: Packet): void {
    packet.behind = this.free;
    this.free = packet;
  }

  /**
   * Keeps idle packets from holding finished flows in memory. The free list is a stack, so the loop
   * can stop at the first packet that an earlier call has cleared.
   */
  forgetFlows(): void {
    for (let packet = this.free; packet?.flow; packet = packet.behind) packet.flow = null!;
  }
}
