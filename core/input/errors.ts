/** Something the user gave is wrong. The message is complete: it names the place and the cause. */
export class InputError extends Error {
  /** Always "InputError". */
  override name = "InputError";
}

/** The keys and indexes that lead to a field, as in `["scenario", "hops", 0, "link"]`. */
export type Path = readonly (string | number)[];

/** An InputError that says which field is wrong, so that a caller can find its line or its flag. */
export class FieldError extends InputError {
  readonly path: Path;

  /** `key` is a last step of the path, for a reason that names that key itself. */
  constructor(path: Path, reason: string, key?: string) {
    const field = path.map((step, i) =>
      typeof step === "number" ? `[${step}]` : i > 0 ? `.${step}` : step
    ).join("");
    super(field ? `${field}: ${reason}` : reason);
    this.path = key === undefined ? path : [...path, key];
  }
}

/** Throws a FieldError. A single name, such as a flag, may stand for the path. */
export function refuse(path: Path | string, reason: string, key?: string): never {
  throw new FieldError(typeof path === "string" ? [path] : path, reason, key);
}

/** A flag or a line of a file. If it depends on the field that is wrong, a function of its path. */
export type Where = string | ((path: Path) => string);

/** Throws `error` again, with `where` before the message if it is an InputError. */
export function rethrow(where: Where, error: unknown): never {
  if (!(error instanceof InputError)) throw error;
  const path = error instanceof FieldError ? error.path : [];
  refuse(typeof where === "string" ? where : where(path), error.message);
}

/** Runs `action`, and puts `where` before the message of any InputError. */
export function within<T>(where: Where, action: () => T): T {
  try {
    return action();
  } catch (error) {
    rethrow(where, error);
  }
}

/** A scheme misbehaved during a run. The message names it and the simulated time. */
export class RunError extends Error {
  /** Always "RunError". */
  override name = "RunError";
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Of a longer name, only this much is quoted and compared. */
const MAX_NAME_CHARS = 100;

/** Swapping two neighbours is one edit, like adding, dropping or changing a character. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [last, row] = [rows[i - 1], rows[i] = [i]];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}

/** The words of a name in lower case, whether punctuation or capitals divide them. */
function wordsOf(name: string): string[] {
  return name.slice(0, MAX_NAME_CHARS).split(/[\s_.-]+|(?<=[a-z])(?=[A-Z])/)
    .map((word) => word.toLowerCase());
}

/** How far `name` is from `other`, in edits. Infinity if one is not a likely typo of the other. */
function distance(name: string, other: string): number {
  const words = wordsOf(other);
  const [typed, whole] = [wordsOf(name).join(""), words.join("")];
  if (typed === whole) return 0;
  // The start of a name, as in "cub", ranks before any edit.
  if (typed.length >= 2 && whole.startsWith(typed)) return 0.5;
  // In a very short name, another first letter makes another word: "tcp" is no typo of "xcp".
  const maxEdits = typed.length <= 3 && typed[0] !== whole[0] ? 0 : Math.floor(typed.length / 3);
  const edits = editDistance(typed, whole);
  // The start of a later word, as in "pie" for "cubic-pie", ranks after one edit.
  const isPart = typed.length >= 3 &&
    words.some((_, i) => words.slice(i).join("").startsWith(typed));
  return Math.min(edits <= maxEdits ? edits : Infinity, isPart ? 1.5 : Infinity);
}

/** The first of the `valid` names that are nearest to `name`, if any is near. */
export function nearName(name: string, valid: readonly string[]): string | undefined {
  const distances = valid.map((other) => distance(name, other));
  const min = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return min < Infinity ? valid[distances.indexOf(min)] : undefined;
}

/** Says that `name` is not a valid `what`, and gives a near name if there is one, and the whole list. */
export function unknownName(what: string, name: string, valid: readonly string[]): string {
  const head = `unknown ${what} ${JSON.stringify(name.slice(0, MAX_NAME_CHARS))}`;
  if (valid.length === 0) return `${head}; there are none`;
  const near = nearName(name, valid);
  const hint = near === undefined ? "" : `; the nearest is "${near}"`;
  return `${head}${hint} (valid: ${valid.join(", ")})`;
}

/** The item that is called `name`, or whose `id` is. Refuses any other name. */
export function lookUp<T extends string | { readonly id: string }>(
  what: string,
  name: string,
  items: readonly T[],
  path: Path | string = [],
): T {
  const names = items.map((item) => typeof item === "string" ? item : item.id);
  return items[names.indexOf(name)] ?? refuse(path, unknownName(what, name, names));
}
