/** Runs a sweep as a Slurm job array, and waits for it. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { InputError, RunError } from "../../../core/input/errors.ts";
import { clamp } from "../../../core/units.ts";
import { PendingFile, writeFile } from "../../host/files.ts";
import { withLockFile } from "../../host/lock.ts";
import { shellWord } from "../../host/shell.ts";
import { type Cache, PROJECT_ROOT } from "../../run/cache.ts";
import { changedInput } from "../../run/needs.ts";
import { decodeResult } from "../../run/stored.ts";
import { counted } from "../../tables/words.ts";
import type { Executor, Inputs, Work } from "../execute.ts";
import { scenarioOf } from "../plan.ts";
import { type Outcome, summaryOf } from "../results/summary.ts";
import {
  checkSbatchOptions,
  clustersOf,
  isActive,
  type Job,
  jobRunning,
  maxArrayTasks,
  submit,
} from "./commands.ts";
import { SharedFolder } from "./folder.ts";

/** The pause between two questions to the scheduler is a tenth of the wait so far, within these. */
const POLL_MS = { min: 500, max: 30_000 };
/** A busy controller often fails to answer; only this many failures in a row end the wait. */
const MAX_SILENT_POLLS = 10;

const UNFINISHED = "its Slurm task ended early; run the same command again";

export interface SlurmOptions {
  /** Absolute, and the same on every node. */
  readonly folder: string;
  /** Where the user stands. */
  readonly cwd: string;
  readonly sbatchOptions: readonly string[];
  readonly maxTasks: number;
  /** The CPUs of each task. */
  readonly jobs?: number;
  /** Takes a copy of the results. Without it, those of earlier jobs are not used either. */
  readonly cache?: Cache;
  onNote(text: string): void;
  /** Counts tasks. */
  onProgress?(done: number, total: number): void;
}

/** No name stands in a `#SBATCH` line, whose quoting is Slurm's own. */
function batchScript(folder: string): string {
  const program = fileURLToPath(new URL("./task.ts", import.meta.url));
  // Given deno.json as its configuration, Deno would fetch every package that it names.
  const imports = ["--no-config", "--import-map", join(PROJECT_ROOT, "deno.json"), "--cached-only"];
  const deno = [Deno.execPath(), "run", "-RWE", "--no-prompt", "--no-lock", ...imports];
  // sbatch may be told to pass on no variables.
  const flags = Deno.env.get("DENO_V8_FLAGS");
  const words = [...deno, ...flags ? [`--v8-flags=${flags}`] : [], program, folder].map(shellWord)
    .join(" ");
  return [
    "#!/bin/sh",
    "# One task of an abcsim sweep.",
    "export NO_COLOR=1 DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1",
    `exec ${words} "$SLURM_ARRAY_TASK_ID" "\${SLURM_CPUS_PER_TASK:-1}"\n`,
  ].join("\n");
}

/** Slurm expands % anywhere in a log's path, except that a backslash turns all patterns off. */
function logOptions(logs: string): string[] {
  if (!logs.includes("\\")) return [`--output=${logs.replaceAll("%", "%%")}/%A_%a.log`];
  return [`--output=${logs.replaceAll("\\", "\\\\")}/all.log`, "--open-mode=append"];
}

async function start(
  folder: SharedFolder,
  work: Work,
  inputs: Inputs,
  options: SlurmOptions,
): Promise<Job> {
  const { sbatchOptions, jobs } = options;
  const clusters = clustersOf(sbatchOptions);
  const tasks = Math.min(work.size, options.maxTasks, await maxArrayTasks(clusters));
  folder.assign(work, inputs, tasks);
  writeFile(folder.script, batchScript(folder.path));
  folder.noteSubmission({ clusters, script: folder.script });
  const answer = await submit([
    "--job-name=abcsim",
    ...jobs ? [`--cpus-per-task=${jobs}`] : [],
    ...logOptions(folder.logs),
    `--array=0-${tasks - 1}`,
    ...sbatchOptions,
    folder.script,
  ], options.cwd).catch((error) => {
    // sbatch never started.
    folder.forgetJob();
    throw error;
  });
  // sbatch also fails when the controller took the job and was slow to say so.
  const job = typeof answer === "string"
    ? await jobRunning(folder.script, clusters).catch(() => undefined)
    : answer;
  if (typeof job !== "object") throw new InputError(`--slurm: ${answer}`);
  folder.noteSubmission(job);
  options.onNote(
    `Slurm job ${job.id}: ${counted(work.size, "run")} in ${counted(tasks, "task")}. ` +
      `It goes on if you leave; the same command picks it up, and "scancel ${job.id}" stops it.`,
  );
  return job;
}

