/** The frames that the access point holds for one client: a Block ACK session. */
import type { Port } from "../net/link.ts";
import type { Packet } from "../net/packet.ts";
import {
  BLOCK_ACK_WINDOW,
  frameBytes,
  MAX_AMPDU_FRAMES,
  MAX_ATTEMPTS,
  maxAmpduBytes,
} from "./phy.ts";

/** Room for a Block ACK window and all that the driver may sort ahead; a power of two. */
const RING_FRAMES = 256;
const MASK = RING_FRAMES - 1;

/** A frame is waiting for an A-MPDU, in one, or done with: received or given up. */
const WAITING = 0;
const IN_AMPDU = 1;
const RECEIVED = 2;
const LOST = 3;

/** An A-MPDU. It goes to one client, at the MCS of the moment when it was formed. */
export class Ampdu {
  session: Session = null!;
  mcs = 0;
  frames = 0;
  bytes = 0;
  /** The frames' places in the session's ring. */
  readonly slots = new Uint8Array(MAX_AMPDU_FRAMES);
}

/** Frames reach the client in order: one that needs a retry holds back those behind it. */
export class Session {
  waitingFrames = 0;
  waitingBytes = 0;
  private readonly packets: Packet[] = new Array(RING_FRAMES).fill(null);
  private readonly states = new Uint8Array(RING_FRAMES);
  private readonly attempts = new Uint8Array(RING_FRAMES);
  private head = 0;
  private length = 0;

  push(packet: Packet): void {
    const slot = (this.head + this.length++) & MASK;
    this.packets[slot] = packet;
    this.attempts[slot] = 0;
    this.wait(slot);
  }

  /** When the first frame that may be sent entered the queue; Infinity if there is none. */
  oldestUs(): number {
    const end = this.waitingFrames === 0 ? 0 : Math.min(this.length, BLOCK_ACK_WINDOW);
    for (let i = 0; i < end; i++) {
      const slot = (this.head + i) & MASK;
      if (this.states[slot] === WAITING) return this.packets[slot].enqueuedUs;
    }
    return Infinity;
  }

  fill(ampdu: Ampdu, mcs: number): void {
    const end = Math.min(this.length, BLOCK_ACK_WINDOW);
    const limitBytes = maxAmpduBytes(mcs);
    ampdu.session = this;
    ampdu.mcs = mcs;
    ampdu.frames = ampdu.bytes = 0;
    for (let i = 0; i < end && ampdu.frames < MAX_AMPDU_FRAMES; i++) {
      const slot = (this.head + i) & MASK;
      if (this.states[slot] !== WAITING) continue;
      const bytes = frameBytes(this.packets[slot].sizeBytes);
      if (ampdu.bytes + bytes > limitBytes) break;
      this.states[slot] = IN_AMPDU;
      ampdu.slots[ampdu.frames++] = slot;
      ampdu.bytes += bytes;
    }
    this.waitingFrames -= ampdu.frames;
    this.waitingBytes -= ampdu.bytes;
  }

  /** The frame has arrived. Returns the size of its packet. */
  receive(slot: number): number {
    this.states[slot] = RECEIVED;
    return this.packets[slot].sizeBytes;
  }

  /** The frame has failed in so many attempts; it joins a later A-MPDU unless it has had them all. */
  fail(slot: number, attempts: number): void {
    if ((this.attempts[slot] += attempts) < MAX_ATTEMPTS) this.wait(slot);
    else this.states[slot] = LOST;
  }

  /** Passes on the frames that nothing holds back any more. */
  release(port: Port, nowUs: number): void {
    while (this.length > 0 && this.states[this.head] >= RECEIVED) {
      const slot = this.head;
      this.head = (slot + 1) & MASK;
      this.length--;
      if (this.states[slot] === RECEIVED) port.deliver(this.packets[slot], nowUs);
      else port.lose(this.packets[slot]);
    }
  }

  private wait(slot: number): void {
    this.states[slot] = WAITING;
    this.waitingFrames++;
    this.waitingBytes += frameBytes(this.packets[slot].sizeBytes);
  }
}
