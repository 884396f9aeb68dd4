/**
 * A penalised regression spline: the curve that ALGLIB's spline1dfitpenalized fits. It is the
 * natural cubic spline on evenly spaced knots that minimises the squared error plus λ·∫f″², and it
 * goes on as a straight line at both ends.
 *
 * ALGLIB solves a dense system in the cardinal basis, whose splines are 1 at one knot and 0 at the
 * others. In the B-spline basis the same system has a band of 7, and takes linear time. Positions
 * below are in units of the knots' spacing.
 */
import { clamp } from "../../units.ts";

/** A symmetric matrix holds entry (i, i + d) at BAND·i + d. */
const BAND = 4;
/** A cardinal spline's B-spline coefficients shrink by this factor from one knot to the next. */
const DECAY = Math.sqrt(3) - 2;
const DECAY_POWERS = Float64Array.from({ length: 32 }, (_, n) => DECAY ** n);
/** Beyond this many knots a cardinal spline's square is under 1e-9, and is left out. */
const CARDINAL_REACH = 8;

/** Scratch space: the four basis functions that cover one span, and one cardinal spline. */
const basis = new Float64Array(BAND);
const cardinal = new Float64Array(2 * CARDINAL_REACH + 1);

/** Sets `basis` to the B-splines' values at `t`, from 0 to 1, along a span. */
function setValues(t: number): void {
  const s = 1 - t;
  basis[0] = s * s * s / 6;
  basis[1] = 2 / 3 - t * t * (1 - t / 2);
  basis[2] = 2 / 3 - s * s * (1 - s / 2);
  basis[3] = t * t * t / 6;
}

function setCurvatures(t: number): void {
  basis[0] = 1 - t;
  basis[1] = 3 * t - 2;
  basis[2] = 1 - 3 * t;
  basis[3] = t;
}

/**
 * Entry k of `basis` belongs to knot `span` - 1 + k. No curvature at an end means that the
 * coefficient beyond it continues the last two in a line; this folds it into those two.
 */
function foldEnds(span: number, knots: number): void {
  if (span === 0) {
    basis[1] += 2 * basis[0];
    basis[2] -= basis[0];
    basis[0] = 0;
  } else if (span === knots - 2) {
    basis[2] += 2 * basis[3];
    basis[1] -= basis[3];
    basis[3] = 0;
  }
}

/** Adds the outer product of `basis` with itself. Row 0 is a spare one, for the knot before the first. */
function addSquare(matrix: Float64Array, span: number): void {
  for (let k = 0; k < BAND; k++) {
    const row = BAND * (span + k) - k;
    for (let l = k; l < BAND; l++) matrix[row + l] += basis[k] * basis[l];
  }
}

/** Twice ∫f″² as a quadratic form. Two-point Gaussian quadrature is exact for it. */
function roughnessMatrix(knots: number): Float64Array {
  const matrix = new Float64Array(BAND * (knots + 2));
  for (let span = 0; span < knots - 1; span++) {
    for (let side = -1; side <= 1; side += 2) {
      setCurvatures(0.5 + side / Math.sqrt(12));
      foldEnds(span, knots);
      addSquare(matrix, span);
    }
  }
  return matrix.subarray(BAND, BAND * (knots + 1));
}

function decay(knots: number): number {
  return knots < DECAY_POWERS.length ? DECAY_POWERS[knots] : 0;
}

/** Coefficient `j` of the cardinal spline of `knot`: a decay, and its mirror images in both ends. */
function cardinalCoefficient(knot: number, j: number, last: number): number {
  const apart = Math.abs(j - knot);
  const direct = knot === 0 || knot === last
    ? decay(apart) - decay(2 * last - apart)
    : Math.sqrt(3) *
      (decay(apart) - decay(j + knot) - decay(2 * last - j - knot) + decay(2 * last - apart));
  return direct / (1 - decay(2 * last));
}

