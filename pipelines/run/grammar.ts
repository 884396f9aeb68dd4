/**
 * The one grammar of what users type, in flags, sweep files and the playground: numbers, lists, and
 * names with parameters, such as `abc:eta=0.95`.
 */
import { type Path, refuse } from "../../core/input/errors.ts";
import {
  allows,
  describeParam,
  type Params,
  type ParamSpec,
  type ParamSpecs,
  type ParamValue,
  shown,
} from "../../core/input/params.ts";

/** A value as the user gave it: a number, or the text after a flag. */
export type Given = number | string;

/** A value after parsing. */
export interface Value<T> {
  readonly given: Given;
  readonly parsed: T;
  /** Its flag, control or line, which begins any message about it. */
  readonly where: string;
  /** The line of each parameter that a sweep file lists under `params`. */
  readonly whereByParam?: Readonly<Record<string, string>>;
}

/** A reference to a scheme, queue or source by its id or path. `params` are not yet checked. */
export interface Ref {
  readonly name: string;
  readonly params: Params;
}

/** A scheme, which may name the queue that it runs over, as in `cubic+codel:targetMs=5`. */
export interface SchemeRef extends Ref {
  readonly queue?: Ref;
  /** The other reading, in which the "+" is part of a file's name or of a parameter's text. */
  readonly unsplit?: Ref;
}

export type Bounds = Omit<ParamSpec, "default">;

/** NaN unless `given` is a finite number as JavaScript writes it, such as 12, .5, 1e3 or 0x85. */
export function numberOf(given: Given): number {
  return /\d/.test(String(given)) && Number.isFinite(Number(given)) ? Number(given) : NaN;
}

/** Refuses anything but a number within the bounds. */
export function numberIn(given: Given, bounds: Bounds, path: Path = []): number {
  const [spec, number] = [{ ...bounds, default: 0 }, numberOf(given)];
  if (allows(spec, number)) return number;
  refuse(path, `must be ${describeParam(spec)}, not ${shown(given)}`);
}

/** The number or boolean that text spells. Anything else stays as it is. */
export function literalOf(value: ParamValue): ParamValue {
  if (typeof value !== "string") return value;
  if (/^(true|false)\s*$/.test(value)) return value.startsWith("true");
  return Number.isNaN(numberOf(value)) ? value : numberOf(value);
}

/** Converts each parameter to the type that `specs` declares for it. Without one, it is a literal. */
export function typedParams(given: Params, specs: ParamSpecs = {}): Params {
  const typed = ([name, value]: [string, ParamValue]): [string, ParamValue] =>
    typeof specs[name]?.default === "string" ? [name, String(value)] : [name, literalOf(value)];
  return Object.fromEntries(Object.entries(given).map(typed));
}

/** Splits a list at its commas. A comma before `NAME=` continues the parameters, like a colon. */
export function splitList(list: string): string[] {
  return list.replace(/,\s*(?=\w+=)/g, ":").split(",").map((item) => item.trim());
}

/** The id or path that `text` begins with, and each `NAME=VALUE` after it. A path may hold colons. */
export function partsOf(text: string): { name: string; settings: string[] } {
  const [, name, rest] = /^(.*?\.[cm]?[jt]s(?=:|$)|[^:]*)(?::(.*))?$/s.exec(text)!;
  return { name, settings: rest?.split(":") ?? [] };
}

export function parseRef(text: string): Ref {
  const { name, settings } = partsOf(text);
  const given = new Map<string, string>();
  for (const setting of settings) {
    const [, key, value] = /^\s*([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!key) refuse([], `write a setting as ${name}:NAME=VALUE, not ${shown(setting)}`);
    if (given.has(key)) refuse([], `${name}: ${key} is given twice`);
    given.set(key, value);
  }
  return { name, params: Object.fromEntries(given) };
}

/** The inverse of `parseRef`. */
export function refText(name: string, given: Params = {}): string {
  return [name, ...Object.entries(given).map(([key, value]) => `${key}=${value}`)].join(":");
}

/** An id or a file of code, with any parameters. */
const REF_FORM = /^([a-z][\w-]*|.*\.[cm]?[jt]s)(:.*)?$/is;

/** The text of the sender, and that of the queue if there is one. 1e+3 is not split. */
export function halvesOf(text: string): [sender: string, queue?: string] {
  for (const { index } of text.matchAll(/(?<!=[\d.]+e)\+|\+(?!\d)/gi)) {
    const [sender, queue] = [text.slice(0, index), text.slice(index + 1)];
    if (REF_FORM.test(sender) && REF_FORM.test(queue)) return [sender, queue];
  }
  return [text];
}

export function parseScheme(text: string): SchemeRef {
  const [sender, queue] = halvesOf(text);
  if (queue === undefined) return parseRef(text);
  const split = { ...parseRef(sender), queue: parseRef(queue) };
  try {
    return { ...split, unsplit: parseRef(text) };
  } catch {
    return split; // Both halves have a parameter of one name.
  }
}

/** The inverse of `parseScheme`. */
export function schemeText({ name, params, queue }: SchemeRef): string {
  return refText(name, params) + (queue ? `+${refText(queue.name, queue.params)}` : "");
}

/** Whether a reference's name is the path of a user's file. */
export function isPath(name: string): boolean {
  return /[./\\]/.test(name);
}
