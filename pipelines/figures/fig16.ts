import { defineFigure } from "./figure.ts";
import { of } from "./setups/cellular.ts";
import { heldIn } from "./setups/phrases.ts";
import {
  abcRow,
  frontierClaims,
  MODEL_NOTE,
  OUR_PATH,
  RUNS_CAPTION,
  tradeoffRows,
  tradeoffRuns,
  WIFI_STYLES,
  wifiNumbers,
  wifiPanel,
} from "./setups/wifi.ts";

export const fig16 = defineFigure({
  id: "fig16",
  title: "Figure 16: Wi-Fi with a Brownian MCS",
  caption:
    "Figure 9a with an MCS that walks at random between 3 and 7, a step every 2 s. Each run " +
    `has its own walk, which is the same for all schemes. ${RUNS_CAPTION} The range of the ` +
    "runs is in the CSV file. It is not drawn, since it shows mostly how the walks differ.",
  conclusion:
    "When the bit rate wanders at random, ABC still has a better tradeoff than every other " +
    "scheme.",
  ours: [...OUR_PATH, "The walk starts at MCS 5 and steps by one"],
  note: MODEL_NOTE,
  runs: (context) => tradeoffRuns({ mcs: "brownian" }, context),
  rows: tradeoffRows,
  chart: (rows) => ({
    width: "column",
    rows: [[wifiPanel(rows, { hasErrorBars: false })]],
    styles: WIFI_STYLES,
  }),
  numbers: (rows) => rows.map(wifiNumbers),
  claims: (rows) => frontierClaims(rows, "", "with a Brownian MCS"),
  finding: (rows, { claims }) => {
    const [abc, codel] = [abcRow(rows, 20), of(rows, "cubic-codel")].map((row) =>
      `${row.scheme} has ${row.throughput_mbps.toFixed(1)} Mbit/s at ` +
      `${row.p95_delay_ms.toFixed(0)} ms`
    );
    return `ABC is outside the frontier with ${heldIn(claims)} thresholds. ${abc}, and ${codel}.`;
  },
});
