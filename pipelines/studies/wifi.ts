/** The Wi-Fi model's channel and estimator, and why some Wi-Fi claims miss. */
import { bitRateMbps } from "../../core/wifi/phy.ts";
import type { WifiSpec } from "../../core/wifi/spec.ts";
import type { Figure } from "../figures/figure.ts";
import { loadScenario, tradeoffRows, tradeoffRuns } from "../figures/setups/wifi.ts";
import { groups } from "../tables/stats.ts";
import { defineStudy, percent } from "./study.ts";

type Channel = Omit<WifiSpec, "kind">;

/** Throughput in Mbit/s and p95 packet delay in ms of some of Figure 9's schemes, on other channels. */
function tradeoffs(
  id: string,
  title: string,
  labels: readonly string[],
  variants: readonly [name: string, channel: Channel, rttMs?: number][],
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
        ...Object.fromEntries(
          tradeoffRows(own).map((
            row,
          ) => [row.scheme, `${row.throughput_mbps.toFixed(1)} / ${row.p95_delay_ms.toFixed(0)}`]),
        ),
      })),
  });
}

/** The paper's inter-ACK times reach this far. */
const PAPER_INTER_ACK_MS = 20;

const contention = defineStudy({
  id: "wifi-contention",
  title: "A backlogged link at MCS 7, against the number of contenders",
  runs: () =>
    [0, 1, 2, 3].map((contenders) => ({
      contenders,
      scenario: loadScenario({ mcs: 7, contenders, record: "batches" }, bitRateMbps(7), 60),
    })),
  rows: (runs) =>
    runs.map(({ contenders, result }) => {
      const { interAckMs } = result.hops[0].report!;
      return {
        "Contenders": String(contenders),
        "Inter-ACK times within 20 ms (%)": percent(
          interAckMs.filter((ms) => ms <= PAPER_INTER_ACK_MS).length / interAckMs.length,
        ),
        "Throughput (Mbit/s)": result.throughputMbps.toFixed(1),
      };
    }),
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
  tradeoffs("wifi-acks", "Figure 16 with and without ACKs on the air", [
    "ABC_20",
    "ABC_100",
    "Cubic+CoDel",
    "Cubic+PIE",
  ], [
    ["As in Figure 16", { mcs: "brownian" }],
    ["ACKs off the air", { mcs: "brownian", acksOnAir: false }],
  ]),
  tradeoffs("wifi-jitter", "Figure 9 with and without the contender, and on a longer path", [
    "ABC_100",
    "Copa",
    "Vegas",
    "BBR",
  ], [
    ["As in Figure 9a", { mcs, clients: 1 }],
    ["9a, no contender", { mcs, contenders: 0 }],
    ["9a, 50 ms wired RTT", { mcs }, 50],
    ["As in Figure 9b", { mcs, clients: 2 }],
    ["9b, no contender", { mcs, clients: 2, contenders: 0 }],
  ]),
];
