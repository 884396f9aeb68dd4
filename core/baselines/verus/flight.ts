/** Verus's own account of its packets, which is slower than the transport's to call one lost. */
import { US_PER_MS } from "../../units.ts";

/** A packet that a later one has overtaken is lost if it is still missing after this long. */
const REORDER_US = 150 * US_PER_MS;
const ARRIVED = -1;

/** The same ring at twice the size. */
function doubled(ring: Float64Array): Float64Array {
  const larger = new Float64Array(2 * ring.length);
  larger.set(ring);
  larger.set(ring, ring.length);
  return larger;
}

export class Flight {
  /** Sent, and not yet acknowledged, lost or written off. */
  packets = 0;
  /** The highest number acknowledged or written off. */
  lastSeq = -1;
  /** No packet before this one is still awaited. */
  private oldestSeq = 0;
  private nextSeq = 0;
  /** Rings, indexed by number: the window at which a packet left, and when it will count as lost. */
  private windows: Float64Array = new Float64Array(64);
  private lostAtUs: Float64Array = new Float64Array(64);

  onSend(seq: number, window: number): void {
    if (seq - this.oldestSeq >= this.windows.length) {
      this.windows = doubled(this.windows);
      this.lostAtUs = doubled(this.lostAtUs);
    }
    this.windows[this.slot(seq)] = window;
    this.nextSeq = seq + 1;
    this.packets++;
  }

  /** Returns whether the ACK counts. Those of packets given up do not, except the highest. */
  onAck(seq: number, nowUs: number): boolean {
    if (seq < this.oldestSeq && seq < this.lastSeq) return false;
    while (this.lastSeq < seq) this.lostAtUs[this.slot(++this.lastSeq)] = nowUs + REORDER_US;
    if (seq >= this.oldestSeq) this.lostAtUs[this.slot(seq)] = ARRIVED;
    this.packets = Math.max(0, this.packets - 1);
    return true;
  }

  /** Gives up on the missing packets whose time has come. Returns the first one's window, or -1. */
  takeLoss(nowUs: number): number {
    let window = -1;
    for (; this.oldestSeq <= this.lastSeq; this.oldestSeq++) {
      const slot = this.slot(this.oldestSeq);
      if (this.lostAtUs[slot] === ARRIVED) continue;
      if (this.lostAtUs[slot] > nowUs) break;
      if (window < 0) window = this.windows[slot];
      this.packets = Math.max(0, this.packets - 1);
    }
    return window;
  }

  writeOff(): void {
    this.packets = 0;
    this.oldestSeq = this.nextSeq;
    this.lastSeq = this.nextSeq - 1;
  }

  private slot(seq: number): number {
    return seq & (this.windows.length - 1);
  }
}
