/**
 * DualPI2, the L4S queue. The `linux` variant follows net/sched/sch_dualpi2.c (commit 17eb8812).
 * The `rfc` variant follows RFC 9332 Appendix A: it has a ramp in place of the step, no ramp mark
 * unless over one packet still waits, and counters in place of dice.
 * Departure: the limit is the hop's buffer, where Linux's is 10,000 packets.
 */
import type { Fifo } from "../net/fifo.ts";
import { ECT1, type Packet } from "../net/packet.ts";
import type { Queue, QueueContext } from "../net/queue.ts";
import type { ValuesOf } from "../input/params.ts";
import { defineQueue } from "../scheme.ts";
import { clamp, msToUs, MTU_BYTES, US_PER_MS, US_PER_S } from "../units.ts";
import { mark } from "./mark.ts";

const PARAMS = {
  stepMs: { default: 1, min: 0.001, about: "an L4S packet that waited longer is marked" },
  targetMs: { default: 15, min: 0.001, about: "the delay at which the PI controller aims" },
  variant: {
    default: "linux",
    choices: ["linux", "rfc"],
    about: "rfc has a ramp around the step, and spares a nearly empty queue",
  },
};

const UPDATE_US = 16 * US_PER_MS;
/** The gains on the delay's distance from the target and on its trend, per second of delay. */
const ALPHA = 0.16;
const BETA = 3.2;
/** L4S packets are marked at this multiple of the base probability; classic ones at its square. */
const COUPLING = 2;
/** The shares of the bytes while both queues wait, in percent. */
const CLASSIC_WEIGHT = 10;
const L4S_WEIGHT = 90;
const FRESH_CREDIT = MTU_BYTES * (CLASSIC_WEIGHT - L4S_WEIGHT);
/** The RFC's ramp, from 0.8 to 1.2 ms, in multiples of the step. */
const RAMP_START = 0.8;
const RAMP_WIDTH = 0.4;

/** One of the two queues. */
interface Lane {
  readonly fifo: Fifo;
  /** The RFC's running sum of probabilities. */
  owed: number;
}

class DualPi2 implements Queue {
  private readonly context: QueueContext;
  private readonly l4s: Lane;
  private readonly classic: Lane;
  private readonly stepUs: number;
  private readonly targetUs: number;
  private readonly followsRfc: boolean;
  private probability = 0;
  private previousDelayUs = 0;
  private nextUpdateUs = UPDATE_US;
  /** Above 0 it is the classic queue's turn. */
  private credit = FRESH_CREDIT;

  constructor(params: ValuesOf<typeof PARAMS>, context: QueueContext) {
    this.context = context;
    this.l4s = { fifo: context.fifo(), owed: 0 };
    this.classic = { fifo: context.fifo(), owed: 0 };
    this.stepUs = msToUs(params.stepMs);
    this.targetUs = msToUs(params.targetMs);
    this.followsRfc = params.variant === "rfc";
  }

  enqueue(packet: Packet, nowUs: number): void {
    this.catchUp(nowUs);
    const packets = this.l4s.fifo.packets + this.classic.fifo.packets;
    if (packets === 0) this.credit = FRESH_CREDIT;
    if (packets >= this.context.bufferPackets) this.context.drop(packet);
    // CE has ECT(1)'s bit too.
    else (packet.ecn & ECT1 ? this.l4s : this.classic).fifo.push(packet);
  }

  dequeue(nowUs: number): Packet | undefined {
    this.catchUp(nowUs);
    const { l4s, classic } = this;
    for (;;) {
      const contested = l4s.fifo.packets > 0 && classic.fifo.packets > 0;
      const lane = (contested ? this.credit <= 0 : l4s.fifo.packets > 0) ? l4s : classic;
      const packet = lane.fifo.shift();
      if (packet === undefined) return undefined;
      if (this.judge(packet, lane, nowUs)) {
        const weight = lane === l4s ? CLASSIC_WEIGHT : -L4S_WEIGHT;
        if (contested) this.credit += weight * packet.sizeBytes;
        return packet;
      }
      this.context.drop(packet);
    }
  }

  probe(): Record<string, number> {
    return { baseProbability: this.probability };
  }

  /** Marks a departing packet if that is due, and returns whether it may go on. */
  private judge(packet: Packet, lane: Lane, nowUs: number): boolean {
    const spared = !this.followsRfc &&
      this.l4s.fifo.bytes + this.classic.fifo.bytes < 2 * MTU_BYTES;
    const base = spared ? 0 : this.probability;
    // In overload marks have failed to slow the senders, so no packet is safe from a drop.
    const overloaded = COUPLING * base > 1;
    if (lane === this.classic || overloaded) {
      if (this.strikes(lane, base * base) && (overloaded || !mark(packet))) return false;
    }
    if (lane === this.l4s) {
      const chance = Math.max(COUPLING * base, this.lateness(nowUs - packet.enqueuedUs));
      if (chance >= 1 || this.strikes(lane, chance)) mark(packet);
    }
    return true;
  }

  /** The chance of a mark that an L4S packet earns by its own wait. */
  private lateness(waitUs: number): number {
    if (!this.followsRfc) return waitUs > this.stepUs ? 1 : 0;
    if (this.l4s.fifo.packets <= 1) return 0;
    return clamp((waitUs / this.stepUs - RAMP_START) / RAMP_WIDTH, 0, 1);
  }

  private strikes(lane: Lane, chance: number): boolean {
    if (!this.followsRfc) return chance > 0 && this.context.random.uniform() < chance;
    lane.owed += chance;
    if (lane.owed <= 1) return false;
    lane.owed--;
    return true;
  }

  /** Runs the updates that fell due since the last packet, each with the older head's age then. */
  private catchUp(nowUs: number): void {
    for (; this.nextUpdateUs <= nowUs; this.nextUpdateUs += UPDATE_US) {
      const atUs = this.nextUpdateUs;
      const delayUs = atUs - Math.min(
        this.l4s.fifo.peek()?.enqueuedUs ?? atUs,
        this.classic.fifo.peek()?.enqueuedUs ?? atUs,
      );
      const stepUs = ALPHA * (delayUs - this.targetUs) + BETA * (delayUs - this.previousDelayUs);
      this.probability = clamp(this.probability + stepUs / US_PER_S, 0, 1);
      this.previousDelayUs = delayUs;
    }
  }
}

export const dualPi2 = defineQueue({
  id: "dualpi2",
  label: "DualPI2",
  about: "L4S's coupled queues, one for ECT(1) and one for the rest, as in Linux",
  params: PARAMS,
  queue: (params, context) => new DualPi2(params, context),
});
