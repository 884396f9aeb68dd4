/** Reads choices of scheme such as `cubic`, `abc:eta=0.95` and `./mine.ts:gain=2`. */
import { resolve } from "node:path";
import { catalogWith, SCHEMES } from "../../core/catalog.ts";
import { InputError } from "../../core/errors.ts";
import { type Params, type ParamValue, resolveParams } from "../../core/params.ts";
import type { Scheme } from "../../core/scheme.ts";
import { loadUserScheme, type UserScheme } from "./user_scheme.ts";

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

function parseValue(scheme: Scheme, name: string, text: string): ParamValue {
  const type = typeof scheme.params?.[name]?.default;
  if (type === "boolean" && /^(true|false)$/.test(text)) return text === "true";
  return type === "number" && /\d/.test(text) && Number.isFinite(Number(text))
    ? Number(text)
    : text;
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

export interface Lineup {
  readonly contenders: Contender[];
  readonly userSchemes: UserScheme[];
}

/**
 * `all` stands for every built-in scheme, and a path for a user's file, relative to `folder`.
 * `where` begins any error message.
 */
export async function resolveChoices(
  choices: readonly string[],
  options: { folder: string; where: string },
): Promise<Lineup> {
  const { folder, where } = options;
  const users = new Map<string, UserScheme>();
  const contenders: Contender[] = [];
  for (const choice of choices) {
    const [, name, settings] = /^(.*?\.[cm]?[jt]s(?=:|$)|[^:]*)(?::(.*))?$/s.exec(choice)!;
    const path = /[./\\]/.test(name) ? resolve(folder, name) : undefined;
    if (path && !users.has(path)) users.set(path, await loadUserScheme(path));
    const catalog = catalogWith([...users.values()].map((user) => user.scheme));
    const schemes = path
      ? [users.get(path)!.scheme]
      : name === "all"
      ? SCHEMES
      : [catalog.scheme(name, where)];
    for (const scheme of schemes) {
      const entries = (settings?.split(":") ?? []).map((setting) => {
        const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
        if (key) return [key, parseValue(scheme, key, text)];
        throw new InputError(
          `${where}: write a setting as ${name}:NAME=VALUE, not ${JSON.stringify(choice)}`,
        );
      });
      contenders.push(configured(scheme, Object.fromEntries(entries), where));
    }
  }
  return { contenders: distinct(contenders), userSchemes: [...users.values()] };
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
