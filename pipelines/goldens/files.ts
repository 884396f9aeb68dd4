/** The committed results, `results/golden/SET/*.csv`, by which a change of behaviour is noticed. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { AbcVariant } from "../../core/abc/variant.ts";
import { PROJECT_ROOT } from "../run/cache.ts";
import { fromCsv } from "../tables/csv.ts";

export const GOLDEN_SETS = ["synthetic", "lte"] as const;
export type GoldenSet = typeof GOLDEN_SETS[number];

/** It needs a source for each of the paper's eight, which `lte` alone does not give. */
export const SYNTHETIC_COMPARISON = "stand-ins";

/** Each claim in five repeats. The tests remake only a few figures of it. */
export const REPEATS = "repeats";

export const CLAIMS = "claims";

/** The name of the claims or the repeats of a variant. The authors' has no other goldens. */
export function ofVariant(name: typeof CLAIMS | typeof REPEATS, abc: AbcVariant): string {
  return abc === "paper" ? name : `${name}-${abc}`;
}

export function goldenPath(set: GoldenSet, name: string): string {
  return join(PROJECT_ROOT, "results", "golden", set, `${name}.csv`);
}

export function readGolden(set: GoldenSet, name: string): Record<string, string>[] {
  return fromCsv(readFileSync(goldenPath(set, name), "utf8"));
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
