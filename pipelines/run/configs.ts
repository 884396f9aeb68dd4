/** Finds the schemes that references such as `cubic` and `./mine.ts:gain=2` name. */
import { catalogWith, hidesBuiltIn, SCHEMES } from "../../core/catalog.ts";
import { within } from "../../core/input/errors.ts";
import { type Params, resolveParams } from "../../core/input/params.ts";
import type { Catalog, Scheme } from "../../core/scheme.ts";
import { type Ref, typedParams, type Value } from "./grammar.ts";

/** A scheme with its parameters, and the name under which it is shown. */
export interface SchemeConfig {
  readonly scheme: string;
  readonly params?: Params;
  readonly label: string;
}

/** A config whose scheme has been found, and whose parameters have been checked. */
export interface CheckedConfig extends SchemeConfig {
  readonly definition: Scheme;
  /** Every parameter, with the defaults filled in. */
  readonly values: Params;
}

/** Users' schemes, by their paths as the references spell them. */
export type SchemeFiles = ReadonlyMap<string, Scheme>;

export function labelOf({ id, label = id }: Pick<Scheme, "id" | "label">, params: Params): string {
  const settings = Object.entries(params).map(([name, value]) => `${name}=${value}`).join(", ");
  return settings ? `${label} (${settings})` : label;
}

/** The parameters become part of the label. A built-in scheme may be given by its id. */
export function configOf(scheme: Scheme | string, params: Params = {}): CheckedConfig {
  const definition = typeof scheme === "string" ? catalogWith([]).scheme(scheme) : scheme;
  const { id } = definition;
  const values = resolveParams(definition.params, params, [id]);
  const config = { scheme: id, label: labelOf(definition, params), definition, values };
  return Object.keys(params).length > 0 ? { ...config, params } : config;
}

/** The built-in catalog with the users' schemes, which it finds by their ids or their paths. */
export function catalogOf(files: SchemeFiles): Catalog {
  const { scheme, queue } = catalogWith([...new Set(files.values())]);
  return {
    scheme: (name, path) => files.get(name) ?? scheme(name, path),
    queue: (name, path) => files.get(name) ?? queue(name, path),
  };
}

/** A line for each user's scheme that has the id of a built-in scheme or queue. */
export function hidingNotes(schemes: Iterable<Scheme>): string[] {
  return [...new Set(schemes)].filter(({ id }) => hidesBuiltIn(id)).map(({ id }) =>
    `note: "${id}" means your scheme here, not abcsim's own; give yours another id to use both`
  );
}

/** The name `all` stands for every built-in scheme that no user's scheme hides. */
export function configsOf(refs: readonly Value<Ref>[], files: SchemeFiles): CheckedConfig[] {
  const catalog = catalogOf(files);
  const all = SCHEMES.filter((scheme) => catalog.scheme(scheme.id) === scheme);
  return distinct(refs.flatMap(({ parsed: { name, params }, where, whereByParam }) =>
    within(
      ([, param]) => whereByParam?.[param] ?? where,
      () =>
        (name === "all" ? all : [catalog.scheme(name)])
          .map((scheme) => configOf(scheme, typedParams(params, scheme.params))),
    )
  ));
}

/** Drops repeats. A user's scheme that has another scheme's label gets its id added to the label. */
function distinct(configs: readonly CheckedConfig[]): CheckedConfig[] {
  const owners = new Map(SCHEMES.map((scheme) => [scheme.label, scheme.id]));
  const named = configs.map((each) => {
    if (!owners.has(each.label)) owners.set(each.label, each.scheme);
    return owners.get(each.label) === each.scheme
      ? each
      : { ...each, label: `${each.label} [${each.scheme}]` };
  });
  return [...new Map(named.map((each) => [each.label, each])).values()];
}
