/** How a sweep's means are drawn. */
import type { ParamValue } from "../../../core/input/params.ts";
import { logDomain } from "../../charts/axes.ts";
import { type Axis, type Chart, inRows, type Panel, type Point } from "../../charts/chart.ts";
import { colorGroups, type DrawnConfig } from "../../charts/config_styles.ts";
import { markedLines, NAMES } from "../../charts/kinds.ts";
import {
  DELAY_AXIS,
  FITTED_UTILIZATION_AXIS,
  OWN_AXES,
  tradeoffPanel,
} from "../../charts/tradeoff.ts";
import { groups, unique, uniqueBy } from "../../tables/stats.ts";
import { capitalized } from "../../tables/words.ts";
import type { Estimate } from "../results/means.ts";
import { type MeasureName, MEASURES, scaled, tradeoffMeasures } from "../results/measures.ts";
import { titleOf } from "../settings/table.ts";

/** More than these cannot be told apart on a page. */
const MAX_SERIES = 32;
const MAX_PANELS = 32;
const MAX_POINTS = 5000;
/** More lines than this are spread over several panels. */
const MAX_LINES = 6;
/** More points than this are named in a legend, and not each beside itself. */
const MAX_LABELS = 12;
/** An axis whose values span this factor is logarithmic. */
const LOG_SPAN = 10;
/** Up to this many values of an axis each get a tick. */
const MAX_TICKS = 6;

/** One point of a chart. */
export interface Mark extends Estimate {
  /** The scheme, without the parameter that the x axis shows. Its label names the series. */
  readonly config: DrawnConfig;
  readonly x: ParamValue;
  /** Whether the sweep has competitors, so that only the own measures are drawn. */
  readonly competes: boolean;
}

export function configsOf(marks: readonly Mark[]): DrawnConfig[] {
  return uniqueBy(marks.map(({ config }) => config), ({ label }) => label);
}

/** Runs that delivered nothing have no place on an axis of delay. */
export function hasDelay({ mean }: Mark): boolean {
  return Number.isFinite(mean?.own_p95_delay_ms);
}

export function isDrawable(marks: readonly Mark[]): boolean {
  const names = marks.map(({ x }) => x).filter((x) => typeof x !== "number");
  return marks.some(hasDelay) && marks.length <= MAX_POINTS &&
    configsOf(marks).length <= MAX_SERIES && unique(names).length <= MAX_PANELS;
}

/** An interval is cut off where the axis, or what is possible, ends. */
function heightOf(
  mark: Mark,
  name: MeasureName,
  floor = 0,
): Pick<Point, "low" | "high"> & { y: number | null } {
  const ceiling = MEASURES[name].unit === "%" ? 100 : Infinity;
  const [y, reach] = [scaled(name, mark.mean?.[name]), scaled(name, mark.ci95?.[name])];
  if (Number.isNaN(y)) return { y: null };
  if (Number.isNaN(reach)) return { y };
  return { y, low: Math.max(floor, y - reach), high: Math.min(ceiling, y + reach) };
}

function spansWidely(values: readonly number[]): boolean {
  return Math.min(...values) > 0 && Math.max(...values) >= LOG_SPAN * Math.min(...values);
}

function settingAxis(title: string, xs: readonly number[]): Axis {
  const ticks = xs.length <= MAX_TICKS ? xs.toSorted((a, b) => a - b) : undefined;
  if (spansWidely(xs)) return { title: `${title}, log scale`, log: true, ticks, shared: true };
  const [min, max] = [Math.min(...xs), Math.max(...xs)];
  const margin = (max - min) / 12 || 1;
  return { title, domain: [min - margin, max + margin], ticks };
}

function measureAxis(marks: readonly Mark[], name: MeasureName): Axis {
  const { unit, title, axis = title } = MEASURES[name];
  const label = capitalized(axis);
  const heights = marks.map((mark) => heightOf(mark, name)).filter(({ y }) => y !== null);
  if (unit === "%") {
    return { ...FITTED_UTILIZATION_AXIS, title: titleOf({ label, unit }), shared: true };
  }
  if (!spansWidely(heights.map(({ y }) => y!))) {
    return { title: titleOf({ label, unit }), shared: true };
  }
  const domain = logDomain(heights.flatMap(({ y, high }) => [y!, high ?? y!]));
  return { title: titleOf({ label, unit: unit ? `${unit}, log` : "log" }), log: true, domain };
}

/** The settings of a scheme that share a colour. Each list has several. */
function sharingColors(configs: readonly DrawnConfig[]): DrawnConfig[][] {
  return colorGroups(configs).filter(({ length }) => length > 1);
}

function marksOfAny(marks: readonly Mark[], configs: readonly DrawnConfig[]): Mark[] {
  return marks.filter((mark) => configs.some(({ label }) => label === mark.config.label));
}

