/**
 * Linux's congestion state machine (tcp_fastretrans_alert): when an episode of loss begins and
 * ends, and when it proves spurious, by timestamps (RFC 3522), D-SACK (RFC 3708) or F-RTO (RFC 5682).
 */
import type { Packet } from "../net/packet.ts";
import type { Congestion, Controller, Status, TcpState } from "./controller.ts";
import type { Scoreboard } from "./scoreboard.ts";

/** Recoveries after which an allowance that D-SACKs widened returns to normal. */
const REORDER_MEMORY = 16;
const NONE = -1;

export class Recovery {
  /** This ACK is to be answered with new data, not retransmissions. */
  prefersNewData = false;
  /** The next new packet must tell the receiver that the window was reduced. */
  owesCwr = false;
  /** How long until RACK should look again; 0 if it need not. */
  rackWaitUs = 0;
  /** Timeouts since the last progress. */
  timeouts = 0;
  /** While a tail loss probe is outstanding, `nextSeq` just after it was sent. */
  probeEndSeq = NONE;
  probeWasResend = false;

  declare private readonly status: Status;
  declare private readonly board: Scoreboard;
  declare private readonly controller: Controller;
  /** The episode ends once everything below this is acknowledged. */
  private recoverySeq = 0;
  /** Where the latest episode began, while it could still prove spurious. */
  private undoSeq = NONE;
  /** False once a real congestion signal has joined the episode: the cut then stands. */
  private restorable = false;
  private firstResendUs = NONE;
  /** Retransmissions of this episode that no D-SACK has shown to be needless. */
  private unprovenResends = NONE;
  private frto = false;
  private allowanceSteps = 1;
  private allowanceRecoveriesLeft = 0;
  private widenedAtDelivered = 0;
  private sawNeedlessResend = false;

  constructor(status: Status, board: Scoreboard, controller: Controller) {
    this.status = status;
    this.board = board;
    this.controller = controller;
  }

  /** Whether an ACK that is a plain step forward needs no `onAck`. */
  get isCalm(): boolean {
    return this.status.state === "open" && !this.status.disordered && this.probeEndSeq === NONE;
  }

  onResend(): void {
    if (this.firstResendUs === NONE) this.firstResendUs = this.status.nowUs;
    this.unprovenResends = Math.max(0, this.unprovenResends) + 1;
  }

  onAck(ack: Packet, ece: boolean, hasNewData: boolean): void {
    const status = this.status;
    this.adaptAllowance(ack);
    if (this.probeEndSeq !== NONE) this.settleProbe(ack);
    const plain = status.advancedPackets > 0 && status.ackedPackets <= status.advancedPackets &&
      ack.sackLength === 0 && ack.dsack < 0 && !ece;
    if (status.state === "open" && !status.disordered) {
      if (plain) return;
      this.firstResendUs = NONE;
    }
    if (ece) this.restorable = false;
    if (status.state === "cwr" && status.firstUnackedSeq > this.recoverySeq) this.reopen();
    if (status.state === "recovery" && status.firstUnackedSeq >= this.recoverySeq) this.finish(ack);
    if (status.state === "recovery") return this.advanceRecovery(ack, ece);
    if (status.state === "loss") {
      this.advanceLoss(ack, hasNewData);
      this.lookForLosses();
      if (status.state === "loss" && !this.board.lostRetransmission) return;
    }
    if (status.state === "open") this.undoIfAllNeedless();
    this.lookForLosses();
    if (this.board.lostPackets > 0) this.enterRecovery(ece);
    else this.settle(ece);
  }

  /** RACK's wait is over. */
  onReorderTimeout(): void {
    const status = this.status;
    status.ackedPackets = status.lostPackets = 0;
    this.board.detectLosses(this.allowanceUs());
    if (status.lostPackets > 0 && status.state !== "recovery") this.enterRecovery(false);
  }

  onTimeout(): void {
    const status = this.status;
    const { state } = status;
    status.lostPackets = 0;
    this.board.markTimedOut();
    const cuts = state === "open" || status.firstUnackedSeq >= this.recoverySeq ||
      (state === "loss" && this.timeouts === 0);
    if (cuts) this.beginEpisode(true);
    if (state === "open") this.board.doubtReordering();
    this.frto = state === "open" || state === "cwr" || this.timeouts > 0;
    this.timeouts++;
    this.beginReduction();
    this.enter("loss", cuts ? "timeout" : "backoff");
  }

  /** The time that a packet may be late before RACK takes it for lost. */
  private allowanceUs(): number {
    const { state, minRttUs, srttUs, reorderingPackets } = this.status;
    const { sawReordering, sackedPackets } = this.board;
    const sure = state === "recovery" || state === "loss" || sackedPackets >= reorderingPackets;
    return sure && !sawReordering
      ? 0
      : Math.min((minRttUs >> 2) * this.allowanceSteps, Math.floor(srttUs));
  }

  /** A D-SACK is a needless retransmission: on a path that reorders, wait longer, once a round. */
  private adaptAllowance(ack: Packet): void {
    const status = this.status;
    if (ack.dsack >= 0) {
      if (this.undoSeq !== NONE && ack.dsack >= this.undoSeq && this.unprovenResends > 0) {
        this.unprovenResends--;
      }
      this.sawNeedlessResend ||= this.board.sawReordering && ack.dsack !== this.probeEndSeq - 1;
    }
    if (status.ackedBytes === 0) return;
    if (this.sawNeedlessResend && status.priorDeliveredPackets >= this.widenedAtDelivered) {
      this.allowanceSteps++;
      this.widenedAtDelivered = status.totalDeliveredPackets;
      this.allowanceRecoveriesLeft = REORDER_MEMORY;
    } else if (this.allowanceRecoveriesLeft === 0) this.allowanceSteps = 1;
    this.sawNeedlessResend = false;
  }

