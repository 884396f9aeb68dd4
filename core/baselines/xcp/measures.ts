/**
 * What the ABC authors' XCP, RCP and VCP routers measure over sliding windows
 * (prateshg/ABC-NSDI2020, mahimahi/src/packet). They count packets; these count bytes, in units of
 * a full packet, so that small packets weigh what they cost.
 */
import { SlidingSum } from "../../engine/sliding_sum.ts";
import type { CapacityMeter } from "../../net/link.ts";
import type { Packet } from "../../net/packet.ts";
import { MTU_BYTES } from "../../units.ts";

/** The packets that the link could have sent in the last `windowUs`: one at least, as there. */
export function capacityPackets(meter: CapacityMeter, nowUs: number, windowUs: number): number {
  return Math.max(1, meter.capacityBytes(nowUs, windowUs) / MTU_BYTES);
}

/** Arrivals in the window that ends with the latest one: the count stands still in a silence. */
export class RecentArrivals {
  packets = 0;
  private readonly bytes = new SlidingSum();

  add(packet: Packet, nowUs: number, windowUs: number): void {
    this.bytes.add(nowUs, packet.sizeBytes);
    this.packets = Math.max(1, this.bytes.after(nowUs - windowUs) / MTU_BYTES);
  }
}

/** The mean of the values added within a trailing window. */
export class SlidingMean {
  private readonly total = new SlidingSum();
  private readonly count = new SlidingSum();

  /** Adds a value, forgets those added up to `sinceUs`, and returns the mean of the rest. */
  add(nowUs: number, value: number, sinceUs: number): number {
    this.total.add(nowUs, value);
    this.count.add(nowUs, 1);
    return this.total.after(sinceUs) / this.count.after(sinceUs);
  }
}
