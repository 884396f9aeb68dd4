/** The part of a link that the ABC queue of a dual queue takes for its capacity, μ. */
import { SlidingSum } from "../engine/sliding_sum.ts";
import type { CapacityMeter } from "../net/link.ts";
import { MTU_BYTES, US_PER_MS } from "../units.ts";
import type { Weighting } from "./weighting.ts";

export interface Share extends CapacityMeter {
  /** The other queue has sent these bytes in a turn of its own. */
  onTaken?(bytes: number, nowUs: number): void;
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

/** The authors' code: all of the link, less the turns of its own that the other queue uses. */
export function leftoverShare(link: CapacityMeter, weighting: Weighting, windowUs: number): Share {
  const recentBytes = new SlidingSum();
  let takenOpportunities = 0;
  return {
    capacityBytes(nowUs, spanUs): number {
      const linkBytes = link.capacityBytes(nowUs, spanUs);
      const leftBytes = linkBytes - recentBytes.after(nowUs - spanUs);
      // Wi-Fi's capacity is a smoothed estimate, which the other queue's A-MPDUs can exceed.
      return link.opportunities ? leftBytes : Math.max(leftBytes, weighting.abcWeight * linkBytes);
    },
    opportunities: link.opportunities &&
      ((nowUs) => link.opportunities!(nowUs) - takenOpportunities),
    onTaken(bytes, nowUs): void {
      takenOpportunities += bytes / MTU_BYTES;
      recentBytes.add(nowUs, bytes);
      // Without ABC's packets the sum would never forget. The authors' window is up to 1 ms longer.
      recentBytes.after(nowUs - windowUs - US_PER_MS);
    },
  };
}
