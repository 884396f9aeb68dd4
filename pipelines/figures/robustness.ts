import type { Result } from "../../core/metrics/result.ts";
import { pathScenario, traceLink } from "../../core/scenario/path.ts";
import type { HopSpec, Scenario } from "../../core/scenario/scenario.ts";
import type { Panel, Point } from "../charts/chart.ts";
import { barPanel, markedLines } from "../charts/kinds.ts";
import { styleOf } from "../charts/style.ts";
import { type Claim, holds, within } from "../claims/claims.ts";
import { groups, mean, sum } from "../tables/stats.ts";
import { defineFigure, type Done } from "./figure.ts";
import { DELAY_TITLES, OUR_DOWNLINK } from "./setups/cellular.ts";
import { seeds } from "./setups/sharing.ts";
import {
  BIN_MS,
  binRows,
  bottleneckUtilization,
  CROSSING_MBPS,
  CROSSING_S,
  WIRED_HOP,
  wirelessHop,
} from "./setups/two_links.ts";

const ACK_LOSS_PERCENTS = [0, 5, 10, 20, 30, 40, 50];
const HARMLESS_PERCENT = 10;
const PACKETS_PER_ACK = [1, 2];
const RUNS = 5;
/** The handshake's reply can be lost too. The sixth try is at 31 s. */
const WARM_UP_S = 40;
/** After the flow stops, so that every packet that entered the ABC router has left it. */
const DRAIN_S = 2;
const LOSSY = "ACK loss";

const ECN_HOP: HopSpec = { ...WIRED_HOP, queue: { id: "codel", params: { ecn: true } } };
const PROXIED = { encoding: "proxied" };
const PATHS = [
  { name: "Standard", hops: [WIRED_HOP, wirelessHop(CROSSING_MBPS)], params: {} },
  { name: "Proxied", hops: [WIRED_HOP, wirelessHop(CROSSING_MBPS, PROXIED)], params: PROXIED },
  { name: "ECN before", hops: [ECN_HOP, wirelessHop(CROSSING_MBPS)], params: {} },
  { name: "ECN after", hops: [wirelessHop(CROSSING_MBPS), ECN_HOP], params: {} },
];

type CaseRun = { name: string; packetsPerAck: number; lossPercent: number; scenario: Scenario };

type CaseRow = {
  case: string;
  packets_per_ack: number;
  ack_loss_percent: number;
  utilization: number;
  utilization_min: number;
  utilization_max: number;
  p95_queue_ms: number;
  p95_queue_ms_min: number;
  p95_queue_ms_max: number;
  p95_delay_ms: number;
};

function lossyRuns(trace: string, packetsPerAck: number, lossPercent: number): CaseRun[] {
  return seeds(lossPercent > 0 ? RUNS : 1).map((seed) => {
    const params = { packetsPerAck };
    const path = pathScenario({ scheme: "abc", params, link: traceLink(trace), seed, binMs: 1000 });
    const ackHops = path.ackHops!.map((hop) => ({ ...hop, lossRate: lossPercent / 100 }));
    return { name: LOSSY, packetsPerAck, lossPercent, scenario: { ...path, ackHops } };
  });
}

function pathRun({ name, hops, params }: typeof PATHS[number]): CaseRun {
  const flows = [{ scheme: "abc", params, stopS: CROSSING_S }];
  const scenario = {
    durationS: CROSSING_S + DRAIN_S,
    hops,
    flows,
    record: { binMs: BIN_MS },
  };
  return { name, packetsPerAck: 2, lossPercent: 0, scenario };
}

function utilizationOf({ name, result }: Done<CaseRun>): number {
  if (name === LOSSY) {
    const { throughputMbps, capacityMbps } = result.series!.hops[0];
    return sum(throughputMbps.slice(WARM_UP_S)) / sum(capacityMbps.slice(WARM_UP_S));
  }
  const bins = binRows(result, CROSSING_MBPS);
  return bottleneckUtilization(bins.filter((bin) => bin.time_s < CROSSING_S));
}

function caseRow(runs: Done<CaseRun>[]): CaseRow {
  const utilizations = runs.map(utilizationOf);
  const queuesMs = runs.map(({ result }) => result.p95QueueMs);
  return {
    case: runs[0].name,
    packets_per_ack: runs[0].packetsPerAck,
    ack_loss_percent: runs[0].lossPercent,
    utilization: mean(utilizations),
    utilization_min: Math.min(...utilizations),
    utilization_max: Math.max(...utilizations),
    p95_queue_ms: mean(queuesMs),
    p95_queue_ms_min: Math.min(...queuesMs),
    p95_queue_ms_max: Math.max(...queuesMs),
    p95_delay_ms: mean(runs.map(({ result }) => result.p95DelayMs)),
  };
}

const METRICS = [
  { column: "utilization", title: "Utilization (%)", scale: 100, ceiling: 100 },
  { column: "p95_queue_ms", title: DELAY_TITLES.p95_queue_ms, scale: 1, ceiling: Infinity },
] as const;

const ackPolicy = (packetsPerAck: number): string =>
  packetsPerAck === 1 ? "An ACK for each packet" : `Delayed ACKs, m = ${packetsPerAck}`;

