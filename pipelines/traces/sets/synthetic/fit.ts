/**
 * Fits the synthetic models to the first 140 s of each recording. Only the recording's own
 * statistics are matched; no simulation takes part. To rewrite the committed models:
 *
 *     deno run -A pipelines/traces/sets/synthetic/fit.ts FOLDER
 */
import { fileURLToPath } from "node:url";
import type { Trace } from "../../../../core/trace.ts";
import { writeFile } from "../../../host/files.ts";
import { sum } from "../../../tables/stats.ts";
import { packetsPerBin, quantile } from "../../describe.ts";
import {
  BIN_MS,
  DURATION_MS,
  type LinkModel,
  liveRatesMbps,
  noiseBands,
  ONSET_BINS,
  OUTAGE_BINS,
  type Outages,
  PACKET_MBPS,
  QUANTILE_SHARES,
  scheduled,
  type Scheduling,
} from "./model.ts";
import { readSources, type Source } from "./sources.ts";

/** The level is the mean over this many bins on either side. */
const LEVEL_BINS = 10;
/** The windows, in bins, whose changes are matched: one for each amplitude. */
const WINDOWS = [1, 3, 10, 30];
/** The search multiplies or divides an amplitude by each of these in turn. */
const SEARCH_FACTORS = [2, 1.4, 1.15, 1.05, 1.02];
/** A band this much weaker than the slowest, or stronger, is as good as absent, or alone. */
const AMPLITUDE_RANGE = 20;
/** Service in turns shows in the changes between windows shorter than a turn. */
const TURN_WINDOW_MS = 20;
/** The busy share is fitted in this many steps. */
const BUSY_STEPS = 50;

const rounded = (value: number): number => Number(value.toPrecision(3));
const mean = (values: ArrayLike<number> & Iterable<number>): number =>
  sum(values) / (values.length || 1);

/** Separates the outages from the rates between them. */
function splitOutages(rates: Float64Array): { live: Float64Array; outages: Outages } {
  const live: number[] = [], lengths: number[] = [], onsets: number[] = [];
  for (let from = 0; from < rates.length;) {
    let to = from;
    while (rates[to] === 0) to++;
    if (to - from < OUTAGE_BINS) live.push(rates[from++]);
    else {
      lengths.push(to - from);
      onsets.push(mean(live.slice(-ONSET_BINS)));
      from = to;
    }
  }
  const outages = {
    count: lengths.length,
    totalMs: sum(lengths) * BIN_MS,
    longestMs: Math.max(0, ...lengths) * BIN_MS,
    onsetMbps: rounded(mean(onsets)),
  };
  return { live: Float64Array.from(live), outages };
}

/** At each moment, by how much the sum over the next window differs from that over the last. */
function changesIn(values: Float64Array, window: number): Float64Array {
  const before = new Float64Array(values.length + 1);
  values.forEach((value, t) => before[t + 1] = before[t] + value);
  return before.slice(2 * window).map((end, t) =>
    Math.abs(end - 2 * before[t + window] + before[t])
  );
}

/** Searches, one at a time, for the amplitudes with which the rate changes as `live` does. */
function fitAmplitudes(model: LinkModel, name: string, live: Float64Array): number[] {
  const bands = noiseBands(model.outages, name);
  const meanChanges = (rates: Float64Array): number[] =>
    WINDOWS.map((window) => mean(changesIn(rates, window)));
  const wanted = meanChanges(live);
  const errorOf = (amplitudes: number[]): number => {
    const changes = meanChanges(liveRatesMbps({ ...model, amplitudes }, bands));
    return sum(changes.map((change, i) => Math.log(change / wanted[i]) ** 2));
  };
  let best = WINDOWS.map(() => 1);
  for (const factor of SEARCH_FACTORS) {
    for (let min = errorOf(best), previous = Infinity; min < previous;) {
      previous = min;
      for (const [band, by] of best.flatMap((_, i) => [[i, factor], [i, 1 / factor]])) {
        const trial = best.with(band, rounded(best[band] * by));
        if (trial[band] > AMPLITUDE_RANGE || trial[band] < 1 / AMPLITUDE_RANGE) continue;
        const error = errorOf(trial);
        if (error < min) [best, min] = [trial, error];
      }
    }
  }
  return best;
}

/**
 * Takes the minimum busy share with which the rate changes within a bin as much as in the recording.
 * Turns make few but large changes, so the changes are squared.
 */
function fitScheduling(name: string, trace: Trace, rates: Float64Array): Scheduling {
  const perMs = (link: Trace): Float64Array => packetsPerBin(link, 1, DURATION_MS);
  const unevenness = (link: Trace): number =>
    mean(changesIn(perMs(link), TURN_WINDOW_MS).map((change) => change * change));
  const burstPackets = rounded(mean(perMs(trace).filter((packets) => packets > 0)));
  const wanted = unevenness(trace);
  for (let step = 0;; step++) {
    const scheduling = { burstPackets, busyShare: step / BUSY_STEPS };
    if (step === BUSY_STEPS || unevenness(scheduled(rates, scheduling, name)) >= wanted) {
      return scheduling;
    }
  }
}

/** Quantiles of rate over level. A bin weighs as its level: a slow link's few packets are noise. */
function fadingQuantiles(live: Float64Array, levels: Float64Array): number[] {
  const ratios = live.map((rate, t) => rate / levels[t]);
  const order = [...ratios.keys()].sort((a, b) => ratios[a] - ratios[b]);
  const total = sum(levels);
  let below = 0;
  const shares = order.map((t) => below += levels[t] / total);
  return QUANTILE_SHARES.map((share) =>
    rounded(ratios[order[shares.findIndex((s) => s >= share)]])
  );
}

export function fitModel(name: string, trace: Trace): LinkModel {
  const rates = packetsPerBin(trace, BIN_MS, DURATION_MS).map((packets) => packets * PACKET_MBPS);
  const { live, outages } = splitOutages(rates);
  const levels = live.map((_, t) =>
    mean(live.subarray(Math.max(t - LEVEL_BINS, 0), t + LEVEL_BINS + 1))
  );
  const model = {
    meanMbps: rounded(mean(rates)),
    levelMbps: QUANTILE_SHARES.map((share) => rounded(quantile(levels.toSorted(), share))),
    fading: fadingQuantiles(live, levels),
    amplitudes: [],
    outages,
    scheduling: fitScheduling(name, trace, rates),
  };
  return { ...model, amplitudes: fitAmplitudes(model, name, live) };
}

export function fitModels(sources: readonly Source[]): Record<string, LinkModel> {
  return Object.fromEntries(sources.map(({ name, trace }) => [name, fitModel(name, trace)]));
}

if (import.meta.main) {
  if (Deno.args.length !== 1) {
    console.error("usage: fit.ts FOLDER_OF_RECORDINGS");
    Deno.exit(2);
  }
  const models = fitModels(await readSources(Deno.args[0]));
  const path = fileURLToPath(new URL("../../../../data/traces/synthetic.json", import.meta.url));
  const oneLine = (list: string): string => JSON.stringify(JSON.parse(list)).replaceAll(",", ", ");
  writeFile(path, `${JSON.stringify(models, null, 2).replace(/\[[^\]]*\]/g, oneLine)}\n`);
  console.error(`wrote ${path}`);
}
