/** What the page is built with, beside its own script. */
import type { Trace } from "../core/trace.ts";
import type { ReadOptions } from "../pipelines/traces/types.ts";

/** A trace that the page holds. */
export interface Held {
  readonly name: string;
  /** What `sim --trace` calls it, and how `sim` must read it. */
  readonly source: string;
  readonly reading: ReadOptions;
  /** Of `packed`, in base 64. */
  readonly gzip: string;
}

export interface PageData {
  readonly worker: string;
  /** The controller that the editor begins with. */
  readonly example: string;
  readonly areRecordings: boolean;
  /** The name of the trace that the figures use as their uplink. */
  readonly uplink: string;
  /** The first is the usual one. */
  readonly held: readonly Held[];
}

/** The gaps between a trace's times and then its counts, a plane for each byte: that zips well. */
export function packed({ timesMs, counts }: Trace): Uint8Array {
  const { length } = counts;
  const bytes = new Uint8Array(8 * length);
  for (let i = 0; i < length; i++) {
    const gapMs = timesMs[i] - (i > 0 ? timesMs[i - 1] : 0);
    for (let plane = 0; plane < 4; plane++) {
      bytes[plane * length + i] = gapMs >>> 8 * plane;
      bytes[(4 + plane) * length + i] = counts[i] >>> 8 * plane;
    }
  }
  return bytes;
}

export function unpacked(bytes: Uint8Array): Trace {
  const length = bytes.length / 8;
  const [timesMs, counts] = [new Uint32Array(length), new Uint32Array(length)];
  for (let i = 0; i < length; i++) {
    for (let plane = 0; plane < 4; plane++) {
      timesMs[i] |= bytes[plane * length + i] << 8 * plane;
      counts[i] |= bytes[(4 + plane) * length + i] << 8 * plane;
    }
    if (i > 0) timesMs[i] += timesMs[i - 1];
  }
  return { timesMs, counts };
}
