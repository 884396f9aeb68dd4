/** From an experiment, and the files that it names, to its runs. */
import { refuse } from "../../core/input/check.ts";
import { LIMITS } from "../../core/input/limits.ts";
import { type Params, resolveParams } from "../../core/input/params.ts";
import { leastDelayMs } from "../../core/net/disturbances.ts";
import { scheduleOf, type Traces } from "../../core/network/links.ts";
import type { Catalog } from "../../core/network/network.ts";
import { ackLinkFor, type PathOptions, pathScenario, traceLink } from "../../core/scenario/path.ts";
import {
  DEFAULTS,
  type LinkSpec,
  type Scenario,
  type VaryingDelay,
} from "../../core/scenario/scenario.ts";
import { validateScenario } from "../../core/scenario/validate.ts";
import type { Scheme } from "../../core/scheme.ts";
import { simulate } from "../../core/simulate.ts";
import { traceMeanMbps, tracePeriodMs } from "../../core/trace.ts";
import { catalogOf, type Contender, contendersOf, type SchemeFiles } from "../run/contenders.ts";
import { repeatOf } from "../run/repeats.ts";
import { combinations } from "../tables/stats.ts";
import {
  asFlag,
  type Axes,
  type Experiment,
  gridsOf,
  valuesOf,
  type Where,
} from "./settings/experiment.ts";
import { LINK_SETTINGS, PATH_SETTINGS, type SettingName, SETTINGS } from "./settings/table.ts";
import {
  parseAgainst,
  parseBuffer,
  parseLoss,
  parseQueue,
  parseReorder,
  parseSource,
  parseWifi,
  RTT_MS,
  type Value,
} from "./settings/values.ts";

export interface RunSpec {
  /** Shared by the runs that differ only in seed and repeat. */
  readonly base: PathOptions | Scenario;
  readonly seed: number;
  /** From 0. */
  readonly repeat: number;
}

export function scenarioOf({ base, seed, repeat }: RunSpec): Scenario {
  return repeatOf({ ..."hops" in base ? base : pathScenario(base), seed }, repeat);
}

export function flowCount({ base }: RunSpec): number {
  return "hops" in base ? base.flows.length : (base.flows ?? 1) + (base.against?.length ?? 0);
}

/** What an experiment's files hold, by the names that it gives them. */
export interface Materials {
  readonly traces?: Traces;
  readonly uplinks?: Traces;
  readonly delays?: Readonly<Record<string, VaryingDelay>>;
  readonly schemes?: SchemeFiles;
}

/** A scheme with one value for each of its parameters. */
export interface Variant extends Contender {
  readonly definition: Scheme;
  /** `params` over the defaults. */
  readonly values: Params;
}

export interface Link {
  /** As tables show it. */
  readonly name: string;
  readonly spec: LinkSpec;
  /** The ACK link that suits it. */
  readonly ackLink?: LinkSpec;
  meanMbps(): number;
}

export type Values = Readonly<Partial<Record<SettingName, Value>>>;

/** What a mean is taken of: the runs that differ only in offset, seed and repeat. */
export interface Setup {
  readonly variant: Variant;
  /** One value of each setting that is in use, but for the scheme and the samples. */
  readonly values: Values;
  /** Absent in a whole scenario. */
  readonly link?: Link;
  /** At offset 0. */
  readonly base: PathOptions | Scenario;
  /** The time after which what the offset applies to repeats; absent if there is no such thing. */
  readonly periodS?: number;
  /** The indexes of the flows under test. */
  readonly tested: readonly number[];
}

export interface Run extends RunSpec {
  readonly setup: Setup;
  /** Null where nothing follows a trace. */
  readonly offset_s: number | null;
}

export interface Plan {
  readonly experiment: Experiment;
  readonly variants: readonly Variant[];
  readonly setups: readonly Setup[];
  /** By scheme, link, path, offset, seed and repeat; the last varies fastest. */
  readonly runs: readonly Run[];
  /** What `simulate` needs beside a run's scenario. */
  readonly traces: Traces;
  readonly schemes: readonly Scheme[];
}

/** Keeps an uplink apart from a trace of the same name: no file's name has a NUL in it. */
const uplinkKey = (name: Value): string => `\0${name}`;
/** Long enough for a Wi-Fi link to go through its rates. */
const WIFI_SURVEY_S = 60;

function memoized<Key, Result>(make: (key: Key) => Result): (key: Key) => Result {
  const made = new Map<Key, Result>();
  return (key) => (made.has(key) ? made : made.set(key, make(key))).get(key)!;
}

