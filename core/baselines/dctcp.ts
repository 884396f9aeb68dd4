/**
 * DCTCP, as in Linux 6.12's net/ipv4/tcp_dctcp.c (RFC 8257): Reno, but for the cut after a mark,
 * which is in proportion to the share of packets marked. It is unpaced, and sends ECT(0).
 */
import { ECT0 } from "../net/packet.ts";
import { withDefaults } from "../input/params.ts";
import { step } from "../queues/step.ts";
import { defineScheme } from "../scheme.ts";
import type { Congestion, Status } from "../transport/controller.ts";
import { TcpWindow } from "../transport/tcp_window.ts";
import { Reno } from "./reno.ts";

/** α has 10 bits, and a gain of 1/16. */
const ALPHA_UNIT = 1024;
const GAIN_SHIFT = 4;

class DctcpRule extends Reno {
  alpha = ALPHA_UNIT;
  private roundEndSeq = 0;
  private deliveredAtRound = 0;
  private markedAtRound = 0;

  observe(_window: TcpWindow, status: Status): void {
    if (status.firstUnackedSeq < this.roundEndSeq) return;
    const packets = status.totalDeliveredPackets - this.deliveredAtRound;
    if (packets === 0) return;
    const share = (status.totalMarkedPackets - this.markedAtRound) / packets;
    const decay = this.alpha >> GAIN_SHIFT || this.alpha;
    const rise = Math.floor(share * (ALPHA_UNIT >> GAIN_SHIFT));
    this.alpha = Math.min(this.alpha - decay + rise, ALPHA_UNIT);
    this.roundEndSeq = status.nextSeq;
    this.deliveredAtRound = status.totalDeliveredPackets;
    this.markedAtRound = status.totalMarkedPackets;
  }

  override cut({ cwndPackets }: TcpWindow): number {
    return Math.max(cwndPackets - Math.floor(cwndPackets * this.alpha / ALPHA_UNIT / 2), 2);
  }
}

class Dctcp extends TcpWindow {
  private readonly dctcp: DctcpRule;

  constructor(rule: DctcpRule) {
    super(rule);
    this.dctcp = rule;
  }

  override onCongestion(cause: Congestion, status: Status): void {
    // α takes in the ACK before the cut that it causes.
    this.dctcp.observe(this, status);
    // A loss halves the window, even during the cut for a mark.
    const halfPackets = Math.max(this.cwndPackets >> 1, 2);
    super.onCongestion(cause, status);
    if (cause === "loss" || cause === "timeout") this.ssthreshPackets = halfPackets;
  }

  probe(): Record<string, number> {
    return { alpha: this.dctcp.alpha / ALPHA_UNIT };
  }
}

export const dctcp = defineScheme({
  id: "dctcp",
  label: "DCTCP",
  about: "Linux DCTCP, through a queue that marks above 10 ms",
  params: withDefaults(step.params!, { thresholdMs: 10 }),
  transport: () => ({ ecn: ECT0, ecnFeedback: "dctcp" }),
  controller: () => new Dctcp(new DctcpRule()),
  queue: step.queue,
  suitedQueues: ["step"],
});
