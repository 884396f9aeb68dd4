/**
 * One channel, shared by 802.11's distributed coordination function. Every station hears every
 * other, there is no RTS/CTS, and A-MPDUs that start in the same slot destroy each other.
 */
import type { Clock, Timer } from "../engine/clock.ts";
import type { Random } from "../engine/random.ts";
import { AIFS_US, CW_MAX, CW_MIN, MAX_ATTEMPTS, SLOT_US } from "./phy.ts";

export abstract class Station {
  protected readonly medium: Medium;
  /** Whether it has an A-MPDU to send. `Medium.request` sets this; the station clears it. */
  ready = false;
  // The medium's books. Backoff counts down even while there is nothing to send.
  backoffSlots = 0;
  failures = 0;
  sending = false;

  constructor(medium: Medium) {
    this.medium = medium;
    medium.stations.push(this);
  }

  /** It has won the channel. Returns the length of the exchange. */
  abstract begin(nowUs: number): number;
  /** The A-MPDU did not collide. Returns whether a Block ACK came back. */
  abstract finish(nowUs: number): boolean;
  /** The A-MPDU has had its last attempt. */
  abstract abandon(nowUs: number): void;
}

export class Medium {
  readonly stations: Station[] = [];
  private readonly random: Random;
  private readonly timer: Timer;
  /** How many stations are transmitting. */
  private senders = 0;
  /** When the idle slots since the last exchange began. */
  private slotsFromUs = 0;

  constructor(clock: Clock, random: Random) {
    this.random = random;
    this.timer = clock.busyTimer((nowUs) => this.senders > 0 ? this.end(nowUs) : this.start(nowUs));
  }

  /** The station has an A-MPDU to send. */
  request(station: Station, nowUs: number): void {
    if (station.ready) return;
    station.ready = true;
    if (this.senders > 0) {
      // Otherwise all who waited for this exchange would start together.
      if (station.backoffSlots === 0 && !station.sending) this.backOff(station);
      return;
    }
    const idleSlots = Math.ceil((nowUs - this.slotsFromUs) / SLOT_US);
    if (idleSlots > station.backoffSlots) station.backoffSlots = idleSlots;
    this.awaitNext();
  }

  private backOff(station: Station): void {
    const choices = Math.min((CW_MIN + 1) << station.failures, CW_MAX + 1);
    station.backoffSlots = this.random.below(choices);
  }

  private awaitNext(): void {
    let slots = -1;
    for (const { ready, backoffSlots } of this.stations) {
      if (ready && (slots < 0 || backoffSlots < slots)) slots = backoffSlots;
    }
    if (slots >= 0) this.timer.set(this.slotsFromUs + slots * SLOT_US);
  }

  private start(nowUs: number): void {
    const slots = Math.round((nowUs - this.slotsFromUs) / SLOT_US);
    let busyUs = 0;
    for (const station of this.stations) {
      station.backoffSlots = Math.max(0, station.backoffSlots - slots);
      if (!station.ready || station.backoffSlots > 0) continue;
      station.sending = true;
      this.senders++;
      busyUs = Math.max(busyUs, station.begin(nowUs));
    }
    this.timer.set(nowUs + busyUs);
  }

  private end(nowUs: number): void {
    for (const station of this.stations) {
      if (!station.sending) continue;
      if (this.senders === 1 && station.finish(nowUs)) station.failures = 0;
      else if (++station.failures === MAX_ATTEMPTS) {
        station.failures = 0;
        station.abandon(nowUs);
      }
      station.sending = false;
      this.backOff(station);
    }
    this.senders = 0;
    this.slotsFromUs = nowUs + AIFS_US;
    this.awaitNext();
  }
}
