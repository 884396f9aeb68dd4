import type { Params } from "../../core/input/params.ts";
import type { Panel, Point } from "../charts/chart.ts";
import { styleOf } from "../charts/style.ts";
import { UTILIZATION_AXIS } from "../charts/tradeoff.ts";
import { frontierGainAt } from "../claims/frontier.ts";
import { meanMeasures } from "../experiments/results/measures.ts";
import { configOf } from "../run/configs.ts";
import { groups } from "../tables/stats.ts";
import { listed } from "../tables/words.ts";
import { defineFigure } from "./figure.ts";
import { type SchemeRow, tradeoffOf } from "./setups/cellular.ts";
import { type Entrant, entrantRuns, MODERN_PATH, RTTS_MS } from "./setups/modern.ts";

const STEPS_MS = [1, 5, 10, 20, 50, 100];
/** ABC's default d_t is 50 ms. */
const TOLERANCES_MS = [0, 20, 50, 100];
const [ABC, PRAGUE] = ["abc", "prague"].map((id) => configOf(id));

/** `curve` is the queue whose threshold is varied; the other settings are single points. */
type Setting = { config: Entrant; queue: string; thresholdMs: number; curve: boolean };

function dualPi2(queue: string, thresholdMs: number, params?: Params): Setting {
  return { config: { ...PRAGUE, params }, queue, thresholdMs, curve: false };
}

const SETTINGS: readonly Setting[] = [
  ...TOLERANCES_MS.map((thresholdMs) => ({
    config: { ...ABC, params: thresholdMs === 50 ? {} : { thresholdMs } as Params },
    queue: "ABC router",
    thresholdMs,
    curve: true,
  })),
  ...STEPS_MS.map((thresholdMs) => ({
    config: { ...PRAGUE, queue: { id: "step", params: { thresholdMs } } },
    queue: "Step",
    thresholdMs,
    curve: true,
  })),
  dualPi2("DualPI2, Linux's default", 1, { stepMs: 1 }),
  dualPi2("DualPI2, the RFC's", 1, { stepMs: 1, variant: "rfc" }),
  dualPi2("DualPI2, 10 ms step", 10),
  dualPi2("DualPI2, 50 ms step", 50, { stepMs: 50 }),
];
const POINT_QUEUES = SETTINGS.filter(({ curve }) => !curve).map(({ queue }) => queue);
const POINT_SHAPES = ["diamond", "circle", "square", "cross"];
/** The curves' entries in the legend, by scheme. */
const CURVES: Readonly<Record<string, string>> = {
  [ABC.label]: "ABC, by d_t in ms",
  [PRAGUE.label]: "TCP Prague, by step",
};

type L4sRow = SchemeRow & { rtt_ms: number; queue: string; threshold_ms: number };

function panel(rows: L4sRow[]): Panel {
  const point = (row: L4sRow, series: string): Point => (
    { series, about: row.scheme, x: row.p95_queue_ms, y: 100 * row.utilization }
  );
  const curves = rows.filter((row) => !POINT_QUEUES.includes(row.queue))
    .map((row) => ({ ...point(row, CURVES[row.scheme]), text: String(row.threshold_ms) }));
  const singles = rows.filter((row) => POINT_QUEUES.includes(row.queue));
  return {
    title: `RTT of ${rows[0].rtt_ms} ms`,
    x: { title: "p95 queuing delay (ms, log scale)", log: true, shared: true },
    y: UTILIZATION_AXIS,
    heightPx: 130,
    layers: [
      { kind: "line", points: curves },
      { kind: "points", points: singles.map((row) => point(row, row.queue)) },
      { kind: "labelled", points: curves },
    ],
  };
}

function rowsOf(rows: L4sRow[], config: Entrant): L4sRow[] {
  return rows.filter((row) => row.scheme === config.label);
}

