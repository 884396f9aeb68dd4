import type { LinkSpec } from "../../core/scenario/scenario.ts";
import { within } from "../claims/claims.ts";
import { timeRows } from "../tables/time_rows.ts";
import { defineFigure } from "./figure.ts";
import { DEFAULT_PATH, of, resultOf, schemeRun, withAdded } from "./setups/cellular.ts";
import { overTimeChart, stacksOf, wholeRunNumbers } from "./setups/over_time.ts";
import { aboveOrBelow } from "./setups/phrases.ts";

const link: LinkSpec = {
  kind: "steps",
  steps: [{ durationS: 0.5, mbps: 12 }, { durationS: 0.5, mbps: 24 }],
};
const BIN_MS = 50;
const SHOWN_S = 6;

export const fig19 = defineFigure({
  id: "fig19",
  title: "Figure 19: Explicit schemes on a square wave",
  caption: `The capacity alternates between 12 and 24 Mbit/s every 500 ms. ${DEFAULT_PATH}`,
  conclusion:
    "ABC and XCPw follow each step closely, and use nearly all of the link. RCP reacts late " +
    "to a fall, then cuts its rate too far and leaves capacity unused.",
  ours: [`The first ${SHOWN_S} s are drawn, in bins of ${BIN_MS} ms; claims are on the whole run`],
  runs: (context) =>
    withAdded(["abc", "rcp", "xcpw"], context).map((config) =>
      schemeRun(config, { link, binMs: BIN_MS })
    ),
  rows: (runs) => runs.flatMap(({ scheme, result }) => timeRows(scheme, result, SHOWN_S)),
  chart: (rows, { hidden }) => overTimeChart(stacksOf(rows), hidden),
  numbers: wholeRunNumbers,
  claims: (_rows, runs) => {
    const percent = (id: string): number => 100 * resultOf(runs, id).utilization;
    return [
      ...["abc", "xcpw"].map((id) =>
        within({
          id: `${id}-utilization`,
          claim: `${of(runs, id).scheme}'s utilization`,
          paper: "close to 100%",
          measured: percent(id),
          atLeast: 90,
          unit: "%",
          digits: 1,
        })
      ),
      within({
        id: "rcp-utilization",
        claim: "RCP's utilization less the lower of ABC's and XCPw's",
        paper: "below both",
        measured: percent("rcp") - Math.min(percent("abc"), percent("xcpw")),
        below: 0,
        unit: " points",
        digits: 1,
      }),
    ];
  },
  finding: (_rows, { measured }) =>
    `ABC uses ${measured("abc-utilization")} of the link, and XCPw ` +
    `${measured("xcpw-utilization")}. RCP is ` +
    `${aboveOrBelow(measured("rcp-utilization"))} the lower of those.`,
});
