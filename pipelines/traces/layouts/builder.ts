/** Making a Trace, from single opportunities or from amounts of data over spans of time. */
import type { Trace } from "../../../core/trace.ts";
import { MTU_BYTES, toMbps, US_PER_MS } from "../../../core/units.ts";
import { TRACE_LIMITS } from "../text/limits.ts";
import { brief, Refusal } from "../text/refusal.ts";

const MAX_PACKETS_PER_MS = Math.ceil(TRACE_LIMITS.rateMbps / toMbps(MTU_BYTES, US_PER_MS));
/** Keeps a sum that should be whole from falling just short of it in floating point. */
const ROUNDING_SLACK = 1e-6;

export function checkDuration(durationMs: number, line?: number): void {
  if (durationMs <= TRACE_LIMITS.durationMs) return;
  const limitS = TRACE_LIMITS.durationMs / 1000;
  throw new Refusal(`reaches ${brief(durationMs / 1000)} s, beyond the limit of ${limitS} s`, line);
}

const tooFast = (line?: number): Refusal =>
  new Refusal(`the rate is beyond the limit of ${TRACE_LIMITS.rateMbps} Mbit/s`, line);

function doubled(array: Uint32Array): Uint32Array {
  const larger = new Uint32Array(array.length * 2);
  larger.set(array);
  return larger;
}

/** Collects opportunities in order of time. Memory grows with milliseconds, not with packets. */
export class TraceBuilder {
  #timesMs: Uint32Array;
  #counts: Uint32Array;
  #length = 0;
  packets = 0;

  constructor(expectedLength = 1024) {
    this.#timesMs = new Uint32Array(expectedLength);
    this.#counts = new Uint32Array(expectedLength);
  }

  add(timeMs: number, count: number, line?: number): void {
    if (this.#length === 0 || this.#timesMs[this.#length - 1] !== timeMs) {
      checkDuration(timeMs, line);
      if (this.#length === this.#timesMs.length) {
        this.#timesMs = doubled(this.#timesMs);
        this.#counts = doubled(this.#counts);
      }
      this.#timesMs[this.#length++] = timeMs;
    }
    if (this.#counts[this.#length - 1] + count > MAX_PACKETS_PER_MS) throw tooFast(line);
    this.#counts[this.#length - 1] += count;
    this.packets += count;
  }

  /** The trace, which repeats after `endMs`. */
  finish(endMs: number): Trace {
    if (this.packets === 0) throw new Refusal("the link never delivers a whole packet");
    if (endMs < 1) throw new Refusal("the trace lasts less than 1 ms");
    this.add(endMs, 0);
    // A view would carry its whole buffer to every worker.
    const cut = (array: Uint32Array): Uint32Array =>
      array.length === this.#length ? array : array.slice(0, this.#length);
    return { timesMs: cut(this.#timesMs), counts: cut(this.#counts) };
  }
}

/** Consecutive spans of time, each with the bytes that the link can carry in it. */
export interface Spans {
  readonly durationsMs: ArrayLike<number>;
  readonly bytes: ArrayLike<number>;
  /** The line of the file behind each span. */
  readonly lines: ArrayLike<number | undefined>;
}

/**
 * Gives an opportunity whenever the running total of bytes passes another packet. Rounding the
 * total, and not each span, keeps the trace within one packet of the file at all times.
 */
export function traceOfSpans(spans: Spans): Trace {
  const { durationsMs, lines } = spans;
  // The limits are checked before anything large is allocated.
  let totalMs = 0, totalBytes = 0;
  for (let i = 0; i < spans.bytes.length; i++) {
    checkDuration(totalMs += durationsMs[i], lines[i]);
    const rateMbps = toMbps(spans.bytes[i], Math.max(durationsMs[i], 1) * US_PER_MS);
    if (!(rateMbps <= TRACE_LIMITS.rateMbps)) throw tooFast(lines[i]);
    totalBytes += spans.bytes[i];
  }
  const endMs = Math.round(totalMs);
  const totalPackets = Math.round(totalBytes / MTU_BYTES);
  const builder = new TraceBuilder(Math.min(endMs, totalPackets) + 1);
  let startMs = 0, bytesBefore = 0, nowMs = 1;
  for (let i = 0; i < spans.bytes.length; i++) {
    const durationMs = durationsMs[i], bytes = spans.bytes[i];
    for (; nowMs < endMs && nowMs <= startMs + durationMs; nowMs++) {
      const bytesSoFar = bytesBefore + bytes * (nowMs - startMs) / durationMs;
      const due = Math.floor(bytesSoFar / MTU_BYTES + ROUNDING_SLACK) - builder.packets;
      if (due > 0) builder.add(nowMs, due, lines[i]);
    }
    startMs += durationMs;
    bytesBefore += bytes;
  }
  builder.add(endMs, totalPackets - builder.packets);
  return builder.finish(endMs);
}
