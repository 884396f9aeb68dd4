/** The committed results, `results/golden/SET/*.csv`, by which a change of behaviour is noticed. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fromCsv, roundedRow, toCsv } from "../tables/csv.ts";
import { FIRM_REPEATS } from "../claims/firmness.ts";
import { evaluate, type EvaluateOptions } from "../figures/evaluate.ts";
import type { Figure } from "../figures/figure.ts";
import { FIGURES } from "../figures/index.ts";
import { claimRows } from "../report/results.ts";
import { PROJECT_ROOT } from "../run/cache.ts";
import { STUDIES } from "../studies/index.ts";
import { loadTraceSet } from "../traces/sets.ts";
import { standInRows } from "../traces/stand_ins.ts";

export const GOLDEN_SETS = ["synthetic", "lte"] as const;
export type GoldenSet = typeof GOLDEN_SETS[number];

/** It needs a source for each of the paper's eight, which `lte` alone does not give. */
export const STAND_INS = "stand-ins";

/** Each claim in five repeats. The tests remake only a few figures of it. */
export const REPEATS = "repeats";

export function goldenPath(set: GoldenSet, name: string): string {
  return join(PROJECT_ROOT, "results", "golden", set, `${name}.csv`);
}

export function readGolden(set: GoldenSet, name: string): Record<string, string>[] {
  return fromCsv(readFileSync(goldenPath(set, name), "utf8"));
}

/** The text of each figure's golden, and of the claims'. */
export async function computeGoldens(
  set: GoldenSet,
  options: EvaluateOptions,
): Promise<Map<string, string>> {
  const items = await evaluate(FIGURES, await loadTraceSet(set), options);
  return new Map([
    ...items.map(({ figure, rows }): [string, string] => [figure.id, toCsv(rows)]),
    ["claims", toCsv(items.flatMap(({ figure, claims }) => claimRows(figure.id, claims)))],
  ]);
}

/** The text of each study's golden, which only the `lte` set has. */
export async function computeStudies(options: EvaluateOptions): Promise<Map<string, string>> {
  const items = await evaluate(STUDIES, await loadTraceSet("lte"), options);
  return new Map(items.map(({ figure, rows }) => [`study-${figure.id}`, toCsv(rows)]));
}

/** For each claim of `figures` on the `lte` set, how often its verdict held and what was measured. */
export async function computeRepeats(
  figures: readonly Figure[],
  options: EvaluateOptions,
): Promise<string> {
  const items = await evaluate(figures, await loadTraceSet("lte"), {
    ...options,
    repeats: FIRM_REPEATS,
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

export async function computeStandIns(folder: string): Promise<string> {
  return toCsv((await standInRows(folder)).map(roundedRow));
}

/** Each cell of `actual` that is not as in `golden`, by figure, row and column. */
export function differences(name: string, golden: string, actual: string): string[] {
  const [before, after] = [fromCsv(golden), fromCsv(actual)];
  if (before.length !== after.length) {
    return [`${name}: had ${before.length} rows, has ${after.length}`];
  }
  return before.flatMap((row, index) => {
    const which = `row ${index + 1} (${Object.values(row).slice(0, 2).join(", ")})`;
    return Object.keys({ ...row, ...after[index] })
      .filter((column) => row[column] !== after[index][column])
      .map((column) =>
        `${name}, ${which}, column ${column}: was ${row[column]}, is ${after[index][column]}`
      );
  });
}
