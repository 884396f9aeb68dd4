import { InputError } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import type { Sender } from "../transport/sender.ts";
import { US_PER_S } from "../units.ts";

/** The open connections are counted again when the list has grown by this many, and this share. */
const RECOUNT_CONNECTIONS = 16;
const RECOUNT_SHARE = 1 / 16;

/** Keeps short flows that start faster than they finish from using up the memory and the time. */
export class OpenConnections {
  /** Some may have finished. Counting now and then costs nothing per packet. */
  private senders: Sender[] = [];
  private recountAt = RECOUNT_CONNECTIONS;

  /** Throws an InputError if too many are open. */
  add(sender: Sender, scheme: string, nowUs: number): void {
    if (this.senders.push(sender) < this.recountAt) return;
    this.senders = this.senders.filter((each) => !each.isFinished);
    this.recountAt = this.senders.length * (1 + RECOUNT_SHARE) + RECOUNT_CONNECTIONS;
    const limit = this.passedLimit();
    if (limit === undefined) return;
    const nowS = (nowUs / US_PER_S).toFixed(3);
    throw new InputError(
      `the short flows of "${scheme}" passed the limit of ${limit} by ${nowS} s of simulated ` +
        "time. They start faster than they finish: lower the source's load, perS or bytes, " +
        "or shorten the run",
    );
  }

  private passedLimit(): string | undefined {
    const named = (limit: number): string => `${limit.toLocaleString("en-US")} open connections`;
    if (this.senders.length > LIMITS.openConnections) return named(LIMITS.openConnections);
    const withTimers = this.senders.filter(({ controller }) => controller.onWake !== undefined);
    if (withTimers.length <= LIMITS.openTimerConnections) return undefined;
    return `${named(LIMITS.openTimerConnections)} that have timers of their own`;
  }
}
