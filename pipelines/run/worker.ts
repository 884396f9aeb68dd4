/// <reference lib="deno.worker" />
/** A worker thread: takes scenarios, and answers each with its result as JSON. */
import { InputError, messageOf } from "../../core/errors.ts";
import type { Scheme } from "../../core/scheme.ts";
import { simulate } from "../../core/simulate.ts";
import type { Trace } from "../../core/trace.ts";
import { importScheme } from "./user_scheme.ts";
import { BEATS, NOW_MS, type Outcome, type Request } from "./protocol.ts";

const traces: Record<string, Trace> = Object.create(null);
let schemes: Promise<Scheme[]>;
let pulse: Int32Array;

function onProgress(nowUs: number): void {
  pulse[NOW_MS] = nowUs / 1000;
  pulse[BEATS]++;
}

self.onmessage = async ({ data }: MessageEvent<Request>): Promise<void> => {
  if ("pulse" in data) {
    pulse = data.pulse;
    schemes = Promise.all(data.schemePaths.map(importScheme));
    return;
  }
  Object.assign(traces, data.newTraces);
  let outcome: Outcome;
  try {
    const options = { traces, schemes: await schemes, onProgress };
    onProgress(0);
    outcome = { json: JSON.stringify(simulate(data.scenario, options)) };
  } catch (error) {
    outcome = { error: messageOf(error), isInput: error instanceof InputError };
  }
  self.postMessage(outcome);
};
