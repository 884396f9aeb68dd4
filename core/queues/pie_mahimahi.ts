/**
 * PIE as Mahimahi's src/packet/pie_packet_queue.cc behaves. It takes delays in milliseconds where
 * the RFC's gains expect seconds, which makes it react 62.5 times as hard or more, and it estimates
 * the delay from the drain rate, in integers. The real one has no ECN marking.
 */
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { clamp, OPPORTUNITY_BYTES, TUNNEL_HEADER_BYTES, US_PER_MS } from "../units.ts";
import { marksInstead, PIE_ALPHA, PIE_BETA, type PieParams } from "./pie_law.ts";

const UPDATE_MS = 30;
/** The drain rate is measured over cycles of this many bytes, when that many are queued. */
const CYCLE_BYTES = 16_384;
const NO_CYCLE = -1;

/** What one update adds to the drop probability. */
export function mahimahiStep(probability: number, excessMs: number, trendMs: number): number {
  const divisor = probability < 0.01 ? 128 : probability < 0.1 ? 32 : 16;
  return (PIE_ALPHA * excessMs + PIE_BETA * trendMs) / divisor;
}

export class MahimahiPie implements Queue {
  private readonly buffer: DropTail;
  private readonly context: QueueContext;
  private readonly params: PieParams;
  private readonly targetMs: number;
  private readonly maxBurstMs: number;
  private probability = 0;
  private burstMs = 0;
  private delayMs = 0;
  private previousDelayMs = 0;
  private updatedMs = 0;
  /** 0 while unknown. */
  private drainBytesPerMs = 0;
  private cycleBytes = NO_CYCLE;
  private cycleStartMs = 0;

  constructor(params: PieParams, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.context = context;
    this.params = params;
    this.targetMs = params.targetMs;
    this.maxBurstMs = params.burstMs;
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.catchUp(Math.floor(nowUs / US_PER_MS));
    const isLight = this.previousDelayMs < this.targetMs / 2 && this.probability < 0.2;
    const exempt = this.burstMs > 0 || this.backlogBytes() < 2 * OPPORTUNITY_BYTES || isLight;
    const struck = !exempt && this.context.random.uniform() < this.probability;
    if (struck && !marksInstead(packet, this.probability, this.params)) this.context.drop(packet);
    else this.buffer.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    const nowMs = Math.floor(nowUs / US_PER_MS);
    const packet = this.buffer.dequeue();
    if (packet) this.measureDrain(packet.sizeBytes + TUNNEL_HEADER_BYTES, nowMs);
    this.catchUp(nowMs);
    return packet;
  }

  private backlogBytes(): number {
    const { fifo } = this.buffer;
    return fifo.bytes + fifo.packets * TUNNEL_HEADER_BYTES;
  }

  private openCycle(nowMs: number): void {
    this.cycleBytes = this.backlogBytes() >= CYCLE_BYTES ? 0 : NO_CYCLE;
    this.cycleStartMs = nowMs;
  }

  private measureDrain(bytes: number, nowMs: number): void {
    if (this.cycleBytes === NO_CYCLE) this.openCycle(nowMs);
    if (this.cycleBytes === NO_CYCLE) return;
    this.cycleBytes += bytes;
    const spanMs = nowMs - this.cycleStartMs;
    if (this.cycleBytes <= CYCLE_BYTES || spanMs === 0) return;
    const sample = Math.floor(this.cycleBytes / spanMs);
    const rate = this.drainBytesPerMs;
    this.drainBytesPerMs = rate === 0 ? sample : rate - (rate >> 3) + (sample >> 3);
    this.burstMs = Math.max(0, this.burstMs - spanMs);
    this.openCycle(nowMs);
  }

  private catchUp(nowMs: number): void {
    for (; nowMs - this.updatedMs > UPDATE_MS; this.updatedMs += UPDATE_MS) {
      const backlogBytes = this.backlogBytes();
      const known = this.drainBytesPerMs > 0;
      const previousMs = this.previousDelayMs = this.delayMs;
      const delayMs = this.delayMs = known ? Math.floor(backlogBytes / this.drainBytesPerMs) : 0;
      const step = mahimahiStep(this.probability, delayMs - this.targetMs, delayMs - previousMs);
      this.probability = clamp(this.probability + step, 0, 1);
      if (backlogBytes === 0 && previousMs === 0) this.probability *= 0.98;
      this.burstMs = Math.max(0, this.burstMs - UPDATE_MS);
      if (known && this.probability === 0 && Math.max(delayMs, previousMs) < this.targetMs / 2) {
        this.burstMs = this.maxBurstMs;
        this.drainBytesPerMs = 0;
        this.cycleBytes = NO_CYCLE;
      }
    }
  }
}
