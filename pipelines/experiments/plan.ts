/** From an experiment to its runs. */
import { refuse, within } from "../../core/input/errors.ts";
import { LIMITS } from "../../core/input/limits.ts";
import { resolveParams } from "../../core/input/params.ts";
import { scheduleOf } from "../../core/network/links.ts";
import { ackLinkFor, type PathOptions, pathScenario, traceLink } from "../../core/scenario/path.ts";
import {
  DEFAULTS,
  type FlowSpec,
  type LinkSpec,
  type Scenario,
} from "../../core/scenario/scenario.ts";
import type { Catalog, Scheme } from "../../core/scheme.ts";
import { simulate } from "../../core/simulate.ts";
import { traceMeanMbps, tracePeriodMs, type Traces } from "../../core/trace.ts";
import { catalogOf, type CheckedConfig, configsOf, type SchemeFiles } from "../run/configs.ts";
import { type Given, refText } from "../run/grammar.ts";
import { repeatOf } from "../run/repeats.ts";
import { memoized } from "../tables/memoized.ts";
import { combinations } from "../tables/stats.ts";
import { inStepWith, minRttMs } from "./delays.ts";
import {
  type Experiment,
  type Grid,
  gridsOf,
  type ValueOf,
  valuesOf,
} from "./settings/experiment.ts";
import { LINK_SETTINGS, PATH_SETTINGS, type SettingName } from "./settings/table.ts";
import { bufferPackets, flowsOf, queueOf } from "./settings/values.ts";

/** One run, in a form that stays small however many flows it has. */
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

export interface Link {
  /** As tables show it. */
  readonly name: string;
  readonly spec: LinkSpec;
  /** The ACK link that suits it. */
  readonly ackLink?: LinkSpec;
  meanMbps(): number;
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
  readonly schemes: readonly Scheme[];
}

/** These may be missing from a point of a grid, since they have no default. */
type Optional = "trace" | "rate" | "wifi" | "uplink" | "delay";
type Point =
  & { readonly [Name in Exclude<SettingName, Optional>]: ValueOf<Name> }
  & { readonly [Name in Optional]?: ValueOf<Name> };

/** Keeps an uplink apart from a trace of the same name: no file's name has a NUL in it. */
const uplinkKey = (name: Given): string => `\0${name}`;
/** Long enough for a Wi-Fi link to go through its rates. */
const WIFI_SURVEY_S = 60;

function linkOf({ trace, rate, wifi }: Point, traces: Traces): Link {
  if (wifi) {
    const idle = { scheme: "reno", source: { kind: "finite", bytes: 1 } } as const;
    const survey = pathScenario({ ...idle, link: wifi.parsed, durationS: WIFI_SURVEY_S });
    const meanMbps = memoized<void, number>(() => simulate(survey).capacityMbps);
    return { name: `Wi-Fi ${wifi.given}`, spec: wifi.parsed, meanMbps };
  }
  const name = trace ? String(trace.given) : `${rate!.given} Mbit/s`;
  const mbps = trace ? traceMeanMbps(trace.parsed) : rate!.parsed;
  const spec: LinkSpec = trace ? traceLink(name) : { kind: "fixed", mbps };
  return { name, spec, ackLink: ackLinkFor(spec, traces), meanMbps: () => mbps };
}

function periodOf({ trace, uplink, delay }: Point): number | undefined {
  const link = trace ?? uplink;
  if (link) return tracePeriodMs(link.parsed) / 1000;
  return delay && delay.parsed.intervalMs * delay.parsed.oneWayMs.length / 1000;
}

/** A function that gives all of a path except its scheme. Each setting takes effect here. */
function pathMaker(catalog: Catalog): (link: Link, point: Point) => Omit<PathOptions, "scheme"> {
  const queueFor = memoized(({ parsed, where }: Point["queue"]) =>
    parsed && within(where, () => queueOf(parsed, catalog))
  );
  const flowsFor = memoized(({ parsed, where }: Point["against"]) =>
    within(where, () => {
      const flows: FlowSpec[] = [];
      // A list that is over the limit is refused below, and need not be made in full.
      for (const ref of parsed) {
        if (flows.length <= LIMITS.flows) flows.push(...flowsOf(ref, catalog));
      }
      return flows;
    })
  );
  return (link, point) => {
    const { rtt, flows, delay, uplink, buffer: { parsed: size }, loss: { parsed: loss } } = point;
    const against = flowsFor(point.against);
    if (flows.parsed + against.length > LIMITS.flows) {
      refuse(point.against.where, `makes more than ${LIMITS.flows} flows in all`);
    }
    if (delay) {
      const minMs = minRttMs(delay);
      const reason = `the RTT must be at least ${minMs} ms, as ${delay.given} has it`;
      if (rtt.parsed < minMs) refuse(rtt.where, reason);
      if (against.some((flow) => flow.rttMs! < minMs)) refuse(point.against.where, reason);
    }
    return {
      varyingDelay: delay?.parsed,
      link: link.spec,
      ackLink: uplink ? traceLink(uplinkKey(uplink.given)) : link.ackLink,
      rttMs: rtt.parsed,
      flows: flows.parsed,
      durationS: point.duration.parsed,
      bufferPackets: typeof size === "number"
        ? size
        : within(point.buffer.where, () => bufferPackets(size, link.meanMbps(), rtt.parsed)),
      ...(typeof loss === "number" ? { lossRate: loss } : loss),
      jitterMs: point.jitter.parsed,
      reorder: point.reorder.parsed,
      source: point.source.parsed,
      queue: queueFor(point.queue),
      against,
    };
  };
}

