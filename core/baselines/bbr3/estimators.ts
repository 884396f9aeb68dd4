/** The parts of BBRv3 that watch the RTT, the growth of the rate and the growth of a probe. */
import type { Status } from "../../transport/controller.ts";
import { US_PER_S } from "../../units.ts";

const MIN_RTT_LIFE_US = 10 * US_PER_S;
const PROBE_RTT_INTERVAL_US = 5 * US_PER_S;

/**
 * The minimum RTT over 10 s. It is updated from a second minimum, over 5 s. ProbeRTT starts when
 * that one expires.
 */
export class MinRtt {
  rttUs = Infinity;
  private stampUs = 0;
  private recentUs = Infinity;
  private recentStampUs = 0;

  /** Returns whether it is time for ProbeRTT. */
  sample({ nowUs, rttUs }: Status): boolean {
    const stale = this.recentUs < Infinity && nowUs - this.recentStampUs > PROBE_RTT_INTERVAL_US;
    if (rttUs > 0 && (rttUs < this.recentUs || stale)) {
      this.recentUs = rttUs;
      this.recentStampUs = nowUs;
    }
    if (this.recentUs <= this.rttUs || nowUs - this.stampUs > MIN_RTT_LIFE_US) {
      this.rttUs = this.recentUs;
      this.stampUs = this.recentStampUs;
    }
    return stale;
  }

  renew(nowUs: number): void {
    this.recentStampUs = nowUs;
  }
}

const FULL_GROWTH = 1.25;
const FLAT_ROUNDS = 3;

/** Finds that three rounds have passed without the rate growing by a quarter. */
export class FullBw {
  reached = false;
  private fullBw = 0;
  private flatRounds = 0;

  restart(fullBw = 0): void {
    this.fullBw = fullBw;
    this.flatRounds = 0;
    this.reached = false;
  }

  sample(rate: number, roundStarts: boolean): void {
    if (this.reached) return;
    if (rate >= FULL_GROWTH * this.fullBw) this.restart(rate);
    else if (roundStarts) this.reached = ++this.flatRounds >= FLAT_ROUNDS;
  }
}

/** While `inflight_hi` holds a probe back, it gains 1, 2, 4 … packets a round. */
export class InflightHiGrowth {
  private packetsPerRound = 1;
  private cost = 1;
  private credit = 0;

  restart(cwndPackets: number): void {
    this.packetsPerRound = 1;
    this.credit = 0;
    this.steepen(cwndPackets);
  }

  steepen(cwndPackets: number): void {
    this.cost = Math.max(Math.floor(cwndPackets / this.packetsPerRound), 1);
    if (this.cost > 1) this.packetsPerRound *= 2;
  }

  gainPackets(ackedPackets: number): number {
    const packets = Math.floor((this.credit += ackedPackets) / this.cost);
    this.credit -= packets * this.cost;
    return packets;
  }
}
