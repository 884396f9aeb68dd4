/** Checks on untyped data. Each throws a FieldError with the path of what is wrong. */
import { lookUp, type Path, refuse, unknownName } from "./errors.ts";
import { allows, describeParam, type ParamSpec, shown } from "./params.ts";

export type Check = (value: unknown, path: Path) => void;

function mustBe(path: Path, wanted: string, value: unknown): never {
  if (value === undefined) refuse(path, `is missing; it must be ${wanted}`);
  refuse(path, `must be ${wanted}, not ${shown(value)}`);
}

export function like(spec: ParamSpec): Check {
  return (value, path) => {
    if (!allows(spec, value)) mustBe(path, describeParam(spec), value);
  };
}

export const text: Check = like({ default: "" });
export const flag: Check = like({ default: false });

export function number(min: number, max: number): Check {
  return like({ default: min, min, max });
}

export function integer(min: number, max: number): Check {
  return like({ default: min, min, max, integer: true });
}

export function optional(check: Check): Check {
  return (value, path) => {
    if (value !== undefined) check(value, path);
  };
}

export function list(item: Check, minLength: number, maxLength: number): Check {
  return (value, path) => {
    if (!Array.isArray(value)) mustBe(path, "a list", value);
    if (value.length < minLength || value.length > maxLength) {
      refuse(path, `must have ${minLength} to ${maxLength} entries, not ${value.length}`);
    }
    value.forEach((entry, index) => item(entry, [...path, index]));
  };
}

export function anyObject(value: unknown, path: Path): asserts value is Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    mustBe(path, "an object", value);
  }
}

/** An object with these fields and no others. `rule` then checks how they fit together. */
export function object<T>(
  fields: Record<string, Check>,
  rule?: (value: T, path: Path) => void,
): Check {
  const keys = Object.keys(fields);
  return (value, path) => {
    anyObject(value, path);
    for (const key in value) {
      if (!keys.includes(key)) refuse(path, unknownName("key", key, keys), key);
    }
    for (const key of keys) fields[key](value[key], [...path, key]);
    rule?.(value as T, path);
  };
}

/** An object whose `kind` selects its other fields. */
export function oneOf(kinds: Record<string, Record<string, Check>>): Check {
  return (value, path) => {
    anyObject(value, path);
    const kind = lookUp("kind", String(value.kind), Object.keys(kinds), [...path, "kind"]);
    object({ kind: text, ...kinds[kind] })(value, path);
  };
}
