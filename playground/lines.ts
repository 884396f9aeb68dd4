/** From results to what is drawn: a point for each scheme, and columns of lines over time. */
import { LIMITS } from "../core/input/limits.ts";
import type { FlowSeries } from "../core/metrics/result.ts";
import { type Style, stylesFor } from "../pipelines/charts/style.ts";
import { MAX_FLOWS } from "../pipelines/experiments/plots/run.ts";
import { catalogOf } from "../pipelines/run/configs.ts";
import { partsOf } from "../pipelines/run/grammar.ts";
import { memoized } from "../pipelines/tables/memoized.ts";
import { sum, unique } from "../pipelines/tables/stats.ts";
import { settingsOf } from "./choices.ts";
import { type Points, pointsOf, rateStepsOf, stepsOf } from "./points.ts";
import { type Router, ROUTER_STYLE, routerOf } from "./router.ts";
import type { Outcome } from "./run/job.ts";
import type { Results } from "./run/lab.ts";
import { choicesOf, hiddenOf, type State, stretchOf } from "./state.ts";

/** A scheme that ran. */
export interface Shown extends Outcome {
  /** Its label, without parameters unless another needs to be told from it. */
  readonly name: string;
  /** The part of its name that gives those parameters. */
  readonly detail: string;
  /** The end of its name that speaks of its other flows. */
  readonly company: string;
  readonly style: Style;
  /** Its place in the list of schemes. */
  readonly index: number;
  /** Of each flow. */
  readonly flows: readonly (Pick<Line, "name" | "style"> & { readonly family: string })[];
}

export interface Line {
  readonly name: string;
  readonly style: Style;
  readonly rate: Points;
  readonly delay: Points;
  readonly window: Points;
}

export interface Column {
  /** Empty where all runs share one column. */
  readonly title: string;
  readonly capacity: Points;
  readonly lines: readonly Line[];
  /** Of the first of its runs that has an ABC router. */
  readonly router?: Router;
}

/** A scheme that sends at a rate sets a window that never binds, and that would flatten the others. */
const NO_WINDOW_PACKETS = LIMITS.windowPackets / 4;

/** The first of each scheme has that scheme's style, and the others spare ones. */
function familyStyles(families: readonly string[]): Style[] {
  const names = families.map((family, i) => families.indexOf(family) === i ? family : "");
  // No other line may be taken for a router's target, or for ABC's in the next column.
  return stylesFor([...names, "ABC", "Router"], { Router: ROUTER_STYLE }).slice(0, names.length);
}

function flowsOf({ row, mine }: Outcome, style: Style): Shown["flows"] {
  const families = row.flows.map(({ scheme, reverse }) => {
    const { name } = partsOf(scheme);
    const { label = name } = name === mine?.id ? mine : catalogOf(new Map()).scheme(name);
    return reverse ? `reverse ${label}` : label;
  });
  const styles = families.length > 1 ? familyStyles(families) : [style];
  const counts = Map.groupBy(families, (each) => each);
  const seen = new Map<string, number>();
  return families.map((each, i) => {
    seen.set(each, (seen.get(each) ?? 0) + 1);
    const name = counts.get(each)!.length > 1 ? `${each} ${seen.get(each)}` : each;
    return { name, family: each, style: styles[i] };
  });
}

/** What tells a scheme from its kin: its parameters that they lack, or only their values. */
function marksOf(choice: string, kin: readonly string[]): string[] {
  const all = kin.map(settingsOf);
  const own = (settings: string[]): string[] =>
    settings.filter((setting) => !all.every((other) => other.includes(setting)));
  const keys = unique(all.map((each) => own(each).map((setting) => setting.split("=")[0]).join()));
  const isOneKey = keys.length === 1 && !keys[0].includes(",");
  return own(settingsOf(choice)).map((each) => isOneKey ? each.split("=")[1] : each);
}

