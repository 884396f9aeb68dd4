/** The tables of a sweep. */
import { type Cell, roundedRow, type Row } from "../tables/csv.ts";
import { METRICS } from "../tables/metrics.ts";
import { unique } from "../tables/stats.ts";
import type { Table } from "../tables/tables.ts";
import type { Setting, Variant } from "./grid.ts";
import type { Estimate, Finished, Metric, SettingMean } from "./means.ts";

/** The columns of a setting beside its scheme, with what charts call them. */
export const SETTING_NAMES = {
  trace: { title: "Trace", noun: "trace" },
  rate_mbps: { title: "Link rate (Mbit/s)", noun: "fixed rate" },
  rtt_ms: { title: "RTT (ms)", noun: "RTT" },
  buffer_packets: { title: "Buffer (packets)", noun: "buffer" },
  flows: { title: "Flows", noun: "flow count" },
  loss_rate: { title: "Random loss rate", noun: "loss rate" },
  duration_s: { title: "Duration (s)", noun: "duration" },
} as const;

export type SettingColumn = keyof typeof SETTING_NAMES;
export const SETTING_COLUMNS = Object.keys(SETTING_NAMES) as SettingColumn[];

/** The parameters that the file sets for any scheme. */
export function paramNames(variants: readonly Variant[]): string[] {
  return unique(variants.flatMap((variant) => Object.keys(variant.params ?? {})));
}

function settingCells({ variant, ...path }: Setting, params: readonly string[]): Row {
  const values = params.map((name) => [`param_${name}`, variant.values[name] ?? null]);
  return { scheme: variant.scheme, label: variant.label, ...Object.fromEntries(values), ...path };
}

export function runRow(run: Finished, params: readonly string[]): Row {
  const { setting, offset_s, seed, outcome } = run;
  const failed = typeof outcome === "string";
  const metrics = METRICS.map((name) => [name, failed ? null : outcome[name]]);
  return {
    ...settingCells(setting, params),
    offset_s,
    seed,
    ...roundedRow(Object.fromEntries(metrics)),
    error: failed ? outcome : null,
  };
}

export function estimateCells({ runs, failed, samples, idle, mean, ci95 }: Estimate): Row {
  const metrics = METRICS.flatMap((name): [string, Cell][] => [
    [name, mean?.[name] ?? null],
    [`${name}_ci95`, ci95?.[name] ?? null],
  ]);
  const note = idle.length > 0 ? `${idle.join(" and ")} changed nothing` : null;
  return { runs, failed, samples, ...roundedRow(Object.fromEntries(metrics)), note };
}

export function meanRow(mean: SettingMean, params: readonly string[]): Row {
  return { ...settingCells(mean.setting, params), ...estimateCells(mean) };
}

/** The main means for a terminal, beside the columns in which settings differ. */
export function meansTable(means: readonly SettingMean[]): Table {
  const varied = SETTING_COLUMNS.filter((column) =>
    means.some(({ setting }) => setting[column] !== means[0].setting[column])
  );
  return means.map(({ setting, samples, mean, ci95 }) => {
    const shown = (name: Metric, digits: number): string =>
      !mean ? "-" : mean[name].toFixed(digits) + (ci95 ? ` ± ${ci95[name].toFixed(digits)}` : "");
    return {
      scheme: setting.variant.label,
      ...Object.fromEntries(varied.map((column) => [column, String(setting[column] ?? "-")])),
      samples: String(samples),
      utilization: shown("utilization", 3),
      p95_queue_ms: shown("p95_queue_ms", 1),
    };
  });
}
