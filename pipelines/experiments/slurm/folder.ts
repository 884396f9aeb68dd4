/** The folder that the submitting machine and the compute nodes share. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Traces } from "../../../core/links.ts";
import type { PathOptions } from "../../../core/path.ts";
import { writeFile } from "../../host/files.ts";
import { Cache } from "../../run/cache.ts";
import type { Inputs, Work } from "../execute.ts";
import type { Job } from "./commands.ts";

/** All that one task needs. The sweep file and its traces may change while the task waits. */
export interface Assignment {
  readonly work: Work;
  readonly traces: Traces;
  readonly schemePaths: readonly string[];
}

export class SharedFolder {
  /** Outlasts a job, so that the next one has only the rest to do. */
  readonly results: Cache;
  /** The messages of the latest job's failed runs. */
  readonly failures: Cache;
  readonly script: string;
  readonly logs: string;
  readonly #plan: string;
  readonly #record: string;

  constructor(readonly path: string) {
    this.#plan = join(path, "plan");
    this.#record = join(this.#plan, "job.json");
    this.results = new Cache(join(path, "results"));
    this.failures = new Cache(join(this.#plan, "failures"));
    this.script = join(path, "job.sh");
    this.logs = join(path, "logs");
  }

  /** Deals the work out in turn, which spreads the slow schemes evenly. */
  assign(work: Work, { traces, userSchemes = [] }: Inputs, tasks: number): void {
    rmSync(this.#plan, { recursive: true, force: true });
    const shares = Array.from({ length: tasks }, (): [string, PathOptions][] => []);
    [...work].forEach((run, index) => shares[index % tasks].push(run));
    const schemePaths = userSchemes.map((user) => user.path);
    writeFile(join(this.#plan, "inputs"), serialize({ traces, schemePaths }));
    shares.forEach((share, task) => writeFile(this.#shareOf(task), JSON.stringify(share)));
    mkdirSync(this.logs, { recursive: true });
  }

  assignment(task: number): Assignment {
    const work: Work = new Map(JSON.parse(readFileSync(this.#shareOf(task), "utf8")));
    return { work, ...deserialize(readFileSync(join(this.#plan, "inputs"))) };
  }

  /** Strikes a task off, once all of its outcomes are stored. */
  finish(task: number): void {
    writeFile(join(this.#plan, `done-${task}`), "");
  }

  finishedTasks(): number {
    return readdirSync(this.#plan).filter((name) => name.startsWith("done-")).length;
  }

  /** The job that was submitted and not yet seen to end. */
  job(): (Job & { tasks: number }) | undefined {
    return existsSync(this.#record) ? JSON.parse(readFileSync(this.#record, "utf8")) : undefined;
  }

  noteJob(job: Job, tasks: number): void {
    writeFile(this.#record, JSON.stringify({ ...job, tasks }));
  }

  forgetJob(): void {
    rmSync(this.#record, { force: true });
  }

  /** NFS remembers that a file was missing, until its folder is opened again. */
  refresh(): void {
    readdirSync(this.path, { recursive: true });
  }

  forgetResults(): void {
    rmSync(this.results.folder, { recursive: true, force: true });
  }

  #shareOf(task: number): string {
    return join(this.#plan, `task-${task}.json`);
  }
}
