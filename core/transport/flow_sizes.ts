/** The sizes of short flows. */
import type { Random } from "../engine/random.ts";
import type { SizeTable, Workload } from "../scenario/scenario.ts";

export const SIZE_DEFAULTS = { bytes: 50_000, shape: 1.2, maxOverMean: 100, sigma: 1.5 } as const;

export interface FlowSizes {
  readonly meanBytes: number;
  /** Not rounded. */
  draw(random: Random): number;
}

/** The mean of a Pareto distribution that is cut to `low`..`high`. */
function paretoMean(low: number, high: number, shape: number): number {
  const span = Math.log(high / low);
  const integral = shape === 1 ? span : -Math.expm1((1 - shape) * span) / (shape - 1);
  return low * shape * integral / -Math.expm1(-shape * span);
}

/** Bounded Pareto. With an unbounded tail, a few flows would decide a run's load. */
function pareto(meanBytes: number, shape: number, maxBytes: number): FlowSizes {
  // The smallest size that gives this mean, by bisection of its logarithm.
  let [below, above] = [1e-100, meanBytes];
  for (let step = 0; step < 64; step++) {
    const middle = Math.sqrt(below * above);
    if (paretoMean(middle, maxBytes, shape) < meanBytes) below = middle;
    else above = middle;
  }
  const kept = 1 - (above / maxBytes) ** shape;
  return { meanBytes, draw: (random) => above / (1 - kept * random.uniform()) ** (1 / shape) };
}

function lognormal(meanBytes: number, sigma: number): FlowSizes {
  return {
    meanBytes,
    draw: (random) => meanBytes * Math.exp(sigma * (random.normal() - sigma / 2)),
  };
}

/** The first point's probability belongs to its size alone. */
function tabulated(table: SizeTable): FlowSizes {
  const points = [[table[0][0], 0], ...table];
  const meanBytes = table.reduce(
    (sum, [bytes, upTo], i) => sum + (upTo - points[i][1]) * (bytes + points[i][0]) / 2,
    0,
  );
  function draw(random: Random): number {
    const probability = random.uniform();
    let [low, high] = [0, table.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (points[middle][1] <= probability) low = middle;
      else high = middle;
    }
    const [[fromBytes, from], [toBytes, to]] = [points[low], points[high]];
    return fromBytes + (toBytes - fromBytes) * (probability - from) / (to - from);
  }
  return { meanBytes, draw };
}

export function flowSizesOf(workload: Workload): FlowSizes {
  const { sizes, bytes = SIZE_DEFAULTS.bytes } = workload;
  if (sizes === undefined) return { meanBytes: bytes, draw: () => bytes };
  if (sizes === "lognormal") return lognormal(bytes, workload.sigma ?? SIZE_DEFAULTS.sigma);
  if (sizes !== "pareto") return tabulated(sizes);
  const { shape = SIZE_DEFAULTS.shape, maxBytes = SIZE_DEFAULTS.maxOverMean * bytes } = workload;
  return pareto(bytes, shape, maxBytes);
}
