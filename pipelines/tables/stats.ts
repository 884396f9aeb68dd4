/** Small statistics over runs. */

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** The values that are not NaN, which stands for a measurement that could not be made. */
export function known(values: readonly number[]): number[] {
  return values.filter((value) => !Number.isNaN(value));
}

export function meanOfKnown(values: readonly number[]): number {
  return mean(known(values));
}

/** The sample standard deviation; 0 for a single value. */
export function standardDeviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1 || 1));
}

/** Jain's fairness index: 1 if all rates are equal, and 1/n if one flow has everything. */
export function jainIndex(rates: readonly number[]): number {
  return mean(rates) ** 2 / mean(rates.map((rate) => rate ** 2));
}

/** The items that share a key, in order of first appearance. */
export function groups<T>(items: readonly T[], key: (item: T) => unknown): T[][] {
  return [...Map.groupBy(items, (item) => JSON.stringify(key(item))).values()];
}

export function unique<T>(values: readonly T[]): T[] {
  return [...new Set(values)];
}

/** The first item that has each key. */
export function uniqueBy<T>(items: readonly T[], key: (item: T) => unknown): T[] {
  return groups(items, key).map(([first]) => first);
}

/** Every way to take one item from each list. The last list varies fastest. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  const count = lists.reduce((product, list) => product * list.length, 1);
  return Array.from({ length: count }, (_, index) => {
    let stride = count;
    return lists.map((list) => list[Math.floor(index / (stride /= list.length)) % list.length]);
  });
}

/** Six significant digits: more than any measurement means, and few enough to read. */
export function rounded(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(6));
}

/** Of an even number of values, the upper of the middle two. */
export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

/** The level of the confidence intervals, which come from Student's t distribution. */
const CONFIDENCE = 0.95;
/** Halvings of a quarter turn; more would be lost in a double. */
const BISECTIONS = 52;

/** P(|T| < √df · tan θ), by the finite series 26.7.3 and 26.7.4 of Abramowitz and Stegun. */
function coverage(theta: number, df: number): number {
  const odd = df % 2;
  const cos = Math.cos(theta);
  let series = 0;
  for (let power = odd, term = cos ** odd; power <= df - 2; power += 2) {
    series += term;
    term *= cos * cos * (power + 1) / (power + 2);
  }
  return odd ? 2 / Math.PI * (theta + Math.sin(theta) * series) : Math.sin(theta) * series;
}

const criticalValues = new Map<number, number>();

/** The t that |T| stays below 95% of the time, with `df` degrees of freedom. */
export function criticalT(df: number): number {
  if (!criticalValues.has(df)) {
    let [low, high] = [0, Math.PI / 2];
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (low + high) / 2;
      if (coverage(middle, df) < CONFIDENCE) low = middle;
      else high = middle;
    }
    criticalValues.set(df, Math.sqrt(df) * Math.tan(low));
  }
  return criticalValues.get(df)!;
}

/** Half the width of the mean's 95% interval. One sample says nothing about it. */
export function halfWidth(samples: readonly number[]): number | null {
  const count = samples.length;
  if (count < 2) return null;
  // Equal values can differ from their mean by a rounding error.
  if (samples.every((sample) => sample === samples[0])) return 0;
  return criticalT(count - 1) * standardDeviation(samples) / Math.sqrt(count);
}
