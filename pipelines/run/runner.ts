/** Scenarios in, results out: equal scenarios run once, and not at all if the cache has them. */
import { InputError, RunError } from "../../core/errors.ts";
import type { Traces } from "../../core/links.ts";
import type { Result } from "../../core/metrics/result.ts";
import type { Scenario } from "../../core/scenario.ts";
import type { Trace } from "../../core/trace.ts";
import type { UserScheme } from "./user_scheme.ts";
import { type Cache, digest, sourceDigest } from "./cache.ts";
import { runInPool } from "./pool.ts";

export interface RunOptions {
  readonly traces: Traces;
  readonly userSchemes?: readonly UserScheme[];
  /** The number of worker threads. Default: one for each core. */
  readonly jobs?: number;
  readonly cache?: Cache;
  /** Counts the distinct runs that the cache does not have. */
  onProgress?(done: number, total: number): void;
  readonly patienceS?: number;
}

export function traceDigest(trace: Trace): string {
  return digest(trace.timesMs, trace.counts);
}

let simulator: string | undefined;

/** Changes with any file of the simulator. */
export function simulatorDigest(): string {
  return simulator ??= sourceDigest(["core"]);
}

/**
 * A function that gives a scenario's key in the cache. The key covers the scenario, the contents of
 * its traces, the simulator, the engine that runs it, and the code of any user's scheme in it.
 */
export function keyer(
  options: Pick<RunOptions, "traces" | "userSchemes">,
): (scenario: Scenario) => string {
  const traces = new Map(Object.entries(options.traces).map(([name, t]) => [name, traceDigest(t)]));
  const schemes = new Map(options.userSchemes?.map((user) => [user.scheme.id, user.codeDigest]));
  const canonical = (key: string, value: unknown): unknown => {
    if (typeof value === "string" && key === "trace") return traces.get(value) ?? value;
    if (typeof value === "string" && (key === "scheme" || key === "id")) {
      return value + (schemes.get(value) ?? "");
    }
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1));
  };
  return (scenario) =>
    digest(simulatorDigest(), Deno.version.v8, JSON.stringify(scenario, canonical));
}

async function run(
  scenarios: readonly Scenario[],
  options: RunOptions,
  onFailure: (error: Error) => Error,
): Promise<(Result | Error)[]> {
  const { cache, onProgress } = options;
  const keys = scenarios.map(keyer(options));
  const results = new Map<string, Result | Error>();
  const missing: [key: string, scenario: Scenario][] = [];
  for (const [key, scenario] of new Map(keys.map((key, i) => [key, scenarios[i]]))) {
    const stored = cache?.get(key);
    if (stored) results.set(key, JSON.parse(new TextDecoder().decode(stored)));
    else missing.push([key, scenario]);
  }
  let done = 0;
  onProgress?.(done, missing.length);
  await runInPool(missing.map(([, scenario]) => scenario), {
    traces: options.traces,
    schemePaths: options.userSchemes?.map((user) => user.path) ?? [],
    jobs: options.jobs ?? navigator.hardwareConcurrency,
    patienceS: options.patienceS,
  }, (index, outcome) => {
    const [key] = missing[index];
    if ("json" in outcome) {
      cache?.put(key, new TextEncoder().encode(outcome.json));
      results.set(key, JSON.parse(outcome.json));
    } else {results.set(
        key,
        onFailure(new (outcome.isInput ? InputError : RunError)(outcome.error)),
      );}
    onProgress?.(++done, missing.length);
  });
  return keys.map((key) => results.get(key)!);
}

/** The result of each scenario, or the error that ended it. One failure loses no other run. */
export function runEach(
  scenarios: readonly Scenario[],
  options: RunOptions,
): Promise<(Result | Error)[]> {
  return run(scenarios, options, (error) => error);
}

/** The result of each scenario. Throws at the first failure; what was finished stays in the cache. */
export async function runAll(
  scenarios: readonly Scenario[],
  options: RunOptions,
): Promise<Result[]> {
  return await run(scenarios, options, (error) => {
    throw error;
  }) as Result[];
}
