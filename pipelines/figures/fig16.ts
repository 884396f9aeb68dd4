import { defineFigure } from "./figure.ts";
import {
  frontierClaims,
  MODEL_NOTE,
  OUR_PATH,
  RUNS_CAPTION,
  tradeoffRows,
  tradeoffRuns,
  wifiPanel,
} from "./setups/wifi.ts";

export const fig16 = defineFigure({
  id: "fig16",
  title: "Figure 16: Wi-Fi with a Brownian MCS",
  caption:
    "Figure 9a with an MCS that walks at random between 3 and 7, a step every 2 s. Each run " +
    `has its own walk, which is the same for all schemes. ${RUNS_CAPTION}`,
  ours: [...OUR_PATH, "The walk starts at MCS 5 and steps by one"],
  note: MODEL_NOTE,
  runs: (context) => tradeoffRuns({ mcs: "brownian" }, context),
  rows: tradeoffRows,
  chart: (rows) => ({ legend: false, rows: [wifiPanel(rows)] }),
  claims: (rows) => frontierClaims(rows, "", "with a Brownian MCS"),
});
