/** Copa's RTT statistics, after rtt-window.cc in github.com/venkatarun95/genericCC. */
import { SlidingMin } from "../../engine/sliding_min.ts";
import { US_PER_S } from "../../units.ts";

const SRTT_GAIN = 1 / 16;
/** The minimum RTT is remembered for the longer of this time and this many minimum RTTs. */
const MIN_RTT_LIFE_US = 10 * US_PER_S;
const MIN_RTT_LIFE_RTTS = 20;
/** The spans, in smoothed RTTs, of the standing RTT and of the test for an empty queue. */
const STANDING_RTTS = 0.5;
const MODE_RTTS = 4;
/** A queue is nearly empty below this share of its recent peak. */
const NEARLY_EMPTY = 0.1;

export class CopaRtt {
  minUs = 0;
  /** The minimum RTT of the last half round trip, which is free of the jitter of ACK compression. */
  standingUs = 0;
  /** Whether the queue nearly emptied of late, as it does when only Copa flows share it. */
  queueEmptied = false;
  private smoothedUs = 0;
  private readonly min = new SlidingMin();
  private readonly standing = new SlidingMin();
  private readonly low = new SlidingMin();
  private readonly negatedHigh = new SlidingMin();

  add(rttUs: number, nowUs: number): void {
    this.smoothedUs += this.smoothedUs === 0 ? rttUs : SRTT_GAIN * (rttUs - this.smoothedUs);
    const lifeUs = Math.max(MIN_RTT_LIFE_US, MIN_RTT_LIFE_RTTS * this.minUs);
    const standingFromUs = nowUs - Math.min(lifeUs, STANDING_RTTS * this.smoothedUs);
    const modeFromUs = nowUs - Math.min(lifeUs, MODE_RTTS * this.smoothedUs);
    this.minUs = this.min.add(rttUs, nowUs, nowUs - lifeUs);
    this.standingUs = this.standing.add(rttUs, nowUs, standingFromUs);
    const lowUs = this.low.add(rttUs, nowUs, modeFromUs);
    const highUs = -this.negatedHigh.add(-rttUs, nowUs, modeFromUs);
    this.queueEmptied = lowUs < this.minUs + NEARLY_EMPTY * (highUs - this.minUs);
  }
}
