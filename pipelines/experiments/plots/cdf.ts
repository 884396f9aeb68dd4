/** The picture of `--cdf`. */
import type { Panel, Point } from "../../charts/chart.ts";
import { type Spec, toSpec } from "../../charts/spec.ts";
import { viewed } from "../../charts/view.ts";
import { groups, sum } from "../../tables/stats.ts";
import { counted, present } from "../../tables/words.ts";
import type { Cdf } from "../results/cdf.ts";
import type { PlotSubject } from "./sim.ts";

/** A line skips points until the share has risen by this much, or the time by this factor. */
const STEP = { share: 0.004, factor: 1.03 };
/** A greater rise at one time is drawn as the step that it is. */
const JUMP_SHARE = 0.01;
/** Times that span this factor get a log axis. */
const LOG_SPAN = 5;
const MARKS = 3;

function lineOf({ setup: { config: { label: series } }, points }: Cdf): Point[] {
  const line: { x: number; y: number }[] = [];
  points.forEach(([x, y], index) => {
    const before = points[index - 1]?.[1] ?? 0, last = line.at(-1);
    const jumps = !last || y - before > JUMP_SHARE;
    if (jumps && index > 0) line.push({ x: points[index - 1][0], y: before });
    if (jumps) line.push({ x, y: before });
    if (jumps || y === 1 || y - last.y > STEP.share || x > STEP.factor * last.x) {
      line.push({ x, y });
    }
  });
  return line.map((point) => ({ series, ...point }));
}

/** A few of the scheme's marks tell its line from the others in grey. Each line has them at other heights. */
function marksOf(line: readonly Point[], index: number, lines: readonly unknown[]): Point[] {
  return Array.from({ length: MARKS }, (_, mark) => {
    const y = (mark + (index + 0.5) / lines.length) / MARKS;
    const after = line.findIndex((point) => Number(point.y) >= y);
    const [[x0, y0], [x1, y1]] = [line[after - 1], line[after]]
      .map((point) => [Number(point.x), Number(point.y)]);
    return { series: line[0].series, x: x0 + (x1 - x0) * (y - y0) / (y1 - y0), y };
  });
}

/** The curves of one measure and one owner, with a line for each scheme under test. */
function panelOf(cdfs: readonly Cdf[]): Panel {
  const [{ measure, flow }] = cdfs;
  const lines = cdfs.map(lineOf), points = lines.flat(), times = points.map(({ x }) => Number(x));
  const log = Math.min(...times) > 0 && Math.max(...times) > LOG_SPAN * Math.min(...times);
  const quantity = measure === "delay" ? "Packet delay" : "Completion time";
  return {
    title: flow && `Competitor: ${flow.replaceAll(":", ", ")}`,
    x: { title: `${quantity} (${log ? "ms, log scale" : "ms"})`, log, fitted: true },
    y: { title: "CDF", domain: [0, 1.02], ceiling: 1, ticks: [0, 0.25, 0.5, 0.75, 1] },
    heightPx: 140,
    layers: [{ kind: "line", points }, { kind: "points", points: lines.flatMap(marksOf) }],
  };
}

/** Undefined if nothing arrived. */
export function cdfPlot(
  all: readonly Cdf[],
  { link, view, warnings }: PlotSubject,
): Spec | undefined {
  const shown = all.filter(({ setup }) => !view.hidden.has(setup.config.label));
  const drawn = shown.filter(({ points }) => points.length > 0);
  if (drawn.length === 0) return undefined;
  const rows = groups(drawn, ({ measure, flow }) => [measure, flow]).map((cdfs) => [panelOf(cdfs)]);
  const missing = sum(shown.map((cdf) => cdf.missing));
  const silent = shown.filter(({ measure, points }) => measure === "delay" && points.length === 0);
  return toSpec(viewed({ width: "column", rows }, view), {
    title: link,
    notes: ["Simulated; the delays are of the scheme under test alone"],
    warnings: present(
      ...warnings,
      missing > 0 && `${counted(missing, "unfinished transfer")} left out`,
      ...silent.map(({ setup }) => `${setup.config.label} delivered nothing`),
    ),
  });
}
