/** Finds the schemes that references such as `cubic` and `./mine.ts:gain=2` name. */
import { catalogWith, hidesBuiltIn, SCHEMES } from "../../core/catalog.ts";
import { refuse, within } from "../../core/input/errors.ts";
import { allows, type Params, type ParamSpecs, resolveParams } from "../../core/input/params.ts";
import type { QueueSpec } from "../../core/scenario/scenario.ts";
import { type Catalog, type Definition, isScheme, type Scheme } from "../../core/scheme.ts";
import { specsOf } from "../../core/scheme_params.ts";
import { type SchemeRef, schemeText, typedParams, type Value } from "./grammar.ts";

/** The queue of SCHEME+QUEUE. */
export interface NamedQueue {
  readonly definition: Definition;
  readonly params: Params;
}

/** A scheme with its parameters, and the name under which it is shown. */
export interface SchemeConfig {
  readonly scheme: string;
  readonly params?: Params;
  /** The queue that it runs over in place of its own. */
  readonly over?: NamedQueue;
  readonly label: string;
  readonly definition?: Scheme;
}

/** A config whose scheme has been found, and whose parameters have been checked. */
export interface CheckedConfig extends SchemeConfig {
  readonly definition: Scheme;
  /** Every parameter, named as by `allParams`, with the defaults filled in. */
  readonly values: Params;
}

/** Users' schemes and queues, by their paths as the references spell them. */
export type SchemeFiles = ReadonlyMap<string, Definition>;

export function labelOf({ id, label = id }: Pick<Scheme, "id" | "label">, params: Params): string {
  const settings = Object.entries(params).map(([name, value]) => `${name}=${value}`).join(", ");
  return settings ? `${label} (${settings})` : label;
}

/** A queue's parameter keeps its name, unless the sender has one of that name too. */
function queueKey(name: string, sender: Scheme | undefined): string {
  return sender && name in specsOf(sender) ? `queue_${name}` : name;
}

/** The parameters that were given to a config's sender and to its queue. */
export function allParams({ params, over, definition }: Omit<SchemeConfig, "label">): Params {
  const ofQueue = Object.entries(over?.params ?? {})
    .map(([name, value]) => [queueKey(name, definition), value]);
  return { ...params, ...Object.fromEntries(ofQueue) };
}

/** Such as `cubic` or `cubic+codel`. */
export function idOf({ scheme, over }: Pick<SchemeConfig, "scheme" | "over">): string {
  return over ? `${scheme}+${over.definition.id}` : scheme;
}

/** The label of a config without its parameters. "Cubic+CoDel" is taken by the paper's scheme. */
export function familyOf({ scheme, definition, over }: Omit<SchemeConfig, "label">): string {
  const sender = (definition ?? SCHEMES.find(({ id }) => id === scheme))?.label ?? scheme;
  return over ? `${sender} over ${labelOf(over.definition, {})}` : sender;
}

/** As it is typed after `--scheme`. `nameOf` may give a file's name for an id. */
export function configText(
  { scheme, params = {}, over }: SchemeConfig,
  nameOf = (id: string): string => id,
): string {
  const queue = over && { name: nameOf(over.definition.id), params: over.params };
  return schemeText({ name: nameOf(scheme), params, queue });
}

export function queueSpecOf({ definition: { id }, params }: NamedQueue): QueueSpec {
  return { id, ...(Object.keys(params).length > 0 && { params }) };
}

/** The parameters become part of the label. A built-in scheme may be given by its id. */
export function configOf(
  scheme: Scheme | string,
  params: Params = {},
  over?: NamedQueue,
): CheckedConfig {
  const definition = typeof scheme === "string" ? catalogWith([]).scheme(scheme) : scheme;
  const config = {
    scheme: definition.id,
    definition,
    ...(Object.keys(params).length > 0 && { params }),
    ...(over && { over }),
  };
  const values = allParams({
    ...config,
    params: resolveParams(specsOf(definition), params, [definition.id]),
    over: over &&
      { ...over, params: resolveParams(over.definition.params, over.params, [over.definition.id]) },
  });
  return { ...config, label: labelOf({ id: familyOf(config) }, allParams(config)), values };
}

/** The config with the parameter that `allParams` calls `key` back at its default. */
export function withoutParam(
  { definition, params, over }: CheckedConfig,
  key: string,
): CheckedConfig {
  const kept = (all: Params = {}, sender?: Scheme): Params =>
    Object.fromEntries(Object.entries(all).filter(([name]) => queueKey(name, sender) !== key));
  return configOf(
    definition,
    kept(params),
    over && { ...over, params: kept(over.params, definition) },
  );
}

