/** The charts of a sweep: the schemes side by side, and the effect of each thing that it varies. */
import type { ParamValue } from "../../../core/input/params.ts";
import type { Axis, Chart, Panel, Point } from "../../charts/chart.ts";
import { markedLines, tradeoffPanel, UTILIZATION_AXIS } from "../../charts/kinds.ts";
import { logDomain } from "../../charts/panel.ts";
import { type Spec, toSpec } from "../../charts/spec.ts";
import { type Style, styleOf } from "../../charts/style.ts";
import { type CheckedConfig, configOf } from "../../run/configs.ts";
import type { Row } from "../../tables/csv.ts";
import { groups, unique } from "../../tables/stats.ts";
import { capitalized, counted } from "../../tables/words.ts";
import type { Plan, Setup } from "../plan.ts";
import { type Estimate, estimate } from "../results/means.ts";
import { type MeasureName, MEASURES, scaled } from "../results/measures.ts";
import { columnOf, type Columns, estimateCells, SETUP_SETTINGS } from "../results/rows.ts";
import type { Finished } from "../results/summary.ts";
import { type SettingName, SETTINGS, titleOf } from "../settings/table.ts";

/** More than these cannot be told apart at a column's width. */
const MAX_SERIES = 32;
const MAX_PANELS = 32;
const MAX_POINTS = 5000;
/** An axis whose values span this factor is logarithmic. */
const LOG_SPAN = 16;
/** Up to this many values of an axis each get a tick. */
const MAX_TICKS = 6;
const SHAPES = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross"];

/** One point of a chart. */
interface Mark extends Estimate {
  readonly series: string;
  /** The label of the series' scheme, without parameters. */
  readonly family: string;
  readonly x: ParamValue;
}

/** Runs that delivered nothing have no place on an axis of delay. */
function hasDelay({ mean }: Mark): boolean {
  return Number.isFinite(mean?.p95_delay_ms);
}

function isDrawable(marks: readonly Mark[]): boolean {
  const names = marks.map(({ x }) => x).filter((x) => typeof x !== "number");
  return marks.some(hasDelay) && marks.length <= MAX_POINTS &&
    unique(marks.map(({ series }) => series)).length <= MAX_SERIES &&
    unique(names).length <= MAX_PANELS;
}

/** `color` moved towards black (-1) or white (1). */
function shaded(color: string, amount: number): string {
  return color.replace(/\w\w/g, (hex) => {
    const level = parseInt(hex, 16);
    const moved = level + amount * (amount < 0 ? level : 255 - level);
    return Math.round(moved).toString(16).padStart(2, "0");
  });
}

/** A scheme with other parameters gets a shade of its colour, so it looks like no other scheme. */
function configStyles(marks: readonly Mark[]): Record<string, Style> {
  const configs = marks.filter(({ series, family }) => series !== family && styleOf(family));
  return Object.fromEntries(
    groups(configs, ({ family }) => family).flatMap((kin) => {
      const { color } = styleOf(kin[0].family)!;
      return unique(kin.map(({ series }) => series)).map((series, i, { length }) => [series, {
        color: shaded(color, length > 1 ? 0.35 - 0.75 * i / (length - 1) : -0.4),
        shape: SHAPES[i % SHAPES.length],
      }]);
    }),
  );
}

/** An interval is cut off where the axis, or what is possible, ends. */
function heightOf(mark: Mark, name: MeasureName, floor = 0): Pick<Point, "y" | "low" | "high"> {
  const ceiling = MEASURES[name].unit === "%" ? 100 : Infinity;
  const [y, reach] = [scaled(name, mark.mean?.[name]), scaled(name, mark.ci95?.[name])];
  if (Number.isNaN(y)) return { y: null };
  if (Number.isNaN(reach)) return { y };
  return { y, low: Math.max(floor, y - reach), high: Math.min(ceiling, y + reach) };
}

function spansWidely(values: readonly number[]): boolean {
  return Math.min(...values) > 0 && Math.max(...values) >= LOG_SPAN * Math.min(...values);
}

