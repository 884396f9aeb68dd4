/** Means over offsets and seeds, with their confidence intervals. */
import { METRICS, type Metrics } from "../tables/metrics.ts";
import { groups, mean, unique } from "../tables/stats.ts";
import type { Outcome } from "./execute.ts";
import type { Setting, SweepRun } from "./grid.ts";
import { halfWidth } from "./interval.ts";

export interface Finished extends SweepRun {
  readonly outcome: Outcome;
}

export type Metric = keyof Metrics;

export interface Estimate {
  readonly runs: number;
  readonly failed: number;
  /** How many values the intervals rest on. */
  readonly samples: number;
  /** Which repeats gave exactly the same results, and so were counted once. */
  readonly idle: readonly ("seeds" | "offsets")[];
  /** Null without a sample. */
  readonly mean: Metrics | null;
  /** Half the width of each 95% interval; null with fewer than two samples. */
  readonly ci95: Metrics | null;
}

export interface SettingMean extends Estimate {
  readonly setting: Setting;
}

export function hasFailed(run: Finished): boolean {
  return typeof run.outcome === "string";
}

function eachMetric(all: readonly Metrics[], reduce: (values: number[]) => number): Metrics {
  const entries = METRICS.map((name) => [name, reduce(all.map((metrics) => metrics[name]))]);
  return Object.fromEntries(entries);
}

/**
 * For each offset, the sample of each seed: the mean over the settings among `runs`.
 * A fixed rate has no offset, so its runs count at every one.
 */
function samplesByOffset(runs: readonly Finished[]): Metrics[][] {
  const byOffset = Map.groupBy(runs, (run) => run.offset_s);
  const fixed = byOffset.get(null) ?? [];
  if (byOffset.size > 1) byOffset.delete(null);
  return [...byOffset].map(([offset, own]) =>
    groups(offset === null ? own : [...own, ...fixed], (run) => run.seed)
      .map((alike) => eachMetric(alike.map((run) => run.outcome as Metrics), mean))
  );
}

function allEqual(samples: readonly Metrics[]): boolean {
  return samples.every((sample) => METRICS.every((name) => sample[name] === samples[0][name]));
}

/** Copies of one result are not further evidence: counting them would shrink the interval. */
export function estimate(runs: readonly Finished[]): Estimate {
  const good = runs.filter((run) => !hasFailed(run));
  const byOffset = samplesByOffset(good);
  const idle: Estimate["idle"][number][] = [];
  let samples = byOffset.flat();
  if (samples.length > byOffset.length && byOffset.every(allEqual)) {
    idle.push("seeds");
    samples = byOffset.map(([first]) => first);
  }
  const texts = byOffset.map((seeds) => JSON.stringify(seeds));
  if (texts.length > 1 && unique(texts).length === 1) {
    idle.push("offsets");
    samples = samples.slice(0, samples.length / texts.length);
  }
  return {
    runs: runs.length,
    failed: runs.length - good.length,
    samples: samples.length,
    idle,
    mean: samples.length > 0 ? eachMetric(samples, mean) : null,
    ci95: samples.length > 1 ? eachMetric(samples, (values) => halfWidth(values)!) : null,
  };
}

export function settingMeans(runs: readonly Finished[]): SettingMean[] {
  return [...Map.groupBy(runs, (run) => run.setting)]
    .map(([setting, repeats]) => ({ setting, ...estimate(repeats) }));
}
