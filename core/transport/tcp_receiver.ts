import type { Timer } from "../engine/clock.ts";
import { type Endpoints, forward, NOT_ECT, type Packet, SYN } from "../net/packet.ts";
import * as units from "../units.ts";
import type { Echo } from "./controller.ts";
import { controlEcn, MarkReporter } from "./ecn_feedback.ts";
import { KernelTimer, TICK_US } from "./kernel_timer.ts";
import { OutOfOrderQueue } from "./out_of_order_queue.ts";
import { ReceiveWindow } from "./receive_window.ts";
import { PlainEcho, type Receiver } from "./receiver.ts";
import { INITIAL_RTO_US, MIN_RTO_VARIANCE_US } from "./rtt.ts";
import type { Host } from "./sender.ts";

const { MTU_BYTES, TCP_HEADER_BYTES, US_PER_MS } = units;

/** Packets acknowledged one by one at the start, after a silence and after a duplicate. */
const QUICK_ACKS = 16;
const MIN_ACK_DELAY_US = 40 * US_PER_MS;
const MAX_ACK_DELAY_US = 199 * US_PER_MS;
const USUAL_PACKETS_PER_ACK = 2;
/** After this many duplicate ACKs, SACKs are compressed for a millisecond or a twentieth of the RTT. */
const UNCOMPRESSED_DUPLICATE_ACKS = 3;
const MAX_COMPRESS_US = US_PER_MS;
const COMPRESS_RTT_DIVISOR = 20;
const MAX_COMPRESSED_ACKS = 44;

/** Linux's receiver: cumulative ACKs, SACK, D-SACK, timestamp echoes and delayed ACKs. */
export class TcpReceiver implements Receiver {
  declare private readonly host: Host;
  declare private readonly flow: Endpoints;
  declare private readonly echo: Echo;
  declare private readonly marks: MarkReporter | undefined;
  declare private readonly flushes: boolean;
  declare private readonly ackEveryBytes: number;
  /** False for a scheme that asks for fewer ACKs than Linux sends. */
  declare private readonly usesQuickAcks: boolean;
  declare private readonly timer: KernelTimer;
  declare private readonly window: ReceiveWindow;
  /** Made at the first hole, which most short flows never have. */
  private outOfOrder: OutOfOrderQueue | undefined = undefined;
  private compressTimer: Timer | undefined = undefined;
  private compressedAcks = 0;
  private duplicateAcks = 0;
  /** Linux's `rcv_nxt`, `rcv_wup` and `ts_recent`. */
  private expectedSeq = 0;
  private lastAckedSeq = 0;
  private echoedUs = 0;
  private unackedBytes = 0;
  private quickAcks = 0;
  /** The delayed ACK timeout (`ato`); 0 before the first packet. */
  private ackDelayUs = 0;
  private lastArrivalUs = 0;
  /** The handshake's RTT. */
  private rttUs = 0;
  private rtoUs = INITIAL_RTO_US;

  constructor(host: Host, flow: Endpoints, echo: Echo) {
    const { packetsPerAck = USUAL_PACKETS_PER_ACK, packetBytes = MTU_BYTES } = host.options;
    const { ecn = NOT_ECT, ecnFeedback } = host.options;
    this.host = host;
    this.flow = flow;
    this.echo = echo;
    this.window = new ReceiveWindow(host.receiveWindowBytes);
    const reports = ecnFeedback !== undefined || (ecn !== NOT_ECT && echo instanceof PlainEcho);
    this.marks = reports ? new MarkReporter(host.options) : undefined;
    this.flushes = echo.flushesBefore !== undefined || reports;
    const payloadBytes = packetBytes - TCP_HEADER_BYTES;
    this.ackEveryBytes = (packetsPerAck - 1) * payloadBytes;
    if (host.receiveWindowBytes !== undefined) {
      // A read that doubles what is left of the window is announced at once (tcp_cleanup_rbuf).
      const windowBytes = host.receiveWindowBytes - host.receiveWindowBytes % payloadBytes;
      this.ackEveryBytes = Math.min(this.ackEveryBytes, Math.ceil(windowBytes / 2) - 1);
    }
    this.usesQuickAcks = packetsPerAck <= USUAL_PACKETS_PER_ACK;
    this.timer = new KernelTimer(host.clock, (nowUs) => {
      this.ackDelayUs = Math.min(2 * this.ackDelayUs, this.rtoUs);
      this.acknowledge(nowUs, -1);
    });
  }

