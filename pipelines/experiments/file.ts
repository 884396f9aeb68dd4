/**
 * The sweep file, version 1. Every later release must open it and find the same grid in it: keys may
 * be added, but a change to what a key means, or to a default, takes a new version beside this one.
 */
import { SCHEMES } from "../../core/catalog.ts";
import { LIMITS } from "../../core/limits.ts";
import type { ParamValue } from "../../core/params.ts";
import { splitChoices } from "../run/contenders.ts";
import { sum } from "../tables/stats.ts";
import type { ReadOptions } from "../traces/types.ts";
import { type Bounds, type Field, parseFields } from "./document.ts";

export const FORMAT_VERSION = 1;
export const MAX_RUNS = 1_000_000;

/** The numeric axes, by their keys in the file. */
const AXES = {
  rates_mbps: { bounds: { min: 0.001, max: LIMITS.rateMbps }, otherwise: [] },
  rtts_ms: { bounds: { min: 0.001, max: LIMITS.rttMs }, otherwise: [100] },
  buffers_packets: {
    bounds: { min: 1, max: LIMITS.bufferPackets, integer: true },
    otherwise: [250],
  },
  flows: { bounds: { min: 1, max: LIMITS.flows, integer: true }, otherwise: [1] },
  loss_rates: { bounds: { min: 0, max: 1 }, otherwise: [0] },
  durations_s: { bounds: { min: 0.001, max: LIMITS.durationS }, otherwise: [140] },
  offsets_s: { bounds: { min: 0, max: LIMITS.durationS }, otherwise: [0] },
  seeds: { bounds: { min: 0, max: 2 ** 32 - 1, integer: true }, otherwise: [1] },
} satisfies Record<string, { bounds: Bounds; otherwise: number[] }>;

export type AxisKey = keyof typeof AXES;
export const AXIS_KEYS = Object.keys(AXES) as AxisKey[];

/** The values of an axis, which can be counted without being made. */
export interface Values<T> {
  readonly count: number;
  list(): T[];
}

export interface SchemeEntry {
  readonly field: Field;
  /** As on the command line. */
  readonly choices: readonly string[];
  readonly params: readonly { name: string; field: Field; values: Values<ParamValue> }[];
}

export interface TraceEntry {
  readonly field: Field;
  /** A set's name, a folder or a file. */
  readonly source: string;
  readonly name?: string;
  readonly only?: readonly Field[];
  readonly options: ReadOptions;
}

export interface SweepFile {
  readonly root: Field;
  readonly title?: string;
  readonly schemes: readonly SchemeEntry[];
  readonly traces: readonly TraceEntry[];
  readonly axes: Readonly<Record<AxisKey, Values<number>>>;
}

function listed<T>(values: T[]): Values<T> {
  return { count: values.length, list: () => values };
}

/** Drops the noise of binary fractions, so that three steps of 0.1 make 0.3. */
function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

function rangeOf(field: Field, bounds: Bounds): Values<number> {
  const keys = field.keys(["from", "to"], ["step"]);
  const from = keys.from.number(bounds);
  const to = keys.to.number({ ...bounds, min: from });
  const step = keys.step?.number({ integer: bounds.integer }) ?? 1;
  if (step <= 0) keys.step!.mustBe("above 0");
  if (step > to - from && from < to && !keys.step) field.refuse('this range needs a "step"');
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  const value = (_: unknown, index: number): number =>
    Math.min(to, tidy(from + tidy(index * step)));
  return { count, list: () => Array.from({ length: count }, value) };
}

/** One value, a list or a range. A repeated value would pass for a further sample. */
function valuesOf<T>(field: Field, bounds: Bounds, read: (item: Field) => T): Values<T | number> {
  if (field.isMap) return rangeOf(field, bounds);
  const seen = new Set<T>();
  for (const item of field.items()) {
    const value = read(item);
    if (seen.has(value)) item.refuse(`${value} is listed twice`);
    seen.add(value);
  }
  return listed([...seen]);
}

