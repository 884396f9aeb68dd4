/** The domains and the ticks of axes. */
import { rounded, unique } from "../tables/stats.ts";
import { type Axis, type Chart, mapPanels, type Panel, panelsOf } from "./chart.ts";

export type Field = "x" | "y";

/** The share of an axis that is left free beyond the data. */
const MARGIN = 0.06;
/** A fitted axis spans at least this share of its values, so that noise does not look large. */
const MIN_SPAN = 0.1;

export function logTicks([low, high]: readonly number[]): number[] {
  const decades = Math.log10(high / low);
  const multiples = decades > 2.5 ? [1] : decades > 0.9 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
  const ticks = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++) {
    ticks.push(...multiples.map((multiple) => rounded(multiple * 10 ** power)));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

/** At most `count` + 1 round values. */
function linearTicks([low, high]: readonly number[], count: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = [1, 2, 5, 10].map((multiple) => multiple * decade)
    .find((step) => (high - low) / step < count + 1)!;
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => rounded((first + i) * step));
}

/** The ticks of an axis that has a domain, about `spacingPx` apart or more. */
export function ticksOf(axis: Axis, lengthPx: number, spacingPx: number): number[] {
  const { domain, ticks, log, ceiling = Infinity } = axis;
  const onLog = log ? logTicks(domain!) : [];
  const count = Math.max(2, Math.floor(lengthPx / spacingPx));
  return (ticks ?? (onLog.length > 2 ? onLog : linearTicks(domain!, count)))
    .filter((tick) => tick <= ceiling);
}

/** A domain for a log axis that leaves a margin around `values`. */
export function logDomain(values: readonly number[]): [number, number] {
  const positive = values.filter((value) => value > 0);
  if (positive.length === 0) return [1, 10];
  const [low, high] = extentOf(positive);
  const margin = Math.max(1.1, (high / low) ** (1.5 * MARGIN));
  return [rounded(low / margin), rounded(high * margin)];
}

/** A domain that leaves `margin` of the values' range free on each side. */
export function fittedDomain(values: readonly number[], margin = 1.5 * MARGIN): [number, number] {
  const [low, high] = extentOf(values);
  const span = Math.max(high - low, MIN_SPAN * Math.abs(high)) || 1;
  const reach = span * (0.5 + margin);
  const floor = low >= 0 ? 0 : -Infinity;
  return [rounded(Math.max(floor, (low + high) / 2 - reach)), rounded((low + high) / 2 + reach)];
}

function extentOf(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function domainOf(axis: Axis, values: readonly number[]): [number, number] {
  if (axis.log) return logDomain(values);
  if (values.length === 0) return [0, 1];
  if (axis.fitted) return fittedDomain(values);
  const [low, high] = extentOf([0, ...values]);
  const margin = MARGIN * (high - low) || 1;
  return [low < 0 ? rounded(low - margin) : 0, rounded(high + margin)];
}

/** The numbers that a panel's axis must have room for. */
function valuesOf(panel: Panel, field: Field): number[] {
  const hasErrorBars = (field === "x") === Boolean(panel.y.categorical);
  return panel.layers.filter((layer) => !layer.backdrop).flatMap(({ points }) =>
    points.flatMap((point) => {
      const ends = hasErrorBars ? [point.low, point.high] : [];
      return [point[field], point[`${field}2`], ...ends].filter(Number.isFinite) as number[];
    })
  );
}

/** Gives every axis of numbers a domain. */
export function withDomains(chart: Chart): Chart {
  const all = panelsOf(chart.rows);
  const resolved = (panel: Panel, field: Field): Axis => {
    const axis = panel[field];
    if (axis.domain || axis.categorical) return axis;
    const sharing = axis.shared ? all.filter((other) => isSame(other[field], axis)) : [panel];
    return { ...axis, domain: domainOf(axis, sharing.flatMap((each) => valuesOf(each, field))) };
  };
  return mapPanels(
    chart,
    (panel) => ({ ...panel, x: resolved(panel, "x"), y: resolved(panel, "y") }),
  );
}

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** The names along a categorical axis. */
export function categoriesOf(panel: Panel, field: Field): string[] {
  const values = panel.layers.flatMap(({ points }) => points.map((point) => point[field]));
  return unique(values.filter((value) => typeof value === "string"));
}

/** Where a value lies along an axis that has a domain, from 0 to 1. */
export function shareAlong({ domain, log }: Axis, value: number): number {
  const [low, high, at] = [...domain!, value].map((each) => log ? Math.log(each) : each);
  return (at - low) / (high - low);
}
