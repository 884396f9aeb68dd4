/** Runs scenarios on worker threads, and stops one in which simulated time stands still. */
import type { Scenario } from "../../core/scenario/scenario.ts";
import { failureMessage } from "../../core/simulate.ts";
import type { Traces } from "../../core/trace.ts";
import { US_PER_MS } from "../../core/units.ts";
import {
  BEATS,
  NOW_MS,
  type Outcome,
  type Request,
  type SchemeFile,
  schemesUsedBy,
  tracesUsedBy,
} from "./protocol.ts";
import type { UserScheme } from "./user_scheme.ts";

export interface PoolOptions {
  readonly traces: Traces;
  readonly userSchemes?: readonly UserScheme[];
  readonly jobs: number;
  /** How long 10 ms of simulated time may take. Default 10 s. */
  readonly patienceS?: number;
  /** Counts the finished runs, and each run under way as the share of its time that has passed. */
  onProgress?(done: number): void;
}

const DEFAULT_PATIENCE_S = 10;
/** Counting checks, not elapsed time, keeps a suspended laptop from looking like a hang. */
const CHECKS = 20;
const PROGRESS_MS = 250;
/** Keeps a run that is all but done from counting as done. */
const MAX_SHARE = 0.999;

/** Runs that use the same files of the user's. */
interface Group {
  readonly schemeFiles: readonly SchemeFile[];
  readonly indexes: number[];
}

/**
 * One worker, replaced if it has to be stopped. It is also replaced for each group, so that what one
 * scheme reads or changes has no bearing on another's runs.
 */
class Lane {
  #worker: Worker | undefined;
  #pulse: Int32Array = new Int32Array(0);
  #watchdog: ReturnType<typeof setInterval> | undefined;
  #group: Group | undefined;
  /** The length of the run under way, or 0. */
  #durationMs = 0;
  readonly #sentTraces = new Set<string>();

  constructor(readonly options: PoolOptions) {}

  get share(): number {
    return this.#durationMs && Math.min(this.#pulse[NOW_MS] / this.#durationMs, MAX_SHARE);
  }

  run(scenario: Scenario, group: Group): Promise<Outcome> {
    if (group !== this.#group) this.close();
    this.#group = group;
    const worker = this.#worker ??= this.#spawn(group);
    this.#pulse[NOW_MS] = 0;
    this.#durationMs = 1000 * scenario.durationS;
    const fresh = tracesUsedBy(scenario).filter((name) => !this.#sentTraces.has(name));
    for (const name of fresh) this.#sentTraces.add(name);
    const known = fresh.filter((name) => Object.hasOwn(this.options.traces, name));
    const newTraces = Object.fromEntries(known.map((name) => [name, this.options.traces[name]]));
    worker.postMessage({ scenario, newTraces } satisfies Request);

    const { promise, resolve } = Promise.withResolvers<Outcome>();
    const abandon = (cause: string): void => {
      const error = failureMessage(scenario, this.#pulse[NOW_MS] * US_PER_MS, cause);
      this.close();
      resolve({ error, isInput: false });
    };
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      abandon(event.message);
    };
    this.#watchdog = this.#watch(abandon);
    return promise.finally(() => this.#rest());
  }

  close(): void {
    this.#rest();
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#sentTraces.clear();
  }

  #rest(): void {
    clearInterval(this.#watchdog);
    this.#durationMs = 0;
  }

  #spawn({ schemeFiles }: Group): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    this.#pulse = new Int32Array(new SharedArrayBuffer(8));
    worker.postMessage({ pulse: this.#pulse, schemeFiles } satisfies Request);
    return worker;
  }

  #watch(abandon: (cause: string) => void): ReturnType<typeof setInterval> {
    const patienceS = this.options.patienceS ?? DEFAULT_PATIENCE_S;
    let beats = 0;
    let silentChecks = 0;
    return setInterval(() => {
      const latest = Atomics.load(this.#pulse, BEATS);
      // Before its first beat the worker is still loading.
      silentChecks = latest === beats && latest !== 0 ? silentChecks + 1 : 0;
      beats = latest;
      if (silentChecks === CHECKS) {
        abandon(`time did not advance for ${patienceS} s, so it was stopped`);
      }
    }, 1000 * patienceS / CHECKS);
  }
}

function groupsOf(scenarios: readonly Scenario[], all?: readonly UserScheme[]): Group[] {
  const groups = new Map<string, Group>();
  scenarios.forEach((scenario, index) => {
    const used = schemesUsedBy(scenario, all);
    const schemeFiles = used.map(({ path, codeDigest }) => ({ path, codeDigest }));
    const name = JSON.stringify(schemeFiles);
    if (!groups.has(name)) groups.set(name, { schemeFiles, indexes: [] });
    groups.get(name)!.indexes.push(index);
  });
  return [...groups.values()];
}

/** Runs every scenario, until `onOutcome` throws. Outcomes come in no fixed order. */
export async function runInPool(
  scenarios: readonly Scenario[],
  options: PoolOptions,
  onOutcome: (index: number, outcome: Outcome) => void,
): Promise<void> {
  const count = Math.min(options.jobs, scenarios.length);
  const lanes = Array.from({ length: count }, () => new Lane(options));
  const queue = groupsOf(scenarios, options.userSchemes)
    .flatMap((group) => group.indexes.map((index) => ({ group, index })));
  let [next, finished] = [0, 0];
  const report = (): void => {
    const done = lanes.reduce((sum, lane) => sum + lane.share, finished);
    if (done > 0) options.onProgress?.(done);
  };
  const reporter = setInterval(report, PROGRESS_MS);
  try {
    await Promise.all(lanes.map(async (lane) => {
      while (next < scenarios.length) {
        const { group, index } = queue[next++];
        onOutcome(index, await lane.run(scenarios[index], group));
        finished++;
        report();
      }
    }));
  } finally {
    next = scenarios.length;
    clearInterval(reporter);
    for (const lane of lanes) lane.close();
  }
}
