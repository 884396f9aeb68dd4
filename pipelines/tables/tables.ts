/** Tables of formatted cells, as Markdown, TeX and plain text. Whatever a cell holds stays text. */
import { columnsOf } from "./csv.ts";

export type Table = readonly Readonly<Record<string, string>>[];

interface Layout {
  /** The heading, then the rows; cells are padded to their column's width. */
  lines: string[][];
  /** Whether each column holds numbers, and so is set flush right. */
  numeric: boolean[];
}

/** Whether every filled cell of a column begins with a number. */
export function isNumeric(table: Table, column: string): boolean {
  return table.every((row) => /^([-+]?\d|[–-]?$)/.test(row[column] ?? ""));
}

function layOut(table: Table, escape: (text: string) => string): Layout {
  const columns = columnsOf(table);
  const cells = [columns, ...table.map((row) => columns.map((column) => row[column] ?? ""))]
    .map((line) => line.map((cell) => escape(cell.replace(/\p{Cc}/gu, " "))));
  const numeric = columns.map((column) => isNumeric(table, column));
  const widths = columns.map((_, i) =>
    cells.reduce((max, line) => Math.max(max, line[i].length), 3)
  );
  const pad = (cell: string, i: number): string =>
    numeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return { lines: cells.map((line) => line.map(pad)), numeric };
}

export function toText(table: Table): string {
  return layOut(table, String).lines.map((line) => line.join("  ").trimEnd() + "\n").join("");
}

export function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>|&$~]/g, "\\$&");
}

export function toMarkdown(table: Table): string {
  const { lines: [heading, ...rows], numeric } = layOut(table, escapeMarkdown);
  const rule = heading.map(({ length }, i) => "-".repeat(length - 1) + (numeric[i] ? ":" : "-"));
  return [heading, rule, ...rows].map((line) => `| ${line.join(" | ")} |\n`).join("");
}

const TEX: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\texttt{\\char34}",
  // After a line break, TeX would take these for an argument of the break.
  "[": "{[}",
  "*": "{*}",
  "–": "--",
  "×": "$\\times$",
  "±": "$\\pm$",
  "≥": "$\\geq$",
  "≤": "$\\leq$",
  "η": "$\\eta$",
  "δ": "$\\delta$",
  "τ": "$\\tau$",
};

export function escapeTex(text: string): string {
  return text.replace(
    /./gsu,
    (char) => TEX[char] ?? ("#$%&_{}".includes(char) ? `\\${char}` : char),
  );
}

/** A `tabular` for the booktabs package, with the notes as comments above it. */
export function toTex(table: Table, notes: readonly string[]): string {
  const { lines: [heading, ...rows], numeric } = layOut(table, escapeTex);
  const line = (cells: string[]): string => `${cells.join(" & ")} \\\\`;
  return [
    ...notes.map((note) => `% ${escapeTex(note.replace(/\p{Cc}/gu, " "))}`),
    `\\begin{tabular}{${numeric.map((right) => right ? "r" : "l").join("")}}`,
    "\\toprule",
    line(heading),
    "\\midrule",
    ...rows.map(line),
    "\\bottomrule",
    "\\end{tabular}\n",
  ].join("\n");
}
