/** Delivery rate samples, as in Linux's tcp_rate.c. */
import type { SentPacket, Status } from "./controller.ts";

/** The state of the connection when a packet was last sent. */
export interface SendState extends Writable<SentPacket> {
  deliveredUs: number;
  firstTxUs: number;
}

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

export class RateSampler {
  declare private readonly status: Status;
  /** When the latest packet was delivered (`delivered_mstamp`), and sent (`first_tx_mstamp`). */
  private deliveredUs = 0;
  private firstTxUs = 0;
  /** Samples are application-limited until this many packets are delivered, or 0 (`app_limited`). */
  private appLimitedUntil = 0;

  constructor(status: Status) {
    this.status = status;
  }

  get isAppLimited(): boolean {
    return this.appLimitedUntil > 0;
  }

  markAppLimited(): void {
    this.appLimitedUntil = this.status.totalDeliveredPackets + this.status.inFlightPackets || 1;
  }

  /** Nothing is outstanding, so the next sample begins now. */
  restart(): void {
    this.deliveredUs = this.firstTxUs = this.status.nowUs;
  }

  /** tcp_rate_skb_sent. */
  onSend(sent: SendState): void {
    const status = this.status;
    sent.sentUs = status.nowUs;
    sent.inFlightPackets = status.inFlightPackets;
    sent.totalDeliveredPackets = status.totalDeliveredPackets;
    sent.totalLostPackets = status.totalLostPackets;
    sent.deliveredUs = this.deliveredUs;
    sent.firstTxUs = this.firstTxUs;
    sent.appLimited = this.appLimitedUntil > 0;
  }

  /** tcp_rate_gen. Of the packets that this ACK delivered, `sent` is the one sent last. */
  onAck(sent: SendState | undefined, wasRetransmitted: boolean): void {
    const status = this.status;
    status.rateSpanUs = 0;
    if (status.ackedPackets === 0) return;
    status.totalDeliveredPackets += status.ackedPackets;
    if (status.totalDeliveredPackets > this.appLimitedUntil) this.appLimitedUntil = 0;
    this.deliveredUs = status.nowUs;
    if (sent === undefined) return;
    const spanUs = Math.max(sent.sentUs - sent.firstTxUs, status.nowUs - sent.deliveredUs);
    // A span below the minimum RTT is invalid, unless this ACK is about to lower that minimum.
    if (spanUs >= status.minRttUs || !wasRetransmitted) status.rateSpanUs = spanUs;
    status.priorDeliveredPackets = sent.totalDeliveredPackets;
    status.priorLostPackets = sent.totalLostPackets;
    status.sentInFlightPackets = sent.inFlightPackets;
    status.appLimited = sent.appLimited;
    this.firstTxUs = sent.sentUs;
  }
}
