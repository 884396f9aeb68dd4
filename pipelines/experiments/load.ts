/** Loads the files that an experiment names. */
import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { refuse } from "../../core/input/check.ts";
import { InputError, unknownName } from "../../core/input/errors.ts";
import { digest } from "../run/cache.ts";
import { hidingNotes, splitChoices } from "../run/contenders.ts";
import { loadSchemeFiles } from "../run/lineup.ts";
import { traceDigest } from "../run/runner.ts";
import type { UserScheme } from "../run/user_scheme.ts";
import { unique } from "../tables/stats.ts";
import { readDelay, readTrace, STDIN } from "../traces/read.ts";
import { describeSet, loadTraceSet, SET_NAMES, type TraceSet } from "../traces/sets/sets.ts";
import { unusedNotes } from "../traces/tables/unused.ts";
import type { LoadedDelay, LoadedTrace } from "../traces/types.ts";
import type { Materials } from "./plan.ts";
import {
  type Axes,
  type Experiment,
  FILE_SETTINGS,
  type FileChoice,
} from "./settings/experiment.ts";
import { withKeys } from "./settings/read_options.ts";

/** Where an experiment was written, which settles the few things that flags and files do differently. */
export interface Origin {
  readonly kind: "flags" | "file";
  /** What paths are relative to. */
  readonly folder: string;
  /** A set that is loaded already. */
  readonly set?: TraceSet;
}

/** A file's contents, under a name that no other file of its setting has. */
export type Named<T> = T & {
  readonly kind: TraceSet["kind"];
  readonly digest: string;
  /** Each choice that gave it. */
  readonly choices: FileChoice[];
};

interface Source<T> extends Pick<TraceSet, "kind" | "notes"> {
  readonly items: readonly T[];
  /** The set or the folder that they are in. */
  readonly parent: string;
  readonly isOne: boolean;
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined; // The reader says what is wrong with it.
  }
}

/** The set that `source` means, as SET or SET/NAME. After a flag, a file of that name comes first. */
export function setOf(source: string, { kind, folder }: Origin): string | undefined {
  const [set] = source.split("/");
  if (!SET_NAMES.includes(set)) return undefined;
  return (kind === "file" && source === set) || !statOf(resolve(folder, source)) ? set : undefined;
}

function pathOf(source: string, { kind, folder }: Origin): string {
  return source === STDIN && kind === "flags" ? source : resolve(folder, source);
}

function pick<T extends { name: string }>(items: readonly T[], name: string, where?: string): T {
  const found = items.find((item) => item.name === name);
  if (found) return found;
  const cause = unknownName("trace", name, items.map((item) => item.name));
  throw new InputError(where ? `${where}: ${cause}` : cause);
}

function oneFile<T>(item: T, path: string): Source<T> {
  return { kind: "user", items: [item], notes: [], parent: basename(dirname(path)), isOne: true };
}

async function traceSource(choice: FileChoice, origin: Origin): Promise<Source<LoadedTrace>> {
  const { source, options } = choice;
  const setName = setOf(source, origin);
  const path = pathOf(source, origin);
  const info = statOf(path);
  if (!setName && !info?.isDirectory()) {
    if (!info && /^\w+$/.test(source)) {
      throw new InputError(
        `${source}: no such file, and an ${unknownName("trace set", source, SET_NAMES)}`,
      );
    }
    return oneFile(await readTrace(path, options), path);
  }
  const set = setName && origin.set?.name === setName
    ? origin.set
    : await loadTraceSet(setName ?? path, options);
  const member = setName && source.slice(setName.length + 1);
  const notes = set.notes.filter((note) => setName || note.includes(": skipped, "));
  return {
    kind: set.kind,
    items: member ? [pick(set.traces, member)] : set.traces,
    notes: origin.kind === "flags" ? [describeSet(set), ...notes] : notes,
    parent: set.name,
    isOne: Boolean(member),
  };
}

async function delaySource(choice: FileChoice, origin: Origin): Promise<Source<LoadedDelay>> {
  const path = pathOf(choice.source, origin);
  return oneFile(await readDelay(path, choice.options), path);
}

/**
 * A file goes by its base name. Where two share one, they go by their paths as typed after a flag,
 * and by their folders in a sweep file, where one that is listed twice also runs once.
 */
async function loadNamed<T extends { name: string; how: string }>(
  choices: readonly FileChoice[],
  origin: Origin,
  read: (choice: FileChoice, origin: Origin) => Promise<Source<T>>,
  digestOf: (item: T) => string,
): Promise<{ named: Named<T>[]; notes: string[] }> {
  const inFile = origin.kind === "file";
  const worded = inFile ? withKeys : String;
  const found: { item: Named<T>; longName: string }[] = [];
  const notes: string[] = [];
  for (const choice of choices) {
    const { items, kind, parent, isOne, ...source } = await read(choice, origin).catch((error) => {
      if (error instanceof InputError && choice.where) refuse(choice.where, worded(error.message));
      throw error;
    });
    notes.push(...source.notes);
    for (const own of choice.only?.map(({ name, where }) => pick(items, name, where)) ?? items) {
      const under = (prefix: string): string => isOne ? prefix : `${prefix}/${own.name}`;
      const name = choice.name === undefined ? own.name : under(choice.name);
      const digest = digestOf(own);
      const twin = found.find(({ item }) => item.name === name && item.digest === digest);
      if (twin && inFile) twin.item.choices.push(choice);
      else {
        const item = { ...own, name, kind, how: worded(own.how), digest, choices: [choice] };
        found.push({ item, longName: inFile ? `${parent}/${name}` : under(choice.source) });
      }
    }
  }
  const namesakes = Map.groupBy(found, ({ item }) => item.name);
  const named = new Map<string, Named<T>>();
  for (const { item, longName } of found) {
    const name = namesakes.get(item.name)!.length > 1 ? longName : item.name;
    if (!named.has(name)) named.set(name, { ...item, name });
    else if (inFile) {
      refuse(item.choices[0].where!, `two traces are called ${name}; give one a "name"`);
    }
  }
  return { named: [...named.values()], notes };
}

