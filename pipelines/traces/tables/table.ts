/** Rows and columns of text, whether they come from delimited lines or from JSON. */
import { TRACE_LIMITS } from "../text/limits.ts";
import { quote, Refusal } from "../text/refusal.ts";
import type { ReadContext } from "../types.ts";

/** The columns are told apart by this many rows. */
export const SAMPLE_ROWS = 200;

export interface Table {
  readonly width: number;
  /** The header's names; empty without a header. */
  readonly names: readonly string[];
  /** The first rows of data; there is at least one. */
  readonly sample: readonly (readonly string[])[];
  /** What separates cells, which hints at the meaning of a comma in a number. */
  readonly delimiter?: string;
  /** The text just above the data, if it is not their header. */
  readonly title?: string;
  /** Visits every row of data. JSON has no line numbers to give. */
  each(visit: (cells: readonly string[], line?: number) => void): Promise<void> | void;
}

export interface Column {
  /** How messages refer to the column. */
  readonly label: string;
  readonly name: string;
  readonly cells: string[];
  readonly lines: readonly (number | undefined)[];
  readonly table: Table;
  readonly options: ReadContext;
  /** The columns that were taken together, this one among them: a series and its times. */
  readonly taken: readonly Column[];
}

/** A table whose rows are made when they are needed. */
export function tableOf(
  names: readonly string[],
  length: number,
  cellsAt: (row: number) => string[],
): Table {
  return {
    names,
    width: names.length || cellsAt(0).length,
    sample: Array.from({ length: Math.min(length, SAMPLE_ROWS) }, (_, row) => cellsAt(row)),
    each(visit): void {
      for (let row = 0; row < length; row++) visit(cellsAt(row));
    },
  };
}

export function indicesWhere(table: Table, test: (name: string, at: number) => unknown): number[] {
  return [...Array(table.width).keys()].filter((i) => test(table.names[i] ?? "", i));
}

export function labelOf(table: Table, index: number): string {
  return `column ${table.names[index] ? quote(table.names[index]) : index + 1}`;
}

/** Reads the table, and keeps only the given columns. `keeps` sees each row whole, and may drop it. */
export async function takeColumns(
  table: Table,
  indices: readonly number[],
  options: ReadContext,
  keeps?: (cells: readonly string[], line?: number) => boolean,
): Promise<Column[]> {
  const lines: (number | undefined)[] = [], columns: Column[] = [];
  for (const index of indices) {
    const label = labelOf(table, index), name = table.names[index] ?? "";
    columns.push({ label, name, cells: [], lines, table, options, taken: columns });
  }
  await table.each((cells, line) => {
    if (keeps?.(cells, line) === false) return;
    if (lines.push(line) > TRACE_LIMITS.tableRows) {
      throw new Refusal(`more rows than the limit of ${TRACE_LIMITS.tableRows}`, line);
    }
    indices.forEach((index, i) => {
      if (index >= cells.length) throw new Refusal(`the row ends before ${columns[i].label}`, line);
      columns[i].cells.push(cells[index]);
    });
  });
  return columns;
}

/** Refuses one cell: `cause` completes a sentence that begins with it. */
export function badCell(column: Column, row: number, cause: string): Refusal {
  const line = column.lines[row];
  const place = line === undefined ? `entry ${row + 1}: ` : "";
  return new Refusal(`${place}${quote(column.cells[row])} in ${column.label} ${cause}`, line);
}
