export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Writes an option, and perhaps its value, as the user would. A message that gives advice uses one. */
export type Spelling = (flag: string, value?: string | number) => string;

export const asFlag: Spelling = (flag, value) =>
  `--${flag}${value === undefined ? "" : ` ${value}`}`;

/** Capitalizes the first letter, except in a name such as p95. */
export function capitalized(text: string): string {
  return text.replace(/^[a-z](?!\d)/, (letter) => letter.toUpperCase());
}

/** "a", "a and b", "a, b and c". */
export function listed(items: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(items);
}

/** Joins the pieces of a text into lines. A piece that no longer fits starts the next line. */
export function fillLines(pieces: readonly string[], fits: (line: string) => boolean): string[] {
  const lines = [""];
  for (const piece of pieces) {
    if (fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines;
}

/** The lines whose conditions hold. */
export function present(...lines: (string | false | undefined)[]): string[] {
  return lines.filter((line) => typeof line === "string");
}
