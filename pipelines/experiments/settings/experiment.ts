/** An experiment as plain data, whether it came from flags, a file or a page's controls. */
import type { Scenario } from "../../../core/scenario/scenario.ts";
import type { DelayOptions, ReadOptions } from "../../traces/types.ts";
import { LINK_SETTINGS, type SettingName, SETTINGS } from "./table.ts";
import type { Value } from "./values.ts";

/** A file, folder or set that is yet to be loaded. */
export interface FileChoice {
  readonly source: string;
  /** What results call it. */
  readonly name?: string;
  /** The traces to take from a folder or a set. */
  readonly only?: readonly { name: string; where?: string }[];
  readonly options: ReadOptions & DelayOptions;
  /** Its place in a sweep file, which begins any message about it. */
  readonly where?: string;
}

export const FILE_SETTINGS = ["trace", "uplink", "delay"] as const;
export type FileSetting = typeof FILE_SETTINGS[number];

/** The values of each setting. A file is a `FileChoice` until it is loaded, and then a name. */
export type Axes<File = string> = {
  readonly [Name in SettingName]?: readonly (Name extends FileSetting ? File : Value)[];
};

/** Every combination of the values is run. A setting that is left out has its default. */
export type Experiment<File = string> = Axes<File> & {
  /** The grid is run once for each of these, with its values in place of the common ones. */
  readonly paired?: readonly Axes<File>[];
  /** Stands in for the link and the path. A flow that names no scheme is under test. */
  readonly scenario?: Scenario;
};

/** Begins a message about a setting. */
export type Where = (name: SettingName) => string;
export const asFlag: Where = (name) => `--${name}`;

/** The grids that an experiment is made of. A pair that names a link replaces all common links. */
export function gridsOf<Grid extends Partial<Record<SettingName, unknown>>>(
  common: Grid,
  paired: readonly Grid[] = [],
): Grid[] {
  const noLinks = Object.fromEntries(LINK_SETTINGS.map((name) => [name, undefined]));
  return paired.length === 0 ? [common] : paired.map((pair) => (
    { ...common, ...(LINK_SETTINGS.some((name) => pair[name]) && noLinks), ...pair }
  ));
}

/** The values of a setting, or else its default, or else none. */
export function valuesOf(axes: Axes, name: SettingName): readonly Value[] {
  return axes[name] ?? [SETTINGS[name].default ?? []].flat();
}

/** The runs of a grid, from the number of values of each setting; for `repeats`, its value. */
export function runCount(counts: Partial<Record<SettingName, number>>): number {
  const { trace = 0, rate = 0, wifi = 0, offset = 1, ...others } = counts;
  const steadyOffsets = others.uplink || others.delay ? offset : 1;
  const links = trace * offset + (rate + wifi) * steadyOffsets;
  return Object.values(others).reduce((total, count) => total * count, links);
}
