/**
 * PIE. The `pie` queue follows RFC 8033 §4, with delays from timestamps and none of the options of
 * its §5. The `cubic-pie` scheme runs what the ABC authors ran: Mahimahi's queue (pie_mahimahi.ts)
 * with a target of 50 ms and a burst allowance of 100 ms.
 */
import type { Packet } from "../net/packet.ts";
import { DropTail, type Queue, type QueueContext } from "../net/queue.ts";
import type { ValuesOf } from "../params.ts";
import { defineDiscipline } from "../scheme.ts";
import { clamp, msToUs, US_PER_MS, US_PER_S } from "../units.ts";
import { MahimahiPie, PIE_ALPHA, PIE_BETA } from "./pie_mahimahi.ts";

const PARAMS = {
  targetMs: { default: 15, min: 0.001, about: "target queuing delay" },
  burstMs: { default: 150, min: 0, about: "burst allowance" },
  variant: { default: "rfc", choices: ["rfc", "mahimahi"], about: "mahimahi has far higher gains" },
};

const UPDATE_US = 15 * US_PER_MS;
/** The step is divided by the second number while the probability is below the first. */
const STEP_DIVISORS = [[1e-6, 2048], [1e-5, 512], [1e-4, 128], [1e-3, 32], [1e-2, 8], [0.1, 2]];

/** RFC 8033 §4.2: the drop probability after one update. */
export function nextDropProbability(
  probability: number,
  delays: { nowS: number; previousS: number; targetS: number },
): number {
  const { nowS, previousS, targetS } = delays;
  const divisor = STEP_DIVISORS.find(([below]) => probability < below)?.[1] ?? 1;
  const next = probability +
    (PIE_ALPHA * (nowS - targetS) + PIE_BETA * (nowS - previousS)) / divisor;
  return clamp(nowS === 0 && previousS === 0 ? 0.98 * next : next, 0, 1);
}

export class Pie implements Queue {
  private readonly buffer: DropTail;
  private readonly context: QueueContext;
  private readonly targetUs: number;
  private readonly maxBurstUs: number;
  private probability = 0;
  private burstUs: number;
  private delayUs = 0;
  private previousDelayUs = 0;
  private nextUpdateUs = UPDATE_US;

  constructor(params: ValuesOf<typeof PARAMS>, context: QueueContext) {
    this.buffer = new DropTail(context);
    this.context = context;
    this.targetUs = msToUs(params.targetMs);
    this.burstUs = this.maxBurstUs = msToUs(params.burstMs);
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.catchUp(nowUs);
    const exempt = this.burstUs > 0 || this.buffer.fifo.packets <= 2 ||
      (this.previousDelayUs < this.targetUs / 2 && this.probability < 0.2);
    if (!exempt && this.context.random.uniform() < this.probability) this.context.drop(packet);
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
      const calm = this.probability === 0 &&
        Math.max(this.delayUs, this.previousDelayUs) < this.targetUs / 2;
      this.burstUs = calm ? this.maxBurstUs : Math.max(0, this.burstUs - UPDATE_US);
      this.previousDelayUs = this.delayUs;
    }
  }
}

export const pie = defineDiscipline({
  id: "pie",
  about: "PIE with the defaults of RFC 8033",
  params: PARAMS,
  queue: (params, context) => new (params.variant === "rfc" ? Pie : MahimahiPie)(params, context),
});
