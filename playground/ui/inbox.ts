/// <reference lib="dom" />
/** The files that the user opened last: it reads them, and puts them to use. */
import { messageOf } from "../../core/input/errors.ts";
import {
  FILE_SETTINGS,
  type FileSetting,
} from "../../pipelines/experiments/settings/experiment.ts";
import { readingOf } from "../../pipelines/experiments/settings/read_options.ts";
import type { DelayOptions } from "../../pipelines/traces/types.ts";
import { assign, kindOf, type Surveyed } from "../assign.ts";
import type { Files } from "../run/files.ts";
import type { Kind, Read, Survey } from "../run/survey.ts";
import { Thread } from "../run/thread.ts";
import type { Task } from "../run/worker.ts";
import { NO_LINK, type State } from "../state.ts";

export interface Opened extends Surveyed {
  readonly file: File;
  readonly reads: Partial<Record<Kind, Read>>;
  /** The setting that it was meant for, but could not be read for. */
  refusedAs?: FileSetting;
}

/** What the inbox needs of the session. */
interface Host {
  readonly state: State;
  /** Runs even if the state stays the same, since a file may have changed under its name. */
  changeFiles(changes: State): void;
  onChange(): void;
}

/** The options that the file was read with as the other kind, if they hold for both kinds. */
function sharedOptions({ reads }: Opened, setting: FileSetting): DelayOptions {
  const other = setting === "delay" ? "trace" : "delay";
  const shared = readingOf(setting).filter(({ option }) =>
    option === "where" || option === "stamp"
  );
  const given = shared.map(({ option }) => [option, reads[other]?.options[option]]);
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

export class Inbox {
  opened: readonly Opened[] = [];
  /** The name of the file that is being read. */
  reading: string | undefined;
  #queue = Promise.resolve();

  constructor(readonly files: Files, readonly host: Host) {}

  /** The settings whose present value is this file. */
  usesOf({ reads }: Opened): FileSetting[] {
    return FILE_SETTINGS.filter((setting) => {
      const { loaded } = this.files.find(setting, this.host.state[setting] ?? "") ?? {};
      return loaded !== undefined && loaded === reads[kindOf(setting)]?.loaded;
    });
  }

  /** With `setting`, the user has said what the file is for. */
  open(files: readonly File[], setting?: FileSetting): void {
    if (this.reading === undefined) this.opened = [];
    this.#enqueue(async () => {
      const batch: Opened[] = [];
      for (const file of files) batch.push({ file, name: file.name, ...await this.#survey(file) });
      this.opened = [...this.opened, ...batch];
      for (const each of batch.filter(({ holds }) => holds !== "either")) this.#offer(each);
      await this.#apply(setting ? { [setting]: batch[0] } : assign(batch, this.#awaited()));
    });
  }

  /** With `options`, the file is read again. */
  use(opened: Opened, settings: readonly FileSetting[], options?: DelayOptions): void {
    const plan = Object.fromEntries(settings.map((setting) => [setting, opened]));
    this.#enqueue(() => this.#apply(plan, options));
  }

  dismiss(): void {
    this.opened = [];
    this.host.onChange();
  }

  #enqueue(step: () => Promise<void>): void {
    this.#queue = this.#queue.then(step).finally(() => {
      this.reading = undefined;
      this.host.onChange();
    });
  }

  #perform<T>(task: Task & { name: string }): Promise<T> {
    this.reading = task.name;
    this.host.onChange();
    const thread = new Thread(this.files.workerUrl);
    return thread.perform<T>(task).finally(() => thread.close()) as Promise<T>;
  }

  #survey(file: File): Promise<Survey> {
    return this.#perform<Survey>({ kind: "survey", file, name: file.name }).catch((error) => ({
      holds: "neither",
      reads: { trace: { options: {}, refusal: messageOf(error) } },
    }));
  }

  async #read(opened: Opened, setting: FileSetting, given?: DelayOptions): Promise<Read> {
    const [kind, { file, name, reads }] = [kindOf(setting), opened];
    if (!given && reads[kind]?.loaded) return reads[kind];
    const options = given ?? { ...reads[kind]?.options, ...sharedOptions(opened, setting) };
    return reads[kind] = await this.#perform<Read>({ kind, file, name, options })
      .catch((error) => ({ options, refusal: messageOf(error) }));
  }

  /** Lists a file in the controls, unless that would displace another of its name. */
  #offer({ file, reads }: Opened): void {
    for (const kind of ["trace", "delay"] as const) {
      const isNew = !this.files.find(kind, `./${file.name}`);
      const isAwaited = Object.values(this.#awaited()).includes(file.name);
      if (reads[kind]?.loaded && isNew && !isAwaited) this.files.add(file, reads[kind]);
    }
  }

  #awaited(): Partial<Record<FileSetting, string>> {
    const { state } = this.host;
    return Object.fromEntries(
      FILE_SETTINGS.filter((setting) => state[setting] && !this.files.find(setting, state[setting]))
        .map((setting) => [setting, state[setting]!.replace(/.*\//, "")]),
    );
  }

  async #apply(plan: Partial<Record<FileSetting, Opened>>, options?: DelayOptions): Promise<void> {
    const ready: [FileSetting, File, Read][] = [];
    for (const opened of Object.values(plan)) opened.refusedAs = undefined;
    for (const [setting, opened] of Object.entries(plan) as [FileSetting, Opened][]) {
      const read = await this.#read(opened, setting, options);
      if (read.loaded) ready.push([setting, opened.file, read]);
      else opened.refusedAs ??= setting;
    }
    if (ready.length === 0) return;
    const changes: State = Object.fromEntries(
      ready.map(([setting, file, read]) => [setting, this.files.add(file, read).source]),
    );
    this.host.changeFiles({ ...(changes.trace && NO_LINK), ...changes });
  }
}
