/** The sets of traces that the figures run on. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError, unknownName } from "../../../core/input/errors.ts";
import { reasonOf } from "../../host/files.ts";
import { userPath } from "../../host/user_path.ts";
import type { Spelling } from "../../tables/words.ts";
import { readTrace } from "../read.ts";
import { unusedNotes } from "../tables/unused.ts";
import type { LoadedTrace, ReadOptions } from "../types.ts";
import {
  downloadFolder,
  HOW_TO_GET,
  manifest,
  readRecording,
  type RecordedSet,
} from "./recordings.ts";
import { syntheticFor, syntheticName } from "./synthetic/generate.ts";

export const SYNTHETIC_WARNING = "Traces: SYNTHETIC stand-ins, not recordings";

/** Names a trace set, and says loudly if it is not recorded. */
export function describeSet({ name, kind }: Pick<TraceSet, "name" | "kind">): string {
  if (kind === "synthetic") return SYNTHETIC_WARNING;
  return `Traces: ${kind === "user" ? `your folder ${name}` : `${name} set, recorded`}`;
}

export interface TraceSet {
  /** `paper`, `lte`, `synthetic`, or the base name of the user's folder. */
  readonly name: string;
  readonly kind: "recorded" | "synthetic" | "user";
  readonly traces: LoadedTrace[];
  /** The names of the traces for figures that use only one. */
  readonly downlink: string;
  readonly uplink: string;
  /** Lines for standard error. */
  readonly notes: string[];
}

/** In order of preference. */
const RECORDED_SETS: readonly RecordedSet[] = ["paper", "lte"];
export const SET_NAMES: readonly string[] = [...RECORDED_SETS, "synthetic"];

/** Files that data sets carry beside their traces. */
const DOCUMENT = /^(readme|licen[cs]e|copying)\b|\.md$|^(thumbs\.db|desktop\.ini)$/i;

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function find(name: string, folders: readonly string[]): string | undefined {
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

function missingFrom(set: RecordedSet, folders: readonly string[]): string[] {
  return manifest.sets[set].filter((name) => !find(name, folders));
}

async function recordedSet(set: RecordedSet, folders: readonly string[]): Promise<TraceSet> {
  const missing = missingFrom(set, folders);
  if (missing.length > 0) {
    throw new InputError(
      `the trace set "${set}" lacks ${missing.join(", ")} (looked in ${folders.join(" and ")}); ` +
        HOW_TO_GET,
    );
  }
  const traces: LoadedTrace[] = [];
  for (const name of manifest.sets[set]) traces.push(await readRecording(find(name, folders)!));
  const { downlink, uplink } = manifest;
  return { name: set, kind: "recorded", traces, downlink, uplink, notes: [] };
}

function syntheticSet(notes: string[]): TraceSet {
  return {
    name: "synthetic",
    kind: "synthetic",
    traces: manifest.sets.paper.map(syntheticFor),
    downlink: syntheticName(manifest.downlink),
    uplink: syntheticName(manifest.uplink),
    notes,
  };
}

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    throw new InputError(`${folder}: cannot read: ${reasonOf(error)}`);
  }
}

async function userSet(folder: string, options: ReadOptions, spell?: Spelling): Promise<TraceSet> {
  const traces: LoadedTrace[] = [];
  const notes: string[] = [];
  for (const name of listFolder(folder)) {
    const path = join(folder, name);
    if (name.startsWith(".")) notes.push(`${name}: skipped, a hidden file`);
    else if (isFolder(path)) notes.push(`${name}: skipped, a subfolder`);
    else if (DOCUMENT.test(name)) notes.push(`${name}: skipped, not a trace`);
    else {
      const loaded = await readTrace(path, { ...options, shared: true }, spell);
      traces.push(loaded);
      notes.push(`${name}: ${loaded.how}`, ...unusedNotes(loaded));
    }
  }
  if (traces.length === 0) {
    throw new InputError(`${folder}: holds no trace files (subfolders are not searched)`);
  }
  const names = traces.map((trace) => trace.name);
  const pick = (usual: string, ending: RegExp): string | undefined =>
    names.includes(usual) ? usual : names.find((name) => ending.test(name));
  const up = pick(manifest.uplink, /\.up(\.gz)?$/);
  const otherThan = (taken?: string): string => names.find((name) => name !== taken) ?? names[0];
  const downlink = pick(manifest.downlink, /\.down(\.gz)?$/) ?? otherThan(up);
  const uplink = up ?? otherThan(downlink);
  notes.push(`figures of a single trace use ${downlink} as downlink and ${uplink} as uplink`);
  return { name: basename(folder), kind: "user", traces, downlink, uplink, notes };
}

/** Where recordings are looked for: first the folder in ABCSIM_TRACES, if any, then downloads. */
interface Places {
  readonly own?: string;
  readonly downloads: string;
}

/** The named set of recordings; without a name the first complete one, or else the synthetic traces. */
export async function findTraceSet(
  choice: string | undefined,
  { own, downloads }: Places,
): Promise<TraceSet> {
  if (own && !isFolder(own)) throw new InputError(`ABCSIM_TRACES: ${own} is not a folder`);
  const folders = own ? [own, downloads] : [downloads];
  const set = RECORDED_SETS.find((set) =>
    choice === undefined ? missingFrom(set, folders).length === 0 : set === choice
  );
  if (set) {
    const loaded = await recordedSet(set, folders);
    if (own && RECORDED_SETS.every((set) => missingFrom(set, [own]).length > 0)) {
      loaded.notes.push(`ABCSIM_TRACES: ${own} holds no complete set; downloads fill the gaps`);
    }
    return loaded;
  }
  const missing = missingFrom("lte", folders);
  if (own) {
    throw new InputError(
      `ABCSIM_TRACES: ${own} holds no complete set ("lte" lacks ${missing.join(", ")}); ` +
        `${HOW_TO_GET}, and --traces FOLDER runs on traces of your own`,
    );
  }
  const found = missing.length < manifest.sets.lte.length ? "an incomplete set of" : "no";
  return syntheticSet([`found ${found} recordings, so using synthetic stand-ins; ${HOW_TO_GET}`]);
}

/**
 * Loads `paper`, `lte`, `synthetic` or a folder of the user's traces; without a choice, the first
 * of those three that is complete. `options` apply to a user's files only.
 */
export async function loadTraceSet(
  choice: string | undefined,
  options: ReadOptions = {},
  spell?: Spelling,
): Promise<TraceSet> {
  if (choice === "synthetic") return syntheticSet([]);
  if (choice === undefined || SET_NAMES.includes(choice)) {
    const own = Deno.env.get("ABCSIM_TRACES");
    return await findTraceSet(choice, { own: own && userPath(own), downloads: downloadFolder() });
  }
  if (choice !== "" && isFolder(userPath(choice))) {
    return await userSet(userPath(choice), options, spell);
  }
  throw new InputError(`not a folder, and an ${unknownName("trace set", choice, SET_NAMES)}`);
}