/** The job of an earlier command, if it may still be in the queue. */
async function earlierJob(folder: SharedFolder, options: SlurmOptions): Promise<Job | undefined> {
  const submission = folder.submission();
  if (!submission) return undefined;
  const { id, cluster, clusters = clustersOf(options.sbatchOptions), script } = submission;
  if (id) return { id, cluster };
  const job = await jobRunning(script ?? folder.script, clusters);
  if (typeof job === "string") {
    throw new RunError(
      `--slurm: squeue failed: ${job}; an earlier job may be in the queue, so none was added ` +
        `(if there is none, remove ${folder.path})`,
    );
  }
  if (job) folder.noteSubmission(job);
  return job;
}

/** Returns when the job has left the queue. */
async function wait(folder: SharedFolder, job: Job, { onProgress }: SlurmOptions): Promise<void> {
  const tasks = folder.taskCounts().all;
  onProgress?.(0, tasks);
  for (let waitedMs = 0, silentPolls = 0;;) {
    const active = await isActive(job);
    if (active === false) break;
    silentPolls = active === true ? 0 : silentPolls + 1;
    if (silentPolls === MAX_SILENT_POLLS) {
      throw new RunError(
        `--slurm: squeue failed: ${active}; the same command picks job ${job.id} up again`,
      );
    }
    const { done } = folder.taskCounts();
    if (done > 0 && done < tasks) onProgress?.(done, tasks);
    const pauseMs = clamp(waitedMs / 10, POLL_MS.min, POLL_MS.max);
    await sleep(pauseMs);
    waitedMs += pauseMs;
  }
  onProgress?.(tasks, tasks);
  folder.forgetJob();
  folder.refresh();
}

/** The outcomes of those runs that the folder has a result for. */
function collect(
  folder: SharedFolder,
  work: Work,
  cache: Cache | undefined,
  from: "earlier jobs" | "this job",
): Map<string, Outcome> {
  const outcomes = new Map<string, Outcome>();
  for (const [key, run] of work) {
    const entry = folder.results.entry(key);
    const changed = entry && changedInput(entry.needs);
    if (from === "earlier jobs" && (changed || entry?.needs.unfollowed)) {
      // Left there, it would pass for the result of a task that ends early.
      folder.results.delete(key);
    } else if (changed) {
      outcomes.set(key, `its scheme read ${changed}, which has changed or differs on the node`);
    } else if (entry) {
      cache?.put(key, entry.body, entry.needs);
      outcomes.set(key, summaryOf(decodeResult(entry.body), scenarioOf(run)));
    }
  }
  return outcomes;
}

async function runIn(
  folder: SharedFolder,
  work: Work,
  inputs: Inputs,
  options: SlurmOptions,
): Promise<Map<string, Outcome>> {
  const { cache, onNote } = options;
  const earlier = await earlierJob(folder, options);
  if (earlier) {
    onNote(`Picking up Slurm job ${earlier.id}; "scancel ${earlier.id}" stops it.`);
    await wait(folder, earlier, options);
  }
  if (!cache) folder.forgetResults();
  const outcomes = collect(folder, work, cache, "earlier jobs");
  const missing = new Map([...work].filter(([key]) => !outcomes.has(key)));
  if (missing.size === 0) return outcomes;

  await wait(folder, await start(folder, missing, inputs, options), options);
  const fresh = collect(folder, missing, cache, "this job");
  let unfinished = 0;
  for (const key of missing.keys()) {
    const failure = folder.failures.get(key);
    const outcome = fresh.get(key) ?? (failure && new TextDecoder().decode(failure));
    outcomes.set(key, outcome ?? UNFINISHED);
    if (outcome === undefined) unfinished++;
  }
  if (unfinished > 0) {
    onNote(`The job left ${counted(unfinished, "run")} undone; its logs are in ${folder.logs}`);
  }
  return outcomes;
}

export function onSlurm(options: SlurmOptions): Executor {
  checkSbatchOptions(options.sbatchOptions);
  return (work, inputs) => {
    const folder = new SharedFolder(options.folder);
    // Makes the folder, or says why it cannot.
    new PendingFile(folder.lock).discard();
    return withLockFile(
      folder.lock,
      () => runIn(folder, work, inputs, options),
      () => options.onNote(`Another sweep is using ${folder.path}; waiting for it to end.`),
    );
  };
}
