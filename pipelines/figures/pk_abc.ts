import { traceLink } from "../../core/scenario/path.ts";
import { barPanel } from "../charts/kinds.ts";
import { near } from "../claims/claims.ts";
import { basicMeasures } from "../experiments/results/measures.ts";
import { configOf } from "../run/configs.ts";
import { defineFigure } from "./figure.ts";
import { DELAY_TITLES, schemeRun } from "./setups/cellular.ts";

const PAPER = [
  { id: "abc", queueMs: 97, percent: 20 },
  { id: "pk-abc", queueMs: 28, percent: 25 },
];
const PAPER_UTILIZATION = 0.9;

export const pkAbc = defineFigure({
  id: "pk-abc",
  title: "Section 7.6: ABC with perfect knowledge of the future",
  caption: "PK-ABC's router puts the link rate of one RTT ahead into Equation 1. The set-up is " +
    "that of Figure 7b.",
  conclusion:
    "A router that knows the link rate one RTT ahead cuts the p95 delay from 97 to 28 ms. " +
    "Utilization stays near 90%.",
  ours: ["The trace is the set's uplink; of the recordings, Verizon-LTE-short.up"],
  runs: ({ uplink }) => PAPER.map(({ id }) => schemeRun(configOf(id), { link: traceLink(uplink) })),
  rows: (runs) =>
    runs.map(({ scheme, result }, i) => ({
      scheme,
      ...basicMeasures(result),
      paper_utilization: PAPER_UTILIZATION,
      paper_p95_queue_ms: PAPER[i].queueMs,
    })),
  chart: (rows) => {
    const shares = rows.map((row) => (
      { series: row.scheme, value: 100 * row.utilization, paper: 100 * row.paper_utilization }
    ));
    const delays = rows.map((row) => (
      { series: row.scheme, value: row.p95_queue_ms, paper: row.paper_p95_queue_ms }
    ));
    return {
      width: "column",
      rows: [
        [barPanel(shares, { title: "Utilization (%)", ceiling: 100 })],
        [barPanel(delays, { title: DELAY_TITLES.p95_queue_ms })],
      ],
    };
  },
  table: (rows) =>
    rows.map((row) => ({
      "Scheme": row.scheme,
      "Utilization (%)": (100 * row.utilization).toFixed(1),
      "Paper (%)": String(100 * row.paper_utilization),
      "p95 queuing (ms)": row.p95_queue_ms.toFixed(0),
      "Paper (ms)": String(row.paper_p95_queue_ms),
      "p95 packet delay (ms)": row.p95_delay_ms.toFixed(0),
    })),
  claims: (rows) =>
    PAPER.flatMap(({ id, queueMs, percent }, i) => [
      near({
        id: `${id}-queue`,
        claim: `${rows[i].scheme}'s p95 queuing delay`,
        paper: queueMs,
        percent,
        measured: rows[i].p95_queue_ms,
        tie: id === "abc" ? undefined : rows[0].p95_queue_ms,
        paperRatio: queueMs / PAPER[0].queueMs,
        unit: " ms",
        digits: 0,
      }),
      near({
        id: `${id}-utilization`,
        claim: `${rows[i].scheme}'s utilization`,
        paper: 100 * PAPER_UTILIZATION,
        plusMinus: 5,
        measured: 100 * rows[i].utilization,
        unit: "%",
        digits: 1,
      }),
    ]),
  finding: (_rows, { measured }) =>
    `The p95 queuing delay goes from ${measured("abc-queue")} ` +
    `to ${measured("pk-abc-queue")}, and ` +
    `utilization from ${measured("abc-utilization")} to ${measured("pk-abc-utilization")}.`,
});
