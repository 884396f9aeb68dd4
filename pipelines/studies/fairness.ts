/** How evenly ABC flows share a fixed link, as printed and as released. */
import type { Result } from "../../core/metrics/result.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import { fig12, twoFlowRuns } from "../figures/fig12.ts";
import { fig3, lastJainIndex } from "../figures/fig3.ts";
import type { Figure, Run } from "../figures/figure.ts";
import { seeds, sharedHop, sharedScenario } from "../figures/setups/sharing.ts";
import { table1 } from "../figures/table1.ts";
import { groups, median } from "../tables/stats.ts";
import { changedAuthors, PARTS, spreadTable, withEachAbc } from "./abc_parts.ts";
import { crossTable, defineStudy, percent, repeatsOf } from "./study.ts";

const STARTS = 20;

/** Two flows of one RTT, once for each of `STARTS` random starts. */
export function equalFlowScenarios(mbps: number, rttMs: number): Scenario[] {
  return seeds(STARTS).map((seed) => ({
    ...sharedScenario([rttMs, rttMs], seed),
    hops: [{ ...sharedHop(), link: { kind: "fixed", mbps } }],
  }));
}

/** The median, over runs of two flows, of the larger throughput over the smaller. */
export function medianRatio(results: readonly Result[]): number {
  return median(results.map(({ flows }) => {
    const rates = flows.map((flow) => flow.throughputMbps);
    return Math.max(...rates) / Math.min(...rates);
  }));
}

const equalFlows = defineStudy({
  id: "equal-flows",
  title: `Two equal flows: the larger throughput over the smaller, median of ${STARTS} starts`,
  runs: () =>
    withEachAbc(
      [PARTS.paper, PARTS.authors],
      [6, 12, 24, 48].flatMap((mbps) =>
        [20, 50, 100].flatMap((rttMs) =>
          equalFlowScenarios(mbps, rttMs).map((scenario) => ({ mbps, rttMs, scenario }))
        )
      ),
    ),
  rows: (runs) =>
    crossTable(
      runs,
      ["ABC and link", (run) => `${run.parts}, ${run.mbps} Mbit/s`],
      (run) => `${run.rttMs} ms`,
      (starts) => medianRatio(starts.map((run) => run.result)).toFixed(2),
    ),
});

/** Twice the length of the figures' runs, to tell a lasting bias from chance. */
const LONG_S = 120;

function lengthened<R extends Run>(runs: readonly R[]): R[] {
  return runs.map((run) => ({ ...run, scenario: { ...run.scenario, durationS: LONG_S } }));
}

const marking = defineStudy({
  id: "marking",
  title: "Figure 12's throughput ratio above its RTT ratio (%), by the far flow's RTT",
  runs: () =>
    withEachAbc(
      [PARTS.paper, PARTS.sender, PARTS.authors],
      lengthened(twoFlowRuns([60, 70, 75, 80, 85, 90, 100])),
    ),
  rows: (runs) =>
    crossTable(runs, ["ABC", (run) => run.parts], (run) => `${run.farMs} ms`, (own) => {
      const [{ throughput_ratio, queued_rtt_ratio }] = fig12.rows(own);
      return percent(throughput_ratio / queued_rtt_ratio - 1, 0).replace(/^-0$/, "0");
    }),
});

const sixFlows = defineStudy({
  id: "six-flows",
  title: "Table 1's throughputs (Mbit/s) over five repeats of its runs, by the flow's RTT",
  runs: (context) =>
    withEachAbc(
      [PARTS.paper, PARTS.authors],
      table1.runs(context).flatMap((run) => repeatsOf(run, 5)),
    ),
  rows: (runs) =>
    groups(runs, (run) => run.parts).map((own) => ({
      "ABC": own[0].parts,
      ...Object.fromEntries(
        table1.rows(own).map((row) => [`${row.rtt_ms} ms`, row.throughput_mbps.toFixed(2)]),
      ),
    })),
});

const noAdditiveIncrease = defineStudy({
  id: "no-additive-increase",
  title: "Jain's index in Figure 3a, in ten repeats",
  runs: (context) =>
    withEachAbc(
      [PARTS.paper, PARTS.authors, changedAuthors("marking=random", {}, { marking: "random" })],
      repeatsOf(fig3.runs(context).find((run) => !run.additiveIncrease)!, 10),
    ),
  rows: (runs) => spreadTable(runs, ({ result }) => lastJainIndex(result)),
});

export const FAIRNESS_STUDIES: readonly Figure[] = [
  equalFlows,
  marking,
  sixFlows,
  noAdditiveIncrease,
];
