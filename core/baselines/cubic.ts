/**
 * Cubic, as in Linux 6.12's net/ipv4/tcp_cubic.c.
 * Departure: the curve is computed in floating point.
 */
import { ECT0, NOT_ECT } from "../net/packet.ts";
import { defineScheme } from "../scheme.ts";
import type { Status, TransportOptions } from "../transport/controller.ts";
import { TICK_US } from "../transport/kernel_timer.ts";
import { TcpWindow, type WindowRule } from "../transport/tcp_window.ts";
import { US_PER_S } from "../units.ts";
import { HyStart } from "./hystart.ts";

const BETA = 717 / 1024;
/** In packets per second cubed. */
const C = 410 / 1024;
/** The Reno estimate gains one packet per this many windows: (1 + β)/(3(1 − β)), in eighths. */
const RENO_WINDOWS_PER_PACKET = 15 / 8;
/** While the window stands still, the growth rate is reused for this long. */
const REUSE_US = US_PER_S / 32;
/** With no loss yet to aim at, the window grows by at least 5% a round trip. */
const MAX_COST_BEFORE_LOSS = 20;
const NO_EPOCH = -1;

export class Cubic implements WindowRule {
  /** Wmax: the window at the last loss, or 0. */
  lastMaxPackets = 0;
  /** K: the time from the start of the epoch to the origin point. */
  kS = 0;
  declare private readonly usesHyStart: boolean;
  declare private hyStart: HyStart | undefined;
  private minRttUs = 0;
  private epochStartUs = NO_EPOCH;
  private originPackets = 0;
  private renoPackets = 0;
  private renoCredit = 0;
  /** Packets to be acknowledged for each packet of growth, and when and where it was computed. */
  private cost = 0;
  private costUs = 0;
  private costCwndPackets = 0;

  constructor(options: { hystart: boolean }) {
    this.usesHyStart = options.hystart;
    this.hyStart = options.hystart ? new HyStart(0) : undefined;
  }

  observe(window: TcpWindow, status: Status): void {
    const { nowUs, rttUs } = status;
    // Just after a reduction the queue has not drained.
    if (rttUs === 0 || (this.epochStartUs !== NO_EPOCH && nowUs - this.epochStartUs < US_PER_S)) {
      return;
    }
    if (this.minRttUs === 0 || rttUs < this.minRttUs) this.minRttUs = rttUs;
    if (window.inSlowStart && this.hyStart?.detects(status, window.cwndPackets, this.minRttUs)) {
      window.ssthreshPackets = window.cwndPackets;
      this.hyStart = undefined;
    }
  }

  grow(window: TcpWindow, status: Status): void {
    if (!window.isInUse(status)) return;
    let ackedPackets = status.ackedPackets;
    if (window.inSlowStart) {
      ackedPackets = window.slowStart(ackedPackets);
      if (ackedPackets === 0) return;
    }
    this.renoCredit += ackedPackets;
    const cwnd = window.cwndPackets;
    const ageUs = status.nowUs - this.costUs;
    if (this.epochStartUs === NO_EPOCH) this.openEpoch(cwnd, status.nowUs, ackedPackets);
    if (cwnd !== this.costCwndPackets || ageUs > REUSE_US) {
      if (this.costCwndPackets === 0 || ageUs >= TICK_US) this.followCurve(cwnd, status.nowUs);
      this.keepUpWithReno(cwnd);
    }
    window.avoid(ackedPackets, Math.max(this.cost, 2));
  }

  cut(window: TcpWindow): number {
    const cwnd = window.cwndPackets;
    this.epochStartUs = NO_EPOCH;
    // Fast convergence: a flow that is losing ground aims lower, to make room for a newcomer.
    this.lastMaxPackets = cwnd < this.lastMaxPackets ? Math.floor(cwnd * (1 + BETA) / 2) : cwnd;
    return Math.max(Math.floor(cwnd * BETA), 2);
  }

  onTimeout(nextSeq = 0): void {
    this.lastMaxPackets = this.minRttUs = 0;
    this.epochStartUs = NO_EPOCH;
    if (this.usesHyStart) this.hyStart = new HyStart(nextSeq);
  }

  onRestart(status: Status, idleUs: number): void {
    if (this.epochStartUs === NO_EPOCH) return;
    this.epochStartUs = Math.min(this.epochStartUs + idleUs, status.nowUs);
  }

  private openEpoch(cwnd: number, nowUs: number, ackedPackets: number): void {
    this.epochStartUs = nowUs;
    this.renoPackets = cwnd;
    this.renoCredit = ackedPackets;
    this.originPackets = Math.max(cwnd, this.lastMaxPackets);
    this.kS = Math.cbrt((this.originPackets - cwnd) / C);
    this.costCwndPackets = 0;
  }

  /** Aims at where the curve will be one round trip from now. */
  private followCurve(cwnd: number, nowUs: number): void {
    const tS = (nowUs - this.epochStartUs + this.minRttUs) / US_PER_S - this.kS;
    const gapPackets = this.originPackets + Math.trunc(C * tS * tS * tS) - cwnd;
    this.cost = gapPackets > 0 ? Math.floor(cwnd / gapPackets) : 100 * cwnd;
    if (this.lastMaxPackets === 0) this.cost = Math.min(this.cost, MAX_COST_BEFORE_LOSS);
    this.costUs = nowUs;
    this.costCwndPackets = cwnd;
  }

  private keepUpWithReno(cwnd: number): void {
    const renoCost = Math.floor(cwnd * RENO_WINDOWS_PER_PACKET);
    for (; this.renoCredit > renoCost; this.renoCredit -= renoCost) this.renoPackets++;
    if (this.renoPackets > cwnd) {
      this.cost = Math.min(this.cost, Math.floor(cwnd / (this.renoPackets - cwnd)));
    }
  }
}

export const ECN_PARAMS = { ecn: { default: false, about: "send ECN-capable packets" } };

export function ecnTransport(params: { ecn: boolean }): TransportOptions {
  return { ecn: params.ecn ? ECT0 : NOT_ECT };
}

export const CUBIC_PARAMS = {
  hystart: { default: true, about: "leave slow start on ACK trains or rising delay" },
  ...ECN_PARAMS,
};

/** The sender's half of every scheme that runs Cubic. */
export const CUBIC_SENDER = {
  controller: (params: { hystart: boolean }): TcpWindow => new TcpWindow(new Cubic(params)),
  transport: ecnTransport,
};

export const cubic = defineScheme({
  id: "cubic",
  label: "Cubic",
  about: "Linux Cubic with HyStart",
  params: CUBIC_PARAMS,
  ...CUBIC_SENDER,
});
