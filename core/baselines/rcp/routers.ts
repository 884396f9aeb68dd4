/** RCP's router, as the ABC authors wrote it and as it is in ns-2. Rates are in packets a second. */
import type { ValuesOf } from "../../input/params.ts";
import type { CapacityMeter } from "../../net/link.ts";
import type { Packet } from "../../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../../net/queue.ts";
import { clamp, MTU_BYTES, US_PER_MS, US_PER_S } from "../../units.ts";
import { capacityPackets, RecentArrivals, SlidingMean } from "../xcp/measures.ts";

export const RCP_PARAMS = {
  alpha: { default: 0.5, min: 0, max: 10, about: "α, the gain on spare capacity (ns-2's: 0.4)" },
  beta: { default: 0.25, min: 0, max: 10, about: "β, the gain on the queue (ns-2's: 0.4)" },
  variant: {
    default: "authors",
    choices: ["authors", "original"],
    about: "the ABC authors' router, or ns-2's",
  },
};

type RcpParams = ValuesOf<typeof RCP_PARAMS>;

abstract class RcpRouter implements Queue {
  readonly params: RcpParams;
  /** R, the rate that every flow is offered. */
  protected rate = 0;
  /** d, the average RTT. */
  protected rttUs = 0;
  protected readonly buffer: DropTail;
  protected readonly meter: CapacityMeter;

  constructor(params: RcpParams, context: QueueContext) {
    this.params = params;
    this.buffer = new DropTail(context);
    this.meter = context.meter();
  }

  abstract enqueue(packet: Packet, nowUs: number): void;
  protected abstract onDeparture(packet: Packet, nowUs: number): void;

  dequeue(nowUs: number): Packet | undefined {
    const packet = this.buffer.dequeue();
    if (packet === undefined) return undefined;
    this.onDeparture(packet, nowUs);
    packet.feedback = Math.min(packet.feedback, this.rate);
    return packet;
  }

  /** R·(1 + (T/d)·(α·(γC − y) − β·q/d)/γC), with γC as `target` and T as `periodUs`. */
  protected nextRate(target: number, arrivalRate: number, periodUs: number): number {
    const { alpha, beta } = this.params;
    const drainRate = this.buffer.fifo.bytes / MTU_BYTES * US_PER_S / this.rttUs;
    const spare = alpha * (target - arrivalRate) - beta * drainRate;
    return this.rate * (1 + periodUs / this.rttUs * spare / target);
  }
}

const AUTHORS = {
  targetUtilization: 0.95,
  initialRate: 500,
  minRate: 50,
  /** The largest value that their 20-bit header field holds. */
  maxRate: 2 ** 20 - 1,
};

/**
 * prateshg/ABC-NSDI2020, mahimahi/src/packet/rcp_packet_queue.cc, mode 3: one update per minimum RTT,
 * made at a departure. Departures: their fixed 100 ms is the path's minimum RTT, and R, which there
 * grows without bound while the link has room, stops at the maximum that their header can carry.
 */
export class AuthorsRcpRouter extends RcpRouter {
  private readonly pathRttUs: number;
  private readonly arrivals = new RecentArrivals();
  private readonly rtts = new SlidingMean();
  private updatedUs = 0;

  constructor(params: RcpParams, context: QueueContext) {
    super(params, context);
    this.rttUs = this.pathRttUs = context.pathRttUs;
    this.rate = AUTHORS.initialRate;
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.arrivals.add(packet, nowUs, this.pathRttUs);
    this.buffer.enqueue(packet);
  }

  protected onDeparture(packet: Packet, nowUs: number): void {
    const periodUs = this.pathRttUs;
    const rttUs = this.rtts.add(nowUs, periodUs + nowUs - packet.enqueuedUs, nowUs - this.rttUs);
    if (nowUs <= this.updatedUs + periodUs) return;
    this.updatedUs = nowUs;
    this.rttUs = rttUs;
    const periodsPerS = US_PER_S / periodUs;
    const capacity = capacityPackets(this.meter, nowUs, periodUs) * periodsPerS;
    const target = AUTHORS.targetUtilization * capacity;
    const rate = this.nextRate(target, this.arrivals.packets * periodsPerS, periodUs);
    this.rate = clamp(rate, AUTHORS.minRate, AUTHORS.maxRate);
  }
}

const ORIGINAL = {
  periodUs: 10 * US_PER_MS,
  initialRttUs: 200 * US_PER_MS,
  initialShare: 0.05,
  minPacketsPerRtt: 10 / MTU_BYTES,
};

/**
 * Zhang and Dukkipati's ns-2 queue (rcp-2.35.patch in richardhsu/cs244-14-rcp): an update every
 * 10 ms, with RTTs read from the headers. Departures: ns-2 is told a constant capacity; here it is
 * measured over the last d. Updates that fall due between packets are made at the next one.
 */
export class OriginalRcpRouter extends RcpRouter {
  private periodUs = ORIGINAL.periodUs;
  private periodEndUs = Infinity;
  private arrivedBytes = 0;
  /** Of the period's packets that carry an RTT: their bytes, and Σ bytes·rtt. */
  private timedBytes = 0;
  private weightedRttSum = 0;

  enqueue(packet: Packet, nowUs: number): void {
    this.catchUp(nowUs);
    this.arrivedBytes += packet.sizeBytes;
    if (packet.rttUs > 0) this.timedBytes += packet.sizeBytes;
    this.weightedRttSum += packet.sizeBytes * packet.rttUs;
    this.buffer.enqueue(packet);
  }

  protected onDeparture(_packet: Packet, nowUs: number): void {
    if (this.periodEndUs < Infinity) return this.catchUp(nowUs);
    // The first departure is the first sight of the capacity.
    this.rttUs = ORIGINAL.initialRttUs;
    this.rate = ORIGINAL.initialShare * this.capacity(nowUs);
    this.periodEndUs = nowUs + this.periodUs;
  }

  private capacity(nowUs: number): number {
    const windowUs = Math.ceil(Math.min(this.rttUs, nowUs));
    return capacityPackets(this.meter, nowUs, windowUs) * US_PER_S / windowUs;
  }

  private catchUp(nowUs: number): void {
    if (nowUs < this.periodEndUs) return;
    const capacity = this.capacity(nowUs);
    while (nowUs >= this.periodEndUs) this.endPeriod(capacity);
  }

  private endPeriod(capacity: number): void {
    const periodUs = this.periodUs;
    if (this.timedBytes > 0) {
      const meanUs = this.weightedRttSum / this.timedBytes;
      // d rises readily and falls warily: too small a d makes the loop unstable.
      const wariness = meanUs >= this.rttUs ? 1 : this.rate / capacity * meanUs / this.rttUs;
      this.rttUs += Math.min(1, wariness * periodUs / this.rttUs) * (meanUs - this.rttUs);
    }
    const arrivalRate = this.arrivedBytes / MTU_BYTES * US_PER_S / periodUs;
    const minRate = ORIGINAL.minPacketsPerRtt * US_PER_S / this.rttUs;
    this.rate = clamp(this.nextRate(capacity, arrivalRate, periodUs), minRate, capacity);
    this.arrivedBytes = this.timedBytes = this.weightedRttSum = 0;
    this.periodUs = Math.min(ORIGINAL.periodUs, Math.ceil(this.rttUs));
    this.periodEndUs += this.periodUs;
  }
}
