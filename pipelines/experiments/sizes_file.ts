/** Reads a distribution of flow sizes: rows of a size in bytes and its cumulative probability. */
import { rethrow } from "../../core/input/errors.ts";
import { LIMITS } from "../../core/input/limits.ts";
import type { SizeTable } from "../../core/scenario/scenario.ts";
import { flawOfPoint } from "../../core/scenario/validate_source.ts";
import { withText } from "../traces/read.ts";
import { quote, Refusal } from "../traces/text/refusal.ts";
import { eachRow, holdsNothing, type Text } from "../traces/text/text.ts";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const OTHER_UNIT =
  /(?<![a-z])([kmg]i?b(yte)?s?|(kilo|mega)bytes?|p(ac)?ke?ts?|segments|bits)(?![a-z])/i;
/** The last probability may miss 1 or 100 by this share, as a sum of rounded values does. */
const ROUNDING = 1e-4;

function cellsOf(line: string): string[] {
  const text = line.replace(/\s#.*/, "").replaceAll('"', "").trim();
  // Beside semicolons or tabs, a comma in the second column is a decimal mark.
  const cells = /[;\t]/.test(text) ? text.split(/\s*[;\t]\s*/) : text.split(/\s*,\s*|\s+/);
  return cells.filter(Boolean).map((cell, column) => column > 0 ? cell.replace(",", ".") : cell);
}

async function tableOf(text: Text): Promise<SizeTable> {
  const table: SizeTable = [];
  let [lastLine, isSwapped] = [0, false];
  await eachRow(text, (line, number) => {
    if (holdsNothing(line)) return;
    const cells = cellsOf(line);
    if (table.length === 0 && !cells.some((cell) => /^[+-]?[\d.]/.test(cell))) {
      const unit = OTHER_UNIT.exec(line)?.[0];
      if (unit) throw new Refusal(`sizes must be in bytes, not ${quote(unit)}`, number);
      isSwapped = /^(cdf|prob|cum)/i.test(cells[0]);
      return;
    }
    if (isSwapped) cells.reverse();
    if (cells.length !== 2 || !cells.every((cell) => NUMBER.test(cell))) {
      const wanted = "two numbers, a size in bytes and its cumulative probability";
      throw new Refusal(`a row must be ${wanted}, not ${quote(line)}`, number);
    }
    if (/^[1-9]\d{0,2}\.\d{3}$/.test(cells[0])) {
      throw new Refusal(`write ${cells[0]} as whole bytes, with no mark for thousands`, number);
    }
    const point: SizeTable[number] = [Number(cells[0]), Number(cells[1])];
    const flaw = flawOfPoint(point, table.at(-1));
    if (flaw) throw new Refusal(flaw, number);
    if (table.push(point) > LIMITS.tablePoints) {
      throw new Refusal(`more than ${LIMITS.tablePoints} rows`, number);
    }
    lastLine = number;
  });
  if (table.length === 0) throw new Refusal("has no rows of a size and its cumulative probability");
  const [, last] = table.at(-1)!;
  if (![1, 100].some((whole) => Math.abs(last / whole - 1) <= ROUNDING)) {
    throw new Refusal(`the last cumulative probability must be 1 or 100, not ${last}`, lastLine);
  }
  if (table.find(([, upTo]) => upTo === last)![0] < 1) {
    throw new Refusal("all sizes are under one byte", lastLine);
  }
  return table.map(([bytes, upTo]) => [bytes, upTo / last]);
}

/** What is wrong with the file is an InputError that begins with `name`. */
export function readSizes(path: string, name: string): Promise<SizeTable> {
  return withText(path, tableOf).catch((error) => rethrow(name, error));
}