function linkOf(name: SettingName, value: Value, traces: Traces, where: Where): Link {
  if (name === "wifi") {
    const spec = parseWifi(String(value), where(name));
    const idle = { scheme: "reno", source: { kind: "finite", bytes: 1 } } as const;
    let mbps: number | undefined;
    const meanMbps = (): number =>
      mbps ??=
        simulate(pathScenario({ ...idle, link: spec, durationS: WIFI_SURVEY_S })).capacityMbps;
    return { name: `Wi-Fi ${value}`, spec, meanMbps };
  }
  if (name === "rate") {
    const spec = { kind: "fixed", mbps: Number(value) } as const;
    const ackLink = ackLinkFor(spec, traces);
    return { name: `${value} Mbit/s`, spec, ackLink, meanMbps: () => spec.mbps };
  }
  if (!Object.hasOwn(traces, value)) refuse(where(name), `there is no trace called ${value}`);
  const spec = traceLink(String(value));
  const mbps = traceMeanMbps(traces[value]);
  return { name: String(value), spec, ackLink: ackLinkFor(spec, traces), meanMbps: () => mbps };
}

/** A delay trace holds in both directions. */
function leastRttMs(delay: VaryingDelay): number {
  return Math.max(2 * leastDelayMs(delay), RTT_MS.min!);
}

function periodOf({ trace, uplink, delay }: Values, materials: Materials): number | undefined {
  if (trace !== undefined) return tracePeriodMs(materials.traces![trace]) / 1000;
  if (uplink !== undefined) return tracePeriodMs(materials.uplinks![uplink]) / 1000;
  if (delay === undefined) return undefined;
  const { intervalMs, oneWayMs } = materials.delays![delay];
  return intervalMs * oneWayMs.length / 1000;
}

/** A function that gives all of a path but its scheme. It reads each text only once. */
function pathMaker(
  { delays = {}, schemes: files = new Map() }: Materials,
  where: Where,
): (link: Link, values: Values) => Omit<PathOptions, "scheme"> {
  const reader = <T>(name: SettingName, parse: (text: string, where: string) => T) =>
    memoized((value: Value | undefined) => parse(String(value), where(name)));
  const buffer = reader("buffer", parseBuffer);
  const loss = reader("loss", parseLoss);
  const reorder = reader("reorder", parseReorder);
  const source = reader("source", parseSource);
  const queue = reader("queue", (text, at) => parseQueue(text, files, at));
  const against = reader("against", (text, at) => parseAgainst(text, files, at));
  return (link, values) => {
    const rttMs = Number(values.rtt);
    const flows = Number(values.flows);
    if (flows + against(values.against).length > LIMITS.flows) {
      refuse(where("against"), `makes more than ${LIMITS.flows} flows in all`);
    }
    const varyingDelay = values.delay === undefined ? undefined : delays[values.delay];
    if (varyingDelay) {
      const leastMs = leastRttMs(varyingDelay);
      const short = (name: SettingName): never =>
        refuse(where(name), `the RTT must be at least ${leastMs} ms, as ${values.delay} has it`);
      if (rttMs < leastMs) short("rtt");
      if (against(values.against).some((flow) => flow.rttMs! < leastMs)) short("against");
    }
    return {
      varyingDelay,
      link: link.spec,
      ackLink: values.uplink === undefined ? link.ackLink : traceLink(uplinkKey(values.uplink)),
      rttMs,
      flows,
      durationS: Number(values.duration),
      bufferPackets: typeof values.buffer === "number"
        ? values.buffer
        : buffer(values.buffer)(link.meanMbps(), rttMs),
      ...(typeof values.loss === "number" ? { lossRate: values.loss } : loss(values.loss)),
      jitterMs: Number(values.jitter),
      reorder: reorder(values.reorder),
      source: source(values.source),
      queue: queue(values.queue),
      against: against(values.against),
    };
  };
}

/** Each link of a grid with each combination of the other settings. */
function valueSets(grid: Axes, { delays }: Materials): [link: SettingName, values: Values][] {
  const names = PATH_SETTINGS.filter((name) => valuesOf(grid, name).length > 0);
  const paths = combinations(names.map((name) => valuesOf(grid, name)))
    .map((values) => Object.fromEntries(names.map((name, i) => [name, values[i]])))
    // A delay trace sets the RTT unless one is given.
    .map((path) =>
      path.delay === undefined || grid.rtt
        ? path
        : { ...path, rtt: leastRttMs(delays![path.delay]) }
    );
  return LINK_SETTINGS.flatMap((name) =>
    valuesOf(grid, name).flatMap((value) =>
      paths.map((path): [SettingName, Values] => [name, { [name]: value, ...path }])
    )
  );
}

function pathSetups(
  experiment: Experiment,
  variants: readonly Variant[],
  materials: Materials,
  where: Where,
): Setup[] {
  const { traces = {} } = materials;
  const links = Object.fromEntries(
    LINK_SETTINGS.map((
      name,
    ) => [name, memoized((value: Value) => linkOf(name, value, traces, where))]),
  );
  let sets = gridsOf<Axes>(experiment, experiment.paired).flatMap((grid) =>
    valueSets(grid, materials)
  );
  // Pairs may overlap, and a set-up that ran twice would count twice in a chart's means.
  if (experiment.paired) {
    sets = [...new Map(sets.map((set) => [JSON.stringify(set), set])).values()];
  }
  const pathOf = pathMaker(materials, where);
  const firstFlows = memoized((count: number) => Array.from({ length: count }, (_, i) => i));
  const paths = sets.map(([name, values]) => {
    const link = links[name](values[name]!);
    return { values, link, path: pathOf(link, values), periodS: periodOf(values, materials) };
  });
  return variants.flatMap((variant) =>
    paths.map(({ values, link, path, periodS }) => {
      const base = { scheme: variant.scheme, params: variant.params, ...path };
      return { variant, values, link, base, periodS, tested: firstFlows(path.flows!) };
    })
  );
}

