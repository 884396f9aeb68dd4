/** What `validate` does. */
import { InputError, unknownName } from "../core/errors.ts";
import { compare, tracesFor } from "../validation/compare.ts";
import { matches, readReferences, type Reference, TABLES } from "../validation/references.ts";
import { rowsText, tallies, tallyText } from "../validation/text.ts";
import { cacheOf, noteCacheFailure } from "./options.ts";
import { print, progress } from "./terminal.ts";
import type { ValidateFlags } from "./validate.ts";

function chosenRows(words: readonly string[], flags: ValidateFlags): Reference[] {
  const tables = flags.table?.split(",").map((name) => {
    const table = TABLES.find((each) => each === name.trim());
    if (table) return table;
    throw new InputError(`--table: ${unknownName("table", name, TABLES)}`);
  }) ?? TABLES;
  const rows = tables.flatMap(readReferences).filter(({ name }) => matches(name, words));
  if (rows.length === 0) throw new InputError(`no row matches ${words.join(" ")}`);
  return rows;
}

export async function validate(words: readonly string[], flags: ValidateFlags): Promise<void> {
  const references = chosenRows(words, flags);
  const traces = await tracesFor(references.map(({ setup }) => setup));
  const cache = cacheOf(flags);
  const all = await compare(references, {
    traces,
    cache,
    jobs: flags.jobs,
    onProgress: progress("Simulating"),
  });
  noteCacheFailure(cache);
  const rows = all.filter(({ verdict }) => !flags.misses || /misses|failed/.test(verdict));
  if (flags.json) return print(JSON.stringify({ rows, tallies: tallies(all) }, null, 2));
  for (const [table, group] of Map.groupBy(rows, (row) => row.table)) {
    print(`${table}: abcsim / real; * is outside the band\n${rowsText(group)}\n`);
  }
  print(tallies(all).map(tallyText).join("\n"));
}
