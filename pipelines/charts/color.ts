/** Arithmetic on colours that are written as #RRGGBB. */

function levelsOf(color: string): number[] {
  return color.match(/\w\w/g)!.map((hex) => parseInt(hex, 16));
}

/** `color` moved towards black (-1) or white (1). */
export function shaded(color: string, amount: number): string {
  const moved = (level: number): number => level + amount * (amount < 0 ? level : 255 - level);
  return "#" +
    levelsOf(color).map((level) => Math.round(moved(level)).toString(16).padStart(2, "0")).join("");
}

/** The two matrices of Björn Ottosson's Oklab: linear sRGB to cones, and cones to L, a and b. */
const TO_CONES = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]];
const TO_LAB = [[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]];

function oklab(color: string): number[] {
  const times = (matrix: number[][], vector: number[]): number[] =>
    matrix.map((row) => row.reduce((total, weight, i) => total + weight * vector[i], 0));
  const linear = levelsOf(color).map((level) => level / 255)
    .map((c) => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
  return times(TO_LAB, times(TO_CONES, linear).map(Math.cbrt));
}

/** How different two colours look. Black and white are 1 apart. */
export function colorDistance(a: string, b: string): number {
  const [from, to] = [oklab(a), oklab(b)];
  return Math.hypot(...from.map((value, i) => value - to[i]));
}

/** `color`, darkened if small text in it would be hard to read on white. */
export function textColor(color: string): string {
  const [lightness] = oklab(color);
  return shaded(color, Math.min(0, 1.25 * (0.6 / lightness - 1)));
}
