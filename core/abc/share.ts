/** The part of a link that the ABC queue of a dual queue takes for its capacity, μ. */
import { SlidingSum } from "../engine/sliding_sum.ts";
import type { CapacityMeter } from "../net/link.ts";
import type { Packet } from "../net/packet.ts";
import { MTU_BYTES, US_PER_MS } from "../units.ts";
import type { Weighting } from "./weighting.ts";

export interface Share extends CapacityMeter {
  /** A packet of the other queue has left. `abcWaits` if the ABC queue holds one too. */
  onOtherSent?(packet: Packet, abcWaits: boolean, nowUs: number): void;
}

/** §4.3: the weight's share of the link. */
export function weightShare(link: CapacityMeter, weighting: Weighting): Share {
  let linkOpportunities = 0;
  let abcOpportunities = 0;
  return {
    capacityBytes: (nowUs, windowUs) => weighting.abcWeight * link.capacityBytes(nowUs, windowUs),
    opportunities: link.opportunities && ((nowUs) => {
      const passed = link.opportunities!(nowUs) - linkOpportunities;
      linkOpportunities += passed;
      return abcOpportunities += weighting.abcWeight * passed;
    }),
  };
}

/** The authors' code: the weight's share, or what the other queue leaves if that is more. */
export function leftoverShare(link: CapacityMeter, weighting: Weighting, windowUs: number): Share {
  const otherSent = new SlidingSum();
  let otherOpportunities = 0;
  return {
    capacityBytes(nowUs, spanUs): number {
      const linkBytes = link.capacityBytes(nowUs, spanUs);
      return Math.max(weighting.abcWeight * linkBytes, linkBytes - otherSent.after(nowUs - spanUs));
    },
    opportunities: link.opportunities &&
      ((nowUs) => link.opportunities!(nowUs) - otherOpportunities),
    onOtherSent({ sizeBytes }, abcWaits, nowUs): void {
      // A turn that an empty ABC queue passes on still counts as its own unused opportunity.
      otherOpportunities += (abcWaits ? 1 : 1 - weighting.abcWeight) * sizeBytes / MTU_BYTES;
      otherSent.add(nowUs, sizeBytes);
      // Without ABC's packets the sum would never forget. The authors' window is up to 1 ms longer.
      otherSent.after(nowUs - windowUs - US_PER_MS);
    },
  };
}
