/** Values with their unit beside them: in the cell, as in `24Mbps`, or in a column of units. */
import { has, namesTime } from "./names.ts";
import { isNumberLike } from "./numbers.ts";
import { isUnit, parseUnit } from "./units.ts";
import { indicesWhere, type Table } from "./table.ts";

/** Under another name, "GB" is more likely a country and "h" a kind of network. */
export function holdsUnits(table: Table, index: number): boolean {
  const name = table.names[index] ?? "";
  const cells = table.sample.map((row) => row[index] ?? "");
  if (has(name, /^units?$/)) return cells.some(isUnit);
  const units = cells.filter((cell) => name === "" ? isUnit(cell) : parseUnit(cell)?.perSecond);
  return units.length > cells.length / 2;
}

/** The same table, with each column's unit copied into its cells. */
export function withUnitsInCells(table: Table): Table {
  const numeric = indicesWhere(table, (_, i) => table.sample.some((r) => isNumberLike(r[i] ?? "")));
  const pairs = indicesWhere(table, (_, i) => holdsUnits(table, i)).flatMap((unit) => {
    const isData = table.sample.some((row) => parseUnit(row[unit] ?? ""));
    const fitting = numeric.filter((i) => !isData || !namesTime(table.names[i] ?? ""));
    const value = fitting.find((i) =>
      table.names[i] && table.names[unit]?.startsWith(table.names[i])
    ) ??
      [unit - 1, unit + 1].find((i) => fitting.includes(i)) ??
      (fitting.length === 1 ? fitting[0] : undefined);
    return value === undefined ? [] : [{ value, unit }];
  });
  if (pairs.length === 0) return table;
  const joined = (cells: readonly string[]): string[] => {
    const row = [...cells];
    for (const { value, unit } of pairs) {
      if (row[unit] && isNumberLike(row[value] ?? "")) row[value] += ` ${row[unit]}`;
    }
    return row;
  };
  return {
    ...table,
    sample: table.sample.map(joined),
    each: (visit) => table.each((cells, line) => visit(joined(cells), line)),
  };
}
