/**
 * A cellular link from a few statistics. Its rate is a slow level times fast fading; each is seeded
 * noise with a fitted spectrum and fitted quantiles. Outages are cut in, and packets leave in bursts.
 */
import { Random } from "../../../../core/engine/random.ts";
import type { Trace } from "../../../../core/trace.ts";
import { clamp, MTU_BYTES, toMbps, US_PER_MS } from "../../../../core/units.ts";
import { sum } from "../../../tables/stats.ts";
import { TraceBuilder } from "../../layouts/builder.ts";

/** The length of the paper's runs. */
export const DURATION_MS = 140_000;
/** The rate is modelled in bins of this length. */
export const BIN_MS = 100;
/** The rate of one packet in each bin. */
export const PACKET_MBPS = toMbps(MTU_BYTES, BIN_MS * US_PER_MS);
/** The shares of time at which quantiles are kept. */
export const QUANTILE_SHARES = [0.002, 0.05, 0.25, 0.75, 0.95, 0.998];
/** The longest period, in bins, of each band of noise: three for fading, then three for the level. */
const BAND_PERIODS = [4, 12, 24, 40, 150, Infinity];
/** This many empty bins in a row are an outage; fewer are a fade. */
export const OUTAGE_BINS = 3;
/** The rate before an outage is taken over this many bins. */
export const ONSET_BINS = 5;
/** A busy cell serves the link for one turn of this length in each bin, and others in the rest. */
const TURN_MS = 30;
/** The cell is busy for one spell in each such cycle. */
const BUSY_CYCLE_MS = 20_000;
const SEED = 1;

export interface Outages {
  readonly count: number;
  readonly totalMs: number;
  readonly longestMs: number;
  /** The mean rate just before one: does the link fade away, or is it cut off at speed? */
  readonly onsetMbps: number;
}

export interface Scheduling {
  /** The mean number of packets in a millisecond that has any. */
  readonly burstPackets: number;
  /** The share of the time in which the link is served in turns. */
  readonly busyShare: number;
}

export interface LinkModel {
  readonly meanMbps: number;
  /** The rate over 2 s, outages apart, at each of QUANTILE_SHARES. */
  readonly levelMbps: readonly number[];
  /** The rate in a bin over that level, at each of QUANTILE_SHARES. */
  readonly fading: readonly number[];
  /** The two faster bands of the fading, then of the level, each relative to its slowest band. */
  readonly amplitudes: readonly number[];
  readonly outages: Outages;
  readonly scheduling: Scheduling;
}

/** For each band, the sum of its harmonics at random phases, with unit variance and a 1/f spectrum. */
export function noiseBands(outages: Outages, name: string): Float64Array[] {
  const length = (DURATION_MS - outages.totalMs) / BIN_MS;
  const random = new Random(SEED, `${name}/fading`);
  const wave = Float64Array.from({ length }, (_, t) => Math.cos(2 * Math.PI * t / length));
  const bands = BAND_PERIODS.map(() => new Float64Array(length));
  for (let cycles = 1; cycles < length / 2; cycles++) {
    const band = bands[BAND_PERIODS.findIndex((period) => period >= length / cycles)];
    const amplitude = 1 / Math.sqrt(cycles), phase = random.below(length);
    for (let t = 0; t < length; t++) band[t] += amplitude * wave[(phase + cycles * t) % length];
  }
  return bands.map((band) => {
    const deviation = Math.sqrt(sum(band.map((x) => x * x)) / length);
    return band.map((x) => x / deviation);
  });
}

const logOdds = (share: number): number => Math.log(share / (1 - share));
const KNOTS = QUANTILE_SHARES.map(logOdds);

/** Interpolates in log odds, since a straight line to the last quantile would fatten the tails. */
function valueAtShare(quantiles: readonly number[], share: number): number {
  const at = clamp(logOdds(share), KNOTS[0], KNOTS.at(-1)!);
  const i = Math.max(KNOTS.findIndex((knot) => knot >= at), 1);
  const part = (at - KNOTS[i - 1]) / (KNOTS[i] - KNOTS[i - 1]);
  return quantiles[i - 1] + part * (quantiles[i] - quantiles[i - 1]);
}

