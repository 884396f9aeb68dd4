/** Loads the traces that a user lists, and gives each a name of its own. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { unique } from "../tables/stats.ts";
import { type LoadedTrace, type ReadOptions, readTrace } from "../traces/read.ts";
import { describeSet, loadTraceSet, SET_NAMES } from "../traces/sets.ts";

/**
 * Each choice is a file or a folder, relative to `folder`, or else the name of a set. A trace goes by
 * its base name, or by the path as given where two share one. `notes` say how each was read.
 */
export async function loadNamedTraces(
  choices: readonly string[],
  folder: string,
  options: ReadOptions,
): Promise<{ traces: LoadedTrace[]; notes: string[] }> {
  const found: [loaded: LoadedTrace, longName: string][] = [];
  const notes: string[] = [];
  for (const choice of unique(choices)) {
    const path = resolve(folder, choice);
    const kind = statSync(path, { throwIfNoEntry: false });
    if (kind?.isDirectory() || (!kind && SET_NAMES.includes(choice))) {
      const set = await loadTraceSet(kind ? path : choice, options);
      for (const loaded of set.traces) found.push([loaded, `${choice}/${loaded.name}`]);
      notes.push(describeSet(set), ...set.notes);
    } else {
      const loaded = await readTrace(path, {
        ...options,
        shared: options.shared || choices.length > 1,
      });
      found.push([loaded, choice]);
      notes.push(`${loaded.name}: ${loaded.how}`);
    }
  }
  const traces = found.map(([loaded, longName]) =>
    found.some(([other]) => other !== loaded && other.name === loaded.name)
      ? { ...loaded, name: longName }
      : loaded
  );
  return { traces, notes };
}
