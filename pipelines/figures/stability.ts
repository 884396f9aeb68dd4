import {
  fixedPointMs,
  type FluidModel,
  integrate,
  modelOfSenders,
  SUFFICIENT_DELTA_PER_RTT,
} from "../../core/abc/fluid.ts";
import { ROUTER_PARAMS } from "../../core/abc/router.ts";
import { DEFAULTS, type Scenario } from "../../core/scenario/scenario.ts";
import { MTU_BYTES } from "../../core/units.ts";
import type { Panel, Point } from "../charts/chart.ts";
import { PAPER_STYLE, SHADE } from "../charts/style.ts";
import { type Claim, near, within } from "../claims/claims.ts";
import { defineFigure, type Done } from "./figure.ts";
import { mean } from "../tables/stats.ts";
import { SHARED_MBPS, sharedHop, startedTogether } from "./setups/sharing.ts";

const RTT_MS = DEFAULTS.rttMs;
const DELTAS_MS = [30, 40, 50, 60, 67, 80, 100, 133, 200];
const DRAWN_DELTAS_MS = [50, 133];
/** Additive increase outweighs 1 − η with the first, so that A > 0, and not with the second. */
const MANY_FLOWS = 20;
const FEW_FLOWS = 2;
const DURATION_S = 60;
const DRAWN_S = 5;
const JUDGED_S = 10;
const BIN_MS = 20;
const STEPS_PER_BIN = 10;
/** Like the packets' queue, the fluid one starts empty; if A < 0 it is given something to drain. */
const BACKLOG_MS = 100;
/** A fluid queue within this of its fixed point has converged; one that swings by 1 ms has not. */
const CONVERGED_MS = 0.01;
const SWINGING_MS = 1;

const FIXED_POINT = "Paper's fixed point";

type LoopRun = { flows: number; deltaMs: number; scenario: Scenario };

/** With a `time_s`, one bin. Without, the mean and the range of the last bins. */
type QueueRow = {
  model: "Fluid model" | "Packets";
  flows: number;
  delta_per_rtt: number;
  drift: number;
  fixed_point_ms: number;
  time_s: number | null;
  queue_ms: number | null;
  min_queue_ms: number | null;
  max_queue_ms: number | null;
};

function fluidModel({ flows, deltaMs }: Omit<LoopRun, "scenario">): FluidModel {
  const capacityPacketsPerMs = SHARED_MBPS * 1000 / (8 * MTU_BYTES);
  return modelOfSenders(
    { eta: ROUTER_PARAMS.eta.default, flows, capacityPacketsPerMs },
    { deltaMs, thresholdMs: ROUTER_PARAMS.thresholdMs.default, rttMs: RTT_MS },
  );
}

/** The model's queuing delay at the start of each bin. */
function fluidBins(fluid: FluidModel): number[] {
  const delaysMs = integrate(fluid, {
    initialMs: fluid.drift < 0 ? BACKLOG_MS : 0,
    durationMs: 1000 * DURATION_S,
    stepsPerRtt: STEPS_PER_BIN * RTT_MS / BIN_MS,
  });
  return [...delaysMs.filter((_, step) => step % STEPS_PER_BIN === 0)];
}

function rowsOf(run: Done<LoopRun>, model: QueueRow["model"]): QueueRow[] {
  const fluid = fluidModel(run);
  const bins = model === "Packets" ? run.result.series!.queueMs : fluidBins(fluid);
  const last = bins.slice(-1000 * JUDGED_S / BIN_MS).filter((ms) => ms !== null);
  const settled: QueueRow = {
    model,
    flows: run.flows,
    delta_per_rtt: run.deltaMs / RTT_MS,
    drift: fluid.drift,
    fixed_point_ms: fixedPointMs(fluid),
    time_s: null,
    queue_ms: mean(last),
    min_queue_ms: Math.min(...last),
    max_queue_ms: Math.max(...last),
  };
  if (run.flows !== MANY_FLOWS || !DRAWN_DELTAS_MS.includes(run.deltaMs)) return [settled];
  const drawn = bins.slice(0, 1000 * DRAWN_S / BIN_MS).map((queue_ms, bin) => (
    { ...settled, time_s: bin * BIN_MS / 1000, queue_ms, min_queue_ms: null, max_queue_ms: null }
  ));
  return [settled, ...drawn];
}

