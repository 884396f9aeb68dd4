/** What Figures 4 and 10 share: a wired link that does not speak ABC, then a wireless one that does. */
import type { Result } from "../../../core/metrics/result.ts";
import type { Params } from "../../../core/input/params.ts";
import type { HopSpec } from "../../../core/scenario/scenario.ts";
import type { Axis, Layer, Panel } from "../../charts/chart.ts";
import { sum } from "../../tables/stats.ts";

export const WIRED_MBPS = 12;
export const STEP_S = 5;
export const BIN_MS = 250;
/** Figure 4's wireless rates: half below the wired rate and half above, in stays of 5 to 15 s. */
export const CROSSING_MBPS = [
  8,
  16,
  6,
  10,
  18,
  14,
  4,
  8,
  20,
  16,
  10,
  6,
  14,
  18,
  8,
  4,
  16,
  20,
  14,
  6,
];
export const CROSSING_S = CROSSING_MBPS.length * STEP_S;

export const WIRED_HOP: HopSpec = { link: { kind: "fixed", mbps: WIRED_MBPS } };

export function wirelessHop(ratesMbps: readonly number[], params?: Params): HopSpec {
  return {
    link: { kind: "steps", steps: ratesMbps.map((mbps) => ({ durationS: STEP_S, mbps })) },
    queue: { id: "abc", ...(params && { params }) },
  };
}

export type BinRow = {
  time_s: number;
  wireless_mbps: number;
  throughput_mbps: number;
  queue_ms: number | null;
};

/** The first flow's time series, for as long as it has run. `ratesMbps` repeat. */
export function binRows(result: Result, ratesMbps: readonly number[]): BinRow[] {
  const { throughputMbps, queueMs } = result.series!.flows[0];
  return throughputMbps.map((throughput_mbps, bin) => {
    const time_s = bin * BIN_MS / 1000;
    const wireless_mbps = ratesMbps[Math.floor(time_s / STEP_S) % ratesMbps.length];
    return { time_s, wireless_mbps, throughput_mbps, queue_ms: queueMs[bin] };
  });
}

/** The throughput as a share of the smaller of the two capacities. */
export function bottleneckUtilization(rows: readonly BinRow[]): number {
  return sum(rows.map((row) => row.throughput_mbps)) /
    sum(rows.map((row) => Math.min(row.wireless_mbps, WIRED_MBPS)));
}

export function timeLayer<T extends BinRow>(
  kind: Layer["kind"],
  series: string,
  rows: readonly T[],
  value: (row: T) => number | null,
): Layer {
  return { kind, points: rows.map((row) => ({ series, x: row.time_s, y: value(row) })) };
}

/** Shades each unbroken stretch of bins that `nameOf` gives one name. */
export function regionLayer<T extends BinRow>(
  rows: readonly T[],
  nameOf: (row: T) => string | undefined,
): Layer {
  const starts = rows.filter((row, bin) => bin === 0 || nameOf(row) !== nameOf(rows[bin - 1]));
  const endS = rows.length * BIN_MS / 1000;
  const points = starts.flatMap((row, index) => {
    const series = nameOf(row);
    return series
      ? [{ series, x: row.time_s, x2: starts[index + 1]?.time_s ?? endS, y: null }]
      : [];
  });
  return { kind: "boxes", points };
}

/** Panels one above the other, on one time axis. */
export function stacked(panels: readonly Omit<Panel, "x">[], durationS: number): Panel[] {
  const x: Axis = { title: "Time (s)", domain: [0, durationS] };
  return panels.map((panel) => ({ heightPx: 95, zoom: true, ...panel, x }));
}
