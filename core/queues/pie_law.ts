/** What the variants of PIE share. */
import type { Packet } from "../net/packet.ts";
import { mark } from "./mark.ts";

export interface PieParams {
  readonly targetMs: number;
  readonly burstMs: number;
  readonly ecn: boolean;
}

/** RFC 8033's gains on the delay's distance from the target and on its trend. */
export const PIE_ALPHA = 0.125;
export const PIE_BETA = 1.25;

/** The step is divided by the second number while the probability is below the first. */
const STEP_DIVISORS = [[1e-6, 2048], [1e-5, 512], [1e-4, 128], [1e-3, 32], [1e-2, 8], [0.1, 2]];
const MAX_MARK_PROBABILITY = 0.1;

export interface PieDelays {
  nowS: number;
  previousS: number;
  targetS: number;
}

/** RFC 8033 §4.2: what one update adds to the drop probability. */
export function pieStep(probability: number, { nowS, previousS, targetS }: PieDelays): number {
  const divisor = STEP_DIVISORS.find(([below]) => probability < below)?.[1] ?? 1;
  return (PIE_ALPHA * (nowS - targetS) + PIE_BETA * (nowS - previousS)) / divisor;
}

/** RFC 8033 §5.1: marks a packet that was chosen for a drop, if it may; returns whether it did. */
export function marksInstead(packet: Packet, probability: number, params: PieParams): boolean {
  return params.ecn && probability <= MAX_MARK_PROBABILITY && mark(packet);
}
