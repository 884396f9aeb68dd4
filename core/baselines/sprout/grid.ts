/**
 * Where Sprout's belief about the link rate is sampled.
 *
 * The original has 257 bins. The two at the ends collect the tails. Over the 255 between them, all
 * that the filter does is to sum smooth functions, since each tick blurs the belief by a Gaussian
 * seven bins wide. Gaussian quadrature gives those sums from far fewer points (Nyström's method).
 */

export const LAST_BIN = 256;
const INNER_BINS = LAST_BIN - 1;

/** A sample point: its bin, which may be fractional, and the number of bins that it stands for. */
export interface GridPoint {
  readonly bin: number;
  readonly weight: number;
}

/** The recurrence coefficient of the polynomials orthonormal over the inner bins (Gram's). */
function recurrence(degree: number): number {
  return degree / 2 * Math.sqrt((INNER_BINS ** 2 - degree ** 2) / (4 * degree ** 2 - 1));
}

/** Of the polynomials up to `degree`, at `bin`: the roots of the last that lie above, and Σp² of the rest. */
function evaluate(degree: number, bin: number): { rootsAbove: number; squares: number } {
  const x = bin - LAST_BIN / 2;
  let [previous, value, link, rootsAbove, squares] = [0, 1, 0, 0, 0];
  for (let n = 1; n <= degree; n++) {
    const nextLink = recurrence(n);
    const next = (x * value - link * previous) / nextLink;
    if (next < 0 !== value < 0) rootsAbove++;
    squares += value * value;
    previous = value;
    value = next;
    link = nextLink;
  }
  return { rootsAbove, squares };
}

function quadraturePoint(index: number, count: number): GridPoint {
  let [low, high] = [0, LAST_BIN];
  while (high - low > 1e-11) {
    const middle = (low + high) / 2;
    if (evaluate(count, middle).rootsAbove >= count - index) low = middle;
    else high = middle;
  }
  return { bin: low, weight: INNER_BINS / evaluate(count, low).squares };
}

/** The two end bins, and `count` points that sum any polynomial of degree under 2·count exactly. */
export function quadratureGrid(count: number): GridPoint[] {
  const inner = Array.from({ length: count }, (_, index) => quadraturePoint(index, count));
  return [{ bin: 0, weight: 1 }, ...inner, { bin: LAST_BIN, weight: 1 }];
}

/** The original's bins. */
export function fullGrid(): GridPoint[] {
  return Array.from({ length: LAST_BIN + 1 }, (_, bin) => ({ bin, weight: 1 }));
}
