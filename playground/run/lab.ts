/// <reference lib="dom" />
/** Turns a state into results. Schemes run side by side, and what has not changed is not run again. */
import { transform } from "sucrase";
import { SCHEMES } from "../../core/catalog.ts";
import { InputError, messageOf } from "../../core/input/errors.ts";
import { simCommand } from "../../pipelines/experiments/settings/command.ts";
import { type Axes, FILE_SETTINGS } from "../../pipelines/experiments/settings/experiment.ts";
import { binMsFor } from "../../pipelines/experiments/plots/run.ts";
import { readingFlags, readingOf } from "../../pipelines/experiments/settings/read_options.ts";
import { shellWord } from "../../pipelines/host/shell.ts";
import { partsOf } from "../../pipelines/run/contenders.ts";
import { unique } from "../../pipelines/tables/stats.ts";
import type { PageData } from "../data.ts";
import { experimentOf, type State, stretchOf, usesMine } from "../state.ts";
import { type Entry, Files } from "./files.ts";
import type { Job, Outcome } from "./job.ts";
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
  readonly command: string;
  /** False while a slow scheme is still missing. */
  readonly isWhole: boolean;
}

const MAX_THREADS = 6;
const WARMING_SCHEMES = 3;
const MAX_REMEMBERED = 64;
/** After this long, the schemes that have finished are shown without the rest. */
const IMPATIENCE_MS = 1000;

function scriptOf(code: string): string {
  try {
    return transform(code, { transforms: ["typescript", "imports"], disableESTransforms: true })
      .code;
  } catch (error) {
    throw new InputError(messageOf(error).replace(/\((\d+):\d+\)$/, "(line $1 of mine.ts)"));
  }
}

export class Lab {
  readonly files: Files;
  readonly #url: string;
  readonly #threads: Thread[];
  /** A user's code has a thread of its own, so that it cannot touch another scheme's numbers. */
  #guest: { readonly code: string; readonly thread: Thread } | undefined;
  readonly #remembered = new Map<string, Outcome>();
  #round = 0;

  constructor(readonly data: PageData) {
    this.#url = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));
    this.files = new Files(data, this.#url);
    const length = Math.min(MAX_THREADS, navigator.hardwareConcurrency || 2);
    this.#threads = Array.from({ length }, () => new Thread(this.#url));
  }

  /**
   * Ends the runs of the call before, which then shows nothing more. The editor's scheme runs only if
   * it `isTrusted`. Rejects with an InputError if the state cannot be run at all.
   */
  async run(state: State, isTrusted: boolean, show: (results: Results) => void): Promise<void> {
    const round = ++this.#round;
    const isCurrent = (): boolean => round === this.#round;
    for (const thread of [...this.#threads, this.#guest?.thread]) thread?.cancel();

    const experiment = experimentOf(state);
    const { common, materials, files, command } = await this.#load(experiment);
    const binMs = binMsFor(2 * stretchOf(state).spanS);
    const code = state.code ?? this.data.example;
    const choices = experiment.scheme!.map(String);
    const needsCode = (choice: string): boolean => usesMine({ ...state, scheme: choice });
    const done = new Map<string, Attempt>();

    const outcomeOf = async (choice: string, thread: Thread): Promise<Outcome | undefined> => {
      if (partsOf(choice).name === "all") {
        throw new InputError(`name each scheme, as in ${SCHEMES[0].id},${SCHEMES[1].id}`);
      }
      if (needsCode(choice) && !isTrusted) {
        throw new InputError(
          "its code came with the link, and runs only on a click in the editor below",
        );
      }
      const script = needsCode(choice) ? scriptOf(code) : undefined;
      const job = { experiment: { ...common, scheme: [choice] }, binMs, script };
      const key = JSON.stringify([job, files.map(({ source, serial }) => [source, serial])]);
      const outcome = this.#remembered.get(key) ??
        await thread.perform<Outcome>({ kind: "simulate", job: { ...job, materials } });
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
      if (isCurrent() && attempts.length > 0) show({ state, attempts, files, command, isWhole });
    };

    if (!isCurrent()) return;
    const builtIn = choices.filter((choice) => !needsCode(choice));
    const impatience = setInterval(report, IMPATIENCE_MS);
    await Promise.all([
      ...this.#threads.map((thread) => drain(builtIn, thread)),
      drain(choices.filter(needsCode), this.#guestThread(code)),
    ]);
    clearInterval(impatience);
    report();
    if (round > 1) return;
    const good = choices.filter((choice) => !needsCode(choice) && done.get(choice)?.outcome);
    const jobs = good.slice(0, WARMING_SCHEMES)
      .map((choice) => ({ experiment: { ...common, scheme: [choice] }, materials, binMs }));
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

  /** The experiment with its files' names in place of their sources, and what those files hold. */
  async #load(
    experiment: Axes,
  ): Promise<{ common: Axes; materials: Job["materials"]; files: Entry[]; command: string }> {
    const used = FILE_SETTINGS.filter((setting) => experiment[setting])
      .map((setting) => [setting, this.files.get(setting, experiment[setting]![0])] as const);
    const materials: Record<string, unknown> = {};
    for (const [setting, { name, contents }] of used) {
      const held = await contents();
      materials[`${setting}s`] = {
        [name]: "trace" in held
          ? held.trace
          : { intervalMs: held.intervalMs, oneWayMs: held.oneWayMs },
      };
    }
    const flags = used.flatMap(([setting, { reading }]) =>
      readingFlags(reading, readingOf(setting)).map((words) => words.map(shellWord).join(" "))
    );
    const by = (field: "name" | "source"): Axes => ({
      ...experiment,
      ...Object.fromEntries(used.map(([setting, entry]) => [setting, [entry[field]]])),
    });
    return {
      common: by("name"),
      materials,
      files: used.map(([, entry]) => entry),
      command: [simCommand(by("source")), ...unique(flags)].join(" "),
    };
  }

  #guestThread(code: string): Thread {
    if (this.#guest?.code !== code) {
      this.#guest?.thread.close();
      this.#guest = { code, thread: new Thread(this.#url, true) };
    }
    return this.#guest.thread;
  }

  #remember(key: string, outcome: Outcome): void {
    this.#remembered.delete(key);
    this.#remembered.set(key, outcome);
    const [oldest] = this.#remembered.keys();
    if (this.#remembered.size > MAX_REMEMBERED) this.#remembered.delete(oldest);
  }
}
