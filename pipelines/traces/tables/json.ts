/** The series of a JSON document, wherever they lie: lists of records, of pairs or of numbers. */
import { messageOf, unknownName } from "../../../core/input/errors.ts";
import { TRACE_LIMITS } from "../text/limits.ts";
import { quote, Refusal } from "../text/refusal.ts";
import { atMost, COMMENT_MARK, holdsNothing, type Text } from "../text/text.ts";
import type { ReadContext } from "../types.ts";
import { numericColumns, SHOWN_COLUMNS } from "./columns.ts";
import { isNamed, namesDelay, namesLoss, namesOther, namesRate, namesTime } from "./names.ts";
import { SAMPLE_ROWS, type Table, tableOf } from "./table.ts";

type Fields = Record<string, unknown>;
type List = readonly [name: string, values: readonly unknown[]];
/** A table, and the keys that lead to it. */
type Found = { readonly path: readonly string[]; readonly table: Table };

const DEEPEST = 12;
/** The entries of a longer list are samples, and hold no series of their own. */
const MAX_SERIES = 100;
/** OpenNetLab's `trace_pattern` states no units. */
const PATTERN_UNITS: Fields = { duration: "ms", capacity: "kbit/s", rtt: "ms", loss: "share" };

export function isJson(head: readonly string[]): boolean {
  const first = head.find((line) => !holdsNothing(line)) ?? "";
  return /^\s*(\{\s*("|\}|$)|\[\s*([-\d[\]{]|$))/.test(first);
}

export function isRecord(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What lies under `keys`, if anything does. */
export function valueAt(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((inner, key) => isRecord(inner) ? inner[key] : undefined, value);
}

/** Documents that follow one another, as in JSON Lines, become a list. */
export async function parseJson(text: Text): Promise<unknown> {
  const pieces = await Array.fromAsync(atMost(text, TRACE_LIMITS.jsonBytes, "JSON"));
  const source = pieces.splice(0).join("").replace(
    /^[ \t"]*[#%/`].*/gm,
    (line) => COMMENT_MARK.test(line) ? "" : line,
  );
  const listed = /^\s*\{/.test(source) ? source.replace(/\}(?=[ \t]*\n\s*\{)/g, "},") : source;
  try {
    return JSON.parse(listed.length > source.length ? `[${listed}]` : source);
  } catch (error) {
    const line = /\(line (\d+) column/.exec(messageOf(error))?.[1];
    const cause = messageOf(error).replace(/ in JSON at position.*|, (\.\.\.)?".*/s, "");
    throw new Refusal(`not valid JSON: ${quote(cause)}`, line ? Number(line) : undefined);
  }
}

const cellOf = (value: unknown): string =>
  typeof value === "object" && value !== null ? "(nested)" : String(value ?? "").trim();

const withUnit = (name: string, unit: unknown): string =>
  typeof unit === "string" ? `${name} (${unit})` : name;

function leavesOf(value: unknown, keys: string[] = []): string[][] {
  if (!isRecord(value) || keys.length >= DEEPEST) return [keys];
  return Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, [...keys, key]));
}

/** Fields of inner records count only if the outer ones do not hold what is `wanted`. */
function recordTable(list: readonly unknown[], key: string, wanted: typeof namesRate): Table {
  const all = list.slice(0, SAMPLE_ROWS).filter(isRecord).flatMap((entry) => leavesOf(entry));
  const outer = all.filter((keys) => keys.length === 1);
  const leaves = new Map(
    (outer.some(([name]) => wanted(name)) ? outer : all).map((keys) => [keys.join("."), keys]),
  );
  const names = [...leaves.keys()].map((name) =>
    key === "trace_pattern" ? withUnit(name, PATTERN_UNITS[name]) : name
  );
  const paths = [...leaves.values()];
  return tableOf(names, list.length, (row) => paths.map((at) => cellOf(valueAt(list[row], ...at))));
}

/** Rows as lists take their names from a list of words beside them, or else from their key. */
function rowTable(list: readonly unknown[], key: string, parent: Fields): Table {
  const width = [list[0]].flat().length;
  const header = Object.values(parent).find((other): other is string[] =>
    Array.isArray(other) && other.length === width &&
    other.every((name) => typeof name === "string")
  );
  const unit = parent.unit ?? parent.units;
  const isTelling = width === 2 && (namesRate(key) || namesOther(key) || unit !== undefined);
  const names = header ?? (isTelling ? ["time", withUnit(key, unit)] : []);
  return tableOf(names, list.length, (row) => [list[row]].flat().map(cellOf));
}

function tablesIn(document: unknown, wanted: typeof namesRate): Found[] {
  const found: Found[] = [];
  // Flent keeps its units apart from its series.
  const nameOf = (key: string): string =>
    withUnit(key, valueAt(document, "metadata", "SERIES_META", key, "UNITS"));

  function visitList(list: readonly unknown[], path: string[], parent: Fields, axes: List[]): void {
    const key = path.at(-1) ?? "";
    const table = isRecord(list[0]) ? recordTable(list, key, wanted) : rowTable(list, key, parent);
    found.push({ path, table });
    const isSeries = numericColumns(table).some((i) => wanted(table.names[i] ?? ""));
    if (isSeries || list.length > MAX_SERIES) return;
    list.forEach((entry, i) => isRecord(entry) && visitRecord(entry, [...path, `${i + 1}`], axes));
  }

  /** Plain lists of one length are a table, which may have its time axis further up. */
  function visitRecord(record: Fields, path: string[], axes: List[]): void {
    if (path.length > DEEPEST) return;
    const entries = Object.entries(record);
    const lists = entries.filter((entry): entry is [string, unknown[]] =>
      Array.isArray(entry[1]) && entry[1].length > 0
    );
    const plain = lists.filter(([, list]) => typeof (list[0] ?? 0) !== "object");
    const constants = entries.filter(([key, value]) =>
      (namesDelay(key) || namesLoss(key)) &&
      (typeof value === "number" || (Array.isArray(value) && value.length === 1))
    );
    const ownAxes = [...plain.filter(([key]) => namesTime(key)), ...axes];
    for (const [length, group] of Map.groupBy<number, List>(plain, ([, list]) => list.length)) {
      if (length === 1 && group.length < plain.length) continue;
      const axis = ownAxes.find(([, list]) => list.length === length);
      const columns = axis && !group.includes(axis) ? [axis, ...group] : group;
      const fixed = constants.filter(([key]) => !columns.some(([name]) => name === key));
      const names = [...columns, ...fixed].map(([key]) => nameOf(key));
      const rest = fixed.map(([, value]) => [value].flat()[0]);
      const cellsAt = (row: number): string[] =>
        [...columns.map(([, list]) => list[row]), ...rest].map(cellOf);
      found.push({ path, table: tableOf(names, length, cellsAt) });
    }
    for (const [key, value] of entries) {
      if (isRecord(value)) visitRecord(value, [...path, key], ownAxes);
      else if (Array.isArray(value) && typeof (value[0] ?? 0) === "object") {
        visitList(value, [...path, key], record, ownAxes);
      }
    }
  }

  // The rest of a Flent file is its set-up, and the same series before they were aligned.
  const [axis, results] = ["x_values", "results"].map((key) => valueAt(document, key));
  if (axis && isRecord(results)) visitRecord({ x_values: axis, results }, [], []);
  else if (isRecord(document)) visitRecord(document, [], []);
  else if (Array.isArray(document) && document.length > 0) visitList(document, [], {}, []);
  return found;
}

/** A series, by the keys that lead to it. Without an index, its table says which column it is. */
type Choice = Found & { readonly keys: readonly string[]; readonly index?: number };

const isCalled = ({ keys }: Choice, name: string): boolean =>
  keys.some((_, from) => isNamed(keys.slice(from).join("."), name));

/** The table with the series that `column` names, or else with the only one of its quantity. */
export function jsonTable(document: unknown, options: ReadContext): [Table, ReadContext] {
  const wanted = options.quantity === "rate" ? namesRate : namesDelay;
  const tables = tablesIn(document, wanted).filter(({ table }) => numericColumns(table).length > 0);
  const columns = tables.flatMap((found): Choice[] => {
    const { path, table } = found;
    if (table.names.length === 0) return [{ ...found, keys: path }];
    return table.names.map((name, index) => ({ ...found, keys: [...path, name], index }));
  });
  const shortName = (choice: Choice): string => {
    const names = choice.keys.map((_, from) => choice.keys.slice(from).join(".")).reverse();
    return names.find((name) => columns.filter((other) => isCalled(other, name)).length === 1) ??
      choice.keys.join(".");
  };
  const possible = columns.filter(({ keys, table, index }) => {
    const name = keys.at(-1) ?? "";
    return (index === undefined || numericColumns(table).includes(index)) &&
      (wanted(name) || !keys.slice(-2).some((key) => namesOther(key) && !wanted(key)));
  });
  const { column } = options;
  const asked = column === undefined ? [] : [
    columns.filter((choice) => isCalled(choice, column)),
    tables.map((found): Choice => ({ ...found, keys: found.path })).filter((choice) =>
      isCalled(choice, column)
    ),
    possible.filter(({ path }) => path.includes(column)),
  ].find((choices) => choices.length > 0) ?? [];
  if (asked.length === 1) {
    const [{ table, index }] = asked;
    options.used.column = column;
    return [table, { ...options, column: index === undefined ? undefined : table.names[index] }];
  }
  if (tables.length === 1) return [tables[0].table, options];
  const shown = (choices: readonly Choice[]): string[] =>
    choices.slice(0, SHOWN_COLUMNS).map(shortName).map(quote);
  if (column !== undefined && asked.length === 0 && !options.shared) {
    const names = shown(possible).map((name) => name.slice(1, -1));
    throw new Refusal(unknownName("column", column, names));
  }
  const choices = [
    asked,
    possible.filter(({ keys }) => wanted(keys.at(-1) ?? "")),
    possible.filter(({ path }) => wanted(path.at(-1) ?? "")),
    possible,
  ].find((choices) => choices.length > 0);
  if (!choices) throw new Refusal("the JSON holds no list of measurements");
  if (choices === asked) options.used.column = column;
  if (choices.every(({ table }) => table === choices[0].table)) return [choices[0].table, options];
  const advice = `choose one with ${options.spell("column", "NAME")}`;
  throw new Refusal(`the JSON holds several series; ${advice} (${shown(choices).join(", ")})`);
}
