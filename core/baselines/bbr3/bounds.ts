/** What BBRv3 believes of the path: its rate, and how much it can hold without loss. */
import type { Status } from "../../transport/controller.ts";

/** The kernel's fractions are in 256ths: 30%, 2% and 15%. */
const LOSS_CUT = 180 / 256;
export const LOSS_THRESHOLD = 5 / 256;
const HEADROOM = 38 / 256;
export const MIN_CWND_PACKETS = 4;

/** Whether more of a flight was lost than a probe may cost. */
export function isTooLossy(lostPackets: number, flightPackets: number): boolean {
  return lostPackets > Math.floor(flightPackets * LOSS_THRESHOLD);
}

/** Rates are in packets per microsecond. */
export class Bounds {
  /** `inflight_hi`: the long-term bound on packets in flight, which probes set. */
  inflightHiPackets = Infinity;
  /** `inflight_lo` and `bw_lo`: the short-term bounds, which losses between probes lower. */
  inflightLoPackets = Infinity;
  bwLo = Infinity;
  /** The maximum rate and deliveries of the latest round. */
  bwLatest = 0;
  inflightLatestPackets = 0;
  private cycleBw = 0;
  private previousCycleBw = 0;
  private saved = { inflightHiPackets: 0, inflightLoPackets: 0, bwLo: 0 };

  /** The maximum rate of this probe cycle and the last. */
  get maxBw(): number {
    return Math.max(this.cycleBw, this.previousCycleBw);
  }

  get rate(): number {
    return Math.min(this.maxBw, this.bwLo);
  }

  /** The upper bound, less some room for other flows. */
  get cruisePackets(): number {
    if (this.inflightHiPackets === Infinity) return Infinity;
    const roomPackets = Math.max(Math.floor(this.inflightHiPackets * HEADROOM), 1);
    return Math.max(this.inflightHiPackets - roomPackets, MIN_CWND_PACKETS);
  }

  addRate(rate: number, appLimited: boolean): void {
    if (rate > this.cycleBw && (!appLimited || rate >= this.maxBw)) this.cycleBw = rate;
  }

  nextCycle(): void {
    if (this.cycleBw === 0) return;
    this.previousCycleBw = this.cycleBw;
    this.cycleBw = 0;
  }

  noteLatest(rate: number, status: Status): void {
    const deliveredPackets = status.totalDeliveredPackets - status.priorDeliveredPackets;
    this.bwLatest = Math.max(this.bwLatest, rate);
    this.inflightLatestPackets = Math.max(this.inflightLatestPackets, deliveredPackets);
  }

  forgetLatest(): void {
    this.bwLatest = this.inflightLatestPackets = 0;
  }

  /** After a round with loss: down by 30%, but not below what that round delivered. */
  lower(cwndPackets: number): void {
    if (this.bwLo === Infinity) this.bwLo = this.maxBw;
    if (this.inflightLoPackets === Infinity) this.inflightLoPackets = cwndPackets;
    this.bwLo = Math.max(this.bwLatest, this.bwLo * LOSS_CUT);
    this.inflightLoPackets = Math.max(
      this.inflightLatestPackets,
      Math.floor(this.inflightLoPackets * LOSS_CUT),
    );
  }

  /** A probe lost too much of a flight of this size. */
  capAt(flightPackets: number, targetPackets: number): void {
    this.inflightHiPackets = Math.max(flightPackets, Math.floor(targetPackets * LOSS_CUT));
  }

  release(): void {
    this.bwLo = this.inflightLoPackets = Infinity;
  }

  save(): void {
    const { inflightHiPackets, inflightLoPackets, bwLo } = this;
    this.saved = { inflightHiPackets, inflightLoPackets, bwLo };
  }

  restore(): void {
    this.inflightHiPackets = Math.max(this.inflightHiPackets, this.saved.inflightHiPackets);
    this.inflightLoPackets = Math.max(this.inflightLoPackets, this.saved.inflightLoPackets);
    this.bwLo = Math.max(this.bwLo, this.saved.bwLo);
  }
}
