/** The stations that compete with the access point: its own clients, and other networks. */
import type { Clock, Timer } from "../engine/clock.ts";
import type { Random } from "../engine/random.ts";
import { Fifo } from "../net/fifo.ts";
import { forward, type Packet } from "../net/packet.ts";
import type { McsSchedule } from "./mcs.ts";
import { type Medium, Station } from "./medium.ts";
import {
  exchangeUs,
  frameBytes,
  FULL_FRAME_BYTES,
  fullAmpduFrames,
  MAX_AMPDU_FRAMES,
  MAX_MCS,
  maxAmpduBytes,
} from "./phy.ts";

/** Linux's default transmit queue. */
const CLIENT_BUFFER_PACKETS = 1000;

/** A client sends its flows' ACKs, in A-MPDUs, at the link's MCS. */
export class Client extends Station {
  private readonly waiting = new Fifo();
  private readonly ampdu = new Fifo();
  private readonly mcsAt: McsSchedule;
  private readonly discard: (packet: Packet) => void;
  private ampduBytes = 0;

  constructor(medium: Medium, mcsAt: McsSchedule, discard: (packet: Packet) => void) {
    super(medium);
    this.mcsAt = mcsAt;
    this.discard = discard;
  }

  send(ack: Packet, nowUs: number): void {
    if (this.waiting.packets === CLIENT_BUFFER_PACKETS) return this.discard(ack);
    this.waiting.push(ack);
    this.medium.request(this, nowUs);
  }

  begin(nowUs: number): number {
    const mcs = this.mcsAt(nowUs);
    while (this.waiting.packets > 0 && this.ampdu.packets < MAX_AMPDU_FRAMES) {
      const bytes = this.ampduBytes + frameBytes(this.waiting.peek()!.sizeBytes);
      if (bytes > maxAmpduBytes(mcs)) break;
      this.ampduBytes = bytes;
      this.ampdu.push(this.waiting.shift()!);
    }
    return exchangeUs(this.ampduBytes, mcs);
  }

  finish(nowUs: number): boolean {
    this.empty(forward, nowUs);
    return true;
  }

  abandon(nowUs: number): void {
    this.empty(this.discard, nowUs);
  }

  private empty(sink: (packet: Packet, nowUs: number) => void, nowUs: number): void {
    while (this.ampdu.packets > 0) sink(this.ampdu.shift()!, nowUs);
    this.ampduBytes = 0;
    this.ready = this.waiting.packets > 0;
  }
}

/** A station of another network. Its A-MPDUs are of any size up to a full one, equally often. */
export class Contender extends Station {
  private readonly random: Random;
  private readonly meanIdleUs: number;
  private readonly timer: Timer;
  private exchangeUs = 0;

  constructor(medium: Medium, clock: Clock, random: Random, meanIdleUs: number) {
    super(medium);
    this.random = random;
    this.meanIdleUs = meanIdleUs;
    this.timer = clock.timer((nowUs) => medium.request(this, nowUs));
    this.abandon(0);
  }

  begin(): number {
    return this.exchangeUs;
  }

  finish(nowUs: number): boolean {
    this.abandon(nowUs);
    return true;
  }

  /** Turns to the next A-MPDU. */
  abandon(nowUs: number): void {
    const frames = 1 + this.random.below(fullAmpduFrames(MAX_MCS));
    this.exchangeUs = exchangeUs(frames * FULL_FRAME_BYTES, MAX_MCS);
    this.ready = false;
    this.timer.set(nowUs + Math.round(this.random.exponential(this.meanIdleUs)));
  }
}
