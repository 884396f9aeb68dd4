/** The charts of a sweep: the schemes side by side, and the effect of each thing that it varies. */
import type { ParamValue } from "../../../core/input/params.ts";
import { configStyles } from "../../charts/config_styles.ts";
import { type Heading, type Spec, toSpec } from "../../charts/spec.ts";
import { type SchemeView, viewed } from "../../charts/view.ts";
import { type CheckedConfig, idOf, withoutParam } from "../../run/configs.ts";
import type { Row } from "../../tables/csv.ts";
import { groups, unique } from "../../tables/stats.ts";
import { counted, present } from "../../tables/words.ts";
import { SYNTHETIC_WARNING } from "../../traces/sets/sets.ts";
import type { Plan, Setup } from "../plan.ts";
import { estimate } from "../results/means.ts";
import { MEASURES } from "../results/measures.ts";
import { columnOf, type Columns, estimateCells, SETUP_SETTINGS } from "../results/rows.ts";
import type { Finished } from "../results/summary.ts";
import { type SettingName, SETTINGS, titleOf } from "../settings/table.ts";
import { configsOf, effectChart, hasDelay, isDrawable, type Mark, tradeoffChart } from "./marks.ts";

/** What the charts say of an experiment beside its runs. */
export interface Subject extends Pick<Plan, "configs" | "setups"> {
  readonly title: string;
  /** The names of the synthetic traces. */
  readonly synthetic: readonly string[];
  readonly view: Omit<SchemeView, "styles">;
}

export interface SweepChart {
  readonly name: string;
  readonly rows: Row[];
  /** Absent if there is too much, or nothing, to draw. */
  readonly spec?: Spec;
  readonly isCrowded?: boolean;
}

/** What a chart's x axis shows. */
interface Factor {
  readonly column: string;
  readonly setting?: SettingName;
  readonly title: string;
  /** Null for a set-up that the chart leaves out. */
  valueOf(setup: Setup): ParamValue | null;
  seriesOf(config: CheckedConfig): CheckedConfig;
}

/** The tradeoff has one point for each scheme. */
const SCHEMES: Factor = {
  column: "label",
  title: "Scheme",
  valueOf: ({ config }) => config.label,
  seriesOf: (config) => config,
};

function paramFactor(name: string, configs: readonly CheckedConfig[]): Factor {
  const seriesOf = (config: CheckedConfig): CheckedConfig => withoutParam(config, name);
  const varying = new Set(
    groups(configs, (config) => [idOf(config), seriesOf(config).label])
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
function marksOf(
  runs: readonly Finished[],
  { seriesOf, valueOf }: Factor,
  { competes }: Columns,
): Mark[] {
  return groups(runs, ({ setup }) => [seriesOf(setup.config).label, valueOf(setup)])
    .map((group) => {
      const [{ setup }] = group;
      const all = estimate(group);
      const dropped = all.failed > 0 && { samples: 0, idle: [], mean: null, ci95: null };
      return { config: seriesOf(setup.config), x: valueOf(setup)!, competes, ...all, ...dropped };
    });
}

/** The settings that differ within a point, and those that differ only from point to point. */
function otherSettings(
  setups: readonly Setup[],
  factor: Factor,
): { averaged: string[]; tied: string[] } {
  const points = groups(
    setups,
    (setup) => [factor.seriesOf(setup.config).label, factor.valueOf(setup)],
  );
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
function headingOf(
  subject: Subject,
  runs: readonly Finished[],
  factor: Factor,
  marks: Mark[],
): Heading {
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
  const notes = present(
    averaged.length > 0 && `Each point is a mean over ${averaged.join(", ")}`,
    marks.some((mark) => mark.ci95) &&
      `Bars: 95% confidence over ${samples.filter(Boolean).join(" and ")}`,
  );
  const warnings = present(
    tied.length > 0 && `Paired: the points also differ in ${tied.join(" and ")}`,
    marks.some((mark) => mark.overlapping) && "Stretches overlap, so the bars are too short",
    marks.some((mark) => mark.failed > 0) && "Points with a failed run are left out",
    marks.some((mark) => mark.silent > 0) && "Delays leave out the runs that delivered nothing",
    synthetic.length > 0 &&
      (synthetic.length === used.length && setups[0].link
        ? SYNTHETIC_WARNING
        : "Some traces are SYNTHETIC stand-ins, not recordings"),
  );
  return { title: subject.title, notes, warnings };
}

export function chartsOf(
  subject: Subject,
  finished: readonly Finished[],
  columns: Columns,
): SweepChart[] {
  const { configs, setups, view } = subject;
  const styles = configStyles(configs);
  // A line that bears a scheme's name must not show what its competitors did.
  const measures = columns.shown.filter((name) =>
    !columns.competes || MEASURES[name].isOwn || !MEASURES[name].ofRun
  );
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
    const marks = marksOf(runs, factor, columns);
    const name = isTradeoff ? "tradeoff" : `by_${factor.column.replace(/\W/g, "_")}`;
    const rows = marks.map((mark) => (
      {
        label: mark.config.label,
        [factor.column]: mark.x,
        ...estimateCells(mark, columns.measures),
      }
    ));
    const shownRuns = runs.filter(({ setup }) => !view.hidden.has(setup.config.label));
    const shown = view.hidden.size > 0 ? marksOf(shownRuns, factor, columns) : marks;
    if (!isDrawable(shown)) return [{ name, rows, isCrowded: shown.some(hasDelay) }];
    const chart = isTradeoff ? tradeoffChart(shown) : effectChart(shown, factor.title, measures);
    // Along a parameter, a series stands for several of the sweep's schemes.
    const own = factor.setting || isTradeoff ? styles : configStyles(configsOf(marks));
    const drawn = viewed(chart, { names: view.names, hidden: new Set(), styles: own });
    return [{ name, rows, spec: toSpec(drawn, headingOf(subject, shownRuns, factor, shown)) }];
  });
}
