/** What TCP Prague and UDP Prague share. */
import { withDefaults } from "../../input/params.ts";
import { dualPi2 } from "../../queues/dualpi2.ts";
import { US_PER_MS } from "../../units.ts";

/** On a shorter path a flow behaves as if its round trip were this long. */
export const REFERENCE_RTT_US = 25 * US_PER_MS;
/** 100 kbit/s. */
export const MIN_BYTES_PER_S = 12_500;
export const MIN_WINDOW_PACKETS = 2;

const ALPHA_GAIN = 1 / 16;

/** α, the moving average of the share of packets that are marked, after one more round. */
export function nextAlpha(alpha: number, markedPackets: number, packets: number): number {
  return Math.min(1, alpha + ALPHA_GAIN * (markedPackets / Math.max(1, packets) - alpha));
}

/** Below the reference RTT growth slows, so that the rate rises as it would at that RTT. */
export function growthScale(srttUs: number): number {
  return Math.min(1, srttUs / REFERENCE_RTT_US) ** 2;
}

/**
 * A Prague scheme's own queue. Its step is 10 ms, as in the L4Span base station, and not Linux's
 * 1 ms: on a radio link the wait for the next opportunity alone is longer than that.
 */
export const PRAGUE_QUEUE = {
  params: withDefaults(dualPi2.params!, { stepMs: 10 }),
  queue: dualPi2.queue,
  suitedQueues: ["dualpi2", "step", "prague", "udp-prague", "dctcp"],
};
