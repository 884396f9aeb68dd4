/** What an interrupted process must not leave behind, in memory that two threads share. */

/** A temporary file by its path, or a child process by its id. */
export type Leftover = string | number;

const [LOCK, LENGTH] = [0, 1];
const HEADER_BYTES = 8;
/** Room for thousands of long paths. Pages that are never touched cost nothing. */
const LIST_BYTES = 16 << 20;

export class Leftovers {
  readonly #header: Int32Array;
  readonly #list: Uint8Array;

  constructor(readonly memory = new SharedArrayBuffer(HEADER_BYTES + LIST_BYTES)) {
    this.#header = new Int32Array(memory, 0, 2);
    this.#list = new Uint8Array(memory, HEADER_BYTES);
  }

  /** Waits for the other thread to unlock, but for no longer than `patienceMs`. */
  lock(patienceMs = Infinity): void {
    const endMs = performance.now() + patienceMs;
    while (Atomics.exchange(this.#header, LOCK, 1) === 1 && performance.now() < endMs) {
      Atomics.wait(this.#header, LOCK, 1, endMs - performance.now());
    }
  }

  unlock(): void {
    Atomics.store(this.#header, LOCK, 0);
    Atomics.notify(this.#header, LOCK);
  }

  write(all: Iterable<Leftover>): void {
    const bytes = new TextEncoder().encode(JSON.stringify([...all]));
    this.#list.set(bytes);
    this.#header[LENGTH] = bytes.length;
  }

  read(): Leftover[] {
    return JSON.parse(new TextDecoder().decode(this.#list.slice(0, this.#header[LENGTH])) || "[]");
  }
}
