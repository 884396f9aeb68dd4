/** Why Figure 13 misses: its ten runs again, with one thing changed at a time. */
import type { Params } from "../../core/params.ts";
import type { HopSpec, Scenario } from "../../core/scenario.ts";
import {
  type CoexistenceOptions,
  coexistenceScenario,
  loadRow,
  LONG_FLOWS,
} from "../figures/fig13.ts";
import { seeds } from "../figures/setups/sharing.ts";
import { groups, mean } from "../tables/stats.ts";
import { defineStudy, percent } from "./study.ts";

type Change = (base: Scenario) => Scenario;

const withHop = (change: Partial<HopSpec>): Change => (base) => ({
  ...base,
  hops: [{ ...base.hops[0], ...change }],
});

const withQueue = (params: Params): Change => (base) => {
  const queue = base.hops[0].queue!;
  return withHop({ queue: { ...queue, params: { ...queue.params, ...params } } })(base);
};

const startsScaled = (factor: number): Change => (base) => ({
  ...base,
  flows: base.flows.map((flow) => ({ ...flow, startS: factor * (flow.startS ?? 0) })),
});

const unchanged: Change = (base) => base;

const VARIANTS: readonly [CoexistenceOptions["weighting"], number, string, Change][] = [
  ["max-min", 0.5, "None", unchanged],
  ["max-min", 0.5, "Buffers of one RTT, 800 packets", withHop({ bufferPackets: 800 })],
  ["max-min", 0.5, "A period of 100 ms", withQueue({ periodMs: 100 })],
  ["max-min", 0.5, "K = 100", withQueue({ topFlows: 100 })],
  ["max-min", 0.5, "The authors' moving average", withQueue({ weighting: "moving-average" })],
  [
    "max-min",
    0.5,
    "The same, and ABC takes what is left",
    withQueue({ weighting: "moving-average", share: "leftover" }),
  ],
  ["max-min", 0.5, "ABC also takes what is left", withQueue({ share: "leftover" })],
  ["max-min", 0.0625, "None", unchanged],
  ["max-min", 0.0625, "Starts within 10 ms", startsScaled(0.1)],
  ["max-min", 0.0625, "Starts within 1 s", startsScaled(10)],
  ["max-min", 0.0625, "Runs of 80 s", (base) => ({ ...base, durationS: 80 })],
  [
    "max-min",
    0.0625,
    "An RTT of 40 ms",
    (base) => ({ ...base, flows: base.flows.map((flow) => ({ ...flow, rttMs: 40 })) }),
  ],
  ["zombie-list", 0.5, "None", unchanged],
  ["zombie-list", 0.5, "ABC also takes what is left", withQueue({ share: "leftover" })],
];

export const coexistence = defineStudy({
  id: "coexistence",
  title: "Figure 13 with one change at a time",
  runs: () =>
    VARIANTS.flatMap(([weighting, load, change, vary], variant) =>
      seeds(10).map((seed) => ({
        variant,
        weighting,
        load,
        change,
        scenario: {
          ...vary(coexistenceScenario({ load, weighting, seed })),
          record: { binMs: 1000 },
        },
      }))
    ),
  rows: (runs) =>
    groups(runs, (run) => run.variant).map((own) => {
      const row = loadRow(own);
      const taken = own.flatMap(({ result }) => result.series!.hops[0].probes.otherLongShare ?? []);
      const longMbps = LONG_FLOWS * row.cubic_mbps;
      const truth = longMbps / (longMbps + row.short_flows_mbps);
      return {
        "Weights": row.weighting,
        "Load (%)": String(row.load_percent),
        "Change": own[0].change,
        "ABC (Mbit/s)": `${row.abc_mbps.toFixed(1)} ± ${row.abc_sd_mbps.toFixed(1)}`,
        "Cubic (Mbit/s)": `${row.cubic_mbps.toFixed(1)} ± ${row.cubic_sd_mbps.toFixed(1)}`,
        "Gap (%)": row.cubic_gain_percent.toFixed(1),
        "ABC's deviation (%)": percent(row.abc_sd_mbps / row.abc_mbps),
        "Taken for long / long (%)": taken.length === 0
          ? ""
          : `${percent(mean(taken.map(Number)), 0)} / ${percent(truth, 0)}`,
        "Drops a run": row.drops.toFixed(0),
      };
    }),
});
