/**
 * PIE. The `pie` queue follows RFC 8033 §4, with delays from timestamps and, of the options of its
 * §5, only ECN. The `cubic-pie` scheme runs what the ABC authors ran: Mahimahi's queue
 * (pie_mahimahi.ts) with a target of 50 ms and a burst allowance of 100 ms.
 */
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import { defineQueue } from "../scheme.ts";
import { clamp, msToUs, US_PER_MS, US_PER_S } from "../units.ts";
import { marksInstead, type PieDelays, type PieParams, pieStep } from "./pie_law.ts";
import { LinuxPie } from "./pie_linux.ts";
import { MahimahiPie } from "./pie_mahimahi.ts";

const PARAMS = {
  targetMs: { default: 15, min: 0.001, about: "target queuing delay" },
  burstMs: { default: 150, min: 0, about: "burst allowance" },
  variant: {
    default: "rfc",
    choices: ["rfc", "linux", "mahimahi"],
    about: "linux spaces its drops out; mahimahi has far higher gains",
  },
  ecn: { default: false, about: "mark ECN-capable packets while the probability is at most 10%" },
};

const UPDATE_US = 15 * US_PER_MS;

/** RFC 8033 §4.2: the drop probability after one update. */
export function nextDropProbability(probability: number, delays: PieDelays): number {
  const next = probability + pieStep(probability, delays);
  return clamp(delays.nowS === 0 && delays.previousS === 0 ? 0.98 * next : next, 0, 1);
}

class Pie implements Queue {
  private readonly buffer: DropTail;
  private readonly context: QueueContext;
  private readonly params: PieParams;
  private readonly targetUs: number;
  private readonly maxBurstUs: number;
  private probability = 0;
  private burstUs: number;
  private delayUs = 0;
  private previousDelayUs = 0;
  private nextUpdateUs = UPDATE_US;

  constructor(params: PieParams, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.context = context;
    this.params = params;
    this.targetUs = msToUs(params.targetMs);
    this.burstUs = this.maxBurstUs = msToUs(params.burstMs);
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.catchUp(nowUs);
    const isLight = this.previousDelayUs < this.targetUs / 2 && this.probability < 0.2;
    const exempt = this.burstUs > 0 || this.buffer.fifo.packets <= 2 || isLight;
    const struck = !exempt && this.context.random.uniform() < this.probability;
    if (struck && !marksInstead(packet, this.probability, this.params)) this.context.drop(packet);
    else this.buffer.enqueue(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    this.catchUp(nowUs);
    const packet = this.buffer.dequeue();
    if (packet) this.delayUs = nowUs - packet.enqueuedUs;
    return packet;
  }

  /** Runs the updates that fell due since the last packet; nothing they read has changed since. */
  private catchUp(nowUs: number): void {
    for (; this.nextUpdateUs <= nowUs; this.nextUpdateUs += UPDATE_US) {
      if (this.buffer.fifo.packets === 0) this.delayUs = 0;
      this.probability = nextDropProbability(this.probability, {
        nowS: this.delayUs / US_PER_S,
        previousS: this.previousDelayUs / US_PER_S,
        targetS: this.targetUs / US_PER_S,
      });
      const uncongested = this.probability === 0 &&
        Math.max(this.delayUs, this.previousDelayUs) < this.targetUs / 2;
      this.burstUs = uncongested ? this.maxBurstUs : Math.max(0, this.burstUs - UPDATE_US);
      this.previousDelayUs = this.delayUs;
    }
  }
}

export const pie = defineQueue({
  id: "pie",
  label: "PIE",
  about: "PIE with the defaults of RFC 8033",
  params: PARAMS,
  queue: (params, context) => {
    const { variant } = params;
    const Variant = variant === "rfc" ? Pie : variant === "linux" ? LinuxPie : MahimahiPie;
    return new Variant(params, context);
  },
});
