import type { Hop } from "../net/hop.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { toMbps, US_PER_MS, US_PER_S } from "../units.ts";
import type { FlowMeter } from "./flow_meter.ts";
import type { FlowSeries, HopSeries, Probes, Series } from "./result.ts";

/** Turns a running total into what it gained since the last call. */
function gains(total: (nowUs: number) => number): (nowUs: number) => number {
  let previous = 0;
  return (nowUs) => {
    const before = previous;
    previous = total(nowUs);
    return previous - before;
  };
}

function meanMs(sumUs: number, count: number): number | null {
  return count > 0 ? sumUs / count / US_PER_MS : null;
}

/** A probe may come and go: it is null in the bins that lack it. */
function append(probes: Probes, bin: number, values: Record<string, number> | undefined): void {
  for (const name in values) {
    if (!Object.hasOwn(probes, name)) probes[name] = new Array(bin).fill(null);
  }
  for (const name in probes) {
    const value = values?.[name];
    probes[name].push(Number.isFinite(value) ? value! : null);
  }
}

interface Recorded {
  readonly hops: readonly Hop[];
  /** The ACK hops, if they carry data. */
  readonly reverseHops?: readonly Hop[];
  readonly meters: readonly FlowMeter[];
}

/** Builds time series from the running totals, so that they cost nothing per packet. */
export class SeriesRecorder {
  readonly series: Series;
  private readonly samplers: ((nowUs: number, spanUs: number) => void)[] = [];
  private lastUs = 0;

  constructor(
    { binMs, byFlow = true, maxFlows }: NonNullable<Scenario["record"]>,
    { hops, reverseHops, meters }: Recorded,
  ) {
    this.series = { binMs, hops: [], flows: [], queueMs: [] };
    this.series.hops = hops.map((hop) => this.watchHop(hop));
    if (reverseHops) this.series.ackHops = reverseHops.map((hop) => this.watchHop(hop));
    this.watchQueuing(meters.filter(({ parts }) => !parts.reverse), this.series.queueMs);
    if (byFlow) meters.slice(0, maxFlows).forEach((meter) => this.watchFlow(meter));
  }

  /** Closes the bin that ends at `nowUs`. */
  sample(nowUs: number): void {
    for (const sampler of this.samplers) sampler(nowUs, nowUs - this.lastUs);
    this.lastUs = nowUs;
  }

  /** Forgets the bins so far. The probes keep their names. */
  clear(): void {
    const { hops, ackHops = [], flows, queueMs } = this.series;
    queueMs.length = 0;
    for (const { probes, ...lists } of [...hops, ...ackHops, ...flows]) {
      for (const list of [...Object.values(lists), ...Object.values(probes)]) list.length = 0;
    }
  }

  private watchQueuing(meters: readonly FlowMeter[], out: (number | null)[]): void {
    const queued = gains(() => meters.reduce((sum, { queuing }) => sum + queuing.sumUs, 0));
    const arrived = gains(() => meters.reduce((sum, { queuing }) => sum + queuing.count, 0));
    this.samplers.push((nowUs) => out.push(meanMs(queued(nowUs), arrived(nowUs))));
  }

  private watchHop(hop: Hop): HopSeries {
    const out: HopSeries = { capacityMbps: [], throughputMbps: [], probes: {} };
    const offered = gains((nowUs) => hop.link.offeredBytes(nowUs));
    const delivered = gains(() => hop.deliveredBytes);
    this.samplers.push((nowUs, spanUs) => {
      append(out.probes, out.capacityMbps.length, hop.queue.probe?.());
      out.capacityMbps.push(toMbps(offered(nowUs), spanUs));
      out.throughputMbps.push(toMbps(delivered(nowUs), spanUs));
    });
    return out;
  }

  private watchFlow(meter: FlowMeter): void {
    const out: FlowSeries = {
      sentMbps: [],
      throughputMbps: [],
      goodputMbps: [],
      queueMs: [],
      rttMs: [],
      pacingMbps: [],
      drops: [],
      marks: [],
      probes: {},
    };
    this.series.flows.push(out);
    this.watchQueuing([meter], out.queueMs);
    const sent = gains(() => meter.sentBytes);
    const delivered = gains(() => meter.deliveredBytes);
    const read = gains(() => meter.payloadBytes);
    const dropped = gains(() => meter.drops);
    const marked = gains(() => meter.marks);
    this.samplers.push((nowUs, spanUs) => {
      const controller = meter.sender?.controller;
      const live = nowUs - spanUs < meter.parts.stopUs ? meter.sender : undefined;
      const srttUs = live?.status.srttUs;
      // A scheme that times its own packets reports its window and its pace through its probe.
      const { pacingPacketsPerS, ...probes } = controller?.probe?.() ?? {};
      const packetsPerS = live && (pacingPacketsPerS ?? live.controller.pacingPacketsPerS);
      append(
        out.probes,
        out.sentMbps.length,
        controller && { cwndPackets: controller.cwndPackets, ...probes },
      );
      out.sentMbps.push(toMbps(sent(nowUs), spanUs));
      out.throughputMbps.push(toMbps(delivered(nowUs), spanUs));
      out.goodputMbps.push(toMbps(read(nowUs), spanUs));
      out.rttMs.push(srttUs ? srttUs / US_PER_MS : null);
      out.pacingMbps.push(
        packetsPerS && packetsPerS < Infinity
          ? toMbps(packetsPerS * meter.parts.packetBytes, US_PER_S)
          : null,
      );
      out.drops.push(dropped(nowUs));
      out.marks.push(marked(nowUs));
    });
  }
}
