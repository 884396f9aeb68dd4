/** What the Wi-Fi figures share: the channel, the schemes, and throughput against delay. */
import { LIMITS } from "../../../core/input/limits.ts";
import { pathScenario } from "../../../core/scenario/path.ts";
import type { Scenario } from "../../../core/scenario/scenario.ts";
import { WIFI_SETTINGS, type WifiSpec } from "../../../core/wifi/spec.ts";
import type { Chart, Panel } from "../../charts/chart.ts";
import { FRONTIER_STYLE, tradeoffPanel } from "../../charts/tradeoff.ts";
import type { Claim } from "../../claims/claims.ts";
import { outsideFrontier, type Tradeoff } from "../../claims/frontier.ts";
import { type BasicMeasures, formatted, meanMeasures } from "../../experiments/results/measures.ts";
import { configOf, type SchemeConfig } from "../../run/configs.ts";
import { groups, mean } from "../../tables/stats.ts";
import type { Done, FigureContext } from "../figure.ts";
import { of, type SchemeRun, schemeRun, withAdded } from "./cellular.ts";

/** The paper does not say how busy its channel was. docs/wifi.md has the grounds for these. */
const CONTENDERS = 1;
/** The contender's mean pause in Figures 9 and 16. In Figures 5 and 6 it is backlogged. */
export const PAUSE_MS = 10;
const RTT_MS = 10;
const DURATION_S = 45;
const SEEDS = [1, 2, 3];
const THRESHOLDS_MS = [20, 60, 100];
const PRIOR = ["cubic", "cubic-codel", "cubic-pie", "copa", "vegas", "bbr", "pcc"];
/** The settings of RFC 8289 and RFC 8033, in place of those of the cellular runs. */
const RFC_QUEUES: Readonly<Record<string, SchemeConfig["params"]>> = {
  "cubic-codel": { variant: "rfc", targetMs: 5 },
  "cubic-pie": { variant: "rfc", targetMs: 15, burstMs: 150 },
};

export const MODEL_NOTE = "Wi-Fi is a model of the 802.11n MAC, not the paper's live testbed.";
export const OUR_CHANNEL = "One backlogged station of another network shares the channel";
export const OUR_PATH = [
  `One station of another network shares the channel, and pauses ${PAUSE_MS} ms between batches. ` +
  "It replaced a backlogged one after the results with that were known; the study wifi-channel has both",
  `The wired RTT is ${RTT_MS} ms`,
  "CoDel and PIE have the defaults of their RFCs",
];
export const RUNS_CAPTION = `A point is the mean of ${SEEDS.length} runs of ${DURATION_S} s. ` +
  "ABC_n has a delay threshold of n ms. The dashed line joins the prior schemes that no other " +
  "beats on both counts.";

type Channel = Omit<WifiSpec, "kind">;

function wifiLink(channel: Channel): WifiSpec {
  return { kind: "wifi", contenders: CONTENDERS, ...channel };
}

/** Datagrams at a constant rate, with nothing coming back over the air. */
export function loadScenario(channel: Channel, rateMbps: number, durationS: number): Scenario {
  return pathScenario({
    scheme: "udp",
    params: { rateMbps, windowPackets: LIMITS.windowPackets },
    link: wifiLink({ ...channel, acksOnAir: false }),
    rttMs: RTT_MS,
    durationS,
  });
}

function abcLabel(thresholdMs: number): string {
  return `ABC_${thresholdMs}`;
}

/** Each scheme with each seed; there is one flow for each of the channel's clients. */
export function tradeoffRuns(
  channel: Channel,
  context: FigureContext,
  rttMs = RTT_MS,
): SchemeRun[] {
  const abcs = THRESHOLDS_MS.map((thresholdMs) => ({
    scheme: "abc",
    params: { thresholdMs, windowMs: WIFI_SETTINGS.windowMs.default },
    label: abcLabel(thresholdMs),
  }));
  const others = withAdded(PRIOR, context).map((config, index) =>
    index < PRIOR.length ? { ...config, params: RFC_QUEUES[config.scheme] } : config
  );
  const link = wifiLink({ contenderIdleMs: PAUSE_MS, ...channel });
  const path = { link, rttMs, durationS: DURATION_S };
  return [...abcs, ...others].flatMap((config) =>
    SEEDS.map((seed) => schemeRun(config, { ...path, flows: channel.clients, seed }))
  );
}

