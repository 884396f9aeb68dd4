/** The one place where CSV is read and written. */
// The full specifier lets another project import mod.ts without our import map.
// deno-lint-ignore no-import-prefix
import { csvFormatRows, csvParse, dsvFormat } from "npm:d3-dsv@3.0.2";
import { rounded } from "./stats.ts";

export type Cell = string | number | boolean | null;
export type Row = Readonly<Record<string, Cell>>;

/** Every column of `rows`, in order of first appearance. */
export function columnsOf(rows: readonly Row[]): string[] {
  const columns = new Set<string>();
  for (const row of rows) for (const column in row) columns.add(column);
  return [...columns];
}

/** A spreadsheet runs text that starts like a formula; a leading apostrophe keeps it text. */
function cellText(cell: Cell | undefined): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const isQuantity = /^[-+]\d+(\.\d+)?(e[-+]?\d+)?(%|×| [a-z]+)?$/.test(cell);
  return /^[=+\-@\t\r]/.test(cell) && !isQuantity ? `'${cell}` : cell;
}

/** Cells as one line of CSV, without its end. */
export function csvLine(cells: readonly Cell[]): string {
  return csvFormatRows([cells.map(cellText)]);
}

export function toCsv(rows: readonly Row[], columns: readonly string[] = columnsOf(rows)): string {
  const cells = rows.map((row) => columns.map((column) => cellText(row[column])));
  return csvFormatRows([columns.map(cellText), ...cells]) + "\n";
}

/** The rows under a header line, as text. */
export function fromCsv(text: string): Record<string, string>[] {
  return [...csvParse(text)];
}

/** Splits delimited text into rows of cells, honouring quotes. */
export function splitRows(text: string, delimiter: string): string[][] {
  return dsvFormat(delimiter).parseRows(text);
}

/** A row as it is published: numbers rounded, and one that is not finite left empty. */
export function roundedRow(row: Row): Row {
  const cell = (value: Cell): Cell =>
    typeof value !== "number" ? value : Number.isFinite(value) ? rounded(value) : null;
  return Object.fromEntries(Object.entries(row).map(([column, value]) => [column, cell(value)]));
}