/** Mixes three bands, and replaces each value of the mix by the quantile at its rank. */
function shaped(
  [fast, middle, slow]: readonly Float64Array[],
  [fastAmplitude, middleAmplitude]: readonly number[],
  quantiles: readonly number[],
): Float64Array {
  const noise = slow.map((x, t) => x + middleAmplitude * middle[t] + fastAmplitude * fast[t]);
  const values = new Float64Array(noise.length);
  [...noise.keys()].sort((a, b) => noise[a] - noise[b]).forEach((t, rank) => {
    values[t] = valueAtShare(quantiles, (rank + 0.5) / values.length);
  });
  return values;
}

/** The rate in each bin between outages. */
export function liveRatesMbps(model: LinkModel, bands: readonly Float64Array[]): Float64Array {
  const fading = shaped(bands, model.amplitudes, model.fading);
  const rates = shaped(bands.slice(3), model.amplitudes.slice(2), model.levelMbps)
    .map((level, t) => level * fading[t]);
  const scale = model.meanMbps * (DURATION_MS / BIN_MS) / sum(rates);
  return rates.map((rate) => rate * scale);
}

/** The longest outage, and others that share the rest of the time as an exponential law would. */
function outageLengths({ count, totalMs, longestMs }: Outages): number[] {
  if (count === 0) return [];
  const others = count - 1;
  const weights = Array.from({ length: others }, (_, i) => -Math.log((i + 0.5) / others));
  const maxExtra = longestMs / BIN_MS - OUTAGE_BINS;
  let spare = (totalMs - longestMs) / BIN_MS - others * OUTAGE_BINS;
  const rest = weights.map((weight, i) => {
    const extra = Math.min(Math.round(spare * weight / sum(weights.slice(i))), maxExtra);
    spare -= extra;
    return OUTAGE_BINS + extra;
  });
  return [longestMs / BIN_MS, ...rest];
}

/** Cuts the outages in, in random order, where the rate is nearest to that of their onset. */
function withOutages(rates: Float64Array, outages: Outages, name: string): number[] {
  const random = new Random(SEED, `${name}/outages`);
  const mismatch = rates.map((_, t) =>
    t < ONSET_BINS
      ? Infinity
      : Math.abs(sum(rates.subarray(t - ONSET_BINS, t)) / ONSET_BINS - outages.onsetMbps)
  );
  const lengths = outageLengths(outages);
  const lengthAt = new Map<number, number>();
  while (lengths.length > 0) {
    const at = mismatch.indexOf(Math.min(...mismatch));
    lengthAt.set(at, lengths.splice(random.below(lengths.length), 1)[0]);
    mismatch.fill(Infinity, at - ONSET_BINS, at + ONSET_BINS);
  }
  return [...rates].flatMap((rate, t) => [...Array(lengthAt.get(t) ?? 0).fill(0), rate]);
}

/** Sends each bin's packets in bursts at random milliseconds. Fractions of a packet carry over. */
export function scheduled(
  ratesMbps: Iterable<number>,
  scheduling: Scheduling,
  name: string,
): Trace {
  const random = new Random(SEED, `${name}/scheduling`);
  const builder = new TraceBuilder();
  let owed = 0, binStartMs = 0;
  for (const rate of ratesMbps) {
    const isBusy = binStartMs % BUSY_CYCLE_MS >= (1 - scheduling.busyShare) * BUSY_CYCLE_MS;
    const servedMs = isBusy ? TURN_MS : BIN_MS;
    const startMs = binStartMs + random.below(BIN_MS - servedMs + 1);
    let packets = Math.round(owed += rate / PACKET_MBPS) - builder.packets;
    let bursts = Math.min(Math.ceil(packets / scheduling.burstPackets), servedMs);
    for (let ms = 1; bursts > 0; ms++) {
      if (random.below(servedMs - ms + 1) >= bursts) continue;
      const count = Math.round(packets / bursts--);
      builder.add(startMs + ms, count);
      packets -= count;
    }
    binStartMs += BIN_MS;
  }
  return builder.finish(binStartMs);
}

/** 140 s of the modelled link. The same model and name always give the same trace. */
export function generate(model: LinkModel, name: string): Trace {
  const live = liveRatesMbps(model, noiseBands(model.outages, name));
  return scheduled(withOutages(live, model.outages, name), model.scheduling, name);
}
