/** Results go to standard output; notes and progress go to standard error. */
import { SingleBar } from "cli-progress";
import { InputError } from "../core/input/errors.ts";
import { reasonOf } from "../pipelines/host/files.ts";

function write(stream: typeof Deno.stdout, text: string): void {
  const bytes = new TextEncoder().encode(text);
  for (let done = 0; done < bytes.length;) done += stream.writeSync(bytes.subarray(done));
}

export function print(text: string): void {
  try {
    write(Deno.stdout, text.endsWith("\n") ? text : text + "\n");
  } catch (error) {
    // A reader such as `head` may stop early.
    if (error instanceof Deno.errors.BrokenPipe) return;
    throw new InputError(`standard output: cannot write: ${reasonOf(error)}`);
  }
}

function writeAside(text: string): void {
  try {
    write(Deno.stderr, text);
  } catch {
    // The work goes on when nobody reads about it, and there is nowhere left to say so.
  }
}

let bar: SingleBar | undefined;

export function stopProgress(): void {
  bar?.stop();
  bar = undefined;
}

export function note(text: string): void {
  stopProgress();
  writeAside(text + "\n");
}

/** An estimate from less than this would mostly measure the start. */
const LEAST_ESTIMATE_S = 2;

function clockText(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole}s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60
    ? `${minutes}m${whole % 60}s`
    : `${Math.floor(minutes / 60)}h${minutes % 60}m`;
}

/** The words beside a bar. The fraction in `done` is the progress of work that is under way. */
export function progressText(done: number, total: number, elapsedS: number): string {
  const parts = [`${Math.floor(done)}/${total}`, clockText(elapsedS)];
  if (done > 0 && done < total && elapsedS >= LEAST_ESTIMATE_S) {
    const leftS = Math.ceil(elapsedS * (total - done) / done);
    parts.push(`${Math.floor(100 * done / total)}%`, `about ${clockText(leftS)} left`);
  }
  return parts.join(", ");
}

/** A function that draws a bar: in place on a terminal, else as a line every few seconds. */
export function progress(task: string): (done: number, total: number) => void {
  return (done, total) => {
    if (done === 0 && total > 0) {
      stopProgress();
      const startMs = performance.now();
      const isTTY = Deno.stderr.isTerminal();
      bar = new SingleBar({
        format: (_: unknown, { value }: { value: number }) => {
          const filled = "█".repeat(Math.round(30 * value / total)).padEnd(30, "░");
          const elapsedS = (performance.now() - startMs) / 1000;
          return `${task} ${filled} ${progressText(value, total, elapsedS)}`;
        },
        linewrap: true,
        stream: { isTTY, write: writeAside },
        noTTYOutput: true,
        notTTYSchedule: 5000,
      });
      bar.start(total, 0);
    }
    bar?.update(done);
    if (done === total) stopProgress();
  };
}
