import { horizontalRule } from "../charts/kinds.ts";
import { PAPER_STYLE } from "../charts/style.ts";
import { within } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import {
  OVER_TIME_OURS,
  overTime,
  overTimeChart,
  shownRows,
  stacksOf,
} from "./setups/over_time.ts";

const PAPER_RATIO = 2;
const P95 = "p95 of the whole run";
const PAPER_P95 = `Paper: ${PAPER_RATIO}× the p95 in (a)`;

export const fig2 = defineFigure({
  id: "fig2",
  title: "Figure 2: Feedback from the dequeue or the enqueue rate",
  caption: "ABC as designed, and with the rate of arrivals in place of the rate of departures in " +
    "Equation 2. The set-up is that of Figure 1.",
  conclusion:
    "The router should compute its marks from the rate at which packets leave. Using the " +
    "rate at which they arrive doubles the p95 queuing delay.",
  ours: OVER_TIME_OURS,
  runs: (context) => [
    overTime({ scheme: "abc", label: "Dequeue rate" }, context),
    overTime({ scheme: "abc", params: { feedback: "enqueue" }, label: "Enqueue rate" }, context),
  ],
  rows: shownRows,
  chart: (rows, { runs }) => {
    const p95s = runs.map(({ result }) => result.p95QueueMs);
    const levels = [
      [horizontalRule(P95, p95s[0])],
      [horizontalRule(P95, p95s[1]), horizontalRule(PAPER_P95, PAPER_RATIO * p95s[0])],
    ];
    const stacks = stacksOf(rows, "ABC").map(([rate, queue], i) => {
      const layers = [...queue.layers, ...levels[i] ?? []];
      return [rate, { ...queue, layers }];
    });
    return {
      ...overTimeChart(stacks),
      styles: { [P95]: { color: "#555555" }, [PAPER_P95]: PAPER_STYLE },
    };
  },
  claims: (_rows, [dequeue, enqueue]) => [
    within({
      id: "enqueue",
      claim: "p95 queuing delay with the enqueue rate over that with the dequeue rate",
      paper: `${PAPER_RATIO}×`,
      measured: enqueue.result.p95QueueMs / dequeue.result.p95QueueMs,
      atLeast: 1.5,
      atMost: 3,
      tie: 1,
      paperRatio: PAPER_RATIO,
      unit: "×",
    }),
  ],
  finding: (_rows, { measured }) =>
    "With the enqueue rate, the p95 queuing delay is " +
    `${measured("enqueue")} that with the dequeue rate.`,
});
