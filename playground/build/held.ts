/** Chooses and packs the traces that the page holds. */
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { InputError } from "../../core/input/errors.ts";
import { traceDigest } from "../../pipelines/run/runner.ts";
import { combinations } from "../../pipelines/tables/stats.ts";
import { type LoadedTrace, type ReadOptions, readTrace } from "../../pipelines/traces/read.ts";
import type { TraceSet } from "../../pipelines/traces/sets/sets.ts";
import { type Held, packed } from "../data.ts";

/** Where a user's set came from. */
export interface Origin {
  readonly folder: string;
  readonly reading: ReadOptions;
}

/**
 * The fewest options with which the file alone reads as it did in its folder. There a file ignores
 * those that it does not need, but `sim` would apply them all.
 */
async function readingOf({ name, trace }: LoadedTrace, origin?: Origin): Promise<ReadOptions> {
  const given = Object.entries(origin?.reading ?? {}).filter(([, value]) => value !== undefined);
  if (given.length === 0) return {};
  const subsets = combinations(given.map((entry) => [[], [entry]])).map((each) => each.flat());
  for (const subset of subsets.sort((a, b) => a.length - b.length)) {
    try {
      const alone = await readTrace(join(origin!.folder, name), Object.fromEntries(subset));
      if (traceDigest(alone.trace) === traceDigest(trace)) return Object.fromEntries(subset);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return origin!.reading;
}

/** As many of the set's traces as fit, the downlink first. The page generates the stand-ins itself. */
export async function heldOf(set: TraceSet, roomBytes: number, origin?: Origin): Promise<Held[]> {
  if (set.kind === "synthetic") return [];
  const isUsers = set.kind === "user";
  const rank = ({ name }: LoadedTrace): number => name === set.downlink ? 0 : 1;
  const held: Held[] = [];
  for (const loaded of set.traces.toSorted((a, b) => rank(a) - rank(b))) {
    const { name, trace } = loaded;
    const source = `${isUsers ? "./" : ""}${set.name}/${name}`;
    const gzip = gzipSync(packed(trace), { level: 4 }).toString("base64");
    const bytes = JSON.stringify({ name, source, gzip, ...origin?.reading }).length;
    if (bytes > roomBytes) continue;
    roomBytes -= bytes;
    held.push({ name, source, gzip, reading: isUsers ? await readingOf(loaded, origin) : {} });
  }
  return held;
}
