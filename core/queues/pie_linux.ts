/**
 * PIE as in Linux 6.12's net/sched/sch_pie.c. Beyond RFC 8033 §4 it spaces its drops out (§5.4),
 * caps a step at 2% (§5.5), and adds 2% while the delay is over 250 ms.
 */
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { msToUs, MTU_BYTES, US_PER_MS, US_PER_S } from "../units.ts";
import { marksInstead, type PieDelays, type PieParams, pieStep } from "./pie_law.ts";

/** The timer is set for 15 ticks of 1 ms, and the kernel's timers fire one tick late. */
const UPDATE_US = 16 * US_PER_MS;
const LARGE_STEP = 0.02;
const LONG_DELAY_S = 0.25;
/** No drop comes until the probabilities since the last add up to the first; by the second, one has. */
const MIN_SUM = 0.85;
const MAX_SUM = 8.5;
const NEVER = -1;

/** The drop probability after one update. As in the kernel, it can pass 1. */
export function nextLinuxProbability(
  probability: number,
  delays: PieDelays,
  empty: boolean,
): number {
  let step = pieStep(probability, delays);
  if (probability >= 0.1) step = Math.min(step, LARGE_STEP);
  if (delays.nowS > LONG_DELAY_S) step += LARGE_STEP;
  const idle = empty && delays.nowS === 0 && delays.previousS === 0;
  return Math.max(0, probability + step) * (idle ? 63 / 64 : 1);
}

export class LinuxPie implements Queue {
  private readonly buffer: DropTail;
  private readonly context: QueueContext;
  private readonly params: PieParams;
  private readonly targetUs: number;
  private probability = 0;
  private probabilitySum = 0;
  private burstUs: number;
  private delayUs = 0;
  private previousDelayUs = 0;
  private dequeuedUs = NEVER;
  private nextUpdateUs = UPDATE_US;

  constructor(params: PieParams, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.context = context;
    this.params = params;
    this.targetUs = msToUs(params.targetMs);
    this.burstUs = msToUs(params.burstMs);
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.catchUp(nowUs);
    const full = this.buffer.fifo.packets >= this.context.bufferPackets;
    if (full || (this.strikes() && !marksInstead(packet, this.probability, this.params))) {
      this.probabilitySum = 0;
      this.context.drop(packet);
    } else this.buffer.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    this.catchUp(nowUs);
    const packet = this.buffer.dequeue();
    if (packet === undefined) return undefined;
    this.delayUs = this.buffer.fifo.packets > 0 ? nowUs - packet.enqueuedUs : 0;
    if (this.dequeuedUs !== NEVER) {
      this.burstUs = Math.max(0, this.burstUs - (nowUs - this.dequeuedUs));
    }
    this.dequeuedUs = nowUs;
    return packet;
  }

  private strikes(): boolean {
    const { probability } = this;
    if (this.burstUs > 0 || this.buffer.fifo.bytes < 2 * MTU_BYTES) return false;
    if (this.delayUs < this.targetUs / 2 && probability < 0.2) return false;
    this.probabilitySum = probability === 0 ? 0 : this.probabilitySum + probability;
    if (this.probabilitySum >= MAX_SUM) return true;
    const struck = this.probabilitySum >= MIN_SUM && this.context.random.uniform() < probability;
    if (struck) this.probabilitySum = 0;
    return struck;
  }

  private catchUp(nowUs: number): void {
    for (; this.nextUpdateUs <= nowUs; this.nextUpdateUs += UPDATE_US) {
      this.probability = nextLinuxProbability(this.probability, {
        nowS: this.delayUs / US_PER_S,
        previousS: this.previousDelayUs / US_PER_S,
        targetS: this.targetUs / US_PER_S,
      }, this.buffer.fifo.packets === 0);
      const highestUs = Math.max(this.delayUs, this.previousDelayUs);
      if (this.probability === 0 && highestUs < this.targetUs / 2) {
        this.burstUs = msToUs(this.params.burstMs);
        this.dequeuedUs = NEVER;
        this.probabilitySum = 0;
      }
      this.previousDelayUs = this.delayUs;
    }
  }
}