/** How far each of ABC's points is above the best that Prague does with no more delay. */
function leadPoints(rows: L4sRow[]): number[] {
  const [abc, prague] = [ABC, PRAGUE].map((config) =>
    rowsOf(rows, config).map((row) => tradeoffOf(row, "p95_queue_ms"))
  );
  return abc.map(({ gain, delayMs }) => gain - (frontierGainAt(prague, delayMs) ?? 0));
}

function describeLead(leads: number[]): string {
  const [low, high] = [Math.min(...leads), Math.max(...leads)].map(Math.round);
  const span = (from: number, to: number): string => from === to ? `${to}` : `${from} to ${to}`;
  if (low >= 0) return `${span(low, high)} points above`;
  return high <= 0
    ? `${span(-high, -low)} points below`
    : `from ${-low} points below to ${high} above`;
}

export const l4s = defineFigure({
  id: "l4s",
  title: "ABC and L4S over their range of thresholds",
  caption: "Means over the traces. The number at each point is in milliseconds: the step above " +
    "which Prague's packets are marked, or the delay d_t that ABC's router tolerates. The curves " +
    "use a plain step, since DualPI2's 15 ms target would override a larger one. The single " +
    `points are TCP Prague through DualPI2. ${MODERN_PATH}`,
  note: "The numbers are thresholds, in ms",
  ours: [`The steps are ${STEPS_MS.join(", ")} ms, and d_t is ${TOLERANCES_MS.join(", ")} ms`],
  runs: (context) =>
    RTTS_MS.flatMap((rttMs) =>
      SETTINGS.flatMap(({ config, queue, thresholdMs }) =>
        entrantRuns(config, rttMs, context).map((run) => ({ ...run, queue, thresholdMs }))
      )
    ),
  rows: (runs): L4sRow[] =>
    groups(runs, (run) => [run.rttMs, run.scheme, run.queue, run.thresholdMs]).map((own) => ({
      rtt_ms: own[0].rttMs,
      scheme: own[0].scheme,
      queue: own[0].queue,
      threshold_ms: own[0].thresholdMs,
      ...meanMeasures(own),
    })),
  chart: (rows) => ({
    width: "column",
    lettered: true,
    rows: groups(rows, (row) => row.rtt_ms).map((own) => [panel(own)]),
    styles: Object.fromEntries([
      ...Object.entries(CURVES).map(([label, name]) => [name, styleOf(label)]),
      ...POINT_QUEUES.map((queue, i) => [queue, { color: "#666666", shape: POINT_SHAPES[i] }]),
    ]),
  }),
  table: (rows) =>
    groups(rows, (row) => [row.scheme, row.queue, row.threshold_ms]).map((own) => ({
      "Scheme": own[0].scheme,
      "Queue": own[0].queue,
      "Threshold (ms)": String(own[0].threshold_ms),
      ...Object.fromEntries(own.flatMap((row) => [
        [`Util. at ${row.rtt_ms} ms (%)`, (100 * row.utilization).toFixed(0)],
        [`p95 queuing at ${row.rtt_ms} ms (ms)`, row.p95_queue_ms.toFixed(0)],
      ])),
    })),
  answer: (rows) => {
    const byRtt = groups(rows, (row) => row.rtt_ms);
    const leads = byRtt.map((own, index) =>
      `${describeLead(leadPoints(own))} ${index === 0 ? "L4S's at an RTT of" : "at"} ` +
      `${own[0].rtt_ms} ms`
    );
    const minMs = (config: Entrant): string =>
      listed(
        byRtt.map((own) =>
          Math.min(...rowsOf(own, config).map((row) => row.p95_queue_ms)).toFixed(0)
        ),
      );
    return `With L4S's threshold set for equal delay, ABC's utilization is ` +
      `${listed(leads)}. The minimum p95 queuing delay over these settings ` +
      `is ${minMs(PRAGUE)} ms for L4S, against ${minMs(ABC)} ms for ABC.`;
  },
});
