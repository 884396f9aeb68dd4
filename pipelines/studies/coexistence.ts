/** Why Figure 13 misses: its ten runs again, with one thing changed at a time. */
import type { AbcVariant } from "../../core/abc/variant.ts";
import type { Params } from "../../core/input/params.ts";
import type { HopSpec, Scenario } from "../../core/scenario/scenario.ts";
import { withAbcVariant } from "../figures/abc_variant.ts";
import {
  type CoexistenceOptions,
  coexistenceScenario,
  loadRow,
  LONG_FLOWS,
} from "../figures/fig13.ts";
import { seeds } from "../figures/setups/sharing.ts";
import { groups, mean } from "../tables/stats.ts";
import { VARIANT_NAMES } from "./abc_parts.ts";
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

const longBuffers = withHop({ bufferPackets: 800 });
const shortRtt: Change = (base) => ({
  ...base,
  flows: base.flows.map((flow) => ({ ...flow, rttMs: 40 })),
});

const CASES: readonly [CoexistenceOptions["weighting"], number, AbcVariant, string, Change][] = [
  ["max-min", 0.5, "paper", "None", unchanged],
  ["max-min", 0.5, "paper", "Buffers of 800 packets", longBuffers],
  ["max-min", 0.5, "paper", "periodMs=100", withQueue({ periodMs: 100 })],
  ["max-min", 0.5, "paper", "topFlows=100", withQueue({ topFlows: 100 })],
  ["max-min", 0.5, "authors", "None", unchanged],
  ["max-min", 0.5, "authors", "Buffers of 800 packets", longBuffers],
  ["max-min", 0.5, "authors", "share=weight", withQueue({ share: "weight" })],
  ["max-min", 0.0625, "paper", "None", unchanged],
  ["max-min", 0.0625, "paper", "Starts within 1 s", startsScaled(10)],
  ["max-min", 0.0625, "paper", "An RTT of 40 ms", shortRtt],
  ["max-min", 0.0625, "authors", "None", unchanged],
  ["max-min", 0.0625, "authors", "An RTT of 40 ms", shortRtt],
  ["zombie-list", 0.5, "paper", "None", unchanged],
  ["zombie-list", 0.5, "paper", "share=leftover", withQueue({ share: "leftover" })],
];

export const coexistence = defineStudy({
  id: "coexistence",
  title: "Figure 13 with one change at a time",
  runs: () =>
    CASES.flatMap(([weighting, load, variant, change, vary], index) =>
      seeds(10).map((seed) => ({
        index,
        variant,
        weighting,
        load,
        change,
        scenario: {
          ...withAbcVariant(vary(coexistenceScenario({ load, weighting, seed })), variant),
          record: { binMs: 1000 },
        },
      }))
    ),
  rows: (runs) =>
    groups(runs, (run) => run.index).map((own) => {
      const row = loadRow(own);
      const taken = own.flatMap(({ result }) => result.series!.hops[0].probes.otherLongShare ?? []);
      const longMbps = LONG_FLOWS * row.cubic_mbps;
      const truth = longMbps / (longMbps + row.short_flows_mbps);
      return {
        "Weights": row.weighting,
        "Load (%)": String(row.load_percent),
        "ABC": VARIANT_NAMES[own[0].variant],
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