function axisOf(key: AxisKey, field: Field | undefined): Values<number> {
  const { bounds, otherwise } = AXES[key];
  if (!field) return listed(otherwise);
  const { value } = field;
  if (key === "seeds" && typeof value === "number" && value > 1) {
    field.refuse(`write [${value}] for one seed, or { from: 1, to: ${value} } for ${value} seeds`);
  }
  return valuesOf(field, bounds, (item) => item.number(bounds));
}

function paramValue(item: Field): ParamValue {
  if (typeof item.value === "boolean") return item.value;
  if (typeof item.value !== "string") return item.number();
  return item.value.includes(":") ? item.mustBe("text without a colon") : item.text();
}

function schemeEntry(field: Field): SchemeEntry {
  if (!field.isMap) return { field, choices: splitChoices(field.text()), params: [] };
  const { scheme, params } = field.keys(["scheme"], ["params"]);
  return {
    field: scheme,
    choices: [scheme.text()],
    params: params?.entries().map(([name, field]) => (
      { name, field, values: valuesOf(field, {}, paramValue) }
    )) ?? [],
  };
}

function traceEntry(field: Field): TraceEntry {
  if (!field.isMap) return { field, source: field.text(), options: {} };
  const { trace, name, only, unit, column, interval_ms } = field
    .keys(["trace"], ["name", "only", "unit", "column", "interval_ms"]);
  return {
    field: trace,
    source: trace.text(),
    name: name?.text(),
    only: only?.items(),
    options: {
      unit: unit?.text(),
      column: typeof column?.value === "number" ? String(column.value) : column?.text(),
      intervalMs: interval_ms?.number({ min: 0.001, max: LIMITS.durationS * 1000 }),
    },
  };
}

function product(counts: readonly number[]): number {
  return counts.reduce((total, count) => total * count, 1);
}

/** Refuses a grid that would be too large with this many traces. It expands nothing. */
export function checkSize({ root, schemes, axes }: SweepFile, traceCount: number): void {
  const { rates_mbps, offsets_s, ...others } = axes;
  const variants = sum(
    schemes.map(({ choices, params }) =>
      sum(choices.map((choice) => /^all(:|$)/.test(choice) ? SCHEMES.length : 1)) *
      product(params.map(({ values }) => values.count))
    ),
  );
  const links = traceCount * offsets_s.count + rates_mbps.count;
  const runs = variants * links * product(Object.values(others).map(({ count }) => count));
  if (runs <= MAX_RUNS) return;
  const shown = (count: number): string => Math.min(count, 1e15).toLocaleString("en-US");
  root.refuse(`the grid has at least ${shown(runs)} runs; the limit is ${shown(MAX_RUNS)}`);
}

/** Comes first, since a later version's keys are not misspellings. */
function checkVersion(root: Field): void {
  if (!root.isMap) {
    root.refuse(`not a sweep file, which begins with "version: ${FORMAT_VERSION}" and "schemes:"`);
  }
  const [, version] = root.entries().find(([key]) => key === "version") ?? [];
  if (!version || version.value === FORMAT_VERSION) return;
  if (version.number({ min: 1, integer: true }) > FORMAT_VERSION) {
    version.refuse(`${version.value} needs a later abcsim; this one reads ${FORMAT_VERSION}`);
  }
}

/** Checks all that can be checked without other files. `name` begins every message. */
export function parseSweep(text: string, name: string): SweepFile {
  const root = parseFields(text, name);
  checkVersion(root);
  const keys = root.keys(["version", "schemes"], ["title", "traces", ...AXIS_KEYS]);
  if (!keys.traces && !keys.rates_mbps) root.refuse('give "traces", "rates_mbps" or both');
  if (!keys.traces) keys.offsets_s?.refuse("apply to traces, and there are none");
  const axes = AXIS_KEYS.map((key) => [key, axisOf(key, keys[key])]);
  const file: SweepFile = {
    root,
    title: keys.title?.text(),
    schemes: keys.schemes.items().map(schemeEntry),
    traces: keys.traces?.items().map(traceEntry) ?? [],
    axes: Object.fromEntries(axes),
  };
  checkSize(file, sum(file.traces.map((entry) => entry.only?.length ?? 1)));
  return file;
}
