import { within } from "../claims/claims.ts";
import { configOf } from "../run/configs.ts";
import { defineFigure } from "./figure.ts";
import { ALL_SCHEMES } from "./setups/cellular.ts";
import { meanRatio, perTraceChart, perTraceRows, perTraceRuns } from "./setups/per_trace.ts";

export const fig17 = defineFigure({
  id: "fig17",
  title: "Figure 17: Utilization and mean packet delay by trace",
  caption: "The runs of Figure 8, with the mean packet delay in place of the 95th percentile.",
  ours: [],
  runs: (context) => perTraceRuns(ALL_SCHEMES, context),
  rows: perTraceRows,
  chart: (rows) => perTraceChart(rows, "mean_delay_ms"),
  claims: (rows) =>
    ["bbr", "pcc", "cubic"].map((id) =>
      within({
        id: `${id}-delay`,
        claim: `${configOf(id).label}'s mean packet delay over ABC's`,
        paper: "1.7 to 3.4×",
        measured: meanRatio(rows, "mean_delay_ms", [id, "abc"]),
        atLeast: 1.7,
        atMost: 3.4,
        tie: 1,
        unit: "×",
      })
    ),
});