  receive(packet: Packet, nowUs: number): number {
    if (packet.seq === SYN) return this.shakeHands(packet, nowUs);
    if (this.rttUs === 0) this.establish(nowUs);
    const seq = packet.seq;
    // Nothing is learnt from an old packet, nor from one stamped before the echo (RFC 7323 §5).
    if (seq + 1 < this.lastAckedSeq || packet.sentUs < this.echoedUs - TICK_US) {
      return this.refuse(seq, nowUs);
    }
    const flushed = this.flushes && this.flush(packet, nowUs);
    this.echo.onData(packet, nowUs);
    if (this.marks !== undefined) this.enterQuickAck(this.marks.onData(packet));
    // Linux acknowledges CWR at once (tcp_ecn_accept_cwr), in case the window is down to one packet.
    else if (packet.cwr && packet.ecn !== NOT_ECT && this.usesQuickAcks) this.enterQuickAck(1);
    // RFC 7323 §4.3: echo the oldest packet that this ACK covers, or the one that fills a hole.
    if (seq <= this.lastAckedSeq && packet.sentUs > this.echoedUs) this.echoedUs = packet.sentUs;
    this.window.time(packet.echoUs, nowUs);
    if (seq < this.expectedSeq) return this.refuse(seq, nowUs);
    const payloadBytes = packet.sizeBytes - TCP_HEADER_BYTES;
    const outOfOrder = this.outOfOrder;
    if (seq === this.expectedSeq) this.adaptAckDelay(nowUs);
    if (this.window.widens(payloadBytes, outOfOrder?.heldBytes ?? 0) && this.usesQuickAcks) {
      this.quickAcks |= 1;
    }
    if (seq > this.expectedSeq) return this.hold(seq, payloadBytes, nowUs);
    this.expectedSeq++;
    if (outOfOrder !== undefined && !outOfOrder.isEmpty) {
      return this.fill(outOfOrder, payloadBytes, nowUs);
    }
    this.unackedBytes += payloadBytes;
    // The application reads at once, and reading what was pushed sends the ACK.
    // An ACK for a change of mark clears Linux's note of the push (ICSK_ACK_PUSHED).
    const pushed = packet.pushed && this.usesQuickAcks && !flushed;
    if (this.quickAcks > 0 || this.unackedBytes > this.ackEveryBytes || pushed) {
      this.acknowledge(nowUs, -1);
    } else if (!this.timer.isSet) {
      const ceilingUs = Math.max(MIN_ACK_DELAY_US, Math.min(this.rttUs, MAX_ACK_DELAY_US));
      this.timer.set(nowUs, Math.min(this.ackDelayUs, ceilingUs));
    }
    this.window.read(payloadBytes, nowUs);
    return payloadBytes;
  }

  /** Answers a SYN. The handshake's third packet is a bare header. */
  private shakeHands(packet: Packet, nowUs: number): number {
    if (packet.sizeBytes === TCP_HEADER_BYTES) {
      if (this.rttUs === 0) this.establish(nowUs);
      return 0;
    }
    const reply = this.host.pool.take(this.flow, this.host.ackPath, packet.sizeBytes);
    reply.seq = SYN;
    reply.ecn = controlEcn(this.host.options);
    reply.sentUs = packet.sentUs;
    reply.echoUs = nowUs;
    reply.feedback = packet.feedback;
    if (this.lastArrivalUs === 0) this.lastArrivalUs = nowUs;
    forward(reply, nowUs);
    return 0;
  }

  private establish(nowUs: number): void {
    this.rttUs = nowUs - this.lastArrivalUs;
    this.rtoUs = this.rttUs + Math.max(2 * this.rttUs, MIN_RTO_VARIANCE_US);
    this.lastArrivalUs = nowUs;
    this.window.open(nowUs);
  }

  /** Sends the delayed ACK if `packet` has another mark than it. Returns whether it did. */
  private flush(packet: Packet, nowUs: number): boolean {
    if (this.unackedBytes + this.compressedAcks === 0) return false;
    if (!this.echo.flushesBefore?.(packet) && !this.marks?.flushesBefore(packet)) return false;
    this.acknowledge(nowUs, -1);
    return true;
  }

  private enterQuickAck(packets: number): void {
    const allowed = this.window.quickAcks(packets);
    if (allowed > this.quickAcks) this.quickAcks = allowed;
  }

