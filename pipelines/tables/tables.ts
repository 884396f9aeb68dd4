/** Tables of formatted cells, as Markdown and plain text. Whatever a cell holds stays text. */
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

/** The heading, then the rows. Each cell is on one line. */
export function cellsOf(table: Table): string[][] {
  const columns = columnsOf(table);
  return [columns, ...table.map((row) => columns.map((column) => row[column] ?? ""))]
    .map((line) => line.map((cell) => cell.replace(/\p{Cc}/gu, " ")));
}

function layOut(table: Table, escape: (text: string) => string): Layout {
  const columns = columnsOf(table);
  const cells = cellsOf(table).map((line) => line.map(escape));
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
