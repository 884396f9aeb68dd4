/**
 * Sprout's model of a link: packets arrive as a Poisson process, whose rate is in Brownian motion
 * and sticks at zero. After process.cc and processforecaster.cc in github.com/keithw/alfalfa.
 */
import { clamp } from "../../units.ts";
import { type GridPoint, LAST_BIN } from "./grid.ts";

/** The data in a full packet, and the unit in which arrivals are counted and forecast. */
export const PACKET_BYTES = 1400;
export const TICK_MS = 20;
export const FORECAST_TICKS = 8;
const TICK_S = TICK_MS / 1000;
const BIN_PACKETS_PER_S = 1000 / LAST_BIN;
/** One tick's standard deviation, at 200 packets/s per √s. */
const SIGMA_BINS = 200 * Math.sqrt(TICK_S) / BIN_PACKETS_PER_S;
/** The original cuts the Gaussian off at 5σ, which rounds to these distances. */
const REACH_BINS = { down: 36.5, up: 37.5 } as const;
/** The original reads the Gaussian from a table, half a step further on than it asks for. */
const TABLE_SHIFT_BINS = 1 / 128;
/** The chance that an outage ends within a tick, at a rate of 1 per second. */
const ESCAPE = 1 - Math.exp(-TICK_S);
/** Forecasts allow for fewer packets than this in a tick. */
const TICK_COUNTS = 30;
/** The minimum likelihood of a working link, against the best. No burst can then zero the belief. */
const MIN_LIKELIHOOD = 1e-100;

/** A bin's rate, in bins: its middle, except that bin 0 is an outage. */
function levelOf(bin: number): number {
  return bin === 0 ? 0 : bin + 0.5;
}

/** The Gaussian's mass within half a bin of `offset`, by three-point Gaussian quadrature. */
function binMass(offset: number): number {
  const density = (at: number): number => Math.exp(-0.5 * (at / SIGMA_BINS) ** 2);
  const side = Math.sqrt(0.15);
  const mean = (8 * density(offset) + 5 * (density(offset - side) + density(offset + side))) / 18;
  return mean / (SIGMA_BINS * Math.sqrt(2 * Math.PI));
}

/** The chance of moving from one point to another in a tick. */
function transition(from: GridPoint, to: GridPoint): number {
  const apart = to.bin - from.bin;
  const margin = Math.min(apart + REACH_BINS.down, REACH_BINS.up - apart);
  const withinReach = clamp(0.5 + margin / Math.max(from.weight, to.weight), 0, 1);
  if (withinReach === 0) return 0;
  const offset = to.bin + 0.5 - levelOf(from.bin) + TABLE_SHIFT_BINS;
  const outward = to.bin === 0 ? -1 : Number(to.bin === LAST_BIN);
  let mass = to.weight * binMass(offset);
  for (let n = 1; outward !== 0 && n < 4 * REACH_BINS.up; n++) {
    mass += binMass(offset + outward * n);
  }
  // This leaves the chances from an outage summing to about 0.55, as in the original.
  const stickiness = from.bin > 0 ? 1 : (to.bin === 0 ? 1 - ESCAPE : ESCAPE);
  return mass * withinReach * stickiness;
}

function poisson(mean: number): Float64Array {
  const chances = new Float64Array(TICK_COUNTS);
  chances[0] = Math.exp(-mean);
  for (let count = 1; count < TICK_COUNTS; count++) {
    chances[count] = chances[count - 1] * mean / count;
  }
  return chances;
}

function convolve(a: Float64Array, b: Float64Array): Float64Array {
  const sum = new Float64Array(a.length + b.length - 1);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) sum[i + j] += a[i] * b[j];
  return sum;
}

/** Tables that depend only on the grid. A belief holds one probability for each of its points. */
export class LinkModel {
  readonly size: number;
  private readonly grid: readonly GridPoint[];
  /** Each point's mean packets per tick. */
  private readonly means: number[];
  /** The nonzero transitions into each point in turn: their first source, and where they end. */
  private readonly transitions: Float64Array;
  private readonly firstSources: Int32Array;
  private readonly rowEnds: Int32Array;
  /** By count of packets; filled as counts turn up. */
  private readonly likelihoods = new Map<number, Float64Array>();
  /** For each horizon, at count·size + point: the chance of at most that count from that point. */
  private readonly cumulative: Float64Array[];
  /** The likelihood of having seen nothing either way. */
  readonly unobserved: Float64Array;

