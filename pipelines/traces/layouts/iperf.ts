/** What iperf prints, as text or as JSON: the rate in each interval of one or more tests. */
import { mean, sum, unique } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { isRecord, valueAt } from "../tables/json.ts";
import { chooseLabel, conditionsOf } from "../tables/labels.ts";
import { SAMPLE_ROWS, type Table, tableOf } from "../tables/table.ts";
import { brief, quote, Refusal } from "../text/refusal.ts";
import { eachRow, type Text } from "../text/text.ts";
import type { ReadContext, Reading } from "../types.ts";
import { traceOfSpans } from "./builder.ts";

interface Interval {
  /** Counts the tests of the file. */
  readonly test: number;
  /** Upload is from the client to the server. */
  readonly direction: "upload" | "download";
  readonly stream: string;
  readonly startS: number;
  readonly seconds: number;
  readonly bitsPerS: number;
  /** A UDP sender's rate, which says nothing of what arrived. */
  readonly isOffered: boolean;
  /** How many datagrams a UDP receiver missed. */
  readonly lost?: number;
  /** The mean over the TCP streams that this end sends. Only the JSON has it. */
  readonly rttUs?: number;
  readonly isOmitted: boolean;
  /** From the server's report, which a client appends to its own. */
  readonly isAppended: boolean;
  readonly line?: number;
}

const SUM = "SUM";
const DEEPEST_WRAPPING = 4;
const NUMBER = String.raw`\d{1,15}(?:[.,]\d+)?`;
const ROW = new RegExp(
  String.raw`(?:\[\s*(?<stream>[\w*-]+)\]\s*(?:\[(?<role>[TR]X-[CS])\])?\s*|(?<![\d.,]))` +
    String.raw`(?<start>${NUMBER})\s*-\s*(?<end>${NUMBER})\s+sec\s+` +
    String.raw`(?<transfer>${NUMBER})\s+(?<size>[KMGT]?)Bytes\s+` +
    String.raw`(?<rate>${NUMBER})\s+(?<prefix>[KMGT]?)(?<base>bits|Bytes)/sec(?<rest>.*)`,
  "i",
);
const ROW_START = /\]\s*[\d.,]+\s*-\s*[\d.,]+\s+sec\b/;

