import { DEFAULTS } from "../../core/scenario/scenario.ts";
import { horizontalRule, markedLines } from "../charts/kinds.ts";
import { PAPER_STYLE } from "../charts/style.ts";
import { within } from "../claims/claims.ts";
import { meanMeasures } from "../experiments/results/measures.ts";
import { groups, jainIndex, mean } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import { OUR_STARTS, seeds, SHARED_MBPS, SHARED_S, sharedScenario } from "./setups/sharing.ts";

const COUNTS = [2, 4, 8, 16, 32];
const RUNS = 5;
const FAIR = 0.95;
const BOUND = "Paper: within 5% of 1";

export const jain = defineFigure({
  id: "jain",
  title: "Section 7.5: Fairness among ABC flows",
  caption: `Jain's index of the throughputs of ABC flows with a 100 ms RTT that share ` +
    `${SHARED_MBPS} Mbit/s for ${SHARED_S} s. Marks are means, and bars span the runs.`,
  conclusion: "From 2 to 32 ABC flows share a link fairly: Jain's index is within 5% of 1.",
  ours: [`${RUNS} runs of each count; verdicts use the least fair`, OUR_STARTS],
  runs: () =>
    COUNTS.flatMap((flows) =>
      seeds(RUNS).map((seed) => ({
        flows,
        scenario: sharedScenario(new Array(flows).fill(DEFAULTS.rttMs), seed),
      }))
    ),
  rows: (runs) =>
    groups(runs, (run) => run.flows).map((own) => {
      const indexes = own.map(({ result }) => jainIndex(result.flows.map((f) => f.throughputMbps)));
      return {
        flows: own[0].flows,
        jain_index: mean(indexes),
        jain_index_min: Math.min(...indexes),
        jain_index_max: Math.max(...indexes),
        ...meanMeasures(own),
      };
    }),
  chart: (rows) => ({
    width: "column",
    rows: [[{
      x: { title: "Number of ABC flows", log: true, ticks: COUNTS },
      y: {
        title: "Jain's index",
        domain: [Math.min(FAIR, ...rows.map((row) => row.jain_index_min)) - 0.01, 1.005],
      },
      heightPx: 110,
      layers: [
        horizontalRule(BOUND, FAIR),
        ...markedLines(rows.map((row) => ({
          series: "ABC",
          x: row.flows,
          y: row.jain_index,
          low: row.jain_index_min,
          high: row.jain_index_max,
        }))),
      ],
    }]],
    styles: { [BOUND]: PAPER_STYLE },
  }),
  claims: (rows) =>
    rows.map(({ flows, jain_index_min }) =>
      within({
        id: `flows-${flows}`,
        claim: `Jain's index of ${flows} ABC flows`,
        paper: "within 5% of 1",
        measured: jain_index_min,
        atLeast: FAIR,
        digits: 3,
      })
    ),
  finding: (rows) => {
    const lowest = Math.min(...rows.map((row) => row.jain_index_min));
    return `The lowest index of any run is ${lowest.toFixed(3)}.`;
  },
});
