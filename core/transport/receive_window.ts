/**
 * How Linux's receive window tunes itself (tcp_rcv_space_adjust, tcp_grow_window). It matters because
 * each packet that widens it is acknowledged at once. Only a window of fixed size holds a sender back.
 */
import * as units from "../units.ts";

const { MSS_BYTES } = units;

/** A full packet's payload over the memory that it is charged. */
const PAYLOAD_SHARE = 160 / 256;
/** From the defaults of tcp_rmem. */
const FIRST_WINDOW_BYTES = 45 * MSS_BYTES;
const FIRST_LIMIT_BYTES = 131_072 * PAYLOAD_SHARE;
const MAX_LIMIT_BYTES = 6_291_456 * PAYLOAD_SHARE;
/** Smaller packets never widen the window. */
const MIN_PAYLOAD_BYTES = 128;

export class ReceiveWindow {
  /** The receiver's estimate from timestamps: it falls at once and rises slowly. */
  rttUs = 0;
  declare private readonly isFixed: boolean;
  private windowBytes = FIRST_WINDOW_BYTES;
  private limitBytes = FIRST_LIMIT_BYTES;
  private lastEchoUs = 0;
  private roundStartUs = 0;
  private roundBytes = 0;
  private maxRoundBytes = 10 * MSS_BYTES;

  /** With `fixedBytes`, the window has that size from the start (`window_clamp`). */
  constructor(fixedBytes?: number) {
    this.isFixed = fixedBytes !== undefined;
    if (fixedBytes === undefined) return;
    this.limitBytes = fixedBytes;
    this.windowBytes = fixedBytes - fixedBytes % MSS_BYTES;
  }

  /** tcp_incr_quickack: at most half a window is acknowledged packet by packet. */
  quickAcks(maxAcks: number): number {
    if (!this.isFixed) return maxAcks;
    return Math.min(maxAcks, Math.floor(this.windowBytes / (2 * MSS_BYTES)));
  }

  open(nowUs: number): void {
    this.roundStartUs = nowUs;
  }

  /** `echoUs` is when the latest ACK that the packet's sender had seen was sent. */
  time(echoUs: number, nowUs: number): void {
    if (echoUs === this.lastEchoUs) return;
    this.lastEchoUs = echoUs;
    const sampleUs = nowUs - echoUs;
    const falls = this.rttUs === 0 || sampleUs < this.rttUs;
    this.rttUs = falls ? sampleUs : this.rttUs + ((sampleUs - this.rttUs) >> 3);
  }

  /** Returns whether the packet widens the window. `heldBytes` wait behind a hole. */
  widens(payloadBytes: number, heldBytes: number): boolean {
    const reservedBytes = this.isFixed ? 0 : heldBytes + MSS_BYTES;
    const roomBytes = this.limitBytes - reservedBytes - this.windowBytes;
    if (roomBytes <= 0 || payloadBytes < MIN_PAYLOAD_BYTES) return false;
    this.windowBytes += Math.min(roomBytes, 2 * MSS_BYTES);
    return true;
  }

  /** Allows twice the best round trip's reading, and more while that is growing. */
  read(bytes: number, nowUs: number): void {
    this.roundBytes += bytes;
    if (nowUs - this.roundStartUs < this.rttUs || this.rttUs === 0) return;
    const growth = this.roundBytes / this.maxRoundBytes - 1;
    if (growth > 0 && !this.isFixed) {
      const wantedBytes = Math.floor((2 * this.roundBytes + 16 * MSS_BYTES) * (1 + 2 * growth));
      this.limitBytes = Math.max(this.limitBytes, Math.min(wantedBytes, MAX_LIMIT_BYTES));
      this.maxRoundBytes = this.roundBytes;
    }
    this.roundBytes = 0;
    this.roundStartUs = nowUs;
  }
}
