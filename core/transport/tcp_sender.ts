import { ECT0, type Endpoints, forward, NOT_ECT, type Packet, SYN } from "../net/packet.ts";
import * as units from "../units.ts";
import { type Controller, INITIAL_WINDOW_PACKETS, type TransportOptions } from "./controller.ts";
import { controlEcn } from "./ecn_feedback.ts";
import { KernelTimer, TICK_US } from "./kernel_timer.ts";
import { RateSampler } from "./rate_sampler.ts";
import { Recovery } from "./recovery.ts";
import { MIN_RTO_VARIANCE_US, RttEstimator } from "./rtt.ts";
import { hasSack, Scoreboard } from "./scoreboard.ts";
import { type Host, MAX_WAIT_US, MAX_WINDOW_PACKETS, Sender } from "./sender.ts";
import { SendWindow } from "./send_window.ts";
import { TcpWindow } from "./tcp_window.ts";
import { GSO_MAX_PACKETS, tsoBurstPackets } from "./tso.ts";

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

/** One timer serves as whichever of these is pending (`icsk_pending`). */
type Alarm = "handshake" | "timeout" | "probe" | "reorder";

/** Linux's TCP sender: what to send next, and its timers. */
export class TcpSender extends Sender {
  private readonly rtt = new RttEstimator();
  private readonly rate = new RateSampler(this.status);
  declare private readonly board: Scoreboard;
  declare private readonly recovery: Recovery;
  declare private readonly timer: KernelTimer;
  /** The controller, if it is a TcpWindow. The kernel reads and trims that window itself. */
  declare private readonly window: TcpWindow | undefined;
  /** Absent if the receiver sets no limit. */
  declare private readonly sendWindow: SendWindow | undefined;
  declare private readonly heedsEce: boolean;
  declare private readonly readsAsEce: TransportOptions["readsAsEce"];
  declare private readonly countsMarks: boolean;
  /** RFC 3168 §6.1.5: a classic sender's retransmissions are not ECN-capable. */
  declare private readonly retransEcn: number;
  private alarm: Alarm = "handshake";
  private synTimeouts = 0;
  private lastSendUs = 0;
  private cwndUsageSeq = 0;
  /** The end of the current skb, which holds the largest GSO burst. Its last packet is pushed. */
  declare private bufferEndSeq: number;
  declare private readonly pushPackets: number;
  /** The receiver's latest timestamp (`ts_recent`). */
  private echoUs = 0;

  constructor(host: Host, flow: Endpoints, controller: Controller) {
    super(host, flow, controller, TCP_HEADER_BYTES);
    const { heedsEce = true, ecnFeedback = "classic" } = host.options;
    this.window = controller instanceof TcpWindow ? controller : undefined;
    this.sendWindow = host.receiveWindowBytes === undefined
      ? undefined
      : new SendWindow(host.receiveWindowBytes, this.maxPayloadBytes);
    this.bufferEndSeq = this.pushPackets = this.sendWindow?.pushPackets ?? GSO_MAX_PACKETS;
    this.heedsEce = heedsEce;
    this.readsAsEce = host.options.readsAsEce;
    this.countsMarks = ecnFeedback === "accurate";
    this.retransEcn = ecnFeedback === "classic" && this.ecn === ECT0 ? NOT_ECT : this.ecn;
    this.board = new Scoreboard(this.status, controller, this.rate);
    this.recovery = new Recovery(this.status, this.board, controller);
    this.timer = new KernelTimer(host.clock, (nowUs) => this.onAlarm(nowUs));
  }

  start(nowUs: number): void {
    this.status.nowUs = nowUs;
    this.timer.set(nowUs, this.rtt.rtoUs);
    this.sendHandshake(SYN_BYTES);
  }

  receiveAck(ack: Packet, nowUs: number): number {
    const status = this.status;
    status.nowUs = nowUs;
    status.ack = ack;
    this.echoUs = ack.echoUs;
    const mayBeEce = ack.ece || this.readsAsEce !== undefined;
    if (!this.board.isFastPath(ack) || !this.recovery.allowsFastPath || mayBeEce) {
      this.receiveSlowPath(ack);
      return ack.seq === SYN ? 0 : status.rttUs;
    }
    this.board.acknowledgeFastPath(ack);
    this.sendWindow?.onAck(status);
    this.sampleRtt(ack);
    this.countMarks(ack);
    status.repairedCleanly = false;
    this.tellController();
    const sentSeq = status.nextSeq;
    this.pump();
    // Sending has set the timer already.
    if (status.nextSeq === sentSeq) this.restartTimer();
    return status.rttUs;
  }

