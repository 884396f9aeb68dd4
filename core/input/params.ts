/** Typed, documented parameters of schemes and queues. */
import { type Path, refuse, unknownName } from "./errors.ts";

/** The value of a parameter. */
export type ParamValue = number | boolean | string;
/** Values by the names of their parameters. */
export type Params = Record<string, ParamValue>;

/** A parameter's type is that of its default. */
export interface ParamSpec {
  /** The value when none is given. */
  readonly default: ParamValue;
  /** One line for `abcsim schemes`. */
  readonly about?: string;
  /** The inclusive lower bound of a number. */
  readonly min?: number;
  /** Its inclusive upper bound. */
  readonly max?: number;
  /** Whether it must be a whole number. */
  readonly integer?: boolean;
  /** The allowed values of a string. */
  readonly choices?: readonly string[];
  /** Defaults that replace `default` when the parameter `variant` is given one of these values. */
  readonly variantDefaults?: Readonly<Record<string, ParamValue>>;
}

/** The parameters of a scheme or a queue, by name. */
export type ParamSpecs = Readonly<Record<string, ParamSpec>>;

/** The values that go with `Specs`. */
export type ValuesOf<Specs extends ParamSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name]["default"] extends number ? number
    : Specs[Name]["default"] extends boolean ? boolean
    : Specs[Name]["default"] extends string ? string
    : ParamValue;
};

/** `specs` with other defaults. */
export function withDefaults<Specs extends ParamSpecs>(
  specs: Specs,
  defaults: Partial<ValuesOf<Specs>>,
): Specs {
  const entries = Object.entries(specs)
    .map(([name, spec]) => [name, { ...spec, default: defaults[name] ?? spec.default }]);
  return Object.fromEntries(entries);
}

/** The value that a parameter has under `variant`, unless it is given another. */
export function defaultOf(spec: ParamSpec, variant: ParamValue | undefined): ParamValue {
  const { variantDefaults = {} } = spec;
  const name = String(variant);
  return Object.hasOwn(variantDefaults, name) ? variantDefaults[name] : spec.default;
}

/** What `spec` allows, in words. */
export function describeParam(spec: ParamSpec): string {
  if (typeof spec.default === "boolean") return "true or false";
  if (typeof spec.default === "string") return spec.choices?.join(" or ") ?? "text";
  const { min, max } = spec;
  const kind = spec.integer ? "a whole number" : "a number";
  if (min !== undefined && max !== undefined) return `${kind} from ${min} to ${max}`;
  if (min !== undefined) return `${kind} of at least ${min}`;
  return max === undefined ? kind : `${kind} of at most ${max}`;
}

export function allows(spec: ParamSpec, value: unknown): boolean {
  if (typeof value !== typeof spec.default) return false;
  if (typeof value === "string") return spec.choices?.includes(value) ?? true;
  if (typeof value !== "number") return true;
  const { min = -Infinity, max = Infinity, integer } = spec;
  return (integer ? Number.isInteger : Number.isFinite)(value) && value >= min && value <= max;
}

/** A value as a message quotes it. */
export function shown(value: unknown): string {
  return typeof value === "string" || typeof value === "object"
    ? JSON.stringify(value).slice(0, 60)
    : String(value);
}

/** Checks `given`, which is the field at `path`, against `specs`, and fills in the defaults. */
export function resolveParams(specs: ParamSpecs = {}, given: Params = {}, path: Path = []): Params {
  const values: Params = {};
  for (const name in specs) values[name] = defaultOf(specs[name], given.variant);
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(specs, name)) {
      refuse(path, unknownName("parameter", name, Object.keys(specs)), name);
    }
    if (!allows(specs[name], value)) {
      refuse(path, `${name} must be ${describeParam(specs[name])}, not ${shown(value)}`, name);
    }
    values[name] = value;
  }
  return values;
}