/** The largest diagonal entry that `matrix` would have in the cardinal basis, among the first knots. */
function largestCardinalEntry(matrix: Float64Array, candidates: number): number {
  const last = matrix.length / BAND - 1;
  let largest = 0;
  for (let knot = 0; knot <= Math.min(candidates - 1, last); knot++) {
    if (matrix[BAND * knot] === 0) continue;
    const from = Math.max(0, knot - CARDINAL_REACH);
    const count = Math.min(last, knot + CARDINAL_REACH) - from + 1;
    // Far from both ends, every cardinal spline has the same shape as the one before.
    const repeats = from > CARDINAL_REACH && knot + 2 * CARDINAL_REACH < last &&
      matrix[BAND * (knot - 1)] !== 0;
    for (let i = 0; i < count && !repeats; i++) {
      cardinal[i] = cardinalCoefficient(knot, from + i, last);
    }
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const row = BAND * (from + i);
      let inner = matrix[row] * cardinal[i];
      for (let d = 1; d < BAND && i + d < count; d++) {
        inner += 2 * matrix[row + d] * cardinal[i + d];
      }
      sum += cardinal[i] * inner;
    }
    largest = Math.max(largest, sum);
  }
  return largest;
}

/** Gaussian elimination on a positive definite band. It turns `vector` into the solution. */
function solve(matrix: Float64Array, vector: Float64Array): void {
  const size = vector.length;
  for (let i = 0; i < size; i++) {
    for (let d = 1; d < BAND && i + d < size; d++) {
      const factor = matrix[BAND * i + d] / matrix[BAND * i];
      for (let e = d; e < BAND; e++) {
        matrix[BAND * (i + d) + e - d] -= factor * matrix[BAND * i + e];
      }
      vector[i + d] -= factor * vector[i];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let d = 1; d < BAND && i + d < size; d++) {
      vector[i] -= matrix[BAND * i + d] * vector[i + d];
    }
    vector[i] /= matrix[BAND * i];
  }
}

export class PenalisedSpline {
  /** The first and the last knot, and the slope of the line beyond the last. */
  readonly firstX: number;
  readonly lastX: number;
  readonly lastSlope: number;
  private readonly knots: number;
  private readonly knotsPerX: number;
  /** One for each knot, and one beyond each end. */
  private readonly coefficients: Float64Array;

  /**
   * Fits at least two points, with rising `xs`, by at least four knots. As in ALGLIB, λ is
   * 10^`smoothing` times the ratio of the largest diagonal entries of the two terms.
   */
  constructor(xs: readonly number[], ys: readonly number[], knots: number, smoothing: number) {
    this.firstX = xs[0];
    this.lastX = xs[xs.length - 1];
    this.knots = knots;
    this.knotsPerX = (knots - 1) / (this.lastX - this.firstX);
    const padded = this.coefficients = new Float64Array(knots + 2);
    const normal = this.normalEquations(xs, ys);
    const roughness = roughnessMatrix(knots);
    const weight = 10 ** smoothing * largestCardinalEntry(normal, knots) /
      largestCardinalEntry(roughness, CARDINAL_REACH);
    for (let i = 0; i < normal.length; i++) normal[i] += weight * roughness[i];
    solve(normal, padded.subarray(1, knots + 1));
    padded[0] = 2 * padded[1] - padded[2];
    padded[knots + 1] = 2 * padded[knots] - padded[knots - 1];
    this.lastSlope = (padded[knots] - padded[knots - 1]) * this.knotsPerX;
  }

  at(x: number): number {
    const c = this.coefficients;
    if (x >= this.lastX) return c[this.knots] + this.lastSlope * (x - this.lastX);
    if (x <= this.firstX) return c[1] + (c[2] - c[1]) * (x - this.firstX) * this.knotsPerX;
    const span = this.locate(x);
    return c[span] * basis[0] + c[span + 1] * basis[1] + c[span + 2] * basis[2] +
      c[span + 3] * basis[3];
  }

  /** Returns the span that holds `x`, and sets `basis` to the values there. */
  private locate(x: number): number {
    const position = (x - this.firstX) * this.knotsPerX;
    const span = clamp(position | 0, 0, this.knots - 2);
    setValues(position - span);
    return span;
  }

  /** Returns the matrix of the squared error, and leaves its right-hand side in the coefficients. */
  private normalEquations(xs: readonly number[], ys: readonly number[]): Float64Array {
    const matrix = new Float64Array(BAND * (this.knots + 2));
    for (let i = 0; i < xs.length; i++) {
      const span = this.locate(xs[i]);
      foldEnds(span, this.knots);
      addSquare(matrix, span);
      for (let k = 0; k < BAND; k++) this.coefficients[span + k] += ys[i] * basis[k];
    }
    return matrix.subarray(BAND, BAND * (this.knots + 1));
  }
}
