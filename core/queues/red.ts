/**
 * Random Early Detection (Floyd and Jacobson, 1993), as in Linux 6.12's sch_red.c and red.h. It
 * averages the backlog in bytes, and has no gentle mode. Departures: the buffer counts packets, and
 * `ecn` is on by default.
 */
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { defineQueue } from "../scheme.ts";
import { MTU_BYTES } from "../units.ts";
import { mark } from "./mark.ts";
import { RED_PARAMS, type RedOptions, redOptions, type RedParams } from "./red_options.ts";

const BUSY = -1;

class Red implements Queue {
  private readonly buffer: DropTail;
  private readonly context: QueueContext;
  private readonly params: RedParams;
  private readonly options: RedOptions;
  private readonly weight: number;
  private averageBytes = 0;
  private idleSinceUs = 0;
  /** The arrivals since the last mark (`qcount`); -1 while the average is outside the thresholds. */
  private count = -1;
  /** The next mark comes when the probability times `count` reaches this (`qR`). */
  private draw = 0;

  constructor(params: RedParams, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.context = context;
    this.params = params;
    this.options = redOptions(params, context.bufferPackets);
    this.weight = 2 ** -this.options.wLog;
  }

  enqueue(packet: Packet, nowUs: number): void {
    const { fifo } = this.buffer;
    if (this.idleSinceUs === BUSY) {
      this.averageBytes += this.weight * (fifo.bytes - Math.floor(this.averageBytes));
    } else this.averageBytes *= this.decayOver(nowUs - this.idleSinceUs);
    if (this.marksNext() && !(this.params.ecn && mark(packet))) this.context.drop(packet);
    else this.buffer.enqueue(packet);
    this.idleSinceUs = fifo.packets === 0 ? nowUs : BUSY;
  }

  dequeue(nowUs: number): Packet | undefined {
    if (this.buffer.fifo.packets === 1) this.idleSinceUs = nowUs;
    return this.buffer.dequeue();
  }

  probe(): Record<string, number> {
    return { averagePackets: this.averageBytes / MTU_BYTES };
  }

  /** red_calc_qavg_from_idle_time: where the table has no halving, the fall is linear, to a half. */
  private decayOver(idleUs: number): number {
    const { stab, scellLog } = this.options;
    const cells = idleUs / 2 ** scellLog;
    const shift = stab[Math.min(Math.floor(cells), stab.length - 1)];
    return shift > 0 ? 2 ** -shift : Math.max(1 - cells, 1 / 2);
  }

  /** red_action. */
  private marksNext(): boolean {
    const { minBytes, maxBytes } = this.options;
    if (this.averageBytes < minBytes || this.averageBytes >= maxBytes) {
      this.count = -1;
      return this.averageBytes >= maxBytes;
    }
    const share = Math.floor(this.averageBytes - minBytes) / (maxBytes - minBytes);
    const marks = ++this.count > 0 && this.params.probability * share * this.count >= this.draw;
    if (marks) this.count = 0;
    if (this.count === 0) this.draw = this.context.random.uniform();
    return marks;
  }
}

export const red = defineQueue({
  id: "red",
  label: "RED",
  about: "Linux's Random Early Detection, with tc's defaults and ECN",
  params: RED_PARAMS,
  check: (params, bufferPackets) => void redOptions(params, bufferPackets),
  queue: (params, context) => new Red(params, context),
});
