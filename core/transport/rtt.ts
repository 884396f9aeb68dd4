import { US_PER_MS, US_PER_S } from "../units.ts";

export const INITIAL_RTO_US = US_PER_S;
const MAX_RTO_US = 120 * US_PER_S;
/** Linux puts this floor under the variance term, not under the whole timeout. */
export const MIN_RTO_VARIANCE_US = 200 * US_PER_MS;

/** The retransmission timeout, as in Linux's tcp_rtt_estimator. */
export class RttEstimator {
  srttUs = 0;
  rtoUs = INITIAL_RTO_US;
  /** Four mean deviations, and their peak in this round. */
  private deviationUs = 0;
  private peakDeviationUs = 0;
  private varianceUs = 0;
  private roundEndSeq = 0;

  sample(rttUs: number, firstUnackedSeq: number, nextSeq: number): void {
    if (this.srttUs === 0) {
      this.srttUs = rttUs;
      this.deviationUs = 2 * rttUs;
      this.varianceUs = this.peakDeviationUs = Math.max(this.deviationUs, MIN_RTO_VARIANCE_US);
      this.roundEndSeq = nextSeq;
    } else {
      const errorUs = rttUs - this.srttUs;
      this.srttUs += errorUs / 8;
      const changeUs = Math.abs(errorUs) - this.deviationUs / 4;
      // A falling RTT is no reason to expect a late ACK, so it counts for little.
      this.deviationUs += errorUs < 0 && changeUs > 0 ? changeUs / 8 : changeUs;
      if (this.deviationUs > this.peakDeviationUs) {
        this.peakDeviationUs = this.deviationUs;
        if (this.deviationUs > this.varianceUs) this.varianceUs = this.deviationUs;
      }
      if (firstUnackedSeq > this.roundEndSeq) {
        this.varianceUs -= (this.varianceUs - this.peakDeviationUs) / 4;
        this.peakDeviationUs = MIN_RTO_VARIANCE_US;
        this.roundEndSeq = nextSeq;
        // On a steady path the decay would reach denormal numbers, on which processors crawl.
        if (this.deviationUs < 1) this.deviationUs = 0;
      }
    }
    this.rtoUs = Math.min(Math.ceil(this.srttUs + this.varianceUs), MAX_RTO_US);
  }

  backOff(): void {
    this.rtoUs = Math.min(2 * this.rtoUs, MAX_RTO_US);
  }
}
