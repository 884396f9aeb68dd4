/** What Linux does with the window on behalf of Reno, Cubic, Vegas and their like. */
import {
  type Congestion,
  type Controller,
  DUP_THRESHOLD_PACKETS,
  INITIAL_WINDOW_PACKETS,
  type Status,
} from "./controller.ts";

/** The part that differs between such schemes: how the window grows and how far it is cut. */
export interface WindowRule {
  /** Called for an ACK that moves forward outside a reduction. */
  grow(window: TcpWindow, status: Status): void;
  /** Returns the slow-start threshold after a congestion signal. */
  cut(window: TcpWindow, cause: Congestion): number;
  /** Called for every ACK, before `grow`. */
  observe?(window: TcpWindow, status: Status): void;
  onTimeout?(nextSeq: number): void;
  onRestart?(status: Status, idleUs: number): void;
}

/** Slow start, proportional rate reduction (RFC 6937), timeouts, undo and idling. */
export class TcpWindow implements Controller {
  cwndPackets = INITIAL_WINDOW_PACKETS;
  ssthreshPackets = Infinity;
  declare private readonly rule: WindowRule;
  private initialPackets = INITIAL_WINDOW_PACKETS;
  private credit = 0;
  private priorCwndPackets = 0;
  private priorSsthreshPackets = 0;
  private reducing = false;
  private prrDelivered = 0;
  private sentAtCut = 0;
  /** When the window was last in use or could grow (`snd_cwnd_stamp`), and its maximum use. */
  private usedUs = 0;
  private usedPackets = 0;

  constructor(rule: WindowRule) {
    this.rule = rule;
  }

  get inSlowStart(): boolean {
    return this.cwndPackets < this.ssthreshPackets;
  }

  /** tcp_is_cwnd_limited: whether the flow uses enough of the window to be allowed a larger one. */
  isInUse(status: Status): boolean {
    return status.cwndLimited ||
      (this.inSlowStart && this.cwndPackets < 2 * status.peakOutstandingPackets);
  }

  /** Grows up to the threshold, and returns the packets left over for congestion avoidance. */
  slowStart(ackedPackets: number): number {
    const gain = Math.max(0, Math.min(ackedPackets, this.ssthreshPackets - this.cwndPackets));
    this.cwndPackets += gain;
    return ackedPackets - gain;
  }

  /** tcp_cong_avoid_ai: grows by one packet for every `cost` packets acknowledged. */
  avoid(ackedPackets: number, cost: number): void {
    // Credit saved up at a higher cost buys one packet, not a burst of them.
    if (this.credit >= cost) {
      this.credit = 0;
      this.cwndPackets++;
    }
    this.credit += ackedPackets;
    if (this.credit < cost) return;
    const gain = Math.floor(this.credit / cost);
    this.credit -= gain * cost;
    this.cwndPackets += gain;
  }

  /** Forgets the packets counted towards the next increase: Linux's `snd_cwnd_cnt`. */
  clearCredit(): void {
    this.credit = 0;
  }

  /** Sets a new threshold and keeps the old values for an undo. The window itself stays. */
  cut(cause: Congestion = "loss"): void {
    this.priorCwndPackets = this.cwndPackets;
    this.priorSsthreshPackets = this.currentSsthreshPackets();
    this.ssthreshPackets = this.rule.cut(this, cause);
    this.credit = 0;
  }

  onConnect(): void {
    this.initialPackets = this.cwndPackets;
  }

  onAck(status: Status): void {
    this.rule.observe?.(this, status);
    if (this.reducing) return this.reduce(status, status.ackedPackets);
    // On a path that reorders, a SACK is progress too.
    const reorders = status.reorderingPackets > DUP_THRESHOLD_PACKETS && status.ackedBytes > 0;
    if (status.advancedPackets === 0 && !reorders) return;
    this.rule.grow(this, status);
    this.usedUs = status.nowUs;
  }

  onCongestion(cause: Congestion, status: Status): void {
    if (cause === "timeout" || cause === "backoff") {
      if (cause === "timeout") this.cut(cause);
      this.reducing = false;
      this.credit = 0;
      this.cwndPackets = status.inFlightPackets + 1;
      return this.rule.onTimeout?.(status.nextSeq);
    }
    if (!this.reducing) {
      this.cut(cause);
      this.reducing = true;
      this.prrDelivered = 0;
      this.sentAtCut = status.totalSentPackets;
    }
    // A loss that RACK's timer found has no ACK to pay for its retransmission.
    if (status.ackedPackets === 0) this.reduce(status, 1);
  }

  onUndo(): void {
    this.reducing = false;
    this.cwndPackets = Math.max(this.cwndPackets, this.priorCwndPackets);
    this.ssthreshPackets = Math.max(this.ssthreshPackets, this.priorSsthreshPackets);
  }

  onRecovered(): void {
    if (this.reducing) this.cwndPackets = this.ssthreshPackets;
    this.reducing = false;
  }

  /** RFC 2861: the window halves for each timeout's length of idleness. */
  onRestart(status: Status, idleUs: number, rtoUs: number): void {
    if (idleUs > rtoUs && status.nextSeq === status.firstUnackedSeq) {
      const halved = Math.floor(this.cwndPackets / 2 ** (Math.ceil(idleUs / rtoUs) - 1));
      this.ssthreshPackets = this.currentSsthreshPackets();
      this.cwndPackets = Math.max(halved, Math.min(this.cwndPackets, this.initialPackets));
      this.usedUs = status.nowUs;
      this.usedPackets = 0;
    }
    this.rule.onRestart?.(status, idleUs);
  }

  /** RFC 2861: after a timeout's length of little use, moves halfway to it. Returns whether it did. */
  validate(status: Status, rtoUs: number): boolean {
    let shrinks = false;
    if (!this.isInUse(status)) {
      this.usedPackets = Math.max(this.usedPackets, status.nextSeq - status.firstUnackedSeq);
      if (status.nowUs - this.usedUs < rtoUs) return false;
      const usedPackets = Math.max(this.usedPackets, this.initialPackets);
      shrinks = status.state === "open" && !status.disordered && usedPackets < this.cwndPackets;
      if (shrinks) {
        this.ssthreshPackets = this.currentSsthreshPackets();
        this.cwndPackets = (this.cwndPackets + usedPackets) >> 1;
      }
    }
    this.usedUs = status.nowUs;
    this.usedPackets = 0;
    return shrinks;
  }

  /** tcp_current_ssthresh: the threshold, raised to remember most of a window that has worked. */
  currentSsthreshPackets(): number {
    const cwnd = this.reducing ? 0 : this.cwndPackets;
    return Math.max(this.ssthreshPackets, (cwnd >> 1) + (cwnd >> 2));
  }

  /** tcp_cwnd_reduction. */
  private reduce(status: Status, ackedPackets: number): void {
    if (ackedPackets === 0) return;
    const delivered = this.prrDelivered += ackedPackets;
    const sent = status.totalSentPackets - this.sentAtCut;
    const room = this.ssthreshPackets - status.inFlightPackets;
    // Below the threshold it slow-starts back up, while ACKs advance and reveal no loss.
    const bonus = status.advancedPackets > 0 && status.lostPackets === 0 ? 1 : 0;
    const allowed = room < 0
      ? Math.ceil(this.ssthreshPackets * delivered / this.priorCwndPackets) - sent
      : Math.min(room, Math.max(delivered - sent, ackedPackets) + bonus);
    this.cwndPackets = status.inFlightPackets + Math.max(allowed, sent === 0 ? 1 : 0);
  }
}
