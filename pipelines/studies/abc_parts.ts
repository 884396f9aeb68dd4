/** Pairs of an ABC sender and router, for studies that compare the variants or mix their parts. */
import type { AbcVariant } from "../../core/abc/variant.ts";
import type { Params } from "../../core/input/params.ts";
import { withAbcParams } from "../figures/abc_variant.ts";
import type { Run } from "../figures/figure.ts";
import { groups, mean } from "../tables/stats.ts";
import type { Cells } from "./study.ts";

/** How the docs' tables name the variants of ABC. */
export const VARIANT_NAMES: Readonly<Record<AbcVariant, string>> = {
  paper: "As printed",
  authors: "Authors' code",
};

/** A sender and a router for ABC, and the name of the pair. */
export type AbcParts = readonly [name: string, sender: Params, router: Params];

const [PAPER, AUTHORS] = [{ variant: "paper" }, { variant: "authors" }];

export const PARTS = {
  paper: [VARIANT_NAMES.paper, PAPER, PAPER],
  sender: ["Authors' sender only", AUTHORS, PAPER],
  router: ["Authors' router only", PAPER, AUTHORS],
  authors: [VARIANT_NAMES.authors, AUTHORS, AUTHORS],
} as const satisfies Record<string, AbcParts>;

/** The authors' code with a change to its sender or to its router. */
export function changedAuthors(change: string, sender: Params, router: Params = {}): AbcParts {
  const name = `${VARIANT_NAMES.authors}, ${change}`;
  return [name, { ...AUTHORS, ...sender }, { ...AUTHORS, ...router }];
}

/** The runs once for each pair of sender and router, which `parts` then names. */
export function withEachAbc<R extends Run>(
  pairs: readonly AbcParts[],
  runs: readonly R[],
): (R & { parts: string })[] {
  return pairs.flatMap(([parts, sender, router]) =>
    runs.map((run) => ({ ...run, parts, scenario: withAbcParams(run.scenario, sender, router) }))
  );
}

/** For each pair of sender and router, the mean and the range of a value over its runs. */
export function spreadTable<T extends { parts: string }>(
  runs: readonly T[],
  valueOf: (run: T) => number,
): Cells[] {
  return groups(runs, (run) => run.parts).map((own) => {
    const values = own.map(valueOf);
    return {
      "ABC": own[0].parts,
      "Mean": mean(values).toFixed(2),
      "Minimum": Math.min(...values).toFixed(2),
      "Maximum": Math.max(...values).toFixed(2),
    };
  });
}
