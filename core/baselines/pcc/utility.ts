/**
 * Vivace's utility function and gradient ascent. The kernel module computes in integers, with
 * fractions in thousandths; its truncations are kept. Rates are in bytes per second.
 */
import { MSS_BYTES, US_PER_S } from "../../units.ts";

const MILLE = 1000;
const LATENCY_WEIGHT = 900;
const LOSS_WEIGHT = 11;
/** A change of the RTT by less than this many packet times is noise. */
const NOISE_PACKETS = 2;
/** Loss that the start phase overlooks, in thousandths. */
const START_LOSS_ALLOWANCE = 100;
/** Rates closer than this, in thousandths, give no gradient. The minimum step is 10% more. */
const MIN_RATE_GAP = 20;
/** The step for a gradient of 1, before amplification. */
const STEP_BYTES_PER_S = 25_000;
const MIN_AMPLIFIER = 2;
const MAX_HOLD_OFF = 2;
/** The largest step, in thousandths of the rate, and what it gains each time that it binds. */
const FIRST_BOUND = 100;
const BOUND_GAIN = 70;

/** A stretch of sending at one rate, and what its ACKs showed. */
export class MonitorInterval {
  rate = 0;
  /** The flow's count of packets sent when sending began and when it ended; 0 until then. */
  firstPacket = 0;
  endPacket = 0;
  sendStartUs = 0;
  sendEndUs = 0;
  firstAckUs = 0;
  lastAckUs = 0;
  firstRttUs = 0;
  lastRttUs = 0;
  deliveredPackets = 0;
  lostPackets = 0;
}

export interface Scoring {
  /** The start phase overlooks light loss and a falling RTT. */
  starting: boolean;
  /** Slower changes of the RTT, in seconds per second, count as none. */
  minRttSlope: number;
}

/** The growth of the smoothed RTT, in thousandths of the time spent sending. */
function rttSlope(interval: MonitorInterval, scoring: Scoring): number {
  const growthUs = interval.lastRttUs - interval.firstRttUs;
  const sendUs = interval.sendEndUs - interval.sendStartUs;
  const packetUs = (interval.lastAckUs - interval.firstAckUs) / interval.deliveredPackets;
  if (sendUs <= 0 || Math.abs(growthUs) < Math.trunc(NOISE_PACKETS * packetUs)) return 0;
  const slope = Math.trunc(MILLE * growthUs / sendUs);
  const ignored = Math.abs(slope) / MILLE < scoring.minRttSlope || (scoring.starting && slope < 0);
  return ignored ? 0 : slope;
}

export function utilityOf(interval: MonitorInterval, scoring: Scoring): number {
  const { rate, deliveredPackets, lostPackets } = interval;
  if (deliveredPackets === 0) return 0;
  let loss = Math.trunc(MILLE * lostPackets / (lostPackets + deliveredPackets));
  if (scoring.starting && loss < START_LOSS_ALLOWANCE) loss = 0;
  const penalty = LATENCY_WEIGHT * rttSlope(interval, scoring) + LOSS_WEIGHT * loss;
  return rate - Math.trunc(rate * penalty / MILLE);
}

/** The rate that sends `packets` in each RTT. */
export function rateOf(packets: number, rttUs: number): number {
  return Math.trunc(packets * MSS_BYTES * US_PER_S / rttUs);
}

/** Turns gradients into steps, which grow while they keep their direction. */
export class GradientAscent {
  private amplifier = MIN_AMPLIFIER;
  /** Steps that must keep their direction before the amplifier grows again. */
  private holdOff = 0;
  private bound = FIRST_BOUND;

  /** The next change of `rate`, given that the move from `lastRate` gained `utilityGain`. */
  step(rate: number, lastRate: number, utilityGain: number): number {
    const distinct = Math.abs(MILLE * (rate - lastRate) / rate) >= MIN_RATE_GAP;
    const gradient = distinct ? utilityGain / (rate - lastRate) : 0;
    if (gradient > 0 !== rate > lastRate) this.reverse();
    else if (this.holdOff > 0) this.holdOff--;
    else this.amplifier++;
    const wanted = Math.trunc(STEP_BYTES_PER_S * this.amplifier * gradient);
    const min = Math.trunc(Math.trunc(rate * MIN_RATE_GAP / MILLE) * 11 / 10);
    const size = Math.max(min, this.limit(Math.abs(wanted), rate));
    return wanted < 0 ? -size : size;
  }

  private reverse(): void {
    this.holdOff = Math.min(this.holdOff + 1, MAX_HOLD_OFF);
    this.amplifier = MIN_AMPLIFIER;
    this.bound = FIRST_BOUND;
  }

  private limit(size: number, rate: number): number {
    const bound = this.bound;
    const binds = Math.trunc(MILLE * size / rate) > bound;
    this.bound = binds ? bound + BOUND_GAIN : FIRST_BOUND;
    return binds ? Math.trunc(rate * bound / MILLE) : size;
  }
}
