/** Runs a sweep as a Slurm job array, and waits for it. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { RunError } from "../../../core/errors.ts";
import { clamp } from "../../../core/units.ts";
import { writeFile } from "../../host/files.ts";
import { type Cache, PROJECT_ROOT } from "../../run/cache.ts";
import { shellWord } from "../../host/shell.ts";
import { counted } from "../../tables/words.ts";
import { type Executor, type Inputs, metricsIn, type Outcome, type Work } from "../execute.ts";
import { checkSbatchOptions, isActive, maxArrayTasks, submit } from "./commands.ts";
import { SharedFolder } from "./folder.ts";

/** The pause between two questions to the scheduler is a tenth of the wait so far, within these. */
const POLL_MS = { least: 500, most: 30_000 };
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
  const deno = [
    Deno.execPath(),
    "run",
    "-RWE",
    "--frozen",
    "--config",
    join(PROJECT_ROOT, "deno.json"),
  ];
  const words = [...deno, program, folder].map(shellWord).join(" ");
  return [
    "#!/bin/sh",
    "# One task of an abcsim sweep.",
    "export NO_COLOR=1 DENO_NO_UPDATE_CHECK=1",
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
): Promise<void> {
  const { sbatchOptions, jobs } = options;
  const tasks = Math.min(work.size, options.maxTasks, await maxArrayTasks(sbatchOptions));
  folder.assign(work, inputs, tasks);
  writeFile(folder.script, batchScript(folder.path));
  const job = await submit([
    "--job-name=abcsim",
    ...jobs ? [`--cpus-per-task=${jobs}`] : [],
    ...logOptions(folder.logs),
    `--array=0-${tasks - 1}`,
    ...sbatchOptions,
    folder.script,
  ], options.cwd);
  folder.noteJob(job, tasks);
  options.onNote(
    `Slurm job ${job.id}: ${counted(work.size, "run")} in ${counted(tasks, "task")}. ` +
      `It goes on if you leave; the same command picks it up, and "scancel ${job.id}" stops it.`,
  );
}

/** Returns when the folder's job has left the queue. */
async function wait(folder: SharedFolder, { onProgress }: SlurmOptions): Promise<void> {
  const job = folder.job()!;
  onProgress?.(0, job.tasks);
  for (let waitedMs = 0, silentPolls = 0;;) {
    const active = await isActive(job);
    if (active === false) break;
    silentPolls = active === true ? 0 : silentPolls + 1;
    if (silentPolls === MAX_SILENT_POLLS) {
      throw new RunError(
        `--slurm: squeue failed: ${active}; the same command picks job ${job.id} up again`,
      );
    }
    const done = folder.finishedTasks();
    if (done > 0 && done < job.tasks) onProgress?.(done, job.tasks);
    const pauseMs = clamp(waitedMs / 10, POLL_MS.least, POLL_MS.most);
    await sleep(pauseMs);
    waitedMs += pauseMs;
  }
  onProgress?.(job.tasks, job.tasks);
  folder.forgetJob();
  folder.refresh();
}

/** Moves to `outcomes` the work that the folder has a result for, and returns the rest. */
function collect(
  folder: SharedFolder,
  work: Work,
  outcomes: Map<string, Outcome>,
  cache: Cache | undefined,
): Work {
  for (const key of work.keys()) {
    const entry = folder.results.get(key);
    if (!entry) continue;
    cache?.put(key, entry);
    outcomes.set(key, metricsIn(entry));
  }
  return new Map([...work].filter(([key]) => !outcomes.has(key)));
}

export function onSlurm(options: SlurmOptions): Executor {
  checkSbatchOptions(options.sbatchOptions);
  return async (work, inputs) => {
    const { cache, onNote } = options;
    const folder = new SharedFolder(options.folder);
    const earlier = folder.job();
    if (earlier) {
      onNote(`Picking up Slurm job ${earlier.id}; "scancel ${earlier.id}" stops it.`);
      await wait(folder, options);
    }
    if (!cache) folder.forgetResults();
    const outcomes = new Map<string, Outcome>();
    const missing = collect(folder, work, outcomes, cache);
    if (missing.size === 0) return outcomes;

    await start(folder, missing, inputs, options);
    await wait(folder, options);
    let unfinished = 0;
    for (const key of collect(folder, missing, outcomes, cache).keys()) {
      const failure = folder.failures.get(key);
      outcomes.set(key, failure ? new TextDecoder().decode(failure) : UNFINISHED);
      if (!failure) unfinished++;
    }
    if (unfinished > 0) {
      onNote(`The job left ${counted(unfinished, "run")} undone; its logs are in ${folder.logs}`);
    }
    return outcomes;
  };
}
