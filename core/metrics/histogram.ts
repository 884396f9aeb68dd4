/** Delays up to 4 ms fall in buckets of 16 µs; above that a bucket is at most 0.4% wide. */
const UNIT_SHIFT = 4;
const PRECISION_BITS = 8;
const MAX_US = 2 ** 32 - 1;

/** Delays, in memory that does not grow with their number. */
export class DelayHistogram {
  static readonly maxUs = MAX_US;
  count = 0;
  sumUs = 0;
  /** Pairs of a bucket's count and its largest value, so that a quantile is a delay that occurred. */
  private buckets = new Uint32Array(0);

  add(delayUs: number): void {
    this.count++;
    this.sumUs += delayUs;
    this.tally(delayUs, 1);
  }

  /** Adds all of `other`'s delays, each lengthened by `shiftUs`. */
  merge(other: DelayHistogram, shiftUs = 0): void {
    const theirs = other.buckets;
    for (let slot = theirs.length - 2; slot >= 0; slot -= 2) {
      if (theirs[slot] > 0) this.tally(theirs[slot + 1] + shiftUs, theirs[slot]);
    }
    this.count += other.count;
    this.sumUs += other.sumUs + other.count * shiftUs;
  }

  /** The smallest delay that `fraction` of the samples do not exceed; NaN if there are none. */
  quantileUs(fraction: number): number {
    let wanted = Math.max(1, Math.ceil(fraction * this.count));
    for (let slot = 0; slot < this.buckets.length; slot += 2) {
      wanted -= this.buckets[slot];
      if (wanted <= 0) return this.buckets[slot + 1];
    }
    return NaN;
  }

  /** Each bucket that has delays: the largest of them, and their number. */
  entries(): [delayUs: number, count: number][] {
    const entries: [number, number][] = [];
    for (let slot = 0; slot < this.buckets.length; slot += 2) {
      if (this.buckets[slot] > 0) entries.push([this.buckets[slot + 1], this.buckets[slot]]);
    }
    return entries;
  }

  private tally(delayUs: number, times: number): void {
    const us = delayUs < MAX_US ? delayUs : MAX_US;
    const units = us >>> UNIT_SHIFT;
    const shift = Math.max(0, 31 - PRECISION_BITS - Math.clz32(units));
    const slot = 2 * ((shift << PRECISION_BITS) + (units >>> shift));
    if (slot >= this.buckets.length) this.grow(slot + 1024);
    const buckets = this.buckets;
    buckets[slot] += times;
    if (us > buckets[slot + 1]) buckets[slot + 1] = us;
  }

  private grow(length: number): void {
    const old = this.buckets;
    this.buckets = new Uint32Array(length);
    this.buckets.set(old);
  }
}
