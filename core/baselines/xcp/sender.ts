/**
 * The XCP sender of ns-2.35 (xcp/xcp-end-sys.cc): the routers' feedback is the only growth, every
 * packet is acknowledged, and a loss halves the window.
 *
 * Departures: loss recovery and the first window of 10 are Linux's, as for every TCP scheme here. A
 * flow with too little data to fill its window asks for no increase.
 */
import type { Packet } from "../../net/packet.ts";
import type { Status } from "../../transport/controller.ts";
import { TcpWindow } from "../../transport/tcp_window.ts";
import { Reno } from "../reno.ts";

/** Reno's answer to loss, over a window that grows and shrinks by fractions of a packet. */
export class FractionalReno extends Reno {
  private fraction = 0;

  protected exactPackets(window: TcpWindow): number {
    return window.cwndPackets + this.fraction;
  }

  protected resize(window: TcpWindow, packets: number): void {
    const exactPackets = Math.max(1, packets);
    window.cwndPackets = Math.floor(exactPackets);
    this.fraction = exactPackets - window.cwndPackets;
  }
}

/**
 * The change of window that an ACK asks for, in packets. ns-2's router means a change of rate: it
 * puts the RTT by which it multiplied into `tag`, and the sender uses its current RTT instead.
 */
function feedbackPackets({ ack, srttUs }: Status): number {
  return ack.tag > 0 ? ack.feedback * srttUs / ack.tag : ack.feedback;
}

class FollowFeedback extends FractionalReno {
  private targetFraction = 0;

  /**
   * Linux holds the window at its target until every loss is recovered, which from a window of 2 can
   * take minutes. ns-2's sender heeds feedback meanwhile, so here feedback moves that target.
   */
  observe(window: TcpWindow, status: Status): void {
    const feedback = feedbackPackets(status);
    if (status.state !== "recovery" || feedback === Infinity) return;
    // An increase that the window has yet to take up would be granted again and again.
    if (feedback > 0 && window.cwndPackets < window.ssthreshPackets) return;
    const packets = Math.max(2, window.ssthreshPackets + this.targetFraction + feedback);
    window.ssthreshPackets = Math.floor(packets);
    this.targetFraction = packets - window.ssthreshPackets;
  }

  override grow(window: TcpWindow, status: Status): void {
    const feedback = feedbackPackets(status);
    // The request comes back untouched if the path has no XCP router.
    if (feedback < Infinity) this.resize(window, this.exactPackets(window) + feedback);
  }
}

export class XcpSender extends TcpWindow {
  constructor() {
    super(new FollowFeedback());
  }

  onSend(packet: Packet, status: Status): void {
    packet.rttUs = Math.round(status.srttUs);
    packet.cwndPackets = this.cwndPackets;
    if (status.appLimited && !status.cwndLimited) packet.feedback = 0;
  }
}
