import { traceLink } from "../../core/scenario/path.ts";
import type { FlowSpec } from "../../core/scenario/scenario.ts";
import type { Axis, Panel } from "../charts/chart.ts";
import { barPanel, verticalRule } from "../charts/kinds.ts";
import { REFERENCE } from "../charts/style.ts";
import { holds } from "../claims/claims.ts";
import { formatted } from "../experiments/results/measures.ts";
import { defineFigure } from "./figure.ts";
import { of, OUR_DOWNLINK, schemeRun, withAdded } from "./setups/cellular.ts";

const SCHEMES = ["cubic", "cubic-codel", "abc"];
const MESSAGES = { kind: "periodic", bytes: 100, perS: 30 } as const;
const player: FlowSpec = { scheme: "udp", source: MESSAGES };
const PLAYABLE = { utilization: 0.8, queueMs: 200 };
const BOUNDS = `Our bounds: at least ${
  100 * PLAYABLE.utilization
}%, and under ${PLAYABLE.queueMs} ms`;

export const game = defineFigure({
  id: "game",
  title: "Section 7.6: A game beside a bulk transfer",
  caption:
    "An interactive flow shares the queue with one backlogged flow. A good scheme keeps the " +
    "link busy and the game's messages prompt. The set-up is that of Figure 1.",
  conclusion:
    "Beside Cubic the game lags, and Cubic+CoDel leaves the link idle. Only ABC keeps both " +
    "the link busy and the game prompt.",
  ours: [
    OUR_DOWNLINK,
    `The game is ${MESSAGES.bytes}-byte datagrams at ${MESSAGES.perS} Hz, through the same FIFO`,
  ],
  runs: (context) =>
    withAdded(SCHEMES, context).map((config) => {
      const { scenario, ...run } = schemeRun(config, { link: traceLink(context.downlink) });
      return { ...run, scenario: { ...scenario, flows: [...scenario.flows, player] } };
    }),
  rows: (runs) =>
    runs.map(({ scheme, result: { utilization, flows: [, messages] } }) => ({
      scheme,
      utilization,
      message_mean_queue_ms: messages.meanQueueMs,
      message_p95_queue_ms: messages.p95QueueMs,
      message_p95_delay_ms: messages.p95DelayMs,
    })),
  chart: (rows) => {
    const panel = (x: Axis, value: (row: typeof rows[number]) => number, bound: number): Panel => {
      const bars = barPanel(rows.map((row) => ({ series: row.scheme, value: value(row) })), x);
      return { ...bars, layers: [...bars.layers, verticalRule(BOUNDS, bound)] };
    };
    return {
      width: "column",
      rows: [
        [panel(
          { title: "Utilization (%)", ceiling: 100 },
          (row) => 100 * row.utilization,
          100 * PLAYABLE.utilization,
        )],
        [panel(
          { title: "The game's p95 queuing delay (ms)" },
          (row) => row.message_p95_queue_ms,
          PLAYABLE.queueMs,
        )],
      ],
      styles: { [BOUNDS]: REFERENCE },
    };
  },
  numbers: (rows) =>
    rows.map((row) => ({
      "Scheme": row.scheme,
      "Utilization (%)": formatted("utilization", row.utilization),
      "Message p95 queuing (ms)": formatted("p95_queue_ms", row.message_p95_queue_ms),
    })),
  table: (rows) =>
    rows.map((row) => ({
      "Bulk flow": row.scheme,
      "Utilization (%)": (100 * row.utilization).toFixed(1),
      "Message p95 queuing (ms)": row.message_p95_queue_ms.toFixed(0),
      "Message p95 packet delay (ms)": row.message_p95_delay_ms.toFixed(0),
    })),
  claims: (rows) => {
    const own = SCHEMES.map((id) => of(rows, id));
    const playable = own.filter((row) =>
      row.utilization >= PLAYABLE.utilization && row.message_p95_queue_ms < PLAYABLE.queueMs
    );
    return [holds({
      id: "only-abc",
      claim: "Only ABC gives both high utilization and prompt messages",
      paper: "only ABC",
      measured: own.map((row) =>
        `${row.scheme} ${(100 * row.utilization).toFixed(0)}%, ${
          row.message_p95_queue_ms.toFixed(0)
        } ms`
      ).join("; "),
      band: `≥ ${100 * PLAYABLE.utilization}% and p95 queuing < ${PLAYABLE.queueMs} ms`,
      ok: playable.length === 1 && playable[0] === of(rows, "abc"),
    })];
  },
  finding: (rows) =>
    SCHEMES.map((id) => of(rows, id)).map((row) =>
      `With ${row.scheme}, utilization is ${(100 * row.utilization).toFixed(0)}% and the game's ` +
      `p95 queuing delay is ${row.message_p95_queue_ms.toFixed(0)} ms.`
    ).join(" "),
});
