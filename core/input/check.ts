/** Checks on untyped data, whose errors name the field. */
import { InputError, unknownName } from "./errors.ts";
import { allows, describeParam, type ParamSpec } from "./params.ts";

export type Check = (value: unknown, field: string) => void;

export function refuse(field: string, cause: string): never {
  throw new InputError(`${field}: ${cause}`);
}

function mustBe(field: string, wanted: string, value: unknown): never {
  if (value === undefined) refuse(field, `is missing; it must be ${wanted}`);
  const shown = typeof value === "number" ? String(value) : JSON.stringify(value)?.slice(0, 60);
  refuse(field, `must be ${wanted}, not ${shown}`);
}

function like(spec: ParamSpec): Check {
  return (value, field) => {
    if (!allows(spec, value)) mustBe(field, describeParam(spec), value);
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
  return (value, field) => {
    if (value !== undefined) check(value, field);
  };
}

export function list(item: Check, minLength: number, maxLength: number): Check {
  return (value, field) => {
    if (!Array.isArray(value)) mustBe(field, "a list", value);
    if (value.length < minLength || value.length > maxLength) {
      refuse(field, `must have ${minLength} to ${maxLength} entries, not ${value.length}`);
    }
    value.forEach((entry, index) => item(entry, `${field}[${index}]`));
  };
}

export function anyObject(value: unknown, field: string): asserts value is Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    mustBe(field, "an object", value);
  }
}

/** An object with these fields and no others. */
export function object(fields: Record<string, Check>): Check {
  return (value, field) => {
    anyObject(value, field);
    for (const key in value) {
      if (!Object.hasOwn(fields, key)) refuse(field, unknownName("key", key, Object.keys(fields)));
    }
    for (const key in fields) fields[key](value[key], `${field}.${key}`);
  };
}

/** An object whose `kind` selects its other fields. */
export function oneOf(kinds: Record<string, Record<string, Check>>): Check {
  return (value, field) => {
    anyObject(value, field);
    const kind = String(value.kind);
    if (!Object.hasOwn(kinds, kind)) {
      refuse(`${field}.kind`, unknownName("kind", kind, Object.keys(kinds)));
    }
    object({ kind: text, ...kinds[kind] })(value, field);
  };
}
