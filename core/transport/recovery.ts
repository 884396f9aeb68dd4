/**
 * Linux's congestion state machine (tcp_fastretrans_alert): when an episode of loss begins and
 * ends, and when it proves spurious, by timestamps (RFC 3522), D-SACK (RFC 3708) or F-RTO (RFC 5682).
 */
import type { Packet } from "../net/packet.ts";
import type { Congestion, Controller, Status, TcpState } from "./controller.ts";
import { hasSack, type Scoreboard } from "./scoreboard.ts";

/** Recoveries after which a reordering window that D-SACKs widened returns to normal. */
const REO_WND_PERSIST = 16;
const NONE = -1;

export class Recovery {
  /** This ACK is to be answered with new data, and not with retransmissions (REXMIT_NEW). */
  prefersNewData = false;
  /** The next new packet must carry CWR (TCP_ECN_QUEUE_CWR). */
  queueCwr = false;
  /** How long until RACK should look again; 0 if it need not. */
  rackWaitUs = 0;
  /** Timeouts since the last progress (`icsk_retransmits`). */
  timeouts = 0;
  /** While a tail loss probe is outstanding, `snd_nxt` just after it was sent. */
  tlpHighSeq = NONE;
  tlpRetrans = false;

  declare private readonly status: Status;
  declare private readonly board: Scoreboard;
  declare private readonly controller: Controller;
  /** `high_seq`: the episode ends once everything below this is acknowledged. */
  private highSeq = 0;
  /** `undo_marker`: `snd_una` when the latest episode began, while it could still prove spurious. */
  private undoMarker = NONE;
  /** False once an ECN mark has joined the episode. Linux then clears `prior_ssthresh`. */
  private canUndoCwnd = false;
  /** `retrans_stamp`: when the episode's first retransmission was sent. */
  private retransStampUs = NONE;
  /** `undo_retrans`: retransmissions of this episode that no D-SACK has shown to be spurious. */
  private undoRetrans = NONE;
  private frto = false;
  /** RACK's `reo_wnd_steps`, `reo_wnd_persist`, `last_delivered` and `dsack_seen`. */
  private reoWndSteps = 1;
  private reoWndPersist = 0;
  private reoWndDelivered = 0;
  private dsackSeen = false;

  constructor(status: Status, board: Scoreboard, controller: Controller) {
    this.status = status;
    this.board = board;
    this.controller = controller;
  }

  /** Whether an ACK that only advances `snd_una` can skip `onAck`. */
  get allowsFastPath(): boolean {
    return this.status.state === "open" && !this.status.disordered && this.tlpHighSeq === NONE;
  }

  onRetransmit(): void {
    if (this.retransStampUs === NONE) this.retransStampUs = this.status.nowUs;
    this.undoRetrans = Math.max(0, this.undoRetrans) + 1;
  }

  onAck(ack: Packet, ece: boolean, hasNewData: boolean): void {
    const status = this.status;
    this.updateReoWnd(ack);
    if (this.tlpHighSeq !== NONE) this.processTlpAck(ack);
    if (status.state === "open" && !status.disordered) {
      const advancedOnly = status.advancedPackets > 0 &&
        status.ackedPackets <= status.advancedPackets;
      // tcp_ack_is_dubious.
      if (advancedOnly && !hasSack(ack) && !ece) return;
      this.retransStampUs = NONE;
    }
    if (ece) this.canUndoCwnd = false;
    if (status.state === "cwr" && status.firstUnackedSeq > this.highSeq) this.reopen();
    if (status.state === "recovery" && status.firstUnackedSeq >= this.highSeq) {
      this.tryUndoRecovery(ack);
    }
    if (status.state === "recovery") return this.processRecovery(ack, ece);
    if (status.state === "loss") {
      this.processLoss(ack, hasNewData);
      this.identifyPacketLoss();
      if (status.state === "loss" && !this.board.lostRetransmission) return;
    }
    if (status.state === "open") this.tryUndoDsack();
    this.identifyPacketLoss();
    if (this.board.lostPackets > 0) this.enterRecovery(ece);
    else this.tryToOpen(ece);
  }

  /** tcp_rack_reo_timeout. */
  onReorderTimeout(): void {
    const status = this.status;
    status.ackedPackets = status.lostPackets = 0;
    this.board.detectLosses(this.reoWndUs());
    if (status.lostPackets > 0 && status.state !== "recovery") this.enterRecovery(false);
  }

  /** tcp_enter_loss. */
  onTimeout(): void {
    const status = this.status;
    const { state } = status;
    status.lostPackets = 0;
    this.board.markTimedOut();
    // The threshold is reduced only once for a window of data, unless the flow made progress since.
    const isNewWindow = state === "open" || status.firstUnackedSeq >= this.highSeq;
    const cuts = isNewWindow || (state === "loss" && this.timeouts === 0);
    if (cuts) this.initUndo(true);
    if (state === "open") this.board.limitReordering();
    this.frto = state === "open" || state === "cwr" || this.timeouts > 0;
    this.timeouts++;
    this.initCwndReduction();
    this.enter("loss", cuts ? "timeout" : "backoff");
  }

  /** tcp_rack_reo_wnd: how long a packet may be late before RACK takes it for lost. */
  private reoWndUs(): number {
    const { state, minRttUs, srttUs, reorderingPackets } = this.status;
    if (!this.board.reordSeen) {
      if (state === "recovery" || state === "loss") return 0;
      if (this.board.sackedPackets >= reorderingPackets) return 0;
    }
    return Math.min((minRttUs >> 2) * this.reoWndSteps, Math.floor(srttUs));
  }

