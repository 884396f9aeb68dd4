/** Figures 11 and 21: every scheme's utilization and delay as one setting varies. */
import type { Axis, Chart, Layer } from "../../charts/chart.ts";
import { markedLines, UTILIZATION_AXIS } from "../../charts/kinds.ts";
import { DELAY_TITLES, type DelayColumn, type SchemeRow } from "./cellular.ts";

export function acrossChart<T extends SchemeRow>(
  rows: readonly T[],
  options: { title: string; ticks: number[]; setting(row: T): number; delay: DelayColumn },
): Chart {
  const { title, ticks, setting, delay } = options;
  const x: Axis = { title, ticks, log: true, domain: [ticks[0] / 1.12, ticks.at(-1)! * 1.12] };
  const lines = (value: (row: T) => number): Layer[] => {
    const points = rows.map((row) => ({ series: row.scheme, x: setting(row), y: value(row) }));
    // ABC comes first, for the legend, and again last, so that no rival covers it.
    return [points, points.filter(({ series }) => series === rows[0].scheme)].flatMap(markedLines);
  };
  return {
    rows: [
      {
        x: { ...x, bare: "title" },
        y: UTILIZATION_AXIS,
        heightPx: 190,
        layers: lines((row) => 100 * row.utilization),
      },
      {
        x,
        y: { title: DELAY_TITLES[delay].replace("ms", "ms, log scale"), log: true },
        heightPx: 190,
        layers: lines((row) => row[delay]),
      },
    ],
  };
}
