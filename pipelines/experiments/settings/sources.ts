/** Sources as they are typed, in which `sizes` may name a file. */
import { object } from "../../../core/input/check.ts";
import { lookUp, refuse } from "../../../core/input/errors.ts";
import type { Params } from "../../../core/input/params.ts";
import type { SizeTable, SourceSpec } from "../../../core/scenario/scenario.ts";
import {
  checkSource,
  SIZE_DISTRIBUTIONS,
  SOURCE_FIELDS,
} from "../../../core/scenario/validate_source.ts";
import { type Ref, typedParams } from "../../run/grammar.ts";

/** Tables of flow sizes, by their files as the sources spell them. */
export type SizeFiles = ReadonlyMap<string, SizeTable>;

/** The file that a source, or a competitor's parameters, take their sizes from. */
export function sizeFileOf(source: object | undefined): string | undefined {
  const { sizes } = (source ?? {}) as { sizes?: unknown };
  const isName = typeof sizes === "string" || typeof sizes === "number";
  return isName && !SIZE_DISTRIBUTIONS.includes(`${sizes}`) ? `${sizes}` : undefined;
}

/** Without `files`, any table stands in for a file, so that the rest can be checked. */
export function withSizes(source: SourceSpec, files?: SizeFiles): SourceSpec {
  const name = sizeFileOf(source);
  if (name === undefined) return source;
  const sizes: SizeTable | undefined = files ? files.get(name) : [[1, 1]];
  if (!sizes) {
    refuse("sizes", `must be ${SIZE_DISTRIBUTIONS.join(" or ")} here, where no file can be read`);
  }
  return { ...source, sizes } as SourceSpec;
}

/** Checked, but with the name of any file of sizes left in. Undefined for the default source. */
export function sourceOf({ name, params }: Ref): SourceSpec | undefined {
  const kind = lookUp("kind", name, Object.keys(SOURCE_FIELDS));
  const fields = typedParams(params, { sizes: { default: "" } });
  const source = { ...fields, kind } as SourceSpec;
  const { kind: _, ...standIns } = withSizes(source);
  object(SOURCE_FIELDS[kind])(standIns, []);
  checkSource({ ...standIns, kind }, []);
  return kind === "backlogged" ? undefined : source;
}

/** A source as the parameters of a competitor. */
export function sourceParams({ kind, ...fields }: SourceSpec, files: SizeFiles): Params {
  const sizes = "sizes" in fields && [...files].find(([, table]) => table === fields.sizes)?.[0];
  const params = Object.entries({ source: kind, ...fields, ...(sizes && { sizes }) });
  return Object.fromEntries(params.filter(([, value]) => !Array.isArray(value))) as Params;
}
