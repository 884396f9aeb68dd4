/// <reference lib="dom" />
/** Turns a state into results. Schemes run side by side, and what has not changed is not run again. */
import { SCHEMES } from "../../core/catalog.ts";
import { InputError, messageOf } from "../../core/input/errors.ts";
import { binMsFor } from "../../pipelines/experiments/plots/run.ts";
import { fileValue, type Grid } from "../../pipelines/experiments/settings/experiment.ts";
import { SETTING_NAMES } from "../../pipelines/experiments/settings/table.ts";
import { sum } from "../../pipelines/tables/stats.ts";
import { senderOf } from "../choices.ts";
import type { PageData } from "../data.ts";
import { gridOf, schemesOf, type State, stretchOf, usesMine, withScheme } from "../state.ts";
import { scriptOf } from "./compile.ts";
import { type Contents, type Entry, Files, type Used } from "./files.ts";
import type { Job, Outcome } from "./job.ts";
import { lacksMarks } from "./mechanism.ts";
import { Thread } from "./thread.ts";

/** A scheme's outcome, or why it has none. */
export interface Attempt {
  readonly choice: string;
  readonly outcome?: Outcome;
  readonly error?: string;
}

export interface Results {
  readonly state: State;
  readonly attempts: readonly Attempt[];
  readonly files: readonly Entry[];
  /** False while a slow scheme is still missing. */
  readonly isWhole: boolean;
}

const MAX_THREADS = 6;
const WARMING_SCHEMES = 3;
const MAX_REMEMBERED = 64;
/** After this long, the schemes that have finished are shown without the rest. */
const IMPATIENCE_MS = 1000;

export class Lab {
  readonly files: Files;
  readonly #url: string;
  readonly #threads: Thread[];
  /** A user's code has a thread of its own, so that it cannot touch another scheme's numbers. */
  #user: { readonly code: string; readonly thread: Thread } | undefined;
  readonly #remembered = new Map<string, Outcome>();
  readonly #contents = new WeakMap<Entry, Contents>();
  #round = 0;
  /** Of the latest run: the schemes that have ended, and the number of all. */
  #tally = { done: new Map<string, Attempt>(), count: 1 };

