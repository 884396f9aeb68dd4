import { near } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import { mean, standardDeviation } from "../tables/stats.ts";
import { OUR_STARTS, seeds, SHARED_MBPS, SHARED_S, sharedScenario } from "./setups/sharing.ts";

const RTTS_MS = [20, 40, 60, 80, 100, 120];
const PAPER_MBPS = [6.62, 4.94, 4.27, 3.0, 2.75, 2.4];
const RUNS = 5;

export const table1 = defineFigure({
  id: "table1",
  title: "Table 1: RTT unfairness",
  caption: `Six ABC flows with different RTTs share ${SHARED_MBPS} Mbit/s. Throughput is the ` +
    `mean of ${RUNS} runs, ± their standard deviation.`,
  conclusion:
    "Flows with longer RTTs get less, but are not starved. The flow at 120 ms gets about " +
    "35% of what the flow at 20 ms gets.",
  ours: [`Runs of ${SHARED_S} s`, OUR_STARTS],
  runs: () => seeds(RUNS).map((seed) => ({ scenario: sharedScenario(RTTS_MS, seed) })),
  rows: (runs) =>
    RTTS_MS.map((rtt_ms, index) => {
      const flows = runs.map(({ result }) => result.flows[index]);
      const rates = flows.map((flow) => flow.throughputMbps);
      return {
        rtt_ms,
        throughput_mbps: mean(rates),
        throughput_sd_mbps: standardDeviation(rates),
        paper_throughput_mbps: PAPER_MBPS[index],
        mean_queue_ms: mean(flows.map((flow) => flow.meanQueueMs)),
        mean_delay_ms: mean(flows.map((flow) => flow.meanDelayMs)),
      };
    }),
  table: (rows) =>
    rows.map((row) => ({
      "RTT (ms)": String(row.rtt_ms),
      "Throughput (Mbit/s)": [row.throughput_mbps, row.throughput_sd_mbps]
        .map((mbps) => mbps.toFixed(2)).join(" ± "),
      "Paper (Mbit/s)": row.paper_throughput_mbps.toFixed(2),
      "Mean queuing (ms)": row.mean_queue_ms.toFixed(0),
      "Mean packet delay (ms)": row.mean_delay_ms.toFixed(0),
    })),
  claims: (rows) =>
    rows.map((row) =>
      near({
        id: `rtt-${row.rtt_ms}`,
        claim: `Throughput of the flow with an RTT of ${row.rtt_ms} ms`,
        paper: row.paper_throughput_mbps,
        percent: 15,
        measured: row.throughput_mbps,
        unit: " Mbit/s",
      })
    ),
  finding: (rows) =>
    `The flow at ${RTTS_MS.at(-1)} ms gets ` +
    `${(100 * rows.at(-1)!.throughput_mbps / rows[0].throughput_mbps).toFixed(0)}% of what the ` +
    `flow at ${RTTS_MS[0]} ms gets.`,
});
