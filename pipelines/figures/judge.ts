/** A figure's verdicts, none of which may rest on the delay of packets that never arrived. */
import type { Result } from "../../core/metrics/result.ts";
import type { Claim } from "../claims/claims.ts";
import { roundedRow, type Row } from "../tables/csv.ts";
import type { Done, Figure, Run } from "./figure.ts";

/** Two delays that no claim can take for the same. */
const TRIAL_DELAYS_MS = [1e-3, 1e9];

const UNMEASURED = "none: a flow delivered nothing";

const NO_COMPARISON = "Some flows delivered nothing, so there is no comparison.";

const quotesNonNumber = (text: string): boolean => /NaN|Infinity/.test(text);

function isSilent(part: { deliveredPackets: number }): boolean {
  return part.deliveredPackets === 0;
}

/** `result` as if whatever delivered nothing had had delays of `ms`. */
function supposing(result: Result, ms: number): Result {
  const filled = <T extends { deliveredPackets: number }>(part: T): T => {
    if (!isSilent(part)) return part;
    const delays = Object.keys(part).filter((key) => /(Queue|Delay)Ms$/.test(key));
    return { ...part, ...Object.fromEntries(delays.map((key) => [key, ms])), deliveredPackets: 1 };
  };
  return { ...filled(result), flows: result.flows.map(filled) };
}

/**
 * The claims, with the figure's id before theirs. A missing delay can hide in a mean or a
 * comparison, so the claims that depend on one are found by trying two values in its place.
 */
export function judge(figure: Figure, runs: Done<Run>[]): Claim[] {
  const claimsOf = (some: Done<Run>[]): Claim[] => figure.claims?.(figure.rows(some), some) ?? [];
  const anySilent = runs.some(({ result }) => result.flows.some(isSilent));
  const [low = [], high = []] = (anySilent ? TRIAL_DELAYS_MS : []).map((ms) =>
    claimsOf(runs.map((run) => ({ ...run, result: supposing(run.result, ms) })))
  );
  return claimsOf(runs).map((claim, i) => ({
    ...claim,
    id: `${figure.id}.${claim.id}`,
    ...(JSON.stringify(low[i]) !== JSON.stringify(high[i]) &&
      { measured: UNMEASURED, verdict: "not reproduced" }),
  }));
}

/** The figure's finding, unless it would rest on a measurement that could not be made. */
export function findingOf(
  figure: Figure,
  rows: Row[],
  claims: readonly Claim[],
): string | undefined {
  const measured = (id: string): string =>
    claims.find((claim) => claim.id === `${figure.id}.${id}`)!.measured;
  const finding = figure.finding?.(rows, { claims, measured });
  const isUnmeasured = claims.some((claim) => claim.measured.startsWith("none"));
  return finding && (isUnmeasured || quotesNonNumber(finding)) ? NO_COMPARISON : finding;
}

/** The figure's answer, from its numbers as its CSV file has them. */
export function answerOf(figure: Figure, rows: readonly Row[]): string | undefined {
  const round = (row: Row): Row => {
    const missing = Object.entries(row).filter(([, value]) => Number.isNaN(value));
    return { ...roundedRow(row), ...Object.fromEntries(missing) };
  };
  const answer = figure.answer?.(rows.map(round));
  return answer && quotesNonNumber(answer) ? NO_COMPARISON : answer;
}
