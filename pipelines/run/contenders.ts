/** Reads choices of scheme such as `cubic`, `abc:eta=0.95` and `./mine.ts:gain=2`. */
import { catalogWith, hidesBuiltIn, SCHEMES } from "../../core/catalog.ts";
import { InputError } from "../../core/input/errors.ts";
import type { Catalog } from "../../core/network/network.ts";
import {
  type Params,
  type ParamSpecs,
  type ParamValue,
  resolveParams,
} from "../../core/input/params.ts";
import type { Scheme } from "../../core/scheme.ts";

/** A scheme with its parameters, and the name under which it is shown. */
export interface Contender {
  readonly scheme: string;
  readonly params?: Params;
  readonly label: string;
}

/** A built-in scheme under its usual name. */
export function contender(id: string): Contender {
  return { scheme: id, label: catalogWith([]).scheme(id, "scheme").label ?? id };
}

/** Splits a list at its commas, except those that go on with a scheme's settings. */
export function splitChoices(list: string): string[] {
  return list.replace(/,(?=\w+=)/g, ":").split(",").map((choice) => choice.trim());
}

/** A choice's id or path, and what follows its first colon. */
export function partsOf(choice: string): { name: string; settings: string[] } {
  const [, name, rest] = /^(.*?\.[cm]?[jt]s(?=:|$)|[^:]*)(?::(.*))?$/s.exec(choice)!;
  return { name, settings: rest?.split(":") ?? [] };
}

/** Whether a choice's name is that of a user's file. */
export function isPath(name: string): boolean {
  return /[./\\]/.test(name);
}

function parseValue(specs: ParamSpecs, name: string, text: string): ParamValue {
  const type = typeof specs[name]?.default;
  if (type === "boolean" && /^(true|false)$/.test(text)) return text === "true";
  return type === "number" && /\d/.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : text;
}

/** The settings of a choice, each of the type that `specs` gives it. They are not yet checked. */
export function paramsOf(choice: string, specs: ParamSpecs | undefined, where: string): Params {
  const { name, settings } = partsOf(choice);
  return Object.fromEntries(settings.map((setting) => {
    const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (key) return [key, parseValue(specs ?? {}, key, text)];
    throw new InputError(
      `${where}: write a setting as ${name}:NAME=VALUE, not ${JSON.stringify(choice)}`,
    );
  }));
}

/** `name=value` for each parameter, joined as on the command line. */
function settingsText(params: Params = {}): string {
  return Object.entries(params).map(([name, value]) => `${name}=${value}`).join(":");
}

/** A choice as it is typed: an id or a path, and then its settings. */
export function choiceText(name: string, params?: Params): string {
  return [name, settingsText(params)].filter(Boolean).join(":");
}

/** A scheme with parameters, which are checked and become part of its label. */
export function configured(scheme: Scheme, params: Params, where: string): Contender {
  resolveParams(scheme.params ?? {}, params, `${where}: ${scheme.id}`);
  const label = scheme.label ?? scheme.id;
  const settings = settingsText(params).replaceAll(":", ", ");
  return settings
    ? { scheme: scheme.id, params, label: `${label} (${settings})` }
    : { scheme: scheme.id, label };
}

/** Users' schemes, by their paths as the choices spell them. */
export type SchemeFiles = ReadonlyMap<string, Scheme>;

export function catalogOf(files: SchemeFiles): Catalog {
  return catalogWith([...new Set(files.values())]);
}

/** A line for each user's scheme that has the id of a built-in scheme or queue. */
export function hidingNotes(schemes: Iterable<Scheme>): string[] {
  return [...new Set(schemes)].filter(({ id }) => hidesBuiltIn(id)).map(({ id }) =>
    `note: "${id}" means your scheme here, not abcsim's own; give yours another id to use both`
  );
}

/** The scheme of an id or a path. */
export function schemeNamed(name: string, files: SchemeFiles, where: string): Scheme {
  const catalog = catalogOf(files);
  return files.get(name) ?? catalog.scheme(name, where);
}

/** `all` stands for every built-in scheme. `where` begins any error message. */
export function contendersOf(
  choices: readonly string[],
  files: SchemeFiles,
  where: string,
): Contender[] {
  return distinct(choices.flatMap((choice) => {
    const { name } = partsOf(choice);
    const visible = SCHEMES.filter((scheme) => schemeNamed(scheme.id, files, where) === scheme);
    return (name === "all" ? visible : [schemeNamed(name, files, where)])
      .map((scheme) => configured(scheme, paramsOf(choice, scheme.params, where), where));
  }));
}

/** Drops repeats, and tells apart a user's scheme that has taken another's label. */
function distinct(contenders: readonly Contender[]): Contender[] {
  const owners = new Map(SCHEMES.map((scheme) => [scheme.label, scheme.id]));
  const named = contenders.map((each) => {
    if (!owners.has(each.label)) owners.set(each.label, each.scheme);
    return owners.get(each.label) === each.scheme
      ? each
      : { ...each, label: `${each.label} [${each.scheme}]` };
  });
  return [...new Map(named.map((each) => [each.label, each])).values()];
}
