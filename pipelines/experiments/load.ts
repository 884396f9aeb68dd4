/** Loads the files that an experiment names, and gives each trace and delay a name of its own. */
import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { lookUp, refuse, rethrow, unknownName } from "../../core/input/errors.ts";
import type { SizeTable } from "../../core/scenario/scenario.ts";
import { SIZE_DISTRIBUTIONS } from "../../core/scenario/validate_source.ts";
import { flowSizesOf } from "../../core/transport/flow_sizes.ts";
import { disambiguated, hidingNotes, type SchemeFiles } from "../run/configs.ts";
import { digest } from "../run/digest.ts";
import type { SchemeRef } from "../run/grammar.ts";
import { loadSchemeFiles } from "../run/load_configs.ts";
import { traceDigest } from "../run/runner.ts";
import type { UserScheme } from "../run/user_scheme.ts";
import { unique, uniqueBy } from "../tables/stats.ts";
import { asFlag, counted, type Spelling } from "../tables/words.ts";
import { readDelay, readTrace, STDIN } from "../traces/read.ts";
import { describeSet, loadTraceSet, SET_NAMES, type TraceSet } from "../traces/sets/sets.ts";
import { unusedNotes } from "../traces/tables/unused.ts";
import type { LoadedDelay, LoadedTrace, Reading } from "../traces/types.ts";
import { IN_STEP, mustFollow } from "./delays.ts";
import {
  type Experiment,
  FILE_SETTINGS,
  type FileRef,
  type FileSetting,
  fileValue,
  type Grid,
  namesNumber,
  type Request,
} from "./settings/experiment.ts";
import { splitSource } from "./settings/flows.ts";
import { asKey } from "./settings/read_options.ts";
import { sizeFileOf, type SizeFiles } from "./settings/sources.ts";
import { parseSetting } from "./settings/table.ts";
import { readSizes } from "./sizes_file.ts";

export interface Loaded {
  readonly experiment: Experiment;
  readonly schemes: SchemeFiles;
  readonly userSchemes: readonly UserScheme[];
  readonly files: {
    readonly trace: readonly Named<LoadedTrace>[];
    readonly uplink: readonly Named<LoadedTrace>[];
    readonly delay: readonly Named<LoadedDelay>[];
  };
  /** The absolute path of each file or folder that it names. */
  readonly paths: readonly string[];
  /** Lines for standard error, on how the files were read. */
  readonly notes: readonly string[];
}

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
  /** Each reference that gave it. */
  readonly refs: FileRef[];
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

const spellingOf = ({ kind }: Origin): Spelling => kind === "file" ? asKey : asFlag;

function pick<T extends { name: string }>(items: readonly T[], name: string, where = ""): T {
  const names = items.map((item) => item.name);
  return items[names.indexOf(lookUp("trace", name, names, where))];
}

function oneFile<T>(item: T, path: string): Source<T> {
  return { kind: "user", items: [item], notes: [], parent: basename(dirname(path)), isOne: true };
}

