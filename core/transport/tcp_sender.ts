import { ECT0, type Endpoints, forward, NOT_ECT, type Packet, SYN } from "../net/packet.ts";
import * as units from "../units.ts";
import { type Controller, INITIAL_WINDOW_PACKETS, type TransportOptions } from "./controller.ts";
import { KernelTimer, TICK_US } from "./kernel_timer.ts";
import { MAX_BURST_PACKETS, offloadBurstPackets } from "./tso.ts";
import { Recovery } from "./recovery.ts";
import { MIN_RTO_VARIANCE_US, RttEstimator } from "./rtt.ts";
import { Scoreboard } from "./scoreboard.ts";
import { type Host, MAX_WAIT_US, Sender } from "./sender.ts";
import { TcpWindow } from "./tcp_window.ts";

const { TCP_HEADER_BYTES, US_PER_MS, US_PER_S } = units;

export const SYN_BYTES = 60;
/** The first retransmissions of a SYN do not back off. */
const LINEAR_SYN_TIMEOUTS = 4;
/** Added to the waits for a probe and for reordering. */
const TIMER_SLACK_US = 2 * US_PER_MS;
/** Sending may wait this long for the window to fit a whole burst, unless a third of it is free. */
const DEFER_US = US_PER_MS;
const DEFER_WINDOW_DIVISOR = 3;
/** The rate that Linux assumes of an unpaced flow, over its window per RTT. */
const SLOW_START_RATE_GAIN = 2;
const AVOIDANCE_RATE_GAIN = 1.2;

/** As in Linux, one timer serves as whichever of these is pending. */
type Alarm = "handshake" | "timeout" | "probe" | "reorder";

/** Linux's TCP sender: what to send next, and its timers. */
export class TcpSender extends Sender {
  private readonly rtt = new RttEstimator();
  declare private readonly board: Scoreboard;
  declare private readonly recovery: Recovery;
  declare private readonly timer: KernelTimer;
  /** The controller again if it is Linux's usual window, which the kernel itself reads and trims. */
  declare private readonly window: TcpWindow | undefined;
  declare private readonly heedsEce: boolean;
  declare private readonly readsAsEce: TransportOptions["readsAsEce"];
  declare private readonly countsMarks: boolean;
  /** RFC 3168 §6.1.5: a classic sender's retransmissions are not ECN-capable. */
  declare private readonly resendEcn: number;
  private alarm: Alarm = "handshake";
  private synTimeouts = 0;
  private lastSendUs = 0;
  private peakEndSeq = 0;
  /** Unsent data lies in buffers of the largest burst. The end of one is pushed, and never waits. */
  private bufferEndSeq = MAX_BURST_PACKETS;
  /** The receiver's latest timestamp. */
  private echoUs = 0;

  constructor(host: Host, flow: Endpoints, controller: Controller) {
    super(host, flow, controller, TCP_HEADER_BYTES);
    const { heedsEce = true, ecnFeedback = "classic" } = host.options;
    this.window = controller instanceof TcpWindow ? controller : undefined;
    this.heedsEce = heedsEce;
    this.readsAsEce = host.options.readsAsEce;
    this.countsMarks = ecnFeedback === "accurate";
    this.resendEcn = ecnFeedback === "classic" && this.ecn === ECT0 ? NOT_ECT : this.ecn;
    this.board = new Scoreboard(this.status, controller);
    this.recovery = new Recovery(this.status, this.board, controller);
    this.timer = new KernelTimer(host.clock, (nowUs) => this.onAlarm(nowUs));
  }

  start(nowUs: number): void {
    this.status.nowUs = nowUs;
    this.timer.set(nowUs, this.rtt.rtoUs);
    forward(this.newPacket(SYN, SYN_BYTES), nowUs);
  }

  receiveAck(ack: Packet, nowUs: number): void {
    const status = this.status;
    status.nowUs = nowUs;
    status.ack = ack;
    this.echoUs = ack.echoUs;
    const mayBeEce = ack.ece || this.readsAsEce !== undefined;
    if (!this.board.isPlain(ack) || !this.recovery.isCalm || mayBeEce) {
      return this.receiveOther(ack);
    }
    this.board.acknowledgePlain(ack);
    this.sampleRtt(ack);
    this.countMarks(ack);
    status.repairedCleanly = false;
    this.tellController();
    const sentSeq = status.nextSeq;
    this.pump();
    // Sending has set the timer already.
    if (status.nextSeq === sentSeq) this.restartTimer();
  }

