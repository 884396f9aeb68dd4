/** Finding the table in a text file: its delimiter, its header, and where the data begin. */
import { splitRows } from "../../tables/csv.ts";
import { median } from "../../tables/stats.ts";
import { quote, Refusal } from "../text/refusal.ts";
import { checkLength, COMMENT_MARK, eachRow, holdsNothing, type Text } from "../text/text.ts";
import { isClock } from "./clock.ts";
import { namesDelay, namesRate, namesTime, namesValues } from "./names.ts";
import { isMissing, isQuantity } from "./numbers.ts";
import { SAMPLE_ROWS, type Table } from "./table.ts";
import { isUnit, parseUnit, timeUnitInName } from "./units.ts";

export interface DelimitedTable extends Table {
  /** The line of the first row of data. */
  readonly firstLine: number;
  /** How many lines above it are neither comments nor a header. */
  readonly titleLines: number;
}

/** Stands for any run of white space. */
const BLANKS = " ";
/** In order of trust: a file with semicolons may have commas in its numbers. */
const DELIMITERS = ["\t", ";", "|", ","];
/** The width of the data is that of most of its first few rows. */
const WIDTH_ROWS = 5;

/** Blanks separate cells, but not in `2024-01-31 12:00:00 PM`, `Time (s)` or quotes. */
const BLANK_SEPARATED =
  /"[^"]*"|(?:[\d./-]{8,10} )?\d\d?:\d\d\S*(?: [AP]M\b)?|\S+(?: [([][^)\]]{1,20}[)\]])?/g;

/** As `date` prints it: `Tue Mar 11 09:20:10 UTC 2025`, or with the year before the time. */
const WORDY_DATE =
  /\b[A-Z][a-z]{2} +(?:\w+ +\w+ \d{4} \d\d:[\d:.]+(?: [AP]M)?(?: [A-Z]{3,5})?|\w+ +\w+ \d\d:[\d:.]+(?: [AP]M)?(?: [A-Z]{3,5}| [-+]\d+)? \d{4})(?!\S)/g;
/** Such a date takes the cell of its time. This fills its other cells, so columns count as words. */
const PART_OF_DATE = "〃";
const asCells = (date: string): string =>
  date.replace(/\S+/g, (word) => word.includes(":") ? `"${date}"` : PART_OF_DATE);

function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === BLANKS) {
    const joined = /^[^":]*:[^"]*$/.test(line) ? line.replace(WORDY_DATE, asCells) : line;
    return (joined.match(BLANK_SEPARATED) ?? []).map((cell) => cell.replace(/^"|"$/g, "").trim());
  }
  if (!line.includes('"')) return line.split(delimiter).map((cell) => cell.trim());
  const cells = splitRows(line.replace(/^ +/, ""), delimiter)[0] ?? [];
  return cells.map((cell) => cell.trim().replace(/^"|"$/g, ""));
}

function withoutEmptyEnd(cells: string[]): string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
}

const isValue = (cell: string): boolean => isQuantity(cell) || isClock(cell);
const isBlank = (cell: string): boolean =>
  isMissing(cell) || /^(timed?[ -]?out|lost|\*)$/i.test(cell);

function delimiterOf(lines: readonly string[]): string {
  const usual = (test: (line: string) => boolean): boolean =>
    lines.filter(test).length > lines.length / 2;
  // In "0,5 12,25" the commas are decimal.
  const commasInNumbers = usual((line) => /^\s*\d+(,\d+)?( +\d+(,\d+)?)+\s*$/.test(line));
  if (commasInNumbers) return BLANKS;
  return DELIMITERS.find((mark) => usual((line) => line.trim().includes(mark))) ?? BLANKS;
}

/**
 * The index of the first row of data, or -1. Data have values where the rows `below` do. A row with
 * only some of them is a title if a header follows, and otherwise a damaged row that must not pass.
 */
function firstDataRow(
  rows: readonly string[][],
  below: readonly string[][],
  delimiter: string,
): number {
  const width = below.reduce((max, row) => Math.max(max, row.length), 0);
  const columns = [...Array(width).keys()].filter((i) =>
    below.filter((row) => isValue(row[i] ?? "")).length >= below.length / 2
  );
  const valuesIn = (cells: readonly string[]): number =>
    columns.filter((i) => isValue(cells[i] ?? "")).length;
  const isSound = (cells: readonly string[]): boolean =>
    valuesIn(cells) > columns.length / 2 && (valuesIn(cells) > 1 || cells.length <= width);
  // Between blanks, any title with a year in it would look like a damaged row.
  const isDamaged = (cells: readonly string[]): boolean =>
    delimiter === BLANKS
      ? cells.length === width && (isValue(cells[0]) || cells.every(isBlank))
      : valuesIn(cells) > 0;
  let first = rows.findIndex(isSound);
  while (first > 0 && isDamaged(rows[first - 1])) first--;
  return first;
}

