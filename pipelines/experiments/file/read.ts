/**
 * The sweep file, version 1. Every later release must open it and find the same grid in it: keys may
 * be added, but a change to what a key means, or to a default, takes a new version beside this one.
 */
import { basename, dirname, extname } from "node:path";
import { SCHEMES } from "../../../core/catalog.ts";
import type { ParamValue } from "../../../core/input/params.ts";
import type { Scenario } from "../../../core/scenario/scenario.ts";
import { validateScenario } from "../../../core/scenario/validate.ts";
import type { SchemeChoice } from "../../charts/choice.ts";
import { digest } from "../../run/digest.ts";
import {
  type Bounds,
  type Ref,
  type SchemeRef,
  schemeText,
  splitList,
  type Value,
} from "../../run/grammar.ts";
import { combinations, sum, unique } from "../../tables/stats.ts";
import { type Loaded, loadExperiment } from "../load.ts";
import { type Plan, planOf } from "../plan.ts";
import { setupNotes } from "../results/notes.ts";
import {
  type Experiment,
  FILE_SETTINGS,
  type FileRef,
  gridsOf,
  type Request,
  runCount,
} from "../settings/experiment.ts";
import { asKey, readingOf } from "../settings/read_options.ts";
import { withSizes } from "../settings/sources.ts";
import {
  LINK_SETTINGS,
  parseSetting,
  PATH_SETTINGS,
  SAMPLE_SETTINGS,
  type SettingName,
  SETTINGS,
} from "../settings/table.ts";
import { CHOICE_KEYS, choiceOf } from "./choice.ts";
import { type Field, parseFields, readText } from "./fields.ts";

export const FORMAT_VERSION = 1;
export const MAX_RUNS = 1_000_000;
/** Each combination holds all of a scheme's parameters, so their number is bounded before any is made. */
const MAX_PARAMS = 1000;

/** Beside a trace's options, it lets a file that is clear without them ignore them. */
export const OPTIONAL_KEY = "if_needed";

/** What a pair may set. */
const PAIRABLE = [...LINK_SETTINGS, ...PATH_SETTINGS];
/** All else is the scenario's to say. */
const BESIDE_SCENARIO: readonly string[] = ["trace", "seed", "repeats"];

/** What the library's scenarios have, and a sweep says in another way. */
const NOT_IN_FILES = {
  record: "sweep --series writes a time series, and --plot draws it",
  distributions: "sweep --cdf gives them",
  tested: "the flows under test are those that name no scheme",
};

/** The values of an axis, which can be counted without being made. */
interface Axis<T> {
  readonly count: number;
  list(): T[];
}

/** The settings that a file or one of its pairs gives, except for the schemes. */
type FileGrid = Partial<Record<SettingName, Axis<Value<unknown> | FileRef> & { field: Field }>>;

interface SweepFile {
  readonly root: Field;
  readonly title?: string;
  /** Paths in it are relative to `folder`. */
  choiceIn(folder: string): SchemeChoice;
  /** One for each scheme that the file lists. `count` includes those that `all` stands for. */
  readonly schemes: readonly Axis<Value<SchemeRef>>[];
  readonly common: FileGrid;
  readonly paired: readonly FileGrid[];
  readonly scenario?: { readonly field: Field; readonly value: Scenario };
}

function listed<T>(values: T[]): Axis<T> {
  return { count: values.length, list: () => values };
}

/** Drops the noise of binary fractions, so that three steps of 0.1 make 0.3. */
function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

