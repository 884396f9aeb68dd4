/** Compares a run of figures with the committed results. */
import { readFileSync } from "node:fs";
import type { AbcVariant } from "../../core/abc/variant.ts";
import type { Evaluated } from "../figures/evaluate.ts";
import { claimRows } from "../report/results.ts";
import { toCsv } from "../tables/csv.ts";
import type { TraceSet } from "../traces/sets/sets.ts";
import {
  CLAIMS,
  differences,
  GOLDEN_SETS,
  goldenPath,
  type GoldenSet,
  ofVariant,
  readGolden,
} from "./files.ts";

export interface Comparison {
  /** How many claims were compared, and how many figures' data. */
  readonly claims: number;
  readonly figures: number;
  /** A line for each cell that differs, by the id of its figure. */
  readonly moved: ReadonlyMap<string, readonly string[]>;
}

/** A user's folder has no goldens, whatever its name. */
export function goldenSetOf(
  { name, kind }: Pick<TraceSet, "name" | "kind">,
): GoldenSet | undefined {
  return kind === "user" ? undefined : GOLDEN_SETS.find((set) => set === name);
}

/** The figures' data is committed only for the printed ABC, and only without users' schemes. */
export function comparesData(abc: AbcVariant, hasAdded: boolean): boolean {
  return abc === "paper" && !hasAdded;
}

export function compareWithGoldens(
  items: readonly Evaluated[],
  { set, abc, hasAdded }: { set: GoldenSet; abc: AbcVariant; hasAdded: boolean },
): Comparison {
  const withData = comparesData(abc, hasAdded);
  const committed = readGolden(set, ofVariant(CLAIMS, abc));
  const moved = items.map(({ figure: { id }, claims, rows }): [string, string[]] => {
    const own = committed.filter((claim) => claim.figure === id);
    const data = withData ? readFileSync(goldenPath(set, id), "utf8") : undefined;
    return [id, [
      ...differences(`${id}'s claims`, toCsv(own), toCsv(claimRows(id, claims))),
      ...data === undefined ? [] : differences(`${id}.csv`, data, toCsv(rows)),
    ]];
  });
  return {
    claims: items.flatMap((item) => item.claims).length,
    figures: withData ? items.length : 0,
    moved: new Map(moved.filter(([, lines]) => lines.length > 0)),
  };
}
