/**
 * PCC Vivace-latency (Dong et al., NSDI 2018), as in the Linux module src/tcp_pcc.c of
 * github.com/PCCproject/PCC-Kernel, branch vivace, at ed39d0f. Rates are in bytes per second.
 *
 * Departures: the rate stops at 2^32 - 1 where the module's would wrap round. The socket's send
 * buffer, which the transport does not model, is modelled here as a bound on the window: it is all
 * that holds the module back once its rate has strayed far above the link's.
 */
import type { Random } from "../../engine/random.ts";
import { defineScheme } from "../../scheme.ts";
import type { Congestion, Controller, Status } from "../../transport/controller.ts";
import { clamp, MSS_BYTES, toMbps, US_PER_S } from "../../units.ts";
import { GradientAscent, MonitorInterval, rateOf, type Scoring, utilityOf } from "./utility.ts";

const INITIAL_RATE = 512 * 1024;
const MIN_RATE = 1024;
const MAX_RATE = 2 ** 32 - 1;
/** A gradient step never goes below this. */
const MIN_PACKETS_PER_RTT = 2;
const START_GAIN = 1.5;
/** A probing round is two pairs of intervals, each this far above and below the rate. */
const PROBE_INTERVALS = 4;
const PROBE_PERCENT = 5;
/** About this many packets at each end of an interval are left out of its statistics. */
const EDGE_PACKETS = 10;
/** The window is a safety net: this many RTTs' worth at the pacing rate. */
const WINDOW_RTTS = 2;
const MIN_WINDOW_PACKETS = 4;
const BYTES_PER_MIB = 2 ** 20;

export type PccPhase = "start" | "probing" | "moving";

export interface PccOptions {
  minRttSlope: number;
  intervalPackets: number;
  sendBufferMiB: number;
}

export class Pcc implements Controller {
  cwndPackets = MIN_WINDOW_PACKETS;
  pacingPacketsPerS = 0;
  phase: PccPhase = "start";
  rate = INITIAL_RATE;
  private lastRate = INITIAL_RATE;
  private lastUtility = -Infinity;
  private readonly options: PccOptions;
  private readonly bufferPackets: number;
  private readonly random: Random;
  private readonly ascent = new GradientAscent();
  private readonly intervals = Array.from({ length: PROBE_INTERVALS }, () => new MonitorInterval());
  /** The intervals that are being sent and measured. Nothing is being sent while results are due. */
  private sending: MonitorInterval | undefined = undefined;
  private measuring = 0;
  private timedOut = false;
  /** The flow's totals at the previous ACK. */
  private deliveredPackets = 0;
  private lostPackets = 0;
  /** Packets delivered or lost, less those that were counted as both. */
  private settledPackets = 0;
  /** Until a timeout corrects it, the module counts the handshake as a packet delivered. */
  private doubleCountedPackets = -1;
  /** What D-SACKs have added to the count of packets delivered. */
  private duplicatePackets = 0;

  constructor(options: PccOptions, random: Random) {
    this.options = options;
    this.bufferPackets = Math.floor(options.sendBufferMiB * BYTES_PER_MIB / MSS_BYTES);
    this.random = random;
  }

  /** The module plans a probing round here too, so the first interval is 5% off the rate. */
  onConnect(status: Status): void {
    this.planProbes(status);
  }

  onAck(status: Status): void {
    if (this.timedOut && status.state !== "loss") this.resume(status);
    this.setWindow(status);
    if (!this.timedOut) {
      this.advanceSending(status);
      this.measure(status);
    }
    this.deliveredPackets = status.totalDeliveredPackets;
    this.lostPackets = status.totalLostPackets;
  }

  onCongestion(cause: Congestion, status: Status): void {
    if (cause !== "timeout" && cause !== "backoff") return;
    // Linux shuts the window at each timeout. The module reopens it only at the first.
    if (this.timedOut) this.cwndPackets = 1;
    else this.send(undefined, status);
    this.timedOut = true;
  }

  probe(): Record<string, number> {
    return { rateMbps: toMbps(this.rate, US_PER_S) };
  }

  /** The phase is left as it was, so outside probing only the first of the probes is sent. */
  private resume(status: Status): void {
    this.timedOut = false;
    this.doubleCountedPackets = status.totalDeliveredPackets + status.totalLostPackets +
      status.inFlightPackets - status.totalSentPackets;
    this.planProbes(status);
  }

  private planProbes(status: Status): void {
    let percent = PROBE_PERCENT;
    this.intervals.forEach((interval, index) => {
      if (index % 2 === 1 || this.random.below(2) === 1) percent = -percent;
      interval.rate = Math.trunc(this.rate * (100 + percent) / 100);
      interval.firstPacket = 0;
    });
    this.measuring = 0;
    this.send(this.intervals[0], status);
  }

  private planOne(rate: number, status: Status): void {
    this.intervals[0].rate = rate;
    this.measuring = 0;
    this.send(this.intervals[0], status);
  }

  private send(interval: MonitorInterval | undefined, status: Status): void {
    this.sending = interval;
    if (interval !== undefined) {
      interval.firstPacket = Math.max(1, status.totalSentPackets);
      interval.endPacket = interval.deliveredPackets = interval.lostPackets = 0;
      interval.sendStartUs = status.nowUs;
    }
    this.pacingPacketsPerS = Math.max(MIN_RATE, interval?.rate ?? this.rate) / MSS_BYTES;
    this.setWindow(status);
  }

