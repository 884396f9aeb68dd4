/** From an experiment to its runs. */
import { messageOf, type Path, refuse, within } from "../../core/input/errors.ts";
import { scheduleOf } from "../../core/network/links.ts";
import { type PathOptions, pathScenario, traceLink } from "../../core/scenario/path.ts";
import {
  DEFAULTS,
  type FlowSpec,
  type HopSpec,
  type LinkSpec,
  type QueueSpec,
  type Scenario,
} from "../../core/scenario/scenario.ts";
import type { Catalog, Definition } from "../../core/scheme.ts";
import { splitParams } from "../../core/scheme_params.ts";
import type { Traces } from "../../core/trace.ts";
import {
  catalogOf,
  type CheckedConfig,
  configsOf,
  configText,
  queueSpecOf,
  type SchemeFiles,
} from "../run/configs.ts";
import { type Given, refText } from "../run/grammar.ts";
import { repeatOf } from "../run/repeats.ts";
import { memoized } from "../tables/memoized.ts";
import { type Link, linkOf, pathMaker, periodOf, pointsOf, uplinkKey } from "./path.ts";
import { type Experiment, type Grid, gridsOf, valuesOf } from "./settings/experiment.ts";
import { agreedQueue, type Names } from "./settings/flows.ts";
import { type SizeFiles, sourceParams, withSizes } from "./settings/sources.ts";
import type { SettingName } from "./settings/table.ts";

/** One run, in a form that stays small however many flows it has. */
export interface RunSpec {
  /** Shared by the runs that differ only in seed and repeat. */
  readonly base: PathOptions | Scenario;
  readonly seed: number;
  /** From 0. */
  readonly repeat: number;
  /** The flows under test, if there are competitors. */
  readonly own?: readonly number[];
}

export function scenarioOf({ base, seed, repeat }: RunSpec): Scenario {
  return repeatOf({ ..."hops" in base ? base : pathScenario(base), seed }, repeat);
}

/** The scenario with `tested` set, which the `own_` measures need beside competitors. */
export function measuredScenarioOf(run: RunSpec): Scenario {
  return { ...scenarioOf(run), ...(run.own && { tested: [...run.own] }) };
}

export function flowCount({ base }: RunSpec): number {
  if ("hops" in base) return base.flows.length;
  return (base.flows ?? 1) + (base.against?.length ?? 0) + (base.reverse?.length ?? 0);
}

/** What a mean is taken of: the runs that differ only in offset, seed and repeat. */
export interface Setup {
  readonly config: CheckedConfig;
  /** One value of each setting that is in use, except for the scheme and the samples. */
  readonly values: Readonly<Partial<Record<SettingName, Given>>>;
  /** Absent in a whole scenario. */
  readonly link?: Link;
  /** At offset 0. */
  readonly base: PathOptions | Scenario;
  /** The period of the trace or delay that the offset applies to. Absent if there is none. */
  readonly periodS?: number;
  /** The indexes of the flows under test. */
  readonly tested: readonly number[];
  /** Whether its totals are of other flows than just those. */
  readonly competes: boolean;
  /** The files of flow sizes that its sources name. */
  readonly sizes: SizeFiles;
}

export interface Run extends RunSpec {
  readonly setup: Setup;
  /** Null where nothing follows a trace. */
  readonly offset_s: number | null;
}

export interface Plan {
  readonly experiment: Experiment;
  readonly configs: readonly CheckedConfig[];
  readonly setups: readonly Setup[];
  /** By scheme, link, path, offset, seed and repeat; the last varies fastest. */
  readonly runs: readonly Run[];
  /** What `simulate` needs beside a run's scenario. */
  readonly traces: Traces;
  readonly schemes: readonly Definition[];
}

