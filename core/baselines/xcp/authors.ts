/**
 * The XCP router of the ABC authors (prateshg/ABC-NSDI2020, mahimahi/src/packet/xcp_packet_queue.cc).
 * As published it updates on every departure, which is XCPw; a condition that is commented out there
 * makes it update once per average RTT, which is XCP. It takes a packet's RTT to be the path's
 * minimum plus its wait here, and keeps no account of the feedback that it has handed out.
 *
 * Departures: their fixed 100 ms is the path's minimum RTT. With `fairness`, the same total is
 * divided by Katabi's fairness controller; theirs gives every packet the same. With `budget`, no
 * more is handed out or taken back than an update allocated.
 */
import { SlidingMin } from "../../engine/sliding_min.ts";
import { SlidingSum } from "../../engine/sliding_sum.ts";
import type { CapacityMeter } from "../../net/link.ts";
import type { Packet } from "../../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../../net/queue.ts";
import { clamp, MTU_BYTES } from "../../units.ts";
import { Allocation, spacingUs, type XcpParams } from "./control.ts";
import { capacityPackets, RecentArrivals, SlidingMean } from "./measures.ts";

/** Their header holds the feedback in thousandths of a packet. */
const STEPS_PER_PACKET = 1000;
/** Their window of departures always keeps one packet before the present one. */
const MIN_DEPARTURES = 2;

export class AuthorsXcpRouter implements Queue {
  private readonly buffer: DropTail;
  private readonly meter: CapacityMeter;
  private readonly pathRttUs: number;
  private readonly everyPacket: boolean;
  private readonly allocation: Allocation;
  private readonly arrivals = new RecentArrivals();
  private readonly departedBytes = new SlidingSum();
  private readonly rtts = new SlidingMean();
  private readonly backlogs = new SlidingMin();
  /** Σ X and Σ X·rtt over the departures, for the fairness controller. */
  private readonly spacings = new SlidingSum();
  private readonly spacedRtts = new SlidingSum();
  /** d, the average RTT. */
  private intervalUs: number;
  /** Where the window of length d begins. It never moves back, even when d grows. */
  private sinceUs = 0;
  private updatedUs = 0;
  private departedPackets = 1;
  private spacedRttSum = 0;
  private flowRttUs = 0;
  /** What is left of this update's allocation. */
  private gainLeftPackets = Infinity;
  private lossLeftPackets = Infinity;
  private readonly budgeted: boolean;

  constructor(
    params: XcpParams & { budget?: boolean },
    context: QueueContext,
    update: "packet" | "interval",
  ) {
    this.budgeted = params.budget ?? false;
    this.buffer = new DropTail(context);
    this.meter = context.meter();
    this.intervalUs = this.pathRttUs = context.pathRttUs;
    this.everyPacket = update === "packet";
    this.allocation = new Allocation(params);
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.arrivals.add(packet, nowUs, this.intervalUs);
    this.buffer.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    const { fifo } = this.buffer;
    const packet = fifo.shift();
    if (packet === undefined) return undefined;
    // The window must hold this packet, even at time 0.
    const sinceUs = this.sinceUs = clamp(this.sinceUs, nowUs - this.intervalUs, nowUs - 1);
    const rttUs = this.rtts.add(nowUs, this.pathRttUs + nowUs - packet.enqueuedUs, sinceUs);
    // A backlog seen exactly one RTT ago has left the window.
    const queueBytes = this.backlogs.add(fifo.bytes, nowUs, nowUs - this.pathRttUs + 1);
    this.departedBytes.add(nowUs, packet.sizeBytes);
    if (this.allocation.params.fairness) {
      // Whole numbers keep the running sums exact.
      const gapUs = Math.ceil(spacingUs(packet));
      this.spacings.add(nowUs, gapUs);
      this.spacedRtts.add(nowUs, gapUs * packet.rttUs);
    }
    if (this.everyPacket || nowUs > this.updatedUs + this.intervalUs) {
      this.update(nowUs, rttUs, queueBytes);
    }
    const feedback = Math.trunc(this.feedback(packet) * STEPS_PER_PACKET) / STEPS_PER_PACKET;
    if (feedback < packet.feedback) {
      packet.feedback = feedback;
      // Their header holds a change of window, which the sender is to take as it is.
      packet.tag = 0;
    }
    return packet;
  }

  private update(nowUs: number, rttUs: number, queueBytes: number): void {
    const sinceUs = this.sinceUs;
    const capacity = capacityPackets(this.meter, nowUs, nowUs - sinceUs);
    this.allocation.set(capacity, this.arrivals.packets, queueBytes / MTU_BYTES);
    this.departedPackets = Math.max(
      MIN_DEPARTURES,
      this.departedBytes.after(sinceUs) / MTU_BYTES,
    );
    this.spacedRttSum = this.spacedRtts.after(sinceUs);
    this.flowRttUs = this.spacedRttSum / this.spacings.after(sinceUs);
    if (this.budgeted) {
      this.gainLeftPackets = this.allocation.gain;
      this.lossLeftPackets = this.allocation.loss;
    }
    this.intervalUs = Math.round(rttUs);
    this.updatedUs = nowUs;
  }

  /** The change of window, in packets. */
  private feedback(packet: Packet): number {
    let gainShare = packet.sizeBytes / MTU_BYTES / this.departedPackets;
    let lossShare = gainShare;
    if (this.spacedRttSum > 0) {
      // Every flow gains the same rate and loses in proportion to its own; times its RTT, a window.
      gainShare = spacingUs(packet) * packet.rttUs / this.spacedRttSum;
      lossShare *= packet.rttUs / this.flowRttUs;
    }
    // After a fall in capacity, headers hold RTTs far above the last interval's. The shares then
    // add up to many times the allocation, so the budget must be in packets of feedback.
    const gain = Math.min(this.allocation.gain * gainShare, this.gainLeftPackets);
    const loss = Math.min(this.allocation.loss * lossShare, this.lossLeftPackets);
    this.gainLeftPackets -= gain;
    this.lossLeftPackets -= loss;
    return gain - loss;
  }
}
