/** Confidence intervals from Student's t distribution. */
import { standardDeviation } from "../../tables/stats.ts";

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
