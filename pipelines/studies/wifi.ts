/** The Wi-Fi model's channel and estimator, and why some Wi-Fi claims miss. */
import { bitRateMbps } from "../../core/wifi/phy.ts";
import type { WifiSpec } from "../../core/wifi/spec.ts";
import { type Claim, tally } from "../claims/claims.ts";
import { fig5, FRAME_US, slopeUs } from "../figures/fig5.ts";
import { oneUserClaims, twoUserClaims } from "../figures/fig9.ts";
import type { Figure } from "../figures/figure.ts";
import {
  frontierClaims,
  loadScenario,
  PAUSE_MS,
  tradeoffRows,
  tradeoffRuns,
  type WifiRow,
} from "../figures/setups/wifi.ts";
import { groups } from "../tables/stats.ts";
import { type Cells, defineStudy, percent } from "./study.ts";

type Channel = Partial<Omit<WifiSpec, "kind">>;
type Link = Omit<WifiSpec, "kind">;

function cellsOf(rows: readonly WifiRow[]): Cells {
  return Object.fromEntries(
    rows.map((
      row,
    ) => [row.scheme, `${row.throughput_mbps.toFixed(1)} / ${row.p95_delay_ms.toFixed(0)}`]),
  );
}

/** Throughput in Mbit/s and p95 packet delay in ms of some of Figure 9's schemes, on other channels. */
function tradeoffs(
  id: string,
  title: string,
  labels: readonly string[],
  variants: readonly [name: string, channel: Link, rttMs?: number][],
): Figure {
  return defineStudy({
    id,
    title,
    runs: (context) =>
      variants.flatMap(([name, channel, rttMs]) =>
        tradeoffRuns(channel, context, rttMs).filter((run) => labels.includes(run.scheme)).map((
          run,
        ) => ({ name, ...run }))
      ),
    rows: (runs) =>
      groups(runs, (run) => run.name).map((own) => ({
        "Channel": own[0].name,
        ...cellsOf(tradeoffRows(own)),
      })),
  });
}

/** From idle to saturated. */
const CHANNELS: Readonly<Record<string, Channel>> = {
  "None": { contenders: 0 },
  [`Pauses ${PAUSE_MS} ms, as in the figures`]: { contenderIdleMs: PAUSE_MS },
  "Pauses 2 ms": { contenderIdleMs: 2 },
  "Backlogged": { contenderIdleMs: 0 },
};

/** The paper's inter-ACK times reach this far. */
const PAPER_INTER_ACK_MS = 20;

const contention = defineStudy({
  id: "wifi-contention",
  title: "A backlogged link at MCS 7, against the other networks' traffic",
  runs: () =>
    Object.entries({ ...CHANNELS, "Two, backlogged": { contenders: 2 } }).map((
      [name, channel],
    ) => ({
      name,
      scenario: loadScenario({ ...channel, mcs: 7, record: "batches" }, bitRateMbps(7), 60),
    })),
  rows: (runs) =>
    runs.map(({ name, result }) => {
      const { interAckMs } = result.hops[0].report!;
      return {
        "Contender": name,
        "Longest inter-ACK time (ms)": interAckMs.reduce((a, b) => Math.max(a, b)).toFixed(0),
        "Within 20 ms (%)": percent(
          interAckMs.filter((ms) => ms <= PAPER_INTER_ACK_MS).length / interAckMs.length,
        ),
        "Throughput (Mbit/s)": result.throughputMbps.toFixed(1),
      };
    }),
});

const PANELS: readonly [
  name: string,
  link: Pick<WifiSpec, "mcs" | "clients">,
  (rows: WifiRow[]) => Claim[],
][] = [
  ["9a", { mcs: [1, 7], clients: 1 }, oneUserClaims],
  ["9b", { mcs: [1, 7], clients: 2 }, twoUserClaims],
  ["16", { mcs: "brownian" }, (rows) => frontierClaims(rows, "", "")],
];
const SHOWN = ["ABC_100", "Cubic+CoDel", "Copa", "Vegas", "BBR"];

