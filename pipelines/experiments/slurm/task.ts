/**
 * The program of one task of the array: `task.ts FOLDER INDEX THREADS`.
 * It imports no package, since compute nodes often have no network.
 */
import { existsSync } from "node:fs";
import { InputError } from "../../../core/input/errors.ts";
import { interruptibly } from "../../host/interrupt.ts";
import { keyer } from "../../run/runner.ts";
import { loadUserScheme } from "../../run/user_scheme.ts";
import { onThisMachine } from "../execute.ts";
import { measuredScenarioOf } from "../plan.ts";
import { SharedFolder } from "./folder.ts";

async function runTask(folder: SharedFolder, task: number, jobs: number): Promise<void> {
  const { work, traces, schemePaths, cwd } = folder.assignment(task);
  if (existsSync(cwd)) Deno.chdir(cwd);
  const inputs = { traces, userSchemes: await Promise.all(schemePaths.map(loadUserScheme)) };
  const keyOf = keyer(inputs);
  if ([...work].some(([key, run]) => keyOf(measuredScenarioOf(run)) !== key)) {
    throw new InputError("abcsim, Deno or a scheme's file changed after the job was submitted");
  }
  const outcomes = await onThisMachine({ jobs, cache: folder.results })(work, inputs);
  for (const [key, outcome] of outcomes) {
    if (typeof outcome !== "string") continue;
    console.error("%s", outcome);
    folder.failures.put(key, new TextEncoder().encode(outcome));
  }
  const failure = folder.results.failure ?? folder.failures.failure;
  if (failure) throw new InputError(failure);
  folder.finish(task);
}

try {
  const [folder, task, jobs] = Deno.args;
  await interruptibly(() => runTask(new SharedFolder(folder), Number(task), Number(jobs)));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error("abcsim: %s", error.message);
  Deno.exit(2);
}
