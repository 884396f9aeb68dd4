/** Comparisons as text. */
import { toText } from "../pipelines/tables/tables.ts";
import { agrees, COMPLETION, type Measure, MEASURES, outside, SHARE_POINTS } from "./agreement.ts";
import type { Comparison } from "./compare.ts";
import { CLOSE } from "./references.ts";

const HEADINGS: Record<Measure, string> = {
  utilization: "Used (%)",
  throughput_mbps: "Mbit/s",
  mean_queue_ms: "Mean (ms)",
  p95_queue_ms: "p95 (ms)",
  first_flow_share: "Share (%)",
  completion_ms: "Done (ms)",
  drop_share: "Dropped (%)",
  uplink_utilization: "Uplink used (%)",
  uplink_mean_queue_ms: "Uplink mean (ms)",
};

function shown(measure: Measure, value = NaN): string {
  if (Number.isNaN(value)) return "none";
  return (HEADINGS[measure].includes("%") ? 100 * value : value).toFixed(1);
}

/** A set-up's name that fits a terminal: no scheme is spelled twice, and equal flows are counted. */
export function shortName({ name, setup }: Pick<Comparison, "name" | "setup">): string {
  const schemeOf = (flow = ""): string => flow.split("@")[0];
  const equal = [...Map.groupBy(setup.flows.split("+"), String).values()];
  const flows = equal.map(([flow, ...copies], index) => {
    const scheme = schemeOf(flow);
    const text = scheme === schemeOf(equal[index - 1]?.[0]) ? flow.slice(scheme.length) : flow;
    return copies.length > 0 ? `${text}×${copies.length + 1}` : text;
  });
  const rest = name.slice(setup.flows.length);
  const isOwnQueue = setup.queue.includes(":") && setup.queue === schemeOf(setup.flows);
  return flows.join("+") + (isOwnQueue ? rest.replace(setup.queue, "own") : rest);
}

/** Each cell is ours / theirs, with a star where that is outside the band. */
export function rowsText(rows: readonly Comparison[]): string {
  const measures = MEASURES.filter((each) => rows.some((row) => each in row.theirs.values));
  return toText(rows.map((row) => {
    const { ours, theirs, band, verdict, reason } = row;
    const off = outside(ours, theirs, band);
    const cells = measures.map((each) => [
      HEADINGS[each],
      reason || !(each in theirs.values)
        ? ""
        : `${shown(each, ours[each])} / ${shown(each, theirs.values[each])}` +
          (off.includes(each) ? "*" : " "),
    ]);
    const said = verdict === "misses" ? "MISSES" : verdict;
    return {
      "Set-up": shortName(row),
      ...Object.fromEntries(cells),
      "Verdict": reason ? `${said}: ${reason.replace(/ \(valid: .*/, "")}` : said,
    };
  }));
}

export interface Tally {
  readonly rows: string;
  readonly within: string;
  readonly agree: number;
  /** Rows that failed to run count among these. */
  readonly of: number;
  readonly skipped: number;
}

/** How many rows agree, for each table and band. */
export function tallies(all: readonly Comparison[]): Tally[] {
  const within = ({ table, setup, band }: Comparison): string =>
    setup.bytes
      ? `${COMPLETION.percent}% or ${COMPLETION.slackMs} ms`
      : `${table === "wifi" ? "" : `${band.points} points and `}${band.percent}%`;
  const judged = all.flatMap((row) => {
    const { table, setup, ours, theirs } = row;
    const rows = table + (setup.reorder ? ", reordered" : setup.queue === "abc" ? ", ABC" : "");
    const entries = [{ row, rows, within: within(row), met: row.verdict === "agrees" }];
    if (table === "modern") {
      const met = agrees(ours, theirs, CLOSE);
      entries.push({ row, rows, within: within({ ...row, band: CLOSE }), met });
    }
    if ("first_flow_share" in theirs.values) {
      const met = !outside(ours, theirs, row.band).includes("first_flow_share");
      entries.push({ row, rows: `${table}, shares`, within: `${SHARE_POINTS} points`, met });
    }
    return entries;
  });
  return [...Map.groupBy(judged, ({ rows, within }) => rows + within).values()].map((group) => {
    const skipped = group.filter(({ row }) => row.verdict === "skipped").length;
    const agree = group.filter(({ met }) => met).length;
    return {
      rows: group[0].rows,
      within: group[0].within,
      agree,
      of: group.length - skipped,
      skipped,
    };
  });
}

export function tallyText({ rows, within, agree, of, skipped }: Tally): string {
  const share = of > 0 ? ` (${Math.floor(100 * agree / of)}%)` : "";
  return `${rows}: ${agree} of ${of}${share} within ${within}` +
    (skipped > 0 ? `; ${skipped} skipped for want of a recording` : "");
}
