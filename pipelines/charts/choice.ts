/** `--only` and `--label`: which schemes the charts draw, and under what names. */
import { resolve } from "node:path";
import { refuse, unknownName, within } from "../../core/input/errors.ts";
import { type Params, shown } from "../../core/input/params.ts";
import { allParams, familyOf, idOf, labelOf } from "../run/configs.ts";
import { isPath, literalOf, parseScheme, type Ref, type SchemeRef } from "../run/grammar.ts";
import type { UserScheme } from "../run/user_scheme.ts";
import { unique } from "../tables/stats.ts";
import type { DrawnConfig } from "./config_styles.ts";
import type { SchemeView } from "./view.ts";

const MAX_LABEL_CHARS = 60;

/** A scheme as it is written after `--scheme`, or its label. */
export interface Selector {
  readonly given: string;
  readonly ref: SchemeRef;
  /** Its flag or line, which begins any message about it. */
  readonly where: string;
  /** What a path is relative to. */
  readonly folder: string;
}

export interface Relabelling extends Selector {
  readonly text: string;
}

export interface SchemeChoice {
  /** Default: every scheme. */
  readonly only?: readonly Selector[];
  readonly labels?: readonly Relabelling[];
}

type Place = Pick<Selector, "where" | "folder">;

export function parseSelector(given: string, place: Place): Selector {
  return { given, ref: within(place.where, () => parseScheme(given)), ...place };
}

export function relabelling(id: string, given: string, place: Place): Relabelling {
  const text = given.trim();
  if (text === "" || /\p{Cc}/u.test(text) || [...text].length > MAX_LABEL_CHARS) {
    refuse(
      place.where,
      `the name for ${id} must be one line of 1 to ${MAX_LABEL_CHARS} characters`,
    );
  }
  return { ...parseSelector(id, place), text };
}

/** Reads `ID=TEXT`, in which the id may have parameters, as in `abc:eta=0.9=Cautious`. */
export function parseLabel(given: string, place: Place): Relabelling {
  const [, id, text] = /^((?:[A-Z]:)?[^:=]+(?::[^:=]+=[^:=]*)*)=(.*)$/s.exec(given) ?? [];
  if (!id) refuse(place.where, `write ID=TEXT, as in abc=Ours, not ${shown(given)}`);
  return relabelling(id.trim(), text, place);
}

/** The configs of the scheme that a selector names, with the reading of it that found them. */
function familyNamed(
  { ref, folder }: Selector,
  configs: readonly DrawnConfig[],
  userSchemes: readonly UserScheme[],
): { family: DrawnConfig[]; ref: SchemeRef } {
  const idFor = ({ name }: Ref): string =>
    isPath(name) && userSchemes.find(({ path }) => path === resolve(folder, name))?.scheme.id ||
    name;
  const found = [ref, ...ref.unsplit ? [ref.unsplit] : []].map((each: SchemeRef) => {
    const id = [each, ...each.queue ? [each.queue] : []].map(idFor).join("+");
    return { family: configs.filter((config) => idOf(config) === id), ref: each };
  });
  return found.find(({ family }) => family.length > 0) ?? found[0];
}

/** The parameters that a reference gives, by the names that they have in `config`. */
function paramsFor({ params, queue }: SchemeRef, config: DrawnConfig): Params {
  const over = config.over && queue && { ...config.over, params: queue.params };
  return allParams({ ...config, params, over });
}

/** The configs that a selector names. */
export function matching(
  selector: Selector,
  configs: readonly DrawnConfig[],
  userSchemes: readonly UserScheme[],
): DrawnConfig[] {
  const { family, ref } = familyNamed(selector, configs, userSchemes);
  if (family.length === 0) {
    return configs.filter(({ label }) => label.toLowerCase() === selector.given.toLowerCase());
  }
  return family.filter((config) => {
    const values = { ...config.values, ...allParams(config) };
    return Object.entries(paramsFor(ref, config))
      .every(([key, value]) => literalOf(value) === literalOf(values[key]));
  });
}

/** As `matching`, but a selector that names nothing is refused. */
function selected(
  selector: Selector,
  configs: readonly DrawnConfig[],
  userSchemes: readonly UserScheme[],
): DrawnConfig[] {
  const found = matching(selector, configs, userSchemes);
  if (found.length > 0) return found;
  const { given, ref, where } = selector;
  const family = unique(
    familyNamed(selector, configs, userSchemes).family.map(({ label }) => label),
  );
  if (family.length > 0) {
    refuse(where, `no scheme here has the parameters of ${given}; there is ${family.join("; ")}`);
  }
  refuse(
    where,
    unknownName("scheme in these charts", ref.queue ? given : ref.name, unique(configs.map(idOf))),
  );
}

/** Whether the selector names the config's scheme, whatever its parameters. */
function namesFamily({ ref }: Selector, config: DrawnConfig): boolean {
  const hasParams = Object.keys(paramsFor(ref, config)).length > 0;
  return !hasParams &&
    (ref.name === config.scheme || isPath(ref.name) || isPath(ref.unsplit?.name ?? ""));
}

/** The text, and then whatever tells the config from the others that the selector names. */
function nameOf(config: DrawnConfig, label: Relabelling, isAlone: boolean): string {
  const { ref, text } = label;
  const family = familyOf(config);
  if (namesFamily(label, config)) {
    return config.label.startsWith(family)
      ? text + config.label.slice(family.length)
      : config.label;
  }
  const named = paramsFor(ref, config);
  const others = Object.entries(allParams(config)).filter(([key]) => !(key in named));
  return isAlone ? text : labelOf({ id: text }, Object.fromEntries(others));
}

/** Checks the choice against the schemes that the charts have. A later label overrides an earlier. */
export function viewOf(
  { only, labels = [] }: SchemeChoice,
  configs: readonly DrawnConfig[],
  userSchemes: readonly UserScheme[],
): Omit<SchemeView, "styles"> {
  const all = unique(configs.map(({ label }) => label));
  const kept = only?.flatMap((each) => selected(each, configs, userSchemes)).map((c) => c.label);
  const names = new Map(all.map((label) => [label, label]));
  for (const each of labels) {
    const named = selected(each, configs, userSchemes);
    const isAlone = unique(named.map(({ label }) => label)).length === 1;
    for (const config of named) names.set(config.label, nameOf(config, each, isAlone));
    // A sweep's chart along a parameter names the scheme without it.
    if (namesFamily(each, named[0])) names.set(familyOf(named[0]), each.text);
  }
  const hidden = new Set(all.filter((label) => kept && !kept.includes(label)));
  const drawn = all.filter((label) => !hidden.has(label));
  for (const [name, sharing] of Map.groupBy(drawn, (label) => names.get(label)!)) {
    if (sharing.length === 1) continue;
    refuse(labels.at(-1)!.where, `${sharing.join(" and ")} would both be called ${shown(name)}`);
  }
  return { names, hidden };
}
