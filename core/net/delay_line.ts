import type { Clock, Timer } from "../engine/clock.ts";
import type { OpenLink } from "./open_link.ts";
import type { Packet, Sink } from "./packet.ts";

/** Propagation delay. However many packets it holds, it has one pending event. */
export class DelayLine implements Sink {
  declare readonly delayUs: number;
  private first: Packet | undefined = undefined;
  private last: Packet | undefined = undefined;
  declare private readonly timer: Timer;
  declare private readonly link: OpenLink | undefined;

  /** The delay begins when a packet has crossed `link`, if there is one. */
  constructor(clock: Clock, delayUs: number, link?: OpenLink) {
    this.link = link;
    this.delayUs = delayUs;
    this.timer = clock.busyTimer((nowUs) => this.release(nowUs));
  }

  accept(packet: Packet, nowUs: number): void {
    packet.dueUs = (this.link?.book(packet.sizeBytes, nowUs) ?? nowUs) + this.delayUs;
    packet.behind = undefined;
    if (this.first === undefined) {
      this.first = packet;
      this.timer.set(packet.dueUs);
    } else this.last!.behind = packet;
    this.last = packet;
  }

  private release(nowUs: number): void {
    let next: Packet | undefined;
    while ((next = this.first) !== undefined && next.dueUs <= nowUs) {
      this.first = next.behind;
      next.path[next.leg++].accept(next, nowUs);
    }
    if (next !== undefined) this.timer.set(next.dueUs);
  }
}