export function loadTraces(
  choices: readonly FileChoice[],
  origin: Origin,
): Promise<{ named: Named<LoadedTrace>[]; notes: string[] }> {
  return loadNamed(choices, origin, traceSource, ({ trace }) => traceDigest(trace));
}

export function loadDelays(
  choices: readonly FileChoice[],
  origin: Origin,
): Promise<{ named: Named<LoadedDelay>[]; notes: string[] }> {
  return loadNamed(
    choices,
    origin,
    delaySource,
    ({ intervalMs, oneWayMs }) => digest(JSON.stringify([intervalMs, oneWayMs])),
  );
}

export interface Loaded {
  /** With a name in place of each file. */
  readonly experiment: Experiment;
  readonly materials: Materials;
  readonly userSchemes: readonly UserScheme[];
  readonly files: {
    readonly trace: readonly Named<LoadedTrace>[];
    readonly uplink: readonly Named<LoadedTrace>[];
    readonly delay: readonly Named<LoadedDelay>[];
  };
  /** Lines for standard error, on how the files were read. */
  readonly notes: readonly string[];
}

/** The settings whose values may name the file of a user's scheme. */
export const SCHEME_SETTINGS = ["scheme", "against", "queue"] as const;

function schemeChoices({ paired = [], scenario, ...common }: Experiment<FileChoice>): string[] {
  return [
    ...(common.scheme ?? []).map(String),
    ...[common, ...paired].flatMap(({ against = [], queue = [] }) => [...against, ...queue])
      .flatMap((value) => splitChoices(String(value))),
    ...scenario?.flows.flatMap((flow) => flow.scheme ?? []) ?? [],
    ...scenario?.hops.flatMap((hop) => hop.queue?.id ?? []) ?? [],
  ];
}

function readingNotes(files: Loaded["files"], grids: readonly Axes<FileChoice>[]): string[] {
  const given = {
    delay: grids.some((grid) => grid.delay || grid.rtt),
    loss: grids.some((grid) => grid.loss),
  };
  const own = <T extends { kind: string }>(all: readonly T[]): T[] =>
    all.filter(({ kind }) => kind === "user");
  return [
    ...own(files.trace).flatMap((
      each,
    ) => [`${each.name}: ${each.how}`, ...unusedNotes(each, given)]),
    ...own(files.uplink).map(({ name, how }) => `${name} (ACK direction): ${how}`),
    ...files.delay.map(({ name, how }) => `${name}: ${how}`),
  ];
}

export async function loadExperiment(
  request: Experiment<FileChoice>,
  origin: Origin,
): Promise<Loaded> {
  const { files: schemes, userSchemes } = await loadSchemeFiles(
    schemeChoices(request),
    origin.folder,
  );
  const grids = [request, ...request.paired ?? []];
  const [traces, uplinks, delays] = FILE_SETTINGS.map((name) =>
    grids.flatMap((grid) => grid[name] ?? [])
  );
  const trace = await loadTraces(traces, origin);
  const uplink = await loadTraces(uplinks, origin);
  const delay = await loadDelays(delays, origin);
  const files = { trace: trace.named, uplink: uplink.named, delay: delay.named };
  if (origin.kind === "flags" && files.uplink.length > 1) {
    refuse("--uplink", `${uplinks[0].source} holds several traces; name one of them`);
  }
  const [common, ...paired] = grids.map((grid): Axes => ({
    ...grid as Axes<never>,
    ...Object.fromEntries(
      FILE_SETTINGS.filter((name) => grid[name]).map((name) => [
        name,
        files[name].filter(({ choices }) => choices.some((each) => grid[name]!.includes(each)))
          .map((file) => file.name),
      ]),
    ),
  }));
  const byName = (all: readonly LoadedTrace[]): Materials["traces"] =>
    Object.fromEntries(all.map(({ name, trace }) => [name, trace]));
  const notes = unique([
    ...hidingNotes(schemes.values()),
    ...trace.notes,
    ...uplink.notes,
    ...readingNotes(files, grids),
  ]);
  return {
    experiment: { ...common, ...(request.paired && { paired }) },
    materials: {
      traces: byName(files.trace),
      uplinks: byName(files.uplink),
      delays: Object.fromEntries(
        files.delay.map(({ name, intervalMs, oneWayMs }) => [name, { intervalMs, oneWayMs }]),
      ),
      schemes,
    },
    userSchemes,
    files,
    notes: origin.kind === "file" ? notes.map(withKeys) : notes,
  };
}
