/** HyStart, as in Linux 6.12's tcp_cubic.c: leaves slow start before the buffer overflows. */
import type { Status } from "../transport/controller.ts";
import { clamp, US_PER_MS } from "../units.ts";

const MIN_WINDOW_PACKETS = 16;
/** ACKs this close together belong to one train. */
const TRAIN_GAP_US = 2 * US_PER_MS;
/** What the receiver may add to an RTT by holding ACKs back. */
const ACK_DELAY_US = US_PER_MS;
const ROUND_SAMPLES = 8;
const MIN_RISE_US = 4 * US_PER_MS;
const MAX_RISE_US = 16 * US_PER_MS;

export class HyStart {
  /** A round ends once the data outstanding at its start is acknowledged. */
  private roundEndSeq: number;
  private roundStartUs = 0;
  private trainEndUs = 0;
  private samples = 0;
  private roundRttUs = Infinity;

  constructor(nextSeq: number) {
    this.roundEndSeq = nextSeq;
  }

  /** Whether this ACK shows that the window has reached the path's capacity. */
  detects(status: Status, cwndPackets: number, minRttUs: number): boolean {
    const { nowUs, rttUs } = status;
    if (status.firstUnackedSeq > this.roundEndSeq) {
      this.roundEndSeq = status.nextSeq;
      this.roundStartUs = this.trainEndUs = nowUs;
      this.samples = 0;
      this.roundRttUs = Infinity;
    }
    if (cwndPackets < MIN_WINDOW_PACKETS) return false;
    if (nowUs - this.trainEndUs <= TRAIN_GAP_US) {
      this.trainEndUs = nowUs;
      if (nowUs - this.roundStartUs > (minRttUs + ACK_DELAY_US) / 2) return true;
    }
    this.roundRttUs = Math.min(this.roundRttUs, rttUs);
    return this.samples++ >= ROUND_SAMPLES &&
      this.roundRttUs > minRttUs + clamp(minRttUs >> 3, MIN_RISE_US, MAX_RISE_US);
  }
}
