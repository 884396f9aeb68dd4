/** What ping, fping and irtt write, as a table with a row for each probe that was sent. */
import { clockMs } from "../tables/clock.ts";
import { valueAt } from "../tables/json.ts";
import { type Table, tableOf } from "../tables/table.ts";
import { timeUnitInName, unixTimeUnit } from "../tables/units.ts";
import { TRACE_LIMITS } from "../text/limits.ts";
import { Refusal } from "../text/refusal.ts";
import { eachRow, type Text } from "../text/text.ts";

const SEQ = /(?:\b(?:icmp_[sr]eq|seq)=| : \[)(\d{1,9})\b/i;
/** In other languages than English, the RTT is known by its place beside the TTL. */
const RTT =
  /(?:\b(?:time|rtt)[=<] ?| bytes, |ttl=\d+ \S+=|[=<](?=\d+ ?ms TTL))(\d+(?:[.,]\d+)?) ?([nuµμm]?s)\b/i;
const HOST = /\bfrom (?:\S+ \()?([^\s)]+?)\)?[:,]? |(\S+) +: \[/i;
const STAMP = /^\[?(.*?)[\]:|,\s-]*(?:\d+ bytes from|Reply from|seq=|\S+ +: \[)/;
const BANNER = /\bPING6?[ (]|\bPinging |\[Connecting\]/;
/** Windows numbers no probes, so each such line counts as one. */
const UNNUMBERED = /\bTTL[= ]|Reply from|Request timed out|General failure/i;
const SUMMARY = /(\d+) packets transmitted(?:.* time (\d+) ?ms)?/;
const LONGEST_LINE = 500;
const SEQ_WRAP = 65_536;
const LOST = "lost";

/** In JSON, such lines may stand inside a string. */
export const isPing = (head: readonly string[]): boolean =>
  head.some((line) =>
    (SEQ.test(line) || UNNUMBERED.test(line)) && RTT.test(line) && !/"\s*:/.test(line)
  );

/** One call of the program, for one host. Its probes are numbered from `first` to `last`. */
interface Run {
  readonly host: string;
  /** `sentMs` is NaN unless the line begins with a time. */
  readonly replies: Map<number, { rttMs: number; sentMs: number }>;
  first: number;
  last: number;
  stepMs?: number;
}

async function runsIn(text: Text): Promise<Run[]> {
  const runs: Run[] = [];
  let open = new Map<string, Run>(), count = 0, start = Infinity;
  await eachRow(text, (line) => {
    if (line.length > LONGEST_LINE) return;
    const [rtt, numbered, summary] = [RTT, SEQ, SUMMARY].map((pattern) => pattern.exec(line));
    if (BANNER.test(line)) [open, count, start] = [new Map(), 0, 1];
    if (summary && open.size === 1) {
      const run = runs.at(-1)!, steps = Number(summary[1]) - 1;
      [run.last, run.stepMs] = [Math.max(run.last, run.first + steps), Number(summary[2]) / steps];
    }
    if (!numbered && UNNUMBERED.test(line)) count++;
    else if (!numbered) return;
    if (!rtt || line.includes("DUP!")) return;
    const host = HOST.exec(line)?.slice(1).join("") ?? "";
    let run = open.get(host), seq = numbered ? Number(numbered[1]) : count;
    if (run) seq += SEQ_WRAP * Math.max(Math.round((run.last - seq) / SEQ_WRAP), 0);
    if (!run || run.replies.has(seq)) {
      runs.push(run = { host, replies: new Map(), first: run ? seq : start, last: seq });
      open.set(host, run);
    }
    [run.first, run.last] = [Math.min(run.first, seq), Math.max(run.last, seq)];
    const rttMs = Number(rtt[1].replace(",", ".")) * timeUnitInName(rtt[2])!.ms;
    const stamp = STAMP.exec(line)?.[1] ?? "", unix = unixTimeUnit(Number(stamp));
    const receivedMs = unix ? Number(stamp) * unix.ms : clockMs(stamp);
    // Whole seconds are too coarse to take an RTT from.
    run.replies.set(seq, { rttMs, sentMs: receivedMs - (/\d\.\d+$/.test(stamp) ? rttMs : 0) });
  });
  return runs;
}

/** A lost probe has no time, and is placed evenly between the replies around it. */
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
  const rows = runs.flatMap((run) =>
    sendTimesMs(run).map((ms, n) => ({ ...run.replies.get(run.first + n), run, ms }))
  );
  const isStamped = rows.every(({ ms }) => Number.isFinite(ms));
  const hasSteps = runs.every(({ stepMs }) => stepMs! > 0 && stepMs! < Infinity);
  const time = isStamped ? ["time (ms)"] : hasSteps ? ["interval (ms)"] : [];
  return tableOf(["host", "rtt (ms)", ...time], rows.length, (row) => {
    const { run, rttMs = LOST, ms } = rows[row];
    return [run.host, `${rttMs}`, `${isStamped ? ms : run.stepMs}`];
  });
}

/** irtt's JSON, which is in nanoseconds. Undefined if the document is not irtt's. */
export function irttTable(document: unknown): Table | undefined {
  const trips = valueAt(document, "round_trips"), kinds = ["rtt", "send", "receive"];
  if (!Array.isArray(trips) || !valueAt(trips[0], "timestamps", "client", "send")) return undefined;
  const names = ["time (ns)", ...kinds.map((kind) => `delay.${kind} (ns)`)];
  return tableOf(names, trips.length, (row) => [
    `${valueAt(trips[row], "timestamps", "client", "send", "wall")}`,
    ...kinds.map((kind) => `${valueAt(trips[row], "delay", kind) ?? LOST}`),
  ]);
}
