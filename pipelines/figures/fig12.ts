import { PAPER_STYLE, REFERENCE } from "../charts/style.ts";
import { within } from "../claims/claims.ts";
import { meanMeasures } from "../experiments/results/measures.ts";
import { groups, mean, sum } from "../tables/stats.ts";
import { defineFigure, type Run } from "./figure.ts";
import { OUR_STARTS, seeds, SHARED_MBPS, SHARED_S, sharedScenario } from "./setups/sharing.ts";

const NEAR_MS = 20;
const FAR_MS = [20, 40, 60, 80, 100, 120];
const RUNS = 5;
const INVERSE = "Paper: RTT ratio, with queuing";

type Ratios = { rtt_ratio: number; throughput_ratio: number };

/** The least-squares line of the throughput ratio on the RTT ratio. */
function fitLine(rows: readonly Ratios[]): { at(rttRatio: number): number; r2: number } {
  const xMean = mean(rows.map((row) => row.rtt_ratio));
  const yMean = mean(rows.map((row) => row.throughput_ratio));
  const offsets = rows.map((row) => [row.rtt_ratio - xMean, row.throughput_ratio - yMean]);
  const moment = (i: number, j: number): number => sum(offsets.map((pair) => pair[i] * pair[j]));
  return {
    at: (rttRatio) => yMean + moment(0, 1) / moment(0, 0) * (rttRatio - xMean),
    r2: moment(0, 1) ** 2 / (moment(0, 0) * moment(1, 1)),
  };
}

/** How far throughput is from being inversely proportional to the RTT, queuing included. */
function departurePercent(
  row: { throughput_ratio: number; queued_rtt_ratio: number },
): number {
  return 100 * Math.abs(row.throughput_ratio / row.queued_rtt_ratio - 1);
}

export function twoFlowRuns(farRttsMs: readonly number[]): (Run & { farMs: number })[] {
  return farRttsMs.flatMap((farMs) =>
    seeds(RUNS).map((seed) => ({ farMs, scenario: sharedScenario([NEAR_MS, farMs], seed) }))
  );
}

export const fig12 = defineFigure({
  id: "fig12",
  title: "Figure 12: RTT unfairness",
  caption: `Two ABC flows share ${SHARED_MBPS} Mbit/s. The near one has an RTT of ${NEAR_MS} ms. ` +
    `Marks are the ratio of their mean throughputs over ${RUNS} runs, and bars span the runs.`,
  conclusion:
    "A flow's throughput is inversely proportional to its RTT, so the ratio of two flows' " +
    "throughputs rises almost linearly with that of their RTTs.",
  ours: [`Runs of ${SHARED_S} s`, `The far flow's RTT is ${FAR_MS.join(", ")} ms`, OUR_STARTS],
  runs: () => twoFlowRuns(FAR_MS),
  rows: (runs) =>
    groups(runs, (run) => run.farMs).map((own) => {
      const [near, far] = [0, 1].map((i) =>
        own.map(({ result }) => result.flows[i].throughputMbps)
      );
      const ratios = near.map((mbps, run) => mbps / far[run]);
      const [nearMs, farMs] = [0, 1].map((i) =>
        mean(own.map(({ result }) => result.flows[i].meanDelayMs))
      );
      return {
        far_rtt_ms: own[0].farMs,
        rtt_ratio: own[0].farMs / NEAR_MS,
        throughput_ratio: mean(near) / mean(far),
        throughput_ratio_min: Math.min(...ratios),
        throughput_ratio_max: Math.max(...ratios),
        near_mbps: mean(near),
        far_mbps: mean(far),
        mean_queue_ms: meanMeasures(own).mean_queue_ms,
        queued_rtt_ratio: farMs / nearMs,
      };
    }),
  chart: (rows) => {
    const line = fitLine(rows);
    const fitted = rows.map(({ rtt_ratio: x }) => ({ series: "Linear fit", x, y: line.at(x) }));
    const measured = rows.map((row) => ({
      series: "ABC",
      x: row.rtt_ratio,
      y: row.throughput_ratio,
      low: row.throughput_ratio_min,
      high: row.throughput_ratio_max,
    }));
    const inverse = rows.map((row) => ({
      series: INVERSE,
      x: row.rtt_ratio,
      y: row.queued_rtt_ratio,
    }));
    return {
      width: "column",
      rows: [[{
        x: { title: "Ratio of the minimum RTTs (far / near)", domain: [0.5, 6.5] },
        y: { title: "Throughput ratio (near / far)" },
        layers: [
          { kind: "line", points: inverse },
          { kind: "line", points: fitted },
          { kind: "points", points: measured },
        ],
      }]],
      styles: { "Linear fit": REFERENCE, [INVERSE]: PAPER_STYLE },
    };
  },
  claims: (rows) => [
    within({
      id: "linear",
      claim: "R² of the throughput ratio against the RTT ratio",
      paper: "almost linear",
      measured: fitLine(rows).r2,
      atLeast: 0.95,
      digits: 3,
    }),
    // A square root is nearly straight over this range too, so R² alone says little.
    within({
      id: "inverse",
      claim: "The throughput ratio's largest departure from the RTT ratio, queuing included",
      paper: "inversely proportional",
      measured: Math.max(...rows.map(departurePercent)),
      atMost: 25,
      unit: "%",
      digits: 1,
    }),
  ],
  finding: (_rows, { measured }) =>
    `A straight line fits with R² = ${measured("linear")}. The throughput ratio is at most ` +
    `${measured("inverse")} from the ratio of the RTTs, if those include queuing.`,
});
