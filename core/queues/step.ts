/**
 * A drop-tail queue that marks, at departure, every ECN-capable packet that waited longer than a
 * threshold: DCTCP's switch (RFC 8257 §3.1), measuring time and not packets. Others pass untouched.
 */
import type { ValuesOf } from "../input/params.ts";
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { defineQueue } from "../scheme.ts";
import { msToUs } from "../units.ts";
import { mark } from "./mark.ts";

const PARAMS = {
  thresholdMs: { default: 1, min: 0, about: "a packet that waited longer is marked" },
  floorPackets: {
    default: 0,
    min: 0,
    integer: true,
    about: "if set, mark only while more packets than this still wait",
  },
};

class Step implements Queue {
  private readonly buffer: DropTail;
  private readonly thresholdUs: number;
  private readonly minPackets: number;

  constructor(params: ValuesOf<typeof PARAMS>, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.thresholdUs = msToUs(params.thresholdMs);
    this.minPackets = params.floorPackets === 0 ? 0 : params.floorPackets + 1;
  }

  enqueue(packet: Packet): void {
    this.buffer.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    const packet = this.buffer.dequeue();
    const late = packet !== undefined && nowUs - packet.enqueuedUs > this.thresholdUs;
    if (late && this.buffer.fifo.packets >= this.minPackets) mark(packet);
    return packet;
  }
}

export const step = defineQueue({
  id: "step",
  about: "Marks the ECN-capable packets that waited over a threshold",
  params: PARAMS,
  queue: (params, context) => new Step(params, context),
});
