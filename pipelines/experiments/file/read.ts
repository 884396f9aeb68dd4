/**
 * The sweep file, version 1. Every later release must open it and find the same grid in it: keys may
 * be added, but a change to what a key means, or to a default, takes a new version beside this one.
 */
import { basename, dirname, extname } from "node:path";
import { SCHEMES } from "../../../core/catalog.ts";
import { InputError } from "../../../core/input/errors.ts";
import type { ParamValue } from "../../../core/input/params.ts";
import type { Scenario } from "../../../core/scenario/scenario.ts";
import { validateScenario } from "../../../core/scenario/validate.ts";
import { digest } from "../../run/cache.ts";
import { choiceText, contendersOf, type SchemeFiles, splitChoices } from "../../run/contenders.ts";
import { loadSchemeFiles } from "../../run/lineup.ts";
import { combinations, sum, unique } from "../../tables/stats.ts";
import { type Loaded, loadExperiment } from "../load.ts";
import { type Plan, planOf } from "../plan.ts";
import { setupNotes } from "../results/notes.ts";
import {
  type Axes,
  type Experiment,
  FILE_SETTINGS,
  type FileChoice,
  gridsOf,
  runCount,
} from "../settings/experiment.ts";
import { readingOf, withKeys } from "../settings/read_options.ts";
import {
  LINK_SETTINGS,
  PATH_SETTINGS,
  SAMPLE_SETTINGS,
  type SettingName,
  SETTINGS,
} from "../settings/table.ts";
import { type Bounds, decimal, parseAgainst, parseQueue, type Value } from "../settings/values.ts";
import { type Field, parseFields, readText } from "./fields.ts";

export const FORMAT_VERSION = 1;
export const MAX_RUNS = 1_000_000;

/** Beside a trace's options, it lets a file that is clear without them ignore them. */
export const OPTIONAL_KEY = "if_needed";

/** What a pair may set. */
const PAIRABLE = [...LINK_SETTINGS, ...PATH_SETTINGS];
/** All else is the scenario's to say. */
const BESIDE_SCENARIO: readonly string[] = ["trace", "seed", "repeats"];

/** The values of an axis, which can be counted without being made. */
export interface Values<T> {
  readonly count: number;
  list(): T[];
}

export interface SchemeEntry {
  readonly field: Field;
  /** As on the command line. */
  readonly choices: readonly string[];
  readonly params: readonly { name: string; field: Field; values: Values<ParamValue> }[];
}

/** The settings that a file or one of its pairs gives, but for the schemes. */
export type FileGrid = Partial<Record<SettingName, Values<Value | FileChoice> & { field: Field }>>;

export interface SweepFile {
  readonly root: Field;
  readonly title?: string;
  readonly schemes: readonly SchemeEntry[];
  readonly common: FileGrid;
  readonly paired: readonly FileGrid[];
  readonly scenario?: { readonly field: Field; readonly value: Scenario };
}

function listed<T>(values: T[]): Values<T> {
  return { count: values.length, list: () => values };
}

/** Drops the noise of binary fractions, so that three steps of 0.1 make 0.3. */
function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

function rangeOf(field: Field, bounds: Bounds): Values<number> {
  const keys = field.keys(["from", "to"], ["step"]);
  const from = keys.from.number(bounds);
  const to = keys.to.number({ ...bounds, min: from });
  const step = keys.step?.number({ integer: bounds.integer }) ?? 1;
  if (step <= 0) keys.step!.mustBe("above 0");
  if (step > to - from && from < to && !keys.step) field.refuse('this range needs a "step"');
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  const value = (_: unknown, index: number): number =>
    Math.min(to, tidy(from + tidy(index * step)));
  return { count, list: () => Array.from({ length: count }, value) };
}

/** One value, a list or a range. A repeated value would pass for a further sample. */
function valuesOf<T>(field: Field, bounds: Bounds, read: (item: Field) => T): Values<T | number> {
  if (field.isMap) return rangeOf(field, bounds);
  const seen = new Set<T>();
  for (const item of field.items()) {
    const value = read(item);
    if (seen.has(value)) item.refuse(`${value} is listed twice`);
    seen.add(value);
  }
  return listed([...seen]);
}

function settingValue(name: SettingName, item: Field): Value {
  const { bounds, parse } = SETTINGS[name];
  const isText = typeof item.value === "string" && Number.isNaN(decimal(item.value));
  if (bounds && !(parse && isText)) return item.number(bounds);
  const text = typeof item.value === "number" ? String(item.value) : item.text();
  parse?.(text, item.where);
  return text;
}