  /** tcp_rack_update_reo_wnd: on a path that reorders, D-SACKs widen the window once a round. */
  private updateReoWnd(ack: Packet): void {
    const status = this.status;
    if (ack.dsack >= 0) {
      if (this.undoMarker !== NONE && ack.dsack >= this.undoMarker && this.undoRetrans > 0) {
        this.undoRetrans--;
      }
      this.dsackSeen ||= this.board.reordSeen && ack.dsack !== this.tlpHighSeq - 1;
    }
    if (status.ackedBytes === 0) return;
    if (this.dsackSeen && status.priorDeliveredPackets >= this.reoWndDelivered) {
      this.reoWndSteps++;
      this.reoWndDelivered = status.totalDeliveredPackets;
      this.reoWndPersist = REO_WND_PERSIST;
    } else if (this.reoWndPersist === 0) this.reoWndSteps = 1;
    this.dsackSeen = false;
  }

  private identifyPacketLoss(): void {
    if (this.board.rackAdvanced) this.rackWaitUs = this.board.detectLosses(this.reoWndUs());
  }

  /** RFC 8985 §7.4: if no D-SACK follows a retransmitted probe, the original was lost. */
  private processTlpAck(ack: Packet): void {
    if (ack.seq < this.tlpHighSeq) return;
    if (!this.tlpRetrans || ack.dsack === this.tlpHighSeq - 1) this.tlpHighSeq = NONE;
    else if (ack.seq > this.tlpHighSeq) {
      this.initCwndReduction();
      this.enter("cwr", "probe");
      this.reopen();
      this.tryKeepOpen();
    }
  }

  private initUndo(canUndoCwnd: boolean): void {
    const probes = this.tlpHighSeq !== NONE && this.tlpRetrans ? 1 : 0;
    this.undoMarker = this.status.firstUnackedSeq;
    this.canUndoCwnd = canUndoCwnd;
    this.undoRetrans = this.board.retransPackets + probes || NONE;
  }

  private initCwndReduction(): void {
    this.highSeq = this.status.nextSeq;
    this.tlpHighSeq = NONE;
    this.queueCwr = true;
  }

  /** A loss in the CWR state joins the reduction that is under way. */
  private enterRecovery(ece: boolean): void {
    const reducing = this.status.state === "cwr";
    this.clearRetransStamp();
    this.initUndo(!reducing && !ece);
    if (!reducing) this.initCwndReduction();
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

  /** Nothing is lost. Enters CWR on an ECN mark, and otherwise Open or Disorder. */
  private tryToOpen(ece: boolean): void {
    this.clearRetransStamp();
    if (this.status.state !== "open") return;
    if (!ece) return this.tryKeepOpen();
    this.undoMarker = NONE;
    this.initCwndReduction();
    this.enter("cwr", "ecn");
  }

  private tryKeepOpen(): void {
    const board = this.board;
    this.status.disordered = board.sackedPackets + board.lostPackets > 0 || board.anyRetransDone;
  }

  /** While a retransmission is in flight, an echo from before it proves nothing about later ones. */
  private clearRetransStamp(): void {
    if (!this.board.anyRetransDone) this.retransStampUs = NONE;
  }

  /** Whether this ACK answers a packet sent before the episode's first retransmission. */
  private packetDelayed(ack: Packet): boolean {
    return this.undoMarker !== NONE &&
      (this.retransStampUs === NONE || ack.sentUs < this.retransStampUs);
  }

  private allRetransSpurious(): boolean {
    return this.undoMarker !== NONE && this.undoRetrans === 0;
  }

  private undo(): void {
    if (this.canUndoCwnd) {
      this.queueCwr = false;
      this.controller.onUndo?.(this.status);
    }
    this.undoMarker = NONE;
    this.board.rackAdvanced = true;
  }

  private tryUndoDsack(): boolean {
    if (!this.allRetransSpurious()) return false;
    this.reoWndPersist = Math.min(this.reoWndPersist + 1, REO_WND_PERSIST);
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
  private tryUndoRecovery(ack: Packet): void {
    if (this.allRetransSpurious() || this.packetDelayed(ack)) this.undo();
    else if (this.reoWndPersist > 0) this.reoWndPersist--;
    this.reopen();
  }

  private processRecovery(ack: Packet, ece: boolean): void {
    const status = this.status;
    const board = this.board;
    if (status.advancedPackets > 0 && this.packetDelayed(ack)) {
      board.updateReordering(status.firstUnackedSeq - status.advancedPackets);
      // Other holes may be real, so the reduction stays until their retransmissions are ACKed.
      this.prefersNewData = board.retransPackets > 0;
      if (this.prefersNewData) return;
      this.undoAndReopen();
      this.tryToOpen(false);
    } else if (this.tryUndoDsack()) {
      this.reopen();
      this.tryToOpen(ece);
    }
    this.identifyPacketLoss();
    if (status.state !== "recovery" && board.lostPackets > 0) this.enterRecovery(ece);
  }

  private processLoss(ack: Packet, hasNewData: boolean): void {
    const status = this.status;
    const { originalSeq } = this.board;
    const advanced = status.advancedPackets > 0;
    // D-SACKs or the timestamp show that the timeout was spurious.
    if (advanced && (this.allRetransSpurious() || this.packetDelayed(ack))) {
      return this.undoAndReopen();
    }
    // F-RTO shows the same: a packet from before the timeout arrived without being retransmitted.
    if (this.frto && originalSeq >= 0 && originalSeq < this.highSeq) return this.undoAndReopen();
    const complete = status.firstUnackedSeq >= this.highSeq;
    if (this.frto && status.nextSeq > this.highSeq) {
      if (!advanced || ack.sackLength > 0) this.frto = false;
    } else if (this.frto && advanced && !complete) {
      this.frto = this.prefersNewData = hasNewData;
    }
    if (complete) this.tryUndoRecovery(ack);
  }
}
