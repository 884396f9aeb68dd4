/** A run's time series as named columns, for `--series` and `--plot`. */
import type {
  FlowSeries,
  HopSeries,
  Probes,
  Result,
  Series,
} from "../../../core/metrics/result.ts";
import type { Row } from "../../tables/csv.ts";

export interface Column {
  /** In a CSV file, and on a chart. */
  readonly name: string;
  readonly title: string;
  readonly values: readonly (number | null)[];
}

function probeColumns(probes: Probes, prefix: string, title: string): Column[] {
  return Object.entries(probes).map(([name, values]) => (
    { name: prefix + name, title: `${title} ${name}`, values }
  ));
}

export function flowColumns(flow: FlowSeries): Column[] {
  const { cwndPackets = [], ...probes } = flow.probes;
  return [
    { name: "sent_mbps", title: "Sent (Mbit/s)", values: flow.sentMbps },
    { name: "throughput_mbps", title: "Delivered (Mbit/s)", values: flow.throughputMbps },
    { name: "goodput_mbps", title: "Goodput (Mbit/s)", values: flow.goodputMbps },
    { name: "queue_ms", title: "Queuing delay (ms)", values: flow.queueMs },
    { name: "rtt_ms", title: "Smoothed RTT (ms)", values: flow.rttMs },
    { name: "cwnd_packets", title: "Window (packets)", values: cwndPackets },
    { name: "pacing_mbps", title: "Pacing rate (Mbit/s)", values: flow.pacingMbps },
    { name: "drops", title: "Drops (packets a bin)", values: flow.drops },
    { name: "marks", title: "CE marks (packets a bin)", values: flow.marks },
    ...probeColumns(probes, "probe_", "Probe"),
  ];
}

/** The hops that carry data. Their names have an index if there are several in one direction. */
export function namedHops(
  { hops, ackHops = [] }: Pick<Series, "hops" | "ackHops">,
): { hop: HopSeries; prefix: string; title: string }[] {
  return [
    ...hops.map((hop, index) =>
      hops.length > 1
        ? { hop, prefix: `hop${index}_`, title: `Hop ${index}` }
        : { hop, prefix: "", title: "Queue" }
    ),
    ...ackHops.map((hop, index) => {
      const number = ackHops.length > 1 ? `${index}` : "";
      return { hop, prefix: `uplink${number}_`, title: `Uplink ${number}`.trim() };
    }),
  ];
}

/** Each hop's capacity and its queue's probes. */
export function hopColumns(series: Series): { capacities: Column[]; probes: Column[] } {
  const all = namedHops(series);
  return {
    capacities: all.map(({ hop, prefix, title }) => (
      {
        name: `${prefix}capacity_mbps`,
        title: `${title} capacity (Mbit/s)`,
        values: hop.capacityMbps,
      }
    )),
    probes: all.flatMap(({ hop, prefix, title }) =>
      probeColumns(hop.probes, `${prefix}queue_probe_`, `${title} probe`)
    ),
  };
}

/** A flow's columns in a CSV file, with those of the hops. */
export function fileColumns(series: Series, flow: number): Column[] {
  const { capacities, probes } = hopColumns(series);
  return [...capacities, ...flowColumns(series.flows[flow]), ...probes];
}

/**
 * A row for each flow in each bin, of a result that has `series`. `time_s` is the start of the bin.
 * What belongs to the hops is repeated for each flow, and what is not known is null.
 */
export function seriesRows(result: Result, flowLabels: readonly string[] = []): Row[] {
  const series = result.series!;
  return series.flows.flatMap((_, flow) => {
    const columns = fileColumns(series, flow);
    return series.queueMs.map((_, bin) => ({
      flow,
      ...(flow < flowLabels.length && { flow_scheme: flowLabels[flow] }),
      time_s: bin * series.binMs / 1000,
      ...Object.fromEntries(columns.map(({ name, values }) => [name, values[bin] ?? null])),
    }));
  });
}
