/** Drop-tail by name. With `limitBytes` it is Linux's bfifo, in which a small packet takes little room. */
import type { Packet } from "../net/packet.ts";
import { DropTail, type QueueContext } from "../net/queue.ts";
import { defineQueue } from "../scheme.ts";

class ByteLimited extends DropTail {
  private readonly limitBytes: number;
  private readonly drop: QueueContext["drop"];

  constructor(context: QueueContext, limitBytes: number) {
    super(context);
    this.limitBytes = limitBytes;
    this.drop = (packet) => context.drop(packet);
  }

  override enqueue(packet: Packet): boolean {
    if (this.fifo.bytes + packet.sizeBytes <= this.limitBytes) return super.enqueue(packet);
    this.drop(packet);
    return false;
  }
}

export const dropTail = defineQueue({
  id: "droptail",
  about: "Drops arrivals when full",
  params: {
    limitBytes: {
      default: 0,
      min: 0,
      integer: true,
      about: "if set, it is also full at this many bytes",
    },
  },
  queue: ({ limitBytes }, context) =>
    limitBytes > 0 ? new ByteLimited(context, limitBytes) : new DropTail(context),
});
