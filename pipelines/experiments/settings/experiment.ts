/** An experiment as plain data, whether it came from flags, a file or a page's controls. */
import type { Scenario, VaryingDelay } from "../../../core/scenario/scenario.ts";
import type { Trace } from "../../../core/trace.ts";
import { numberOf, type Value } from "../../run/grammar.ts";
import type { DelayOptions, LoadedDelay, Reading, ReadOptions, Rows } from "../../traces/types.ts";
import type { SizeFiles } from "./sources.ts";
import { LINK_SETTINGS, type Parsed, parseSetting, type SettingName, SETTINGS } from "./table.ts";

/** A file, folder or set that is yet to be loaded. */
export interface FileRef {
  readonly source: string;
  /** What results call it. */
  readonly name?: string;
  /** The traces to take from a folder or a set. */
  readonly only?: readonly { name: string; where: string }[];
  readonly options: ReadOptions & DelayOptions;
  /** Its line in a sweep file, which begins any message about it. */
  readonly where?: string;
}

export const FILE_SETTINGS = ["trace", "uplink", "delay"] as const;
export type FileSetting = typeof FILE_SETTINGS[number];

/** Whether the text of a setting that names files is a number instead, unless a file has that name. */
export function namesNumber(name: SettingName, text: string): boolean {
  return SETTINGS[name].bounds !== undefined && !Number.isNaN(numberOf(text));
}

/** One value of a setting. That of a file has its name as `given`, and its contents as `parsed`. */
export type ValueOf<Name extends SettingName> =
  & Value<
    Name extends "delay" ? VaryingDelay
      : Name extends FileSetting ? Trace | Parsed<Name>
      : Parsed<Name>
  >
  & { readonly rows?: Rows };

export function fileValue(
  file: ({ readonly name: string } & Pick<Reading, "trace" | "rows">) | Omit<LoadedDelay, "how">,
): ValueOf<FileSetting> {
  const { name, rows } = file;
  if ("trace" in file) return { given: name, parsed: file.trace, where: name, rows };
  const { intervalMs, oneWayMs } = file;
  return { given: name, parsed: { intervalMs, oneWayMs }, where: name, rows };
}

/** The values of each setting. */
export type Grid = { readonly [Name in SettingName]?: readonly ValueOf<Name>[] };

/** The same, before the files are loaded. */
export type Request = Omit<Grid, FileSetting> & Partial<Record<FileSetting, readonly FileRef[]>>;

/** Every combination of the values is run. A setting that is left out has its default. */
export type Experiment<Values = Grid> = Values & {
  /** The grid is run once for each of these, with its values in place of the common ones. */
  readonly paired?: readonly Values[];
  /** Takes the place of the link and the path. A flow that names no scheme is under test. */
  readonly scenario?: Scenario;
  /** The files of flow sizes that its sources name, once they are loaded. */
  readonly sizes?: SizeFiles;
};

/** The grids that an experiment is made of. A pair that names a link replaces all common links. */
export function gridsOf<Values extends Partial<Record<SettingName, unknown>>>(
  common: Values,
  paired: readonly Values[] = [],
): Values[] {
  const noLinks = Object.fromEntries(LINK_SETTINGS.map((name) => [name, undefined]));
  return paired.length === 0 ? [common] : paired.map((pair) => (
    { ...common, ...(LINK_SETTINGS.some((name) => pair[name]) && noLinks), ...pair }
  ));
}

/** The values of a setting, or else its default, or else none. */
export function valuesOf<Name extends SettingName>(
  grid: Grid,
  name: Name,
): readonly ValueOf<Name>[] {
  const usual = [SETTINGS[name].default ?? []].flat();
  return grid[name] ?? usual.map((given) => parseSetting(name, given, name) as ValueOf<Name>);
}

/** The runs of a grid, from the number of values of each setting; for `repeats`, its value. */
export function runCount(counts: Partial<Record<SettingName, number>>): number {
  const { trace = 0, rate = 0, wifi = 0, offset = 1, ...others } = counts;
  const steadyOffsets = others.uplink || others.delay ? offset : 1;
  const links = trace * offset + (rate + wifi) * steadyOffsets;
  return Object.values(others).reduce((total, count) => total * count, links);
}
