/** Figures 11 and 21: every scheme's utilization and delay as one setting varies. */
import type { Axis, Chart, Layer, Panel } from "../../charts/chart.ts";
import { markedLines } from "../../charts/kinds.ts";
import { UTILIZATION_AXIS } from "../../charts/tradeoff.ts";
import { DELAY_TITLES, type DelayColumn, logTitle, type SchemeRow } from "./cellular.ts";

export function acrossChart<T extends SchemeRow>(
  rows: readonly T[],
  options: {
    title: string;
    ticks: number[];
    setting(row: T): number;
    delay: DelayColumn;
    /** Leaves the names out of the panel of utilization, in which the lines end together. */
    converges?: boolean;
  },
): Chart {
  const { title, ticks, setting, delay, converges } = options;
  const x: Axis = { title, ticks, log: true, domain: [ticks[0] / 1.08, ticks.at(-1)! * 1.08] };
  const panel = (y: Axis, value: (row: T) => number, isNamed: boolean): Panel => {
    const lines = (isAbc: boolean): Layer[] => {
      const points = rows.filter(({ scheme }) => (scheme === "ABC") === isAbc)
        .map((row) => ({ series: row.scheme, x: setting(row), y: value(row) }));
      const weight = isAbc ? "bold" : "faint";
      const ends = points.filter((point) => isNamed && point.x === ticks.at(-1));
      return [...markedLines(points, weight), { kind: "ends", points: ends, weight }];
    };
    return { x, y, heightPx: 230, layers: [...lines(false), ...lines(true)] };
  };
  return {
    width: "page",
    rows: [[
      panel(
        { ...UTILIZATION_AXIS, domain: undefined, fitted: true },
        (r) => 100 * r.utilization,
        !converges,
      ),
      panel({ title: logTitle(DELAY_TITLES[delay]), log: true }, (row) => row[delay], true),
    ]],
  };
}
