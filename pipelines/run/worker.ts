/// <reference lib="deno.worker" />
/** A worker thread: takes scenarios, and answers each with its result. */
import { InputError, messageOf } from "../../core/input/errors.ts";
import type { Definition } from "../../core/scheme.ts";
import { simulate } from "../../core/simulate.ts";
import type { Trace } from "../../core/trace.ts";
import type { Needs } from "./needs.ts";
import { BEATS, NOW_MS, type Outcome, type Request, type SchemeFile } from "./protocol.ts";

interface Loaded {
  readonly schemes: Definition[];
  needs(): Needs;
}

const traces: Record<string, Trace> = Object.create(null);
let loaded: Promise<Loaded>;
let pulse: Int32Array;

function onProgress(nowUs: number): void {
  pulse[NOW_MS] = nowUs / 1000;
  pulse[BEATS]++;
}

async function load(files: readonly SchemeFile[]): Promise<Loaded> {
  if (files.length === 0) return { schemes: [], needs: () => ({ inputs: {} }) };
  // Loaded here, so that a worker for built-in schemes starts without Node's modules.
  return (await import("./watch.ts")).importWatched(files);
}

self.onmessage = async ({ data }: MessageEvent<Request>): Promise<void> => {
  if ("pulse" in data) {
    pulse = data.pulse;
    loaded = load(data.schemeFiles);
    return;
  }
  Object.assign(traces, data.newTraces);
  try {
    const { schemes, needs } = await loaded;
    onProgress(0);
    const result = simulate(data.scenario, { traces, schemes, onProgress });
    self.postMessage({ result, needs: needs() } satisfies Outcome);
  } catch (error) {
    const isInput = error instanceof InputError;
    self.postMessage({ error: messageOf(error), isInput } satisfies Outcome);
  }
};
