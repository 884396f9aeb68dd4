/** Seeded set-ups that stock Linux can run, spread far wider than the tables. */
import { Random } from "../../core/engine/random.ts";
import { type Setup, setupOf } from "../setup.ts";

const SCHEMES = ["reno", "cubic", "cubic", "vegas", "bbr:ackAggregation=true"];
const QUEUES = ["droptail", "droptail", "droptail", "codel", "fq-codel", "pie:variant=linux"];

/** The set-up depends on the seed and the index alone, so a longer list extends a shorter one. */
export function randomSetup(seed: number, index: number): Setup {
  const random = new Random(seed, `setup ${index}`);
  const chance = (odds: number): boolean => random.uniform() < odds;
  const pick = (choices: readonly string[]): string => choices[random.below(choices.length)];
  /** Evenly on a logarithmic scale, to two figures. */
  const between = (low: number, high: number): number =>
    Number((low * (high / low) ** random.uniform()).toPrecision(2));
  const whole = (low: number, high: number): number => Math.round(between(low, high));

  const marks = chance(0.15);
  const stepped = marks && chance(0.5);
  const flow = (): string =>
    `${stepped ? "dctcp" : marks ? "cubic:ecn=true" : pick(SCHEMES)}@${whole(5, 300)}`;
  const flows = [flow()];
  while (flows.length < 4 && chance(0.25)) flows.push(`${flow()}/${between(0.5, 8)}`);
  const steps = Array.from(
    { length: 2 + random.below(4) },
    (_, i) => `${i === 1 && chance(0.3) ? 0 : between(0.5, 50)}x${between(0.2, 6)}`,
  );
  return setupOf(flows.join("+"), chance(0.5) ? `fixed:${between(0.5, 60)}` : `steps:${steps}`, {
    queue: stepped ? `step:thresholdMs=${whole(2, 30)}` : marks ? "fq-codel" : pick(QUEUES),
    buffer: String(whole(8, 1000)),
    loss: chance(0.25) ? String(between(0.0002, 0.03)) : "",
    reorder: chance(0.1) ? `${between(0.002, 0.1)}:${whole(2, 40)}` : "",
    ack: chance(0.2) ? String(between(1, 24)) : "",
    forward: flows.length === 1 && chance(0.3) ? "0.5" : "",
    duration: "30",
  });
}
