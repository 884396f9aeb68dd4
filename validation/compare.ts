/** Runs set-ups in abcsim, and sets the results beside those of a real system. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/input/errors.ts";
import type { Result } from "../core/metrics/result.ts";
import type { Scenario } from "../core/scenario/scenario.ts";
import type { Trace, Traces } from "../core/trace.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { runEach, type RunOptions } from "../pipelines/run/runner.ts";
import { unique } from "../pipelines/tables/stats.ts";
import { readTrace } from "../pipelines/traces/read.ts";
import { BLOB_IDS, downloadFolder, readRecording } from "../pipelines/traces/sets/recordings.ts";
import { agrees, averaged, type Measures, measuresOf } from "./agreement.ts";
import type { Reference } from "./references.ts";
import { recordingOf, runsOf, type Setup } from "./setup.ts";

export interface Comparison extends Reference {
  /** `skipped` is for want of a recording. */
  readonly verdict: "agrees" | "misses" | "skipped" | "failed";
  readonly ours: Measures;
  /** Why the row was skipped or failed. */
  readonly reason?: string;
}

/** The traces that the set-ups name: those of Mahimahi's that are at hand, and users' files. */
export async function tracesFor(setups: readonly Setup[]): Promise<Traces> {
  const own = Deno.env.get("ABCSIM_TRACES");
  const folders = [...own ? [userPath(own)] : [], downloadFolder()];
  const traces: Record<string, Trace> = {};
  for (const name of unique(setups.flatMap((setup) => recordingOf(setup) ?? []))) {
    const path = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
    if (Object.hasOwn(BLOB_IDS, name)) {
      if (path) traces[name] = (await readRecording(path)).trace;
    } else if (path || !OTHER_RECORDINGS.includes(name)) {
      traces[name] = (await readTrace(path ?? userPath(name))).trace;
    }
  }
  return traces;
}

/** In Mahimahi's `traces` folder, but in none of the sets that the `traces` command fetches. */
const OTHER_RECORDINGS = ["TMobile-UMTS-driving.down"];

export function lacksRecording(setup: Setup, traces: Traces): boolean {
  const name = recordingOf(setup);
  return name !== undefined && !Object.hasOwn(traces, name);
}

export function judged(row: Reference, ours: Measures): Comparison {
  return { ...row, ours, verdict: agrees(ours, row.theirs, row.band) ? "agrees" : "misses" };
}

function planned({ setup }: Reference): Scenario[] | InputError {
  try {
    return runsOf(setup);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** A row that cannot run stops no other. */
export async function compare(
  references: readonly Reference[],
  options: RunOptions,
): Promise<Comparison[]> {
  const plans = references.map((row) =>
    lacksRecording(row.setup, options.traces) ? [] : planned(row)
  );
  const results = await runEach(
    plans.flatMap((plan) => plan instanceof Error ? [] : plan),
    options,
  );
  return references.map((row, index): Comparison => {
    const plan = plans[index];
    const runs = plan instanceof Error ? [plan] : results.splice(0, plan.length);
    if (runs.length === 0) {
      return { ...row, ours: {}, verdict: "skipped", reason: `needs ${row.setup.link}` };
    }
    const error = runs.find((run) => run instanceof Error);
    if (error) return { ...row, ours: {}, verdict: "failed", reason: error.message };
    return judged(row, averaged((runs as Result[]).map(measuresOf)).values);
  });
}