/** Refuses now a queue that would fail in every run. */
function checkQueue(
  { queue, bufferPackets = DEFAULTS.bufferPackets }: Pick<HopSpec, "queue" | "bufferPackets">,
  catalog: Catalog,
  path: Path = [],
): void {
  if (!queue) return;
  const owner = catalog.queue(queue.id, [...path, "id"]);
  const { own } = splitParams(owner, queue.params, [...path, "params"]);
  if (!("check" in owner)) return;
  try {
    owner.check?.(own, bufferPackets);
  } catch (error) {
    refuse(path, messageOf(error));
  }
}

function pathSetups(
  experiment: Experiment,
  configs: readonly CheckedConfig[],
  names: Names,
  traces: Traces,
): Setup[] {
  const { catalog, sizes } = names;
  const pathOf = pathMaker(names);
  const links = new Map<unknown, Link>();
  const firstFlows = memoized((count: number) => Array.from({ length: count }, (_, i) => i));
  let paths = gridsOf<Grid>(experiment, experiment.paired).flatMap(pointsOf).map((point) => {
    const key = point.trace ?? point.rate ?? point.wifi;
    const link = links.get(key) ?? linkOf(point, traces);
    links.set(key, link);
    const values = Object.fromEntries(Object.entries(point).map(([name, v]) => [name, v.given]));
    const path = pathOf(link, point);
    checkQueue(path, catalog, [point.queue.parsed ? point.queue.where : point.against.where]);
    const { ackQueue: queue, ackBufferPackets: bufferPackets } = path;
    checkQueue({ queue, bufferPackets }, catalog, [point.reverse.where]);
    return { values, link, path, periodS: periodOf(point) };
  });
  // Pairs may overlap, and a set-up that ran twice would count twice in a chart's means.
  if (experiment.paired) {
    paths = [...new Map(paths.map((each) => [JSON.stringify(each.values), each])).values()];
  }
  return configs.flatMap((config) =>
    paths.map(({ values, link, path, periodS }) => {
      const base = { scheme: config.scheme, params: config.params, ...path };
      if (config.over) {
        const [name, own] = [configText(config), queueSpecOf(config.over)];
        base.queue = within(name, () => agreedQueue([own, path.queue]));
        checkQueue(base, catalog, [name]);
      }
      const [tested, competes] = [firstFlows(path.flows!), path.against!.length > 0];
      return { config, values, link, base, periodS, sizes, tested, competes };
    })
  );
}

/** Refuses now what would otherwise fail in every run. */
function checkNames(scenario: Scenario, catalog: Catalog, traces: Traces): void {
  for (const side of ["hops", "ackHops"] as const) {
    scenario[side]?.forEach(({ link, ...hop }, index) => {
      const path = ["scenario", side, index];
      if (link.kind !== "wifi") scheduleOf(link, traces, [...path, "link"]);
      checkQueue(hop, catalog, [...path, "queue"]);
    });
  }
  scenario.flows.forEach(({ scheme, params }, index) => {
    const path = ["scenario", "flows", index];
    splitParams(catalog.scheme(scheme, [...path, "scheme"]), params, [...path, "params"]);
  });
}

/**
 * Flows without a `scheme` use the scheme under test, and hops without a `queue` then use its queue.
 * If every flow names its scheme, the scenario runs as it stands, and the first flow is under test.
 */
