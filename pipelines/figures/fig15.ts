import { traceLink } from "../../core/scenario/path.ts";
import type { Panel } from "../charts/chart.ts";
import { markedLines } from "../charts/kinds.ts";
import { holds } from "../claims/claims.ts";
import { basicMeasures } from "../experiments/results/measures.ts";
import { defineFigure } from "./figure.ts";
import { DELAY_TITLES, OUR_DOWNLINK, schemeRun } from "./setups/cellular.ts";

const ETAS = [0.85, 0.9, 0.95, 0.98, 1];

function panel(title: string, values: number[]): Panel {
  const points = ETAS.map((eta, i) => ({ series: "ABC", x: eta, y: values[i] }));
  return {
    x: { title: "η (share of capacity)", domain: [0.835, 1.015], ticks: [0.85, 0.9, 0.95, 1] },
    y: { title, fitted: true },
    layers: markedLines(points).map((layer) => ({ ...layer, unlisted: true })),
    heightPx: 120,
  };
}

export const fig15 = defineFigure({
  id: "fig15",
  title: "Figure 15: The effect of η on ABC",
  caption:
    "η is the share of the capacity at which the router aims. The set-up is that of Figure 1.",
  conclusion: "η trades delay for throughput: a higher value raises both.",
  ours: [OUR_DOWNLINK, `η takes the values ${ETAS.join(", ")}`],
  runs: ({ downlink }) =>
    ETAS.map((eta) => ({
      eta,
      ...schemeRun({ scheme: "abc", params: { eta }, label: "ABC" }, { link: traceLink(downlink) }),
    })),
  rows: (runs) => runs.map(({ eta, result }) => ({ eta, ...basicMeasures(result) })),
  chart: (rows) => ({
    width: "column",
    rows: [[
      panel("Utilization (%)", rows.map((row) => 100 * row.utilization)),
      panel(DELAY_TITLES.p95_delay_ms, rows.map((row) => row.p95_delay_ms)),
    ]],
  }),
  claims: (rows) =>
    [
      {
        id: "utilization",
        name: "Utilization",
        unit: "%",
        values: rows.map((row) => 100 * row.utilization),
      },
      {
        id: "delay",
        name: "p95 packet delay",
        unit: " ms",
        values: rows.map((row) => row.p95_delay_ms),
      },
    ].map(({ id, name, unit, values }) =>
      holds({
        id,
        claim: `${name} rises with η`,
        paper: "rises",
        measured: values.map((value) => value.toFixed(1)).join(", ") + unit,
        band: "rises at each step",
        ok: values.every((value, i) => i === 0 || value > values[i - 1]),
      })
    ),
  finding: (rows) => {
    const [first, last] = [rows[0], rows.at(-1)!].map((row) =>
      `${(100 * row.utilization).toFixed(0)}% and ` +
      `${row.p95_delay_ms.toFixed(0)} ms at η = ${row.eta}`
    );
    return `Utilization and p95 packet delay are ${first}, and ${last}.`;
  },
});
