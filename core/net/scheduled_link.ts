import type { Timer } from "../engine/clock.ts";
import * as units from "../units.ts";
import { Fifo } from "./fifo.ts";
import type { CapacityMeter, Link, LinkContext } from "./link.ts";
import type { Packet } from "./packet.ts";
import type { Cursor, Schedule } from "./schedule.ts";

const { MTU_BYTES, OPPORTUNITY_BYTES, TUNNEL_HEADER_BYTES } = units;

/**
 * A link with the semantics of Mahimahi's mm-link: an opportunity that finds the queue empty is
 * lost, small packets share one, a packet may straddle two, and a packet cannot use an opportunity
 * at the very instant of its arrival. An idle link causes no events.
 */
export class ScheduledLink implements Link {
  declare private readonly schedule: Schedule;
  declare private readonly cursor: Cursor;
  declare private readonly metrics: Cursor;
  declare private readonly origin: number;
  declare private readonly port: LinkContext["port"];
  declare private readonly timer: Timer;
  private readonly deferred = new Fifo();
  private busy = false;
  private serving = false;
  /** While busy, the cursor's count of the opportunities that have been spent. */
  private spent = 0;
  /** A packet that an opportunity left half sent. */
  private partial: Packet | undefined = undefined;
  private partialBytesLeft = 0;

  constructor(schedule: Schedule, context: LinkContext) {
    this.schedule = schedule;
    this.cursor = schedule();
    this.metrics = schedule();
    this.origin = this.metrics.countTo(0);
    this.port = context.port;
    this.timer = context.clock.busyTimer((nowUs) => this.serve(nowUs));
  }

  wake(nowUs: number): void {
    if (this.busy) return;
    this.busy = true;
    this.spent = this.cursor.countTo(nowUs);
    this.timer.set(this.cursor.nextUs());
  }

  defers(packet: Packet, nowUs: number): boolean {
    if (this.timer.dueUs !== nowUs) return false;
    this.deferred.push(packet);
    return true;
  }

  offeredBytes(nowUs: number): number {
    return (this.metrics.countTo(nowUs) - this.origin) * MTU_BYTES;
  }

  meter(aheadUs: number): CapacityMeter {
    if (aheadUs > 0) return this.futureMeter(aheadUs);
    const head = this.schedule();
    const tail = this.schedule();
    // Of several opportunities at one instant, the later ones are still the future.
    const countTo = (nowUs: number): number => this.serving ? this.spent : head.countTo(nowUs);
    return {
      capacityBytes: (nowUs, windowUs) =>
        (countTo(nowUs) - tail.countTo(Math.max(0, nowUs - windowUs))) * MTU_BYTES,
      opportunities: (nowUs) => countTo(nowUs) - this.origin,
      configuredMbps: head.mbpsAt?.bind(head),
    };
  }

  /**
   * What the plain meter will read at the first opportunity from `aheadUs` on. A router compares it
   * with departures in a window that ends at one, so this window must end at an opportunity too.
   */
  private futureMeter(aheadUs: number): CapacityMeter {
    const [scout, head, tail] = [this.schedule(), this.schedule(), this.schedule()];
    return {
      capacityBytes: (nowUs, windowUs) => {
        const first = scout.countTo(nowUs + aheadUs - 1) + 1;
        const endUs = scout.nextUs();
        const unspent = this.serving ? this.cursor.countTo(nowUs) - this.spent : 0;
        const to = Math.max(first, head.countTo(endUs) - unspent);
        return (to - tail.countTo(Math.max(0, endUs - windowUs))) * MTU_BYTES;
      },
    };
  }

  private serve(nowUs: number): void {
    const due = this.cursor.countTo(nowUs);
    this.serving = true;
    while (this.spent < due && this.hasWork()) {
      this.spent++;
      this.useOpportunity(nowUs);
    }
    this.serving = false;
    this.busy = this.hasWork();
    if (this.busy) this.timer.set(this.cursor.nextUs());
    while (this.deferred.packets > 0) this.port.accept(this.deferred.shift()!, nowUs);
  }

  private hasWork(): boolean {
    return this.port.backlogPackets > 0 || this.partial !== undefined;
  }

  private useOpportunity(nowUs: number): void {
    const port = this.port;
    let roomBytes = OPPORTUNITY_BYTES;
    let packet = this.partial;
    let leftBytes = this.partialBytesLeft;
    this.partial = undefined;
    while (roomBytes > 0) {
      if (packet === undefined) {
        packet = port.take(nowUs);
        if (packet === undefined) return;
        leftBytes = packet.sizeBytes + TUNNEL_HEADER_BYTES;
      }
      if (leftBytes > roomBytes) {
        this.partial = packet;
        this.partialBytesLeft = leftBytes - roomBytes;
        return;
      }
      roomBytes -= leftBytes;
      port.deliver(packet, nowUs);
      packet = undefined;
    }
  }
}
