/**
 * The XCP router of ns-2.35 (xcp/xcpq.cc). It reads each flow's RTT and window from the header,
 * and never hands out more than an interval's allocation.
 *
 * Departures: ns-2 is told its link's rate. So is this router on a fixed or stepped link; on a trace
 * or Wi-Fi it measures the rate over the interval. Its timers run at the next packet, and start
 * without a random offset.
 */
import type { CapacityMeter } from "../../net/link.ts";
import type { Packet } from "../../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../../net/queue.ts";
import { MTU_BYTES, US_PER_MS, US_PER_S } from "../../units.ts";
import { Allocation, spacingUs, type XcpParams } from "./control.ts";

/** The control interval while no packet has reported an RTT. */
const IDLE_INTERVAL_US = 50 * US_PER_MS;
const MIN_INTERVAL_US = US_PER_MS;
const MAX_RTT_US = US_PER_S;
const MIN_QUEUE_PERIOD_US = 2 * US_PER_MS;

/** Rates are in bytes per microsecond. */
export class OriginalXcpRouter implements Queue {
  private readonly buffer: DropTail;
  private readonly meter: CapacityMeter;
  /** What is left of this interval's allocation. */
  private readonly budget: Allocation;
  private intervalUs = IDLE_INTERVAL_US;
  private intervalEndUs = IDLE_INTERVAL_US;
  private capacity = 0;
  private arrivedBytes = 0;
  /** Σ X and Σ X·rtt over this interval's arrivals. */
  private spacingSumUs = 0;
  private spacedRttSum = 0;
  private gainPerWeight = 0;
  private lossPerByte = 0;
  /** The persistent queue: the minimum backlog of the last period, which is about half an RTT. */
  private queueBytes = 0;
  private minBytes = 0;
  private periodEndUs = IDLE_INTERVAL_US;

  constructor(params: XcpParams, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.meter = context.meter();
    this.budget = new Allocation(params);
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.catchUp(nowUs);
    this.arrivedBytes += packet.sizeBytes;
    this.spacingSumUs += spacingUs(packet);
    this.spacedRttSum += spacingUs(packet) * Math.min(packet.rttUs, MAX_RTT_US);
    this.buffer.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    this.catchUp(nowUs);
    const { fifo } = this.buffer;
    const packet = fifo.shift();
    if (packet === undefined) return undefined;
    this.minBytes = Math.min(this.minBytes, fifo.bytes);
    if (packet.rttUs > 0) this.giveFeedback(packet);
    else packet.feedback = 0;
    return packet;
  }

  private giveFeedback(packet: Packet): void {
    const budget = this.budget;
    const weight = budget.params.fairness ? spacingUs(packet) : packet.sizeBytes;
    const packetsPerRate = packet.rttUs / MTU_BYTES;
    const asked = packet.feedback / packetsPerRate;
    let gain = Math.min(budget.gain, this.gainPerWeight * weight);
    let loss = Math.min(budget.loss, this.lossPerByte * packet.sizeBytes);
    if (asked >= gain - loss) {
      packet.feedback = (gain - loss) * packetsPerRate;
      // The sender converts the rate again, with the RTT that it has by then.
      packet.tag = packet.rttUs;
    } else {
      // What another router has taken from this flow need not be taken again here.
      loss = Math.min(budget.loss, gain - asked);
      gain = asked + loss;
    }
    budget.gain = Math.max(0, budget.gain - gain);
    budget.loss = Math.max(0, budget.loss - loss);
  }

  private catchUp(nowUs: number): void {
    if (nowUs >= this.periodEndUs) this.endQueuePeriod(nowUs);
    if (nowUs < this.intervalEndUs) return;
    this.endInterval(nowUs);
    if (nowUs < this.intervalEndUs) return;
    // A whole interval has passed with no arrival, and that leaves nothing to hand out.
    this.gainPerWeight = this.lossPerByte = 0;
    this.intervalUs = IDLE_INTERVAL_US;
    this.intervalEndUs = nowUs + IDLE_INTERVAL_US;
  }

  private endQueuePeriod(nowUs: number): void {
    const { bytes } = this.buffer.fifo;
    const drainUs = bytes > 0 ? bytes / this.capacity : 0;
    const periodUs = Math.max(MIN_QUEUE_PERIOD_US, (this.intervalUs - drainUs) / 2);
    const idle = nowUs >= this.periodEndUs + periodUs;
    this.queueBytes = idle ? bytes : this.minBytes;
    this.minBytes = bytes;
    this.periodEndUs = (idle ? nowUs : this.periodEndUs) + periodUs;
  }

  private endInterval(nowUs: number): void {
    const budget = this.budget;
    const spanUs = nowUs - this.intervalEndUs + this.intervalUs;
    const arrivedBytes = this.arrivedBytes;
    const spacingSumUs = this.spacingSumUs;
    const rttUs = spacingSumUs > 0 ? this.spacedRttSum / spacingSumUs : IDLE_INTERVAL_US;
    const weights = budget.params.fairness ? spacingSumUs : arrivedBytes;
    this.capacity = this.meter.configuredMbps
      ? this.meter.configuredMbps(nowUs) / 8
      : this.meter.capacityBytes(nowUs, spanUs) / spanUs;
    budget.set(this.capacity, arrivedBytes / this.intervalUs, this.queueBytes / rttUs);
    this.gainPerWeight = weights > 0 ? budget.gain / weights : 0;
    this.lossPerByte = arrivedBytes > 0 ? budget.loss / arrivedBytes : 0;
    this.arrivedBytes = this.spacingSumUs = this.spacedRttSum = 0;
    this.intervalUs = Math.max(MIN_INTERVAL_US, Math.round(rttUs));
    this.intervalEndUs += this.intervalUs;
  }
}
