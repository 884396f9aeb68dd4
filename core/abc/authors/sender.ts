/**
 * The sender that the authors released (prateshg/ABC-NSDI2020, tcp_abccubic.c). Their tcp_abc.c is
 * the same without Cubic's window.
 *
 * Departure: their pacing rate stands still for a second after each of Cubic's epochs begins, and
 * can stay frozen after an outage. Here it always follows the window.
 */
import {
  type Congestion,
  INITIAL_WINDOW_PACKETS,
  type Status,
} from "../../transport/controller.ts";
import { MSS_BYTES, TCP_HEADER_BYTES } from "../../units.ts";
import type { Encoding } from "../encoding.ts";
import type { Mark } from "../equations.ts";
import { AbcSender, type SenderParams } from "../sender.ts";
import type { AbcWindow, WindowParams } from "../window.ts";

export const AUTHORS_PARAMS = {
  cwrOnBrake: {
    default: true,
    about: "for the authors' variant only: a brake puts the sender into Linux's CWR state",
  },
};

/** A whole number of packets. A mark applies to the ACK's cumulative advance, and to no SACK. */
class AuthorsWindow implements AbcWindow {
  packets = INITIAL_WINDOW_PACKETS;
  declare private readonly additive: boolean;
  declare private readonly minPackets: number;
  /** The ACKs since the last additive increase: their `ai_cwnd`. */
  private acks = 0;

  constructor(params: WindowParams) {
    this.additive = params.additiveIncrease;
    this.minPackets = params.minWindowPackets;
  }

  onAck(mark: Mark | undefined, status: Status): void {
    // One packet for each window's worth of ACKs, however much each of them covers.
    if (this.additive && ++this.acks > this.packets) {
      this.acks -= this.packets;
      this.packets++;
    }
    const payloadBytes = status.advancedBytes - status.advancedPackets * TCP_HEADER_BYTES;
    const fullPackets = Math.floor(payloadBytes / MSS_BYTES);
    if (mark === "accelerate") this.packets += fullPackets;
    // A brake that would pass the minimum is ignored altogether.
    else if (mark === "brake" && this.packets - fullPackets >= this.minPackets) {
      this.packets -= fullPackets;
    }
  }
}

/**
 * Their brakes come back as ECN-Echo, which keeps Linux in its CWR state nearly all the time. That
 * cuts no window, but it has side effects: a prompt ACK each round trip, slower growth of Cubic's
 * window, and no undo. `cwrOnBrake` asks the transport for the same in both encodings.
 */
export class AuthorsSender extends AbcSender {
  /** A legacy ECN mark cuts no further until the ACKs have passed this. */
  private ecnCutSeq = -1;

  constructor(params: SenderParams, encoding: Encoding) {
    super(params, encoding, new AuthorsWindow(params));
  }

  override onAck(status: Status): void {
    // Their code lacks the standard encoding. As in §4.2, its CE mark cuts Cubic's window.
    if (this.encoding.keepsEcn && status.ack.ece && status.firstUnackedSeq > this.ecnCutSeq) {
      this.ecnCutSeq = status.nextSeq;
      this.cutCubic(status);
    }
    super.onAck(status);
  }

  override onCongestion(cause: Congestion, status: Status): void {
    if (cause === "loss") this.cutCubic(status);
    else if (cause === "ecn" || cause === "probe") this.legacy.clearCredit();
    else super.onCongestion(cause, status);
  }
}