function axisOf(name: SettingName, field: Field): Values<Value | FileChoice> {
  const { bounds, isFile } = SETTINGS[name];
  const { value } = field;
  if (isFile) {
    const choices = field.items().map((item) => fileChoice(name, item));
    return { count: sum(choices.map(({ only }) => only?.length ?? 1)), list: () => choices };
  }
  if (name === "repeats") {
    const repeats = field.number(bounds);
    return { count: repeats, list: () => [repeats] };
  }
  if (name === "seed" && typeof value === "number" && value > 1) {
    field.refuse(`write [${value}] for one seed, or { from: 1, to: ${value} } for ${value} seeds`);
  }
  if (!bounds && field.isMap) field.mustBe(`text as after --${name}, or a list of such`);
  return valuesOf(field, bounds ?? {}, (item) => settingValue(name, item));
}

function keysOf(names: readonly SettingName[]): string[] {
  return names.flatMap((name) => [SETTINGS[name].key, SETTINGS[name].alias ?? []].flat());
}

function gridOf(keys: Partial<Record<string, Field>>, names: readonly SettingName[]): FileGrid {
  return Object.fromEntries(names.flatMap((name) => {
    const [field, twin] = keysOf([name]).flatMap((key) => keys[key] ?? []);
    twin?.refuse(`is another name for ${SETTINGS[name].key}; give only one of them`);
    return field ? [[name, { field, ...axisOf(name, field) }]] : [];
  }));
}

function paramValue(item: Field): ParamValue {
  if (typeof item.value === "boolean") return item.value;
  if (typeof item.value !== "string") return item.number();
  return item.value.includes(":") ? item.mustBe("text without a colon") : item.text();
}

function schemeEntry(field: Field): SchemeEntry {
  if (!field.isMap) return { field, choices: splitChoices(field.text()), params: [] };
  const { scheme, params } = field.keys(["scheme"], ["params"]);
  return {
    field: scheme,
    choices: [scheme.text()],
    params: params?.entries().map(([name, field]) => (
      { name, field, values: valuesOf(field, {}, paramValue) }
    )) ?? [],
  };
}

function fileChoice(setting: SettingName, field: Field): FileChoice {
  if (!field.isMap) return { source: field.text(), options: {}, where: field.where };
  const reading = readingOf(setting);
  const own = setting === "delay" ? ["name"] : ["name", "only", OPTIONAL_KEY];
  const keys: Partial<Record<string, Field>> = field.keys(["trace"], [
    ...own,
    ...reading.map(({ key }) => key),
  ]);
  const options = reading.flatMap(({ key, option, bounds }) => {
    const given = keys[key];
    if (!given) return [];
    const isNumber = typeof given.value === "number";
    return [[
      option,
      bounds ? given.number(bounds) : isNumber ? String(given.value) : given.text(),
    ]];
  });
  const optional = keys[OPTIONAL_KEY];
  if (optional && typeof optional.value !== "boolean") optional.mustBe("true or false");
  return {
    source: keys.trace!.text(),
    where: keys.trace!.where,
    name: keys.name?.text(),
    only: keys.only?.items().map((item) => ({ name: item.text(), where: item.where })),
    options: { ...Object.fromEntries(options), shared: optional?.value },
  };
}

/** A scenario as the library takes it, except that a flow under test names no scheme. */
function scenarioOf(field: Field): Scenario {
  const scenario = field.plain() as Scenario;
  const flows = Array.isArray(scenario?.flows) &&
    scenario.flows.map((flow) => ({ scheme: "", ...flow as object }));
  field.locating(() => validateScenario(flows ? { ...scenario, flows } : scenario));
  if (scenario.record) field.refuse('a sweep keeps no time series; leave out "record"');
  if (scenario.flows.some((flow) => flow.scheme === undefined && flow.params)) {
    field.refuse('a flow under test takes its "params" from "schemes"');
  }
  return scenario;
}

