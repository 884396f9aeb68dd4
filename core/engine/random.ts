/** A seeded stream of random numbers (sfc32). Streams with different names are independent. */
export class Random {
  private readonly state = new Int32Array(4);

  /** The same seed and name give the same stream. */
  constructor(seed: number, name = "") {
    const key = `${seed}/${name}`;
    let hash = 0x811c9dc5;
    for (let word = 0; word < 4; word++) {
      for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193);
      this.state[word] = hash ^= hash >>> 15;
    }
    for (let i = 0; i < 12; i++) this.uniform();
  }

  /** Uniform in [0, 1). */
  uniform(): number {
    const s = this.state;
    const out = (s[0] + s[1] + s[3]++) | 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + out;
    return (out >>> 0) / 2 ** 32;
  }

  /** A whole number in [0, bound). */
  below(bound: number): number {
    return Math.floor(this.uniform() * bound);
  }

  /** Exponentially distributed. */
  exponential(mean: number): number {
    return -mean * Math.log(1 - this.uniform());
  }

  /** Standard normal, by Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(this.exponential(2)) * Math.cos(2 * Math.PI * this.uniform());
  }
}
