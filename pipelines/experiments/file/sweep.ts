/** From a sweep file to its plan. */
import { basename, dirname, extname } from "node:path";
import { InputError } from "../../../core/input/errors.ts";
import { digest } from "../../run/cache.ts";
import { contendersOf, type SchemeFiles, splitChoices } from "../../run/contenders.ts";
import { loadSchemeFiles } from "../../run/lineup.ts";
import { combinations } from "../../tables/stats.ts";
import { type Field, readText } from "./fields.ts";
import type { Axes, FileChoice } from "../settings/experiment.ts";
import { checkSize, type FileGrid, parseSweep, type SchemeEntry } from "./read.ts";
import { type Loaded, loadExperiment } from "../load.ts";
import { setupNotes } from "../results/notes.ts";
import { type Plan, planOf } from "../plan.ts";
import { withKeys } from "../settings/read_options.ts";
import type { SettingName } from "../settings/table.ts";
import { parseAgainst, parseQueue } from "../settings/values.ts";

export interface Sweep extends Plan, Pick<Loaded, "userSchemes" | "files" | "notes"> {
  readonly title: string;
  readonly file: { readonly name: string; readonly digest: string };
}

/** The users' schemes that `choices` name. A refusal names the line of `field`. */
async function filesOf(
  field: Field,
  choices: readonly string[],
  folder: string,
): Promise<SchemeFiles> {
  try {
    return (await loadSchemeFiles(choices, folder)).files;
  } catch (error) {
    throw error instanceof InputError ? field.refuse(error.message) : error;
  }
}

/** An entry spelled out as on the command line. Each part is tried alone, to name its line. */
async function choicesOf(entry: SchemeEntry, folder: string): Promise<string[]> {
  const { field, choices, params } = entry;
  const files = await filesOf(field, choices, folder);
  const [first] = contendersOf(choices, files, field.where);
  const lists = [choices];
  for (const { name, field, values } of params) {
    if (!/^[^:=]+$/.test(name)) field.refuse("is not the name of a parameter");
    if (Object.hasOwn(first.params ?? {}, name)) field.refuse("is set twice");
    const settings = values.list().map((value) => `${name}=${value}`);
    contendersOf(settings.map((setting) => `${choices[0]}:${setting}`), files, field.where);
    lists.push(settings);
  }
  return combinations(lists).map((parts) => parts.join(":"));
}

/** A grid's values, with those that name schemes tried alone, to name their lines. */
async function axesOf(grid: FileGrid, folder: string): Promise<Axes<FileChoice>> {
  for (const [name, parse] of [["against", parseAgainst], ["queue", parseQueue]] as const) {
    for (const item of grid[name]?.field.items() ?? []) {
      parse(item.text(), await filesOf(item, splitChoices(item.text()), folder), item.where);
    }
  }
  return Object.fromEntries(Object.entries(grid).map(([name, axis]) => [name, axis.list()]));
}

/** Reads the file at `path` and all that it names. `name` begins every message. */
export async function loadSweep(path: string, name: string): Promise<Sweep> {
  const text = await readText(path, name);
  const file = parseSweep(text, name);
  const folder = dirname(path);
  const choices = [];
  for (const entry of file.schemes) choices.push(await choicesOf(entry, folder));
  const grids = [];
  for (const grid of [file.common, ...file.paired]) grids.push(await axesOf(grid, folder));
  const [common, ...paired] = grids;
  const { experiment, materials, notes, ...loaded } = await loadExperiment({
    ...common,
    scheme: choices.flat(),
    ...(paired.length > 0 && { paired }),
    ...(file.scenario && { scenario: file.scenario.value }),
  }, { kind: "file", folder });
  checkSize(file, experiment);
  const where = (setting: SettingName): string => {
    const fields = setting === "scheme"
      ? [file.schemes[0].field]
      : [file.common, ...file.paired].map((grid) => grid[setting]?.field);
    return (fields.find(Boolean) ?? file.root).where;
  };
  const make = (): Plan => planOf(experiment, materials, where);
  const plan = file.scenario ? file.scenario.field.locating(make) : make();
  return {
    ...plan,
    ...loaded,
    title: file.title ?? basename(path, extname(path)),
    file: { name: basename(path), digest: digest(text) },
    notes: [...notes, ...setupNotes(plan).map(withKeys)],
  };
}