function xAxis(title: string, xs: readonly number[]): Axis {
  const ticks = xs.length <= MAX_TICKS ? xs.toSorted((a, b) => a - b) : undefined;
  if (spansWidely(xs)) return { title: `${title}, log scale`, log: true, ticks };
  const [min, max] = [Math.min(...xs), Math.max(...xs)];
  const margin = (max - min) / 20;
  return { title, domain: [min - margin, max + margin], ticks };
}

function yAxis(marks: readonly Mark[], name: MeasureName, mayBeLog: boolean): Axis {
  const { unit, title, axis = title } = MEASURES[name];
  const label = capitalized(axis);
  if (unit === "%") return { ...UTILIZATION_AXIS, title: titleOf({ label, unit }) };
  const heights = marks.map((mark) => heightOf(mark, name)).filter(({ y }) => y !== null);
  if (!mayBeLog || !spansWidely(heights.map(({ y }) => y!))) {
    return { title: titleOf({ label, unit }) };
  }
  const domain = logDomain(heights.flatMap(({ y, high }) => [y!, high ?? y!]));
  return { title: titleOf({ label, unit: unit ? `${unit}, log` : "log" }), log: true, domain };
}

/** A panel for each measure, one below the other, along a numeric axis. */
function linesOf(marks: readonly Mark[], title: string, names: readonly MeasureName[]): Panel[] {
  const x = xAxis(title, unique(marks.map((mark) => Number(mark.x))));
  return names.map((name) => {
    const y = yAxis(marks, name, true);
    const points = marks.map((mark) => (
      { series: mark.series, x: Number(mark.x), ...heightOf(mark, name, y.domain?.[0]) }
    ));
    return {
      x: name === names.at(-1) ? x : { ...x, bare: "labels" },
      y,
      layers: markedLines(points),
    };
  });
}

/** Utilization against delay, in a small panel for each name. All share their axes. */
function scattersOf(marks: readonly Mark[], title: string): Panel[][] {
  const drawn = marks.filter(hasDelay);
  const delayOf = (mark: Mark): number => mark.mean!.p95_delay_ms!;
  const domain = logDomain(drawn.map(delayOf));
  const panels = groups(drawn, (mark) => mark.x).map((group): Panel => ({
    title: title === "Trace" ? String(group[0].x) : `${title} = ${group[0].x}`,
    x: { title: "p95 packet delay (ms, log)", log: true, domain },
    y: UTILIZATION_AXIS,
    heightPx: 110,
    layers: [{
      kind: "points",
      points: group.map((mark) => (
        { series: mark.series, x: delayOf(mark), ...heightOf(mark, "utilization") }
      )),
    }],
  }));
  return [...Map.groupBy(panels, (_, index) => Math.floor(index / 2)).values()];
}

/** A bar for each series at each name. */
function barsOf(marks: readonly Mark[], title: string, name: MeasureName): Panel {
  const points = marks.map((mark) => ({
    series: mark.series,
    x: String(mark.x),
    ...heightOf(mark, name),
  }));
  return {
    x: { title, categories: unique(points.map(({ x }) => x)) },
    y: yAxis(marks, name, false),
    heightPx: 110,
    layers: [{ kind: "bars", points: points.filter(({ y }) => y !== null) }],
  };
}

/** How the thing called `title` changes each series. */
function effectChart(marks: readonly Mark[], title: string, names: readonly MeasureName[]): Chart {
  // The scatters show these two already.
  const barred = names.filter((name) => name !== "utilization" && name !== "p95_queue_ms");
  const rows = marks.every(({ x }) => typeof x === "number")
    ? linesOf(marks, title, names)
    : [...scattersOf(marks, title), ...barred.map((name) => barsOf(marks, title, name))];
  return { rows, styles: configStyles(marks) };
}

