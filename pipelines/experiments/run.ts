/** A sweep from its file to its folder of results. */
import type { Format } from "../charts/render/render.ts";
import { counted } from "../tables/words.ts";
import { chartsOf } from "./plots/sweep.ts";
import { execute, type ExecuteOptions } from "./execute.ts";
import { hasFailed, setupMeans } from "./results/means.ts";
import { finish } from "./results/measures.ts";
import { meanNotes, runNotes } from "./results/notes.ts";
import { checkFolder, type Findings, RUNS_FILE, saveSweep } from "./folder.ts";
import { withKeys } from "./settings/read_options.ts";
import { columnsFor } from "./results/rows.ts";
import type { Sweep } from "./file/sweep.ts";

export interface SweepOptions extends ExecuteOptions {
  readonly folder: string;
  readonly formats: readonly Format[];
}

export async function runSweep(sweep: Sweep, options: SweepOptions): Promise<Findings> {
  checkFolder(options.folder);
  const { traces, userSchemes, files } = sweep;
  const outcomes = await execute(sweep.runs, { traces, userSchemes }, options);
  const runs = sweep.runs.map((run, index) => finish(run, outcomes[index]));
  const columns = columnsFor(sweep, runs);
  const synthetic = files.trace.filter(({ kind }) => kind === "synthetic").map(({ name }) => name);
  const charts = chartsOf({ ...sweep, synthetic }, runs, columns);
  const findings = { runs, means: setupMeans(runs), columns, charts };
  await saveSweep(sweep, findings, options);
  return findings;
}

/** What a reader of the results should know, beside failures. */
export function caveatsOf({ runs, means, charts }: Findings): string[] {
  const undrawn = charts.filter(({ spec, rows }) => !spec && rows.some((row) => row.p95_delay_ms))
    .map(({ name }) => `note: ${name}.csv has too many lines or points for a chart`);
  return [...runNotes(runs).map(withKeys), ...meanNotes(means), ...undrawn];
}

/** One line on the runs that failed, if any did. */
export function failureOf({ runs }: Findings): string | undefined {
  const failed = runs.filter(hasFailed);
  if (failed.length === 0) return undefined;
  return `${failed.length} of ${counted(runs.length, "run")} failed (see the error column of ` +
    `${RUNS_FILE}); the first: ${failed[0].outcome}`;
}