  private receiveSlowPath(ack: Packet): void {
    const status = this.status;
    const board = this.board;
    const recovery = this.recovery;
    if (ack.seq === SYN) return this.connect(ack);
    board.acknowledge(ack);
    this.sendWindow?.onAck(status);
    this.sampleRtt(ack);
    this.countMarks(ack);
    const advanced = status.advancedPackets > 0;
    if (advanced) recovery.timeouts = 0;
    recovery.rackWaitUs = 0;
    const ece = (ack.ece && this.heedsEce) || this.readsAsEce?.(ack) === true;
    if (!recovery.allowsFastPath || hasSack(ack) || ack.ece || ece) {
      recovery.onAck(ack, ece, this.hasNewData);
    }
    if (recovery.rackWaitUs > 0) {
      this.arm("reorder", Math.min(recovery.rackWaitUs + TIMER_SLACK_US, this.rtt.rtoUs));
    } else if (advanced || (board.oldestSentUs >= 0 && board.oldestSentUs < board.headSentUs)) {
      // A SACK restarts the timer only if its packet was sent before the head was last sent.
      this.restartTimer();
    }
    status.repairedCleanly = board.ackedRetransmission && !board.lostRetransmission;
    this.tellController();
    this.pump();
    recovery.prefersNewData = false;
  }

  /** Whether there is unsent data for which the receiver has room. */
  private get hasNewData(): boolean {
    return this.unsentBytes > 0 && this.sendWindow?.roomPackets(this.unsentBytes) !== 0;
  }

  private tellController(): void {
    this.controller.onAck(this.status);
    this.readController();
  }

  /** tcp_xmit_retransmit_queue and tcp_write_xmit. */
  protected pump(): void {
    const status = this.status;
    const firstNewSeq = status.nextSeq;
    /** Whether a burst waits for room in the congestion window. */
    let deferred = false;
    while (status.inFlightPackets < this.cwndPackets) {
      const retransmits = this.board.lostPackets > 0 && !this.recovery.prefersNewData &&
        this.board.nextToRetransmit() >= 0;
      if (!retransmits && this.unsentBytes === 0) {
        this.rate.markAppLimited();
        break;
      }
      if (this.packetsPerS > 0 && status.nextSendUs > status.nowUs) {
        this.waitForPace();
        break;
      }
      const burstPackets = this.burstPackets();
      if (retransmits) {
        this.sendRetransmissions(burstPackets);
        continue;
      }
      const cwndRoom = this.cwndPackets - status.inFlightPackets;
      const rwndRoom = this.sendWindow?.roomPackets(this.unsentBytes) ?? MAX_WINDOW_PACKETS;
      if (rwndRoom === 0 || this.tsoShouldDefer(burstPackets, Math.min(cwndRoom, rwndRoom))) {
        deferred = cwndRoom < rwndRoom;
        break;
      }
      this.sendBurst(Math.min(burstPackets, Math.max(this.cwndPackets >> 1, 1), rwndRoom));
    }
    const sent = status.nextSeq > firstNewSeq;
    const limited = deferred || status.inFlightPackets >= this.cwndPackets;
    if (sent || limited) this.validateCwnd(limited);
    if (sent) this.armProbe(this.untilTimeoutUs());
  }

  /** Sends new packets as one TSO burst. The last of a burst, and of the data, has the Push flag. */
  private sendBurst(budget: number): void {
    const status = this.status;
    let payloadBytes = 0;
    let sent = 0;
    for (let last = false; !last;) {
      const packet = this.newData();
      last = ++sent >= budget || status.inFlightPackets >= this.cwndPackets;
      const endsSkb = last && (sent > 1 || status.nextSeq >= this.bufferEndSeq);
      packet.pushed = endsSkb || this.unsentBytes === 0;
      last ||= packet.pushed;
      payloadBytes += packet.sizeBytes - TCP_HEADER_BYTES;
      this.transmit(packet, this.ecn);
      // The controller may have shut the window on seeing the packet.
      last ||= status.inFlightPackets >= this.cwndPackets;
    }
    if (status.nextSeq >= this.bufferEndSeq) this.bufferEndSeq += this.pushPackets;
    this.pace(payloadBytes);
  }

  private sendRetransmissions(budget: number): void {
    const status = this.status;
    let payloadBytes = 0;
    let seq = this.board.nextToRetransmit();
    do payloadBytes += this.retransmit(seq++); while (
      --budget > 0 && status.inFlightPackets < this.cwndPackets &&
      this.board.nextToRetransmit() === seq
    );
    this.pace(payloadBytes);
  }

  /** tcp_tso_segs. */
  private burstPackets(): number {
    const chosen = this.chosenBurstPackets();
    if (chosen !== undefined) return chosen;
    const { nextSeq, firstUnackedSeq, srttUs, minRttUs } = this.status;
    if (this.packetsPerS > 0) return tsoBurstPackets(this.packetsPerS, minRttUs);
    const starting = this.window !== undefined &&
      this.cwndPackets < this.window.ssthreshPackets / 2;
    const packets = (starting ? SLOW_START_RATE_GAIN : AVOIDANCE_RATE_GAIN) *
      Math.max(this.cwndPackets, nextSeq - firstUnackedSeq);
    return tsoBurstPackets(packets * US_PER_S / srttUs, minRttUs);
  }

