/** The minimum of the recent samples. It keeps only those that could still become the minimum. */
export class SlidingMin {
  /** A ring of (time, value) pairs, with rising values. */
  private ring = new Float64Array(16);
  private head = 0;
  private length = 0;

  /** Returns the minimum value since `fromUs`, which is at most `nowUs`. */
  add(value: number, nowUs: number, fromUs: number): number {
    if (this.length === this.ring.length) this.grow();
    const ring = this.ring;
    const mask = ring.length - 1;
    let head = this.head;
    let end = head + this.length;
    while (end > head && ring[(end - 1) & mask] >= value) end -= 2;
    ring[end & mask] = nowUs;
    ring[(end + 1) & mask] = value;
    while (ring[head & mask] < fromUs) head += 2;
    this.length = end + 2 - head;
    this.head = head & mask;
    return ring[this.head + 1];
  }

  private grow(): void {
    const old = this.ring;
    this.ring = new Float64Array(2 * old.length);
    this.ring.set(old);
    this.ring.set(old, old.length);
  }
}
