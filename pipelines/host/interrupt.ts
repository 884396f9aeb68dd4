/**
 * Ending at once on a signal, with nothing left behind.
 *
 * A listener on the main thread would not be heard until that thread's work was done. So it has
 * none, and a signal simply ends the process. Before the first temporary file or child process, a
 * thread is started that listens, removes those, and then lets the signal take its course.
 */
import type { GuardRequest } from "./guard.ts";
import { type Leftover, Leftovers } from "./leftovers.ts";

/** Only a guard that failed to load takes this long. */
const START_MS = 10_000;

const current = new Set<Leftover>();
/** Unset where abcsim is a library, and the signals are another program's business. */
let signals: Deno.Signal[] | undefined;
let guard: { worker: Worker; leftovers: Leftovers; ready: Int32Array } | undefined;
let inStep = false;

/** Runs a whole command, on the main thread. */
export async function interruptibly(command: () => Promise<unknown>): Promise<void> {
  signals = ["SIGINT"];
  if (Deno.build.os !== "windows") {
    signals.push("SIGTERM");
    // Node and `deno task` both undo nohup's order to ignore a hang-up. What does reach us is that
    // nohup has taken every stream off the terminal.
    const attached = [Deno.stdin, Deno.stdout, Deno.stderr].some((each) => each.isTerminal());
    if (attached) signals.push("SIGHUP");
    else Deno.addSignalListener("SIGHUP", () => {});
  }
  try {
    await command();
  } finally {
    guard?.worker.terminate();
    guard = signals = undefined;
  }
}

/** Starts the guard without waiting for it, for a caller that will write files after other work. */
export function prepareGuard(): void {
  if (guard || !signals) return;
  const worker = new Worker(new URL("./guard.ts", import.meta.url), { type: "module" });
  const [leftovers, ready] = [new Leftovers(), new Int32Array(new SharedArrayBuffer(4))];
  worker.postMessage({ memory: leftovers.memory, signals, ready } satisfies GuardRequest);
  guard = { worker, leftovers, ready };
}

/**
 * Does a short step, which a signal lets finish. What the step adds to `leftovers` is removed or
 * ended if a signal comes before a later step deletes it.
 */
export function uninterrupted<T>(step: (leftovers: Set<Leftover>) => T): T {
  prepareGuard();
  if (!guard || inStep) return step(current);
  Atomics.wait(guard.ready, 0, 0, START_MS);
  guard.leftovers.lock();
  inStep = true;
  try {
    return step(current);
  } finally {
    inStep = false;
    guard.leftovers.write(current);
    guard.leftovers.unlock();
  }
}

/** Runs a program, with its output collected, that does not outlive an interrupt. */
export async function outputOf(
  program: string,
  options: Deno.CommandOptions,
): Promise<Deno.CommandOutput> {
  const io = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
  const child = uninterrupted((leftovers) => {
    const child = new Deno.Command(program, { ...io, ...options }).spawn();
    leftovers.add(child.pid);
    return child;
  });
  try {
    return await child.output();
  } finally {
    uninterrupted((leftovers) => leftovers.delete(child.pid));
  }
}
