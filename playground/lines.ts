/** From results to what is drawn: a point for each scheme, and columns of lines over time. */
import { LIMITS } from "../core/input/limits.ts";
import type { FlowSeries, Series } from "../core/metrics/result.ts";
import { type Style, styleOf, stylesFor } from "../pipelines/charts/style.ts";
import { MAX_FLOWS } from "../pipelines/experiments/plots/run.ts";
import { catalogOf } from "../pipelines/run/configs.ts";
import { numberOf, partsOf } from "../pipelines/run/grammar.ts";
import { mean, sum, unique } from "../pipelines/tables/stats.ts";
import type { Outcome } from "./run/job.ts";
import type { Results } from "./run/lab.ts";
import { choicesOf, hiddenOf, type State, stretchOf, textOf } from "./state.ts";

/** A scheme that ran. */
export interface Shown extends Outcome {
  /** Its label, without parameters unless another needs to be told from it. */
  readonly name: string;
  /** The end of its name that speaks of its other flows. */
  readonly company: string;
  readonly style: Style;
  /** Its place in the list of schemes. */
  readonly index: number;
  /** Of each flow. */
  readonly flows: readonly (Pick<Line, "name" | "style"> & { readonly family: string })[];
}

export type Points = readonly (readonly [timeS: number, value: number | null])[];
export const QUANTITIES = ["rate", "delay", "window"] as const;
export type Quantity = typeof QUANTITIES[number];

export type Line = Readonly<Record<Quantity, Points>> & {
  readonly name: string;
  readonly style: Style;
};

export interface Column {
  /** Empty where all runs share one column. */
  readonly title: string;
  readonly capacity: Points;
  readonly lines: readonly Line[];
}

/** A scheme that sends at a rate sets a window that never binds, and that would flatten the others. */
const NO_WINDOW_PACKETS = LIMITS.windowPackets / 4;

/** The first of each scheme has that scheme's style, and the others spare ones. */
function familyStyles(families: readonly string[]): Style[] {
  const names = families.map((family, i) => families.indexOf(family) === i ? family : "");
  const spare = stylesFor(["", "", "", "", "", "", ""], {});
  const taken = names.flatMap((name) => styleOf(name)?.color ?? []);
  const free = spare.filter(({ color }) => !taken.some((other) => isNear(color, other)));
  let next = 0;
  return names.map((name) => styleOf(name) ?? free[next++ % free.length] ?? spare[0]);
}

function isNear(a: string, b: string): boolean {
  const level = (color: string, at: number): number => parseInt(color.slice(at, at + 2), 16);
  return Math.hypot(...[1, 3, 5].map((at) => level(a, at) - level(b, at))) < 70;
}

function flowsOf({ row, mine }: Outcome, style: Style): Shown["flows"] {
  const families = row.flows.map(({ scheme }) => {
    const { name } = partsOf(scheme);
    return (name === mine?.id ? mine : catalogOf(new Map()).scheme(name)).label ?? name;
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
  const all = kin.map((each) => partsOf(each).settings);
  const own = (settings: string[]): string[] =>
    settings.filter((setting) => !all.every((other) => other.includes(setting)));
  const keys = unique(all.map((each) => own(each).map((setting) => setting.split("=")[0]).join()));
  const isOneKey = keys.length === 1 && !keys[0].includes(",");
  return own(partsOf(choice).settings).map((each) => isOneKey ? each.split("=")[1] : each);
}

export function shownOf({ attempts, state }: Results): Shown[] {
  const ran = attempts.filter(({ outcome }) => outcome);
  const families = ran.map(({ outcome }) => outcome!.family);
  const styles = familyStyles(families);
  return ran.map(({ outcome, choice }, i) => {
    const kin = ran.filter((_, other) => families[other] === families[i]);
    const marks = marksOf(choice, kin.map((each) => each.choice)).join(", ");
    const flows = flowsOf(outcome!, styles[i]);
    const rivals = unique(flows.map(({ family }) => family)).slice(1).join(", ");
    const company = rivals ? ` with ${rivals}` : flows.length > 1 ? ` × ${flows.length}` : "";
    return {
      ...outcome!,
      name: families[i] + (marks && ` (${marks})`) + company,
      company,
      style: styles[i],
      index: choicesOf(state, "scheme").indexOf(choice),
      flows,
    };
  });
}

/** The bins of the stretch that `view` draws, `merged` at a time. Each stands at its middle. */
function pointsOf(
  valueAt: (bin: number) => number | null,
  { binMs, queueMs: { length } }: Series,
  view: State,
  merged = 1,
): Points {
  const { fromS, spanS } = stretchOf(view);
  const stepMs = binMs * merged;
  const last = Math.min(Math.ceil(1000 * (fromS + spanS) / stepMs), Math.ceil(length / merged) - 1);
  const points: [number, number | null][] = [];
  for (let step = Math.max(0, Math.floor(1000 * fromS / stepMs) - 1); step <= last; step++) {
    const bins = Array.from({ length: merged }, (_, i) => step * merged + i);
    const values = bins.filter((bin) => bin < length).map(valueAt).filter((each) => each !== null);
    points.push([(step + 0.5) * stepMs / 1000, values.length > 0 ? mean(values) : null]);
  }
  return points;
}

/**
 * Runs of one flow share a column, as do those of too many flows to tell apart, which are summed.
 * Otherwise each run has a column, with a line for each flow.
 */
export function columnsOf(results: Results, view: State): Column[] {
  const all = shownOf(results);
  const shown = all.filter(({ index }) => !hiddenOf(view).includes(index));
  const rttMs = numberOf(textOf(results.state, "rtt"));
  // A rate over less than an RTT would show an unpaced flow's bursts.
  const mergedOf = ({ binMs }: Series): number =>
    Math.max(1, Math.round(Math.min(rttMs, 20 * stretchOf(view).spanS) / binMs));
  const capacityOf = (series: Series): Points =>
    pointsOf((bin) => series.hops[0].capacityMbps[bin], series, view, mergedOf(series));
  const lineOf = (series: Series, flows: FlowSeries[], who: Pick<Line, "name" | "style">): Line => {
    const windowAt = (flow: FlowSeries, bin: number): number | null =>
      flow.probes.cwndPackets?.[bin] ?? null;
    const total = (values: (number | null)[]): number | null =>
      values.some((value) => value !== null) ? sum(values.map(Number)) : null;
    const rateAt = (bin: number): number | null =>
      flows.some((flow) => windowAt(flow, bin) !== null || flow.throughputMbps[bin] > 0)
        ? sum(flows.map((flow) => flow.throughputMbps[bin]))
        : null;
    const { queueMs } = flows.length > 1 ? series : flows[0];
    return {
      name: who.name,
      style: who.style,
      rate: pointsOf(rateAt, series, view, mergedOf(series)),
      delay: pointsOf((bin) => queueMs[bin], series, view),
      window: pointsOf((bin) => total(flows.map((flow) => windowAt(flow, bin))), series, view)
        .map(([timeS, packets]) => [timeS, packets! < NO_WINDOW_PACKETS ? packets : null]),
    };
  };
  if (all.length === 0) return [];
  const count = all[0].flows.length;
  if (count === 1 || count > MAX_FLOWS || shown.length === 0) {
    const lines = shown.map((each) => lineOf(each.series, each.series.flows, each));
    return [{ title: "", capacity: capacityOf(all[0].series), lines }];
  }
  return shown.map(({ name, series, flows }) => ({
    title: all.length > 1 ? name : "",
    capacity: capacityOf(series),
    lines: series.flows.map((flow, i) => lineOf(series, [flow], flows[i])),
  }));
}