function rangeOf(field: Field, bounds: Bounds): Axis<number> {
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

/** One value or a list. A repeated value would pass for a further sample, so it is refused. */
function listOf<T>(field: Field, read: (item: Field) => T, keyOf: (value: T) => unknown): Axis<T> {
  const seen = new Set<unknown>();
  return listed(
    field.items().map((item) => {
      const value = read(item);
      if (seen.has(keyOf(value))) item.refuse(`${keyOf(value)} is listed twice`);
      seen.add(keyOf(value));
      return value;
    }),
  );
}

function settingValue(name: SettingName, item: Field): Value<unknown> {
  const { value } = item;
  const { bounds } = SETTINGS[name];
  const isNumber = typeof value === "number";
  if (bounds && !isNumber && typeof value !== "string") item.number(bounds);
  return parseSetting(name, isNumber ? value : item.text(), item.where);
}

function axisOf(name: SettingName, field: Field): Axis<Value<unknown> | FileRef> {
  const { bounds, isFile } = SETTINGS[name];
  const { value, where } = field;
  if (isFile) {
    const refs = field.items().map((item) => fileRef(name, item));
    return { count: sum(refs.map(({ only }) => only?.length ?? 1)), list: () => refs };
  }
  if (name === "repeats") {
    const repeats = settingValue(name, field);
    return { count: Number(repeats.given), list: () => [repeats] };
  }
  if (name === "seed" && Number(value) > 1 && !Array.isArray(value)) {
    field.refuse(`write [${value}] for one seed, or { from: 1, to: ${value} } for ${value} seeds`);
  }
  if (!field.isMap) return listOf(field, (item) => settingValue(name, item), ({ given }) => given);
  if (!bounds) field.mustBe(`text as after --${name}, or a list of such`);
  const { count, list } = rangeOf(field, bounds);
  return { count, list: () => list().map((given) => ({ given, parsed: given, where })) };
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

/** A scheme with each combination of the parameters that are listed under it. */
function schemeAxis(
  base: Value<SchemeRef>,
  params: readonly [string, Field][] = [],
): Axis<Value<SchemeRef>> {
  const { name } = base.parsed;
  const axes = params.map(([key, field]) => {
    if (Object.hasOwn(base.parsed.params, key)) field.refuse("is set twice");
    return field.isMap ? rangeOf(field, {}) : listOf(field, paramValue, (value) => value);
  });
  const whereByParam = Object.fromEntries(params.map(([key, { where }]) => [key, where]));
  const valueOf = (values: ParamValue[]): Value<SchemeRef> => {
    const own = Object.fromEntries(params.map(([key], i) => [key, values[i]]));
    const added = (ref: Ref): Ref => ({ ...ref, params: { ...ref.params, ...own } });
    const { unsplit } = base.parsed;
    const parsed = { ...added(base.parsed), ...(unsplit && { unsplit: added(unsplit) }) };
    return { given: schemeText(parsed), parsed, where: base.where, whereByParam };
  };
  return {
    count: axes.reduce((total, { count }) => total * count, name === "all" ? SCHEMES.length : 1),
    list: () => combinations<ParamValue>(axes.map(({ list }) => list())).map(valueOf),
  };
}

function schemeAxes(field: Field): Axis<Value<SchemeRef>>[] {
  if (!field.isMap) {
    return splitList(field.text())
      .map((text) => schemeAxis(parseSetting("scheme", text, field.where)));
  }
  const { scheme, params } = field.keys(["scheme"], ["params"]);
  const entries = params?.entries() ?? [];
  if (entries.length > MAX_PARAMS) {
    params!.refuse(`has ${entries.length} keys; the limit is ${MAX_PARAMS}`);
  }
  return [schemeAxis(parseSetting("scheme", scheme.text(), scheme.where), entries)];
}

function fileRef(setting: SettingName, field: Field): FileRef {
  if (SETTINGS[setting].bounds && typeof field.value === "number") {
    return { source: String(field.value), options: {}, where: field.where };
  }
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
    scenario.flows.map((flow) => (
      { scheme: "", ...flow as object, ...(flow?.source && { source: withSizes(flow.source) }) }
    ));
  field.locating(() => validateScenario(flows ? { ...scenario, flows } : scenario));
  for (const [key, instead] of Object.entries(NOT_IN_FILES)) {
    if (key in scenario) field.refuse(`leave out "${key}"; ${instead}`);
  }
  if (scenario.flows.some((flow) => flow.scheme === undefined && flow.params)) {
    field.refuse('a flow under test takes its "params" from "schemes"');
  }
  return scenario;
}

/** What the file means by a scenario, with the schemes and traces that it leaves unsaid. */
function aroundScenario(
  field: Field,
  schemes: SweepFile["schemes"] | undefined,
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
  const [{ scheme: name, params = {} }] = value.flows;
  const links = [...value.hops, ...value.ackHops ?? []].map((hop) => hop.link);
  const traces = unique(links.flatMap((link) => link.kind === "trace" ? [link.trace] : []))
    .map((source) => ({ source, name: source, options: {}, where: field.where }));
  return {
    schemes: schemes ?? [listed([{ given: name, parsed: { name, params }, where: field.where }])],
    common: { trace: { field, ...listed(traces) }, ...common },
    scenario: { field, value },
  };
}

/** Refuses a grid that is too large. It expands nothing. `loaded` says how many traces a folder held. */
function checkSize(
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
  const runs = sum(schemes.map(({ count }) => count)) * sum(grids.map(runCount));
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
    ...CHOICE_KEYS,
    "schemes",
    ...keysOf(names),
    "paired",
    "scenario",
  ]);
  if (!keys.schemes && !keys.scenario) root.refuse('the key "schemes" is missing');
  const common = gridOf(keys, names);
  const paired =
    keys.paired?.items().map((pair) => gridOf(pair.keys([], keysOf(PAIRABLE)), PAIRABLE)) ?? [];
  const schemes = keys.schemes?.items().flatMap(schemeAxes);
  if (keys.scenario) keys.paired?.refuse("does not apply to a scenario");
  else {
    const grids = gridsOf(common, paired);
    if (grids.some((grid) => !LINK_SETTINGS.some((name) => grid[name]))) {
      root.refuse('give "traces", "rates_mbps" or both, or else "wifi" or a "scenario"');
    }
    const hasFile = (grid: FileGrid, name: SettingName): boolean =>
      grid[name]?.field.items().some(({ value }) => typeof value !== "number") ?? false;
    if (!grids.some((grid) => FILE_SETTINGS.some((name) => hasFile(grid, name)))) {
      common.offset?.field.refuse("apply to traces, and there are none");
    }
  }
  const file: SweepFile = {
    root,
    title: keys.title?.text(),
    choiceIn: (folder) => choiceOf(keys, folder),
    paired,
    ...keys.scenario
      ? aroundScenario(keys.scenario, schemes, common)
      : { schemes: schemes!, common },
  };
  checkSize(file);
  return file;
}

