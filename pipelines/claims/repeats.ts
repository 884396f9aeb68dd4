/** Whether a verdict outlasts chance: how often it is the same when everything is run again. */
import type { Claim } from "./claims.ts";

/** Fewer repeats can show that a verdict is fragile, but not that it is firm. */
export const FIRM_REPEATS = 5;

type Counted = Pick<Claim, "held" | "repeats">;

/** The first repeat's claims, each with the number of repeats that gave its verdict. */
export function withFirmness(repeats: readonly (readonly Claim[])[]): Claim[] {
  if (repeats.length === 1) return [...repeats[0]];
  return repeats[0].map((claim) => ({
    ...claim,
    held: repeats.flat().filter(({ id, verdict }) => id === claim.id && verdict === claim.verdict)
      .length,
    repeats: repeats.length,
  }));
}

export function isFirm({ held, repeats = 1 }: Counted): boolean {
  return held === repeats && repeats >= FIRM_REPEATS;
}

export function isFragile({ held = 1, repeats = 1 }: Counted): boolean {
  return held < repeats;
}

/** Such as "fragile: 3 of 5 repeats"; nothing if there were no repeats. */
export function firmnessText(claim: Counted): string | undefined {
  if (claim.repeats === undefined) return undefined;
  const word = isFirm(claim) ? "firm: " : isFragile(claim) ? "fragile: " : "";
  return `${word}${claim.held} of ${claim.repeats} repeats`;
}

/** One sentence on all of `claims`; nothing if none was repeated. */
export function firmnessSummary(claims: readonly Counted[]): string | undefined {
  if (claims.every((claim) => claim.repeats === undefined)) return undefined;
  const [firm, fragile] = [isFirm, isFragile].map((test) => claims.filter(test).length);
  const rest = claims.length - firm - fragile;
  return `Verdicts: ${firm} firm (the same in every repeat), ${fragile} fragile` +
    (rest > 0 ? `, ${rest} with fewer than the ${FIRM_REPEATS} repeats that firm takes.` : ".");
}
