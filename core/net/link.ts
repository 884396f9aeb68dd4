/** What a kind of link must provide, and what it is given. */
import type { Clock } from "../engine/clock.ts";
import type { Random } from "../engine/random.ts";
import type { Packet, Sink } from "./packet.ts";

/** A router's view of its link's rate. */
export interface CapacityMeter {
  /** The bytes that the link could have carried in the last `windowUs`, used or not. */
  capacityBytes(nowUs: number, windowUs: number): number;
  /**
   * The delivery opportunities since the start, used or not, up to and including the one in use.
   * Absent on Wi-Fi, which has none, and from a meter of the future.
   */
  opportunities?(nowUs: number): number;
  /** The rate to which a fixed or stepped link is set. Absent on other links. */
  configuredMbps?(nowUs: number): number;
}

export interface Link {
  /** Called when a packet enters an empty queue, whether or not the link is still sending. */
  wake(nowUs: number): void;
  /**
   * Whether the link has still to send at this very instant, which `packet` is too late for. If so
   * it keeps the packet, and hands it to its port afterwards.
   */
  defers?(packet: Packet, nowUs: number): boolean;
  meter(aheadUs: number): CapacityMeter;
  /** The bytes that the link could have carried from the start to `nowUs`; for metrics only. */
  offeredBytes(nowUs: number): number;
  /** On a shared medium, takes the ACKs of the flows that cross the link, and forwards them. */
  readonly carryBack?: Sink;
  /** Named columns of whatever else the link was asked to record. */
  report?(): Record<string, number[]>;
}

/** The link's side of a hop. */
export interface Port {
  /** The packets waiting in the queue. */
  readonly backlogPackets: number;
  /** Takes the next packet from the queue. */
  take(nowUs: number): Packet | undefined;
  /** The packet has crossed the link. */
  deliver(packet: Packet, nowUs: number): void;
  /** The link has given up on a packet that it took. */
  lose(packet: Packet): void;
}

export interface LinkContext {
  readonly clock: Clock;
  readonly random: Random;
  readonly port: Port & Sink;
  /** Recycles an ACK that `carryBack` loses. */
  discard(packet: Packet): void;
}
