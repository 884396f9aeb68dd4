/** Loads the files that an experiment names. */
import { refuse } from "../../core/input/check.ts";
import { hidingNotes, splitChoices } from "../run/contenders.ts";
import { loadSchemeFiles } from "../run/lineup.ts";
import type { UserScheme } from "../run/user_scheme.ts";
import { unique } from "../tables/stats.ts";
import type { LoadedDelay, LoadedTrace } from "../traces/types.ts";
import { unusedNotes } from "../traces/tables/unused.ts";
import {
  type Axes,
  type Experiment,
  FILE_SETTINGS,
  type FileChoice,
} from "./settings/experiment.ts";
import type { Materials } from "./plan.ts";
import { withKeys } from "./settings/read_options.ts";
import { loadDelays, loadTraces, type Named, type Origin } from "./traces.ts";

export interface Loaded {
  /** With a name in place of each file. */
  readonly experiment: Experiment;
  readonly materials: Materials;
  readonly userSchemes: readonly UserScheme[];
  readonly files: {
    readonly trace: readonly Named<LoadedTrace>[];
    readonly uplink: readonly Named<LoadedTrace>[];
    readonly delay: readonly Named<LoadedDelay>[];
  };
  /** Lines for standard error, on how the files were read. */
  readonly notes: readonly string[];
}

/** The settings whose values may name the file of a user's scheme. */
export const SCHEME_SETTINGS = ["scheme", "against", "queue"] as const;

function schemeChoices({ paired = [], scenario, ...common }: Experiment<FileChoice>): string[] {
  return [
    ...(common.scheme ?? []).map(String),
    ...[common, ...paired].flatMap(({ against = [], queue = [] }) => [...against, ...queue])
      .flatMap((value) => splitChoices(String(value))),
    ...scenario?.flows.flatMap((flow) => flow.scheme ?? []) ?? [],
    ...scenario?.hops.flatMap((hop) => hop.queue?.id ?? []) ?? [],
  ];
}

function readingNotes(files: Loaded["files"], grids: readonly Axes<FileChoice>[]): string[] {
  const given = {
    delay: grids.some((grid) => grid.delay || grid.rtt),
    loss: grids.some((grid) => grid.loss),
  };
  const own = <T extends { kind: string }>(all: readonly T[]): T[] =>
    all.filter(({ kind }) => kind === "user");
  return [
    ...own(files.trace).flatMap((
      each,
    ) => [`${each.name}: ${each.how}`, ...unusedNotes(each, given)]),
    ...own(files.uplink).map(({ name, how }) => `${name} (ACK direction): ${how}`),
    ...files.delay.map(({ name, how }) => `${name}: ${how}`),
  ];
}

export async function loadExperiment(
  request: Experiment<FileChoice>,
  origin: Origin,
): Promise<Loaded> {
  const { files: schemes, userSchemes } = await loadSchemeFiles(
    schemeChoices(request),
    origin.folder,
  );
  const grids = [request, ...request.paired ?? []];
  const [traces, uplinks, delays] = FILE_SETTINGS.map((name) =>
    grids.flatMap((grid) => grid[name] ?? [])
  );
  const trace = await loadTraces(traces, origin);
  const uplink = await loadTraces(uplinks, origin);
  const delay = await loadDelays(delays, origin);
  const files = { trace: trace.named, uplink: uplink.named, delay: delay.named };
  if (origin.kind === "flags" && files.uplink.length > 1) {
    refuse("--uplink", `${uplinks[0].source} holds several traces; name one of them`);
  }
  const [common, ...paired] = grids.map((grid): Axes => ({
    ...grid as Axes<never>,
    ...Object.fromEntries(
      FILE_SETTINGS.filter((name) => grid[name]).map((name) => [
        name,
        files[name].filter(({ choices }) => choices.some((each) => grid[name]!.includes(each)))
          .map((file) => file.name),
      ]),
    ),
  }));
  const byName = (all: readonly LoadedTrace[]): Materials["traces"] =>
    Object.fromEntries(all.map(({ name, trace }) => [name, trace]));
  const notes = unique([
    ...hidingNotes(schemes.values()),
    ...trace.notes,
    ...uplink.notes,
    ...readingNotes(files, grids),
  ]);
  return {
    experiment: { ...common, ...(request.paired && { paired }) },
    materials: {
      traces: byName(files.trace),
      uplinks: byName(files.uplink),
      delays: Object.fromEntries(
        files.delay.map(({ name, intervalMs, oneWayMs }) => [name, { intervalMs, oneWayMs }]),
      ),
      schemes,
    },
    userSchemes,
    files,
    notes: origin.kind === "file" ? notes.map(withKeys) : notes,
  };
}