async function traceSource(ref: FileRef, origin: Origin): Promise<Source<LoadedTrace>> {
  const { source, options } = ref;
  const setName = setOf(source, origin);
  const path = pathOf(source, origin);
  const info = statOf(path);
  if (!setName && !info?.isDirectory()) {
    if (!info && /^\w+$/.test(source)) {
      refuse(source, `no such file, and an ${unknownName("trace set", source, SET_NAMES)}`);
    }
    return oneFile(await readTrace(path, options, spellingOf(origin)), path);
  }
  const set = setName && origin.set?.name === setName
    ? origin.set
    : await loadTraceSet(setName ?? path, options, spellingOf(origin));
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

async function delaySource(ref: FileRef, origin: Origin): Promise<Source<LoadedDelay>> {
  const path = pathOf(ref.source, origin);
  return oneFile(await readDelay(path, ref.options, spellingOf(origin)), path);
}

/**
 * A file is known by its base name. If two share one, flags call them by their paths as typed, and
 * a sweep file by their folders. A file that a sweep file lists twice runs once.
 */
async function loadNamed<T extends LoadedTrace | LoadedDelay>(
  refs: readonly FileRef[],
  origin: Origin,
  read: (ref: FileRef, origin: Origin) => Promise<Source<T>>,
): Promise<{ named: Named<T>[]; notes: string[] }> {
  const inFile = origin.kind === "file";
  const found: { item: Named<T>; longName: string }[] = [];
  const notes: string[] = [];
  for (const ref of refs) {
    const source = await read(ref, origin).catch((error) => rethrow(ref.where ?? "", error));
    const { items, kind, parent, isOne } = source;
    notes.push(...source.notes);
    for (const own of ref.only?.map(({ name, where }) => pick(items, name, where)) ?? items) {
      const under = (prefix: string): string => isOne ? prefix : `${prefix}/${own.name}`;
      const name = ref.name === undefined ? own.name : under(ref.name);
      const digest = digestOf(own);
      const twin = found.find(({ item }) => item.name === name && item.digest === digest);
      if (twin && inFile) twin.item.refs.push(ref);
      else {
        const item = { ...own, name, kind, digest, refs: [ref] };
        found.push({ item, longName: inFile ? `${parent}/${name}` : under(ref.source) });
      }
    }
  }
  const namesakes = Map.groupBy(found, ({ item }) => item.name);
  const named = new Map<string, Named<T>>();
  for (const { item, longName } of found) {
    const name = namesakes.get(item.name)!.length > 1 ? longName : item.name;
    if (!named.has(name)) named.set(name, Object.assign({}, item, { name }));
    else if (inFile) {
      refuse(item.refs[0].where!, `two traces are called ${name}; give one a "name"`);
    }
  }
  return { named: [...named.values()], notes };
}

function digestOf(file: LoadedTrace | LoadedDelay): string {
  if ("trace" in file) return traceDigest(file.trace);
  return digest(JSON.stringify([file.intervalMs, file.oneWayMs]));
}

type Located = { parsed: SchemeRef; where: string };

function listedIn(
  values: readonly { parsed?: SchemeRef | SchemeRef[]; where: string }[],
): Located[] {
  return values.flatMap(({ parsed = [], where }) =>
    [parsed].flat().map((parsed) => ({ parsed, where }))
  );
}

/** The flows beside those under test. */
function otherFlows(grids: readonly Request[]): Located[] {
  return listedIn(grids.flatMap(({ against = [], reverse = [] }) => [...against, ...reverse]));
}

/** Every reference that could name the file of a user's scheme or queue. */
function schemeRefs(request: Experiment<Request>, grids: readonly Request[]): Located[] {
  const { scheme = [], scenario } = request;
  const inScenario = [
    ...scenario?.flows.flatMap((flow) => flow.scheme ?? []) ?? [],
    ...[...scenario?.hops ?? [], ...scenario?.ackHops ?? []].flatMap((hop) => hop.queue?.id ?? []),
  ];
  return [
    ...listedIn([...scheme, ...grids.flatMap(({ queue = [] }) => queue)]),
    ...otherFlows(grids),
    ...inScenario.map((name) => ({ parsed: { name, params: {} }, where: "scenario" })),
  ];
}

async function loadSizes(
  request: Experiment<Request>,
  grids: readonly Request[],
  { schemes, folder }: { schemes: SchemeFiles; folder: string },
): Promise<SizeFiles> {
  const sources = [
    ...grids.flatMap(({ source = [] }) => source),
    ...otherFlows(grids).map(({ parsed, where }) => (
      { parsed: splitSource(disambiguated(parsed, schemes), schemes)[1]?.params, where }
    )),
    ...request.scenario?.flows.map(({ source }) => ({ parsed: source, where: "scenario" })) ?? [],
  ];
  const sizes = new Map<string, SizeTable>();
  for (const { parsed, where } of sources) {
    const name = sizeFileOf(parsed);
    if (name === undefined || sizes.has(name)) continue;
    const path = resolve(folder, name);
    if (!statOf(path) && /^\w*$/.test(name) || name === "") {
      refuse(
        where,
        `sizes: no such file, and an ${unknownName("distribution", name, SIZE_DISTRIBUTIONS)}`,
      );
    }
    sizes.set(name, await readSizes(path, name).catch((error) => rethrow(where, error)));
  }
  return sizes;
}

function sizesNote([name, sizes]: [string, SizeTable]): string {
  const { meanBytes } = flowSizesOf({ kind: "short-flows", sizes });
  const mean = Math.round(meanBytes).toLocaleString("en-US");
  const count = counted(sizes.length, "size");
  return `${name}: ${count}, linear between them; the mean is ${mean} bytes`;
}

function readingNotes(files: Loaded["files"], grids: readonly Request[]): string[] {
  const given = {
    delay: grids.some((grid) => grid.delay || grid.rtt),
    loss: grids.some((grid) => grid.loss),
  };
  const [traces, uplinks] = [files.trace, files.uplink]
    .map((all) => all.filter(({ kind }) => kind === "user"));
  return [
    ...traces.flatMap((each) => [`${each.name}: ${each.how}`, ...unusedNotes(each, given)]),
    ...uplinks.map(({ name, how }) => `${name} (ACK direction): ${how}`),
    ...files.delay.map(({ name, how, rows }) => {
      const follows = [...traces, ...uplinks].some((each: Reading) => mustFollow(rows, each.rows));
      return `${name}: ${how}${follows ? `; ${IN_STEP}` : ""}`;
    }),
  ];
}

export async function loadExperiment(
  request: Experiment<Request>,
  origin: Origin,
): Promise<Loaded> {
  const grids = [request, ...request.paired ?? []];
  const { folder } = origin;
  const { files: schemes, userSchemes } = await loadSchemeFiles(schemeRefs(request, grids), folder);
  const sizes = await loadSizes(request, grids, { schemes, folder });
  const isNumber = (name: FileSetting, { source }: FileRef): boolean =>
    namesNumber(name, source) && !statOf(resolve(folder, source));
  const [traces, uplinks, delays] = FILE_SETTINGS.map((name) =>
    grids.flatMap((grid) => grid[name] ?? []).filter((ref) => !isNumber(name, ref))
  );
  const trace = await loadNamed(traces, origin, traceSource);
  const uplink = await loadNamed(uplinks, origin, traceSource);
  const delay = await loadNamed(delays, origin, delaySource);
  const files = { trace: trace.named, uplink: uplink.named, delay: delay.named };
  if (origin.kind === "flags" && files.uplink.length > 1) {
    refuse("--uplink", `${uplinks[0].source} holds several traces; name one of them`);
  }
  const [common, ...paired] = grids.map((grid) => {
    const axes = FILE_SETTINGS.filter((name) => grid[name]).map((name) => {
      const numbers = grid[name]!.filter((ref) => isNumber(name, ref))
        .map(({ source, where = `--${name}` }) => parseSetting(name, source, where));
      const own = files[name].filter(({ refs }) => refs.some((ref) => grid[name]!.includes(ref)));
      return [name, [...uniqueBy(numbers, ({ given }) => given), ...own.map(fileValue)]];
    });
    return { ...grid, ...Object.fromEntries(axes) } as Grid;
  });
  const notes = unique([
    ...hidingNotes(schemes.values()),
    ...trace.notes,
    ...uplink.notes,
    ...readingNotes(files, grids),
    ...[...sizes].map(sizesNote),
  ]);
  const experiment = { ...common, sizes, ...(request.paired && { paired }) };
  const paths = [...[...traces, ...uplinks, ...delays].map(({ source }) => source), ...sizes.keys()]
    .map((name) => resolve(folder, name)).concat(userSchemes.map(({ path }) => path));
  return { experiment, schemes, userSchemes, files, paths, notes };
}
