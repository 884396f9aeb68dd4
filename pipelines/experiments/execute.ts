/** Gets the outcome of every run of a sweep: from the cache, or else from an executor. */
import { type PathOptions, pathScenario } from "../../core/path.ts";
import { type Metrics, metricsOf } from "../tables/metrics.ts";
import type { Cache } from "../run/cache.ts";
import { keyer, runEach, type RunOptions } from "../run/runner.ts";
import { decodeResult } from "../run/stored.ts";

/** A run's metrics, or why it has none. */
export type Outcome = Metrics | string;

export type Inputs = Pick<RunOptions, "traces" | "userSchemes">;

/** Runs by their keys in the cache. */
export type Work = ReadonlyMap<string, PathOptions>;

/** Does the work, and gives an outcome for each of its keys. */
export type Executor = (work: Work, inputs: Inputs) => Promise<Map<string, Outcome>>;

/** Scenarios and results grow with their flows, so only this many are held at a time. */
const BATCH_FLOWS = 20_000;

export function metricsIn(entry: Uint8Array): Metrics {
  return metricsOf(decodeResult(entry));
}

function* batches(work: Work): Generator<[key: string, path: PathOptions][]> {
  let batch: [string, PathOptions][] = [];
  let flows = 0;
  for (const [key, path] of work) {
    batch.push([key, path]);
    flows += path.flows ?? 1;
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
      const results = await runEach(batch.map(([, path]) => pathScenario(path)), {
        ...options,
        ...inputs,
        // Another process may have put some of the batch into the cache meanwhile.
        onProgress: (done, total) => {
          const all = outcomes.size + batch.length - total + done;
          if (all > 0) options.onProgress?.(all, work.size);
        },
      });
      for (const [index, result] of results.entries()) {
        outcomes.set(batch[index][0], result instanceof Error ? result.message : metricsOf(result));
      }
    }
    return outcomes;
  };
}

export interface ExecuteOptions {
  readonly executor: Executor;
  readonly cache?: Cache;
  /** Says how many runs the cache has, before the others begin. */
  onCached?(count: number): void;
}

/** The outcome of each of `paths`. Failures are not cached, so they are tried again. */
export async function execute(
  paths: readonly PathOptions[],
  inputs: Inputs,
  { executor, cache, onCached }: ExecuteOptions,
): Promise<Outcome[]> {
  const keyOf = keyer(inputs);
  const keys = paths.map((path) => keyOf(pathScenario(path)));
  const work = new Map<string, PathOptions>();
  const cached = keys.map((key, index) => {
    const entry = cache?.get(key);
    if (!entry) work.set(key, paths[index]);
    return entry && metricsIn(entry);
  });
  onCached?.(cached.filter(Boolean).length);
  const fresh = work.size > 0 ? await executor(work, inputs) : undefined;
  return keys.map((key, index) => cached[index] ?? fresh!.get(key)!);
}
