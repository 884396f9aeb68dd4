/** The panels of `--plot`: what went on inside each run, over time. */
import type { Result } from "../../../core/metrics/result.ts";
import { type Axis, type Cell, inRows, type Layer, type Panel } from "../../charts/chart.ts";
import { groups } from "../../tables/stats.ts";
import { type Column, flowColumns, hopColumns, namedHops } from "../results/series.ts";

export interface PlottedRun {
  readonly label: string;
  /** It must have `series`. */
  readonly result: Result;
  /** A different name for each flow that is drawn. */
  readonly flowLabels: readonly string[];
  /** The flow that stands for the run, which is its first under test. */
  readonly lead: number;
}

/** These come first, in this order. */
const LEADING = ["throughput_mbps", "queue_ms", "cwnd_packets", "sent_mbps", "rtt_ms", "drops"];
/** The first of those get the most room, and are drawn even if nothing happened. */
const MAIN = LEADING.slice(0, 2);
const OVER_CAPACITY = ["throughput_mbps", "sent_mbps"];
/** A scheme that is limited only by its rate has a huge window. Windows this far apart get a log axis. */
const LOG_SPAN = 100;
/** The probes of more schemes than this would not fit a page. */
export const MAX_PROBED_RUNS = 6;
const MAX_HOPS = 6;
export const ALL_FLOWS = "All flows";

type Line = Column & { readonly owner: string };

/** The capacity of the bottleneck: the hop with the lowest mean capacity. */
function capacityOf({ capacityMbps, hops, series }: Result): number[] {
  return series!.hops[hops.findIndex((hop) => hop.capacityMbps === capacityMbps)].capacityMbps;
}

function flowLines({ result, flowLabels }: PlottedRun): Line[] {
  return flowLabels.flatMap((owner, flow) =>
    flowColumns(result.series!.flows[flow]).map((column) => ({ owner, ...column }))
  );
}

/** A queue's probes take the colour of the scheme under test. */
function queueLines({ result, flowLabels, lead }: PlottedRun): Line[] {
  const owner = flowLabels[lead];
  return hopColumns(result.series!).probes.map((column) => ({ owner, ...column }));
}

/** The lines of each quantity. Goodput would only repeat the delivered rate. */
function quantities(lines: readonly Line[]): Line[][] {
  const rank = ([{ name }]: readonly Line[]): number => [...LEADING, name].indexOf(name);
  return groups(lines.filter(({ name }) => name !== "goodput_mbps"), ({ name }) => name)
    .sort((a, b) => rank(a) - rank(b));
}

function has(lines: readonly Line[], isWanted: (value: number | null) => boolean): boolean {
  return lines.some(({ values }) => values.some(isWanted));
}

function peaksDifferWidely(lines: readonly Line[]): boolean {
  const peaks = lines.map(({ values }) => values.reduce<number>((a, b) => Math.max(a, b ?? 0), 0));
  return Math.max(...peaks) > LOG_SPAN * Math.min(...peaks.filter(Boolean));
}

/** `result` gives the times, and the capacity unless another is given. */
function panelOf(lines: readonly Line[], result: Result, capacity = capacityOf(result)): Panel {
  const { name, title } = lines[0];
  const { binMs, queueMs } = result.series!;
  const timeS = (bin: number): number => bin * binMs / 1000;
  const layer = (kind: Layer["kind"], series: string, values: Column["values"]): Layer => (
    { kind, points: values.map((y, bin) => ({ series, x: timeS(bin), y })) }
  );
  const isMain = MAIN.includes(name);
  const log = name === "cwnd_packets" && peaksDifferWidely(lines);
  const y: Axis = isMain ? { title, shared: true } : { title: "", log };
  return {
    title: isMain ? undefined : title,
    x: { title: "Time (s)", domain: [0, timeS(queueMs.length)] },
    y,
    heightPx: isMain ? 105 : 65,
    zoom: true,
    layers: [
      ...OVER_CAPACITY.includes(name) ? [layer("area", "Capacity", capacity)] : [],
      // The first flow comes first in the legend, but is drawn last so that no other covers it.
      { kind: "line", points: lines.map(({ owner }) => ({ series: owner, x: 0, y: null })) },
      ...lines.toReversed().map(({ owner, values }) => layer("line", owner, values)),
    ],
  };
}

/** Where several links carry data: what each delivered in all, over its capacity. */
function hopPanels(runs: readonly PlottedRun[]): Panel[] {
  const [{ result }] = runs, hops = namedHops(result.series!);
  if (hops.length === 1) return [];
  return hops.slice(0, MAX_HOPS).map(({ hop, title }, index) => {
    const lines = runs.map(({ result, flowLabels, lead }) => ({
      owner: flowLabels.length > 1 && runs.length === 1 ? ALL_FLOWS : flowLabels[lead],
      name: "sent_mbps",
      title: `${title.replace("Queue", "Link")}, all flows (Mbit/s)`,
      values: namedHops(result.series!)[index].hop.throughputMbps,
    }));
    return panelOf(lines, result, hop.capacityMbps);
  });
}

/** Whether the runs' flows would be too many, or too alike in name, to share the main panels. */
export function needsColumns(runs: readonly PlottedRun[]): boolean {
  return runs.length > 1 && runs.some(({ flowLabels }) => flowLabels.length > 1);
}

export interface FlowCells {
  /** The delivered rate and the queuing delay. */
  readonly main: Cell[];
  /** The rows of smaller panels that go under them. */
  readonly rest: Cell[][];
  /** The quantities that get no panel, because they were always 0. */
  readonly zeros: string[];
}

/**
 * Runs are overlaid. Runs of several flows get a cell each for the main quantities, and only
 * their leading flows are overlaid in the others.
 */
export function flowCells(runs: readonly PlottedRun[]): FlowCells {
  const isSplit = needsColumns(runs);
  const stackOf = (some: readonly PlottedRun[]): Panel[] =>
    quantities(some.flatMap(flowLines)).slice(0, MAIN.length)
      .map((lines) => panelOf(lines, some[0].result));
  const titled = (run: PlottedRun): Panel[] =>
    stackOf([run]).map((panel, i) => i === 0 ? { ...panel, title: run.label } : panel);
  const overlaid = runs.flatMap((run) =>
    flowLines(run).filter(({ owner }) => !isSplit || owner === run.flowLabels[run.lead])
  );
  const others = quantities([...overlaid, ...runs.flatMap(queueLines)])
    .slice(MAIN.length).filter((lines) => has(lines, (value) => value !== null))
    .filter(([{ name }]) => runs.length <= MAX_PROBED_RUNS || !name.includes("probe_"));
  const rest = others.filter((lines) => has(lines, Boolean))
    .map((lines) => panelOf(lines, runs[0].result));
  rest.unshift(...hopPanels(runs));
  return {
    main: isSplit ? runs.map(titled) : [stackOf(runs)],
    rest: inRows(rest, rest.length > 9 ? 4 : 3),
    zeros: others.filter((lines) => !has(lines, Boolean)).map(([{ name }]) => name),
  };
}
