/** From finished figures to their charts' specifications, as `--only` and `--label` ask. */
import { SCHEMES } from "../../core/catalog.ts";
import { refuse } from "../../core/input/errors.ts";
import { matching, type SchemeChoice, type Selector, viewOf } from "../charts/choice.ts";
import { configStyles } from "../charts/config_styles.ts";
import { type Spec, toSpec } from "../charts/spec.ts";
import { STYLED_SCHEMES } from "../charts/style.ts";
import { schemesIn, viewed } from "../charts/view.ts";
import { configOf, type SchemeConfig } from "../run/configs.ts";
import type { UserScheme } from "../run/user_scheme.ts";
import { uniqueBy } from "../tables/stats.ts";
import { present } from "../tables/words.ts";
import type { Evaluated } from "./evaluate.ts";
import type { Figure, FigureContext, Run } from "./figure.ts";

export interface DrawOptions {
  readonly choice: SchemeChoice;
  readonly added: readonly SchemeConfig[];
  readonly userSchemes: readonly UserScheme[];
}

export interface Drawing {
  readonly spec: Spec;
  /** The part of the choice that names this figure's schemes. */
  readonly choice: SchemeChoice;
}

/** The schemes that a chart of these runs can name. */
function configsOf(runs: readonly Run[]): SchemeConfig[] {
  const ids = new Set(runs.flatMap(({ scenario }) => scenario.flows.map(({ scheme }) => scheme)));
  const all = [
    ...SCHEMES.filter(({ id }) => ids.has(id)).map((scheme) => configOf(scheme)),
    ...runs.flatMap(({ config }) => config ?? []),
  ];
  return uniqueBy(all, ({ label }) => label);
}

/** Refuses, before anything is simulated, a choice that names no scheme of these figures. */
export function checkChoice(
  figures: readonly Figure[],
  context: FigureContext,
  { choice, userSchemes }: DrawOptions,
): void {
  if (!choice.only && !choice.labels) return;
  const charted = figures.filter(({ chart }) => chart);
  if (charted.length === 0) {
    refuse(choice.only ? "--only" : "--label", "applies to charts, and a table has none");
  }
  const runs = charted.flatMap((figure) => figure.runs(context));
  viewOf(choice, configsOf(runs), userSchemes);
}

/** A figure that draws none of the schemes of `--only` is drawn whole. */
export function draw(
  { figure, exactRows: rows, runs, heading }: Pick<
    Evaluated,
    "figure" | "exactRows" | "runs" | "heading"
  >,
  { choice: { only = [], labels = [] }, added, userSchemes }: DrawOptions,
): Drawing | undefined {
  if (!figure.chart) return undefined;
  const configs = configsOf(runs);
  const whole = figure.chart(rows, { runs, hidden: new Set() });
  const series = schemesIn(whole);
  const drawn = configs.filter(({ label }) => series.has(label));
  const naming = (some: readonly SchemeConfig[]) => (selector: Selector): boolean =>
    matching(selector, some, userSchemes).length > 0;
  const kept = only.filter(naming(drawn));
  const choice = {
    only: kept.length > 0 ? kept : undefined,
    labels: labels.filter(naming(configs)),
  };
  const { names, hidden } = viewOf(choice, configs, userSchemes);
  // An added scheme is unlike every built-in one, so that it can look the same in all figures.
  const view = { names, hidden, styles: configStyles(added, STYLED_SCHEMES) };
  const left = drawn.filter(({ label }) => !hidden.has(label)).length;
  const notes = present(
    ...heading.notes,
    left < drawn.length && `${left} of the ${drawn.length} schemes are drawn`,
  );
  const chart = hidden.size > 0 ? figure.chart(rows, { runs, hidden }) : whole;
  return { spec: toSpec(viewed(chart, view), { ...heading, notes }, { narrow: true }), choice };
}
