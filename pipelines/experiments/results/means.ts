/** Means over runs: for a sweep with confidence intervals, and for `sim` with the range. */
import { configText } from "../../run/configs.ts";
import { groups, halfWidth, known, unique } from "../../tables/stats.ts";
import { flowDirections, flowNames, type Setup } from "../plan.ts";
import { combined, MEASURE_NAMES, type Measures } from "./measures.ts";
import type { Finished, SizeSummary } from "./summary.ts";

export type Sampled = "seeds" | "repeats" | "offsets";

export interface Estimate {
  readonly runs: number;
  readonly failed: number;
  /** Runs in which the scheme under test delivered nothing. They count in every mean but those of delays. */
  readonly silent: number;
  /** How many values the intervals rest on. */
  readonly samples: number;
  /** Which of these gave exactly the same results, and so were counted once. */
  readonly idle: readonly Sampled[];
  /** Whether the samples share parts of a trace, which makes the intervals too narrow. */
  readonly overlapping: boolean;
  /** Null without a sample. */
  readonly mean: Measures | null;
  /** Half the width of each 95% interval; null with fewer than two samples. */
  readonly ci95: Measures | null;
}

export interface SetupMean extends Estimate {
  readonly setup: Setup;
}

export function hasFailed(run: Finished): boolean {
  return run.error !== undefined;
}

function meanOf(all: readonly Measures[]): Measures {
  return all.length === 1 ? all[0] : combined(all);
}

function split<T>(items: readonly T[], key: (item: T) => unknown): T[][] {
  return [...Map.groupBy(items, key).values()];
}

/**
 * By offset, seed and repeat: the mean over the set-ups among `runs`.
 * A fixed rate has no offset, so its runs count at every one.
 */
function valuesByOffset(runs: readonly Finished[]): Measures[][][] {
  const byOffset = Map.groupBy(runs, (run) => run.offset_s);
  const fixed = byOffset.get(null) ?? [];
  if (byOffset.size > 1) byOffset.delete(null);
  return [...byOffset].map(([offset, own]) =>
    split(offset === null ? own : [...own, ...fixed], (run) => run.seed).map((ofSeed) =>
      split(ofSeed, (run) => run.repeat)
        .map((alike) => meanOf(alike.map((run) => run.measures)))
    )
  );
}

function same(a: Measures, b: Measures): boolean {
  return MEASURE_NAMES.every((name) => Object.is(a[name], b[name]));
}

/** Whether the lists hold several values to compare, and each holds only copies of one. */
function allCopies(lists: readonly Measures[][]): boolean {
  return lists.some((list) => list.length > 1) &&
    lists.every((list) => list.every((value) => same(value, list[0])));
}

/** Whether any two of a set-up's stretches share a part of its trace, which repeats. */
function overlaps(runs: readonly Finished[]): boolean {
  const { periodS, values } = runs[0].setup;
  if (periodS === undefined) return false;
  const starts = unique(runs.map((run) => run.offset_s!)).map((offsetS) => offsetS % periodS)
    .sort((a, b) => a - b);
  return starts.length > 1 &&
    starts.some((startS, i) =>
      (starts[i + 1] ?? starts[0] + periodS) - startS < Number(values.duration) - 1e-9
    );
}

/**
 * Runs on one stretch of a trace are more alike than runs on different ones, so with several
 * offsets each offset's mean is one sample. Copies of one result are not further evidence either.
 */
export function estimate(runs: readonly Finished[]): Estimate {
  const good = runs.filter((run) => !hasFailed(run));
  let values = valuesByOffset(good);
  const idle: Sampled[] = [];
  if (allCopies(values.flat())) {
    idle.push("repeats");
    values = values.map((seeds) => seeds.map(([first]) => [first]));
  }
  if (allCopies(values.map((seeds) => seeds.map(meanOf)))) {
    idle.push("seeds");
    values = values.map(([first]) => [first]);
  }
  // Each seed's first repeat is the same run if the scheme draws no random numbers.
  const firstsAreCopies = allCopies(values.map((seeds) => seeds.map(([first]) => first)));
  let byOffset = values.map((seeds) =>
    seeds.flatMap((repeats, seed) => firstsAreCopies && seed > 0 ? repeats.slice(1) : repeats)
  );
  if (allCopies([byOffset.map(meanOf)])) {
    idle.push("offsets");
    byOffset = byOffset.slice(0, 1);
  }
  const samples = byOffset.length > 1 ? byOffset.map(meanOf) : byOffset[0] ?? [];
  return {
    runs: runs.length,
    failed: runs.length - good.length,
    silent: good.filter((run) => Number.isNaN(run.measures.own_p95_delay_ms)).length,
    samples: samples.length,
    idle,
    overlapping: byOffset.length > 1 && split(good, (run) => run.setup).some(overlaps),
    mean: samples.length > 0 ? meanOf(samples) : null,
    ci95: samples.length > 1 ? combined(samples, (all) => halfWidth(known(all)) ?? NaN) : null,
  };
}

export function setupMeans(runs: readonly Finished[]): SetupMean[] {
  return [...Map.groupBy(runs, (run) => run.setup)]
    .map(([setup, own]) => ({ setup, ...estimate(own) }));
}

/** A mean over the repeats, with their minimum and maximum if there are several. */
export interface Spread {
  readonly mean: Measures;
  readonly min?: Measures;
  readonly max?: Measures;
}

export interface FlowRow extends Spread {
  readonly scheme: string;
  readonly reverse: boolean;
  /** For short flows whose sizes vary: the ranges of sizes in which any began. */
  readonly sizes: readonly (Spread & Pick<SizeSummary, "aboveBytes" | "upToBytes">)[];
}

/** What `sim` and the playground show of one scheme on one link. */
export interface SimRow extends Spread {
  /** As typed. */
  readonly scheme: string;
  readonly link: string;
  readonly repeats: number;
  /** Whether its totals include other flows than those under test. */
  readonly competes: boolean;
  readonly flows: readonly FlowRow[];
}

function spreadOf(all: readonly Measures[]): Spread {
  if (all.length === 1) return { mean: all[0] };
  const extreme = (pick: (...values: number[]) => number): Measures =>
    combined(all, (values) => known(values).length > 0 ? pick(...known(values)) : NaN);
  return { mean: combined(all), min: extreme(Math.min), max: extreme(Math.max) };
}

function flowRowsOf(setup: Setup, runs: readonly Finished[]): FlowRow[] {
  const directions = flowDirections(setup);
  const sizes = Map.groupBy(runs.flatMap((run) => run.sizes), ({ flow }) => flow);
  return flowNames(setup).map((scheme, i) => ({
    scheme,
    reverse: directions[i],
    ...spreadOf(runs.map((run) => run.flows[i])),
    sizes: split(sizes.get(i) ?? [], ({ aboveBytes }) => aboveBytes).map((all) => {
      const [{ aboveBytes, upToBytes }] = all;
      return { aboveBytes, upToBytes, ...spreadOf(all.map(({ measures }) => measures)) };
    }).filter(({ mean }) => mean.started! > 0),
  }));
}

/** By link, and then by scheme. No run may have failed. */
export function simRows(runs: readonly Finished[]): SimRow[] {
  const rows = [...Map.groupBy(runs, (run) => run.setup)].map(([setup, own]): SimRow => ({
    scheme: configText(setup.config),
    link: setup.link?.name ?? "scenario",
    repeats: own.length,
    ...spreadOf(own.map((run) => run.measures)),
    competes: setup.competes,
    flows: flowRowsOf(setup, own),
  }));
  return groups(rows, (row) => row.link).flat();
}