export type WifiRow = BasicMeasures & {
  scheme: string;
  min_throughput_mbps: number;
  max_throughput_mbps: number;
  min_p95_delay_ms: number;
  max_p95_delay_ms: number;
};

/** As in the paper, the users' throughputs are summed and their percentiles averaged. */
export function tradeoffRows(runs: readonly Done<SchemeRun>[]): WifiRow[] {
  return groups(runs, (run) => run.scheme).map((repeats) => {
    const overUsers = (field: "p95DelayMs" | "p95QueueMs"): number[] =>
      repeats.map(({ result }) => mean(result.flows.map((flow) => flow[field])));
    const throughputs = repeats.map(({ result }) => result.throughputMbps);
    const delays = overUsers("p95DelayMs");
    return {
      scheme: repeats[0].scheme,
      ...meanMeasures(repeats),
      p95_queue_ms: mean(overUsers("p95QueueMs")),
      p95_delay_ms: mean(delays),
      min_throughput_mbps: Math.min(...throughputs),
      max_throughput_mbps: Math.max(...throughputs),
      min_p95_delay_ms: Math.min(...delays),
      max_p95_delay_ms: Math.max(...delays),
    };
  });
}

export function abcRow(rows: readonly WifiRow[], thresholdMs: number): WifiRow {
  return rows.find((row) => row.scheme === abcLabel(thresholdMs))!;
}

function tradeoffOf(row: WifiRow): Tradeoff {
  return { label: row.scheme, gain: row.throughput_mbps, delayMs: row.p95_delay_ms };
}

function rivalsOf(rows: readonly WifiRow[]): Tradeoff[] {
  return PRIOR.map((id) => tradeoffOf(of(rows, id)));
}

const FRONTIER = "Frontier of prior schemes";
export const WIFI_STYLES: Chart["styles"] = { [FRONTIER]: FRONTIER_STYLE };

/** With `hasErrorBars`, a bar spans the throughputs of a point's runs. */
export function wifiPanel(
  rows: readonly WifiRow[],
  { title, hasErrorBars }: { title?: string; hasErrorBars: boolean },
): Panel {
  const abcs = THRESHOLDS_MS.map(abcLabel);
  return tradeoffPanel({
    title,
    points: rows.map((row) => ({
      ...tradeoffOf(row),
      series: abcs.includes(row.scheme) ? configOf("abc").label : row.scheme,
      ...(hasErrorBars && { low: row.min_throughput_mbps, high: row.max_throughput_mbps }),
    })),
    frontier: { name: FRONTIER, rivals: rivalsOf(rows) },
    y: { title: "Throughput (Mbit/s)", fitted: true, shared: true },
    heightPx: 190,
  });
}

export function wifiNumbers(row: WifiRow): Record<string, string> {
  return {
    "Scheme": row.scheme,
    "Throughput (Mbit/s)": formatted("throughput_mbps", row.throughput_mbps),
    "p95 packet delay (ms)": formatted("p95_delay_ms", row.p95_delay_ms),
  };
}

/** That each ABC is outside the frontier. `prefix` begins the ids, and `where` ends the sentences. */
export function frontierClaims(rows: readonly WifiRow[], prefix: string, where: string): Claim[] {
  return THRESHOLDS_MS.map((thresholdMs) =>
    outsideFrontier({
      id: `${prefix}frontier-${thresholdMs}`,
      claim: `${abcLabel(thresholdMs)} is outside the frontier of prior schemes ${where}`,
      own: tradeoffOf(abcRow(rows, thresholdMs)),
      rivals: rivalsOf(rows),
      unit: " Mbit/s",
    })
  );
}