function lossPanels(rows: CaseRow[]): Panel[] {
  return METRICS.map(({ column, title, scale, ceiling }, index) => ({
    title: index === 0 ? "Lost ACKs" : undefined,
    x: { title: "ACKs lost (%)", domain: [-3, 53], ticks: [0, 25, 50] },
    y: { title, ceiling, fitted: true },
    heightPx: 120,
    layers: markedLines(
      rows.filter((row) => row.case === LOSSY).map((row): Point => ({
        series: ackPolicy(row.packets_per_ack),
        x: row.ack_loss_percent,
        y: scale * row[column],
        low: scale * row[`${column}_min`],
        high: scale * row[`${column}_max`],
      })),
      "faint",
    ),
  }));
}

function pathPanels(rows: CaseRow[]): Panel[] {
  return METRICS.map(({ column, title, scale, ceiling }, index) => {
    const bars = rows.filter((row) => row.case !== LOSSY)
      .map((row) => ({ series: "ABC", name: row.case, value: scale * row[column] }));
    const { layers, ...panel } = barPanel(bars, { title, ceiling });
    return {
      ...panel,
      title: index === 0 ? "Proxy or ECN" : undefined,
      layers: layers.map((layer) => ({ ...layer, unlisted: true })),
    };
  });
}

function ackLossClaim(rows: CaseRow[]): Claim {
  const harmless = rows.filter((row) => row.ack_loss_percent <= HARMLESS_PERCENT);
  return within({
    id: `ack-loss-m${rows[0].packets_per_ack}`,
    claim: `The most utilization that up to ${HARMLESS_PERCENT}% ACK loss costs, with ` +
      `m = ${rows[0].packets_per_ack}`,
    paper: "robust",
    measured: 100 * (rows[0].utilization - Math.min(...harmless.map((row) => row.utilization))),
    below: 5,
    unit: " points",
    digits: 1,
  });
}

function ceClaim(result: Result): Claim {
  const { ceAccepted, ceSent } = result.series!.hops[1].probes;
  const [accepted, sent] = [ceAccepted.at(-1)!, ceSent.at(-1)!];
  return holds({
    id: "ce-kept",
    claim: "The ABC router overwrites no CE mark of an ECN router before it",
    paper: "never",
    measured: `${accepted} marks in, ${sent} out`,
    band: "as many out as in, and some",
    ok: accepted > 0 && sent === accepted,
  });
}

export const robustness = defineFigure({
  id: "robustness",
  title: "Sections 4.2 and 6: Lost ACKs and ECN routers",
  caption:
    "In (a), ABC loses ACKs at random on the path of Figure 1, with m packets to a delayed " +
    `ACK. Bars span ${RUNS} runs. In (b), it crosses the two links of Figure 4 with each encoding ` +
    "of its marks, and with an ECN router before or after the ABC link. There, utilization is " +
    "of the smaller capacity.",
  conclusion:
    "Lost ACKs only slow ABC's changes of window, and do not turn them the wrong way. An " +
    "ABC router leaves another router's ECN marks alone. Behind a proxy, a simpler encoding " +
    "of the marks does the same job.",
  ours: [
    OUR_DOWNLINK,
    `Under ACK loss, utilization counts from ${WARM_UP_S} s, since the handshake may need retries`,
    "The ECN router is CoDel with the RFC's settings, marking instead of dropping",
  ],
  runs: ({ downlink }) => [
    ...PACKETS_PER_ACK.flatMap((m) =>
      ACK_LOSS_PERCENTS.flatMap((percent) => lossyRuns(downlink, m, percent))
    ),
    ...PATHS.map(pathRun),
  ],
  rows: (runs) =>
    groups(runs, (run) => [run.name, run.packetsPerAck, run.lossPercent]).map(caseRow),
  chart: (rows) => ({
    width: "column",
    lettered: true,
    legendPerRow: true,
    rows: [lossPanels(rows), pathPanels(rows)],
    styles: {
      [ackPolicy(1)]: { color: "#000000", shape: "square" },
      [ackPolicy(2)]: styleOf("ABC")!,
    },
  }),
  claims: (rows, runs) => {
    const percent = (name: string): number =>
      100 * rows.find((row) => row.case === name)!.utilization;
    const lossy = rows.filter((row) => row.case === LOSSY);
    return [
      ...groups(lossy, (row) => row.packets_per_ack).map(ackLossClaim),
      ceClaim(runs.find((run) => run.name === "ECN before")!.result),
      within({
        id: "proxied",
        claim: "Utilization with the proxied encoding less that with the standard one",
        paper: "the same",
        measured: percent("Proxied") - percent("Standard"),
        atLeast: -2,
        atMost: 2,
        unit: " points",
        digits: 1,
      }),
    ];
  },
  finding: (_rows, { measured }) =>
    `With delayed ACKs, losing up to ${HARMLESS_PERCENT}% of them costs at most ` +
    `${measured("ack-loss-m2")} of utilization. The ABC router's count of ECN marks is ` +
    `${measured("ce-kept")}. The proxied encoding changes utilization by ${measured("proxied")}.`,
});