/** Refuses now what would otherwise fail in every run. */
function checkScenario(scenario: Scenario, catalog: Catalog, traces: Traces): void {
  validateScenario(scenario);
  for (const list of ["hops", "ackHops"] as const) {
    scenario[list]?.forEach(({ link, queue }, index) => {
      const field = `scenario.${list}[${index}]`;
      if (link.kind !== "wifi") scheduleOf(link, traces, `${field}.link`);
      const specs = queue && catalog.queue(queue.id, `${field}.queue.id`).params;
      resolveParams(specs ?? {}, queue?.params, `${field}.queue.params`);
    });
  }
  scenario.flows.forEach(({ scheme, params }, index) => {
    const field = `scenario.flows[${index}]`;
    resolveParams(
      catalog.scheme(scheme, `${field}.scheme`).params ?? {},
      params,
      `${field}.params`,
    );
  });
}

/**
 * The scheme under test takes the flows that name none, and then also the hops that name no queue.
 * If every flow names its scheme, the scenario runs as it stands, and the first flow is under test.
 */
function scenarioSetup(scenario: Scenario, variant: Variant, materials: Materials): Setup {
  const { traces = {}, schemes: files = new Map() } = materials;
  const { scheme } = variant;
  const params = variant.params && { params: variant.params };
  const idOf = (name: string): string => files.get(name)?.id ?? name;
  const open = scenario.flows.flatMap((flow, index) => flow.scheme === undefined ? [index] : []);
  const base: Scenario = {
    ...scenario,
    hops: scenario.hops.map((hop) =>
      hop.queue
        ? { ...hop, queue: { ...hop.queue, id: idOf(hop.queue.id) } }
        : { ...hop, ...(open.length > 0 && { queue: { id: scheme, ...params } }) }
    ),
    flows: scenario.flows.map((flow) =>
      flow.scheme === undefined
        ? { ...flow, scheme, ...params }
        : { ...flow, scheme: idOf(flow.scheme) }
    ),
  };
  checkScenario(base, catalogOf(files), traces);
  return { variant, values: { duration: base.durationS }, base, tested: open.length ? open : [0] };
}

function atOffset(path: PathOptions, offsetS: number): PathOptions {
  const moved = (link: LinkSpec): LinkSpec =>
    link.kind === "trace" ? traceLink(link.trace, offsetS) : link;
  return {
    ...path,
    link: moved(path.link as LinkSpec),
    ackLink: path.ackLink && moved(path.ackLink),
    varyingDelay: path.varyingDelay && { ...path.varyingDelay, offsetS },
  };
}

function runsOf(experiment: Experiment, setups: readonly Setup[]): Run[] {
  const offsets = valuesOf(experiment, "offset").map(Number);
  const seeds = (experiment.seed ?? [experiment.scenario?.seed ?? DEFAULTS.seed]).map(Number);
  const repeats = Number(valuesOf(experiment, "repeats")[0]);
  const runs: Run[] = [];
  for (const setup of setups) {
    for (const offset_s of setup.periodS === undefined ? [null] : offsets) {
      const base = offset_s ? atOffset(setup.base as PathOptions, offset_s) : setup.base;
      for (const seed of seeds) {
        for (let repeat = 0; repeat < repeats; repeat++) {
          runs.push({ setup, offset_s, seed, repeat, base });
        }
      }
    }
  }
  return runs;
}

/** Throws an InputError for a value that cannot be read. `scenarioOf` gives a run's scenario. */
export function planOf(experiment: Experiment, materials: Materials = {}, where = asFlag): Plan {
  const { traces, uplinks = {}, schemes: files = new Map() } = materials;
  const catalog = catalogOf(files);
  const choices = (experiment.scheme ?? [SETTINGS.scheme.default]).map(String);
  const variants = contendersOf(choices, files, where("scheme")).map((contender): Variant => {
    const definition = catalog.scheme(contender.scheme, where("scheme"));
    const values = resolveParams(definition.params ?? {}, contender.params, where("scheme"));
    return { ...contender, definition, values };
  });
  const { scenario } = experiment;
  const setups = scenario
    ? variants.map((variant) => scenarioSetup(scenario, variant, materials))
    : pathSetups(experiment, variants, materials, where);
  const ackTraces = Object.entries(uplinks).map(([name, trace]) => [uplinkKey(name), trace]);
  return {
    experiment,
    variants,
    setups,
    runs: runsOf(experiment, setups),
    traces: { ...traces, ...Object.fromEntries(ackTraces) },
    schemes: [...new Set<Scheme>(files.values())],
  };
}