  constructor(readonly data: PageData) {
    this.#url = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));
    this.files = new Files(data, this.#url);
    const length = Math.min(MAX_THREADS, navigator.hardwareConcurrency || 2);
    this.#threads = Array.from({ length }, () => new Thread(this.#url));
  }

  /** The share of the latest run that is done. Each scheme counts alike. */
  get progress(): number {
    const { done, count } = this.#tally;
    return (done.size + sum(this.#allThreads.map(({ progress }) => progress))) / count;
  }

  /** Ends every run at once, even one that loops. It then shows nothing more. */
  stop(): void {
    this.#round++;
    for (const thread of this.#allThreads) thread.close();
  }

  /**
   * Ends the runs of the call before, which then shows nothing more. The editor's scheme runs only if
   * it `isTrusted`. Rejects with an InputError if the state cannot be run at all.
   */
  async run(state: State, isTrusted: boolean, show: (results: Results) => void): Promise<void> {
    const round = ++this.#round;
    const isCurrent = (): boolean => round === this.#round;
    for (const thread of this.#allThreads) thread.cancel();

    const choices = schemesOf(state);
    const { done } = this.#tally = { done: new Map<string, Attempt>(), count: choices.length };
    const settings = gridOf(state), used = this.files.usedBy(state);
    // With nothing to wait for, the workers start before the page is drawn as busy, and not after.
    for (const { entry } of used) {
      if (!this.#contents.has(entry)) this.#contents.set(entry, await entry.contents());
    }
    const grid = this.#withFiles(settings, used), files = used.map(({ entry }) => entry);
    const stretch = stretchOf(state);
    const binMs = binMsFor(2 * stretch.spanS);
    const code = state.code ?? this.data.example;
    const jobOf = (choice: string): Job => ({
      experiment: withScheme(grid, choice),
      binMs,
      marksFromS: stretch.fromS,
    });
    const needsCode = (choice: string): boolean => usesMine({ ...state, scheme: choice });

    const outcomeOf = async (choice: string, thread: Thread): Promise<Outcome | undefined> => {
      if (senderOf(choice).name === "all") {
        throw new InputError(`name each scheme, as in ${SCHEMES[0].id},${SCHEMES[1].id}`);
      }
      if (needsCode(choice) && !isTrusted) {
        throw new InputError("its code runs only on a click in the editor");
      }
      const script = needsCode(choice) ? scriptOf(code) : undefined;
      const serials = files.map(({ source, serial }) => [source, serial]);
      const texts = SETTING_NAMES.map((name) => name === "scheme" ? choice : state[name]);
      const key = JSON.stringify([texts, binMs, script, serials]);
      const known = this.#remembered.get(key);
      const isEnough = known && !(known.mechanism && lacksMarks(known.mechanism, stretch));
      const outcome = isEnough
        ? known
        : await thread.perform<Outcome>({ kind: "simulate", job: { ...jobOf(choice), script } });
      if (outcome) this.#remember(key, outcome);
      return outcome;
    };
    const drain = async (queue: string[], thread: Thread): Promise<void> => {
      for (let choice; isCurrent() && (choice = queue.shift()) !== undefined;) {
        const attempt = await outcomeOf(choice, thread)
          .then((outcome) => ({ outcome }), (error) => ({ error: messageOf(error) }));
        done.set(choice, { choice, ...attempt });
      }
    };
    const report = (): void => {
      const attempts = choices.flatMap((choice) => done.get(choice) ?? []);
      const isWhole = attempts.length === choices.length;
      if (isCurrent() && attempts.length > 0) show({ state, attempts, files, isWhole });
    };

    if (!isCurrent()) return;
    const builtIn = choices.filter((choice) => !needsCode(choice));
    const impatience = setInterval(report, IMPATIENCE_MS);
    await Promise.all([
      ...this.#threads.map((thread) => drain(builtIn, thread)),
      drain(choices.filter(needsCode), this.#userThread(code)),
    ]);
    clearInterval(impatience);
    report();
    if (round > 1) return;
    const good = choices.filter((choice) => !needsCode(choice) && done.get(choice)?.outcome);
    const jobs = good.slice(0, WARMING_SCHEMES).map(jobOf);
    for (const thread of this.#threads.slice(0, jobs.length)) {
      this.#warm(thread, [...jobs, ...jobs]);
    }
  }

  /** While the reader takes in the first result, the browser compiles the simulator for the next. */
  async #warm(thread: Thread, jobs: readonly Job[]): Promise<void> {
    for (const job of jobs) {
      if (this.#round > 1) return;
      await thread.perform({ kind: "simulate", job }).catch(() => {});
    }
  }

  /** The settings with the contents of their files, which must have been loaded. */
  #withFiles(grid: Grid, used: readonly Used[]): Grid {
    const values = used.map(({ setting, entry }) => [
      setting,
      [fileValue({ ...this.#contents.get(entry)!, name: entry.name })],
    ]);
    return { ...grid, ...Object.fromEntries(values) };
  }

  get #allThreads(): Thread[] {
    return [...this.#threads, ...this.#user ? [this.#user.thread] : []];
  }

  #userThread(code: string): Thread {
    if (this.#user?.code !== code) {
      this.#user?.thread.close();
      this.#user = { code, thread: new Thread(this.#url, true) };
    }
    return this.#user.thread;
  }

  #remember(key: string, outcome: Outcome): void {
    this.#remembered.delete(key);
    this.#remembered.set(key, outcome);
    const [oldest] = this.#remembered.keys();
    if (this.#remembered.size > MAX_REMEMBERED) this.#remembered.delete(oldest);
  }
}
