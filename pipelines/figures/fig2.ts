import { timeSeriesChart } from "../charts/kinds.ts";
import { within } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import { OVER_TIME_OURS, overTime, shownRows } from "./setups/over_time.ts";

export const fig2 = defineFigure({
  id: "fig2",
  title: "Figure 2: Feedback from the dequeue or the enqueue rate",
  caption: "ABC as designed, and with the rate of arrivals in place of the rate of departures in " +
    "Equation 2. The set-up is that of Figure 1.",
  ours: OVER_TIME_OURS,
  runs: (context) => [
    overTime({ scheme: "abc", label: "Dequeue rate" }, context),
    overTime({ scheme: "abc", params: { feedback: "enqueue" }, label: "Enqueue rate" }, context),
  ],
  rows: shownRows,
  chart: (rows) => timeSeriesChart(rows, () => "ABC"),
  claims: (_rows, [dequeue, enqueue]) => [
    within({
      id: "enqueue",
      claim: "p95 queuing delay with the enqueue rate over that with the dequeue rate",
      paper: "2×",
      measured: enqueue.result.p95QueueMs / dequeue.result.p95QueueMs,
      atLeast: 1.5,
      atMost: 3,
      tie: 1,
      paperRatio: 2,
      unit: "×",
    }),
  ],
});