function scenarioSetup(scenario: Scenario, config: CheckedConfig, { files, sizes }: Names): Setup {
  const { scheme, over } = config;
  const params = config.params && { params: config.params };
  const idOf = (name: string): string => files.get(name)?.id ?? name;
  const indexesOf = (holds: (flow: FlowSpec) => boolean): number[] =>
    scenario.flows.flatMap((flow, index) => holds(flow) ? [index] : []);
  const open = indexesOf((flow) => flow.scheme === undefined);
  const tested = open.length > 0 ? open : [0];
  if (over && scenario.hops.every((hop) => hop.queue)) {
    refuse(["scenario", "hops"], `all name a queue, which leaves none for ${configText(config)}`);
  }
  const ownQueue = over ? queueSpecOf(over) : { id: scheme, ...params };
  const usual = open.length > 0 ? ownQueue : undefined;
  const withQueue = (hop: HopSpec, fallback?: QueueSpec): HopSpec => {
    const queue = hop.queue ? { ...hop.queue, id: idOf(hop.queue.id) } : fallback;
    return { ...hop, ...(queue && { queue }) };
  };
  const base: Scenario = {
    ...scenario,
    hops: scenario.hops.map((hop) => withQueue(hop, usual)),
    ...(scenario.ackHops && { ackHops: scenario.ackHops.map((hop) => withQueue(hop)) }),
    flows: scenario.flows.map((flow) => ({
      ...flow,
      ...flow.scheme === undefined ? { scheme, ...params } : { scheme: idOf(flow.scheme) },
      ...(flow.source && { source: withSizes(flow.source, sizes) }),
    })),
  };
  const competes = `${tested}` !== `${indexesOf((flow) => !flow.reverse)}`;
  return { config, values: { duration: base.durationS }, base, tested, competes, sizes };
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
  const offsets = valuesOf(experiment, "offset").map(({ parsed }) => parsed);
  const seeds = experiment.seed?.map(({ parsed }) => parsed) ??
    [experiment.scenario?.seed ?? DEFAULTS.seed];
  const [{ parsed: repeats }] = valuesOf(experiment, "repeats");
  const runs: Run[] = [];
  for (const setup of setups) {
    const own = setup.competes ? setup.tested : undefined;
    for (const offset_s of setup.periodS === undefined ? [null] : offsets) {
      const base = offset_s ? atOffset(setup.base as PathOptions, offset_s) : setup.base;
      for (const seed of seeds) {
        for (let repeat = 0; repeat < repeats; repeat++) {
          runs.push({ setup, offset_s, seed, repeat, base, own });
        }
      }
    }
  }
  return runs;
}

/** Throws an InputError for values that do not fit together. `scenarioOf` gives a run's scenario. */
export function planOf(experiment: Experiment, files: SchemeFiles = new Map()): Plan {
  const { scenario, paired = [], sizes = new Map() } = experiment;
  const catalog = catalogOf(files), names = { catalog, files, sizes };
  const configs = configsOf(valuesOf(experiment, "scheme"), files);
  const traces = Object.fromEntries(
    [experiment, ...paired].flatMap(({ trace = [], uplink = [] }) => [
      ...trace.map(({ given, parsed }) => [given, parsed]),
      ...uplink.filter(({ parsed }) => typeof parsed !== "number")
        .map(({ given, parsed }) => [uplinkKey(given), parsed]),
    ]),
  );
  const setups = scenario
    ? configs.map((config) => scenarioSetup(scenario, config, names))
    : pathSetups(experiment, configs, names, traces);
  if (scenario) setups.forEach(({ base }) => checkNames(base as Scenario, catalog, traces));
  const schemes = [...new Set(files.values())];
  return { experiment, configs, setups, runs: runsOf(experiment, setups), traces, schemes };
}

/** What each flow of a set-up is called: as it is typed after `--against`. */
export function flowNames({ base, tested, sizes }: Setup): string[] {
  const { flows } = scenarioOf({ base, seed: 0, repeat: 0 });
  const usualRttMs = "hops" in base ? undefined : base.rttMs;
  return flows.map(({ scheme, params, rttMs = usualRttMs, startS, stopS, source }, index) =>
    refText(scheme, {
      ...params,
      ...(rttMs !== usualRttMs && { rttMs: rttMs! }),
      ...(startS && { startS }),
      ...(stopS && { stopS }),
      ...(source && !("hops" in base) && index >= tested.length && sourceParams(source, sizes)),
    })
  );
}

/** Whether each flow of a set-up runs in the other direction. */
export function flowDirections({ base }: Setup): boolean[] {
  return scenarioOf({ base, seed: 0, repeat: 0 }).flows.map(({ reverse = false }) => reverse);
}
