/** When a link may send: delivery opportunities from a trace, a fixed rate or steps of rate. */
import { type Trace, tracePeriodMs } from "../trace.ts";
import { MTU_BYTES, sToUs, US_PER_MS } from "../units.ts";

/** A reader of a schedule. Queries near the previous one take constant time. */
export interface Cursor {
  /** The number of opportunities at or before `timeUs`, counted from an arbitrary origin. */
  countTo(timeUs: number): number;
  /** The time of the first opportunity after the time last given to `countTo`. */
  nextUs(): number;
  /** The rate that is set for `timeUs`; absent for a trace. It may move the cursor. */
  mbpsAt?(timeUs: number): number;
}

/** Makes independent cursors over one schedule. */
export type Schedule = () => Cursor;

class TraceCursor implements Cursor {
  declare private readonly timesMs: Uint32Array;
  declare private readonly counts: Uint32Array;
  declare private readonly periodUs: number;
  /** The cursor stands between two entries: `index` is the later, and `count` sums the rest. */
  private index = 0;
  private count = 0;
  private lapUs = 0;
  private lastUs = -Infinity;
  private upcomingUs = 0;

  constructor(trace: Trace, offsetUs: number) {
    this.timesMs = trace.timesMs;
    this.counts = trace.counts;
    this.periodUs = tracePeriodMs(trace) * US_PER_MS;
    this.lapUs = 0 - offsetUs % this.periodUs;
    this.upcomingUs = this.lapUs + trace.timesMs[0] * US_PER_MS;
  }

  countTo(timeUs: number): number {
    const timesMs = this.timesMs;
    while (timeUs >= this.upcomingUs) {
      this.count += this.counts[this.index];
      if (++this.index === timesMs.length) {
        this.index = 0;
        this.lapUs += this.periodUs;
      }
      this.lastUs = this.upcomingUs;
      this.upcomingUs = this.lapUs + timesMs[this.index] * US_PER_MS;
    }
    while (timeUs < this.lastUs) this.stepBack();
    return this.count;
  }

  nextUs(): number {
    return this.upcomingUs;
  }

  private stepBack(): void {
    if (this.index === 0) {
      this.index = this.timesMs.length;
      this.lapUs -= this.periodUs;
    }
    this.count -= this.counts[--this.index];
    this.upcomingUs = this.lastUs;
    this.lastUs = this.lapUs + (this.index > 0 ? this.timesMs[this.index - 1] * US_PER_MS : 0);
  }
}

/** The opportunities of `trace`, from `offsetS` into it. */
export function traceSchedule(trace: Trace, offsetS: number): Schedule {
  return () => new TraceCursor(trace, sToUs(offsetS));
}

/** One step of a link whose rate changes. */
export interface RateStep {
  /** How long it lasts. */
  durationS: number;
  /** Its rate; 0 is an outage. */
  mbps: number;
}

const OPPORTUNITY_BITS = MTU_BYTES * 8;

/** Evenly spaced opportunities. Bits are summed, so that no rounding builds up. */
class StepCursor implements Cursor {
  declare private readonly steps: readonly RateStep[];
  private index = 0;
  private timeUs = 0;
  private count = 0;
  private mbps = 0;
  private startUs = 0;
  private endUs = 0;
  private bitsAtStart = 0;

  constructor(steps: readonly RateStep[]) {
    this.steps = steps;
    this.mbps = steps[0].mbps;
    this.endUs = sToUs(steps[0].durationS);
  }

  countTo(timeUs: number): number {
    while (timeUs > this.endUs) this.stepOn();
    while (timeUs < this.startUs) this.stepBack();
    const bits = this.bitsAtStart + (timeUs - this.startUs) * this.mbps;
    this.timeUs = timeUs;
    return this.count = Math.floor(bits / OPPORTUNITY_BITS);
  }

  nextUs(): number {
    const wantedBits = (this.count + 1) * OPPORTUNITY_BITS;
    for (;; this.stepOn()) {
      const atUs = this.startUs + Math.ceil((wantedBits - this.bitsAtStart) / this.mbps);
      if (atUs <= this.endUs) return atUs > this.timeUs ? atUs : this.timeUs + 1;
    }
  }

  mbpsAt(timeUs: number): number {
    this.countTo(timeUs);
    return this.mbps;
  }

  private stepOn(): void {
    this.bitsAtStart += (this.endUs - this.startUs) * this.mbps;
    this.startUs = this.endUs;
    this.endUs += this.enter(this.index + 1);
  }

  private stepBack(): void {
    this.endUs = this.startUs;
    this.startUs -= this.enter(this.index + this.steps.length - 1);
    this.bitsAtStart -= (this.endUs - this.startUs) * this.mbps;
  }

  /** Returns the step's length in microseconds. */
  private enter(index: number): number {
    const step = this.steps[this.index = index % this.steps.length];
    this.mbps = step.mbps;
    return sToUs(step.durationS);
  }
}

/** Steps of rate, which repeat. At least one rate is positive. */
export function stepSchedule(steps: readonly RateStep[]): Schedule {
  return () => new StepCursor(steps);
}

/** Opportunities a whole number of microseconds apart, which can be followed without dividing. */
class EvenCursor implements Cursor {
  declare private readonly gapUs: number;
  private count = -1;
  private upcomingUs = 0;

  constructor(gapUs: number) {
    this.gapUs = gapUs;
  }

  countTo(timeUs: number): number {
    const pastUs = timeUs - this.upcomingUs;
    if (pastUs >= this.gapUs || pastUs < -this.gapUs) {
      this.count = Math.floor(timeUs / this.gapUs);
      this.upcomingUs = (this.count + 1) * this.gapUs;
    } else if (pastUs >= 0) {
      this.count++;
      this.upcomingUs += this.gapUs;
    }
    return this.count;
  }

  nextUs(): number {
    return this.upcomingUs;
  }

  mbpsAt(): number {
    return OPPORTUNITY_BITS / this.gapUs;
  }
}

export function fixedSchedule(mbps: number): Schedule {
  const gapUs = OPPORTUNITY_BITS / mbps;
  if (Number.isInteger(gapUs)) return () => new EvenCursor(Math.round(gapUs));
  return stepSchedule([{ durationS: Infinity, mbps }]);
}
