import { traceLink } from "../../core/scenario/path.ts";
import { within } from "../claims/claims.ts";
import { basicMeasures } from "../experiments/results/measures.ts";
import { groups } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import { acrossChart } from "./setups/across.ts";
import {
  abcOutsideFrontier,
  ALL_SCHEMES,
  DEFAULT_PATH,
  of,
  OUR_DOWNLINK,
  schemeNumbers,
  schemeRun,
  withAdded,
} from "./setups/cellular.ts";
import { heldIn, rangeOf } from "./setups/phrases.ts";

const FLOW_COUNTS = [1, 2, 4, 8, 16];

export const fig11 = defineFigure({
  id: "fig11",
  title: "Figure 11: Several flows of one scheme",
  caption: "Backlogged flows of one scheme start together and share the link. Utilization and " +
    `delay are over all their packets. ${DEFAULT_PATH}`,
  conclusion:
    "ABC's utilization and delay change little from 1 to 16 flows, and no other scheme has " +
    "as good a tradeoff at any count.",
  ours: [OUR_DOWNLINK],
  runs: (context) =>
    FLOW_COUNTS.flatMap((flows) =>
      withAdded(ALL_SCHEMES, context).map((config) => ({
        flows,
        ...schemeRun(config, { link: traceLink(context.downlink), flows }),
      }))
    ),
  rows: (runs) =>
    runs.map(({ flows, scheme, result }) => ({ flows, scheme, ...basicMeasures(result) })),
  chart: (rows) =>
    acrossChart(rows, {
      title: "Number of flows",
      ticks: FLOW_COUNTS,
      setting: (row) => row.flows,
      delay: "p95_delay_ms",
      converges: true,
    }),
  numbers: (rows) => schemeNumbers(rows, "p95_delay_ms", (row) => ({ "Flows": row.flows })),
  claims: (rows) => {
    const counts = groups(rows, (row) => row.flows);
    const utilizations = counts.map((count) => 100 * of(count, "abc").utilization);
    return [
      ...counts.map((count) => {
        const { flows } = count[0];
        const where = flows === 1 ? "with one flow" : `with ${flows} flows`;
        return abcOutsideFrontier(count, { id: `frontier-${flows}`, where, delay: "p95_delay_ms" });
      }),
      within({
        id: "spread",
        claim: "The range of ABC's utilization over the flow counts",
        paper: "similar at each",
        measured: Math.max(...utilizations) - Math.min(...utilizations),
        below: 15,
        unit: " points",
        digits: 1,
      }),
    ];
  },
  finding: (rows, { claims }) => {
    const own = groups(rows, (row) => row.flows).map((count) => of(count, "abc"));
    return `ABC uses ${rangeOf(own.map((row) => 100 * row.utilization))}% of the link, at ` +
      `${rangeOf(own.map((row) => row.p95_delay_ms))} ms. It is outside the frontier of prior ` +
      `schemes at ${heldIn(claims, "frontier")} counts.`;
  },
});
