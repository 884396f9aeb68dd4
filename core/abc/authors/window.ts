/** ABC's window in the authors' kernel modules (prateshg/ABC-NSDI2020, tcp_abc.c). */
import { INITIAL_WINDOW_PACKETS, type Status } from "../../transport/controller.ts";
import { MSS_BYTES, TCP_HEADER_BYTES } from "../../units.ts";
import type { Mark } from "../equations.ts";
import type { AbcWindow, WindowParams } from "../window.ts";

/** A whole number of packets. A mark applies to the ACK's cumulative advance, and to no SACK. */
export class AuthorsWindow implements AbcWindow {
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
    if (this.additive && ++this.acks > this.packets) this.acks -= this.packets++;
    const payloadBytes = status.advancedBytes - status.advancedPackets * TCP_HEADER_BYTES;
    const fullPackets = Math.floor(payloadBytes / MSS_BYTES);
    if (mark === "accelerate") this.packets += fullPackets;
    // A brake that would pass the minimum is ignored altogether.
    else if (mark === "brake" && this.packets - fullPackets >= this.minPackets) {
      this.packets -= fullPackets;
    }
  }
}
