/** Studies: the experiments behind the findings and the validation in docs/. Each is a table. */
import type { AbcVariant } from "../../core/abc/variant.ts";
import type { Params } from "../../core/params.ts";
import { configured, type Contender } from "../run/contenders.ts";
import { catalogWith } from "../../core/catalog.ts";
import { withAbcParams } from "../figures/abc_variant.ts";
import { repeatOf } from "../run/repeats.ts";
import { groups, mean } from "../tables/stats.ts";
import type { Done, Figure, FigureContext, Run } from "../figures/figure.ts";

export type Cells = Record<string, string>;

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
  return [`${VARIANT_NAMES.authors}, ${change}`, { ...AUTHORS, ...sender }, {
    ...AUTHORS,
    ...router,
  }];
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

/** The first `count` repeats of a run. */
export function repeatsOf<R extends Run>(run: R, count: number): R[] {
  return Array.from({ length: count }, (_, i) => ({ ...run, scenario: repeatOf(run.scenario, i) }));
}

/** A row for each value of `rowOf`, headed `heading`, with a cell for each value of `columnOf`. */
export function crossTable<T>(
  runs: readonly T[],
  [heading, rowOf]: readonly [string, (run: T) => string],
  columnOf: (run: T) => string,
  cellOf: (runs: T[]) => string,
): Cells[] {
  return groups(runs, rowOf).map((row) => ({
    [heading]: rowOf(row[0]),
    ...Object.fromEntries(groups(row, columnOf).map((cell) => [columnOf(cell[0]), cellOf(cell)])),
  }));
}

/** A study runs as a figure does. Its rows are formatted, and it claims nothing. */
export function defineStudy<R extends Run>(study: {
  id: string;
  title: string;
  runs(context: FigureContext): R[];
  rows(runs: Done<R>[]): Cells[];
}): Figure<R, Cells> {
  return { ...study, caption: "", ours: [], table: (rows) => rows };
}

/** A built-in scheme with settings, which show in its label. */
export function tuned(id: string, params: Params = {}): Contender {
  return configured(catalogWith([]).scheme(id, "study"), params, "study");
}

export function percent(share: number, digits = 1): string {
  return (100 * share).toFixed(digits);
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
