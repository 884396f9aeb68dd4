/** Figures 11 and 21: every scheme's utilization and delay as one setting varies. */
import type { Axis, Chart, Layer, Panel } from "../../charts/chart.ts";
import { markedLines } from "../../charts/kinds.ts";
import { styleOf } from "../../charts/style.ts";
import { FITTED_UTILIZATION_AXIS } from "../../charts/tradeoff.ts";
import { DELAY_TITLES, type DelayColumn, logTitle, type SchemeRow } from "./cellular.ts";

/** ABC stands out, and a scheme that the user added lies between it and its rivals. */
function weightOf({ scheme }: SchemeRow): Layer["weight"] {
  if (scheme === "ABC") return "bold";
  return styleOf(scheme) ? "faint" : undefined;
}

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
    const lines = (weight: Layer["weight"]): Layer[] => {
      const points = rows.filter((row) => weightOf(row) === weight)
        .map((row) => ({ series: row.scheme, x: setting(row), y: value(row) }));
      const ends = points.filter((point) => isNamed && point.x === ticks.at(-1));
      return [...markedLines(points, weight), { kind: "ends", points: ends, weight }];
    };
    return { x, y, heightPx: 230, layers: (["faint", undefined, "bold"] as const).flatMap(lines) };
  };
  return {
    width: "page",
    rows: [[
      panel(
        FITTED_UTILIZATION_AXIS,
        (r) => 100 * r.utilization,
        !converges,
      ),
      panel({ title: logTitle(DELAY_TITLES[delay]), log: true }, (row) => row[delay], true),
    ]],
  };
}
