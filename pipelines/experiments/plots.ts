/** The pictures of `sim --plot` and `trace --plot`. */
import type { Result } from "../../core/metrics/result.ts";
import { tracePeriodMs } from "../../core/trace.ts";
import { timeSeriesChart, tradeoffPanel, UTILIZATION_AXIS } from "../charts/kinds.ts";
import { type Spec, toSpec } from "../charts/spec.ts";
import { timeRows } from "../tables/metrics.ts";
import { traceSeries } from "../traces/describe.ts";
import type { LoadedTrace } from "../traces/read.ts";

/** About as many bins as a chart has pixels across. */
const MAX_BINS = 400;

/** The least round width of bin that keeps a time series readable. */
export function binMsFor(durationS: number): number {
  for (let decade = 10;; decade *= 10) {
    const fitting = [decade, 2 * decade, 5 * decade].find((ms) =>
      durationS * 1000 / ms <= MAX_BINS
    );
    if (fitting) return fitting;
  }
}

/** Runs over one link: their scatter, and then each one's time series. */
export function runsPlot(link: string, runs: readonly { label: string; result: Result }[]): Spec {
  const overTime = timeSeriesChart(runs.flatMap(({ label, result }) => timeRows(label, result)));
  const scatter = tradeoffPanel({
    points: runs.map(({ label, result }) => ({
      label,
      gain: 100 * result.utilization,
      delayMs: result.p95DelayMs,
    })),
    rivals: [],
    delayTitle: "p95 packet delay (ms, log scale)",
    gainAxis: UTILIZATION_AXIS,
  });
  const notes = [`Simulated; bins of ${runs[0].result.series!.binMs} ms`];
  return toSpec({ ...overTime, rows: [scatter, ...overTime.rows] }, { title: link, notes });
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
