/**
 * The Space Saving sketch (Metwally, Agrawal and El Abbadi, ICDT 2005), with weighted updates: a
 * heap takes the place of the paper's Stream-Summary. An update takes O(log K) and allocates nothing.
 */

/** The true sum for `key` lies between `count − error` and `count`. */
export interface Estimate {
  readonly key: number;
  readonly count: number;
  readonly error: number;
}

const UNUSED = -1;
/** 2³²/φ, which scatters consecutive keys. */
const HASH_MULTIPLIER = 0x9e3779b1;

class Counter implements Estimate {
  key = UNUSED;
  count = 0;
  error = 0;
  /** The next counter in the same hash bucket. */
  next: Counter | undefined = undefined;

  constructor(public slot: number) {}
}

/** No error exceeds `total`/K, so any key with more than that share has a counter. */
export class SpaceSaving {
  /** The sum of all amounts. */
  total = 0;
  /** The smallest count first. */
  declare private readonly heap: Counter[];
  /** A Map would allocate as keys come and go. */
  private readonly buckets: (Counter | undefined)[];
  declare private readonly hashShift: number;

  constructor(counters: number) {
    this.heap = Array.from({ length: counters }, (_, slot) => new Counter(slot));
    this.hashShift = Math.clz32(counters);
    this.buckets = new Array(2 ** (32 - this.hashShift)).fill(undefined);
  }

  /** `key` is a whole number, not negative. */
  add(key: number, amount: number): void {
    let counter = this.buckets[this.bucketOf(key)];
    while (counter !== undefined && counter.key !== key) counter = counter.next;
    counter ??= this.replaceSmallest(key);
    counter.count += amount;
    this.total += amount;
    this.sink(counter);
  }

  /** The keys that have a counter, in no order. Valid until the next change. */
  estimates(): Estimate[] {
    return this.heap.filter((counter) => counter.key !== UNUSED);
  }

  clear(): void {
    this.total = 0;
    this.buckets.fill(undefined);
    for (const counter of this.heap) {
      counter.key = UNUSED;
      counter.count = counter.error = 0;
    }
  }

  private bucketOf(key: number): number {
    return Math.imul(key, HASH_MULTIPLIER) >>> this.hashShift;
  }

  /** The newcomer inherits the count, since it may have been seen that often before. */
  private replaceSmallest(key: number): Counter {
    const counter = this.heap[0];
    if (counter.key !== UNUSED) this.unlink(counter);
    const bucket = this.bucketOf(key);
    counter.key = key;
    counter.error = counter.count;
    counter.next = this.buckets[bucket];
    return this.buckets[bucket] = counter;
  }

  private unlink(counter: Counter): void {
    const bucket = this.bucketOf(counter.key);
    let before = this.buckets[bucket]!;
    if (before === counter) this.buckets[bucket] = counter.next;
    else {
      while (before.next !== counter) before = before.next!;
      before.next = counter.next;
    }
  }

  private sink(counter: Counter): void {
    const heap = this.heap;
    let slot = counter.slot;
    for (let below = 2 * slot + 1; below < heap.length; below = 2 * slot + 1) {
      if (below + 1 < heap.length && heap[below + 1].count < heap[below].count) below++;
      const child = heap[below];
      if (child.count >= counter.count) break;
      heap[child.slot = slot] = child;
      slot = below;
    }
    heap[counter.slot = slot] = counter;
  }
}
