/** Which column of a table holds the rate or the delay. */
import { unknownName } from "../../../core/input/errors.ts";
import { quote, Refusal } from "../text/refusal.ts";
import type { ReadContext } from "../types.ts";
import { isClock } from "./clock.ts";
import {
  G_NETTRACK_RATE,
  has,
  isNamed,
  isRateName,
  namesDelay,
  namesOther,
  namesRate,
  namesTime,
  namesValues,
  NOT_RATE_WORD,
} from "./names.ts";
import { isMissing, isQuantity, unitOfCell } from "./numbers.ts";
import { asRate, parseUnit, type Unit } from "./units.ts";
import { indicesWhere, type Table } from "./table.ts";

export function namedColumn({ names, width }: Table, wanted: string): number | undefined {
  const alike = [...names.keys()].filter((i) => isNamed(names[i], wanted));
  const found = [
    names.indexOf(wanted),
    alike.length === 1 ? alike[0] : -1,
    /^\d+$/.test(wanted) ? Number(wanted) - 1 : -1,
  ];
  return found.find((index) => index >= 0 && index < width);
}

export const SHOWN_COLUMNS = 40;

/** Why a table has no names. */
function noHeader({ title = "", width }: Table): string {
  return namesValues(title) || namesTime(title)
    ? `the header does not have one name for each of the ${width} cells in a row`
    : "has no header";
}

/** The column that the user names as that of the values, or of the time. */
export function chosenColumn(
  table: Table,
  option: "column" | "timeColumn",
  options: ReadContext,
): number | undefined {
  const { [option]: wanted, shared, spell, used } = options;
  if (wanted === undefined) return undefined;
  const index = namedColumn(table, wanted);
  if (index !== undefined) used[option] ??= wanted;
  if (index !== undefined || shared) return index;
  if (table.names.length === 0) {
    const flag = spell(option === "column" ? option : "time-column");
    throw new Refusal(`${noHeader(table)}, so ${flag} takes a number from 1 to ${table.width}`);
  }
  throw new Refusal(unknownName("column", wanted, table.names.map((n) => quote(n).slice(1, -1))));
}

export function numericColumns(table: Table): number[] {
  const isNumeric = (cell = ""): boolean => isQuantity(cell) || isMissing(cell);
  return indicesWhere(table, (_, i) => table.sample.some((row) => isNumeric(row[i])));
}

/** The unit of data in a column's cells, if they have one. */
export function unitInCells(table: Table, index: number): Unit | undefined {
  return table.sample.map((row) => parseUnit(unitOfCell(row[index] ?? ""))).find(Boolean);
}

function rises(table: Table, index: number): boolean {
  const values = table.sample.map((row) => parseFloat(row[index]));
  return values.length > 2 && values.every((value, i) => i === 0 || value > values[i - 1]);
}

/** A table is on its side if it is much wider than long, or its first row is a time axis. */
function refuseSideways({ names, sample, width }: Table, isChosen: boolean): void {
  const top = (names.length > 0 ? names : sample[0]).slice(1).map((cell) =>
    parseFloat(cell.replace(/^\D+/, ""))
  );
  const isAxis = top.length >= 6 &&
    top.every((value, i) =>
      i === 0 ||
      (value > top[i - 1] && Math.abs((value - top[i - 1]) / (top[1] - top[0]) - 1) < 0.01)
    );
  const isWide =
    width >= Math.max(isChosen ? 6 : 3, Math.min(20, (isChosen ? 3 : 2) * sample.length)) &&
    width > sample.length;
  const isBare = sample[0].filter(isQuantity).length >= width - 1 && !names.some(namesValues);
  if (!isBare || !(isWide || (isAxis && !isChosen))) return;
  throw new Refusal(
    `the samples seem to run along the rows, which have ${width} cells; ` +
      "transpose the table, so that each sample has a row",
  );
}

/** The columns that could hold the quantity, and groups of those that seem to, best first. */
type Candidates = [possible: number[], ...likely: number[][]];

const numericWhere = (table: Table, test: (name: string) => boolean): number[] =>
  numericColumns(table).filter((i) => test(table.names[i] ?? ""));

function delayCandidates(table: Table): Candidates {
  return [
    numericWhere(table, (name) => !namesRate(name) && !namesTime(name)),
    // G-NetTrack and irtt each write several delays.
    numericWhere(table, (name) => name === "PINGAVG" || name === "delay.rtt (ns)"),
    numericWhere(table, namesDelay),
    indicesWhere(table, namesDelay),
  ];
}

function rateCandidates(table: Table): Candidates {
  const possible = numericWhere(table, (name) => !namesOther(name));
  const withUnit = possible.filter((i) =>
    unitInCells(table, i) && !has(table.names[i] ?? "", NOT_RATE_WORD)
  );
  const perSecond = withUnit.filter((i) => asRate(unitInCells(table, i)!).perSecond);
  // Of two columns the first is the time, unless only the second looks like one.
  const isSwapped = possible.length === 2 && rises(table, 1) && !rises(table, 0);
  return [
    possible,
    numericWhere(table, (name) => G_NETTRACK_RATE.test(name) && /^d/i.test(name)),
    [...new Set([...numericWhere(table, isRateName), ...perSecond])],
    numericWhere(table, namesRate),
    withUnit,
    // Its cells are no numbers, and the refusal should quote one.
    indicesWhere(table, isRateName),
    table.width <= 2 && table.names.length > 0 && !isSwapped ? possible.slice(-1) : [],
  ];
}

/** The column that holds the quantity which `options` asks for. */
export function valueColumn(table: Table, options: ReadContext): number {
  const { names, width, sample } = table, { quantity, spell } = options;
  const chosen = chosenColumn(table, "column", options);
  if (chosen === undefined || names.length === 0) refuseSideways(table, chosen !== undefined);
  if (chosen !== undefined) return chosen;
  const [possible, ...likely] = (quantity === "rate" ? rateCandidates : delayCandidates)(table);
  // Without a header, the values follow the time.
  const isAlone = width <= 2 || (possible.length === 1 && sample[0].some(isClock));
  const best = [...likely, names.length === 0 && isAlone ? possible.slice(-1) : []]
    .find((indices) => indices.length > 0);
  if (best?.length === 1) return best[0];
  const shown = (indices: readonly number[]): string =>
    indices.slice(0, SHOWN_COLUMNS).map((i) => names[i] ? quote(names[i]) : i + 1).join(", ");
  const unnamed = `no column is named as a ${quantity}`;
  if (!best && possible.length === 0) {
    throw new Refusal(`${unnamed}, or could be one: ${shown(indicesWhere(table, () => true))}`);
  }
  const level = possible.filter((i) => names.some(namesTime) || !rises(table, i));
  const cause = best
    ? `several columns could be the ${quantity}`
    : names.length > 0
    ? unnamed
    : `${noHeader(table)}, so ${unnamed}`;
  const flag = spell("column", names.length ? "NAME" : "NUMBER");
  const offered = best ?? (level.length > 0 ? level : possible);
  throw new Refusal(`${cause}; choose one with ${flag} (${shown(offered)})`);
}
