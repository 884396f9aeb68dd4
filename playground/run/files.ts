/// <reference lib="dom" />
/** The traces and delays that the page can run on: those it holds, synthetic ones, and the user's. */
import { InputError } from "../../core/input/errors.ts";
import manifest from "../../data/traces/manifest.json" with { type: "json" };
import { inStepWith, minRttMs } from "../../pipelines/experiments/delays.ts";
import {
  FILE_SETTINGS,
  type FileSetting,
  fileValue,
  type ValueOf,
} from "../../pipelines/experiments/settings/experiment.ts";
import { syntheticFor, syntheticName } from "../../pipelines/traces/sets/synthetic/generate.ts";
import type { DelayOptions, LoadedDelay, LoadedTrace } from "../../pipelines/traces/types.ts";
import { kindOf } from "../assign.ts";
import { type Held, type PageData, unpacked } from "../data.ts";
import { UPLINK } from "../starts.ts";
import { namesFile, type State } from "../state.ts";
import type { Kind, Loaded, Read } from "./survey.ts";

export type Contents = Pick<LoadedTrace, "trace"> | Pick<LoadedDelay, "intervalMs" | "oneWayMs">;

export interface Entry {
  /** As results call it, and as `sim` is told it. */
  readonly name: string;
  readonly source: string;
  readonly group: "Recordings" | "Your files" | "Synthetic stand-ins";
  /** The source of the recording that a synthetic trace stands in for, if the page holds it. */
  readonly recordedSource?: string;
  readonly kind: Kind;
  readonly reading: DelayOptions;
  /** What the reader made of a file that the user opened. */
  readonly loaded?: Loaded;
  readonly value?: ValueOf<FileSetting>;
  /** Differs between two files of one name. */
  readonly serial: number;
  /** Of a user's file. It is the same each time that the same file is opened. */
  readonly stamp?: string;
  contents(): Promise<Contents>;
}

/** A file, and the setting that names it. */
export interface Used {
  readonly setting: FileSetting;
  readonly entry: Entry;
}

function once<T>(make: () => T | Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => made ??= Promise.resolve(make());
}

async function unzipped({ gzip }: Held): Promise<Contents> {
  const zipped = new Blob([Uint8Array.from(atob(gzip), (char) => char.charCodeAt(0))]);
  const stream = zipped.stream().pipeThrough(new DecompressionStream("gzip"));
  return { trace: unpacked(new Uint8Array(await new Response(stream).arrayBuffer())) };
}

export class Files {
  entries: readonly Entry[];
  readonly usualTrace: string;
  readonly #uplink: Entry | undefined;
  #serial = 0;

  constructor({ held, areRecordings, uplink }: PageData, readonly workerUrl: string) {
    const common = { kind: "trace", serial: 0 } as const;
    this.entries = [
      ...held.map((each): Entry => ({
        ...common,
        ...each,
        group: areRecordings ? "Recordings" : "Your files",
        contents: once(() => unzipped(each)),
      })),
      ...manifest.sets.paper.map((recording): Entry => ({
        ...common,
        name: syntheticName(recording),
        source: `synthetic/${syntheticName(recording)}`,
        group: "Synthetic stand-ins",
        recordedSource: held.find(({ name }) => areRecordings && name === recording)?.source,
        reading: {},
        contents: once(() => syntheticFor(recording)),
      })),
    ];
    this.usualTrace = this.entries[0].source;
    this.#uplink = this.entries.find(({ name }) => name === uplink);
  }

  /** A recording is the same in whichever set it is named. */
  find(setting: FileSetting, source: string): Entry | undefined {
    if (source === UPLINK && setting !== "delay") return this.#uplink;
    const recording = /^(paper|lte)\/(.*)/.exec(source)?.[2];
    return this.entries.find(({ kind, group, ...entry }) =>
      kind === kindOf(setting) &&
      (entry.source === source || (group === "Recordings" && entry.name === recording))
    );
  }

  get(setting: FileSetting, source: string): Entry {
    const entry = this.find(setting, source);
    if (entry) return entry;
    throw new InputError(
      `this page does not hold ${JSON.stringify(source)}. A link names a file and does not ` +
        "carry it: open that file here, or choose another",
    );
  }

  /** Throws an InputError if the page lacks one. */
  usedBy(state: State): Used[] {
    return FILE_SETTINGS.filter((setting) => namesFile(state, setting))
      .map((setting) => ({ setting, entry: this.get(setting, state[setting]!) }));
  }

  /** The RTT of a run with the state's delay trace and no RTT of its own. */
  delayRttMs(state: State): number | undefined {
    const [trace, uplink, delay] = FILE_SETTINGS
      .map((setting) => this.find(setting, state[setting] ?? "")?.value);
    return delay && minRttMs(inStepWith(delay as ValueOf<"delay">, [trace, uplink]));
  }

  /** Takes a file that has been read, in place of any earlier one of its name and kind. */
  add(file: File, { options: reading, loaded }: Read): Entry {
    const [kind, { name }] = ["trace" in loaded! ? "trace" as const : "delay" as const, file];
    const entry: Entry = {
      name,
      source: `./${name}`,
      group: "Your files",
      kind,
      reading,
      loaded,
      value: fileValue(loaded!),
      serial: ++this.#serial,
      stamp: `${file.size} ${file.lastModified}`,
      contents: () => Promise.resolve(loaded!),
    };
    const earlier = this.find(kind, entry.source);
    this.entries = [entry, ...this.entries.filter((other) => other !== earlier)];
    return entry;
  }
}