const channels = defineStudy({
  id: "wifi-channel",
  title: "Figures 9 and 16, from an idle channel to a saturated one",
  runs: (context) =>
    PANELS.flatMap(([panel, link, claimsOf]) =>
      Object.entries(CHANNELS).flatMap(([name, channel]) =>
        tradeoffRuns({ ...link, ...channel }, context).map((run) => ({
          panel,
          name,
          claimsOf,
          ...run,
        }))
      )
    ),
  rows: (runs) =>
    groups(runs, (run) => [run.panel, run.name]).map((own) => {
      const rows = tradeoffRows(own);
      const claims = own[0].claimsOf(rows);
      return {
        "Figure": own[0].panel,
        "Contender": own[0].name,
        ...cellsOf(rows.filter((row) => SHOWN.includes(row.scheme))),
        "Reproduced": `${tally(claims).reproduced} of ${claims.length}`,
      };
    }),
});

const slope = defineStudy({
  id: "wifi-slope",
  title: "Figure 5's slope, with and without the batches that collided",
  runs: fig5.runs,
  rows: (runs) => {
    const rows = fig5.rows(runs);
    return ([["All", "mean"], ["Those sent once", "mean-sent-once"]] as const).map((
      [which, kind],
    ) => ({
      "Batches": which,
      "Slope (µs a frame)": slopeUs(rows, kind).toFixed(1),
      "S/R (µs)": FRAME_US.toFixed(1),
    }));
  },
});

/** A channel, the load in Mbit/s, and why the estimate is off. */
const HARD_CASES: readonly [string, Channel & { mcs: number }, number, string][] = [
  [
    "MCS 1, no contender",
    { mcs: 1, contenders: 0 },
    7,
    "Idle time between batches counts as overhead",
  ],
  ["MCS 7, one contender", { mcs: 7 }, 18, "The cap cuts off the estimates above the mean"],
  [
    "MCS 7, one contender that pauses 5 ms",
    { mcs: 7, contenderIdleMs: 5 },
    32,
    "A longer batch would let more competing traffic gather",
  ],
  [`MCS 7, one that pauses ${PAUSE_MS} ms`, { mcs: 7, contenderIdleMs: PAUSE_MS }, 34, "The same"],
  ["MCS 7, three that pause 10 ms", { mcs: 7, contenders: 3, contenderIdleMs: 10 }, 25, "The same"],
];

const estimator = defineStudy({
  id: "wifi-estimator",
  title: "Where the link-rate estimator errs",
  runs: () =>
    HARD_CASES.flatMap(([name, channel, loadMbps, why]) =>
      [loadMbps, bitRateMbps(channel.mcs)].map((mbps) => ({
        name,
        why,
        mbps,
        scenario: loadScenario({ ...channel, record: "means" }, mbps, 30),
      }))
    ),
  rows: (runs) =>
    groups(runs, (run) => run.name).map(([{ name, why, mbps, result }, { result: truth }]) => ({
      "Channel": name,
      "Load (%)": percent(mbps / truth.throughputMbps, 0),
      "Error (%)": percent(result.hops[0].report!.estimateMbps[0] / truth.throughputMbps - 1, 0),
      "Why": why,
    })),
});

const mcs = [1, 7];

export const WIFI_STUDIES: readonly Figure[] = [
  contention,
  estimator,
  slope,
  channels,
  tradeoffs("wifi-acks", "Figure 16 with and without ACKs on the air", [
    "ABC_20",
    "ABC_100",
    "Cubic+CoDel",
    "Cubic+PIE",
  ], [
    ["As in Figure 16", { mcs: "brownian" }],
    ["ACKs off the air", { mcs: "brownian", acksOnAir: false }],
  ]),
  tradeoffs("wifi-jitter", "Figure 9a with less waiting for the air, and on longer paths", [
    "ABC_100",
    "Cubic+CoDel",
    "Copa",
    "Vegas",
    "BBR",
    "PCC",
    "Cubic",
  ], [
    ["As in Figure 9a", { mcs, clients: 1 }],
    ["ACKs off the air", { mcs, acksOnAir: false }],
    ["20 ms wired RTT", { mcs }, 20],
    ["50 ms wired RTT", { mcs }, 50],
  ]),
];
