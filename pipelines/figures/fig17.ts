import { within } from "../claims/claims.ts";
import { configOf } from "../run/configs.ts";
import { defineFigure } from "./figure.ts";
import { ALL_SCHEMES } from "./setups/cellular.ts";
import {
  meanNumbers,
  meanRatio,
  PAPER_MARKS,
  perTraceChart,
  perTraceRows,
  perTraceRuns,
} from "./setups/per_trace.ts";

/** The schemes that fill the buffer, and the range of their mean delay over ABC's. */
const PAPER = { ids: ["bbr", "pcc", "cubic"], ratios: [1.7, 3.4] } as const;

export const fig17 = defineFigure({
  id: "fig17",
  title: "Figure 17: Utilization and mean packet delay over the traces",
  caption: "The runs of Figure 8, with the mean packet delay in place of the 95th percentile. " +
    PAPER_MARKS,
  conclusion: "The mean delay tells the same story as the 95th percentile. ABC's is like that of " +
    "Cubic+CoDel, Cubic+PIE and Copa. BBR, PCC and Cubic have 1.7 to 3.4 times as much.",
  ours: [],
  runs: (context) => perTraceRuns(ALL_SCHEMES, context),
  rows: perTraceRows,
  chart: (rows) => perTraceChart(rows, "mean_delay_ms", PAPER),
  numbers: (rows) => meanNumbers(rows, "mean_delay_ms"),
  claims: (rows) =>
    PAPER.ids.map((id) =>
      within({
        id: `${id}-delay`,
        claim: `${configOf(id).label}'s mean packet delay over ABC's`,
        paper: `${PAPER.ratios.join(" to ")}×`,
        measured: meanRatio(rows, "mean_delay_ms", [id, "abc"]),
        atLeast: PAPER.ratios[0],
        atMost: PAPER.ratios[1],
        tie: 1,
        unit: "×",
      })
    ),
  finding: (rows, { measured }) =>
    "Cubic+CoDel's mean delay is " +
    `${meanRatio(rows, "mean_delay_ms", ["cubic-codel", "abc"]).toFixed(2)}× ` +
    `ABC's. BBR's is ${measured("bbr-delay")}, PCC's ${measured("pcc-delay")} and Cubic's ` +
    `${measured("cubic-delay")}.`,
});