function tradeoffChart(marks: readonly Mark[]): Chart {
  const points = marks.filter(hasDelay).map((mark) => {
    const { y, low, high } = heightOf(mark, "utilization");
    return { label: mark.series, delayMs: mark.mean!.p95_delay_ms!, gain: y!, low, high };
  });
  const delayTitle = "p95 packet delay (ms, log scale)";
  return {
    rows: [tradeoffPanel({ points, rivals: [], delayTitle, gainAxis: UTILIZATION_AXIS })],
    styles: configStyles(marks),
    legend: false,
  };
}

/** What the charts say of an experiment beside its runs. */
export interface Subject extends Pick<Plan, "configs" | "setups"> {
  readonly title: string;
  /** The names of the synthetic traces. */
  readonly synthetic: readonly string[];
}

export interface SweepChart {
  readonly name: string;
  readonly rows: Row[];
  /** Absent if there is too much, or nothing, to draw. */
  readonly spec?: Spec;
}

/** What a chart's x axis shows. */
interface Factor {
  readonly column: string;
  readonly setting?: SettingName;
  readonly title: string;
  /** Null for a set-up that the chart leaves out. */
  valueOf(setup: Setup): ParamValue | null;
  seriesOf(config: CheckedConfig): string;
}

/** The tradeoff has one point for each scheme. */
const SCHEMES: Factor = {
  column: "label",
  title: "Scheme",
  valueOf: ({ config }) => config.label,
  seriesOf: ({ label }) => label,
};

function paramFactor(name: string, configs: readonly CheckedConfig[]): Factor {
  const seriesOf = ({ definition, params }: CheckedConfig): string => {
    const others = Object.entries(params ?? {}).filter(([other]) => other !== name);
    return configOf(definition, Object.fromEntries(others)).label;
  };
  const varying = new Set(
    groups(configs, (config) => [config.scheme, seriesOf(config)])
      .filter((family) => unique(family.map(({ values }) => values[name])).length > 1).flat(),
  );
  return {
    column: `param_${name}`,
    title: name,
    valueOf: ({ config }) => varying.has(config) ? config.values[name] : null,
    seriesOf,
  };
}

/** Values that share a unit, such as 1bdp and 2bdp, lie along an axis as plain numbers do. */
function settingFactor(setting: SettingName, setups: readonly Setup[]): Factor {
  const all = unique(setups.flatMap(({ values }) => values[setting] ?? []));
  const { label, bounds } = SETTINGS[setting];
  const isText = all.some((value) => typeof value === "string");
  const [unit, ...others] = unique(all.map((value) => /^[\d.]+ ?([a-z]+)$/i.exec(`${value}`)?.[1]));
  const hasUnit = bounds && unit && others.length === 0;
  return {
    setting,
    column: hasUnit ? `${setting}_${unit}` : columnOf(setting, isText),
    title: titleOf(
      isText
        ? { label, unit: hasUnit ? unit.replace("bdp", "BDP") : undefined }
        : SETTINGS[setting],
    ),
    valueOf: ({ values: { [setting]: value } }) =>
      value === undefined ? null : hasUnit ? parseFloat(`${value}`) : value,
    seriesOf: SCHEMES.seriesOf,
  };
}

/** A mean that lacks some of its runs could not be compared with the others, so it is dropped. */
function marksOf(runs: readonly Finished[], { seriesOf, valueOf }: Factor): Mark[] {
  return groups(runs, ({ setup }) => [seriesOf(setup.config), valueOf(setup)])
    .map((group) => {
      const [{ setup }] = group;
      const all = estimate(group);
      const dropped = all.failed > 0 && { samples: 0, idle: [], mean: null, ci95: null };
      const { config } = setup;
      const family = config.definition.label ?? config.scheme;
      return { series: seriesOf(config), family, x: valueOf(setup)!, ...all, ...dropped };
    });
}

