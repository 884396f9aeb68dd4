/** The folder that the submitting machine and the compute nodes share. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Traces } from "../../../core/trace.ts";
import { writeFile } from "../../host/files.ts";
import { Cache } from "../../run/cache.ts";
import type { Inputs, Work } from "../execute.ts";
import type { RunSpec } from "../plan.ts";
import type { Job } from "./commands.ts";

/** All that one task needs. The sweep file and its traces may change while the task waits. */
export interface Assignment {
  readonly work: Work;
  readonly traces: Traces;
  readonly schemePaths: readonly string[];
  /** That of the submitting process, from which a scheme's relative paths lead. */
  readonly cwd: string;
}

/** Written before sbatch is called, and given the job's id once that is known. */
export interface Submission extends Partial<Job> {
  readonly clusters?: string;
  /** As sbatch was given it; another command may reach the folder by another path. */
  readonly script?: string;
}

export class SharedFolder {
  /** Outlasts a job, so that the next one has only the rest to do. */
  readonly results: Cache;
  /** The messages of the latest job's failed runs. */
  readonly failures: Cache;
  readonly script: string;
  readonly logs: string;
  readonly lock: string;
  readonly #plan: string;
  readonly #record: string;
  readonly #intent: string;

  constructor(readonly path: string) {
    this.#plan = join(path, "plan");
    this.#record = join(this.#plan, "job.json");
    this.#intent = join(this.#plan, "submitting.json");
    this.results = new Cache(join(path, "results"));
    this.failures = new Cache(join(this.#plan, "failures"));
    this.script = join(path, "job.sh");
    this.logs = join(path, "logs");
    this.lock = join(path, "lock");
  }

  /** Deals the work out in turn, which spreads the slow schemes evenly. */
  assign(work: Work, { traces, userSchemes = [] }: Inputs, tasks: number): void {
    rmSync(this.#plan, { recursive: true, force: true });
    const shares = Array.from({ length: tasks }, (): [string, RunSpec][] => []);
    [...work].forEach((run, index) => shares[index % tasks].push(run));
    const schemePaths = userSchemes.map((user) => user.path);
    writeFile(join(this.#plan, "inputs"), serialize({ traces, schemePaths, cwd: Deno.cwd() }));
    shares.forEach((share, task) => writeFile(this.#shareOf(task), serialize(share)));
    mkdirSync(this.logs, { recursive: true });
  }

  assignment(task: number): Assignment {
    const work: Work = new Map(deserialize(readFileSync(this.#shareOf(task))));
    return { work, ...deserialize(readFileSync(join(this.#plan, "inputs"))) };
  }

  /** Strikes a task off, once all of its outcomes are stored. */
  finish(task: number): void {
    writeFile(join(this.#plan, `done-${task}`), "");
  }

  taskCounts(): { done: number; all: number } {
    const names = readdirSync(this.#plan);
    const count = (prefix: string): number => names.filter((n) => n.startsWith(prefix)).length;
    return { done: count("done-"), all: count("task-") };
  }

  /** What was submitted and not yet seen to end. A damaged record says only that something was. */
  submission(): Submission | undefined {
    const path = [this.#record, this.#intent].find((each) => existsSync(each));
    if (!path) return undefined;
    try {
      const { id, cluster, clusters, script } = JSON.parse(readFileSync(path, "utf8"));
      const text = (value: unknown): string | undefined =>
        typeof value === "string" ? value : undefined;
      return {
        id: text(id)?.match(/^\d+$/)?.[0],
        cluster: text(cluster),
        clusters: text(clusters),
        script: text(script),
      };
    } catch {
      return {};
    }
  }

  noteSubmission(submission: Submission): void {
    writeFile(submission.id ? this.#record : this.#intent, JSON.stringify(submission));
  }

  forgetJob(): void {
    for (const path of [this.#intent, this.#record]) rmSync(path, { force: true });
  }

  /** NFS remembers that a file was missing, until its folder is opened again. */
  refresh(): void {
    readdirSync(this.path, { recursive: true });
  }

  forgetResults(): void {
    rmSync(this.results.folder, { recursive: true, force: true });
  }

  #shareOf(task: number): string {
    return join(this.#plan, `task-${task}`);
  }
}
