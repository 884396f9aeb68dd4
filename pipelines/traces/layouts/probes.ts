/** What ping, fping and irtt write, as a table with a row for each probe that was sent. */
import { clockMs } from "../tables/clock.ts";
import { valueAt } from "../tables/json.ts";
import { type Table, tableOf } from "../tables/table.ts";
import { timeUnitInName, unixTimeUnit } from "../tables/time_units.ts";
import { TRACE_LIMITS } from "../text/limits.ts";
import { Refusal } from "../text/refusal.ts";
import { atMost, eachLine, type Text } from "../text/text.ts";
import type { ReadContext } from "../types.ts";

const SEQ = /(?:\b(?:icmp_[sr]eq|seq)=| : \[)(\d{1,9})\b/i;
/** In other languages, the RTT is known by its place beside the TTL. */
const RTT =
  /(?:\b(?:time|rtt)[=<] ?| bytes, |ttl=\d+ \S+=|[=<](?=\d+ ?ms TTL))(\d+(?:[.,]\d+)?) ?([nuµμm]?s)\b/i;
const HOST = /\bfrom (?:\S+ \()?([^\s)]+?)\)?[:,]? |(\S+) +: \[/i;
const STAMP = /^\[?(.*?)[\]:|,\s-]*(?:\d+ bytes from|Reply from|seq=|\S+ +: \[)/;
const BANNER = /\bPING6?[ (]|\bPinging |\[Connecting\]/;
/** Windows numbers no probes, so each of these lines counts as one. */
const UNNUMBERED_LOSS = /Request timed out|unreachable|General failure|TTL expired/i;
const SUMMARY = /(\d+) packets transmitted(?:.* time (\d+) ?ms)?/;
const SEQ_WRAP = 65_536;
const LOST = "lost";

export function isPing(head: readonly string[]): boolean {
  return head.some((line) => (SEQ.test(line) || /\bttl=/i.test(line)) && RTT.test(line));
}

interface Reply {
  readonly rttMs: number;
  /** NaN unless the line begins with a time. */
  readonly sentMs: number;
}

/** One call of the program, for one host. */
interface Run {
  readonly host: string;
  readonly replies: Map<number, Reply>;
  first: number;
  last: number;
  intervalMs?: number;
}

function replyIn(line: string, [, value, unit]: RegExpExecArray): Reply {
  const rttMs = Number(value.replace(",", ".")) * timeUnitInName(unit)!.ms;
  const stamp = STAMP.exec(line)?.[1] ?? "";
  const unix = unixTimeUnit(Number(stamp));
  const receivedMs = unix ? Number(stamp) * unix.ms : clockMs(stamp);
  // Whole seconds are too coarse to take an RTT from.
  return { rttMs, sentMs: receivedMs - (receivedMs % 1000 ? rttMs : 0) };
}

async function runsIn(text: Text): Promise<Run[]> {
  const runs: Run[] = [], open = new Map<string, Run>();
  let count = 0, hasBanner = false;
  await eachLine(atMost(text, TRACE_LIMITS.tableBytes, "a table"), (line) => {
    const rtt = RTT.exec(line), numbered = SEQ.exec(line), summary = SUMMARY.exec(line);
    const latest = runs.at(-1);
    if (BANNER.test(line)) {
      open.clear();
      [count, hasBanner] = [0, true];
    }
    if (summary && latest && open.size === 1) {
      latest.last = Math.max(latest.last, latest.first + Number(summary[1]) - 1);
      latest.intervalMs = Number(summary[2]) / (Number(summary[1]) - 1) || undefined;
    }
    if (!numbered && (rtt ? /\bttl=|Reply/i : UNNUMBERED_LOSS).test(line)) count++;
    else if (!numbered || line.includes("DUP!")) return;
    if (!rtt) return;
    const host = HOST.exec(line)?.slice(1).join("") ?? "";
    let run = open.get(host), seq = numbered ? Number(numbered[1]) : count;
    if (run && run.last - seq > SEQ_WRAP / 2) {
      seq += SEQ_WRAP * Math.round((run.last - seq) / SEQ_WRAP);
    }
    if (!run || run.replies.has(seq)) {
      run = {
        host,
        replies: new Map(),
        first: hasBanner && !run ? Math.min(seq, 1) : seq,
        last: seq,
      };
      open.set(host, run);
      runs.push(run);
    }
    run.replies.set(seq, replyIn(line, rtt));
    [run.first, run.last] = [Math.min(run.first, seq), Math.max(run.last, seq)];
  });
  return runs;
}

/** A lost probe has no line, and is placed evenly between the replies around it. */
function sendTimesMs({ replies, first, last }: Run): number[] {
  const seqs = [...replies.keys()].sort((a, b) => a - b);
  const sentMs = (i: number): number => replies.get(seqs[i])!.sentMs;
  let i = 0, latestMs = -Infinity;
  return Array.from({ length: last - first + 1 }, (_, n) => {
    if (i < seqs.length - 2 && first + n > seqs[i + 1]) i++;
    const stepMs = seqs.length > 1 ? (sentMs(i + 1) - sentMs(i)) / (seqs[i + 1] - seqs[i]) : 0;
    return latestMs = Math.max(latestMs, sentMs(i) + (first + n - seqs[i]) * stepMs);
  });
}

/** The times come from the lines' timestamps, or else from the summary, if there is either. */
export async function pingTable(text: Text): Promise<Table> {
  const runs = await runsIn(text);
  if (runs.reduce((rows, { first, last }) => rows + last - first + 1, 0) > TRACE_LIMITS.tableRows) {
    throw new Refusal(`more probes than the limit of ${TRACE_LIMITS.tableRows}`);
  }
  const isStamped = runs.every(({ replies }) =>
    replies.values().every(({ sentMs }) => sentMs >= 0)
  );
  const hasSteps = runs.every(({ intervalMs }) => intervalMs);
  const rows = runs.flatMap((run) =>
    sendTimesMs(run).map((ms, n) => [
      run.host,
      `${run.replies.get(run.first + n)?.rttMs ?? LOST}`,
      `${isStamped ? ms : run.intervalMs}`,
    ])
  );
  const time = isStamped ? ["time (ms)"] : hasSteps ? ["interval (ms)"] : [];
  return tableOf(["host", "rtt (ms)", ...time], rows.length, (row) => rows[row]);
}

/** irtt's JSON, which is in nanoseconds. Undefined if the document is not irtt's. */
export function irttTable(
  document: unknown,
  options: ReadContext,
): [Table, ReadContext] | undefined {
  const trips = valueAt(document, "round_trips");
  if (!Array.isArray(trips) || !valueAt(trips[0], "timestamps", "client", "send")) return undefined;
  const kinds = ["rtt", "send", "receive"];
  const names = ["time (ns)", ...kinds.map((kind) => `delay.${kind} (ns)`)];
  const table = tableOf(names, trips.length, (row) => [
    `${valueAt(trips[row], "timestamps", "client", "send", "wall")}`,
    ...kinds.map((kind) => `${valueAt(trips[row], "delay", kind) ?? LOST}`),
  ]);
  const column = (options.column ?? "rtt").replace(/^(round_trips\.)?(delay\.)?/, "delay.");
  return [table, { ...options, column }];
}
