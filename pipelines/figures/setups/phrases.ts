/** Phrases for the figures' findings. Each is true whichever way a comparison comes out. */
import type { Claim } from "../../claims/claims.ts";

/** Such as "36% higher", for a ratio of 1.36. */
export function higherOrLower(ratio: number): string {
  return `${Math.abs(100 * (ratio - 1)).toFixed(0)}% ${ratio < 1 ? "lower" : "higher"}`;
}

/** Such as "24.4 points above", for a measurement of "24.4 points". */
export function aboveOrBelow(difference: string): string {
  return difference.startsWith("-") ? `${difference.slice(1)} below` : `${difference} above`;
}

/** Such as "83 to 91", or one number if the ends round to the same. */
export function rangeOf(values: readonly number[]): string {
  const [low, high] = [Math.min(...values), Math.max(...values)].map((end) => end.toFixed(0));
  return low === high ? low : `${low} to ${high}`;
}

/** Such as "3 of the 5", for the claims whose ids hold `part`. */
export function heldIn(claims: readonly Claim[], part = ""): string {
  const own = claims.filter(({ id }) => id.includes(part));
  const held = own.filter(({ verdict }) => verdict === "reproduced").length;
  if (held === own.length) return `all ${own.length}`;
  return `${held || "none"} of the ${own.length}`;
}