function settledRows(rows: QueueRow[], model: QueueRow["model"], flows: number): QueueRow[] {
  return rows.filter((row) => row.time_s === null && row.model === model && row.flows === flows);
}

function timePanel(rows: QueueRow[], deltaMs: number): Panel {
  const own = rows.filter((row) => row.time_s !== null && row.delta_per_rtt === deltaMs / RTT_MS);
  const points = own.map((row) => ({ series: row.model, x: row.time_s!, y: row.queue_ms }));
  const level = [0, DRAWN_S].map((x) => ({ series: FIXED_POINT, x, y: own[0].fixed_point_ms }));
  return {
    title: `A > 0, δ/τ = ${deltaMs / RTT_MS}`,
    x: { title: "Time (s)", domain: [0, DRAWN_S] },
    y: { title: "Queuing delay (ms)", domain: [0, 75] },
    layers: [{ kind: "line", points }, { kind: "line", points: level }],
    heightPx: 100,
  };
}

function sweepPanel(rows: QueueRow[], model: QueueRow["model"]): Panel {
  const [many, few] = [MANY_FLOWS, FEW_FLOWS].map((flows) => settledRows(rows, model, flows));
  const points = [...many, ...few].map((row): Point => ({
    series: row.drift > 0 ? "A > 0" : "A < 0",
    x: row.delta_per_rtt,
    y: row.queue_ms,
    low: row.min_queue_ms!,
    high: row.max_queue_ms!,
  }));
  const levels = many.map((row) => (
    { series: FIXED_POINT, x: row.delta_per_rtt, y: row.fixed_point_ms }
  ));
  const proven = { series: "δ > 2τ/3", x: SUFFICIENT_DELTA_PER_RTT, x2: 2.3, y: null };
  return {
    title: model,
    x: { title: "δ/τ (log scale)", log: true, domain: [0.26, proven.x2], ticks: [0.3, 0.5, 1, 2] },
    y: { title: "Queuing delay (ms)", domain: [-5, 75] },
    layers: [
      { kind: "boxes", points: [proven] },
      { kind: "line", points: levels },
      { kind: "points", points, weight: "faint" },
    ],
    heightPx: 105,
  };
}

function isProven(row: QueueRow): boolean {
  return row.delta_per_rtt > SUFFICIENT_DELTA_PER_RTT;
}

function fluidClaims(rows: QueueRow[]): Claim[] {
  const growing = settledRows(rows, "Fluid model", MANY_FLOWS);
  const half = growing.find((row) => row.delta_per_rtt === 0.5)!;
  const farthestMs = (own: QueueRow[]): number =>
    Math.max(...own.flatMap(({ fixed_point_ms, min_queue_ms, max_queue_ms }) => [
      max_queue_ms! - fixed_point_ms,
      fixed_point_ms - min_queue_ms!,
    ]));
  const converges = { below: CONVERGED_MS, unit: " ms", digits: 3 };
  return [
    within({
      id: "converges",
      claim: "With A > 0, the fluid queue's last distance from Aδ + d_t, at worst over δ > 2τ/3",
      paper: "converges",
      measured: farthestMs(growing.filter(isProven)),
      ...converges,
    }),
    within({
      id: "oscillates",
      claim: "With A > 0 and δ = τ/2, the fluid queue's lasting swing",
      paper: "oscillates",
      measured: half.max_queue_ms! - half.min_queue_ms!,
      above: SWINGING_MS,
      unit: " ms",
      digits: 1,
    }),
    within({
      id: "empties",
      claim: "With A < 0, the fluid queue that is left, at worst over all δ",
      paper: "empties",
      measured: farthestMs(settledRows(rows, "Fluid model", FEW_FLOWS)),
      ...converges,
    }),
  ];
}

