import { near } from "../claims/claims.ts";
import { configOf } from "../run/configs.ts";
import { defineFigure } from "./figure.ts";
import { RCP_VCP_UTILIZATION_RATIO } from "./setups/paper_values.ts";
import {
  meanNumbers,
  meanRatio,
  PAPER_MARKS,
  perTraceChart,
  perTraceRows,
  perTraceRuns,
} from "./setups/per_trace.ts";

const PAPER = [
  { id: "rcp", paper: RCP_VCP_UTILIZATION_RATIO, plusMinus: 0.1 },
  { id: "vcp", paper: RCP_VCP_UTILIZATION_RATIO, plusMinus: 0.1 },
  { id: "xcpw", paper: 1, plusMinus: 0.07 },
];

export const fig18 = defineFigure({
  id: "fig18",
  title: "Figure 18: Explicit schemes, utilization and p95 packet delay",
  caption:
    "The experiment of Figure 8, for the schemes in which the router tells senders their rate. " +
    PAPER_MARKS,
  conclusion:
    "With one bit of feedback, ABC uses the link as well as XCP and XCPw do with many. It " +
    "has 20% more utilization than RCP and VCP.",
  ours: [],
  runs: (context) => perTraceRuns(["abc", "xcp", "xcpw", "rcp", "vcp"], context),
  rows: perTraceRows,
  chart: (rows) => perTraceChart(rows, "p95_delay_ms"),
  numbers: (rows) => meanNumbers(rows, "p95_delay_ms"),
  claims: (rows) =>
    PAPER.map(({ id, ...band }) =>
      near({
        id: `${id}-utilization`,
        claim: `ABC's utilization over ${configOf(id).label}'s`,
        ...band,
        measured: meanRatio(rows, "utilization", ["abc", id]),
        tie: 1,
        unit: "×",
      })
    ),
  finding: (_rows, { measured }) =>
    `ABC's utilization is ${measured("xcpw-utilization")} XCPw's, ` +
    `${measured("rcp-utilization")} RCP's and ${measured("vcp-utilization")} VCP's.`,
});
