/** Gets the outcome of every run of a sweep: from the cache, or else from an executor. */
import type { Cache } from "../run/cache.ts";
import { keyer, runEach, type RunOptions } from "../run/runner.ts";
import { decodeResult } from "../run/stored.ts";
import { flowCount, measuredScenarioOf, type RunSpec } from "./plan.ts";
import { type Outcome, type Summary, summaryOf } from "./results/summary.ts";

export type Inputs = Pick<RunOptions, "traces" | "userSchemes">;

/** Runs by their keys in the cache. */
export type Work = ReadonlyMap<string, RunSpec>;

/** Does the work, and gives an outcome for each of its keys. */
export type Executor = (work: Work, inputs: Inputs) => Promise<Map<string, Outcome>>;

/** Scenarios and results grow with their flows, so only this many are held at a time. */
const BATCH_FLOWS = 20_000;
/** After this long, a loop lets signals and the terminal have their turn. */
const BUSY_MS = 100;

function* batches(work: Work): Generator<[key: string, run: RunSpec][]> {
  let batch: [string, RunSpec][] = [];
  let flows = 0;
  for (const [key, run] of work) {
    batch.push([key, run]);
    flows += flowCount(run);
    if (flows < BATCH_FLOWS) continue;
    yield batch;
    [batch, flows] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Runs on this machine's worker threads. Each result enters the cache as soon as it is known. */
export function onThisMachine(options: Omit<RunOptions, keyof Inputs>): Executor {
  return async (work, inputs) => {
    const outcomes = new Map<string, Outcome>();
    options.onProgress?.(0, work.size);
    for (const batch of batches(work)) {
      const scenarios = batch.map(([, run]) => measuredScenarioOf(run));
      const results = await runEach(scenarios, {
        ...options,
        ...inputs,
        // Another process may have put some of the batch into the cache meanwhile.
        onProgress: (done, total) => {
          const all = outcomes.size + batch.length - total + done;
          if (all > 0) options.onProgress?.(all, work.size);
        },
      });
      for (const [index, result] of results.entries()) {
        const outcome = result instanceof Error
          ? result.message
          : summaryOf(result, scenarios[index]);
        outcomes.set(batch[index][0], outcome);
      }
    }
    return outcomes;
  };
}

export interface ExecuteOptions {
  readonly executor: Executor;
  readonly cache?: Cache;
  /** Counts the runs that have been looked for in the cache. */
  onLookup?(done: number, total: number): void;
  /** Says how many runs the cache has, before the others begin. */
  onCached?(count: number): void;
}

/** The outcome of each of `runs`. Failures are not cached, so they are tried again. */
export async function execute(
  runs: readonly RunSpec[],
  inputs: Inputs,
  { executor, cache, onLookup, onCached }: ExecuteOptions,
): Promise<Outcome[]> {
  const keyOf = keyer(inputs);
  const keys: string[] = [];
  const cached: (Summary | undefined)[] = [];
  const work = new Map<string, RunSpec>();
  onLookup?.(0, runs.length);
  let pauseAtMs = performance.now() + BUSY_MS;
  for (const { base, seed, repeat, own } of runs) {
    const run = { base, seed, repeat, own };
    const scenario = measuredScenarioOf(run);
    const key = keyOf(scenario);
    const entry = cache?.get(key);
    if (!entry) work.set(key, run);
    keys.push(key);
    cached.push(entry && summaryOf(decodeResult(entry), scenario));
    if (performance.now() < pauseAtMs) continue;
    onLookup?.(keys.length, runs.length);
    await new Promise((resolve) => setTimeout(resolve));
    pauseAtMs = performance.now() + BUSY_MS;
  }
  onLookup?.(runs.length, runs.length);
  onCached?.(cached.filter(Boolean).length);
  const fresh = work.size > 0 ? await executor(work, inputs) : undefined;
  return keys.map((key, index) => cached[index] ?? fresh!.get(key)!);
}
