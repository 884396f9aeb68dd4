import { near } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import { ALL_SCHEMES, DEFAULT_PATH } from "./setups/cellular.ts";
import { meanRatio, perTraceChart, perTraceRows, perTraceRuns } from "./setups/per_trace.ts";

export const fig8 = defineFigure({
  id: "fig8",
  title: "Figure 8: Utilization and p95 packet delay by trace",
  caption: "One backlogged flow of each scheme on each trace, with the means on top. Each trace " +
    `has its own scale of delay. ${DEFAULT_PATH}`,
  ours: [],
  runs: (context) => perTraceRuns(ALL_SCHEMES, context),
  rows: perTraceRows,
  chart: (rows) => perTraceChart(rows, "p95_delay_ms"),
  claims: (rows) => [
    near({
      id: "xcpw-delay",
      claim: "XCPw's p95 packet delay over ABC's",
      paper: 1.4,
      percent: 25,
      measured: meanRatio(rows, "p95_delay_ms", ["xcpw", "abc"]),
      tie: 1,
      unit: "×",
    }),
  ],
});