  constructor(grid: readonly GridPoint[]) {
    this.size = grid.length;
    this.grid = grid;
    this.means = grid.map(({ bin }) => levelOf(bin) * BIN_PACKETS_PER_S * TICK_S);
    this.unobserved = new Float64Array(this.size).fill(1);
    this.firstSources = new Int32Array(this.size);
    this.rowEnds = new Int32Array(this.size);
    const transitions: number[] = [];
    grid.forEach((to, point) => {
      const row = grid.map((from) => transition(from, to));
      const first = this.firstSources[point] = row.findIndex((chance) => chance > 0);
      const end = row.findLastIndex((chance) => chance > 0) + 1;
      this.rowEnds[point] = transitions.push(...row.slice(first, end));
    });
    this.transitions = Float64Array.from(transitions);
    this.cumulative = this.tabulate();
  }

  uniform(): Float64Array {
    return Float64Array.from(this.grid, ({ weight }) => weight / (LAST_BIN + 1));
  }

  /** Proportional to the Poisson probability, at each point, of `packets` in a tick. */
  likelihood(packets: number): Float64Array {
    let likelihood = this.likelihoods.get(packets);
    if (likelihood !== undefined) return likelihood;
    const logs = this.means.map((mean) => (packets && packets * Math.log(mean)) - mean);
    const best = Math.max(...logs);
    likelihood = Float64Array.from(
      logs,
      (log) => log === -Infinity ? 0 : Math.max(MIN_LIKELIHOOD, Math.exp(log - best)),
    );
    this.likelihoods.set(packets, likelihood);
    return likelihood;
  }

  /** One tick of the filter: evolves `belief`, weighs it by `likelihood`, and normalises into `next`. */
  advance(belief: Float64Array, likelihood: Float64Array, next: Float64Array): void {
    const size = this.size;
    const transitions = this.transitions;
    const firstSources = this.firstSources;
    const rowEnds = this.rowEnds;
    let total = 0;
    for (let point = 0, at = 0; point < size; point++) {
      const end = rowEnds[point];
      let source = firstSources[point];
      let mass = 0;
      for (; at + 3 < end; at += 4, source += 4) {
        mass += transitions[at] * belief[source] + transitions[at + 1] * belief[source + 1] +
          (transitions[at + 2] * belief[source + 2] + transitions[at + 3] * belief[source + 3]);
      }
      while (at < end) mass += transitions[at++] * belief[source++];
      total += next[point] = mass * likelihood[point];
    }
    const scale = 1 / total;
    for (let point = 0; point < size; point++) next[point] *= scale;
  }

  /** The chance that at most `packets` arrive in the next `horizon` + 1 ticks. */
  chanceOfAtMost(belief: Float64Array, horizon: number, packets: number): number {
    const size = this.size;
    const table = this.cumulative[horizon];
    let at = packets * size;
    if (at >= table.length) return 1;
    let chance = 0;
    let point = 0;
    for (; point + 3 < size; point += 4, at += 4) {
      chance += table[at] * belief[point] + table[at + 1] * belief[point + 1] +
        (table[at + 2] * belief[point + 2] + table[at + 3] * belief[point + 3]);
    }
    while (point < size) chance += table[at++] * belief[point++];
    return chance;
  }

  /** As in the original, the rate evolves between ticks, yet their counts are taken as independent. */
  private tabulate(): Float64Array[] {
    const size = this.size;
    const tickChances = this.means.map(poisson);
    const tables = Array.from(
      { length: FORECAST_TICKS },
      (_, horizon) => new Float64Array(size * ((horizon + 1) * (TICK_COUNTS - 1) + 1)),
    );
    for (let start = 0; start < size; start++) {
      let [belief, next] = [new Float64Array(size), new Float64Array(size)];
      let chances: Float64Array = Float64Array.of(1);
      belief[start] = 1;
      for (const table of tables) {
        chances = convolve(chances, mixture(belief, tickChances));
        for (let count = 0, sum = 0; count < chances.length; count++) {
          table[count * size + start] = sum += chances[count];
        }
        this.advance(belief, this.unobserved, next);
        [belief, next] = [next, belief];
      }
    }
    return tables;
  }
}

function mixture(weights: Float64Array, parts: readonly Float64Array[]): Float64Array {
  const mixed = new Float64Array(TICK_COUNTS);
  for (let part = 0; part < parts.length; part++) {
    for (let i = 0; i < TICK_COUNTS; i++) mixed[i] += weights[part] * parts[part][i];
  }
  return mixed;
}
