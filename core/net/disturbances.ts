/** What a real path does to packets besides queuing them: it loses, delays and reorders them. */
import type { Clock } from "../engine/clock.ts";
import type { Random } from "../engine/random.ts";
import type { VaryingDelay } from "../scenario/scenario.ts";
import { msToUs, sToUs } from "../units.ts";
import { DelayLine } from "./delay_line.ts";
import { forward, type Packet, type Sink, SYN } from "./packet.ts";

/** Gilbert's model: the chance of a loss depends on whether the packet before was lost. */
export class Losses {
  private readonly random: Random;
  private readonly afterLoss: number;
  private readonly afterPass: number;
  private chance: number;

  /** Without `burstPackets`, the mean length of a run, losses are independent. */
  constructor(random: Random, rate: number, burstPackets?: number) {
    this.random = random;
    this.chance = rate;
    this.afterLoss = burstPackets === undefined ? rate : 1 - 1 / burstPackets;
    this.afterPass = burstPackets === undefined ? rate : rate / (1 - rate) / burstPackets;
  }

  /** Whether the next packet is lost. */
  strikes(): boolean {
    const lost = this.random.uniform() < this.chance;
    this.chance = lost ? this.afterLoss : this.afterPass;
    return lost;
  }
}

/** A delay in microseconds, for a packet that sets out at `nowUs`. */
export type DelayAt = (nowUs: number) => number;

export function minDelayMs({ oneWayMs }: VaryingDelay): number {
  return oneWayMs.reduce((min, ms) => Math.min(min, ms));
}

/** How far a varying delay is above its minimum value. */
export function excessOf(delay: VaryingDelay): DelayAt {
  const minMs = minDelayMs(delay);
  const excessUs = Int32Array.from(delay.oneWayMs, (ms) => msToUs(ms - minMs));
  const intervalUs = delay.intervalMs * 1000;
  const offsetUs = sToUs(delay.offsetS ?? 0);
  return (nowUs) => excessUs[Math.floor((nowUs + offsetUs) / intervalUs) % excessUs.length];
}

/** A delay that differs from packet to packet. None overtakes: it waits for the one ahead. */
export class VaryingLine extends DelayLine {
  private readonly delayAt: DelayAt;

  constructor(clock: Clock, delayAt: DelayAt) {
    super(clock, 0);
    this.delayAt = delayAt;
  }

  override accept(packet: Packet, nowUs: number): void {
    // The line's own delay is 0, so the packet is due at the time given here.
    super.accept(packet, nowUs + this.delayAt(nowUs));
  }
}

/** Sends a share of the packets through `detour`, so that later ones pass them. */
export class Reorderer implements Sink {
  private readonly random: Random;
  private readonly share: number;
  private readonly detour: Sink;

  constructor(random: Random, share: number, detour: Sink) {
    this.random = random;
    this.share = share;
    this.detour = detour;
  }

  accept(packet: Packet, nowUs: number): void {
    if (packet.seq !== SYN && this.random.uniform() < this.share) this.detour.accept(packet, nowUs);
    else forward(packet, nowUs);
  }
}
