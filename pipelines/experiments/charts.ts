/** The charts of a sweep: the schemes side by side, and the effect of each thing that it varies. */
import type { ParamValue } from "../../core/params.ts";
import { type Spec, toSpec } from "../charts/spec.ts";
import { configured } from "../run/contenders.ts";
import type { Row } from "../tables/csv.ts";
import { groups, unique } from "../tables/stats.ts";
import { counted } from "../tables/words.ts";
import { effectChart, isDrawable, type Mark, tradeoffChart } from "./drawing.ts";
import type { Setting, Sweep, Variant } from "./grid.ts";
import { estimate, type Finished } from "./means.ts";
import {
  estimateCells,
  paramNames,
  SETTING_COLUMNS,
  SETTING_NAMES,
  type SettingColumn,
} from "./rows.ts";
import { describeSet } from "../traces/sets.ts";

export interface SweepChart {
  readonly name: string;
  readonly rows: Row[];
  /** Absent if there is too much, or nothing, to draw. */
  readonly spec?: Spec;
}

/** What a chart's x axis shows. */
interface Factor {
  readonly column: string;
  readonly title: string;
  /** Null for a setting that the chart leaves out. */
  valueOf(setting: Setting): ParamValue | null;
  seriesOf(variant: Variant): string;
}

/** The tradeoff has one point for each scheme. */
const SCHEMES: Factor = {
  column: "label",
  title: "Scheme",
  valueOf: ({ variant }) => variant.label,
  seriesOf: ({ label }) => label,
};

function paramFactor(name: string, variants: readonly Variant[]): Factor {
  const seriesOf = ({ definition, params }: Variant): string => {
    const others = Object.entries(params ?? {}).filter(([other]) => other !== name);
    return configured(definition, Object.fromEntries(others), name).label;
  };
  const varying = new Set(
    groups(variants, (variant) => [variant.scheme, seriesOf(variant)])
      .filter((family) => unique(family.map(({ values }) => values[name])).length > 1).flat(),
  );
  return {
    column: `param_${name}`,
    title: name,
    valueOf: ({ variant }) => varying.has(variant) ? variant.values[name] : null,
    seriesOf,
  };
}

function factorsOf({ variants }: Sweep): Factor[] {
  const ofPath = SETTING_COLUMNS.map((column): Factor => ({
    column,
    title: SETTING_NAMES[column].title,
    valueOf: (setting) => setting[column],
    seriesOf: SCHEMES.seriesOf,
  }));
  return [...paramNames(variants).map((name) => paramFactor(name, variants)), ...ofPath];
}

/** A mean that lacks some of its runs could not be compared with the others, so it is dropped. */
function marksOf(runs: readonly Finished[], { seriesOf, valueOf }: Factor): Mark[] {
  return groups(runs, ({ setting }) => [seriesOf(setting.variant), valueOf(setting)])
    .map((group) => {
      const [{ setting }] = group;
      const all = estimate(group);
      const dropped = all.failed > 0 && { samples: 0, idle: [], mean: null, ci95: null };
      const { variant } = setting;
      const family = variant.definition.label ?? variant.scheme;
      return { series: seriesOf(variant), family, x: valueOf(setting)!, ...all, ...dropped };
    });
}

/** Says what each point is a mean of, and where the traces came from. */
function notesOn(sweep: Sweep, runs: readonly Finished[], factor: Factor, marks: Mark[]): string[] {
  const valuesOf = (column: SettingColumn): unknown[] =>
    unique(runs.map(({ setting }) => setting[column]));
  const averaged = SETTING_COLUMNS.filter((column) => column !== factor.column).flatMap(
    (column) => {
      const values = valuesOf(column);
      const count = values.filter((value) => value !== null).length;
      return values.length > 1 ? [counted(count, SETTING_NAMES[column].noun)] : [];
    },
  );
  const repeats = [
    unique(runs.map((run) => run.offset_s).filter((offset) => offset !== null)).length > 1 &&
    "offsets",
    sweep.axes.seeds.length > 1 && "seeds",
  ].filter(Boolean);
  const used = new Set(valuesOf("trace"));
  const synthetic = sweep.traces.filter(({ name, kind }) => used.has(name) && kind === "synthetic");
  const allSynthetic = synthetic.length === used.size - Number(used.has(null));
  return [
    averaged.length > 0 && `Each point is a mean over ${averaged.join(", ")}`,
    marks.some((mark) => mark.ci95) && `Bars: 95% confidence over ${repeats.join(" and ")}`,
    marks.some((mark) => mark.failed > 0) && "Points with a failed run are left out",
    synthetic.length > 0 &&
    (allSynthetic
      ? describeSet({ name: "synthetic", kind: "synthetic" })
      : "Some traces are SYNTHETIC stand-ins, not recordings"),
  ].filter((note) => typeof note === "string");
}

export function chartsOf(sweep: Sweep, finished: readonly Finished[]): SweepChart[] {
  return [SCHEMES, ...factorsOf(sweep)].flatMap((factor): SweepChart[] => {
    const isTradeoff = factor === SCHEMES;
    const runs = finished.filter(({ setting }) => factor.valueOf(setting) !== null);
    const values = unique(runs.map(({ setting }) => factor.valueOf(setting)));
    if (values.length < 2 && !isTradeoff) return [];
    const marks = marksOf(runs, factor);
    const name = isTradeoff ? "tradeoff" : `by_${factor.column.replace(/\W/g, "_")}`;
    const rows = marks.map((mark) => (
      { label: mark.series, [factor.column]: mark.x, ...estimateCells(mark) }
    ));
    if (!isDrawable(marks)) return [{ name, rows }];
    const chart = isTradeoff ? tradeoffChart(marks) : effectChart(marks, factor.title);
    const notes = notesOn(sweep, runs, factor, marks);
    return [{ name, rows, spec: toSpec(chart, { title: sweep.title, notes }) }];
  });
}