/** The series that share a panel of lines. */
function lineGroups(configs: readonly DrawnConfig[]): DrawnConfig[][] {
  if (configs.length <= MAX_LINES) return [[...configs]];
  const grids = sharingColors(configs);
  const all = [...grids, ...inRows(configs.filter((c) => !grids.flat().includes(c)), MAX_LINES)];
  return all.length <= MAX_LINES ? all : inRows(configs, MAX_LINES);
}

/** The value of a parameter that several configs all have, such as "eta = 0.9". */
function sharedSetting([first, ...others]: readonly DrawnConfig[]): string | undefined {
  return Object.entries(first.params ?? {})
    .find(([name, value]) => others.length > 0 && others.every((c) => c.params?.[name] === value))
    ?.join(" = ");
}

/** A panel for each measure, one below the other, along a numeric axis. */
function linesChart(marks: readonly Mark[], title: string, names: readonly MeasureName[]): Chart {
  const x = settingAxis(title, unique(marks.map((mark) => Number(mark.x))));
  const sorted = marks.toSorted((a, b) => Number(a.x) - Number(b.x));
  const yAxes = names.map((name) => measureAxis(marks, name));
  const cells = lineGroups(configsOf(marks)).map((configs) =>
    names.map((name, level): Panel => {
      const y = yAxes[level];
      const points = configs.flatMap((config) => marksOfAny(sorted, [config])).map((mark) => (
        { series: mark.config.label, x: Number(mark.x), ...heightOf(mark, name, y.domain?.[0]) }
      ));
      return {
        title: level === 0 ? sharedSetting(configs) : undefined,
        x,
        y,
        heightPx: 135,
        layers: markedLines(points),
      };
    })
  );
  return { width: cells.length > 1 ? "page" : "column", rows: [cells] };
}

function scatterPoint(mark: Mark): Point {
  const { config: { label }, mean } = mark;
  const { gain, delay } = tradeoffMeasures(mark.competes);
  return { series: label, x: mean![delay]!, ...heightOf(mark, gain) };
}

function scatterAxes([{ competes }]: readonly Mark[]): { x: Axis; y: Axis } {
  return competes ? OWN_AXES : { x: DELAY_AXIS, y: FITTED_UTILIZATION_AXIS };
}

/** Utilization against delay in a panel for each name, and then a row for each in the other measures. */
function namesChart(marks: readonly Mark[], title: string, names: readonly MeasureName[]): Chart {
  const { x, y } = scatterAxes(marks);
  const scatters = groups(marks.filter(hasDelay), (mark) => mark.x).map((group): Panel => ({
    title: title === "Trace" ? String(group[0].x) : `${title} = ${group[0].x}`,
    x: { ...x, title: x.title.replace(", log scale", ""), shared: true },
    y: { ...y, shared: true },
    heightPx: 130,
    layers: [{ kind: "points", points: group.map(scatterPoint) }],
  }));
  const inScatters = [...Object.values(tradeoffMeasures(marks[0].competes)), "p95_queue_ms"];
  const others = names.filter((name) => !inScatters.includes(name))
    .map((name): Panel => {
      const x = measureAxis(marks, name);
      const points = marks.map((mark) => {
        const { y, ...interval } = heightOf(mark, name, x.domain?.[0]);
        return { series: mark.config.label, x: y, y: String(mark.x), ...interval };
      });
      return { x, y: NAMES, layers: [{ kind: "points", points }] };
    });
  const columns = Math.max(4, Math.ceil(Math.sqrt(scatters.length)));
  return { width: "page", rows: [...inRows(scatters, columns), ...inRows(others, 3)] };
}

/** How the thing called `title` changes each series. */
export function effectChart(
  marks: readonly Mark[],
  title: string,
  names: readonly MeasureName[],
): Chart {
  const isNumeric = marks.every(({ x }) => typeof x === "number");
  return (isNumeric ? linesChart : namesChart)(marks, title, names);
}

/** A point for each scheme. In a grid of settings, a line joins those that share a colour. */
export function tradeoffChart(all: readonly Mark[]): Chart {
  const marks = all.filter(hasDelay);
  const grids = sharingColors(configsOf(all));
  if (marks.length <= MAX_LABELS && grids.length === 0) {
    const points = marks.map(scatterPoint).map(({ series, x, y, low, high }) => (
      { label: series, delayMs: Number(x), gain: Number(y), low, high }
    ));
    return { width: "column", rows: [[tradeoffPanel({ points, ...scatterAxes(all) })]] };
  }
  const joins = grids.flatMap((configs) =>
    marksOfAny(marks, configs).map(scatterPoint)
      .map((point, _, [first]) => ({ ...point, series: first.series }))
  );
  const panel: Panel = {
    ...scatterAxes(all),
    heightPx: 300,
    layers: [
      { kind: "line", points: joins, weight: "faint", unlisted: true },
      { kind: "points", points: marks.map(scatterPoint) },
    ],
  };
  return { width: "page", rows: [[panel]] };
}