  private receiveOther(ack: Packet): void {
    const status = this.status;
    const board = this.board;
    const recovery = this.recovery;
    if (ack.seq === SYN) return this.connect(ack);
    board.acknowledge(ack);
    this.sampleRtt(ack);
    this.countMarks(ack);
    const advanced = status.advancedPackets > 0;
    if (advanced) recovery.timeouts = 0;
    recovery.rackWaitUs = 0;
    const ece = (ack.ece && this.heedsEce) || this.readsAsEce?.(ack) === true;
    if (!recovery.isCalm || ack.sackLength > 0 || ack.dsack >= 0 || ack.ece || ece) {
      recovery.onAck(ack, ece, this.unsentBytes > 0);
    }
    if (recovery.rackWaitUs > 0) {
      this.arm("reorder", Math.min(recovery.rackWaitUs + TIMER_SLACK_US, this.rtt.rtoUs));
    } else if (advanced || (board.oldestSentUs >= 0 && board.oldestSentUs < board.headSentUs)) {
      // A SACK of what was sent before the head's retransmission says nothing against that.
      this.restartTimer();
    }
    status.repairedCleanly = board.ackedRetransmission && !board.lostRetransmission;
    this.tellController();
    this.pump();
    recovery.prefersNewData = false;
  }

  private tellController(): void {
    this.controller.onAck(this.status);
    this.readController();
  }

  protected pump(): void {
    const status = this.status;
    const firstNewSeq = status.nextSeq;
    let deferred = false;
    while (status.inFlightPackets < this.cwndPackets) {
      const repairs = this.board.lostPackets > 0 && !this.recovery.prefersNewData &&
        this.board.nextToRepair() >= 0;
      if (!repairs && this.unsentBytes === 0) {
        this.board.noteAppLimited();
        break;
      }
      if (this.packetsPerS > 0 && status.nextSendUs > status.nowUs) {
        this.waitForPace();
        break;
      }
      const burstPackets = this.burstPackets();
      if (repairs) this.sendRepairs(burstPackets);
      else if ((deferred = this.defers(burstPackets))) break;
      else this.sendBurst(Math.min(burstPackets, Math.max(this.cwndPackets >> 1, 1)));
    }
    const sent = status.nextSeq > firstNewSeq;
    const limited = deferred || status.inFlightPackets >= this.cwndPackets;
    if (sent || limited) this.noteWindowUse(limited);
    if (sent) this.armProbe(this.untilTimeoutUs());
  }

  /** New packets that leave as one offloaded segment. Its last, and the data's, asks to be read. */
  private sendBurst(budget: number): void {
    const status = this.status;
    let payloadBytes = 0;
    let sent = 0;
    for (let last = false; !last;) {
      const packet = this.newData();
      last = ++sent >= budget || status.inFlightPackets >= this.cwndPackets;
      packet.pushed = this.unsentBytes === 0 ||
        (last && (sent > 1 || status.nextSeq >= this.bufferEndSeq));
      last ||= packet.pushed;
      payloadBytes += packet.sizeBytes - TCP_HEADER_BYTES;
      this.transmit(packet, this.ecn);
      // The controller may have shut the window on seeing the packet.
      last ||= status.inFlightPackets >= this.cwndPackets;
    }
    if (status.nextSeq >= this.bufferEndSeq) this.bufferEndSeq += MAX_BURST_PACKETS;
    this.pace(payloadBytes);
  }

  private sendRepairs(budget: number): void {
    const status = this.status;
    let payloadBytes = 0;
    let seq = this.board.nextToRepair();
    do payloadBytes += this.repair(seq++); while (
      --budget > 0 && status.inFlightPackets < this.cwndPackets && this.board.nextToRepair() === seq
    );
    this.pace(payloadBytes);
  }

  private burstPackets(): number {
    const chosen = this.chosenBurstPackets();
    if (chosen !== undefined) return chosen;
    const { nextSeq, firstUnackedSeq, srttUs, minRttUs } = this.status;
    if (this.packetsPerS > 0) return offloadBurstPackets(this.packetsPerS, minRttUs);
    const starting = this.window !== undefined &&
      this.cwndPackets < this.window.ssthreshPackets / 2;
    const packets = (starting ? SLOW_START_RATE_GAIN : AVOIDANCE_RATE_GAIN) *
      Math.max(this.cwndPackets, nextSeq - firstUnackedSeq);
    return offloadBurstPackets(packets * US_PER_S / srttUs, minRttUs);
  }