export const stability = defineFigure({
  id: "stability",
  title: "Theorem 1: Stability of the control loop",
  caption: "The delay equation of Appendix C beside packet runs of the same flows. Panels (a) " +
    `and (b) show how two runs start. Panels (c) and (d) show the mean and the range of the last ` +
    `${JUDGED_S} s for each δ. ` +
    "Theorem 1's δ > 2τ/3 is sufficient; the fixed point turns unstable at 2τ/π.",
  conclusion: "In the fluid model, ABC's queue settles at a fixed point whenever δ is above two " +
    "thirds of the RTT τ. With a gentle additive increase (A < 0), it is stable for any δ.",
  ours: [
    `${MANY_FLOWS} flows (A > 0) or ${FEW_FLOWS} (A < 0) on ${SHARED_MBPS} Mbit/s with ` +
    `τ = ${RTT_MS} ms, for ${DURATION_S} s in bins of ${BIN_MS} ms`,
    `δ is ${DELTAS_MS.join(", ")} ms`,
    `The fluid queue starts empty, or at ${BACKLOG_MS} ms if A < 0; l is the RTT at the fixed point`,
  ],
  runs: () =>
    [MANY_FLOWS, FEW_FLOWS].flatMap((flows) =>
      DELTAS_MS.map((deltaMs): LoopRun => ({
        flows,
        deltaMs,
        scenario: {
          durationS: DURATION_S,
          hops: [sharedHop({ deltaMs })],
          flows: startedTogether(new Array(flows).fill({ scheme: "abc" }), DEFAULTS.seed),
          record: { binMs: BIN_MS, byFlow: false },
        },
      }))
    ),
  rows: (runs) => runs.flatMap((run) => [...rowsOf(run, "Packets"), ...rowsOf(run, "Fluid model")]),
  chart: (rows) => ({
    width: "column",
    lettered: true,
    legendPerRow: true,
    rows: [
      DRAWN_DELTAS_MS.map((deltaMs) => timePanel(rows, deltaMs)),
      [sweepPanel(rows, "Fluid model"), sweepPanel(rows, "Packets")],
    ],
    styles: {
      "Packets": { color: "#E69F00" },
      "Fluid model": { color: "#0072B2" },
      [FIXED_POINT]: PAPER_STYLE,
      "δ > 2τ/3": SHADE,
      "A > 0": { color: "#882255", shape: "circle" },
      "A < 0": { color: "#009E73", shape: "triangle-up" },
    },
  }),
  claims: (rows) => [
    ...fluidClaims(rows),
    ...settledRows(rows, "Packets", MANY_FLOWS).filter(isProven).map((row) =>
      near({
        id: `packets-${Math.round(row.delta_per_rtt * RTT_MS)}`,
        claim:
          `The packet run's mean queuing delay against Aδ + d_t, at δ/τ = ${row.delta_per_rtt}`,
        paper: row.fixed_point_ms,
        percent: 20,
        measured: row.queue_ms!,
        unit: " ms",
        digits: 1,
      })
    ),
  ],
  finding: (rows, { measured }) => {
    const errors = settledRows(rows, "Packets", MANY_FLOWS).filter(isProven)
      .map((row) => 100 * Math.abs(row.queue_ms! / row.fixed_point_ms - 1));
    return `For δ > 2τ/3, the fluid queue ends within ${measured("converges")} of its fixed ` +
      `point, and the packet runs' means within ${Math.max(...errors).toFixed(1)}%. ` +
      `At δ = τ/2 the fluid queue swings by ${measured("oscillates")}. ` +
      `With A < 0, ${measured("empties")} of it is left.`;
  },
});
