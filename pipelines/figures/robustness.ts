import type { Result } from "../../core/metrics/result.ts";
import { pathScenario, traceLink } from "../../core/scenario/path.ts";
import type { HopSpec, Scenario } from "../../core/scenario/scenario.ts";
import type { Axis, Panel, Point } from "../charts/chart.ts";
import { markedLines, UTILIZATION_AXIS } from "../charts/kinds.ts";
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

/** One metric's panels: against ACK loss, and for each path. */
function panels(rows: CaseRow[], metric: "utilization" | "p95_queue_ms", y: Axis): [Panel, Panel] {
  const scale = metric === "utilization" ? 100 : 1;
  const lossy = rows.filter((row) => row.case === LOSSY).map((row): Point => ({
    series: `m = ${row.packets_per_ack}`,
    x: row.ack_loss_percent,
    y: scale * row[metric],
    low: scale * row[`${metric}_min`],
    high: scale * row[`${metric}_max`],
  }));
  const bars = rows.filter((row) => row.case !== LOSSY)
    .map((row) => ({ series: "m = 2", x: row.case, y: scale * row[metric] }));
  return [{
    title: "Figure 1's path",
    x: { title: "ACKs lost (%)", domain: [-3, 53], ticks: [0, 10, 20, 30, 40, 50] },
    y,
    layers: markedLines(lossy),
    heightPx: 125,
  }, {
    title: "Figure 4's path",
    x: { title: "", categories: PATHS.map((path) => path.name) },
    y,
    layers: [{ kind: "bars", points: bars }],
    heightPx: 125,
  }];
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
  caption: "Above, ABC loses ACKs at random, with m packets to a delayed ACK; bars span " +
    `${RUNS} runs. Below, it crosses a wired link and an ABC link in each encoding, and with an ` +
    "ECN router on the wired link, before or after the ABC link. There, utilization is of the " +
    "smaller capacity.",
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
  chart: (rows) => {
    const utilization = panels(rows, "utilization", UTILIZATION_AXIS);
    const delay = panels(rows, "p95_queue_ms", { title: DELAY_TITLES.p95_queue_ms });
    return {
      rows: [[utilization[0], delay[0]], [utilization[1], delay[1]]],
      styles: {
        "m = 1": { color: "#0072B2", shape: "square" },
        "m = 2": { color: "#D55E00", shape: "circle" },
      },
    };
  },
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
});
