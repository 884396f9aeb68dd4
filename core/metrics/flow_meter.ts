import { CE, type Packet, SYN } from "../net/packet.ts";
import type { ArrivalLog } from "../transport/flow.ts";
import type { Sender } from "../transport/sender.ts";
import { toMbps, US_PER_MS, WIDE } from "../units.ts";
import type { Completions } from "./completions.ts";
import { DelayHistogram } from "./histogram.ts";
import type { Delays, Distribution, FlowResult, TestedResult } from "./result.ts";

export interface MeterParts {
  rttUs: number;
  packetBytes: number;
  startUs: number;
  /** When the flow stops, or the run ends. */
  stopUs: number;
  reverse: boolean;
  completions?: Completions;
  /** On a path whose propagation varies: how far above the minimum it was for an arriving packet. */
  excessUs?(packet: Packet, nowUs: number): number;
}

/** Counts what becomes of the packets of one entry of a scenario's `flows`. */
export class FlowMeter implements ArrivalLog {
  declare readonly parts: MeterParts;
  readonly queuing = new DelayHistogram();
  /** Packet delays less the minimum RTT: the queuing delays again, unless propagation varies. */
  declare readonly aboveRtt: DelayHistogram;
  /** The sender's RTT samples, less the minimum RTT. */
  readonly rttExcess = new DelayHistogram();
  deliveredBytes = WIDE;
  payloadBytes = WIDE;
  drops = 0;
  marks = 0;
  /** Counted only for a time series. */
  sentBytes = 0;
  /** The sender of the latest flow, for the time series. */
  sender: Sender | undefined = undefined;
  declare private readonly minRttUs: number;
  declare private readonly excessUs: MeterParts["excessUs"];

  constructor(parts: MeterParts) {
    this.deliveredBytes = this.payloadBytes = 0;
    this.parts = parts;
    this.minRttUs = parts.rttUs;
    this.excessUs = parts.excessUs;
    this.aboveRtt = parts.excessUs ? new DelayHistogram() : this.queuing;
  }

  record(packet: Packet, readableBytes: number, nowUs: number): void {
    this.deliveredBytes += packet.sizeBytes;
    this.payloadBytes += readableBytes;
    if (packet.seq === SYN) return;
    this.queuing.add(packet.queuedUs);
    if (packet.ecn === CE) this.marks++;
    if (this.excessUs !== undefined) {
      this.aboveRtt.add(packet.queuedUs + this.excessUs(packet, nowUs));
    }
  }

  recordRtt(rttUs: number): void {
    // The delays of a path are rounded one by one, so their sum may be a microsecond short.
    this.rttExcess.add(rttUs > this.minRttUs ? rttUs - this.minRttUs : 0);
  }

  result(): FlowResult {
    const activeUs = this.parts.stopUs - this.parts.startUs;
    const mbps = (bytes: number): number => activeUs > 0 ? toMbps(bytes, activeUs) : 0;
    const completion = this.parts.completions?.result();
    return {
      throughputMbps: mbps(this.deliveredBytes),
      goodputMbps: mbps(this.payloadBytes),
      deliveredPackets: this.queuing.count,
      payloadBytes: this.payloadBytes,
      drops: this.drops,
      marks: this.marks,
      ...summaryOf(this, this.minRttUs),
      ...completion,
      ...(this.parts.reverse && { reverse: true }),
      active: this.queuing.count > 0 || (activeUs > this.minRttUs && completion?.started !== 0),
    };
  }
}

/** The histograms of `meters` together. The packet delays and the RTTs are short by `shiftUs`. */
function merged(meters: readonly FlowMeter[]): [Histograms, shiftUs: number] {
  const baseUs = meters.reduce((min, meter) => Math.min(min, meter.parts.rttUs), Infinity);
  const shiftUs = meters.every((meter) => meter.parts.rttUs === baseUs) ? baseUs : 0;
  const [queuing, aboveRtt, rttExcess] = [0, 1, 2].map(() => new DelayHistogram());
  for (const meter of meters) {
    queuing.merge(meter.queuing);
    // An RTT that all share is added afterwards, where the buckets are finer.
    aboveRtt.merge(meter.aboveRtt, meter.parts.rttUs - shiftUs);
    rttExcess.merge(meter.rttExcess, meter.parts.rttUs - shiftUs);
  }
  return [{ queuing, aboveRtt, rttExcess }, shiftUs];
}

/** Delays over all the packets of `meters`. */
export function delaysOf(meters: readonly FlowMeter[]): Delays {
  return summaryOf(...merged(meters));
}

export function delayDistribution(meters: readonly FlowMeter[]): Distribution {
  const [{ aboveRtt }, shiftUs] = merged(meters);
  return aboveRtt.entries().map(([us, count]) => [(us + shiftUs) / US_PER_MS, count]);
}

export function totalOf(meters: readonly FlowMeter[], read: (meter: FlowMeter) => number): number {
  return meters.reduce((sum, meter) => sum + read(meter), 0);
}

export function testedResult(
  tested: readonly FlowMeter[],
  all: readonly FlowMeter[],
): TestedResult {
  const bytesOf = (meters: readonly FlowMeter[]): number =>
    totalOf(meters, (meter) => meter.deliveredBytes);
  const directions = new Set(tested.map(({ parts }) => parts.reverse));
  const activeUs = Math.max(...tested.map(({ parts }) => parts.stopUs)) -
    Math.min(...tested.map(({ parts }) => parts.startUs));
  return {
    throughputMbps: activeUs > 0 ? toMbps(bytesOf(tested), activeUs) : 0,
    share: bytesOf(tested) / bytesOf(all.filter(({ parts }) => directions.has(parts.reverse))),
    ...delaysOf(tested),
  };
}

type Histograms = Pick<FlowMeter, "queuing" | "aboveRtt" | "rttExcess">;

/** The packet delays and the RTTs are short by `shiftUs`. */
function summaryOf({ queuing, aboveRtt, rttExcess }: Histograms, shiftUs: number): Delays {
  const shiftedMs = (us: number): number => (us + shiftUs) / US_PER_MS;
  return {
    meanQueueMs: queuing.sumUs / queuing.count / US_PER_MS,
    medianQueueMs: queuing.quantileUs(0.5) / US_PER_MS,
    p95QueueMs: queuing.quantileUs(0.95) / US_PER_MS,
    p99QueueMs: queuing.quantileUs(0.99) / US_PER_MS,
    maxQueueMs: queuing.quantileUs(1) / US_PER_MS,
    meanDelayMs: shiftedMs(aboveRtt.sumUs / aboveRtt.count),
    p95DelayMs: shiftedMs(aboveRtt.quantileUs(0.95)),
    p99DelayMs: shiftedMs(aboveRtt.quantileUs(0.99)),
    meanRttMs: shiftedMs(rttExcess.sumUs / rttExcess.count),
    p95RttMs: shiftedMs(rttExcess.quantileUs(0.95)),
  };
}