/** In JSON, such lines may stand inside a string. */
export function isIperfText(head: readonly string[]): boolean {
  return head.some((line) => /\/sec/i.test(line) && !/"\s*:/.test(line) && ROW.test(line));
}

const numberOf = (text: string): number => Number(text.replace(",", "."));

/** iperf counts bytes in powers of 1024, and bits in powers of 1000. */
function bitsIn(prefix: string, base: string): number {
  const power = " KMGT".indexOf(prefix.toUpperCase() || " ");
  return /bits/i.test(base) ? 1000 ** power : 8 * 1024 ** power;
}

/** With `-f`, a rate may be printed as 0.01. The Transfer column always has three digits. */
function bitsPerSOf(row: Record<string, string>, seconds: number): number {
  const unit = bitsIn(row.prefix, row.base), printed = numberOf(row.rate) * unit;
  const transferred = numberOf(row.transfer) * bitsIn(row.size, "Bytes") / seconds;
  const isCoarse = /^0[.,]\d\d$/.test(row.rate) && Math.abs(transferred - printed) <= unit / 100;
  return isCoarse ? transferred : printed;
}

/** Follows the banners and headers, which say what the rows below them are. */
class TextLog {
  readonly intervals: Interval[] = [];
  readonly #offering = new Set<string>();
  #test = 0;
  #side: "client" | "server" | undefined;
  #isReverse = false;
  #isUdp = false;
  #hasRetries = false;

  constructor(public isAppended = false) {}

  read(text: string, line?: number): void {
    const row = /\/sec/i.test(text) ? ROW.exec(text)?.groups : undefined;
    if (row) return this.#add(row, line);
    if (ROW_START.test(text) && /Bytes/.test(text)) {
      throw new Refusal(`${quote(text)} is not an interval of iperf, or is cut short`, line);
    }
    if (/Server output:/i.test(text)) this.isAppended = true;
    else if (/connecting to (host|\S+ (TCP|UDP))/i.test(text)) {
      this.#side = "client";
      this.isAppended = this.#isReverse = this.#isUdp = false;
    } else if (/Server listening|Accepted connection/i.test(text)) this.#side = "server";
    if (/ connected (to|with) /i.test(text)) this.#test++;
    if (/Reverse mode/i.test(text)) this.#isReverse = true;
    if (/\bUDP\b|byte datagrams/.test(text)) this.#isUdp = true;
    if (/Interval\s+Transfer/i.test(text)) {
      this.#hasRetries = /Retr/i.test(text);
      this.#isUdp = /Datagrams|Lost\/|PPS/i.test(text) ||
        (this.#isUdp && /Bandwidth/i.test(text) && !this.#hasRetries);
    }
  }

  #add(row: Record<string, string>, line?: number): void {
    const { stream = "", role, start, end, rest } = row;
    if (/\b(sender|receiver)\b/i.test(rest)) return;
    const [startS, endS] = [start, end].map(numberOf);
    const lost = /\bms\s+(-?\d+)\s*\/\s*\d+/.exec(rest)?.[1];
    // With no header in sight, a lone count is of datagrams: TCP's retries come with a window.
    const isUdp = this.#isUdp || (!this.#hasRetries && /^\s+\d+\s*$/.test(rest));
    // Older versions end a sender's rows with the receiver's totals, and do not label them.
    const key = `${this.#test} ${stream} ${role} ${this.isAppended}`;
    if (isUdp && lost === undefined) this.#offering.add(key);
    const isOffered = this.#offering.has(key);
    const serverSends = this.#side === "server" && !this.isAppended
      ? isOffered || this.#hasRetries
      : this.#isReverse;
    this.intervals.push({
      test: this.#test,
      direction: (role ? /RX-C|TX-S/i.test(role) : serverSends) ? "download" : "upload",
      stream: /^SUM/i.test(stream) ? SUM : stream,
      startS,
      seconds: endS - startS,
      bitsPerS: bitsPerSOf(row, endS - startS),
      isOffered,
      lost: lost === undefined ? undefined : Number(lost),
      isOmitted: /omitted/i.test(rest),
      isAppended: this.isAppended,
      line,
    });
  }
}

/** iperf3's documents or events, which a script may have wrapped in JSON of its own. */
function partsOf(value: unknown, depth = 0): unknown[] {
  const isEvent = typeof valueAt(value, "event") === "string" && "data" in (value as object);
  if (isEvent || Array.isArray(valueAt(value, "intervals"))) return [value];
  if (typeof value !== "object" || value === null || depth > DEEPEST_WRAPPING) return [];
  const within = (inner: unknown): unknown[] => partsOf(inner, depth + 1);
  if (!Array.isArray(value)) return Object.values(value).flatMap(within);
  return value.slice(0, SAMPLE_ROWS).some((inner) => within(inner).length > 0)
    ? value.flatMap(within)
    : [];
}

/** Of `--json`, of `--json-stream`, or of several such outputs one after another. */
function intervalsInJson(document: unknown, isAppended = false): Interval[] {
  const found: Interval[] = [];
  let settings: unknown, test = 0;
  for (const part of partsOf(document)) {
    const event = valueAt(part, "event"), data = valueAt(part, "data");
    const field = (name: string): unknown => event === name ? data : valueAt(part, name);
    if (isRecord(field("start"))) {
      [settings, test] = [valueAt(field("start"), "test_start"), test + 1];
    }
    for (const entry of [event === "interval" ? data : field("intervals")].flat()) {
      const rttsUs = [valueAt(entry, "streams")].flat().map((stream) => valueAt(stream, "rtt"))
        .filter((rtt) => typeof rtt === "number");
      for (const key of ["sum", "sum_bidir_reverse"]) {
        const total = valueAt(entry, key);
        if (!isRecord(total) || total.bits_per_second === undefined) continue;
        const isUdp = valueAt(settings, "protocol") === "UDP" || "packets" in total;
        const boundsS = Number(total.end) - Number(total.start);
        const seconds = Number(total.seconds ?? boundsS);
        // After omitted intervals, some versions divide by twice the time between start and end.
        const isStretched = boundsS >= seconds / 4 && boundsS < seconds * 0.6;
        found.push({
          test,
          direction: key !== "sum" || valueAt(settings, "reverse") ? "download" : "upload",
          stream: SUM,
          startS: Number(total.start ?? found.length),
          seconds: isStretched ? boundsS : seconds,
          bitsPerS: Number(total.bits_per_second ?? NaN) * (isStretched ? seconds / boundsS : 1),
          isOffered: isUdp && total.sender !== false && !("jitter_ms" in total),
          lost: typeof total.lost_packets === "number" ? total.lost_packets : undefined,
          rttUs: rttsUs.length > 0 ? mean(rttsUs) : undefined,
          isOmitted: total.omitted === true || boundsS < seconds / 4,
          isAppended,
        });
      }
    }
    const log = new TextLog(true), appended = field("server_output_text");
    if (typeof appended === "string") appended.split("\n").forEach((text) => log.read(text));
    const server = isAppended ? [] : intervalsInJson(field("server_output_json"), true);
    const isReverse = Boolean(valueAt(settings, "reverse"));
    for (const each of [...log.intervals, ...server]) {
      found.push({ ...each, test, direction: isReverse ? "download" : each.direction });
    }
  }
  return found;
}

/** Keeps the intervals that pass, if any does. */
function preferring(intervals: Interval[], passes: (each: Interval) => boolean): Interval[] {
  return intervals.some(passes) ? intervals.filter(passes) : intervals;
}

/** One direction, and of each test the sum of its streams, as its own end measured it. */
function oneSeries(all: Interval[], options: ReadContext): Interval[] {
  let intervals = all;
  const isLabel = (name: string): boolean => name === "direction" || name === "stream";
  const unknown = "iperf's output has a direction and a stream, but no";
  for (const [label, value] of conditionsOf(options, isLabel, unknown)) {
    const name = label as "direction" | "stream";
    const labels = unique(intervals.map((each) => each[name]));
    intervals = intervals.filter((each) => each[name].toLowerCase() === value);
    if (intervals.length === 0) {
      const cause = `the ${name} is ${labels.join(" or ")}, not ${quote(value)}`;
      throw new Refusal(`${options.spell("where")}: ${cause}`);
    }
  }
  if (intervals.every(({ isOffered }) => isOffered)) {
    throw new Refusal(
      "holds the rate that a UDP sender offered, lost datagrams included, which is no capacity; " +
        "give the receiver's output, or run iperf3 with --get-server-output",
    );
  }
  const usable = intervals.filter(({ isOffered }) => !isOffered);
  const [{ direction }] = usable;
  // Beside a direction that was only offered, the other is still the user's to choose.
  if (intervals.some((each) => each.direction !== direction)) {
    const labels = unique(usable.map((each) => each.direction));
    throw new Refusal(`holds 2 directions; ${chooseLabel("direction", labels, options)}`);
  }
  const own = preferring(usable, ({ isAppended }) => !isAppended);
  return [...Map.groupBy(own, ({ test }) => test).values()].flatMap((test) => {
    const total = preferring(test, ({ stream }) => stream === SUM);
    const streams = unique(total.map(({ stream }) => stream));
    if (streams.length === 1) return total;
    const advice = chooseLabel("stream", streams, options);
    throw new Refusal(`holds ${streams.length} streams; ${advice}`);
  });
}

/** Time starts again with each run, and with each summary, which so becomes a run of one row. */
function runsOf(intervals: readonly Interval[]): Interval[][] {
  const runs: Interval[][] = [];
  intervals.forEach((each, i) => {
    if (each.test === intervals[i - 1]?.test && each.startS > intervals[i - 1].startS) {
      runs.at(-1)!.push(each);
    } else runs.push([each]);
  });
  return runs.filter((run) => run.length > 1 || (runs.length === 1 && run[0].seconds < 1.5));
}

/** The intervals that are samples of one series, and what was done to find them. */
function samplesOf(all: Interval[], options: ReadContext): [rows: Interval[], how: string] {
  const bad = all.find(({ seconds, bitsPerS }) => !(seconds >= 0 && bitsPerS >= 0));
  if (bad) throw new Refusal(`the interval at ${bad.startS} s has a bad length or rate`, bad.line);
  const series = all.length > 0 ? oneSeries(all, options) : [];
  const runs = runsOf(series.filter(({ isOmitted, seconds }) => !isOmitted && seconds > 0));
  const rows = runs.flat();
  if (rows.length === 0) throw new Refusal("holds iperf's summary but no intervals; run with -i 1");
  const omitted = series.filter(({ isOmitted }) => isOmitted).length;
  const seconds = rows.map((row) => row.seconds);
  const pausedS = sum(runs.map((run) => run.at(-1)!.startS + run.at(-1)!.seconds - run[0].startS)) -
    sum(seconds);
  const notes = [
    `${counted(rows.length, "interval")} of iperf, without its summary`,
    rows[0].stream === SUM && "all streams together",
    runs.length > 1 && `${runs.length} runs joined, with the pauses between them left out`,
    pausedS > Math.max(seconds[0] / 2, sum(seconds) / 100) &&
    `pauses of ${brief(pausedS)} s left out`,
    omitted > 0 && `${counted(omitted, "omitted interval")} left out`,
    all.some(({ isOffered }) => isOffered) && "what the UDP sender offered is left out",
    rows.every(({ lost }) => lost === 0) &&
    "no UDP datagram was lost, so the link may be faster than this",
  ];
  return [rows, notes.filter(Boolean).join("; ")];
}

function readIntervals(all: Interval[], format: string, options: ReadContext): Reading {
  const [rows, how] = samplesOf(all, options);
  const trace = traceOfSpans({
    durationsMs: rows.map(({ seconds }) => seconds * 1000),
    bytes: rows.map((row) => row.bitsPerS / 8 * row.seconds),
    lines: rows.map(({ line }) => line),
  });
  const flag = options.spell("delay");
  const note = `its RTTs are not used; in sim or sweep, give this file to ${flag}`;
  const unused = [{ kind: "delay", column: "rtt", note } as const];
  return { trace, format, how, ...all.some(({ rttUs }) => rttUs) && { unused } };
}

export async function readIperfText(text: Text, options: ReadContext): Promise<Reading> {
  const log = new TextLog();
  await eachRow(text, (line, number) => log.read(line, number));
  return readIntervals(log.intervals, "iperf", options);
}

/** Undefined if the document is not iperf3's. */
export function readIperfJson(document: unknown, options: ReadContext): Reading | undefined {
  const intervals = intervalsInJson(document);
  return intervals.length > 0 ? readIntervals(intervals, "json", options) : undefined;
}

/** The RTT in each interval, as a table. Undefined if the document is not iperf3's. */
export function iperfRtts(document: unknown, options: ReadContext): Table | undefined {
  const all = intervalsInJson(document), timed = all.filter(({ rttUs }) => rttUs !== undefined);
  if (all.length === 0) return undefined;
  if (timed.length === 0) {
    const advice = "give the sender's output, or run iperf3 with --get-server-output";
    throw new Refusal(`holds no RTTs, which only a TCP sender reports; ${advice}`);
  }
  const [rows] = samplesOf(timed, options);
  const cellsAt = (i: number): string[] => [`${rows[i].seconds}`, `${rows[i].rttUs}`];
  return tableOf(["interval (s)", "rtt (us)"], rows.length, cellsAt);
}
