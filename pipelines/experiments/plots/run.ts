/** The pictures of `sim --plot` and `trace --plot`. */
import type { Result } from "../../../core/metrics/result.ts";
import { tracePeriodMs } from "../../../core/trace.ts";
import type { Axis, Layer, Panel } from "../../charts/chart.ts";
import { timeSeriesChart, tradeoffPanel, UTILIZATION_AXIS } from "../../charts/kinds.ts";
import { type Spec, toSpec } from "../../charts/spec.ts";
import { groups } from "../../tables/stats.ts";
import { traceSeries } from "../../traces/describe.ts";
import type { LoadedTrace } from "../../traces/types.ts";
import { type Column, flowColumns, hopColumns } from "../results/series.ts";

export interface PlottedRun {
  readonly label: string;
  /** It must have `series`. */
  readonly result: Result;
  /** The scheme of each flow. Default: the run's label. */
  readonly flowLabels?: readonly string[];
}

/** More lines than this in a panel cannot be told apart. */
export const MAX_FLOWS = 8;
/** These come first, in this order, and are drawn even if nothing happened. */
const LEADING = ["throughput_mbps", "queue_ms", "cwnd_packets", "sent_mbps", "rtt_ms", "drops"];
const OVER_CAPACITY = ["throughput_mbps", "sent_mbps"];

/** A name for each flow that is drawn; the second of a scheme is "Cubic #2". */
function namesOf({ label, result, flowLabels }: PlottedRun): string[] {
  const labels = result.flows.slice(0, MAX_FLOWS).map((_, flow) => flowLabels?.[flow] ?? label);
  return labels.map((name, flow) => {
    const earlier = labels.slice(0, flow).filter((other) => other === name).length;
    return earlier > 0 ? `${name} #${earlier + 1}` : name;
  });
}

function top(lists: readonly (readonly (number | null)[])[]): [number, number] {
  const max = lists.flat().reduce<number>((best, value) => Math.max(best, value ?? 0), 0);
  return [0, 1.05 * max || 1];
}

/** The capacity of the bottleneck: the hop with the lowest mean capacity. */
function capacityOf({ capacityMbps, hops, series }: Result): number[] {
  return series!.hops[hops.findIndex((hop) => hop.capacityMbps === capacityMbps)].capacityMbps;
}

/** Each run's panels. The delivered rate and the queuing delay have one scale in all runs. */
function flowPanels(runs: readonly PlottedRun[]): Panel[][] {
  const flows = runs.flatMap(({ result }) => result.series!.flows.slice(0, MAX_FLOWS));
  const shared: Record<string, Axis["domain"]> = {
    throughput_mbps: top([
      ...runs.map(({ result }) => capacityOf(result)),
      ...flows.map((flow) => flow.throughputMbps),
    ]),
    queue_ms: top(flows.map((flow) => flow.queueMs)),
  };
  return runs.map((run) => {
    const series = run.result.series!;
    const timeS = (bin: number): number => bin * series.binMs / 1000;
    const layer = (kind: Layer["kind"], name: string, values: Column["values"]): Layer => ({
      kind,
      points: values.map((y, bin) => ({ series: name, x: timeS(bin), y })),
    });
    const lines = [
      ...namesOf(run).flatMap((owner, flow) =>
        flowColumns(series.flows[flow]).map((column) => ({ owner, ...column }))
      ),
      ...hopColumns(series).probes.map((column) => ({ owner: "Queue", ...column })),
    ];
    const rank = ([{ name }]: readonly Column[]): number => [...LEADING, name].indexOf(name);
    const worthDrawing = (group: readonly Column[]): boolean =>
      rank(group) < LEADING.length || group[0].name.includes("probe_") ||
      (group[0].name !== "goodput_mbps" && group.some(({ values }) => values.some(Boolean)));
    return groups(lines, (line) => line.name).filter(worthDrawing)
      .sort((a, b) => rank(a) - rank(b)).map((group): Panel => {
        const { name, title } = group[0];
        const under = OVER_CAPACITY.includes(name) ? [capacityOf(run.result)] : [];
        const signed = group.some(({ values }) => values.some((value) => value! < 0));
        const domain = signed ? undefined : top([...under, ...group.map(({ values }) => values)]);
        return {
          title: runs.length > 1 ? `${run.label}: ${title}` : title,
          x: { title: "Time (s)", domain: [0, timeS(series.queueMs.length)] },
          y: { title, bare: "title", domain: shared[name] ?? domain },
          heightPx: 70,
          zoom: true,
          layers: [
            ...under.map((values) => layer("area", "Capacity", values)),
            ...group.map(({ owner, values }) => layer("line", owner, values)),
          ],
        };
      });
  });
}

/** About as many bins as a chart has pixels across. */
const MAX_BINS = 400;
const MIN_BINS = 50;

/**
 * The smallest round bin width that keeps a time series readable. Bins shorter than `rttMs` would
 * show an unpaced flow's bursts in place of its rate, so only a short run gets those.
 */
export function binMsFor(durationS: number, rttMs = 0): number {
  const runMs = durationS * 1000;
  const minMs = Math.max(runMs / MAX_BINS, Math.min(rttMs, runMs / MIN_BINS));
  for (let decade = 10;; decade *= 10) {
    const fitting = [decade, 2 * decade, 5 * decade].find((ms) => ms >= minMs);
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