  /** Linux's tcp_event_data_recv: the delay follows the gaps between arrivals. */
  private adaptAckDelay(nowUs: number): void {
    const gapUs = nowUs - this.lastArrivalUs;
    this.lastArrivalUs = nowUs;
    if (this.ackDelayUs === 0) {
      this.enterQuickAck(QUICK_ACKS);
      this.ackDelayUs = MIN_ACK_DELAY_US;
    } else if (gapUs <= MIN_ACK_DELAY_US / 2) {
      this.ackDelayUs = (this.ackDelayUs + MIN_ACK_DELAY_US) >> 1;
    } else if (gapUs < this.ackDelayUs) {
      this.ackDelayUs = Math.min((this.ackDelayUs >> 1) + gapUs, this.rtoUs);
    } else if (gapUs > this.rtoUs) this.enterQuickAck(QUICK_ACKS);
  }

  /** Answers a packet that is of no use, with a D-SACK if it has been read before. */
  private refuse(seq: number, nowUs: number): number {
    const duplicate = seq < this.expectedSeq;
    if (duplicate) {
      this.enterQuickAck(QUICK_ACKS);
      this.ackDelayUs = MIN_ACK_DELAY_US;
    }
    this.acknowledge(nowUs, duplicate ? seq : -1);
    return 0;
  }

  /** Takes a packet above a hole. */
  private hold(seq: number, payloadBytes: number, nowUs: number): number {
    const outOfOrder = this.outOfOrder ??= new OutOfOrderQueue();
    const duplicate = outOfOrder.holds(seq);
    if (this.compressedAcks > 0 && outOfOrder.displaces(seq)) this.acknowledge(nowUs, -1);
    outOfOrder.add(seq, payloadBytes);
    if (duplicate) this.acknowledge(nowUs, seq);
    else this.acknowledgeDisorder(nowUs);
    return 0;
  }

  /** Takes the packet at the start of a hole; returns what can now be read. */
  private fill(outOfOrder: OutOfOrderQueue, payloadBytes: number, nowUs: number): number {
    const block = outOfOrder.takeAt(this.expectedSeq);
    if (block !== undefined) {
      this.expectedSeq = block.endSeq;
      payloadBytes += block.payloadBytes;
    }
    this.duplicateAcks = 0;
    if (block !== undefined) this.acknowledge(nowUs, -1);
    else this.acknowledgeDisorder(nowUs);
    this.window.read(payloadBytes, nowUs);
    return payloadBytes;
  }

  /** SACK compression, as in __tcp_ack_snd_check. */
  private acknowledgeDisorder(nowUs: number): void {
    if (this.quickAcks > 0 || this.ackEveryBytes === 0) return this.acknowledge(nowUs, -1);
    if (this.compressedAcks >= MAX_COMPRESSED_ACKS) return this.acknowledge(nowUs, -1);
    if (this.duplicateAcks++ < UNCOMPRESSED_DUPLICATE_ACKS) return this.acknowledge(nowUs, -1);
    if (this.compressedAcks++ > 0) return;
    this.compressTimer ??= this.host.clock.timer((dueUs) => this.acknowledge(dueUs, -1));
    const rttUs = Math.min(this.rttUs, this.window.rttUs);
    this.compressTimer.set(
      nowUs + Math.min(Math.floor(rttUs / COMPRESS_RTT_DIVISOR), MAX_COMPRESS_US),
    );
  }

  private acknowledge(nowUs: number, dsack: number): void {
    const ack = this.host.pool.take(this.flow, this.host.ackPath, TCP_HEADER_BYTES);
    ack.seq = this.lastAckedSeq = this.expectedSeq;
    ack.sentUs = this.echoedUs;
    ack.echoUs = nowUs;
    ack.dsack = dsack;
    if (dsack >= 0) this.outOfOrder ??= new OutOfOrderQueue();
    this.outOfOrder?.report(ack);
    this.echo.fill(ack, nowUs);
    this.marks?.fill(ack);
    this.unackedBytes = 0;
    if (this.quickAcks > 0 && --this.quickAcks === 0) this.ackDelayUs = MIN_ACK_DELAY_US;
    if (this.compressedAcks > 0) this.compressTimer!.cancel();
    this.compressedAcks = 0;
    this.timer.cancel();
    ack.path[ack.leg++].accept(ack, nowUs);
  }
}
