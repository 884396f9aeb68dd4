/** The sets of traces that the figures run on. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import process from "node:process";
import { InputError, lookUp, unknownName } from "../../../core/input/errors.ts";
import { reasonOf } from "../../host/files.ts";
import { userPath } from "../../host/user_path.ts";
import type { Spelling } from "../../tables/words.ts";
import { readTrace } from "../read.ts";
import { unusedNotes } from "../tables/unused.ts";
import type { LoadedTrace, LoadedTraceSet, ReadOptions } from "../types.ts";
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

export interface TraceSet extends Omit<LoadedTraceSet, "traces"> {
  readonly traces: LoadedTrace[];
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
    const own = process.env.ABCSIM_TRACES;
    return await findTraceSet(choice, { own: own && userPath(own), downloads: downloadFolder() });
  }
  return await userSet(folderOf(choice, userPath(choice)), options, spell);
}

/** Returns `path`, which `choice` stands for, if it is a folder. */
function folderOf(choice: string, path: string): string {
  if (choice !== "" && isFolder(path)) return path;
  throw new InputError(`not a folder, and an ${unknownName("trace set", choice, SET_NAMES)}`);
}

/** The set with only the trace called `name`. */
function narrowed(set: TraceSet, name: string): TraceSet {
  lookUp("trace", name, set.traces.map((trace) => trace.name));
  const traces = set.traces.filter((trace) => trace.name === name);
  return { ...set, traces, downlink: name, uplink: name };
}

/**
 * The library's `loadTraceSet`, which also takes SET/NAME. A folder is relative to the working
 * folder, as the path of `readTrace` is, even under `npm run` or `deno task`.
 */
export async function loadForLibrary(
  choice: string,
  options: ReadOptions = {},
): Promise<LoadedTraceSet> {
  if (typeof choice !== "string") {
    throw new InputError(`name a trace set: ${SET_NAMES.join(", ")}, SET/NAME or a folder`);
  }
  const [setName] = choice.split("/");
  const isBuiltIn = SET_NAMES.includes(setName);
  const whole = isBuiltIn
    ? await loadTraceSet(setName)
    : await userSet(folderOf(choice, resolve(choice)), options);
  const member = isBuiltIn && choice.slice(setName.length + 1);
  const set = member ? narrowed(whole, member) : whole;
  return { ...set, traces: Object.fromEntries(set.traces.map(({ name, trace }) => [name, trace])) };
}
