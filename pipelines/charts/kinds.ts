/** The kinds of chart that several figures share. */
import { frontier, type Tradeoff } from "../claims/frontier.ts";
import { groups, unique } from "../tables/stats.ts";
import type { TimeRow } from "../tables/time_rows.ts";
import type { Axis, Chart, Layer, Panel, Point } from "./chart.ts";
import { logDomain } from "./panel.ts";

export const UTILIZATION_AXIS: Axis = { title: "Utilization (%)", domain: [0, 105] };

/** A scatter of gain against delay, labelled by name, with the frontier of `rivals` dashed. */
export function tradeoffPanel(options: {
  title?: string;
  points: readonly (Tradeoff & Pick<Partial<Point>, "series" | "low" | "high">)[];
  rivals: readonly Tradeoff[];
  delayTitle: string;
  /** Needs a domain. */
  gainAxis: Axis;
}): Panel {
  const { title, points, rivals, delayTitle, gainAxis } = options;
  const line = frontier(rivals).map(({ delayMs, gain }) => ({ delayMs, gain }));
  // The verdict takes the frontier as straight between points, which on a log axis is a curve.
  const curve = line.flatMap((to, i) => {
    const from = line[i - 1];
    const shares = from ? Array.from({ length: 12 }, (_, step) => (step + 1) / 12) : [1];
    return shares.map((share) => ({
      series: "Frontier",
      x: to.delayMs - (1 - share) * (to.delayMs - (from ?? to).delayMs),
      y: to.gain - (1 - share) * (to.gain - (from ?? to).gain),
    }));
  });
  const marks = points.map(({ label, series = label, delayMs, gain, low, high }) => (
    { series, text: label, x: delayMs, y: gain, low, high }
  ));
  return {
    title,
    x: { title: delayTitle, log: true, domain: logDomain(points.map((point) => point.delayMs)) },
    y: gainAxis,
    heightPx: 180,
    layers: [{ kind: "line", points: curve }, { kind: "labelled", points: marks }],
  };
}

/** Lines with a mark at each point. */
export function markedLines(points: readonly Point[]): Layer[] {
  return [{ kind: "line", points }, { kind: "points", points }];
}

/**
 * For each run, throughput over capacity, and queuing delay below. Runs share their axes, so that
 * they can be compared by eye. `seriesOf` gives the scheme whose colour a run takes.
 */
export function timeSeriesChart(
  rows: readonly TimeRow[],
  seriesOf: (run: string) => string = (run) => run,
): Chart {
  const max = (value: (row: TimeRow) => number | null | undefined): number =>
    1.05 * rows.reduce((best, row) => Math.max(best, value(row) ?? 0), 0) || 1;
  const times = unique(rows.map((row) => row.time_s));
  const endS = times.at(-1)! + (times[1] ?? 1) - times[0];
  const x: Axis = { title: "Time (s)", domain: [0, Math.round(endS * 1000) / 1000] };
  const rateAxis: Axis = {
    title: "Rate (Mbit/s)",
    domain: [0, max((row) => Math.max(row.capacity_mbps, row.throughput_mbps ?? 0))],
  };
  const queueAxis: Axis = { title: "Queuing delay (ms)", domain: [0, max((row) => row.queue_ms)] };
  const runs = groups(rows, (row) => row.scheme);
  const hasTraffic = rows[0].throughput_mbps !== undefined;
  const heightPx = runs.length > 1 ? 62 : 110;
  const panels = runs.flatMap((run, index): Panel[] => {
    const series = seriesOf(run[0].scheme);
    const layer = (
      kind: Layer["kind"],
      name: string,
      field: Exclude<keyof TimeRow, "scheme">,
    ): Layer => ({
      kind,
      points: run.map((row) => ({ series: name, x: row.time_s, y: row[field] ?? null })),
    });
    const capacity = layer("area", "Capacity", "capacity_mbps");
    const shared = { zoom: true, heightPx };
    const rates = { ...shared, title: run[0].scheme, y: rateAxis };
    if (!hasTraffic) {
      return [{ ...rates, x, layers: [capacity, layer("line", series, "capacity_mbps")] }];
    }
    return [
      {
        ...rates,
        x: { ...x, bare: "labels" },
        layers: [capacity, layer("line", series, "throughput_mbps")],
      },
      {
        ...shared,
        x: index === runs.length - 1 ? x : { ...x, bare: "title" },
        y: queueAxis,
        layers: [layer("line", series, "queue_ms")],
      },
    ];
  });
  return { rows: panels, legend: hasTraffic };
}
