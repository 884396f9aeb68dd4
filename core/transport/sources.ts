/** The applications that feed flows. */
import type { Clock } from "../engine/clock.ts";
import type { Random } from "../engine/random.ts";
import type { Stream } from "../metrics/completions.ts";
import type { SourceSpec } from "../scenario/scenario.ts";
import { sToUs, US_PER_S } from "../units.ts";
import { flowSizesOf } from "./flow_sizes.ts";
import type { Sender } from "./sender.ts";

export interface SourceParts {
  clock: Clock;
  /** A new copy of one of the source's random streams. */
  random(purpose: "source" | "sizes"): Random;
  /** How many short flows or messages it makes a second, if it makes any. */
  perS: number;
  startUs: number;
  /** Infinity if the source runs to the end. */
  stopUs: number;
  /** Opens a new flow. */
  open(nowUs: number, stream?: Stream): Sender;
  /** Something to time a flow's messages of `bytes`, which are made at the times given. */
  stream(bytes: number, nextMadeUs: () => number): Stream;
}

/** Whether what the source sends has an end, and so a completion time. */
export function completes(source: SourceSpec | undefined): boolean {
  return source !== undefined && source.kind !== "backlogged" && source.kind !== "on-off";
}

/** The times at which the application acts, one for each call; Infinity when there are no more. */
function timesOf(source: SourceSpec, parts: SourceParts): () => number {
  const random = parts.random("source");
  const poisson = source.kind === "short-flows" || source.kind === "poisson";
  let on = false;
  const gapUs = (): number => {
    if (poisson) return random.exponential(US_PER_S / parts.perS);
    if (source.kind === "periodic") return US_PER_S / parts.perS;
    if (source.kind !== "on-off") return Infinity;
    on = !on;
    return sToUs(on ? source.onS : source.offS);
  };
  let exactUs = parts.startUs + (poisson ? gapUs() : 0);
  return () => {
    const atUs = exactUs < parts.stopUs ? Math.round(exactUs) : Infinity;
    exactUs += gapUs();
    return atUs;
  };
}

export function startSource(source: SourceSpec, parts: SourceParts): void {
  const { clock, startUs, stopUs } = parts;
  const repeat = (action: (nowUs: number) => void): void => {
    const nextUs = timesOf(source, parts);
    const schedule = (): void => {
      const atUs = nextUs();
      if (atUs < Infinity) timer.set(atUs);
    };
    const timer = clock.timer((nowUs) => {
      action(nowUs);
      schedule();
    });
    schedule();
  };
  if (source.kind === "short-flows") {
    const [sizes, random] = [flowSizesOf(source), parts.random("sizes")];
    return repeat((nowUs) => {
      const bytes = Math.max(1, Math.round(sizes.draw(random)));
      const stream = parts.stream(bytes, () => nowUs);
      stream.make(nowUs);
      const sender = parts.open(nowUs, stream);
      sender.write(bytes, nowUs);
      sender.close();
    });
  }
  const bytes = "bytes" in source ? source.bytes : Infinity;
  const stream = bytes < Infinity ? parts.stream(bytes, timesOf(source, parts)) : undefined;
  let sender: Sender;
  let on = false;
  clock.timer((nowUs) => sender = parts.open(nowUs, stream)).set(startUs);
  repeat((nowUs) => {
    on = !on || source.kind !== "on-off";
    stream?.make(nowUs);
    if (on) sender.write(bytes, nowUs);
    else sender.discardUnsent();
  });
  if (stopUs < Infinity) clock.timer(() => sender.stop()).set(stopUs);
}
