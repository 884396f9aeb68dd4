/** Makes the text of the goldens. */
import { STABLE_REPEATS } from "../claims/repeats.ts";
import { evaluate, type Evaluated, type EvaluateOptions } from "../figures/evaluate.ts";
import type { Figure } from "../figures/figure.ts";
import { FIGURES } from "../figures/index.ts";
import { PAPER_FIGURES } from "../figures/stored.ts";
import { claimRows } from "../report/results.ts";
import { STUDIES } from "../studies/index.ts";
import { roundedRow, toCsv } from "../tables/csv.ts";
import { loadTraceSet } from "../traces/sets/sets.ts";
import { comparisonRows } from "../traces/sets/synthetic/compare.ts";
import { CLAIMS, type GoldenSet, ofVariant } from "./files.ts";

function claimsCsv(items: readonly Evaluated[]): string {
  return toCsv(items.flatMap(({ figure, claims }) => claimRows(figure.id, claims)));
}

/** The text of each figure's golden, and of the claims' with each variant of ABC. */
export async function computeGoldens(
  set: GoldenSet,
  options: EvaluateOptions,
): Promise<Map<string, string>> {
  const traces = await loadTraceSet(set);
  const printed = await evaluate(FIGURES, traces, { ...options, abc: "paper" });
  const authors = await evaluate(PAPER_FIGURES, traces, { ...options, abc: "authors" });
  return new Map([
    ...printed.map(({ figure, rows }) => [figure.id, toCsv(rows)] as const),
    [ofVariant(CLAIMS, "paper"), claimsCsv(printed)],
    [ofVariant(CLAIMS, "authors"), claimsCsv(authors)],
  ]);
}

/** The text of each study's golden, which only the `lte` set has. */
export async function computeStudies(options: EvaluateOptions): Promise<Map<string, string>> {
  const items = await evaluate(STUDIES, await loadTraceSet("lte"), options);
  return new Map(items.map(({ figure, rows }) => [`study-${figure.id}`, toCsv(rows)]));
}

/** For each claim of `figures` on the `lte` set, how many repeats agree and what each measured. */
export async function computeRepeats(
  figures: readonly Figure[],
  options: EvaluateOptions,
): Promise<string> {
  const items = await evaluate(figures, await loadTraceSet("lte"), {
    ...options,
    repeats: STABLE_REPEATS,
  });
  return toCsv(
    items.flatMap(({ figure, claims, repeats }) =>
      claims.map(({ id, held, verdict }) => ({
        id,
        figure: figure.id,
        verdict,
        held: held!,
        ...Object.fromEntries(repeats.map((repeat, i) => [
          `measured_${i + 1}`,
          repeat.find((claim) => claim.id === id)?.measured ?? null,
        ])),
      }))
    ),
  );
}

export async function computeSyntheticComparison(folder: string): Promise<string> {
  return toCsv((await comparisonRows(folder)).map(roundedRow));
}
