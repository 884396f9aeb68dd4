/**
 * The committed account of how abcsim compares: its results in abcsim.csv, the rows that miss in
 * misses.csv, and the tables of docs/validation.md. `validate --update` rewrites all three.
 */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { fromCsv, toCsv } from "../pipelines/tables/csv.ts";
import { MEASURES, type Measures, outside } from "./agreement.ts";
import { type Comparison, judged } from "./compare.ts";
import { measuresIn, readReferences, type Reference, TABLES } from "./references.ts";
import { withSummaries } from "./summary.ts";

const pathOf = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const RESULTS = pathOf("abcsim.csv");
const MISSES = pathOf("misses.csv");
const PAGE = pathOf("../docs/validation.md");

function lineFor(path: string): (row: Reference) => Record<string, string> | undefined {
  const lines = fromCsv(readFileSync(path, "utf8"));
  return ({ table, name }) => lines.find((line) => line.table === table && line.setup === name);
}

/** Every reference row beside abcsim's committed result. */
export function recorded(): Comparison[] {
  const lineOf = lineFor(RESULTS);
  return TABLES.flatMap(readReferences).map((row) => judged(row, measuresIn(lineOf(row) ?? {})));
}

/** Our measures that the reference has too, to five figures. */
export function asRecorded({ ours, theirs }: Comparison): Measures {
  const shared = MEASURES.filter((measure) => measure in theirs.values);
  return Object.fromEntries(shared.map((each) => [each, Number(ours[each]?.toPrecision(5))]));
}

/** The path and text of each file. A miss keeps its mechanism, and a new one is unexplained. */
export function recordOf(fresh: readonly Comparison[]): [path: string, text: string][] {
  const rows = fresh.map((row) => judged(row, asRecorded(row)));
  const listed = lineFor(MISSES);
  const misses = rows.map((row) => ({
    table: row.table,
    setup: row.name,
    outside: outside(row.ours, row.theirs, row.band).join(" "),
    mechanism: listed(row)?.mechanism || "unexplained",
  })).filter((miss) => miss.outside);
  const results = rows.map(({ table, name, ours }) => ({ table, setup: name, ...ours }));
  return [
    [RESULTS, toCsv(results, ["table", "setup", ...MEASURES])],
    [MISSES, toCsv(misses, ["table", "setup", "outside", "mechanism"])],
    [PAGE, withSummaries(readFileSync(PAGE, "utf8"), rows)],
  ];
}
