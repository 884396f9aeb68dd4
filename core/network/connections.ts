import { InputError } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import type { Sender } from "../transport/sender.ts";
import { US_PER_S } from "../units.ts";

/** The open connections are counted again when the list has grown by this many, and this share. */
const RECOUNT_CONNECTIONS = 16;
const RECOUNT_SHARE = 1 / 16;

/** Keeps short flows that start faster than they finish from filling the memory. */
export class OpenConnections {
  /** Some may have finished. Counting now and then costs nothing per packet. */
  private senders: Sender[] = [];
  private recountAt = RECOUNT_CONNECTIONS;

  /** Throws an InputError if too many are open. */
  add(sender: Sender, scheme: string, nowUs: number): void {
    if (this.senders.push(sender) < this.recountAt) return;
    this.senders = this.senders.filter((each) => !each.isFinished);
    const open = this.senders.length;
    this.recountAt = open * (1 + RECOUNT_SHARE) + RECOUNT_CONNECTIONS;
    if (open <= LIMITS.openConnections) return;
    const limit = LIMITS.openConnections.toLocaleString("en-US");
    throw new InputError(
      `the short flows of "${scheme}" passed the limit of ${limit} open connections by ` +
        `${
          (nowUs / US_PER_S).toFixed(3)
        } s of simulated time. They start faster than they finish: ` +
        "lower the source's perS or bytes, or shorten the run",
    );
  }
}
