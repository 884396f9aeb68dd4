/**
 * A token-bucket policer in front of a drop-tail queue, as Linux's `tc police` (act_police.c). It
 * delays nothing: a packet that finds too few tokens is dropped. The bucket starts full.
 */
import { LIMITS } from "../input/limits.ts";
import type { ValuesOf } from "../input/params.ts";
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { defineQueue } from "../scheme.ts";
import { MTU_BYTES } from "../units.ts";

const PARAMS = {
  mbps: { default: 10, min: 0.001, max: LIMITS.rateMbps, about: "the rate at which tokens come" },
  burstBytes: {
    default: 100_000,
    min: MTU_BYTES,
    max: LIMITS.bufferPackets * MTU_BYTES,
    integer: true,
    about: "the size of the bucket",
  },
};

class Policer implements Queue {
  private readonly buffer: DropTail;
  private readonly context: QueueContext;
  private readonly bytesPerUs: number;
  private readonly burstBytes: number;
  /** The tokens that were left when the last packet passed, and that time. */
  private tokenBytes: number;
  private passedUs = 0;

  constructor(params: ValuesOf<typeof PARAMS>, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.context = context;
    this.bytesPerUs = params.mbps / 8;
    this.burstBytes = this.tokenBytes = params.burstBytes;
  }

  enqueue(packet: Packet, nowUs: number): void {
    const earnedBytes = (nowUs - this.passedUs) * this.bytesPerUs;
    const tokenBytes = Math.min(this.burstBytes, this.tokenBytes + earnedBytes);
    if (tokenBytes < packet.sizeBytes) return this.context.drop(packet);
    this.tokenBytes = tokenBytes - packet.sizeBytes;
    this.passedUs = nowUs;
    this.buffer.enqueue(packet);
  }

  dequeue(): Packet | undefined {
    return this.buffer.dequeue();
  }
}

export const policer = defineQueue({
  id: "policer",
  about: "A token bucket, which drops what exceeds its rate",
  params: PARAMS,
  queue: (params, context) => new Policer(params, context),
});