  /** Linux's tcp_tso_should_defer: whether an ACK that is about due is worth waiting for. */
  private defers(burstPackets: number): boolean {
    const { nowUs, state, srttUs, inFlightPackets, nextSeq, nextSendUs } = this.status;
    const roomPackets = this.cwndPackets - inFlightPackets;
    return roomPackets < burstPackets && burstPackets > 1 &&
      nextSeq + roomPackets < this.bufferEndSeq &&
      roomPackets * DEFER_WINDOW_DIVISOR < this.cwndPackets && nowUs - nextSendUs < DEFER_US &&
      (state === "open" || state === "cwr") && this.unsentBytes > this.maxPayloadBytes &&
      this.board.headSentUs + srttUs - nowUs <= Math.min(srttUs / 2, DEFER_US);
  }

  /** The initial window is not paced, and a burst that left late is forgiven up to half its gap. */
  private pace(payloadBytes: number): void {
    const status = this.status;
    const lateUs = status.nowUs > status.nextSendUs ? status.nowUs - status.nextSendUs : 0;
    status.nextSendUs += lateUs;
    if (this.packetsPerS === 0 || status.totalSentPackets < INITIAL_WINDOW_PACKETS) return;
    const gapUs = payloadBytes * US_PER_S / (this.maxPayloadBytes * this.packetsPerS);
    // Times are whole microseconds, so lateness below one is only rounding.
    const forgivenUs = lateUs < 1 ? lateUs : Math.min(lateUs, gapUs / 2);
    status.nextSendUs += Math.min(gapUs - forgivenUs, MAX_WAIT_US);
  }

  /** Linux's tcp_cwnd_validate: a window that is not being used must not grow. */
  private noteWindowUse(limited: boolean): void {
    const status = this.status;
    const outstanding = status.nextSeq - status.firstUnackedSeq;
    const newRound = status.firstUnackedSeq >= this.peakEndSeq;
    if (
      newRound || limited || (!status.cwndLimited && outstanding > status.peakOutstandingPackets)
    ) {
      status.peakOutstandingPackets = outstanding;
      status.cwndLimited = limited;
      this.peakEndSeq = status.nextSeq;
    }
    if (this.window?.validate(status, this.rtt.rtoUs)) this.readController();
  }

  private connect(reply: Packet): void {
    if (this.running) return;
    const status = this.status;
    this.running = true;
    this.timer.cancel();
    this.lastSendUs = status.nextSendUs = status.nowUs;
    status.minRttUs = status.rttUs = status.nowUs - reply.sentUs;
    this.rtt.sample(status.rttUs, 0, 0);
    status.srttUs = this.rtt.srttUs;
    forward(this.newPacket(SYN, TCP_HEADER_BYTES), status.nowUs);
    this.controller.onConnect?.(status);
    this.resume();
  }

  /** The timeout must allow for delayed ACKs, so it takes the oldest packet; controllers the newest. */
  private sampleRtt(ack: Packet): void {
    const status = this.status;
    let { oldestSentUs, newestSentUs } = this.board;
    // An ACK of retransmissions is timed by its timestamp.
    if (oldestSentUs < 0 && status.advancedPackets > 0) oldestSentUs = newestSentUs = ack.sentUs;
    status.rttUs = oldestSentUs < 0 ? 0 : status.nowUs - newestSentUs;
    if (status.rttUs === 0) return;
    if (status.rttUs < status.minRttUs) status.minRttUs = status.rttUs;
    this.rtt.sample(status.nowUs - oldestSentUs, status.firstUnackedSeq, status.nextSeq);
    status.srttUs = this.rtt.srttUs;
  }

  private countMarks(ack: Packet): void {
    const status = this.status;
    status.markedPackets = this.countsMarks
      ? Math.max(0, ack.markedPackets - status.totalMarkedPackets)
      : (ack.ece ? status.ackedPackets : 0);
    status.totalMarkedPackets += status.markedPackets;
  }

  private newData(): Packet {
    const status = this.status;
    if (status.inFlightPackets === 0) this.restart();
    const first = status.nextSeq === status.firstUnackedSeq;
    const packet = this.newPacket(status.nextSeq, this.takeNewPacketBytes());
    this.board.sendNew(packet.sizeBytes);
    if (first) this.arm("timeout", this.rtt.rtoUs);
    packet.cwr = this.recovery.owesCwr;
    this.recovery.owesCwr = false;
    return packet;
  }

