/** Scenarios in, results out: equal scenarios run once, and not at all if the cache has them. */
import { InputError, RunError } from "../../core/input/errors.ts";
import type { Result } from "../../core/metrics/result.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import type { Trace, Traces } from "../../core/trace.ts";
import { prepareGuard } from "../host/interrupt.ts";
import { memoized } from "../tables/memoized.ts";
import { type Cache, sourceDigest } from "./cache.ts";
import { digest } from "./digest.ts";
import { runInPool } from "./pool.ts";
import { decodeResult, encodeResult } from "./stored.ts";
import type { UserScheme } from "./user_scheme.ts";

export interface RunOptions {
  readonly traces: Traces;
  readonly userSchemes?: readonly UserScheme[];
  /** The number of worker threads. Default: one for each core. */
  readonly jobs?: number;
  readonly cache?: Cache;
  /** Counts the distinct runs that the cache does not have. A run under way is a fraction. */
  onProgress?(done: number, total: number): void;
  readonly patienceS?: number;
}

export function traceDigest(trace: Trace): string {
  return digest(trace.timesMs, trace.counts);
}

/** Raise it when results are stored in another way. */
const FORMAT = "2";

let simulator: string | undefined;

/** Changes with any file of the simulator. */
export function simulatorDigest(): string {
  return simulator ??= sourceDigest(["core"]);
}

/**
 * A function that gives a scenario's key in the cache. The key covers the scenario, the contents of
 * its traces, the simulator, the engine that runs it, and the code and place of any user's scheme
 * in it. What such a scheme reads is known only after the run, and is stored beside the result.
 */
export function keyer(
  options: Pick<RunOptions, "traces" | "userSchemes">,
): (scenario: Scenario) => string {
  const traces = new Map(Object.entries(options.traces).map(([name, t]) => [name, traceDigest(t)]));
  const schemes = new Map(
    options.userSchemes?.map((user) => [user.scheme.id, user.codeDigest + user.path]),
  );
  // Many scenarios may share one long list of delays.
  const delaysDigest = memoized((list: number[]) => digest(JSON.stringify(list)), new WeakMap());
  const canonical = (key: string, value: unknown): unknown => {
    if (key === "oneWayMs" && Array.isArray(value)) return delaysDigest(value);
    if (typeof value === "string" && key === "trace") return traces.get(value) ?? value;
    if (typeof value === "string" && (key === "scheme" || key === "id")) {
      return value + (schemes.get(value) ?? "");
    }
    if (typeof value === "number" && !Number.isFinite(value)) return [`${value}`];
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1));
  };
  return (scenario) =>
    digest(FORMAT, simulatorDigest(), Deno.version.v8, JSON.stringify(scenario, canonical));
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
    if (stored) results.set(key, decodeResult(stored));
    else missing.push([key, scenario]);
  }
  onProgress?.(0, missing.length);
  if (cache && missing.length > 0) prepareGuard();
  await runInPool(missing.map(([, scenario]) => scenario), {
    traces: options.traces,
    userSchemes: options.userSchemes,
    jobs: options.jobs ?? navigator.hardwareConcurrency,
    patienceS: options.patienceS,
    onProgress: (done) => onProgress?.(done, missing.length),
  }, (index, outcome) => {
    const [key] = missing[index];
    if ("result" in outcome) {
      cache?.put(key, encodeResult(outcome.result), outcome.needs);
      results.set(key, outcome.result);
    } else {
      results.set(key, onFailure(new (outcome.isInput ? InputError : RunError)(outcome.error)));
    }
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