  private setWindow(status: Status): void {
    const packets = WINDOW_RTTS * Math.floor(this.pacingPacketsPerS * status.srttUs / US_PER_S);
    const excessPackets = status.totalDeliveredPackets + status.inFlightPackets - status.nextSeq;
    if (excessPackets > this.duplicatePackets) this.duplicatePackets = excessPackets;
    // What was delivered beyond a hole still takes up room in the buffer.
    const deliveredPackets = status.totalDeliveredPackets - this.duplicatePackets;
    const room = this.bufferPackets - Math.max(0, deliveredPackets - status.firstUnackedSeq);
    this.cwndPackets = Math.max(1, Math.min(Math.max(packets, MIN_WINDOW_PACKETS), room));
  }

  /** An interval is sent until it has enough packets and the first of them is settled. */
  private advanceSending(status: Status): void {
    const interval = this.sending;
    if (interval === undefined || this.settledPackets <= interval.firstPacket) return;
    if (status.totalSentPackets - interval.firstPacket < this.options.intervalPackets) return;
    interval.endPacket = status.totalSentPackets;
    interval.sendEndUs = status.nowUs;
    const next = this.intervals.at(this.intervals.indexOf(interval) + 1);
    this.send(this.phase === "probing" ? next : undefined, status);
  }

  /** ACKs are credited to intervals by count, whichever packets they name. */
  private measure(status: Status): void {
    const interval = this.intervals[this.measuring];
    const settledBefore = this.settledPackets;
    this.settledPackets = status.totalDeliveredPackets + status.totalLostPackets -
      this.doubleCountedPackets;
    if (interval.firstPacket === 0) return;
    if (settledBefore > interval.firstPacket + EDGE_PACKETS) this.record(interval, status);
    if (interval.endPacket === 0) return;
    if (this.settledPackets <= interval.endPacket - EDGE_PACKETS) return;
    if (this.phase === "start") this.decideStart(status);
    else if (this.phase === "moving") this.decideMove(status);
    else if (++this.measuring === PROBE_INTERVALS) this.decideProbes(status);
  }

  private record(interval: MonitorInterval, status: Status): void {
    interval.lastAckUs = status.nowUs;
    interval.lastRttUs = status.srttUs;
    if (interval.deliveredPackets + interval.lostPackets === 0) {
      interval.firstAckUs = status.nowUs;
      interval.firstRttUs = status.srttUs;
    }
    interval.deliveredPackets += status.totalDeliveredPackets - this.deliveredPackets;
    interval.lostPackets += status.totalLostPackets - this.lostPackets;
  }

  private utility(index: number): number {
    const { minRttSlope } = this.options;
    const scoring: Scoring = { starting: this.phase === "start", minRttSlope };
    return utilityOf(this.intervals[index], scoring);
  }

  /** Scores the lone interval against the one before it. */
  private utilityGain(): number {
    const before = this.lastUtility;
    this.lastUtility = this.utility(0);
    return this.lastUtility - before;
  }

  private moveTo(rate: number): void {
    this.lastRate = this.rate;
    this.rate = clamp(Math.trunc(rate), MIN_RATE, MAX_RATE);
  }

  private decideStart(status: Status): void {
    if (this.utilityGain() > 0) {
      this.moveTo(START_GAIN * this.rate);
      return this.planOne(this.rate, status);
    }
    this.moveTo(this.lastRate);
    this.phase = "probing";
    this.planProbes(status);
  }

  private decideProbes(status: Status): void {
    const [first, second] = [0, 2].map((i) => this.utility(i) > this.utility(i + 1) ? i : i + 1);
    const { rate } = this.intervals[second];
    if (rate !== this.intervals[first].rate) return this.planProbes(status);
    // The module sends the next interval at the old rate, and records the new one as the last. So
    // the first step of every move finds no gradient, and goes up by the minimum amount.
    this.lastUtility = this.utility(second);
    this.phase = "moving";
    this.planOne(this.rate, status);
    this.lastRate = this.rate = Math.min(rate, MAX_RATE);
  }

  /** The module's remembered direction is always "up", so any step down ends the move. */
  private decideMove(status: Status): void {
    const step = this.ascent.step(this.rate, this.lastRate, this.utilityGain());
    this.moveTo(Math.max(this.rate + step, rateOf(MIN_PACKETS_PER_RTT, status.srttUs)));
    if (step > 0) return this.planOne(this.rate, status);
    this.phase = "probing";
    this.planProbes(status);
  }
}

export const pcc = defineScheme({
  id: "pcc",
  label: "PCC",
  about: "PCC Vivace-latency, the Linux module",
  params: {
    minRttSlope: {
      default: 0.03,
      min: 0,
      about: "slower changes of the RTT, in seconds per second, are ignored",
    },
    intervalPackets: {
      default: 50,
      min: 25,
      max: 10_000,
      integer: true,
      about: "the fewest packets in a monitor interval",
    },
    sendBufferMiB: { default: 4, min: 0.01, max: 1024, about: "Linux's tcp_wmem limit" },
  },
  controller: (params, { random }) => new Pcc(params, random),
});
