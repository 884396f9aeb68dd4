/**
 * Why claims miss their bands on the `lte` set. The report and docs/findings.md both quote these;
 * the tests hold their claims to be exactly the goldens' misses.
 */

export interface Finding {
  readonly title: string;
  /** One sentence, with no measured number. */
  readonly cause: string;
  /** The id of the study that shows it. */
  readonly study: string;
  readonly claims: readonly string[];
}

export const FINDINGS: Readonly<Record<string, Finding>> = {
  "sprout": {
    title: "Sprout collapses at a 100 ms RTT",
    cause:
      "Sprout keeps outstanding only what it expects to drain in 100 ms, which on this path is all spent in propagation, so its forecast follows its own sending down.",
    study: "sprout",
    claims: ["summary.sprout-utilization"],
  },
};

export function findingOf(claimId: string): Finding | undefined {
  return Object.values(FINDINGS).find((finding) => finding.claims.includes(claimId));
}
