/** The pictures of `sim --plot` and `trace --plot`. */
import { tracePeriodMs } from "../../../core/trace.ts";
import type { Panel } from "../../charts/chart.ts";
import { timeSeriesChart, tradeoffPanel, UTILIZATION_AXIS } from "../../charts/kinds.ts";
import { type Spec, toSpec } from "../../charts/spec.ts";
import { traceSeries } from "../../traces/describe.ts";
import type { LoadedTrace } from "../../traces/types.ts";
import { flowPanels, MAX_FLOWS, type PlottedRun } from "./flow_panels.ts";

/** About as many bins as a chart has pixels across. */
const MAX_BINS = 400;
const MIN_BINS = 50;

/**
 * The least round width of bin that keeps a time series readable. Bins shorter than `rttMs` would
 * show an unpaced flow's bursts in place of its rate, so only a short run gets those.
 */
export function binMsFor(durationS: number, rttMs = 0): number {
  const runMs = durationS * 1000;
  const leastMs = Math.max(runMs / MAX_BINS, Math.min(rttMs, runMs / MIN_BINS));
  for (let decade = 10;; decade *= 10) {
    const fitting = [decade, 2 * decade, 5 * decade].find((ms) => ms >= leastMs);
    if (fitting) return fitting;
  }
}

/** Only the lowest panel of a column has the time axis's title. */
function stacked(panels: readonly Panel[], columns: number): Panel[][] {
  const rows: Panel[][] = [];
  panels.forEach((panel, index) => {
    const lowest = index + columns >= panels.length;
    (rows[Math.floor(index / columns)] ??= []).push(
      lowest ? panel : { ...panel, x: { ...panel.x, bare: "title" } },
    );
  });
  return rows;
}

/** Runs over one link: their scatter if there are several, and then what went on inside each. */
export function runsPlot(link: string, runs: readonly PlottedRun[]): Spec {
  const columns = runs.length > 1 ? 3 : 1;
  const rows = flowPanels(runs).flatMap((panels) => stacked(panels, columns));
  const points = runs.filter(({ result }) => result.deliveredPackets > 0)
    .map(({ label, result }) => (
      { label, gain: 100 * result.utilization, delayMs: result.p95DelayMs }
    ));
  if (points.length > 1) {
    const delayTitle = "p95 packet delay (ms, log scale)";
    rows.unshift([tradeoffPanel({ points, rivals: [], delayTitle, gainAxis: UTILIZATION_AXIS })]);
  }
  const notes = [`Simulated; bins of ${runs[0].result.series!.binMs} ms`];
  if (runs.some(({ result }) => result.flows.length > MAX_FLOWS)) {
    notes.push(`Only the first ${MAX_FLOWS} flows of a run are drawn`);
  }
  const styles = { Queue: { color: "#666666" } };
  return toSpec({ rows, columns, styles, widthPx: columns > 1 ? 1080 : 640 }, {
    title: link,
    notes,
  });
}

/** A trace's capacity, or a log's run, drawn as a simulated run is. */
export function tracePlot(loaded: LoadedTrace): Spec {
  const binMs = binMsFor(tracePeriodMs(loaded.trace) / 1000);
  const scheme = loaded.log ? "Logged run" : "Link capacity";
  const chart = timeSeriesChart(traceSeries(loaded, binMs).map((row) => ({ scheme, ...row })));
  return toSpec(chart, {
    title: loaded.name,
    notes: [`Read as ${loaded.format}; bins of ${binMs} ms`],
  });
}
