/** Measures set-ups in the real kernel, as the committed rows were measured. */
import { InputError } from "../../core/input/errors.ts";
import type { RunOptions } from "../../pipelines/run/runner.ts";
import { averaged } from "../agreement.ts";
import type { Reference } from "../references.ts";
import { runsOf, scenarioOf, type Setup } from "../setup.ts";
import { checkRunnable } from "./input.ts";
import { runInLinux } from "./run.ts";

export function linuxCanRun(setup: Setup): boolean {
  try {
    checkRunnable(scenarioOf(setup));
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The rows, with what the kernel does now in place of what they held. */
export async function remeasured(
  kernel: string,
  rows: readonly Reference[],
  options: RunOptions,
): Promise<Reference[]> {
  const plans = rows.map(({ setup }) => runsOf(setup));
  const runs = await runInLinux(kernel, plans.flat(), options);
  return rows.map((row, i) => ({ ...row, theirs: averaged(runs.splice(0, plans[i].length)) }));
}
