/** The charts of a sweep: the schemes side by side, and the effect of each thing that it varies. */
import type { ParamValue } from "../../../core/input/params.ts";
import { type Spec, toSpec } from "../../charts/spec.ts";
import { configured } from "../../run/contenders.ts";
import type { Row } from "../../tables/csv.ts";
import { groups, unique } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { effectChart, isDrawable, type Mark, tradeoffChart } from "./drawing.ts";
import { estimate } from "../results/means.ts";
import type { Finished } from "../results/measures.ts";
import type { Plan, Setup, Variant } from "../plan.ts";
import { columnOf, type Columns, estimateCells, SETUP_SETTINGS } from "../results/rows.ts";
import { type SettingName, SETTINGS, titleOf } from "../settings/table.ts";

/** What the charts say of an experiment beside its runs. */
export interface Subject extends Pick<Plan, "variants" | "setups"> {
  readonly title: string;
  /** The names of the traces that are stand-ins. */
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
  return groups(runs, ({ setup }) => [seriesOf(setup.variant), valueOf(setup)])
    .map((group) => {
      const [{ setup }] = group;
      const all = estimate(group);
      const dropped = all.failed > 0 && { samples: 0, idle: [], mean: null, ci95: null };
      const { variant } = setup;
      const family = variant.definition.label ?? variant.scheme;
      return { series: seriesOf(variant), family, x: valueOf(setup)!, ...all, ...dropped };
    });
}

/** The settings that differ within a point, and those that differ only from point to point. */
function otherSettings(
  setups: readonly Setup[],
  factor: Factor,
): { averaged: string[]; tied: string[] } {
  const points = groups(setups, (setup) => [factor.seriesOf(setup.variant), factor.valueOf(setup)]);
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
  const { variants, setups } = subject;
  const factors = [
    SCHEMES,
    ...columns.params.map((name) => paramFactor(name, variants)),
    ...SETUP_SETTINGS.map((name) => settingFactor(name, setups)),
  ];
  const further = (["share", "p95_completion_ms"] as const).filter((name) =>
    columns.measures.includes(name)
  );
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
    const chart = isTradeoff ? tradeoffChart(marks) : effectChart(marks, factor.title, further);
    const notes = notesOn(subject, runs, factor, marks);
    return [{ name, rows, spec: toSpec(chart, { title: subject.title, notes }) }];
  });
}