  private lookForLosses(): void {
    if (this.board.hasNews) this.rackWaitUs = this.board.detectLosses(this.allowanceUs());
  }

  /** RFC 8985 §7.4: a retransmitted probe that no D-SACK shows to be needless repaired a loss. */
  private settleProbe(ack: Packet): void {
    if (ack.seq < this.probeEndSeq) return;
    if (!this.probeWasResend || ack.dsack === this.probeEndSeq - 1) this.probeEndSeq = NONE;
    else if (ack.seq > this.probeEndSeq) {
      this.beginReduction();
      this.enter("cwr", "probe");
      this.reopen();
      this.noteDisorder();
    }
  }

  private beginEpisode(restorable: boolean): void {
    const probes = this.probeEndSeq !== NONE && this.probeWasResend ? 1 : 0;
    this.undoSeq = this.status.firstUnackedSeq;
    this.restorable = restorable;
    this.unprovenResends = this.board.resentPackets + probes || NONE;
  }

  private beginReduction(): void {
    this.recoverySeq = this.status.nextSeq;
    this.probeEndSeq = NONE;
    this.owesCwr = true;
  }

  /** A loss during the answer to an ECN mark joins that reduction. */
  private enterRecovery(ece: boolean): void {
    const reducing = this.status.state === "cwr";
    this.forgetFinishedResends();
    this.beginEpisode(!reducing && !ece);
    if (!reducing) this.beginReduction();
    this.enter("recovery", "loss");
  }

  private enter(state: TcpState, cause: Congestion): void {
    this.controller.onCongestion?.(cause, this.status);
    this.status.state = state;
    this.status.disordered = false;
  }

  private reopen(): void {
    this.controller.onRecovered?.(this.status);
    this.status.state = "open";
  }

  /** Nothing is lost: answers an ECN mark, or notes whether holes remain. */
  private settle(ece: boolean): void {
    this.forgetFinishedResends();
    if (this.status.state !== "open") return;
    if (!ece) return this.noteDisorder();
    this.undoSeq = NONE;
    this.beginReduction();
    this.enter("cwr", "ecn");
  }

  private noteDisorder(): void {
    const board = this.board;
    this.status.disordered = board.sackedPackets + board.lostPackets > 0 || board.hasResent;
  }

  /** While a retransmission is in flight, an echo from before it proves nothing about later ones. */
  private forgetFinishedResends(): void {
    if (!this.board.hasResent) this.firstResendUs = NONE;
  }

  /** Whether this ACK answers a packet sent before the episode's first retransmission. */
  private wasOnlyLate(ack: Packet): boolean {
    return this.undoSeq !== NONE &&
      (this.firstResendUs === NONE || ack.sentUs < this.firstResendUs);
  }

  private allWereNeedless(): boolean {
    return this.undoSeq !== NONE && this.unprovenResends === 0;
  }

  private undo(): void {
    if (this.restorable) {
      this.owesCwr = false;
      this.controller.onUndo?.(this.status);
    }
    this.undoSeq = NONE;
    this.board.hasNews = true;
  }

  private undoIfAllNeedless(): boolean {
    if (!this.allWereNeedless()) return false;
    this.allowanceRecoveriesLeft = Math.min(this.allowanceRecoveriesLeft + 1, REORDER_MEMORY);
    this.undo();
    return true;
  }

  private undoAndReopen(): void {
    this.board.clearLosses();
    this.undo();
    this.timeouts = 0;
    this.reopen();
  }

  /** Everything sent before the episode is acknowledged. */
  private finish(ack: Packet): void {
    if (this.allWereNeedless() || this.wasOnlyLate(ack)) this.undo();
    else if (this.allowanceRecoveriesLeft > 0) this.allowanceRecoveriesLeft--;
    this.reopen();
  }

  private advanceRecovery(ack: Packet, ece: boolean): void {
    const status = this.status;
    const board = this.board;
    if (status.advancedPackets > 0 && this.wasOnlyLate(ack)) {
      board.noteReordering(status.firstUnackedSeq - status.advancedPackets);
      // Other holes may be real, so the cut stands until their retransmissions are answered.
      this.prefersNewData = board.resentPackets > 0;
      if (this.prefersNewData) return;
      this.undoAndReopen();
      this.settle(false);
    } else if (this.undoIfAllNeedless()) {
      this.reopen();
      this.settle(ece);
    }
    this.lookForLosses();
    if (status.state !== "recovery" && board.lostPackets > 0) this.enterRecovery(ece);
  }

  private advanceLoss(ack: Packet, hasNewData: boolean): void {
    const status = this.status;
    const { originalSeq } = this.board;
    const advanced = status.advancedPackets > 0;
    if (
      (advanced && (this.allWereNeedless() || this.wasOnlyLate(ack))) ||
      (this.frto && originalSeq >= 0 && originalSeq < this.recoverySeq)
    ) return this.undoAndReopen();
    const complete = status.firstUnackedSeq >= this.recoverySeq;
    if (this.frto && status.nextSeq > this.recoverySeq) {
      if (!advanced || ack.sackLength > 0) this.frto = false;
    } else if (this.frto && advanced && !complete) {
      this.frto = this.prefersNewData = hasNewData;
    }
    if (complete) this.finish(ack);
  }
}