  /** Returns the payload sent. */
  private repair(seq: number): number {
    const status = this.status;
    if (status.inFlightPackets === 0) this.restart();
    this.recovery.onResend();
    const sizeBytes = this.board.resend(seq, "repair");
    this.transmit(this.newPacket(seq, sizeBytes), this.resendEcn);
    if (seq === status.firstUnackedSeq && !(this.alarm === "reorder" && this.timer.isSet)) {
      this.arm("timeout", this.rtt.rtoUs);
    }
    return sizeBytes - TCP_HEADER_BYTES;
  }

  private restart(): void {
    const status = this.status;
    status.appLimited = this.board.isAppLimited;
    this.controller.onRestart?.(status, status.nowUs - this.lastSendUs, this.rtt.rtoUs);
    this.readController();
  }

  private transmit(packet: Packet, ecn: number): void {
    packet.echoUs = this.echoUs;
    this.lastSendUs = this.status.nowUs;
    this.emit(packet, ecn);
  }

  /** A wait counts from when pacing lets the next packet go. */
  private arm(alarm: Alarm, waitUs: number): void {
    const { nowUs, nextSendUs } = this.status;
    this.alarm = alarm;
    const paceUs = alarm !== "reorder" && nextSendUs > nowUs ? Math.floor(nextSendUs - nowUs) : 0;
    this.timer.set(nowUs, waitUs + paceUs);
  }

  private restartTimer(): void {
    if (!this.armProbe(this.rtt.rtoUs)) this.armTimeout();
  }

  private untilTimeoutUs(): number {
    return this.board.headSentUs + this.rtt.rtoUs - this.status.nowUs;
  }

  /** A timeout that takes the place of another alarm counts from the head's transmission. */
  private armTimeout(): void {
    const status = this.status;
    if (status.nextSeq === status.firstUnackedSeq) return this.timer.cancel();
    const waitUs = this.alarm === "timeout" ? this.rtt.rtoUs : this.untilTimeoutUs();
    this.arm("timeout", Math.max(waitUs, TICK_US));
  }

  /** Sets the timer for a tail loss probe, within `mostUs` if that is positive, if one may be sent. */
  private armProbe(mostUs: number): boolean {
    const status = this.status;
    const outstanding = status.nextSeq - status.firstUnackedSeq;
    if (outstanding === 0 || status.disordered) return false;
    if (status.state !== "open" && status.state !== "cwr") return false;
    // A lone packet's ACK may be a delayed one.
    const waitUs = Math.ceil(2 * status.srttUs) +
      (outstanding === 1 ? MIN_RTO_VARIANCE_US : TIMER_SLACK_US);
    this.arm("probe", mostUs > 0 && mostUs < waitUs ? mostUs : waitUs);
    return true;
  }

  private onAlarm(nowUs: number): void {
    this.status.nowUs = nowUs;
    switch (this.alarm) {
      case "handshake":
        if (++this.synTimeouts > LINEAR_SYN_TIMEOUTS) this.rtt.backOff();
        return this.start(nowUs);
      case "probe":
        return this.sendProbe();
      case "reorder":
        this.recovery.onReorderTimeout();
        this.resume();
        if (this.alarm === "reorder") this.armTimeout();
        return;
      case "timeout":
        this.recovery.onTimeout();
        this.rtt.backOff();
        this.readController();
        this.pace(this.repair(this.status.firstUnackedSeq));
        return this.arm("timeout", this.rtt.rtoUs);
    }
  }

  /** RFC 8985 §7.3: one packet beyond the window, to draw an ACK that shows what is missing. */
  private sendProbe(): void {
    const status = this.status;
    const recovery = this.recovery;
    if (recovery.probeEndSeq >= 0) return this.armTimeout();
    recovery.probeWasResend = this.unsentBytes === 0;
    if (recovery.probeWasResend) {
      const seq = status.nextSeq - 1;
      this.transmit(this.newPacket(seq, this.board.resend(seq, "probe")), this.resendEcn);
    } else if (this.packetsPerS > 0 && status.nextSendUs > status.nowUs) return this.armTimeout();
    else {
      this.sendBurst(1);
      this.noteWindowUse(status.inFlightPackets >= this.cwndPackets);
    }
    recovery.probeEndSeq = status.nextSeq;
    this.arm("timeout", this.rtt.rtoUs);
  }
}
