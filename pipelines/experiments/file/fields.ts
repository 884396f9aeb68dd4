/** A YAML or JSON file as values that know where they stand, so that a refusal can name the line. */
import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Pair,
  parseDocument,
  type YAMLMap,
} from "yaml";
import {
  InputError,
  messageOf,
  type Path,
  refuse,
  rethrow,
  unknownName,
  within,
} from "../../../core/input/errors.ts";
import { allows, describeParam, shown } from "../../../core/input/params.ts";
import type { Bounds } from "../../run/grammar.ts";
import { memoized } from "../../tables/memoized.ts";
import { withText } from "../../traces/read.ts";
import { MIB } from "../../traces/text/limits.ts";
import { quote } from "../../traces/text/refusal.ts";
import { atMost, type Text } from "../../traces/text/text.ts";
import { checkNodes } from "./nodes.ts";

const MAX_FILE_BYTES = MIB;
const MAX_DEPTH = 16;

/** One value of the file. */
export class Field {
  constructor(
    readonly value: unknown,
    private readonly path: Path,
    private readonly locate: (path: Path) => string,
  ) {}

  /** The file, the line and the key, to begin a message with. */
  get where(): string {
    const key = this.path.findLast((step) => typeof step === "string");
    return this.locate(this.path) + (key === undefined ? "" : `: ${key}`);
  }

  get isMap(): boolean {
    return this.value?.constructor === Map;
  }

  refuse(cause: string): never {
    refuse(this.where, cause);
  }

  mustBe(wanted: string): never {
    const { value } = this;
    if (value === null) this.refuse(`is empty; it must be ${wanted}`);
    const found = this.isMap ? "keys and values" : Array.isArray(value) ? "a list" : shown(value);
    this.refuse(`must be ${wanted}, not ${found}`);
  }

  text(): string {
    if (typeof this.value !== "string" || this.value.trim() === "") this.mustBe("text");
    if (this.value.includes("\uFFFD")) this.refuse("has letters that are not UTF-8; save as UTF-8");
    return this.value;
  }

  number(bounds: Bounds = {}): number {
    const spec = { ...bounds, default: 0 };
    return allows(spec, this.value) ? this.value as number : this.mustBe(describeParam(spec));
  }

  /** The entries of a list. A single value counts as a list of one. */
  items(): Field[] {
    if (!Array.isArray(this.value)) return [this];
    if (this.value.length === 0) this.refuse("the list is empty");
    return this.value.map((item, index) => this.#child(index, item));
  }

  entries(): [key: string, value: Field][] {
    if (!this.isMap) this.mustBe("keys and values");
    return [...this.value as Map<unknown, unknown>]
      .map(([key, value]) => [String(key), this.#child(String(key), value)]);
  }

  /** The values of a map that has all of the `required` keys, and no others but the `optional`. */
  keys<Required extends string, Optional extends string>(
    required: readonly Required[],
    optional: readonly Optional[],
  ): Record<Required, Field> & Partial<Record<Optional, Field>> {
    const valid: string[] = [...required, ...optional];
    const entries = this.entries();
    for (const [key, { path }] of entries) {
      if (!valid.includes(key)) refuse(this.locate(path), unknownName("key", key, valid));
    }
    const missing = required.find((name) => !entries.some(([key]) => key === name));
    if (missing) this.refuse(`the key "${missing}" is missing`);
    return Object.fromEntries(entries) as Record<Required | Optional, Field>;
  }

  /** With objects in place of maps. */
  plain(): unknown {
    if (this.path.length > MAX_DEPTH) this.refuse("is nested too deeply");
    if (Array.isArray(this.value)) return this.value.map((item, i) => this.#child(i, item).plain());
    if (!this.isMap) return this.value;
    return Object.fromEntries(this.entries().map(([key, field]) => [key, field.plain()]));
  }

  /** Runs `action`. If it refuses a field by a path that begins with this key, adds that field's line. */
  locating<T>(action: () => T): T {
    const parent = this.path.slice(0, -1);
    const isInside = (path: Path): boolean => path[0] === this.path.at(-1);
    return within((path) => isInside(path) ? this.locate([...parent, ...path]) : "", action);
  }

  #child(step: string | number, value: unknown): Field {
    return new Field(value, [...this.path, step], this.locate);
  }
}

/** Every key of a large map may ask for its line, so the map is searched only once. */
const pairsByKey = memoized((map: YAMLMap): Map<string, Pair> => {
  const named = map.items.flatMap((pair) =>
    isScalar(pair.key) ? [[String(pair.key.value), pair] as const] : []
  );
  return new Map(named);
}, new WeakMap());

/** Where the key or the entry at `path` begins. Inside an alias, that is where the alias is. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let start: unknown = node;
  for (const step of path) {
    if (isSeq(node)) start = node = node.items[Number(step)] ?? start;
    else if (isMap(node)) {
      const pair = pairsByKey(node).get(String(step));
      [start, node] = [pair?.key ?? start, pair?.value];
    }
  }
  return isNode(start) ? start.range?.[0] ?? 0 : 0;
}

/** JSON is read as the YAML that it also is. `name` begins every message. */
export function parseFields(text: string, name: string): Field {
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${name}: line ${lineCounter.linePos(offset).line}`;
  const document = parseDocument(text, { lineCounter, prettyErrors: false, uniqueKeys: false });
  const refuseAt = (offset: number, cause: string): never => {
    const line = text.split("\n")[lineCounter.linePos(offset).line - 1] ?? "";
    const quoted = line && ` in ${quote(line).replaceAll("\u00a0", "<no-break space>")}`;
    refuse(at(offset), cause + quoted);
  };
  const [flaw] = [...document.errors, ...document.warnings];
  if (flaw) {
    const cause = flaw.code === "MULTIPLE_DOCS" ? "a second document begins" : flaw.message;
    refuseAt(flaw.pos[0], `not valid YAML or JSON: ${cause}`);
  }
  try {
    checkNodes(document.contents, (node, cause) => refuseAt(node.range?.[0] ?? 0, cause));
    const value = document.toJS({ mapAsMap: true, maxAliasCount: -1 });
    return new Field(value, [], (path) => at(offsetOf(document, path)));
  } catch (error) {
    if (error instanceof InputError) throw error;
    refuse(name, `not valid YAML or JSON: ${messageOf(error)}`);
  }
}

/** The text of a sweep file, whatever its encoding and line ends. */
export async function readText(path: string, name: string): Promise<string> {
  const isFolder = await Deno.stat(path).then((info) => info.isDirectory, () => false);
  if (isFolder) refuse(name, "is a folder, not a sweep file");
  const read = (text: Text): Promise<string[]> =>
    Array.fromAsync(atMost(text, MAX_FILE_BYTES, "a sweep file"));
  return (await withText(path, read).catch((error) => rethrow(name, error))).join("");
}
