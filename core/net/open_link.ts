import * as units from "../units.ts";
import type { Cursor, Schedule } from "./schedule.ts";

const { OPPORTUNITY_BYTES, TUNNEL_HEADER_BYTES, unboxed } = units;

/**
 * A `ScheduledLink` whose queue is first in, first out and never drops, as the usual ACK link's is.
 * When a packet will leave is then known as it arrives, so the link needs no queue and no events.
 */
export class OpenLink {
  declare private readonly cursor: Cursor;
  /** The latest opportunity that was booked: its time, its room, and how many more share its time. */
  private bookedUs = 0;
  private roomBytes = 0;
  private spare = 0;
  /** The cursor's count at `bookedUs`. */
  private count = 0;

  constructor(schedule: Schedule) {
    this.cursor = schedule();
  }

  /** Books the link for a packet that arrives now, and returns when it will have left. */
  book(sizeBytes: number, nowUs: number): number {
    if (nowUs >= this.bookedUs) {
      this.count = this.cursor.countTo(nowUs);
      this.roomBytes = this.spare = 0;
    }
    let roomBytes = this.roomBytes - sizeBytes - TUNNEL_HEADER_BYTES;
    for (; roomBytes < 0; roomBytes += OPPORTUNITY_BYTES) {
      while (this.spare === 0) {
        const count = this.cursor.countTo(this.bookedUs = unboxed(this.cursor.nextUs()));
        this.spare = count - this.count;
        this.count = count;
      }
      this.spare--;
    }
    this.roomBytes = roomBytes;
    return this.bookedUs;
  }
}
