/** Chooses and packs the traces that the page holds. */
import { gzipSync } from "node:zlib";
import type { TraceSet } from "../../pipelines/traces/sets/sets.ts";
import type { LoadedTrace } from "../../pipelines/traces/types.ts";
import { type Held, packed } from "../data.ts";

/** As many of the set's traces as fit, the downlink first. The page generates synthetic ones itself. */
export function heldOf(set: TraceSet, roomBytes: number): Held[] {
  if (set.kind === "synthetic") return [];
  const isUsers = set.kind === "user";
  const rank = ({ name }: LoadedTrace): number => name === set.downlink ? 0 : 1;
  const held: Held[] = [];
  for (const loaded of set.traces.toSorted((a, b) => rank(a) - rank(b))) {
    const { name, trace, usedOptions: reading = {} } = loaded;
    const source = `${isUsers ? "./" : ""}${set.name}/${name}`;
    const gzip = gzipSync(packed(trace), { level: 4 }).toString("base64");
    const entry = { name, source, gzip, reading: isUsers ? reading : {} };
    const bytes = JSON.stringify(entry).length;
    if (bytes > roomBytes) continue;
    roomBytes -= bytes;
    held.push(entry);
  }
  return held;
}
