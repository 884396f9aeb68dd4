/** JSON as a table: a list of records, of pairs or of numbers, or a record of lists. */
import { messageOf } from "../../../core/errors.ts";
import { TRACE_LIMITS } from "../limits.ts";
import { quote, Refusal } from "../refusal.ts";
import { atMost, COMMENT_MARK, holdsNothing, type Text } from "../text.ts";
import { SAMPLE_ROWS, type Table } from "./table.ts";

export function isJson(head: readonly string[]): boolean {
  const first = head.find((line) => !holdsNothing(line)) ?? "";
  return /^\s*(\{\s*("|\}|$)|\[\s*([-\d[\]{]|$))/.test(first);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function parse(source: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    const lines = source.split("\n").filter((line) => line.trim() !== "");
    if (lines.length > 1 && lines.every((line) => /^\s*\{.*\}\s*$/.test(line))) {
      return parse(`[${lines.join(",")}]`);
    }
    const line = /\(line (\d+) column/.exec(messageOf(error))?.[1];
    const cause = messageOf(error).replace(/ in JSON at position.*|, (\.\.\.)?".*/s, "");
    throw new Refusal(`not valid JSON: ${quote(cause)}`, line ? Number(line) : undefined);
  }
}

function entriesOf(document: unknown): unknown[] {
  if (!isRecord(document)) return Array.isArray(document) ? document : [];
  const lists = Object.entries(document)
    .filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const [name, list] = lists[0] ?? ["", []];
  if (lists.length <= 1 && typeof list[0] === "object") {
    // iperf3 totals the streams of each interval under "sum".
    return list.map((entry) =>
      name === "intervals" && isRecord(entry) ? entry.sum ?? entry : entry
    );
  }
  if (lists.some(([, other]) => other.length !== list.length || typeof other[0] === "object")) {
    throw new Refusal("the JSON holds several lists; keep the one with the rates");
  }
  return list.map((_, i) => Object.fromEntries(lists.map(([key, values]) => [key, values[i]])));
}

function cellOf(value: unknown): string {
  return typeof value === "object" && value !== null ? "(nested)" : String(value ?? "").trim();
}

export async function jsonTable(text: Text): Promise<Table> {
  const pieces = await Array.fromAsync(atMost(text, TRACE_LIMITS.jsonBytes, "JSON"));
  const source = pieces.join("").split("\n").map((line) => COMMENT_MARK.test(line) ? "" : line);
  const entries = entriesOf(parse(source.join("\n")));
  if (entries.length === 0) throw new Refusal("the JSON holds no list of rates");
  const first = entries.slice(0, SAMPLE_ROWS);
  const names = [...new Set(first.filter(isRecord).flatMap(Object.keys))];
  const cellsOf = (entry: unknown): string[] =>
    (isRecord(entry) ? names.map((name) => entry[name]) : [entry].flat()).map(cellOf);
  return {
    names,
    width: names.length || cellsOf(entries[0]).length,
    sample: first.map(cellsOf),
    each: (visit) => entries.forEach((entry) => visit(cellsOf(entry))),
  };
}
