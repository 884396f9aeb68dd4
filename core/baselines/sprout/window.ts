/** How much a Sprout sender may send, after sproutconn.cc and network.cc in github.com/keithw/alfalfa. */
import { FORECAST_TICKS, PACKET_BYTES, TICK_MS } from "./model.ts";

const LAST_TICK = FORECAST_TICKS - 1;
/** A packet's arrival writes off all that was sent longer before it than this, or further back. */
const REORDER_MS = 10;
const MAX_REORDER_BYTES = 65_535;

export interface Forecast {
  /** Cumulative, by tick. */
  readonly packets: readonly number[];
  /** How much of the sequence space has been received or written off. */
  readonly settledBytes: number;
}

export class SendWindow {
  private readonly targetTicks: number;
  private forecast: readonly number[] = new Array(FORECAST_TICKS).fill(0);
  private arrivedMs = 0;
  private tick = LAST_TICK;
  /** The estimate of what is waiting in the network, propagation included. */
  private queuedBytes = 0;

  constructor(targetTicks: number) {
    this.targetTicks = targetTicks;
  }

  /** What the link is forecast to deliver within the delay target. */
  get packets(): number {
    const endTick = Math.min(this.tick + this.targetTicks, LAST_TICK);
    return this.forecast[endTick] - this.forecast[this.tick];
  }

  onForecast(forecast: Forecast, nextSeq: number, nowMs: number): void {
    this.forecast = forecast.packets;
    this.arrivedMs = nowMs;
    this.tick = 0;
    this.queuedBytes = nextSeq - forecast.settledBytes;
  }

  onSend(payloadBytes: number): void {
    this.queuedBytes += payloadBytes;
  }

  creditBytes(nowMs: number): number {
    while (this.tick < LAST_TICK && nowMs - this.arrivedMs >= (this.tick + 1) * TICK_MS) {
      // The original takes off the cumulative forecast, where the paper takes off one tick's.
      const drainedBytes = PACKET_BYTES * this.forecast[this.tick++];
      this.queuedBytes = Math.max(0, this.queuedBytes - drainedBytes);
    }
    return Math.max(0, PACKET_BYTES * this.packets - this.queuedBytes);
  }
}

/** The sender's half of writing off: how far back packets may still be on their way. */
export class RecentSends {
  /** The first sequence number of each recent millisecond, and those milliseconds. */
  private readonly seqs: number[] = [];
  private readonly timesMs: number[] = [];

  /** Returns the distance in bytes from `seq` back to the oldest packet that is not written off. */
  add(seq: number, nowMs: number): number {
    if (this.timesMs.at(-1) !== nowMs) {
      this.seqs.push(seq);
      this.timesMs.push(nowMs);
    }
    while (this.timesMs[0] < nowMs - REORDER_MS) {
      this.seqs.shift();
      this.timesMs.shift();
    }
    return Math.min(seq - this.seqs[0], MAX_REORDER_BYTES);
  }
}

/** The receiver's half: everything before a mark is settled, and so is what arrived after it. */
export class RecentArrivals {
  private markSeq = 0;
  private arrivedBytes = 0;
  private readonly seqs: number[] = [];
  private readonly sizes: number[] = [];

  get settledBytes(): number {
    return this.markSeq + this.arrivedBytes;
  }

  add(seq: number, payloadBytes: number, reorderBytes: number): void {
    const { seqs, sizes } = this;
    let at = seqs.length;
    for (; at > 0 && seqs[at - 1] > seq; at--) {
      seqs[at] = seqs[at - 1];
      sizes[at] = sizes[at - 1];
    }
    seqs[at] = seq;
    sizes[at] = payloadBytes;
    this.arrivedBytes += payloadBytes;
    this.markSeq = Math.max(this.markSeq, seq - reorderBytes);
    while (seqs[0] < this.markSeq) {
      seqs.shift();
      this.arrivedBytes -= sizes.shift()!;
    }
  }
}