/** Each link of a grid with each combination of the other settings. */
function pointsOf(grid: Grid): Point[] {
  const axisOf = (name: SettingName): [SettingName, unknown][] =>
    valuesOf(grid, name).map((value) => [name, value]);
  const axes = PATH_SETTINGS.map(axisOf).filter((axis) => axis.length > 0);
  return combinations([LINK_SETTINGS.flatMap(axisOf), ...axes]).map((entries) => {
    const point = Object.fromEntries(entries) as Point;
    if (!point.delay) return point;
    const delay = inStepWith(point.delay, [point.trace, point.uplink]);
    // A delay trace sets the RTT unless one is given.
    const rttMs = minRttMs(delay), rtt = { where: delay.where, given: rttMs, parsed: rttMs };
    return { ...point, delay, rtt: grid.rtt ? point.rtt : rtt };
  });
}

function pathSetups(
  experiment: Experiment,
  configs: readonly CheckedConfig[],
  catalog: Catalog,
  traces: Traces,
): Setup[] {
  const pathOf = pathMaker(catalog);
  const links = new Map<unknown, Link>();
  const firstFlows = memoized((count: number) => Array.from({ length: count }, (_, i) => i));
  let paths = gridsOf<Grid>(experiment, experiment.paired).flatMap(pointsOf).map((point) => {
    const key = point.trace ?? point.rate ?? point.wifi;
    const link = links.get(key) ?? linkOf(point, traces);
    links.set(key, link);
    const values = Object.fromEntries(Object.entries(point).map(([name, v]) => [name, v.given]));
    return { values, link, path: pathOf(link, point), periodS: periodOf(point) };
  });
  // Pairs may overlap, and a set-up that ran twice would count twice in a chart's means.
  if (experiment.paired) {
    paths = [...new Map(paths.map((each) => [JSON.stringify(each.values), each])).values()];
  }
  return configs.flatMap((config) =>
    paths.map(({ values, link, path, periodS }) => {
      const base = { scheme: config.scheme, params: config.params, ...path };
      return { config, values, link, base, periodS, tested: firstFlows(path.flows!) };
    })
  );
}

/** Refuses now what would otherwise fail in every run. */
function checkNames(scenario: Scenario, catalog: Catalog, traces: Traces): void {
  for (const side of ["hops", "ackHops"] as const) {
    scenario[side]?.forEach(({ link, queue }, index) => {
      const path = ["scenario", side, index];
      if (link.kind !== "wifi") scheduleOf(link, traces, [...path, "link"]);
      const specs = queue && catalog.queue(queue.id, [...path, "queue", "id"]).params;
      resolveParams(specs, queue?.params, [...path, "queue", "params"]);
    });
  }
  scenario.flows.forEach(({ scheme, params }, index) => {
    const path = ["scenario", "flows", index];
    resolveParams(catalog.scheme(scheme, [...path, "scheme"]).params, params, [...path, "params"]);
  });
}

/**
 * Flows without a `scheme` use the scheme under test, and hops without a `queue` then use its queue.
 * If every flow names its scheme, the scenario runs as it stands, and the first flow is under test.
 */
function scenarioSetup(scenario: Scenario, config: CheckedConfig, files: SchemeFiles): Setup {
  const { scheme } = config;
  const params = config.params && { params: config.params };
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
  return { config, values: { duration: base.durationS }, base, tested: open.length ? open : [0] };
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

/** Throws an InputError for values that do not fit together. `scenarioOf` gives a run's scenario. */
export function planOf(experiment: Experiment, files: SchemeFiles = new Map()): Plan {
  const { scenario, paired = [] } = experiment;
  const catalog = catalogOf(files);
  const configs = configsOf(valuesOf(experiment, "scheme"), files);
  const traces = Object.fromEntries(
    [experiment, ...paired].flatMap(({ trace = [], uplink = [] }) => [
      ...trace.map(({ given, parsed }) => [given, parsed]),
      ...uplink.map(({ given, parsed }) => [uplinkKey(given), parsed]),
    ]),
  );
  const setups = scenario
    ? configs.map((config) => scenarioSetup(scenario, config, files))
    : pathSetups(experiment, configs, catalog, traces);
  if (scenario) setups.forEach(({ base }) => checkNames(base as Scenario, catalog, traces));
  const schemes = [...new Set(files.values())];
  return { experiment, configs, setups, runs: runsOf(experiment, setups), traces, schemes };
}

/** What each flow of a set-up is called: as it is typed after `--against`. */
export function flowNames({ base }: Setup): string[] {
  const { flows } = scenarioOf({ base, seed: 0, repeat: 0 });
  const usualRttMs = "hops" in base ? undefined : base.rttMs;
  return flows.map(({ scheme, params, rttMs = usualRttMs, startS, stopS }) =>
    refText(scheme, {
      ...params,
      ...(rttMs !== usualRttMs && { rttMs: rttMs! }),
      ...(startS && { startS }),
      ...(stopS && { stopS }),
    })
  );
}
