/// <reference lib="deno.worker" />
/** The thread that hears a signal while the main thread is busy, tidies up and ends the process. */
import { Leftovers } from "./leftovers.ts";

export interface GuardRequest {
  readonly memory: SharedArrayBuffer;
  readonly signals: readonly Deno.Signal[];
  /** Becomes 1 once the signals are heard. */
  readonly ready: Int32Array;
}

/** How long the main thread may take to finish a step that is not to be cut in two. */
const STEP_MS = 500;
/** How long the signal may take to end the process, in case a scheme listens for it too. */
const GRACE_MS = 200;

function tryTo(action: () => unknown): void {
  try {
    action();
  } catch {
    // It has gone already, or cannot be helped; the process must end all the same.
  }
}

self.onmessage = ({ data: { memory, signals, ready } }: MessageEvent<GuardRequest>): void => {
  const leftovers = new Leftovers(memory);
  for (const signal of signals) {
    Deno.addSignalListener(signal, function end(): void {
      // The lock is kept, so the main thread can begin nothing new.
      leftovers.lock(STEP_MS);
      for (const each of leftovers.read()) {
        tryTo(() => typeof each === "number" ? Deno.kill(each) : Deno.removeSync(each));
      }
      // The prompt would otherwise follow a progress bar on its line.
      if (signal === "SIGINT" && Deno.stderr.isTerminal()) tryTo(() => console.error());
      // In a worker, Deno.exit ends only the thread.
      Deno.removeSignalListener(signal, end);
      tryTo(() => Deno.kill(Deno.pid, signal));
      Atomics.wait(ready, 0, 1, GRACE_MS);
      Deno.kill(Deno.pid, "SIGKILL");
    });
  }
  Atomics.store(ready, 0, 1);
  Atomics.notify(ready, 0);
};
