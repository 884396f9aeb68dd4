/** All that the page shows follows from a state, which its address holds. */
import { InputError, lookUp } from "../core/input/errors.ts";
import { type Grid, namesNumber } from "../pipelines/experiments/settings/experiment.ts";
import {
  LINK_SETTINGS,
  parseSetting,
  SETTING_NAMES,
  type SettingName,
  SETTINGS,
} from "../pipelines/experiments/settings/table.ts";
import {
  type Bounds,
  halvesOf,
  numberIn,
  numberOf,
  partsOf,
  splitList,
} from "../pipelines/run/grammar.ts";
import { unique } from "../pipelines/tables/stats.ts";
import { startNamed } from "./starts.ts";

/** The name of the editor's scheme among the choices, and of its file. */
export const MINE = "./mine.ts";

/**
 * - `start`: the starting point. Its text is shown until a setting changes.
 * - `from`, `span`: the seconds that are drawn.
 * - `hide`: the places in the list of the schemes that are not drawn over time, from 0.
 * - `code`: the editor's scheme, if it is not the example.
 */
const VIEW_KEYS = ["start", "from", "span", "hide", "code"] as const;
const KEYS = [...SETTING_NAMES, ...VIEW_KEYS];

/** A setting's value is as typed after its flag. */
export type State = Readonly<Partial<Record<SettingName | typeof VIEW_KEYS[number], string>>>;

export const NO_LINK: State = { trace: undefined, rate: undefined, wifi: undefined };

export const hasLink = (state: State): boolean =>
  LINK_SETTINGS.some((name) => state[name] !== undefined);

const MAX_SCHEMES = 32;
const USUAL_SPAN_S = 30;
const SECONDS: Bounds = { min: 0, max: SETTINGS.duration.bounds!.max };

/** What is typed for a setting, or else its default. */
export function textOf(state: State, name: SettingName): string {
  return state[name] ?? String(SETTINGS[name].default ?? "");
}

const CHOICE_SETTINGS = ["scheme", "against", "reverse", "queue"] as const;

export function choicesOf(state: State, name: typeof CHOICE_SETTINGS[number]): string[] {
  const text = textOf(state, name);
  return name !== "scheme" && text === SETTINGS[name].default ? [] : splitList(text);
}

export const isMine = (choice: string): boolean =>
  halvesOf(choice).some((half) => partsOf(half!).name === MINE);

export function usesMine(state: State): boolean {
  return CHOICE_SETTINGS.some((name) => choicesOf(state, name).some(isMine));
}

/** Adds the editor's scheme to those under test, unless it is in use already. */
export function withMine(state: State): State {
  if (usesMine(state)) return state;
  return { ...state, scheme: [...choicesOf(state, "scheme"), MINE].join(",") };
}

/** The schemes that the page runs, each by itself, so that a wrong one does not stop the others. */
export function schemesOf(state: State): string[] {
  const schemes = unique(choicesOf(state, "scheme"));
  if (schemes.length <= MAX_SCHEMES) return schemes;
  throw new InputError(`the page draws at most ${MAX_SCHEMES} schemes, not ${schemes.length}`);
}

/** Whether the setting's text is the name of a file. An uplink may be a rate instead. */
export function namesFile(state: State, name: SettingName): boolean {
  const text = state[name];
  return text !== undefined && SETTINGS[name].isFile === true && !namesNumber(name, text);
}

/** Parses the settings, except for the schemes and the files. Throws an InputError for a wrong one. */
export function gridOf(state: State): Grid {
  const links = LINK_SETTINGS.filter((name) => state[name] !== undefined);
  if (links.length > 1) throw new InputError(`choose one link, not ${links.join(" and ")}`);
  const names = SETTING_NAMES.filter((name) => name !== "scheme" && !namesFile(state, name));
  return Object.fromEntries(
    names.filter((name) => state[name] !== undefined)
      .map((name) => [name, [parseSetting(name, state[name]!, SETTINGS[name].label)]]),
  );
}

export function withScheme(grid: Grid, choice: string): Grid {
  return { ...grid, scheme: [parseSetting("scheme", choice, SETTINGS.scheme.label)] };
}

export interface Stretch {
  readonly fromS: number;
  readonly spanS: number;
}

export function durationOf(state: State): number {
  return numberOf(textOf(state, "duration")) || USUAL_SPAN_S;
}

/** The stretch of time that is drawn, which lies within the run. */
export function stretchOf(state: State): Stretch {
  const durationS = durationOf(state);
  const spanS = Math.min(durationS, numberOf(state.span ?? "") || USUAL_SPAN_S);
  return { spanS, fromS: Math.min(numberOf(state.from ?? "") || 0, durationS - spanS) };
}

export function hiddenOf(state: State): number[] {
  return state.hide ? state.hide.split(",").map(Number) : [];
}

/** Takes the schemes at `indexes` out of the list. The others stay drawn or hidden as they were. */
export function withoutSchemes(state: State, indexes: readonly number[]): State {
  const choices = choicesOf(state, "scheme");
  const kept = [...choices.keys()].filter((index) => !indexes.includes(index));
  const hidden = hiddenOf(state);
  return {
    ...state,
    scheme: kept.map((index) => choices[index]).join(",") || undefined,
    hide: kept.flatMap((index, place) => hidden.includes(index) ? [place] : []).join(",") ||
      undefined,
  };
}

/** Whether `state` simulates what a starting point's state does, whatever it draws of it. */
export function keepsSetup(state: State, start: State): boolean {
  return SETTING_NAMES.every((name) => textOf(state, name) === textOf(start, name));
}

/** A starting point's name stands for all its settings but the trace, which depends on the page. */
export function addressOf(state: State): string {
  const usual = state.start === undefined ? undefined : stateOfStart(state.start);
  const isUsual = usual && KEYS.every((key) => key === "trace" || state[key] === usual[key]);
  const encoded = (text: string): string =>
    encodeURIComponent(text.toWellFormed()).replace(/%(2C|2F|3A|3D)/g, decodeURIComponent);
  return "#" + (isUsual ? ["start", "trace"] as const : KEYS)
    .filter((key) => state[key] !== undefined)
    .map((key) => `${key}=${encoded(state[key]!)}`).join("&");
}

export function stateOfStart(id: string): State {
  return { ...startNamed(id).state, start: id };
}

/** Throws an InputError if the address is none of ours. */
export function stateOf(address: string): State {
  const entries = [...new URLSearchParams(address.replace(/^#/, ""))];
  entries.forEach(([key], index) => {
    lookUp("setting", key, KEYS);
    if (entries.findIndex(([other]) => other === key) < index) {
      throw new InputError(`${key} is given twice`);
    }
  });
  const state: State = Object.fromEntries(entries);
  for (const key of ["from", "span"] as const) numberIn(state[key] ?? "0", SECONDS, [key]);
  if (entries.length === 0) return stateOfStart("welcome");
  if (state.start === undefined) return state;
  const usual = stateOfStart(state.start);
  if (state.scheme !== undefined) return state;
  return { ...usual, ...(hasLink(state) && NO_LINK), ...state };
}
