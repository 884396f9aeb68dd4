import { traceLink } from "../../core/scenario/path.ts";
import type { Axis, Panel } from "../charts/chart.ts";
import { markedLines } from "../charts/kinds.ts";
import { holds } from "../claims/claims.ts";
import { basicMeasures } from "../experiments/results/measures.ts";
import { defineFigure } from "./figure.ts";
import { DELAY_TITLES, OUR_DOWNLINK, schemeRun } from "./setups/cellular.ts";

const ETAS = [0.85, 0.9, 0.95, 0.98, 1];

function panel(title: string, etas: number[], values: number[]): Panel {
  const margin = 0.15 * (Math.max(...values) - Math.min(...values)) || 1;
  const x: Axis = {
    title: "η (share of capacity)",
    domain: [0.835, 1.015],
    ticks: [0.85, 0.9, 0.95, 1],
  };
  return {
    x,
    y: { title, domain: [Math.min(...values) - margin, Math.max(...values) + margin] },
    layers: markedLines(etas.map((eta, i) => ({ series: "ABC", x: eta, y: values[i] }))),
    heightPx: 130,
  };
}

export const fig15 = defineFigure({
  id: "fig15",
  title: "Figure 15: The effect of η on ABC",
  caption:
    "η is the share of the capacity at which the router aims. The set-up is that of Figure 1.",
  ours: [OUR_DOWNLINK, `η takes the values ${ETAS.join(", ")}`],
  runs: ({ downlink }) =>
    ETAS.map((eta) => ({
      eta,
      ...schemeRun({ scheme: "abc", params: { eta }, label: "ABC" }, { link: traceLink(downlink) }),
    })),
  rows: (runs) => runs.map(({ eta, result }) => ({ eta, ...basicMeasures(result) })),
  chart: (rows) => ({
    legend: false,
    rows: [[
      panel("Utilization (%)", ETAS, rows.map((row) => 100 * row.utilization)),
      panel(DELAY_TITLES.p95_delay_ms, ETAS, rows.map((row) => row.p95_delay_ms)),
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
});
