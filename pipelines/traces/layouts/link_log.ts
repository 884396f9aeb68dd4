/** The log of Mahimahi's `mm-link`, or Pantheon's merged one: a trace, and a real run over it. */
import { MTU_BYTES, OPPORTUNITY_BYTES } from "../../../core/units.ts";
import { counted } from "../../tables/words.ts";
import { brief, quote, Refusal } from "../text/refusal.ts";
import { eachLine, holdsNothing, type Text } from "../text/text.ts";
import type { Reading } from "../types.ts";
import { checkDuration, TraceBuilder } from "./builder.ts";

/** Time, event letter, and up to two numbers. Forks add further columns, which are ignored. */
const EVENT =
  /^\s*(\d+)(\.\d+)?\s+([#+-]|[a-z]+)(?:\s+(\d{1,15}))?(?:\s+(-?\d{1,15}(?:\.\d+)?))?(?:\s|$)/i;
/** How abcsim's own logs give a drop. */
const DROP_COMMENT = /^# \d+ d (\d{1,15}) \d+/;

export function isLinkLog(head: readonly string[]): boolean {
  return head.some((line) => /^\s*# (base timestamp:|mahimahi mm-link)/i.test(line)) ||
    head.some((line) => /^\s*\d+(\.\d+)?\s+(# 150[04]|\+ \d+)(\s|$)/.test(line));
}

class Events {
  readonly builder = new TraceBuilder();
  readonly departures = {
    timesMs: [] as number[],
    bytes: [] as number[],
    packets: [] as number[],
    queueSumMs: [] as number[],
  };
  readonly packetsByQueueMs = new Map<number, number>();
  capacityBytes = 0;
  drops = 0;
  unknown = 0;
  /** Arrivals that have not left. */
  outstanding = 0;
  /** Pantheon writes fractions of a millisecond, and delays from end to end. */
  isTunnel = false;
  minDelayMs = Infinity;
  /** The latest time so far, counted from the first event as `mm-throughput-graph` does. */
  nowMs = 0;
  #firstMs: number | undefined;
  #lastOpportunityMs = 0;
  #packetsOffered = 0;

  read(line: string, number: number): void {
    const match = EVENT.exec(line);
    const isTitle = !match && this.#firstMs === undefined && !/^\s*\d/.test(line);
    if (!match) this.drops += Number(DROP_COMMENT.exec(line)?.[1] ?? 0);
    if (isTitle || (!match && holdsNothing(line))) return;
    const [, time, fraction, letter, first, second] = match ?? [];
    const lacksNumber = letter === "-" ? !first || !second : /[#+]/.test(letter) && !first;
    if (!match || lacksNumber) {
      throw new Refusal(`${quote(line)} is not an mm-link event, or is cut short`, number);
    }
    const stampMs = Number(fraction ? time + fraction : time);
    const timeMs = Math.round(stampMs - (this.#firstMs ??= stampMs));
    if (fraction) this.isTunnel = true;
    checkDuration(timeMs, number);
    this.nowMs = Math.max(this.nowMs, timeMs);
    if (letter === "#") this.#offer(timeMs, Number(first), number);
    else if (letter === "-") {
      this.#depart(Number(first), this.isTunnel ? Number(second) : Math.floor(Number(second)));
    } else if (letter === "d") this.drops += second ? Number(first) : 1;
    else if (letter === "+") this.outstanding++;
    else this.unknown++;
  }

  #offer(timeMs: number, bytes: number, line: number): void {
    if (timeMs < this.#lastOpportunityMs) {
      throw new Refusal("an opportunity is earlier than the one above; they must be sorted", line);
    }
    this.#lastOpportunityMs = timeMs;
    this.capacityBytes += bytes;
    this.#packetsOffered += bytes === OPPORTUNITY_BYTES ? 1 : bytes / MTU_BYTES;
    const due = Math.round(this.#packetsOffered) - this.builder.packets;
    if (due > 0) this.builder.add(timeMs, due, line);
  }

  #depart(size: number, queueMs: number): void {
    const { timesMs, bytes, packets, queueSumMs } = this.departures;
    if (timesMs.at(-1) !== this.#lastOpportunityMs) {
      timesMs.push(this.#lastOpportunityMs);
      for (const sums of [bytes, packets, queueSumMs]) sums.push(0);
    }
    const last = timesMs.length - 1;
    bytes[last] += size;
    packets[last]++;
    this.outstanding--;
    this.minDelayMs = Math.min(this.minDelayMs, queueMs);
    queueSumMs[last] += queueMs;
    const rounded = Math.round(queueMs * 10) / 10;
    this.packetsByQueueMs.set(rounded, (this.packetsByQueueMs.get(rounded) ?? 0) + 1);
  }

  /** Subtracts the minimum from a tunnel's delays. Packets that never left count as dropped. */
  removePropagation(): void {
    const { packets, queueSumMs } = this.departures;
    packets.forEach((count, i) => queueSumMs[i] -= count * this.minDelayMs);
    const delays = [...this.packetsByQueueMs].sort(([a], [b]) => a - b);
    this.packetsByQueueMs.clear();
    for (const [ms, count] of delays) this.packetsByQueueMs.set(ms - delays[0][0], count);
    this.drops ||= Math.max(this.outstanding, 0);
  }
}

export async function readLinkLog(text: Text): Promise<Reading> {
  const events = new Events();
  await eachLine(text, (line, number) => events.read(line, number));
  if (events.isTunnel) events.removePropagation();
  const { builder, departures, packetsByQueueMs, drops, unknown, isTunnel, minDelayMs } = events;
  if (builder.packets === 0) {
    throw new Refusal('a log without opportunities ("MS # BYTES") shows traffic, not capacity');
  }
  const opportunityBytes = events.capacityBytes / builder.packets;
  const lines = counted(builder.packets, "opportunity line");
  const rest = unknown ? `; ${counted(unknown, "event")} of other kinds left out` : "";
  const delays = isTunnel && minDelayMs < Infinity
    ? `queuing is the delay above the least, ${brief(minDelayMs)} ms, and ` +
      "drops are packets that never left"
    : "delays are queuing only, without propagation";
  return {
    trace: builder.finish(events.nowMs),
    format: "mm-link",
    how: `${isTunnel ? "Pantheon" : "mm-link"} log, capacity from ${lines}, ` +
      `time from its first event; ${delays}${rest}`,
    log: { opportunityBytes, departures, packetsByQueueMs, drops },
  };
}
