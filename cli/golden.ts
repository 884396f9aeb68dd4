/** `deno task golden`: rewrites the committed results, and the docs' figures that come from them. */
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { ABC_VARIANTS } from "../core/abc/variant.ts";
import { InputError, lookUp, messageOf } from "../core/input/errors.ts";
import { PAPER_FIGURES } from "../pipelines/figures/stored.ts";
import {
  computeGoldens,
  computeRepeats,
  computeStudies,
  computeSyntheticComparison,
} from "../pipelines/goldens/compute.ts";
import { docPaths, picture, PICTURED, picturePath, refreshed } from "../pipelines/goldens/docs.ts";
import {
  GOLDEN_SETS,
  goldenPath,
  ofVariant,
  REPEATS,
  SYNTHETIC_COMPARISON,
} from "../pipelines/goldens/files.ts";
import { writeFile, writeFiles } from "../pipelines/host/files.ts";
import { interruptibly } from "../pipelines/host/interrupt.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { downloadFolder } from "../pipelines/traces/sets/recordings.ts";
import { loadTraceSet } from "../pipelines/traces/sets/sets.ts";
import { cacheOf, type RunFlags, withRunFlags } from "./options.ts";
import { exitOnError } from "./program.ts";
import { note, progress } from "./terminal.ts";

/** What `action` gives, or nothing, with a note, if the recordings for it are missing. */
function ifRecorded<T>(what: string, action: Promise<T>): Promise<T | void> {
  return action.catch((error) => {
    if (!(error instanceof InputError)) throw error;
    note(`Left ${what} as it was: ${messageOf(error)}`);
  });
}

async function golden(names: string[], flags: RunFlags & { docs?: boolean }): Promise<void> {
  const named = names.map((name) => lookUp("set of goldens", name, GOLDEN_SETS));
  const sets = named.length > 0 ? named : GOLDEN_SETS;
  for (const set of flags.docs ? [] : sets) {
    if (names.length === 0 && !await ifRecorded(set, loadTraceSet(set))) continue;
    const options = { cache: cacheOf(flags), jobs: flags.jobs };
    const files = await computeGoldens(set, { ...options, onProgress: progress(set) });
    if (set === "lte") {
      const studies = await computeStudies({ ...options, onProgress: progress("studies") });
      for (const [name, text] of studies) files.set(name, text);
      const progressOfRepeat = (index: number) => progress(`repeat ${index + 1}`);
      for (const abc of ABC_VARIANTS) {
        const repeats = await computeRepeats(PAPER_FIGURES, { ...options, abc, progressOfRepeat });
        files.set(ofVariant(REPEATS, abc), repeats);
      }
      const folder = userPath(Deno.env.get("ABCSIM_TRACES") || downloadFolder());
      const text = await ifRecorded(SYNTHETIC_COMPARISON, computeSyntheticComparison(folder));
      if (text) files.set(SYNTHETIC_COMPARISON, text);
    }
    writeFiles([...files].map(([name, text]) => [goldenPath(set, name), text]));
  }
  writeFiles(docPaths().map((path) => [path, refreshed(readFileSync(path, "utf8"))]));
  for (const figure of PICTURED) writeFile(picturePath(figure), await picture(figure));
  note("Done. Say in the commit why the goldens moved, and read the prose around changed tables.");
}

const command = withRunFlags(new Command("deno task golden"))
  .description("rewrite results/golden/ and the figures in the docs")
  .argument("[set...]", `${GOLDEN_SETS.join(" or ")} (default: each that can be made)`)
  .option("--docs", "run nothing, and rewrite only the docs from the goldens as they are")
  .exitOverride()
  .action(golden);
await interruptibly(() => exitOnError(() => command.parseAsync(Deno.args, { from: "user" })));