function isUnitsRow(cells: readonly string[]): boolean {
  return cells.map((cell) => cell.replace(/[()[\]]/g, "")).every((cell) =>
    isMissing(cell) || cell === "%" || parseUnit(cell) ||
    (/^\p{L}+$/u.test(cell) && timeUnitInName(cell))
  );
}

/** The header is the last line above the data that is as wide; a comment must name the values. */
function headerOf(above: readonly string[], delimiter: string, width: number): string[] {
  const candidates = above.flatMap((line) => {
    const text = line.replace(COMMENT_MARK, "").trim();
    const isComment = COMMENT_MARK.test(line);
    const cells = withoutEmptyEnd(
      width === 1 && delimiter === BLANKS && !isComment
        ? [text.replace(/^"|"$/g, "")]
        : cellsOf(isComment ? text : line, delimiter),
    );
    const fits = delimiter === BLANKS || isComment ? cells.length === width : cells.length >= width;
    const isHeader = !isComment || cells.some(namesRate) ||
      (cells.some(namesDelay) && (width === 1 || cells.some(namesTime)));
    return fits && isHeader ? [{ cells, isComment }] : [];
  });
  const plain = candidates.filter(({ isComment }) => !isComment);
  const [last = [], before] = (plain.length > 0 ? plain : candidates).map((c) => c.cells).reverse();
  return before && isUnitsRow(last)
    ? before.map((name, i) => isMissing(last[i] ?? "") ? name : `${name} ${last[i]}`)
    : last;
}

/** Between blanks, `24 Mbps` is two cells and a date several, but each may have one name. */
function namesOf(
  above: readonly string[],
  delimiter: string,
  row: readonly string[],
  width: number,
): string[] {
  const names = headerOf(above, delimiter, width);
  const isPart = (cell: string): boolean => isUnit(cell) || cell === PART_OF_DATE;
  if (names.length > 0 || delimiter !== BLANKS) return names;
  const joined = above.map((line) => line.replace(/\bdate +(time)\b/i, "$1"));
  const fewer = headerOf(joined, delimiter, width - row.filter(isPart).length);
  return fewer.length === 0 ? [] : row.map((cell) => isPart(cell) ? "" : fewer.shift() ?? "");
}

/** `head` holds the first lines of `text`. */
export function delimitedTable(head: readonly string[], text: Text): DelimitedTable {
  head.forEach(checkLength);
  const filled = [...head.keys()].filter((i) => !holdsNothing(head[i])).slice(0, SAMPLE_ROWS);
  if (filled.length === 0) throw new Refusal("is empty, or has only comments at its start");
  // Titles and headers lie at the top, so the lower half shows what data look like.
  const withDigits = filled.map((i) => head[i]).filter((line) => /\d/.test(line));
  const lower = withDigits.slice(withDigits.length >> 1);
  const delimiter = delimiterOf(lower);
  const split = (line: string): string[] =>
    cellsOf(line.includes("#") ? line.replace(/\s#\s.*/, "") : line, delimiter);
  const top = filled.map((i) => split(head[i]));
  const first: number | undefined = filled[firstDataRow(top, lower.map(split), delimiter)];
  if (first === undefined) {
    const [line] = filled;
    throw new Refusal(`holds no rows of numbers; it begins ${quote(head[line])}`, line + 1);
  }
  const rows = top.slice(filled.indexOf(first));
  const width = median(rows.slice(0, WIDTH_ROWS).map((cells) => withoutEmptyEnd(cells).length));
  const names = namesOf(head.slice(0, first), delimiter, rows[0], width);
  const widest = names.length || width;
  return {
    names,
    delimiter,
    width: widest,
    sample: rows,
    title: names.length > 0 ? undefined : head.slice(0, first).findLast((line) => /\w/.test(line)),
    titleLines: filled.indexOf(first) -
      (names.some(namesValues) || (names.length > 1 && delimiter !== BLANKS) ? 1 : 0),
    firstLine: first + 1,
    each: (visit) =>
      eachRow(text, (line, number) => {
        if (number <= first || holdsNothing(line)) return;
        const cells = split(line);
        if (cells.length < widest && line.split('"').length % 2 === 0) {
          throw new Refusal("a quoted cell does not end on its line; remove the break", number);
        }
        const repeatsHeader = cells[0] === names[0] && cells[1] === names[1];
        if (cells.length > widest && withoutEmptyEnd(cells).length > widest) {
          throw new Refusal(`${cells.length} cells where the rows above have ${widest}`, number);
        }
        if (!repeatsHeader) visit(cells, number);
      }),
  };
}
