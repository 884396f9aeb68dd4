/**
 * The sending side of an 802.11n access point, after Linux's ath9k: the driver takes packets from
 * one FIFO, sorts them by client, and keeps two A-MPDUs in the hardware. An A-MPDU is therefore
 * formed before its wait for the channel, from whatever has arrived by then.
 */
import type { Random } from "../engine/random.ts";
import type { Port } from "../net/link.ts";
import type { BlockAck } from "./estimator.ts";
import type { McsSchedule } from "./mcs.ts";
import { type Medium, Station } from "./medium.ts";
import {
  bitRateMbps,
  exchangeUs,
  FULL_FRAME_BYTES,
  fullAmpduFrames,
  MAX_AMPDU_FRAMES,
  MAX_ATTEMPTS,
  maxAmpduBytes,
} from "./phy.ts";
import { Ampdu, Session } from "./session.ts";
import type { WifiSettings } from "./spec.ts";

const HARDWARE_AMPDUS = 2;
/** To fill a client's A-MPDU, the driver sorts ahead by one A-MPDU per client, up to this many. */
const MAX_SORTED_AMPDUS = 4;

export interface AccessPointParts {
  medium: Medium;
  port: Port;
  random: Random;
  mcsAt: McsSchedule;
  settings: WifiSettings;
  /** The record is reused. */
  onBlockAck?(blockAck: Readonly<BlockAck>): void;
}

export class AccessPoint extends Station {
  /** IP bytes that Block ACKs have confirmed. */
  confirmedBytes = 0;
  private readonly parts: AccessPointParts;
  private readonly sessions: Session[];
  private readonly ampdus = Array.from({ length: HARDWARE_AMPDUS }, () => new Ampdu());
  private readonly blockAck: BlockAck = {
    nowUs: 0,
    frames: 0,
    sentBytes: 0,
    confirmedFrames: 0,
    confirmedBytes: 0,
    attempts: 0,
    fullFrames: 0,
    bitRateMbps: 0,
  };
  private first = 0;
  private queued = 0;

  constructor(parts: AccessPointParts) {
    super(parts.medium);
    this.parts = parts;
    this.sessions = Array.from({ length: parts.settings.clients }, () => new Session());
  }

  /** Hands A-MPDUs to the hardware while it has room. */
  refill(nowUs: number): void {
    while (this.queued < HARDWARE_AMPDUS) {
      const mcs = this.parts.mcsAt(nowUs);
      const session = this.sortForNext(mcs, nowUs);
      if (session === undefined) return;
      session.fill(this.ampdus[(this.first + this.queued++) % HARDWARE_AMPDUS], mcs);
      this.medium.request(this, nowUs);
    }
  }

  begin(): number {
    const { bytes, mcs } = this.ampdus[this.first];
    return exchangeUs(bytes, mcs);
  }

  finish(nowUs: number): boolean {
    const ampdu = this.ampdus[this.first];
    const spoiled = this.spoiledFrames(ampdu.frames);
    const blockAck = this.blockAck;
    if (spoiled === -1 >>> (32 - ampdu.frames)) return false;
    blockAck.confirmedFrames = blockAck.confirmedBytes = 0;
    for (let i = 0; i < ampdu.frames; i++) {
      if (spoiled >>> i & 1) ampdu.session.fail(ampdu.slots[i], 1);
      else {
        blockAck.confirmedFrames++;
        blockAck.confirmedBytes += ampdu.session.receive(ampdu.slots[i]);
      }
    }
    blockAck.nowUs = nowUs;
    blockAck.frames = ampdu.frames;
    blockAck.sentBytes = ampdu.bytes;
    blockAck.attempts = this.failures + 1;
    blockAck.fullFrames = fullAmpduFrames(ampdu.mcs);
    blockAck.bitRateMbps = bitRateMbps(ampdu.mcs);
    this.confirmedBytes += blockAck.confirmedBytes;
    this.parts.onBlockAck?.(blockAck);
    this.retire(ampdu.session, nowUs);
    return true;
  }

  abandon(nowUs: number): void {
    const { session, frames, slots } = this.ampdus[this.first];
    for (let i = 0; i < frames; i++) session.fail(slots[i], MAX_ATTEMPTS);
    this.retire(session, nowUs);
  }

  /** One bit for each frame that noise has hit. */
  private spoiledFrames(frames: number): number {
    const { random, settings: { frameLossRate } } = this.parts;
    let bits = 0;
    for (let i = 0; frameLossRate > 0 && i < frames; i++) {
      if (random.uniform() < frameLossRate) bits |= 1 << i;
    }
    return bits >>> 0;
  }

  private retire(session: Session, nowUs: number): void {
    this.first = (this.first + 1) % HARDWARE_AMPDUS;
    this.ready = --this.queued > 0;
    session.release(this.parts.port, nowUs);
    this.refill(nowUs);
  }

  /** Picks the client with the oldest packet, and takes from the FIFO until its A-MPDU is full. */
  private sortForNext(mcs: number, nowUs: number): Session | undefined {
    const sessions = this.sessions;
    let next: Session | undefined;
    let oldestUs = Infinity;
    let frames = 0;
    let bytes = 0;
    for (const session of sessions) {
      frames += session.waitingFrames;
      bytes += session.waitingBytes;
      const sinceUs = session.oldestUs();
      if (sinceUs >= oldestUs) continue;
      oldestUs = sinceUs;
      next = session;
    }
    const sortedAmpdus = Math.min(sessions.length, MAX_SORTED_AMPDUS);
    while (hasRoom(frames, bytes, mcs, sortedAmpdus)) {
      if (next !== undefined && !hasRoom(next.waitingFrames, next.waitingBytes, mcs, 1)) break;
      const packet = this.parts.port.take(nowUs);
      if (packet === undefined) break;
      const session = sessions[packet.flow.index % sessions.length];
      bytes -= session.waitingBytes;
      session.push(packet);
      bytes += session.waitingBytes;
      frames++;
      if (next === undefined && session.oldestUs() < Infinity) next = session;
    }
    return next;
  }
}

/** Whether one more full frame would fit into so many A-MPDUs. */
function hasRoom(frames: number, bytes: number, mcs: number, ampdus: number): boolean {
  return frames < ampdus * MAX_AMPDU_FRAMES &&
    bytes + FULL_FRAME_BYTES <= ampdus * maxAmpduBytes(mcs);
}
