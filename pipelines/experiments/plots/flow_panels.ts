/** What went on inside a run: a panel for each quantity, with a line for each flow. */
import type { Result } from "../../../core/metrics/result.ts";
import type { Axis, Layer, Panel } from "../../charts/chart.ts";
import { groups } from "../../tables/stats.ts";
import { type Column, flowColumns, hopColumns } from "../results/series.ts";

export interface PlottedRun {
  readonly label: string;
  /** It must have `series`. */
  readonly result: Result;
  /** The scheme of each flow. Default: the run's label. */
  readonly flowLabels?: readonly string[];
}

/** More lines than this in a panel cannot be told apart. */
export const MAX_FLOWS = 8;
/** These come first, in this order, and are drawn even if nothing happened. */
const LEADING = ["throughput_mbps", "queue_ms", "cwnd_packets", "sent_mbps", "rtt_ms", "drops"];
const OVER_CAPACITY = ["throughput_mbps", "sent_mbps"];

/** A name for each flow that is drawn; the second of a scheme is "Cubic #2". */
function namesOf({ label, result, flowLabels }: PlottedRun): string[] {
  const labels = result.flows.slice(0, MAX_FLOWS).map((_, flow) => flowLabels?.[flow] ?? label);
  return labels.map((name, flow) => {
    const earlier = labels.slice(0, flow).filter((other) => other === name).length;
    return earlier > 0 ? `${name} #${earlier + 1}` : name;
  });
}

function top(lists: readonly (readonly (number | null)[])[]): [number, number] {
  const most = lists.flat().reduce<number>((best, value) => Math.max(best, value ?? 0), 0);
  return [0, 1.05 * most || 1];
}

/** The capacity of the hop that has the least over the run. */
function capacityOf({ capacityMbps, hops, series }: Result): number[] {
  return series!.hops[hops.findIndex((hop) => hop.capacityMbps === capacityMbps)].capacityMbps;
}

/** Each run's panels. The delivered rate and the queuing delay have one scale in all runs. */
export function flowPanels(runs: readonly PlottedRun[]): Panel[][] {
  const flows = runs.flatMap(({ result }) => result.series!.flows.slice(0, MAX_FLOWS));
  const shared: Record<string, Axis["domain"]> = {
    throughput_mbps: top([
      ...runs.map(({ result }) => capacityOf(result)),
      ...flows.map((flow) => flow.throughputMbps),
    ]),
    queue_ms: top(flows.map((flow) => flow.queueMs)),
  };
  return runs.map((run) => {
    const series = run.result.series!;
    const timeS = (bin: number): number => bin * series.binMs / 1000;
    const layer = (kind: Layer["kind"], name: string, values: Column["values"]): Layer => ({
      kind,
      points: values.map((y, bin) => ({ series: name, x: timeS(bin), y })),
    });
    const lines = [
      ...namesOf(run).flatMap((owner, flow) =>
        flowColumns(series.flows[flow]).map((column) => ({ owner, ...column }))
      ),
      ...hopColumns(series).probes.map((column) => ({ owner: "Queue", ...column })),
    ];
    const rank = ([{ name }]: readonly Column[]): number => [...LEADING, name].indexOf(name);
    const worthDrawing = (group: readonly Column[]): boolean =>
      rank(group) < LEADING.length || group[0].name.includes("probe_") ||
      (group[0].name !== "goodput_mbps" && group.some(({ values }) => values.some(Boolean)));
    return groups(lines, (line) => line.name).filter(worthDrawing)
      .sort((a, b) => rank(a) - rank(b)).map((group): Panel => {
        const { name, title } = group[0];
        const under = OVER_CAPACITY.includes(name) ? [capacityOf(run.result)] : [];
        const signed = group.some(({ values }) => values.some((value) => value! < 0));
        const domain = signed ? undefined : top([...under, ...group.map(({ values }) => values)]);
        return {
          title: runs.length > 1 ? `${run.label}: ${title}` : title,
          x: { title: "Time (s)", domain: [0, timeS(series.queueMs.length)] },
          y: { title, bare: "title", domain: shared[name] ?? domain },
          heightPx: 70,
          zoom: true,
          layers: [
            ...under.map((values) => layer("area", "Capacity", values)),
            ...group.map(({ owner, values }) => layer("line", owner, values)),
          ],
        };
      });
  });
}
