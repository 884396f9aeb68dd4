/** VCP's router, as the ABC authors wrote it and as it is in ns-2. The code travels in `tag`. */
import type { CapacityMeter } from "../../net/link.ts";
import type { Packet } from "../../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../../net/queue.ts";
import { MTU_BYTES, US_PER_MS } from "../../units.ts";
import { capacityPackets, RecentArrivals } from "../xcp/measures.ts";

export const LOAD = { low: 0, high: 1, over: 2 } as const;
/** The load factor at which low load ends. */
export const HIGH_LOAD_FROM = 0.8;
/** tρ, which VCP chooses to be longer than most RTTs. */
export const LOAD_PERIOD_US = 200 * US_PER_MS;
/** κq, the share of the queue to drain in a period, and γ. */
const QUEUE_WEIGHT = 0.5;
const TARGET_UTILIZATION = 0.98;

abstract class VcpRouter implements Queue {
  protected readonly buffer: DropTail;
  private readonly meter: CapacityMeter;

  constructor(context: QueueContext) {
    this.buffer = new DropTail(context);
    this.meter = context.meter();
  }

  abstract enqueue(packet: Packet, nowUs: number): void;
  /** The code for a packet that has just left the queue. */
  protected abstract codeAt(nowUs: number): number;

  dequeue(nowUs: number): Packet | undefined {
    const packet = this.buffer.dequeue();
    if (packet !== undefined) packet.tag = Math.max(packet.tag, this.codeAt(nowUs));
    return packet;
  }

  /** The code of the load factor ρ = (arrivals + κq·q)/(γ·C·tρ). */
  protected classify(arrivedPackets: number, queuePackets: number, nowUs: number): number {
    const target = TARGET_UTILIZATION * capacityPackets(this.meter, nowUs, LOAD_PERIOD_US);
    const load = (arrivedPackets + QUEUE_WEIGHT * queuePackets) / target;
    return load > 1 ? LOAD.over : load < HIGH_LOAD_FROM ? LOAD.low : LOAD.high;
  }
}

/**
 * prateshg/ABC-NSDI2020, mahimahi/src/packet/vcp_packet_queue.cc: dropped packets do not count, q is
 * the present backlog, and overload is signalled for one RTT of its period. Departure: their fixed
 * 100 ms is the path's minimum RTT.
 */
export class AuthorsVcpRouter extends VcpRouter {
  private readonly pathRttUs: number;
  private readonly arrivals = new RecentArrivals();
  private code: number = LOAD.low;
  private renewedUs = 0;

  constructor(context: QueueContext) {
    super(context);
    this.pathRttUs = context.pathRttUs;
  }

  enqueue(packet: Packet, nowUs: number): void {
    if (this.buffer.enqueue(packet)) this.arrivals.add(packet, nowUs, LOAD_PERIOD_US);
  }

  protected codeAt(nowUs: number): number {
    if (nowUs - this.renewedUs > LOAD_PERIOD_US) {
      this.renewedUs = nowUs;
      this.code = this.classify(this.arrivals.packets, this.buffer.fifo.bytes / MTU_BYTES, nowUs);
    }
    return nowUs - this.renewedUs > this.pathRttUs ? Math.min(this.code, LOAD.high) : this.code;
  }
}

const SAMPLE_US = 10 * US_PER_MS;
/** The weight of a period's mean backlog in the persistent queue. */
const QUEUE_GAIN = 1 / 4;

/**
 * Xia's ns-2 queue (vcp-queue.cc): every arrival counts, and q is a smoothed mean. Departures: ns-2
 * is told a constant capacity; here it is measured over tρ. Its timers run at the next packet.
 */
export class OriginalVcpRouter extends VcpRouter {
  private code: number = LOAD.low;
  private nextSampleUs = SAMPLE_US;
  private arrivedPackets = 0;
  private meanBacklogPackets = 0;
  private queuePackets = 0;
  /** The backlog since the last arrival or departure. */
  private backlogPackets = 0;

  enqueue(packet: Packet, nowUs: number): void {
    const packets = packet.sizeBytes / MTU_BYTES;
    this.buffer.enqueue(packet);
    this.codeAt(nowUs);
    this.arrivedPackets += packets;
  }

  protected codeAt(nowUs: number): number {
    for (; this.nextSampleUs <= nowUs; this.nextSampleUs += SAMPLE_US) {
      this.meanBacklogPackets += this.backlogPackets * SAMPLE_US / LOAD_PERIOD_US;
      if (this.nextSampleUs % LOAD_PERIOD_US === 0) this.endPeriod(nowUs);
    }
    this.backlogPackets = this.buffer.fifo.bytes / MTU_BYTES;
    return this.code;
  }

  private endPeriod(nowUs: number): void {
    this.queuePackets += QUEUE_GAIN * (this.meanBacklogPackets - this.queuePackets);
    this.code = this.classify(this.arrivedPackets, this.queuePackets, nowUs);
    this.arrivedPackets = this.meanBacklogPackets = 0;
  }
}
