/** The Wi-Fi model's channel and estimator, and why some Wi-Fi claims miss. */
import type { Params } from "../../core/input/params.ts";
import { bitRateMbps } from "../../core/wifi/phy.ts";
import type { WifiSpec } from "../../core/wifi/spec.ts";
import { type Claim, tally } from "../claims/claims.ts";
import { fig5, FRAME_US, slopeUs } from "../figures/fig5.ts";
import { gainOver, oneUserClaims, twoUserClaims } from "../figures/fig9.ts";
import type { Figure } from "../figures/figure.ts";
import { of } from "../figures/setups/cellular.ts";
import {
  abcRow,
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
  const cell = (row: WifiRow): string =>
    `${row.throughput_mbps.toFixed(1)} / ${row.p95_delay_ms.toFixed(0)}`;
  return Object.fromEntries(rows.map((row) => [row.scheme, cell(row)]));
}

interface Case {
  readonly name: string;
  readonly link: Link;
  readonly rttMs?: number;
  /** Settings for the scheme of this label. */
  readonly params?: Readonly<Record<string, Params>>;
}

/**
 * Throughput in Mbit/s and p95 packet delay in ms of some of Figure 9's schemes in other set-ups,
 * and `more` columns from them.
 */
function tradeoffs(
  id: string,
  title: string,
  labels: readonly string[],
  cases: readonly Case[],
  more?: (rows: WifiRow[]) => Cells,
): Figure {
  return defineStudy({
    id,
    title,
    runs: (context) =>
      cases.flatMap(({ name, link, rttMs, params }) =>
        tradeoffRuns(link, context, rttMs).filter((run) => labels.includes(run.scheme))
          .map(({ scheme, scenario }) => {
            const changed = params?.[scheme] && { params: params[scheme] };
            const flows = scenario.flows.map((flow) => ({ ...flow, ...changed }));
            return { name, scheme, scenario: { ...scenario, flows } };
          })
      ),
    rows: (runs) =>
      groups(runs, (run) => run.name).map((own) => {
        const rows = tradeoffRows(own);
        return { "Set-up": own[0].name, ...cellsOf(rows), ...more?.(rows) };
      }),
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
    Object.entries({ ...CHANNELS, "Two, backlogged": { contenders: 2 } })
      .map(([name, channel]) => ({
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

function frontiers(rows: WifiRow[]): Claim[] {
  return frontierClaims(rows, "", "");
}

/** The cells of the schemes in `labels`, and how many of a figure's claims hold. */
function judgedCells(
  rows: WifiRow[],
  labels: readonly string[],
  claimsOf: (rows: WifiRow[]) => Claim[],
): Cells {
  const claims = claimsOf(rows);
  return {
    ...cellsOf(rows.filter((row) => labels.includes(row.scheme))),
    "Reproduced": `${tally(claims).reproduced} of ${claims.length}`,
  };
}

const PANELS: readonly [
  name: string,
  link: Pick<WifiSpec, "mcs" | "clients">,
  (rows: WifiRow[]) => Claim[],
][] = [
  ["9a", { mcs: [1, 7], clients: 1 }, oneUserClaims],
  ["9b", { mcs: [1, 7], clients: 2 }, twoUserClaims],
  ["16", { mcs: "brownian" }, frontiers],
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
    groups(runs, (run) => [run.panel, run.name]).map((own) => ({
      "Figure": own[0].panel,
      "Contender": own[0].name,
      ...judgedCells(tradeoffRows(own), SHOWN, own[0].claimsOf),
    })),
});

const acks = defineStudy({
  id: "wifi-acks",
  title: "The frontiers of Figures 9b and 16, with and without ACKs on the air",
  runs: (context) =>
    PANELS.slice(1).flatMap(([panel, link]) =>
      Object.entries({ "On the air": {}, "Off the air": { acksOnAir: false } })
        .flatMap(([name, change]) =>
          tradeoffRuns({ ...link, ...change }, context).map((run) => ({ panel, name, ...run }))
        )
    ),
  rows: (runs) =>
    groups(runs, (run) => [run.panel, run.name]).map((own) => ({
      "Figure": own[0].panel,
      "ACKs": own[0].name,
      ...judgedCells(
        tradeoffRows(own),
        ["ABC_20", "ABC_100", "Cubic+CoDel", "Cubic+PIE"],
        frontiers,
      ),
    })),
});

const slope = defineStudy({
  id: "wifi-slope",
  title: "Figure 5's slope, with and without the batches that collided",
  runs: fig5.runs,
  rows: (runs) => {
    const rows = fig5.rows(runs);
    return ([["All", "mean"], ["Those sent once", "mean-sent-once"]] as const)
      .map(([which, kind]) => ({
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

const FIGURE_9 = PANELS.slice(0, 2);

export const WIFI_STUDIES: readonly Figure[] = [
  contention,
  estimator,
  slope,
  channels,
  acks,
  tradeoffs(
    "wifi-rtt",
    "Figure 9 on longer paths",
    ["ABC_100", "Cubic+CoDel", "BBR"],
    FIGURE_9.flatMap(([panel, link]) =>
      [10, 20, 40].map((rttMs) => ({ name: `${panel}, ${rttMs} ms wired RTT`, link, rttMs }))
    ),
    (rows) => ({
      "Gain over Cubic+CoDel (%)": gainOver(rows, "cubic-codel").toFixed(0),
      "BBR's delay / ABC's": (of(rows, "bbr").p95_delay_ms / abcRow(rows, 100).p95_delay_ms)
        .toFixed(2),
    }),
  ),
  tradeoffs(
    "wifi-copa",
    "Figure 9's Copa with less waiting for the air, or a longer queue to aim at",
    ["ABC_100", "Copa", "Vegas"],
    FIGURE_9.flatMap(([panel, link]) => [
      { name: `As in Figure ${panel}`, link },
      {
        name: `${panel}, nothing else on the air`,
        link: { ...link, contenders: 0, acksOnAir: false },
      },
      ...[0.25, 0.1].map((delta) => ({
        name: `${panel}, Copa's δ = ${delta}`,
        link,
        params: { Copa: { delta } },
      })),
    ]),
    (rows) => ({
      "Gain over Copa (%)": gainOver(rows, "copa").toFixed(0),
      "Over Vegas (%)": gainOver(rows, "vegas").toFixed(0),
    }),
  ),
];
