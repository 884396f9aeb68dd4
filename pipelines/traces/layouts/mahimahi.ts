/** Mahimahi's own format: each line is a millisecond at which one packet may leave. */
import { type Trace, traceMeanMbps, tracePeriodMs } from "../../../core/trace.ts";
import { counted } from "../../tables/words.ts";
import { brief, quote, Refusal } from "../text/refusal.ts";
import { holdsNothing, type Text, wholeLines } from "../text/text.ts";
import type { ReadContext, Reading } from "../types.ts";
import { TraceBuilder } from "./builder.ts";

/** The value of `--unit` which says that a column holds delivery times. */
export const MAHIMAHI_UNIT = "mahimahi";
/** A sorted list of this many lines is a recording; a shorter one might be rates. */
export const SURE_LINES = 2000;
/** Slower than any link that people emulate, but usual for rates mistaken for times. */
const IMPLAUSIBLE_MBPS = 0.05;
/** Traces made by hand for a fixed rate repeat one small time, up to about this one. */
const HANDMADE_PERIOD_MS = 4;

const NEWLINE = 10;
const ZERO = 48;
const LINES_PER_CHUNK = 65_536;

/** The time on a line that is more than bare digits; undefined if it holds none. */
function timeOn(line: string, number: number, ifRates: string): number | undefined {
  if (holdsNothing(line)) return undefined;
  const match = /^[\s"]*\+?(\d+)(?:\.0*)?[\s",;]*(?:#.*)?$/.exec(line);
  if (match) return Number(match[1]);
  throw new Refusal(`${quote(line)} is not a whole number of milliseconds; ${ifRates}`, number);
}

class TimeList {
  readonly builder = new TraceBuilder();
  lastMs = 0;
  #line = 0;

  /** `ifRates` is the advice for a file that holds rates and not times. */
  constructor(readonly firstLine: number, readonly ifRates: string) {}

  /** Scans characters, because a string for each of 75 million lines would take ten times as long. */
  scan(block: string): void {
    for (let i = 0; i < block.length; i++) {
      const start = i;
      let value = 0, digit;
      while ((digit = block.charCodeAt(i) - ZERO) >= 0 && digit <= 9) {
        value = value * 10 + digit;
        i++;
      }
      const bare = digit + ZERO === NEWLINE;
      if (!bare) i = block.indexOf("\n", i);
      if (++this.#line < this.firstLine || i === start) continue;
      const timeMs = bare ? value : timeOn(block.slice(start, i), this.#line, this.ifRates);
      if (timeMs !== undefined) this.#add(timeMs);
    }
  }

  #add(timeMs: number): void {
    if (timeMs < this.lastMs) {
      const cause = `${timeMs} follows ${this.lastMs}, but Mahimahi times must be sorted`;
      throw new Refusal(`${cause}; ${this.ifRates}`, this.#line);
    }
    this.builder.add(timeMs, 1, this.#line);
    this.lastMs = timeMs;
  }
}

/** Why sorted whole numbers are more likely rates than times, if they are. */
function doubtAbout(trace: Trace, packets: number): string | undefined {
  const meanMbps = traceMeanMbps(trace);
  if (meanMbps < IMPLAUSIBLE_MBPS) {
    return `would carry only ${brief(meanMbps)} Mbit/s (under ${IMPLAUSIBLE_MBPS})`;
  }
  const firstMs = trace.timesMs[0], periodMs = tracePeriodMs(trace);
  const isIdle = packets > 1 && periodMs > HANDMADE_PERIOD_MS && firstMs > periodMs / 2 + 1;
  return isIdle ? `would be idle for the first ${firstMs} of its ${periodMs} ms` : undefined;
}

/** Reads the times from line `firstLine` on; what stands above it is a title. */
export async function readMahimahi(
  text: Text,
  firstLine: number,
  options: ReadContext,
): Promise<Reading> {
  const { spell } = options;
  const ifRates = `if these are rates, give ${spell("unit")} and ${spell("interval", "MS")}`;
  const list = new TimeList(firstLine, ifRates);
  for await (const block of wholeLines(text)) list.scan(block);
  if (list.lastMs === 0) {
    throw new Refusal("every time is zero, but a Mahimahi trace must end after 0 ms", firstLine);
  }
  const trace = list.builder.finish(list.lastMs);
  const { packets } = list.builder;
  const stated = options.unit === MAHIMAHI_UNIT;
  if (stated) options.used.unit = MAHIMAHI_UNIT;
  const doubt = stated ? undefined : doubtAbout(trace, packets);
  const ifTimes = `if times, ${spell("unit", MAHIMAHI_UNIT)}`;
  if (doubt) throw new Refusal(`as Mahimahi times, this link ${doubt}; ${ifRates}; ${ifTimes}`);
  const warning = stated || packets >= SURE_LINES ? "" : `; not as rates (${ifRates})`;
  const how = `Mahimahi delivery times, ${counted(packets, "packet")} in ${list.lastMs} ms`;
  return { trace, format: "mahimahi", how: how + warning };
}

/**
 * The trace as a Mahimahi file, in chunks. That format cannot end in an outage, so the last
 * opportunity before one moves to the end, which keeps both the period and the mean rate.
 */
export function* toMahimahi({ timesMs, counts }: Trace): Iterable<string> {
  const last = timesMs.length - 1;
  const moved = counts[last] === 0 ? 1 : 0;
  let chunk = "", lines = 0;
  for (let i = 0; i <= last; i++) {
    const count = counts[i] + (i === last ? moved : i === last - 1 ? -moved : 0);
    chunk += `${timesMs[i]}\n`.repeat(count);
    if ((lines += count) < LINES_PER_CHUNK && i < last) continue;
    yield chunk;
    chunk = "";
    lines = 0;
  }
}
