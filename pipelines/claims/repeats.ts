/** Whether a verdict is stable: how many repeats agree with it. */
import type { Claim } from "./claims.ts";

/** Fewer repeats can show that a verdict is unstable, but not that it is stable. */
export const STABLE_REPEATS = 5;

type Counted = Pick<Claim, "held" | "repeats">;

/** The first repeat's claims, each with the number of repeats that gave its verdict. */
export function withAgreement(repeats: readonly (readonly Claim[])[]): Claim[] {
  if (repeats.length === 1) return [...repeats[0]];
  return repeats[0].map((claim) => ({
    ...claim,
    held: repeats.flat().filter(({ id, verdict }) => id === claim.id && verdict === claim.verdict)
      .length,
    repeats: repeats.length,
  }));
}

export function isStable({ held, repeats = 1 }: Counted): boolean {
  return held === repeats && repeats >= STABLE_REPEATS;
}

export function isUnstable({ held = 1, repeats = 1 }: Counted): boolean {
  return held < repeats;
}

/** Such as "fragile: 3 of 5 repeats"; nothing if there were no repeats. */
export function stabilityText(claim: Counted): string | undefined {
  if (claim.repeats === undefined) return undefined;
  const word = isStable(claim) ? "firm: " : isUnstable(claim) ? "fragile: " : "";
  return `${word}${claim.held} of ${claim.repeats} repeats`;
}

/** One sentence on all of `claims`; nothing if none was repeated. */
export function stabilitySummary(claims: readonly Counted[]): string | undefined {
  if (claims.every((claim) => claim.repeats === undefined)) return undefined;
  const [firm, fragile] = [isStable, isUnstable].map((test) => claims.filter(test).length);
  const rest = claims.length - firm - fragile;
  return `Verdicts: ${firm} firm (the same in every repeat), ${fragile} fragile` +
    (rest > 0 ? `, ${rest} with fewer than the ${STABLE_REPEATS} repeats that firm takes.` : ".");
}
