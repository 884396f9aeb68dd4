/** Verus's own account of its packets, which is slower than the transport's to call one lost. */
import { US_PER_MS } from "../../units.ts";

/** A missing packet is lost after this long. */
const REORDER_US = 150 * US_PER_MS;

/** Packets that went missing in one epoch, and the window at which the first of them was sent. */
interface Gap {
  readonly lostAtUs: number;
  readonly window: number;
  packets: number;
}

export class Flight {
  /** Sent, and not yet acknowledged, lost or written off. */
  packets = 0;
  /** The highest number acknowledged or written off. */
  private lastSeq = -1;
  private nextSeq = 0;
  /** A ring, indexed by number, of the windows at which the packets after `lastSeq` were sent. */
  private windows = new Int32Array(64);
  private readonly gaps: Gap[] = [];

  onSend(seq: number, window: number): void {
    if (seq - this.lastSeq > this.windows.length) {
      const old = this.windows;
      this.windows = new Int32Array(2 * old.length);
      this.windows.set(old);
      this.windows.set(old, old.length);
    }
    this.windows[seq & (this.windows.length - 1)] = window;
    this.nextSeq = seq + 1;
    this.packets++;
  }

  /**
   * Returns whether the ACK counts. Those of packets that were written off do not, except the last.
   * Gaps are only examined once an epoch, so their wait begins at `nextEpochUs`.
   */
  onAck(seq: number, nextEpochUs: number): boolean {
    if (seq < this.lastSeq) return false;
    const missing = seq - this.lastSeq - 1;
    if (missing > 0) this.addGap(missing, nextEpochUs + REORDER_US);
    this.lastSeq = seq;
    this.packets = Math.max(0, this.packets - 1);
    return true;
  }

  /** Gives up on the oldest gap if its time has come. Returns its window, or else -1. */
  takeLoss(nowUs: number): number {
    if (this.gaps.length === 0 || this.gaps[0].lostAtUs > nowUs) return -1;
    const { packets, window } = this.gaps.shift()!;
    this.packets = Math.max(0, this.packets - packets);
    return window;
  }

  writeOff(): void {
    this.packets = this.gaps.length = 0;
    this.lastSeq = this.nextSeq - 1;
  }

  private addGap(packets: number, lostAtUs: number): void {
    const latest = this.gaps.at(-1);
    const window = this.windows[(this.lastSeq + 1) & (this.windows.length - 1)];
    if (latest?.lostAtUs === lostAtUs) latest.packets += packets;
    else this.gaps.push({ lostAtUs, window, packets });
  }
}
