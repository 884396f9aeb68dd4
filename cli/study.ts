/** `study`: prints one of the experiments that the docs quote. */
import type { Command } from "commander";
import type { AbcVariant } from "../core/abc/variant.ts";
import { lookUp } from "../core/input/errors.ts";
import { evaluate } from "../pipelines/figures/evaluate.ts";
import { STUDIES } from "../pipelines/studies/index.ts";
import { toText } from "../pipelines/tables/tables.ts";
import { loadTraceSet } from "../pipelines/traces/sets/sets.ts";
import { abcOption, cacheOf, noteCacheFailure, type RunFlags, withRunFlags } from "./options.ts";
import { note, print, progress } from "./terminal.ts";

const IDS = STUDIES.map(({ id }) => id);

async function study(
  id: string,
  flags: RunFlags & { traces?: string; abc: AbcVariant },
): Promise<void> {
  const study = lookUp("study", id, STUDIES);
  const set = await loadTraceSet(flags.traces);
  set.notes.forEach(note);
  const cache = cacheOf(flags);
  const [{ figure, notes, table }] = await evaluate([study], set, {
    abc: flags.abc,
    cache,
    jobs: flags.jobs,
    onProgress: progress("Simulating"),
  });
  noteCacheFailure(cache);
  print([figure.title, ...notes, "", toText(table!)].join("\n"));
}

export function addStudyCommand(program: Command): void {
  withRunFlags(program.command("study"))
    .description("repeat an experiment of the findings or the validation")
    .argument("<id>", IDS.join(", "))
    .option("--traces <set|dir>", "as for figures; the docs use lte")
    .addOption(abcOption())
    .action(study);
}