/** The settings that differ within a point, and those that differ only from point to point. */
function otherSettings(
  setups: readonly Setup[],
  factor: Factor,
): { averaged: string[]; tied: string[] } {
  const points = groups(setups, (setup) => [factor.seriesOf(setup.config), factor.valueOf(setup)]);
  const valuesOf = (some: readonly Setup[], name: SettingName): unknown[] =>
    unique(some.map(({ values }) => values[name]));
  const varied = SETUP_SETTINGS.filter((name) =>
    name !== factor.setting && valuesOf(setups, name).length > 1
  );
  const averaged = varied.filter((name) =>
    points.some((point) => valuesOf(point, name).length > 1)
  );
  const isTied = (name: SettingName): boolean =>
    points.some((point) => valuesOf(point, name).length < valuesOf(setups, name).length);
  return {
    averaged: averaged.map((name) =>
      counted(
        valuesOf(setups, name).filter((value) => value !== undefined).length,
        SETTINGS[name].noun,
      )
    ),
    tied: varied.filter(isTied).map((name) => SETTINGS[name].noun),
  };
}

/** Says what each point is a mean of, and where the traces came from. */
function notesOn(
  subject: Subject,
  runs: readonly Finished[],
  factor: Factor,
  marks: Mark[],
): string[] {
  const setups = unique(runs.map((run) => run.setup));
  const { averaged, tied } = otherSettings(setups, factor);
  const varies = (key: "offset_s" | "seed" | "repeat"): boolean =>
    unique(runs.map((run) => run[key]).filter((value) => value !== null)).length > 1;
  const overOffsets = varies("offset_s") && !marks.every((mark) => mark.idle.includes("offsets"));
  const samples = overOffsets
    ? ["offsets"]
    : [varies("seed") && "seeds", varies("repeat") && "repeats"];
  const used = unique(
    setups.flatMap(({ values, link }) => link ? values.trace ?? [] : subject.synthetic),
  );
  const synthetic = subject.synthetic.filter((name) => used.includes(name));
  return [
    averaged.length > 0 && `Each point is a mean over ${averaged.join(", ")}`,
    tied.length > 0 && `Paired: the points also differ in ${tied.join(" and ")}`,
    marks.some((mark) => mark.ci95) &&
    `Bars: 95% confidence over ${samples.filter(Boolean).join(" and ")}`,
    marks.some((mark) => mark.overlapping) && "Stretches overlap, so the bars are too short",
    marks.some((mark) => mark.failed > 0) && "Points with a failed run are left out",
    marks.some((mark) => mark.silent > 0) && "Delays leave out the runs that delivered nothing",
    synthetic.length > 0 &&
    (synthetic.length === used.length && setups[0].link
      ? "Traces: SYNTHETIC stand-ins, not recordings"
      : "Some traces are SYNTHETIC stand-ins, not recordings"),
  ].filter((note) => typeof note === "string");
}

export function chartsOf(
  subject: Subject,
  finished: readonly Finished[],
  columns: Columns,
): SweepChart[] {
  const { configs, setups } = subject;
  const factors = [
    SCHEMES,
    ...columns.params.map((name) => paramFactor(name, configs)),
    ...SETUP_SETTINGS.map((name) => settingFactor(name, setups)),
  ];
  return factors.flatMap((factor): SweepChart[] => {
    const isTradeoff = factor === SCHEMES;
    const values = unique(setups.map(factor.valueOf)).filter((value) => value !== null);
    if (values.length < 2 && !isTradeoff) return [];
    const runs = finished.filter(({ setup }) => factor.valueOf(setup) !== null);
    const marks = marksOf(runs, factor);
    const name = isTradeoff ? "tradeoff" : `by_${factor.column.replace(/\W/g, "_")}`;
    const rows = marks.map((mark) => (
      { label: mark.series, [factor.column]: mark.x, ...estimateCells(mark, columns.measures) }
    ));
    if (!isDrawable(marks)) return [{ name, rows }];
    const chart = isTradeoff
      ? tradeoffChart(marks)
      : effectChart(marks, factor.title, columns.shown);
    const notes = notesOn(subject, runs, factor, marks);
    return [{ name, rows, spec: toSpec(chart, { title: subject.title, notes }) }];
  });
}
