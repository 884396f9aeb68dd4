import { near } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import { ALL_SCHEMES, DEFAULT_PATH } from "./setups/cellular.ts";
import { XCPW_DELAY_RATIO } from "./setups/paper_values.ts";
import {
  meanNumbers,
  meanRatio,
  PAPER_MARKS,
  perTraceChart,
  perTraceRows,
  perTraceRuns,
} from "./setups/per_trace.ts";
import { higherOrLower } from "./setups/phrases.ts";

export const fig8 = defineFigure({
  id: "fig8",
  title: "Figure 8: Utilization and p95 packet delay over the traces",
  caption: `One backlogged flow of each scheme on each trace. ${PAPER_MARKS} ${DEFAULT_PATH}`,
  conclusion:
    "On average, ABC has 50% higher utilization than Cubic+CoDel and Copa, at a similar " +
    "delay. Cubic and PCC use a little more of the link, at nearly five times ABC's delay. " +
    "XCPw has 1.4 times ABC's delay.",
  ours: [],
  runs: (context) => perTraceRuns(ALL_SCHEMES, context),
  rows: perTraceRows,
  chart: (rows) => perTraceChart(rows, "p95_delay_ms"),
  numbers: (rows) => meanNumbers(rows, "p95_delay_ms"),
  claims: (rows) => [
    near({
      id: "xcpw-delay",
      claim: "XCPw's p95 packet delay over ABC's",
      paper: XCPW_DELAY_RATIO,
      percent: 25,
      measured: meanRatio(rows, "p95_delay_ms", ["xcpw", "abc"]),
      tie: 1,
      unit: "×",
    }),
  ],
  finding: (rows, { measured }) => {
    const against = (column: "utilization" | "p95_delay_ms"): string =>
      `${higherOrLower(meanRatio(rows, column, ["abc", "cubic-codel"]))} than Cubic+CoDel's, and ` +
      `${higherOrLower(meanRatio(rows, column, ["abc", "copa"]))} than Copa's`;
    const [cubic, pcc] = ["cubic", "pcc"]
      .map((id) => meanRatio(rows, "p95_delay_ms", [id, "abc"]).toFixed(1));
    return `ABC's utilization is ${against("utilization")}. Its delay is ` +
      `${against("p95_delay_ms")}. Cubic has ${cubic}× ABC's delay, PCC ${pcc}× and XCPw ` +
      `${measured("xcpw-delay")}. The summary table has the verdicts on most of these ratios.`;
  },
});
