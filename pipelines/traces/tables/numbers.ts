/** Numbers as people and spreadsheets write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5. */
import { isUnit } from "./units.ts";
import { badCell, type Column } from "./table.ts";

const MISSING = /^(|-+|–|—|\?|#?n\/?a|nan|null|none)$/i;
const NUMBER_LIKE = /^[-+−]?[.,]?\d[\d.,'’\s]*(e[-+]?\d+)?$/i;
const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** One mark before three digits: a fraction in one country, thousands in another. */
const EITHER_WAY = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[-+]?[1-9]\d{0,2}([.,'’\s]\d{3})+$/;

const FRACTION = /^-?\d+[.,]\d+$/;
/** As in an IP address or a date. */
const DOTTED = /^\d+\.\d+\.[\d.]+$/;

type Mark = "." | ",";
const other = (mark: Mark): Mark => mark === "." ? "," : ".";

export const isMissing = (cell: string): boolean => MISSING.test(cell);
export const isNumberLike = (cell: string): boolean =>
  NUMBER_LIKE.test(cell) && (!DOTTED.test(cell) || GROUPED.test(cell));

const WITH_UNIT = /^([-+−]?[.,]?\d[\d.,'’\s]*?(?:e[-+]?\d+)?)\s*([a-zµμ%][a-z/ ]{0,20})$/i;

/** What follows the number in a cell such as `24 Mbps`; empty if the cell is not of that form. */
export function unitOfCell(cell: string): string {
  // Most cells end in a digit, and are spared the pattern.
  const last = cell.charCodeAt(cell.length - 1);
  return last >= 48 && last <= 57 ? "" : WITH_UNIT.exec(cell)?.[2] ?? "";
}

/** A number, with or without a unit of data or of time. */
export function isQuantity(cell: string): boolean {
  const unit = unitOfCell(cell);
  return unit ? isUnit(unit) : isNumberLike(cell);
}

/** The column's numbers alone; the column itself if no cell has a unit. */
export function withoutUnits(column: Column): Column {
  if (!column.cells.some((cell) => unitOfCell(cell) && isQuantity(cell))) return column;
  return { ...column, cells: column.cells.map((cell) => cell.replace(WITH_UNIT, "$1")) };
}

/** The decimal mark that a cell proves, if it proves one. */
function markShownBy(cell: string): Mark | undefined {
  const at = Math.max(cell.lastIndexOf("."), cell.lastIndexOf(","));
  if (at < 0 || EITHER_WAY.test(cell) || !isNumberLike(cell)) return undefined;
  const last = cell[at] as Mark;
  return cell.indexOf(last) < at ? other(last) : last;
}

const markShownIn = (cells: readonly string[]): Mark | undefined =>
  markShownBy(cells.find(markShownBy) ?? "");

/**
 * The column and its times decide, and then custom: commas go with semicolons. Another column never
 * decides, but a fraction in it can show that the file does not follow custom.
 */
function decimalMarkOf(column: Column): Mark {
  const { cells, table: { delimiter, sample }, taken, options } = column;
  const own = markShownIn(cells);
  const row = cells.findIndex((cell) => EITHER_WAY.test(cell));
  if (own || row < 0) return own ?? ".";
  const customary = delimiter === ";" ? "," : ".";
  const isDoubted = delimiter !== undefined &&
    sample.flat().some((cell) => FRACTION.test(cell) && markShownBy(cell) === other(customary));
  const usual = taken.map((each) => markShownIn(each.cells)).find(Boolean) ??
    (cells[row].includes(customary) && !isDoubted ? customary : undefined);
  if (usual && (!options.decimal || options.shared)) return usual;
  if (options.decimal) return (options.used.decimal = options.decimal) === "comma" ? "," : ".";
  const [point, comma] = ["point", "comma"].map((mark) => options.spell("decimal", mark));
  throw badCell(column, row, `may be a fraction or thousands; give ${point} or ${comma}`);
}

function parseNumber(cell: string, mark: Mark): number {
  if (mark === "." && PLAIN.test(cell)) return Number(cell);
  const [whole, ...fraction] = cell.replace("−", "-").split(mark);
  if (!GROUPED.test(whole) && whole.includes(".")) return NaN;
  const text = [GROUPED.test(whole) ? whole.replace(/[^-\d]/g, "") : whole, ...fraction].join(".");
  return PLAIN.test(text) ? Number(text) : NaN;
}

/** The column's numbers, none negative; NaN where a cell is missing. */
export function numbersIn(column: Column): Float64Array {
  const mark = decimalMarkOf(column);
  return new Float64Array(column.cells.length).map((_, row) => {
    const cell = column.cells[row];
    const value = parseNumber(cell, mark);
    if (value < 0) throw badCell(column, row, "is negative");
    if (Number.isFinite(value) || isMissing(cell)) return value;
    throw badCell(column, row, "is not a number");
  });
}

/** The same, for a column in which nothing may be missing. */
export function everyNumberIn(column: Column): Float64Array {
  const values = numbersIn(column);
  const row = values.findIndex(Number.isNaN);
  if (row >= 0) throw badCell(column, row, "is not a number");
  return values;
}
