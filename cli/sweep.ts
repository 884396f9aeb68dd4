/** `sweep`: a grid of experiments, on this machine or on Slurm. */
import { basename, extname, join } from "node:path";
import type { Command } from "commander";
import { InputError, refuse, RunError } from "../core/input/errors.ts";
import type { Format } from "../pipelines/charts/render/render.ts";
import { type Executor, onThisMachine } from "../pipelines/experiments/execute.ts";
import type { Sweep } from "../pipelines/experiments/file/read.ts";
import { simView } from "../pipelines/experiments/plots/sim.ts";
import { firstRuns } from "../pipelines/experiments/record.ts";
import { sweepSummary } from "../pipelines/experiments/results/text.ts";
import { userFolder, userPath } from "../pipelines/host/user_path.ts";
import type { Cache } from "../pipelines/run/cache.ts";
import { runAll } from "../pipelines/run/runner.ts";
import { counted } from "../pipelines/tables/words.ts";
import {
  cacheOf,
  type ChoiceFlags,
  choiceOf,
  noteCacheFailure,
  numeric,
  type RunFlags,
  withChoiceFlags,
  withFormatFlag,
  withRunFlags,
} from "./options.ts";
import {
  checkOutputs,
  prepare,
  type Prepared,
  RUN_FILES,
  type RunFileFlags,
  withRunFileFlags,
  writeRunFiles,
} from "./run_files.ts";
import { note, print, progress } from "./terminal.ts";

/** Few enough for the limit that most sites put on a user's queued jobs. */
const DEFAULT_TASKS = 100;
/** The most set-ups, and runs, that --plot, --series and --cdf take. */
const MAX_SHOWN = { setups: 100, runs: 10_000 };
/** So many runs are looked up in the cache before anyone wonders what is going on. */
const QUIET_RUNS = 10_000;

interface Flags extends RunFlags, ChoiceFlags, RunFileFlags {
  out?: string;
  format: Format[];
  slurm?: boolean;
  tasks?: number;
}

async function executorOf(
  flags: Flags,
  sbatchOptions: readonly string[],
  { folder, cache }: { folder: string; cache?: Cache },
): Promise<Executor> {
  const { jobs, tasks, slurm } = flags;
  if (!slurm) {
    if (tasks !== undefined) throw new InputError("--tasks needs --slurm");
    if (sbatchOptions.length > 0) {
      throw new InputError(
        `sweep takes one file; ${JSON.stringify(sbatchOptions[0])} could only go to sbatch, ` +
          "which needs --slurm",
      );
    }
    return onThisMachine({ jobs, cache, onProgress: progress("Simulating") });
  }
  const { onSlurm } = await import("../pipelines/experiments/slurm/array.ts");
  return onSlurm({
    folder: join(folder, "abcsim-slurm"),
    cwd: userFolder(),
    sbatchOptions,
    maxTasks: tasks ?? DEFAULT_TASKS,
    jobs,
    cache,
    onNote: note,
    onProgress: progress("Slurm tasks"),
  });
}

/** The runs that are made again, on this machine, for --plot, --series and --cdf. */
function preparedFor(flags: Flags, grid: Sweep, path: string): Prepared | undefined {
  const asked = RUN_FILES.filter((name) => flags[name] !== undefined);
  if (asked.length === 0) return undefined;
  checkOutputs(Object.fromEntries(asked.map((name) => [name, flags[name]])), [path, ...grid.paths]);
  const runs = flags.cdf === undefined ? firstRuns(grid.runs) : grid.runs;
  if (grid.setups.length > MAX_SHOWN.setups || runs.length > MAX_SHOWN.runs) {
    refuse(
      `--${asked.at(-1)}`,
      `takes at most ${MAX_SHOWN.setups} set-ups and ${MAX_SHOWN.runs} runs, ` +
        `not ${grid.setups.length} and ${runs.length}`,
    );
  }
  return prepare(flags, runs);
}

async function sweep(file: string, sbatchOptions: string[], flags: Flags): Promise<void> {
  // Loaded here, so that other commands start without the YAML parser.
  const { loadSweep } = await import("../pipelines/experiments/file/read.ts");
  const { caveatsOf, chosenFor, failureOf, runSweep } = await import(
    "../pipelines/experiments/folder.ts"
  );

  const out = flags.out ?? join("results", basename(file, extname(file)));
  const target = { folder: userPath(out), cache: cacheOf(flags) };
  const executor = await executorOf(flags, sbatchOptions, target);
  const grid = await loadSweep(userPath(file), file);
  const prepared = preparedFor(flags, grid, userPath(file));
  for (const line of grid.notes) note(line);
  const onLookup = grid.runs.length > QUIET_RUNS ? progress("Searching the cache") : undefined;
  const findings = await runSweep(grid, {
    onLookup,
    ...target,
    executor,
    formats: flags.format,
    choice: choiceOf(flags),
    onCached: (count) => note(`${counted(grid.runs.length, "run")}, ${count} from the cache`),
  });

  print(sweepSummary(findings));
  noteCacheFailure(target.cache);
  for (const caveat of caveatsOf(findings)) note(caveat);
  note(`Results: ${out}`);
  const failure = failureOf(findings);
  if (failure) throw new RunError(failure);
  if (!prepared) return;
  const { traces, userSchemes, files } = grid, { cache } = target;
  const options = {
    traces,
    userSchemes,
    cache,
    jobs: flags.jobs,
    onProgress: progress("Recording"),
  };
  const results = await runAll(prepared.scenarios, options);
  const view = simView(grid, chosenFor(grid, choiceOf(flags)), userSchemes);
  await writeRunFiles(flags, { ...prepared, plan: grid, files, results, view, title: grid.title });
}

export function addSweepCommand(program: Command): void {
  const command = program.command("sweep")
    .description("run a grid of experiments from a YAML or JSON file")
    .usage("[options] <file> [-- sbatch options]")
    .argument("<file>", "the grid")
    .argument("[sbatch options...]", "with --slurm, after --: passed on to sbatch")
    .option("--out <dir>", "the folder of results (default: results/ and the file's name)");
  withRunFlags(withRunFileFlags(withChoiceFlags(withFormatFlag(command)), "sweep"))
    .option("--slurm", "run as a Slurm job array; --jobs is then the CPUs of each task")
    .option(
      "--tasks <n>",
      `the most tasks in the array (default: ${DEFAULT_TASKS})`,
      numeric("--tasks", { min: 1, integer: true }),
    )
    .action(sweep);
}