function shownAnew({ attempts, state }: Results): Shown[] {
  const ran = attempts.filter(({ outcome }) => outcome);
  const families = ran.map(({ outcome }) => outcome!.family);
  const styles = familyStyles(families);
  return ran.map(({ outcome, choice }, i) => {
    const kin = ran.filter((_, other) => families[other] === families[i]);
    const marks = marksOf(choice, kin.map((each) => each.choice)).join(", ");
    const detail = marks && ` (${marks})`;
    const flows = flowsOf(outcome!, styles[i]);
    const rivals = unique(flows.slice(outcome!.testedFlows).map(({ family }) => family)).join(", ");
    const company = rivals ? ` with ${rivals}` : flows.length > 1 ? ` × ${flows.length}` : "";
    return {
      ...outcome!,
      name: families[i] + detail + company,
      detail,
      company,
      style: styles[i],
      index: choicesOf(state, "scheme").indexOf(choice),
      flows,
    };
  });
}

/** The scatter, the columns and the table all ask for these. */
export const shownOf: (results: Results) => Shown[] = memoized(shownAnew, new WeakMap());

/** A router is named after the first flow that it marks, with what tells its run from the others. */
function routerLookOf(run: Shown): Pick<Router, "title" | "style"> {
  const { flows, mechanism, detail } = run;
  const { family, style } = flows[mechanism!.flows[0]];
  return {
    title: `${family}'s router${detail}`,
    style: flows.length > MAX_FLOWS ? run.style : style,
  };
}

/**
 * Runs of one flow share a column, as do those of too many flows to tell apart, whose flows under
 * test are summed.
 * Otherwise each run has a column, with a line for each flow.
 */
export function columnsOf(results: Results, view: State): Column[] {
  const all = shownOf(results);
  const shown = all.filter(({ index }) => !hiddenOf(view).includes(index));
  const stretch = stretchOf(view);
  const capacityOf = (run: Shown): Points =>
    pointsOf((bin) => run.series.hops[0].capacityMbps[bin], rateStepsOf(run, stretch));
  const firstRouter = (runs: readonly Shown[]): Router | undefined => {
    const [run, next] = runs.filter(({ mechanism }) => mechanism?.flows.length);
    return run && routerOf(run, stretch, { ...routerLookOf(run), hasOthers: next !== undefined });
  };
  const lineOf = (run: Shown, flows: FlowSeries[], who: Pick<Line, "name" | "style">): Line => {
    const steps = stepsOf(run.series, stretch);
    const windowAt = (flow: FlowSeries, bin: number): number | null =>
      flow.probes.cwndPackets?.[bin] ?? null;
    const total = (values: (number | null)[]): number | null =>
      values.some((value) => value !== null) ? sum(values.map(Number)) : null;
    const rateAt = (bin: number): number | null =>
      flows.some((flow) => windowAt(flow, bin) !== null || flow.throughputMbps[bin] > 0)
        ? sum(flows.map((flow) => flow.throughputMbps[bin]))
        : null;
    const { queueMs } = flows.length > 1 ? run.series : flows[0];
    return {
      name: who.name,
      style: who.style,
      rate: pointsOf(rateAt, rateStepsOf(run, stretch)),
      delay: pointsOf((bin) => queueMs[bin], steps),
      window: pointsOf((bin) => total(flows.map((flow) => windowAt(flow, bin))), steps)
        .map(([timeS, packets]) => [timeS, packets! < NO_WINDOW_PACKETS ? packets : null]),
    };
  };
  if (all.length === 0) return [];
  const count = all[0].flows.length;
  if (count === 1 || count > MAX_FLOWS || shown.length === 0) {
    const lines = shown.map((run) => lineOf(run, run.series.flows.slice(0, run.testedFlows), run));
    return [{ title: "", capacity: capacityOf(all[0]), lines, router: firstRouter(shown) }];
  }
  return shown.map((run) => ({
    title: all.length > 1 ? run.name : "",
    capacity: capacityOf(run),
    lines: run.series.flows.map((flow, i) => lineOf(run, [flow], run.flows[i])),
    router: firstRouter([run]),
  }));
}
