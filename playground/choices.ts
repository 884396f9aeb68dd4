/** Edits choices such as `abc:eta=0.9`, and says what range a parameter's slider covers. */
import type { ParamSpec } from "../core/input/params.ts";
import type { Setting } from "../pipelines/experiments/settings/table.ts";
import { halvesOf, partsOf } from "../pipelines/run/grammar.ts";
import { rounded } from "../pipelines/tables/stats.ts";

export type Range = NonNullable<Setting["slider"]>;

/** A slider reaches this many times its default, or to `FROM_ZERO` if that is 0. */
const REACH = 4;
const FROM_ZERO = 50;
const LEAST_STEPS = 100;

export function rangeOf(
  { default: usual, min = -Infinity, max = Infinity, integer }: ParamSpec,
): Range {
  const reach = Math.max(REACH * Math.abs(Number(usual)) || FROM_ZERO, integer ? 16 : 0);
  const [low, high] = [Math.max(min, Number(usual) < 0 ? -reach : 0), Math.min(max, reach)];
  const decade = 10 ** Math.floor(Math.log10((high - low || 1) / LEAST_STEPS));
  const step = rounded(integer ? Math.max(1, decade) : decade);
  return { min: rounded(Math.ceil(rounded(low / step)) * step), max: high, step };
}

/** The id or path of a choice's sender, and its settings. */
export function senderOf(choice: string): ReturnType<typeof partsOf> {
  return partsOf(halvesOf(choice)[0]);
}

/** The settings of a choice's sender and of its queue. */
export function settingsOf(choice: string): string[] {
  return halvesOf(choice).flatMap((half) => partsOf(half!).settings);
}

/** As it is typed; undefined if the choice leaves it at its default. */
export function paramOf(choice: string, param: string): string | undefined {
  return senderOf(choice).settings.map((each) => each.trim())
    .findLast((each) => each.startsWith(`${param}=`))?.slice(param.length + 1);
}

/** Without `text`, the parameter goes back to its default. */
export function withParam(choice: string, param: string, text?: string): string {
  const [sender, ...queue] = halvesOf(choice);
  const { name, settings } = partsOf(sender);
  const others = settings.filter((each) => !each.trim().startsWith(`${param}=`));
  const edited = [name, ...others, ...text === undefined ? [] : [`${param}=${text}`]].join(":");
  return [edited, ...queue].join("+");
}
