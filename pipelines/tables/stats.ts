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

/** Every way to take one item from each list. The last list varies fastest. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>(
    (heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])),
    [[]],
  );
}

/** Six significant digits: more than any measurement means, and few enough to read. */
export function rounded(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(6));
}

/** Of an even number of values, the upper of the middle two. */
export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}
