/**
 * The equations of Goyal, Agarwal, Netravali, Alizadeh and Balakrishnan, "ABC: A Simple Explicit
 * Congestion Controller for Wireless Networks", NSDI 2020, §3.1. Any one unit of rate will do.
 */
import type { Random } from "../engine/random.ts";

export interface TargetRule {
  /** η: the share of the capacity to aim at. */
  readonly eta: number;
  /** δ: the time in which to drain a queue. */
  readonly deltaUs: number;
  /** d_t: the queuing delay that is tolerated. */
  readonly thresholdUs: number;
}

/** Equation 1: tr = η·μ − (μ/δ)·(x − d_t)⁺. */
export function targetRate(rule: TargetRule, capacity: number, queueDelayUs: number): number {
  return rule.eta * capacity -
    capacity / rule.deltaUs * Math.max(queueDelayUs - rule.thresholdUs, 0);
}

/** Equation 2: f = min(tr/(2·cr), 1). A negative target means brakes only. */
export function accelerateFraction(target: number, dequeueRate: number): number {
  return target > 0 ? Math.min(0.5 * target / dequeueRate, 1) : 0;
}

export type Mark = "accelerate" | "brake";

/** Equation 3 without its last term: ±1 for each packet's worth of bytes acknowledged. */
export function markStep(mark: Mark, ackedPackets: number): number {
  return mark === "accelerate" ? ackedPackets : -ackedPackets;
}

/**
 * The last term of Equation 3: 1/w for each packet, which comes to one packet a round trip. It is
 * counted as in Linux (tcp_cong_avoid_ai), by one packet for every w that are acknowledged.
 *
 * Adding 1/w to a fractional window is not the same. The extra packet then recurs after exactly
 * one flight, at the same place among the marks, which can lock equal flows into unequal shares.
 */
export class AdditiveIncrease {
  private ackedPackets = 0;

  /** Returns the whole packets by which the window grows. */
  step(windowPackets: number, ackedPackets: number): number {
    // What was counted towards a larger window is worth one packet at most.
    this.ackedPackets = Math.min(this.ackedPackets, windowPackets) + ackedPackets;
    if (this.ackedPackets < windowPackets) return 0;
    // As 1/w ≤ 1, the increase never outweighs a brake.
    const packets = Math.min(
      Math.floor(this.ackedPackets / windowPackets),
      Math.ceil(ackedPackets),
    );
    this.ackedPackets -= packets * windowPackets;
    return packets;
  }
}

/** Turns the fraction f into a mark for each packet. */
export interface Marker {
  /** For each outgoing packet. */
  earn(fraction: number): void;
  /** For a packet that arrived marked accelerate: whether it may stay so. */
  spend(): boolean;
}

/** Algorithm 1's token bucket, which spaces the accelerates evenly. */
export class Tokens implements Marker {
  declare readonly limit: number;
  private tokens = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  earn(fraction: number): void {
    this.tokens = Math.min(this.tokens + fraction, this.limit);
  }

  spend(): boolean {
    if (this.tokens <= 1) return false;
    this.tokens -= 1;
    return true;
  }
}

/** The other way of §3.1.2, in place of the tokens: each accelerate survives with chance f. */
export class Lottery implements Marker {
  private fraction = 0;

  constructor(private readonly random: Random) {}

  earn(fraction: number): void {
    this.fraction = fraction;
  }

  spend(): boolean {
    return this.random.uniform() < this.fraction;
  }
}
