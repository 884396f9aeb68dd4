/** The traces that a sweep file names. */
import { basename, dirname, resolve } from "node:path";
import { InputError, unknownName } from "../../core/errors.ts";
import type { Trace } from "../../core/trace.ts";
import { traceDigest } from "../run/runner.ts";
import { unique } from "../tables/stats.ts";
import { type LoadedTrace, readTrace } from "../traces/read.ts";
import { loadTraceSet, SET_NAMES, type TraceSet } from "../traces/sets.ts";
import type { TraceEntry } from "./file.ts";

export interface SweepTrace {
  /** No two traces of a sweep share one. */
  readonly name: string;
  readonly trace: Trace;
  readonly kind: TraceSet["kind"];
  readonly how: string;
  readonly digest: string;
}

interface Source extends Pick<TraceSet, "kind" | "notes"> {
  readonly traces: readonly LoadedTrace[];
  /** The set or the folder that they are in. */
  readonly parent: string;
  readonly isFile: boolean;
}

/** The readers ask for flags, which are keys here. */
function withKeys(message: string): string {
  return message.replace(
    /(?<=^|[\s(])--(unit|column|interval)\b:?/g,
    (_, flag) => flag === "interval" ? "interval_ms:" : `${flag}:`,
  );
}

async function read({ source, options }: TraceEntry, folder: string): Promise<Source> {
  const isSet = SET_NAMES.includes(source);
  const path = resolve(folder, source);
  const info = await Deno.stat(path).catch(() => undefined);
  if (isSet || info?.isDirectory) {
    const set = await loadTraceSet(isSet ? source : path, options);
    const notes = set.notes.filter((note) => isSet || note.includes(": skipped, "));
    return { ...set, notes, parent: set.name, isFile: false };
  }
  if (!info && /^\w+$/.test(source)) {
    throw new InputError(`no such file, and an ${unknownName("trace set", source, SET_NAMES)}`);
  }
  const traces = [await readTrace(path, options)];
  return { kind: "user", traces, notes: [], parent: basename(dirname(path)), isFile: true };
}

function chosen({ only }: TraceEntry, { traces }: Source): readonly LoadedTrace[] {
  return only?.map((field) =>
    traces.find(({ name }) => name === field.text()) ??
      field.refuse(unknownName("trace", field.text(), traces.map(({ name }) => name)))
  ) ?? traces;
}

/**
 * Paths are relative to `folder`. A trace that is listed twice runs once; different traces of one
 * name are told apart by their folders.
 */
export async function loadTraces(
  entries: readonly TraceEntry[],
  folder: string,
): Promise<{ traces: SweepTrace[]; notes: string[] }> {
  const found: (SweepTrace & { entry: TraceEntry; parent: string })[] = [];
  const notes: string[] = [];
  for (const entry of entries) {
    const source = await read(entry, folder).catch((error) => {
      throw error instanceof InputError ? entry.field.refuse(withKeys(error.message)) : error;
    });
    notes.push(...source.notes);
    const { kind, parent, isFile } = source;
    for (const { name: own, trace, how } of chosen(entry, source)) {
      const name = entry.name === undefined ? own : isFile ? entry.name : `${entry.name}/${own}`;
      const digest = traceDigest(trace);
      if (found.some((other) => other.name === name && other.digest === digest)) continue;
      found.push({ name, trace, kind, how: withKeys(how), digest, entry, parent });
    }
  }
  const namesakes = Map.groupBy(found, ({ name }) => name);
  const traces = new Map<string, SweepTrace>();
  for (const { entry, parent, ...each } of found) {
    const name = namesakes.get(each.name)!.length > 1 ? `${parent}/${each.name}` : each.name;
    if (traces.has(name)) entry.field.refuse(`two traces are called ${name}; give one a "name"`);
    traces.set(name, { ...each, name });
    if (each.kind === "user") notes.push(`${name}: ${each.how}`);
  }
  return { traces: [...traces.values()], notes: unique(notes) };
}
