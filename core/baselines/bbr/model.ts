/** BBR's three estimators of the path's rate. Rates are in packets per microsecond. */
import type { Status } from "../../transport/controller.ts";
import { MTU_BYTES, US_PER_MS } from "../../units.ts";

/** What will be left of `inFlightPackets` when pacing lets the next packet go. */
export function inFlightAtDeparture(inFlightPackets: number, rate: number, status: Status): number {
  const waitUs = Math.max(0, status.nextSendUs - status.nowUs);
  return Math.max(0, inFlightPackets - Math.floor(rate * waitUs));
}

const FILTER_ROUNDS = 10;

/**
 * The greatest rate of the last ten rounds, by Nichols's three-sample filter as Linux has it
 * (lib/win_minmax.c). The best, second and third samples come from successive parts of the window.
 */
export class MaxRateFilter {
  private readonly rates = new Float64Array(3);
  private readonly rounds = new Float64Array(3);

  get rate(): number {
    return this.rates[0];
  }

  add(rate: number, round: number): void {
    const rates = this.rates;
    const rounds = this.rounds;
    if (rate >= rates[0] || round - rounds[2] > FILTER_ROUNDS) return this.fill(0, rate, round);
    if (rate >= rates[1]) this.fill(1, rate, round);
    else if (rate >= rates[2]) this.fill(2, rate, round);
    const age = round - rounds[0];
    if (age > FILTER_ROUNDS) {
      while (round - rounds[0] > FILTER_ROUNDS) {
        rates.copyWithin(0, 1);
        rounds.copyWithin(0, 1);
        this.fill(2, rate, round);
      }
    } else if (rounds[1] === rounds[0] && age > FILTER_ROUNDS / 4) this.fill(1, rate, round);
    else if (rounds[2] === rounds[1] && age > FILTER_ROUNDS / 2) this.fill(2, rate, round);
  }

  private fill(from: number, rate: number, round: number): void {
    for (let i = from; i < 3; i++) {
      this.rates[i] = rate;
      this.rounds[i] = round;
    }
  }
}

const MIN_INTERVAL_ROUNDS = 4;
const MAX_INTERVAL_ROUNDS = 16;
const POLICED_LOSS_RATIO = 50 / 256;
/** Two intervals agree within an eighth, or within 4 kbit/s. */
const AGREEING_RATE = 0.004 / (8 * MTU_BYTES);
const POLICED_ROUNDS = 48;

/** Spots a token-bucket policer: two lossy intervals in a row with the same delivery rate. */
export class PolicerDetector {
  /** The policed rate while one is believed in, else 0. */
  rate = 0;
  private sampling = false;
  private previousRate = 0;
  private rounds = 0;
  private startUs = 0;
  private deliveredAtStart = 0;
  private lostAtStart = 0;

  reset(): void {
    this.sampling = false;
    this.rate = this.previousRate = 0;
  }

  /** Counts a round spent at the policed rate; returns whether it is time to probe again. */
  expires(): boolean {
    if (++this.rounds < POLICED_ROUNDS) return false;
    this.reset();
    return true;
  }

  sample(status: Status, newRounds: number, appLimited: boolean): void {
    if (!this.sampling) {
      if (status.lostPackets === 0) return;
      this.open(status);
    }
    this.rounds += newRounds;
    if (appLimited || this.rounds > MAX_INTERVAL_ROUNDS) return this.reset();
    if (this.rounds < MIN_INTERVAL_ROUNDS || status.lostPackets === 0) return;
    const delivered = status.totalDeliveredPackets - this.deliveredAtStart;
    const lost = status.totalLostPackets - this.lostAtStart;
    if (delivered === 0 || lost < POLICED_LOSS_RATIO * delivered) return;
    const rate = delivered / (status.nowUs - this.startUs);
    const previous = this.previousRate;
    if (previous > 0 && Math.abs(rate - previous) <= Math.max(previous / 8, AGREEING_RATE)) {
      this.rate = (rate + previous) / 2;
    }
    this.previousRate = rate;
    this.open(status);
  }

  private open(status: Status): void {
    this.sampling = true;
    this.rounds = 0;
    this.startUs = status.nowUs;
    this.deliveredAtStart = status.totalDeliveredPackets;
    this.lostAtStart = status.totalLostPackets;
  }
}

const BUCKET_ROUNDS = 5;
const MAX_AGGREGATION_US = 100 * US_PER_MS;

/** How far ACKs have lately run ahead of the estimated rate (Linux 5.1 and later). */
export class AckAggregation {
  private currentPackets = 0;
  private previousPackets = 0;
  private rounds = 0;
  private epochStartUs = 0;
  private epochPackets = 0;

  /** The extra window that rides out such bursts and the silences between them. */
  extraPackets(rate: number): number {
    const excess = Math.max(this.currentPackets, this.previousPackets);
    return Math.min(excess, Math.floor(rate * MAX_AGGREGATION_US));
  }

  restart(nowUs: number): void {
    this.epochStartUs = nowUs;
    this.epochPackets = 0;
  }

  nextRound(bucketRounds = BUCKET_ROUNDS): void {
    if (++this.rounds < bucketRounds) return;
    this.rounds = 0;
    this.previousPackets = this.currentPackets;
    this.currentPackets = 0;
  }

  sample(status: Status, rate: number, cwndPackets: number): void {
    let expected = Math.floor(rate * (status.nowUs - this.epochStartUs));
    if (this.epochPackets <= expected) {
      this.restart(status.nowUs);
      expected = 0;
    }
    this.epochPackets += status.ackedPackets;
    const excess = Math.min(this.epochPackets - expected, cwndPackets);
    this.currentPackets = Math.max(this.currentPackets, excess);
  }
}