export interface Sweep extends Plan, Pick<Loaded, "userSchemes" | "files" | "paths" | "notes"> {
  readonly title: string;
  readonly choice: SchemeChoice;
  readonly file: { readonly name: string; readonly digest: string };
}

function requestOf(grid: FileGrid): Request {
  return Object.fromEntries(Object.entries(grid).map(([name, axis]) => [name, axis.list()]));
}

/** Reads the file at `path` and all that it names. `name` begins every message. */
export async function loadSweep(path: string, name: string): Promise<Sweep> {
  const text = await readText(path, name);
  const file = parseSweep(text, name);
  const { experiment, schemes, notes, ...loaded } = await loadExperiment({
    ...requestOf(file.common),
    scheme: file.schemes.flatMap((axis) => axis.list()),
    ...(file.paired.length > 0 && { paired: file.paired.map(requestOf) }),
    ...(file.scenario && { scenario: file.scenario.value }),
  }, { kind: "file", folder: dirname(path) });
  checkSize(file, experiment);
  const make = (): Plan => planOf(experiment, schemes);
  const plan = file.scenario ? file.scenario.field.locating(make) : make();
  return {
    ...plan,
    ...loaded,
    title: file.title ?? basename(path, extname(path)),
    choice: file.choiceIn(dirname(path)),
    file: { name: basename(path), digest: digest(text) },
    notes: [...notes, ...setupNotes(plan, asKey)],
  };
}
