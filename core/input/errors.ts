/** Something the user gave is wrong. The message is complete: it names the place and the cause. */
export class InputError extends Error {
  override name = "InputError";
}

/** A scheme misbehaved during a run. The message names it and the simulated time. */
export class RunError extends Error {
  override name = "RunError";
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

/** Says that `name` is not a valid `what`, and gives the nearest valid name and the whole list. */
export function unknownName(what: string, name: string, valid: readonly string[]): string {
  const head = `unknown ${what} ${JSON.stringify(name)}`;
  if (valid.length === 0) return `${head}; there are none`;
  const typed = name.slice(0, 100).toLowerCase();
  const cost = (other: string): number =>
    other.toLowerCase().startsWith(typed) ? 0.5 : editDistance(typed, other.toLowerCase());
  const nearest = valid.reduce((best, other) => cost(other) < cost(best) ? other : best);
  return `${head}; the nearest is "${nearest}" (valid: ${valid.join(", ")})`;
}
