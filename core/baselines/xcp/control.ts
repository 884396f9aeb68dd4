/** XCP's two control laws (Katabi, Handley and Rohrs, SIGCOMM 2002, §3.5). */
import type { Packet } from "../../net/packet.ts";
import type { ValuesOf } from "../../input/params.ts";

export const XCP_PARAMS = {
  alpha: { default: 0.55, min: 0, max: 10, about: "α, the gain on spare capacity (XCP's: 0.4)" },
  beta: { default: 0.4, min: 0, max: 10, about: "β, the gain on the queue (XCP's: 0.226)" },
  gamma: { default: 0.1, min: 0, max: 1, about: "γ, the share of traffic shuffled for fairness" },
  fairness: { default: true, about: "run the fairness controller, or treat all packets alike" },
};

export type XcpParams = ValuesOf<typeof XCP_PARAMS>;

/** What one control interval hands out and takes back, in the unit of the arguments of `set`. */
export class Allocation {
  readonly params: XcpParams;
  gain = 0;
  loss = 0;

  constructor(params: XcpParams) {
    this.params = params;
  }

  /** The arguments are amounts over one interval: offered by the link, arrived, and still queued. */
  set(capacity: number, arrived: number, queue: number): void {
    const { alpha, beta, gamma, fairness } = this.params;
    const phi = alpha * (capacity - arrived) - beta * queue;
    // Some traffic changes hands even when the total is right, or shares would never even out.
    const shuffled = fairness ? Math.max(0, gamma * arrived - Math.abs(phi)) : 0;
    this.gain = shuffled + Math.max(phi, 0);
    this.loss = shuffled + Math.max(-phi, 0);
  }
}

/**
 * X, the time between the packets of this packet's flow; 0 if the sender has no RTT to report.
 * A flow's X sum to one interval over an interval, so a share by X is the same for every flow.
 */
export function spacingUs(packet: Packet): number {
  return packet.cwndPackets > 0 ? packet.rttUs / packet.cwndPackets : 0;
}
