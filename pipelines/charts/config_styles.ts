/** Styles for users' schemes, and for schemes with other parameters than their defaults. */
import {
  allParams,
  type CheckedConfig,
  familyOf,
  idOf,
  type SchemeConfig,
} from "../run/configs.ts";
import { groups, unique } from "../tables/stats.ts";
import { inRows } from "./chart.ts";
import { shaded } from "./color.ts";
import { distinctColor, SHAPES, type Style, styleOf } from "./style.ts";

export type DrawnConfig = SchemeConfig & Partial<Pick<CheckedConfig, "values">>;

/** A scheme with this many settings, or more, has a colour for each group of them. */
const MAX_COLORS = 6;
/** Up to three settings of a built-in scheme get these shades of its colour. */
const SHADES = [0, -0.4, 0.45];
const DASHES = [undefined, [5, 2], [1.5, 1.5], [6, 2, 1.5, 2]];

/** The settings of one scheme that share a colour. In a grid, they share their first parameter. */
function colorGroupsOf<T extends DrawnConfig>(family: readonly T[]): T[][] {
  if (groups(family, allParams).length < MAX_COLORS) {
    return family.map((config) => [config]);
  }
  const byParam = Object.keys(allParams(family[0]))
    .map((name) => groups(family, (config) => allParams(config)[name]));
  return byParam.find((all) => all.length > 1 && all.length <= MAX_COLORS) ??
    inRows(family, Math.ceil(Math.sqrt(family.length)));
}

/** The configs that have no fixed style, grouped by the colour that they get. */
export function colorGroups<T extends DrawnConfig>(configs: readonly T[]): T[][] {
  return groups(configs.filter(({ label }) => !styleOf(label)), idOf)
    .flatMap(colorGroupsOf);
}

/**
 * A style for each config that has no fixed one. It is unlike those of the other configs, and of
 * the schemes in `beside`.
 */
export function configStyles(
  configs: readonly DrawnConfig[],
  beside: readonly string[] = [],
): Record<string, Style> {
  const fixed = unique([...configs.map(({ label }) => label), ...beside])
    .flatMap((label) => styleOf(label) ?? []);
  const taken = fixed.map(({ color }) => color);
  const isFree = (shape: string): boolean => fixed.every((style) => style.shape !== shape);
  const shapes = [...SHAPES.filter(isFree), ...SHAPES.filter((shape) => !isFree(shape))];
  const all = colorGroups(configs);
  return Object.fromEntries(
    all.flatMap((group, index) => {
      const own = styleOf(familyOf(group[0]))?.color;
      const shades = own ? SHADES.map((amount) => shaded(own, amount)) : [];
      const kin = all.filter(([first]) => idOf(first) === idOf(group[0]));
      const color = distinctColor(taken, kin.length <= SHADES.length ? shades : shades.slice(0, 1));
      taken.push(color);
      return group.map(({ label }, i): [string, Style] => {
        const shape = shapes[(group.length > 1 ? i : index) % shapes.length];
        return [label, { color, shape, dash: DASHES[i % DASHES.length] }];
      });
    }),
  );
}