/** The built-in catalog with the users' schemes, which it finds by their ids or their paths. */
export function catalogOf(files: SchemeFiles): Catalog {
  const { scheme, queue } = catalogWith([...new Set(files.values())]);
  return {
    scheme(name, path = []): Scheme {
      const own = files.get(name) ?? scheme(name, path);
      if (isScheme(own)) return own;
      refuse(path, `${name} has no \`controller\`; to use it as a queue, write cubic+${name}`);
    },
    queue: (name, path) => files.get(name) ?? queue(name, path),
  };
}

/** The user's scheme or queue that has this path or this id. */
export function userDefinition(name: string, files: SchemeFiles): Definition | undefined {
  return files.get(name) ?? [...files.values()].find(({ id }) => id === name);
}

/** Decides what a "+" means. It separates nothing in a file's name or in a parameter's free text. */
export function disambiguated(ref: SchemeRef, files: SchemeFiles): SchemeRef {
  const { name, params, unsplit } = ref;
  if (!unsplit) return ref;
  if (unsplit.name !== name) return files.has(unsplit.name) ? unsplit : ref;
  const last = Object.keys(params).at(-1)!;
  const spec = userDefinition(name, files)?.params?.[last];
  return spec && allows(spec, unsplit.params[last]) ? unsplit : ref;
}

/**
 * The typed parameters of a sender that takes `specs`, and its queue if `ref` names one. A parameter
 * that only the other half takes goes to that half.
 */
export function halvesFor(
  ref: SchemeRef,
  specs: ParamSpecs,
  catalog: Catalog,
): { params: Params; over?: NamedQueue } {
  if (!ref.queue) return { params: typedParams(ref.params, specs) };
  const definition = catalog.queue(ref.queue.name), queueSpecs = definition.params ?? {};
  const [sender, queue] = [{ ...ref.params }, { ...ref.queue.params }];
  const move = (from: Params, to: Params, own: ParamSpecs, other: ParamSpecs): void => {
    for (const name of Object.keys(from).filter((name) => name in other && !(name in own))) {
      if (name in to) refuse([], `${ref.name}: ${name} is given twice`);
      to[name] = from[name];
      delete from[name];
    }
  };
  move(sender, queue, specs, queueSpecs);
  move(queue, sender, queueSpecs, specs);
  const over = { definition, params: typedParams(queue, queueSpecs) };
  resolveParams(queueSpecs, over.params, [definition.id]);
  return { params: typedParams(sender, specs), over };
}

/** A line for each user's scheme that has the id of a built-in scheme or queue. */
export function hidingNotes(schemes: Iterable<Definition>): string[] {
  return [...new Set(schemes)].filter(({ id }) => hidesBuiltIn(id)).map(({ id }) =>
    `note: "${id}" means your scheme here, not abcsim's own; give yours another id to use both`
  );
}

/** The name `all` stands for every built-in scheme that no user's scheme hides. */
export function configsOf(refs: readonly Value<SchemeRef>[], files: SchemeFiles): CheckedConfig[] {
  const catalog = catalogOf(files);
  const hidden = [...files.values()].map(({ id }) => id);
  const all = SCHEMES.filter(({ id }) => !hidden.includes(id));
  return distinct(
    refs.flatMap(({ parsed, where, whereByParam }) =>
      within(([, param]) => whereByParam?.[param] ?? where, () => {
        const ref = disambiguated(parsed, files);
        return (ref.name === "all" ? all : [catalog.scheme(ref.name)]).map((scheme) => {
          const { params, over } = halvesFor(ref, specsOf(scheme), catalog);
          return configOf(scheme, params, over);
        });
      })
    ),
  );
}

/** Drops repeats. A user's scheme that has another scheme's label gets its id added to the label. */
export function distinct(configs: readonly CheckedConfig[]): CheckedConfig[] {
  const owners = new Map(SCHEMES.map((scheme) => [scheme.label, scheme.id]));
  const named = configs.map((each) => {
    if (!owners.has(each.label)) owners.set(each.label, idOf(each));
    return owners.get(each.label) === idOf(each)
      ? each
      : { ...each, label: `${each.label} [${idOf(each)}]` };
  });
  return [...new Map(named.map((each) => [each.label, each])).values()];
}