/** What the file means by a scenario, with the schemes and traces that it leaves unsaid. */
function aroundScenario(
  field: Field,
  schemes: SchemeEntry[] | undefined,
  common: FileGrid,
): Pick<SweepFile, "schemes" | "common" | "scenario"> {
  const value = scenarioOf(field);
  for (const [name, axis] of Object.entries(common)) {
    if (!BESIDE_SCENARIO.includes(name)) {
      axis.field.refuse("does not apply to a scenario; set it there");
    }
  }
  const isOpen = value.flows.some((flow) => flow.scheme === undefined);
  if (isOpen && !schemes) {
    field.refuse('a flow names no scheme; give it one, or list "schemes" to try in it');
  }
  if (!isOpen && schemes) {
    field.refuse('every flow names its scheme, which leaves none for "schemes"');
  }
  const [{ scheme, params }] = value.flows;
  const links = [...value.hops, ...value.ackHops ?? []].map((hop) => hop.link);
  const traces = unique(links.flatMap((link) => link.kind === "trace" ? [link.trace] : []))
    .map((source) => ({ source, name: source, options: {}, where: field.where }));
  return {
    schemes: schemes ?? [{ field, choices: [choiceText(scheme, params)], params: [] }],
    common: { trace: { field, ...listed(traces) }, ...common },
    scenario: { field, value },
  };
}

function product(counts: readonly number[]): number {
  return counts.reduce((total, count) => total * count, 1);
}

/** Refuses a grid that is too large. It expands nothing. `loaded` says how many traces a folder held. */
export function checkSize(
  { root, schemes, common, paired, scenario }: SweepFile,
  loaded?: Experiment,
): void {
  const names = loaded && [loaded, ...loaded.paired ?? []];
  const [counts, ...pairCounts] = [common, ...paired].map((grid, index) =>
    Object.fromEntries(
      Object.entries(grid).map(([name, { count }]) => {
        const setting = FILE_SETTINGS.find((each) => each === name);
        return [name, (setting && names?.[index][setting]?.length) ?? count];
      }),
    )
  );
  const grids = scenario ? [{ ...counts, trace: 1 }] : gridsOf(counts, pairCounts);
  const variants = sum(
    schemes.map(({ choices, params }) =>
      sum(choices.map((choice) => /^all(:|$)/.test(choice) ? SCHEMES.length : 1)) *
      product(params.map(({ values }) => values.count))
    ),
  );
  const runs = variants * sum(grids.map(runCount));
  if (runs <= MAX_RUNS) return;
  const shown = (count: number): string => Math.min(count, 1e15).toLocaleString("en-US");
  root.refuse(`the grid has at least ${shown(runs)} runs; the limit is ${shown(MAX_RUNS)}`);
}

/** Comes first, since a later version's keys are not misspellings. */
function checkVersion(root: Field): void {
  if (!root.isMap) {
    root.refuse(`not a sweep file, which begins with "version: ${FORMAT_VERSION}" and "schemes:"`);
  }
  const [, version] = root.entries().find(([key]) => key === "version") ?? [];
  if (!version || version.value === FORMAT_VERSION) return;
  if (version.number({ min: 1, integer: true }) > FORMAT_VERSION) {
    version.refuse(`${version.value} needs a later abcsim; this one reads ${FORMAT_VERSION}`);
  }
}

/** Checks all that can be checked without other files. `name` begins every message. */
export function parseSweep(text: string, name: string): SweepFile {
  const root = parseFields(text, name);
  checkVersion(root);
  const names = [...PAIRABLE, ...SAMPLE_SETTINGS];
  const keys: Partial<Record<string, Field>> = root.keys(["version"], [
    "title",
    "schemes",
    ...keysOf(names),
    "paired",
    "scenario",
  ]);
  if (!keys.schemes && !keys.scenario) root.refuse('the key "schemes" is missing');
  const common = gridOf(keys, names);
  const paired =
    keys.paired?.items().map((pair) => gridOf(pair.keys([], keysOf(PAIRABLE)), PAIRABLE)) ?? [];
  const schemes = keys.schemes?.items().map(schemeEntry);
  if (keys.scenario) keys.paired?.refuse("does not apply to a scenario");
  else {
    const grids = gridsOf(common, paired);
    if (grids.some((grid) => !LINK_SETTINGS.some((name) => grid[name]))) {
      root.refuse('give "traces", "rates_mbps" or both, or else "wifi" or a "scenario"');
    }
    if (!grids.some((grid) => FILE_SETTINGS.some((name) => grid[name]))) {
      common.offset?.field.refuse("apply to traces, and there are none");
    }
  }
  const file: SweepFile = {
    root,
    title: keys.title?.text(),
    paired,
    ...keys.scenario
      ? aroundScenario(keys.scenario, schemes, common)
      : { schemes: schemes!, common },
  };
  checkSize(file);
  return file;
}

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
