/** The three ways in which a TCP receiver reports CE marks. */
import { CE, NOT_ECT, type Packet } from "../net/packet.ts";
import type { EcnFeedback, TransportOptions } from "./controller.ts";

/**
 * The ECN bits of the handshake and of pure ACKs. RFC 3168 leaves them not ECN-capable. Linux gives
 * them the data's codepoint if the controller needs ECN (tcp_ca_needs_ecn), as DCTCP and Prague do.
 */
export function controlEcn({ ecn = NOT_ECT, ecnFeedback = "classic" }: TransportOptions): number {
  return ecnFeedback === "classic" ? NOT_ECT : ecn;
}

export class MarkReporter {
  declare private readonly kind: EcnFeedback;
  declare private readonly ackEcn: number;
  /** Classic: a mark that the sender has yet to answer. Otherwise: the latest packet's mark. */
  private marked = false;
  private markedPackets = 0;

  constructor(options: TransportOptions) {
    this.kind = options.ecnFeedback ?? "classic";
    this.ackEcn = controlEcn(options);
  }

  /** DCTCP keeps the packets under one delayed ACK to one mark (RFC 8257 §3.2). */
  flushesBefore(packet: Packet): boolean {
    return this.kind === "dctcp" && (packet.ecn === CE) !== this.marked;
  }

  /** Returns how many packets, from this one on, are to be acknowledged at once. */
  onData(packet: Packet): number {
    const ce = packet.ecn === CE;
    const was = this.marked && !(packet.cwr && this.kind === "classic");
    if (ce) this.markedPackets++;
    this.marked = ce || (was && this.kind === "classic");
    // Linux sends quick ACKs when ECN-Echo changes, and for a retransmission, which is not ECT.
    if (this.kind === "classic" && (this.marked !== was || packet.ecn === NOT_ECT)) return 2;
    const changed = this.kind === "dctcp" ? ce !== was : ce && !was;
    return packet.cwr || changed ? 1 : 0;
  }

  fill(ack: Packet): void {
    ack.ecn = this.ackEcn;
    ack.ece = this.marked && this.kind !== "accurate";
    ack.markedPackets = this.markedPackets;
  }
}
