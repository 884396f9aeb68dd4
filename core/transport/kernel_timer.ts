import type { Clock, Timer } from "../engine/clock.ts";
import { US_PER_MS } from "../units.ts";

/** The kernel's tick at HZ = 1000. */
export const TICK_US = US_PER_MS;

/** Each level of the kernel's timer wheel spans 63 slots, and is 8 times coarser than the last. */
const WHEEL_SLOTS = 63;
const WHEEL_RATIO = 8;

/** When the kernel fires a timer set at `nowUs`: up to an eighth of the wait late, never early. */
export function wheelDueUs(nowUs: number, waitUs: number): number {
  const waitTicks = Math.ceil(waitUs / TICK_US);
  let slotTicks = 1;
  while (waitTicks >= WHEEL_SLOTS * slotTicks) slotTicks *= WHEEL_RATIO;
  const slot = Math.floor((Math.floor(nowUs / TICK_US) + waitTicks) / slotTicks) + 1;
  return slot * slotTicks * TICK_US;
}

/** A timer on that wheel. Few of them ever fire, so the slot is found only when the wait is over. */
export class KernelTimer {
  declare private readonly timer: Timer;
  private setUs = 0;
  private waitUs = 0;

  constructor(clock: Clock, action: (nowUs: number) => void) {
    this.timer = clock.timer((nowUs) => {
      const dueUs = wheelDueUs(this.setUs, this.waitUs);
      if (nowUs < dueUs) this.timer.set(dueUs);
      else action(nowUs);
    });
  }

  get isSet(): boolean {
    return this.timer.isSet;
  }

  /** `waitUs` is a whole number. */
  set(nowUs: number, waitUs: number): void {
    this.setUs = nowUs;
    this.waitUs = waitUs;
    this.timer.set(nowUs + waitUs);
  }

  cancel(): void {
    this.timer.cancel();
  }
}
