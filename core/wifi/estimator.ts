/**
 * The link-rate estimator of the ABC paper (§5.1, Equations 4 to 7), for one FIFO. Its only input is
 * the Block ACKs: it holds no reference to the link, the channel or the MCS schedule.
 *
 * The paper does not give the weights of its moving average. Each A-MPDU's rate is weighted by the
 * time that it stands for, which makes the estimate of a backlogged link its throughput.
 */
import { SlidingSum } from "../engine/sliding_sum.ts";
import { MTU_BYTES, toMbps } from "../units.ts";
import { FULL_FRAME_BYTES } from "./phy.ts";

/** What a driver knows when a Block ACK arrives. */
export interface BlockAck {
  nowUs: number;
  /** b, and the A-MPDU's length with its framing. */
  frames: number;
  sentBytes: number;
  /** The frames that arrived, and their IP bytes. */
  confirmedFrames: number;
  confirmedBytes: number;
  /** How often the hardware sent the A-MPDU. */
  attempts: number;
  /** M and R. */
  fullFrames: number;
  bitRateMbps: number;
}

/** The results are 0 before the first Block ACK, and stand until the next. */
export class RateEstimator {
  readonly windowUs: number;
  readonly rateCap: number;
  /** μ̂, before and after its cap. */
  uncappedMbps = 0;
  estimateMbps = 0;
  /** T_IA of the latest A-MPDU. */
  interAckUs = 0;
  /** h, the mean over the window. */
  overheadUs = 0;
  private readonly ampdus = new SlidingSum();
  private readonly bytes = new SlidingSum();
  private readonly spansUs = new SlidingSum();
  private readonly overheadsUs = new SlidingSum();
  /** The same, had every A-MPDU been full. */
  private readonly fullBytes = new SlidingSum();
  private readonly fullSpansUs = new SlidingSum();
  private lastAckUs = 0;

  /** `rateCap` bounds the estimate, as a multiple of the dequeue rate. */
  constructor(windowUs: number, rateCap: number) {
    this.windowUs = windowUs;
    this.rateCap = rateCap;
  }

  onBlockAck(ack: Readonly<BlockAck>): void {
    const { nowUs, fullFrames, bitRateMbps } = ack;
    const interAckUs = this.interAckUs = nowUs - this.lastAckUs;
    this.lastAckUs = nowUs;
    // Equations 6 and 7. Whole numbers keep the running sums exact.
    const overheadUs = interAckUs - Math.round(8 * ack.sentBytes / bitRateMbps);
    const fullSpanUs = overheadUs + Math.round(8 * fullFrames * FULL_FRAME_BYTES / bitRateMbps);
    const fullBytes = Math.round(fullFrames * MTU_BYTES * ack.confirmedFrames / ack.frames);
    // Equations 4 and 5.
    const currentMbps = toMbps(
      this.slide(this.bytes, ack.confirmedBytes),
      this.slide(this.spansUs, interAckUs),
    );
    this.uncappedMbps = toMbps(
      this.slide(this.fullBytes, fullBytes),
      this.slide(this.fullSpansUs, fullSpanUs),
    );
    this.estimateMbps = Math.min(this.uncappedMbps, this.rateCap * currentMbps);
    this.overheadUs = this.slide(this.overheadsUs, overheadUs) / this.slide(this.ampdus, 1);
  }

  /** Adds the latest A-MPDU's amount, and returns the sum over the window. */
  private slide(sum: SlidingSum, amount: number): number {
    sum.add(this.lastAckUs, amount);
    return sum.after(this.lastAckUs - this.windowUs);
  }
}