  /** Whether to wait for the next ACK, so that a whole burst fits the window. */
  private tsoShouldDefer(burstPackets: number, roomPackets: number): boolean {
    const { nowUs, state, srttUs, nextSeq, nextSendUs } = this.status;
    // A whole burst fits already, or the rest of the skb does.
    if (roomPackets >= burstPackets || burstPackets <= 1) return false;
    if (nextSeq + roomPackets >= this.bufferEndSeq) return false;
    // A third of the window is free.
    const windowPackets = Math.min(this.cwndPackets, this.sendWindow?.packets ?? Infinity);
    if (roomPackets * DEFER_WINDOW_DIVISOR >= windowPackets) return false;
    // Nothing has been sent for a while, or losses are being recovered.
    if (nowUs - nextSendUs >= DEFER_US) return false;
    if (state !== "open" && state !== "cwr") return false;
    // There is only one packet to send.
    if (this.unsentBytes <= this.maxPayloadBytes) return false;
    // Otherwise wait, if the next ACK is due soon.
    return this.board.headSentUs + srttUs - nowUs <= Math.min(srttUs / 2, DEFER_US);
  }

  /** The initial window is not paced. A burst that left late may make up as much as half its gap. */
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

  /** tcp_cwnd_validate: a window that is not being used must not grow. */
  private validateCwnd(limited: boolean): void {
    const status = this.status;
    const outstanding = status.nextSeq - status.firstUnackedSeq;
    const newRound = status.firstUnackedSeq >= this.cwndUsageSeq;
    const newPeak = !status.cwndLimited && outstanding > status.peakOutstandingPackets;
    if (newRound || limited || newPeak) {
      status.peakOutstandingPackets = outstanding;
      status.cwndLimited = limited;
      this.cwndUsageSeq = status.nextSeq;
    }
    if (this.window?.validate(status, this.rtt.rtoUs)) this.readController();
  }

  private sendHandshake(sizeBytes: number): void {
    const packet = this.newPacket(SYN, sizeBytes);
    packet.ecn = controlEcn(this.host.options);
    forward(packet, this.status.nowUs);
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
    this.sendHandshake(TCP_HEADER_BYTES);
    const { controller, host: { initialWindow } } = this;
    // A controller with no window to set has only a getter.
    if (initialWindow) Reflect.set(controller, "cwndPackets", initialWindow.packets);
    controller.onConnect?.(status);
    if (initialWindow && controller.cwndPackets !== initialWindow.packets) {
      initialWindow.onIgnored();
    }
    this.resume();
  }

  /** The RTO must allow for delayed ACKs, so it uses the oldest packet. Controllers get the newest. */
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
    this.sendWindow?.onSend(packet.sizeBytes);
    if (first) this.arm("timeout", this.rtt.rtoUs);
    packet.cwr = this.recovery.queueCwr;
    this.recovery.queueCwr = false;
    return packet;
  }

  /** Returns the payload sent. */
  private retransmit(seq: number): number {
    const status = this.status;
    if (status.inFlightPackets === 0) this.restart();
    this.recovery.onRetransmit();
    const sizeBytes = this.board.retransmit(seq, "loss");
    this.transmit(this.newPacket(seq, sizeBytes), this.retransEcn);
    if (seq === status.firstUnackedSeq && !(this.alarm === "reorder" && this.timer.isSet)) {
      this.arm("timeout", this.rtt.rtoUs);
    }
    return sizeBytes - TCP_HEADER_BYTES;
  }

  private restart(): void {
    const status = this.status;
    status.appLimited = this.rate.isAppLimited;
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

  /** Sets the timer for a tail loss probe, within `maxUs` if that is positive, if one may be sent. */
  private armProbe(maxUs: number): boolean {
    const status = this.status;
    const outstanding = status.nextSeq - status.firstUnackedSeq;
    if (outstanding === 0 || status.disordered) return false;
    if (status.state !== "open" && status.state !== "cwr") return false;
    // A lone packet's ACK may be a delayed one.
    const waitUs = Math.ceil(2 * status.srttUs) +
      (outstanding === 1 ? MIN_RTO_VARIANCE_US : TIMER_SLACK_US);
    this.arm("probe", maxUs > 0 && maxUs < waitUs ? maxUs : waitUs);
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
        this.pace(this.retransmit(this.status.firstUnackedSeq));
        return this.arm("timeout", this.rtt.rtoUs);
    }
  }

  /** RFC 8985 §7.3: one packet beyond the window, to draw an ACK that shows what is missing. */
  private sendProbe(): void {
    const status = this.status;
    const recovery = this.recovery;
    if (recovery.tlpHighSeq >= 0) return this.armTimeout();
    recovery.tlpRetrans = !this.hasNewData;
    if (recovery.tlpRetrans) {
      const seq = status.nextSeq - 1;
      this.transmit(this.newPacket(seq, this.board.retransmit(seq, "probe")), this.retransEcn);
    } else if (this.packetsPerS > 0 && status.nextSendUs > status.nowUs) return this.armTimeout();
    else {
      this.sendBurst(1);
      this.validateCwnd(status.inFlightPackets >= this.cwndPackets);
    }
    recovery.tlpHighSeq = status.nextSeq;
    this.arm("timeout", this.rtt.rtoUs);
  }
}
