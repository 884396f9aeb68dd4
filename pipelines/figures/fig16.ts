import { defineFigure } from "./figure.ts";
import * as wifi from "./setups/wifi.ts";

export const fig16 = defineFigure({
  id: "fig16",
  title: "Figure 16: Wi-Fi with a Brownian MCS",
  caption:
    "Figure 9a with an MCS that walks at random between 3 and 7, a step every 2 s. Each run " +
    `has its own walk, which is the same for all schemes. ${wifi.RUNS_CAPTION}`,
  ours: [...wifi.OUR_PATH, "The walk starts at MCS 5 and steps by one"],
  note: wifi.MODEL_NOTE,
  runs: (context) => wifi.tradeoffRuns({ mcs: "brownian" }, context),
  rows: wifi.tradeoffRows,
  chart: (rows) => ({ legend: false, rows: [wifi.wifiPanel(rows)] }),
  claims: (rows) => wifi.frontierClaims(rows, "", "with a Brownian MCS"),
});
