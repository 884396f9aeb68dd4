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
  /** The long-term bound on the pipe, which probes set. */
  highPackets = Infinity;
  /** The short-term bounds, which losses between probes lower. */
  lowPackets = Infinity;
  lowRate = Infinity;
  /** The best rate and the most deliveries of the latest round. */
  latestRate = 0;
  latestPackets = 0;
  private cycleRate = 0;
  private previousCycleRate = 0;
  private saved = { highPackets: 0, lowPackets: 0, lowRate: 0 };

  /** The best rate of this probe cycle and the last. */
  get maxRate(): number {
    return Math.max(this.cycleRate, this.previousCycleRate);
  }

  get rate(): number {
    return Math.min(this.maxRate, this.lowRate);
  }

  /** The upper bound, less some room for other flows. */
  get cruisePackets(): number {
    if (this.highPackets === Infinity) return Infinity;
    const roomPackets = Math.max(Math.floor(this.highPackets * HEADROOM), 1);
    return Math.max(this.highPackets - roomPackets, MIN_CWND_PACKETS);
  }

  addRate(rate: number, appLimited: boolean): void {
    if (rate > this.cycleRate && (!appLimited || rate >= this.maxRate)) this.cycleRate = rate;
  }

  nextCycle(): void {
    if (this.cycleRate === 0) return;
    this.previousCycleRate = this.cycleRate;
    this.cycleRate = 0;
  }

  noteLatest(rate: number, status: Status): void {
    const deliveredPackets = status.totalDeliveredPackets - status.priorDeliveredPackets;
    this.latestRate = Math.max(this.latestRate, rate);
    this.latestPackets = Math.max(this.latestPackets, deliveredPackets);
  }

  forgetLatest(): void {
    this.latestRate = this.latestPackets = 0;
  }

  /** After a round with loss: down by 30%, but not below what that round delivered. */
  lower(cwndPackets: number): void {
    if (this.lowRate === Infinity) this.lowRate = this.maxRate;
    if (this.lowPackets === Infinity) this.lowPackets = cwndPackets;
    this.lowRate = Math.max(this.latestRate, this.lowRate * LOSS_CUT);
    this.lowPackets = Math.max(this.latestPackets, Math.floor(this.lowPackets * LOSS_CUT));
  }

  /** A probe lost too much of a flight of this size. */
  capAt(flightPackets: number, targetPackets: number): void {
    this.highPackets = Math.max(flightPackets, Math.floor(targetPackets * LOSS_CUT));
  }

  release(): void {
    this.lowRate = this.lowPackets = Infinity;
  }

  save(): void {
    const { highPackets, lowPackets, lowRate } = this;
    this.saved = { highPackets, lowPackets, lowRate };
  }

  restore(): void {
    this.highPackets = Math.max(this.highPackets, this.saved.highPackets);
    this.lowPackets = Math.max(this.lowPackets, this.saved.lowPackets);
    this.lowRate = Math.max(this.lowRate, this.saved.lowRate);
  }
}
