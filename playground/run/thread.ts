/// <reference lib="dom" />
/** A worker as the page sees it: one task at a time, which can be ended whatever it is doing. */
import type { Reply, Task } from "./worker.ts";

const TICK_MS = 250;
/** A run that gives no sign of life for this long is taken to loop. */
const PATIENCE_MS = 3000;

interface Pending {
  readonly task: Task;
  /** The share of it that is done. */
  progress: number;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

export class Thread {
  #worker: Worker | undefined;
  /** Of the latest request, and of the latest that the worker has taken up. */
  #id = 0;
  #takenId = 0;
  #pending: Pending | undefined;
  #watchdog: ReturnType<typeof setInterval> | undefined;
  /** Counted in ticks, so that a page which was asleep blames no one. Unset until the worker is up. */
  #silentMs: number | undefined;

  /** A thread `isWatched` if it runs code that may never return. */
  constructor(readonly url: string, readonly isWatched = false) {}

  /** The share of its present task that is done; 0 if it has none. */
  get progress(): number {
    return this.#pending?.progress ?? 0;
  }

  /** Gives undefined if the task is cancelled. Rejects with a message for the user. */
  perform<T>(task: Task): Promise<T | undefined> {
    this.cancel();
    this.#send(task);
    return new Promise((resolve, reject) =>
      this.#pending = { task, progress: 0, resolve, reject } as Pending
    );
  }

  /** The worker is kept, since its code is compiled by now. */
  cancel(): void {
    if (this.#pending) this.#send();
    this.#settle()?.resolve(undefined);
  }

  /** Ends the worker even if it loops. A later task starts another. */
  close(): void {
    this.cancel();
    this.#stop();
  }

  #send(task?: Task): void {
    (this.#worker ??= this.#start()).postMessage({ id: ++this.#id, task });
  }

  #start(): Worker {
    const worker = new Worker(this.url);
    worker.onmessage = ({ data }: MessageEvent<Reply | null>) => {
      this.#silentMs = 0;
      if (data?.id !== this.#id) return;
      this.#takenId = data.id;
      if (this.#pending) this.#pending.progress = Number(data.progress) || 0;
      if (data.error !== undefined) this.#settle()?.reject(new Error(data.error));
      else if (data.value !== undefined) this.#settle()?.resolve(data.value);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.#fail(event.message ?? "the browser could not start a worker");
    };
    if (this.isWatched) this.#watchdog = setInterval(() => this.#tick(), TICK_MS);
    return worker;
  }

  #tick(): void {
    const isBehind = this.#takenId !== this.#id;
    if (this.#silentMs === undefined || !(isBehind || this.#pending)) return;
    this.#silentMs += TICK_MS;
    if (isBehind && this.#silentMs > TICK_MS) {
      // It is stuck in a task that was cancelled, which is no fault of the present one.
      this.#stop();
      if (this.#pending) this.#send(this.#pending.task);
    } else if (this.#silentMs >= PATIENCE_MS) {
      this.#fail(`stopped after ${PATIENCE_MS / 1000} s without progress; does it loop for ever?`);
    }
  }

  #fail(message: string): void {
    this.#stop();
    this.#settle()?.reject(new Error(message));
  }

  #stop(): void {
    this.#worker?.terminate();
    clearInterval(this.#watchdog);
    this.#worker = this.#silentMs = undefined;
  }

  #settle(): Pending | undefined {
    const pending = this.#pending;
    this.#pending = undefined;
    return pending;
  }
}
