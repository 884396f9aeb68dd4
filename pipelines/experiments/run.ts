/** A sweep from its file to its folder of results. */
import type { Format } from "../charts/render/render.ts";
import { counted } from "../tables/words.ts";
import { chartsOf } from "./charts.ts";
import { execute, type ExecuteOptions } from "./execute.ts";
import { pathOf, type Sweep } from "./grid.ts";
import { hasFailed, settingMeans } from "./means.ts";
import { checkFolder, type Findings, RUNS_FILE, saveSweep } from "./output.ts";

export interface SweepOptions extends ExecuteOptions {
  readonly folder: string;
  readonly formats: readonly Format[];
}

export async function runSweep(sweep: Sweep, options: SweepOptions): Promise<Findings> {
  checkFolder(options.folder);
  const traces = Object.fromEntries(sweep.traces.map(({ name, trace }) => [name, trace]));
  const inputs = { traces, userSchemes: sweep.userSchemes };
  const outcomes = await execute(sweep.runs.map(pathOf), inputs, options);
  const runs = sweep.runs.map((run, index) => ({ ...run, outcome: outcomes[index] }));
  const findings = { runs, means: settingMeans(runs), charts: chartsOf(sweep, runs) };
  await saveSweep(sweep, findings, options);
  return findings;
}

/** What a reader of the results should know, beside failures. */
export function caveatsOf({ means, charts }: Findings): string[] {
  const idle = (["seeds", "offsets"] as const).flatMap((repeat) => {
    const count = means.filter((mean) => mean.idle.includes(repeat)).length;
    const where = `in ${count} of ${counted(means.length, "setting")}`;
    return count > 0 ? [`${repeat} changed nothing ${where}; equal runs count as one sample`] : [];
  });
  const undrawn = charts.filter(({ spec, rows }) => !spec && rows.some((row) => row.samples))
    .map(({ name }) => `${name}.csv has too many lines or points for a chart`);
  return [...idle, ...undrawn];
}

/** One line on the runs that failed, if any did. */
export function failureOf({ runs }: Findings): string | undefined {
  const failed = runs.filter(hasFailed);
  if (failed.length === 0) return undefined;
  return `${failed.length} of ${counted(runs.length, "run")} failed (see the error column of ` +
    `${RUNS_FILE}); the first: ${failed[0].outcome}`;
}
