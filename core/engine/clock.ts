/** The event loop, over integer microseconds. */
import * as units from "../units.ts";

const { unboxed } = units;

/** The due time of a timer that is not set. */
const UNSET = -1;
/** The `slot` of a timer that is not in the heap at present, and of one that never is. */
const OUTSIDE = -1;
const SCANNED = -2;
/** Up to this many timers are quicker to scan than to sort. */
const MAX_SCANNED = 6;
/** More events than this at one instant means that something keeps rescheduling itself. */
const MAX_EVENTS_AT_ONCE = 5_000_000;

type Action = (nowUs: number) => void;

/**
 * A reusable event. Postponing or cancelling only writes `dueUs`; the heap catches up when the old
 * time comes. That makes a retransmission timer, moved on every ACK, nearly free.
 */
export class Timer {
  declare readonly heap: TimerHeap;
  declare readonly order: number;
  declare readonly action: Action;
  dueUs = UNSET;
  /** The time under which the heap files this timer; never later than `dueUs`. */
  filedUs = 0;
  slot = OUTSIDE;

  constructor(heap: TimerHeap, order: number, action: Action) {
    this.heap = heap;
    this.order = order;
    this.action = action;
  }

  get isSet(): boolean {
    return this.dueUs !== UNSET;
  }

  /** Fires once at `atUs`, a whole number that is not in the past, in place of any earlier setting. */
  set(atUs: number): void {
    this.dueUs = unboxed(atUs);
    if (this.slot === OUTSIDE || atUs < this.filedUs) this.heap.file(this);
  }

  cancel(): void {
    this.dueUs = UNSET;
  }
}

/** A binary heap of timers, by filed time and then by order of creation. */
class TimerHeap {
  readonly timers: Timer[] = [];

  /** Enters a timer, or moves it to an earlier time. */
  file(timer: Timer): void {
    timer.filedUs = timer.dueUs;
    this.rise(timer, timer.slot === OUTSIDE ? this.timers.push(timer) - 1 : timer.slot);
  }

  /** Files a timer under its present setting, or removes it if it has none. */
  refile(timer: Timer): void {
    const slot = timer.slot;
    if (timer.dueUs !== UNSET) {
      timer.filedUs = timer.dueUs;
      return this.sink(timer, slot);
    }
    const last = this.timers.pop()!;
    timer.slot = OUTSIDE;
    if (last === timer) return;
    this.sink(last, slot);
    if (slot > 0) this.rise(last, last.slot);
  }

  private rise(timer: Timer, slot: number): void {
    const timers = this.timers;
    while (slot > 0) {
      const above = (slot - 1) >> 1;
      const parent = timers[above];
      if (!precedes(timer, parent)) break;
      timers[parent.slot = slot] = parent;
      slot = above;
    }
    timers[timer.slot = slot] = timer;
  }

  private sink(timer: Timer, slot: number): void {
    const timers = this.timers;
    for (let below = 2 * slot + 1; below < timers.length; below = 2 * slot + 1) {
      if (below + 1 < timers.length && precedes(timers[below + 1], timers[below])) below++;
      const child = timers[below];
      if (!precedes(child, timer)) break;
      timers[child.slot = slot] = child;
      slot = below;
    }
    timers[timer.slot = slot] = timer;
  }
}

function precedes(a: Timer, b: Timer): boolean {
  return a.filedUs < b.filedUs || (a.filedUs === b.filedUs && a.order < b.order);
}

/** Of timers due at one instant, the scanned ones fire first; each kind in its order of creation. */
export class Clock {
  nowUs = 0;
  private readonly heap = new TimerHeap();
  private readonly scanned: Timer[] = [];
  private created = 0;

  timer(action: Action): Timer {
    return new Timer(this.heap, this.created++, action);
  }

  /**
   * A timer for a link or a delay line, which fires for nearly every packet. The first few are kept
   * out of the heap, so that their cost does not grow with the number of flows.
   */
  busyTimer(action: Action): Timer {
    const timer = this.timer(action);
    if (this.scanned.length < MAX_SCANNED) {
      timer.slot = SCANNED;
      this.scanned.push(timer);
    }
    return timer;
  }

  /** Fires every timer due up to and including `endUs`. */
  runUntil(endUs: number): void {
    const heap = this.heap;
    const scanned = this.scanned;
    let eventsAtOnce = 0;
    for (;;) {
      let timer: Timer | undefined;
      let atUs = endUs + 1;
      for (let i = 0; i < scanned.length; i++) {
        const dueUs = scanned[i].dueUs;
        if (dueUs === UNSET || dueUs >= atUs) continue;
        timer = scanned[i];
        atUs = dueUs;
      }
      if (heap.timers.length > 0 && heap.timers[0].filedUs < atUs) {
        timer = heap.timers[0];
        atUs = timer.filedUs;
      }
      if (timer === undefined) break;
      if (timer.dueUs === atUs) {
        if (atUs > this.nowUs) eventsAtOnce = 0;
        else if (++eventsAtOnce > MAX_EVENTS_AT_ONCE) throw new Error("time does not advance");
        this.nowUs = atUs;
        timer.dueUs = UNSET;
        // The timer stays in the heap while it fires: most set themselves again at once.
        timer.action(atUs);
      }
      if (timer.slot !== SCANNED) heap.refile(timer);
    }
    this.nowUs = unboxed(endUs);
  }
}
