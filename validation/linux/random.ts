/** Seeded set-ups that stock Linux can run, spread far wider than the tables. */
import { Random } from "../../core/engine/random.ts";
import { type Setup, setupOf } from "../setup.ts";

const SCHEMES = ["reno", "cubic", "cubic", "vegas", "bbr:ackAggregation=true"];
const QUEUES = ["droptail", "droptail", "droptail", "codel", "fq-codel", "pie:variant=linux"];

interface Dice {
  chance(odds: number): boolean;
  pick(choices: readonly string[]): string;
  /** Evenly on a logarithmic scale, to two figures. */
  between(low: number, high: number): number;
  whole(low: number, high: number): number;
}

function diceOf(random: Random): Dice {
  const between = (low: number, high: number): number =>
    Number((low * (high / low) ** random.uniform()).toPrecision(2));
  return {
    chance: (odds) => random.uniform() < odds,
    pick: (choices) => choices[random.below(choices.length)],
    between,
    whole: (low, high) => Math.round(between(low, high)),
  };
}

/** The set-up depends on the seed and the index alone, so a longer list extends a shorter one. */
export function randomSetup(seed: number, index: number): Setup {
  const random = new Random(seed, `setup ${index}`);
  const { chance, pick, between, whole } = diceOf(random);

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

const FEATURES = ["reverse", "policer", "red", "initialWindow", "receiveWindow"] as const;

/** A random set-up that has each of the features in turn, and each other one at times. */
export function randomPathSetup(seed: number, index: number): Setup {
  const usual = randomSetup(seed, index);
  const { chance, pick, between, whole } = diceOf(new Random(seed, `path ${index}`));
  const main = FEATURES[index % FEATURES.length];
  const has = (feature: typeof main): boolean => feature === main || chance(0.15);
  const windowed = (flow: string): string => {
    const initial = has("initialWindow") ? `:initialWindowPackets=${whole(1, 45)}` : "";
    const receive = has("receiveWindow") ? `:receiveWindowBytes=${whole(6000, 1e6)}` : "";
    return flow.replace("@", `${initial}${receive}@`);
  };
  const reverseFlow = (): string =>
    windowed(`${pick(SCHEMES)}@${whole(5, 300)}/${between(0.5, 8)}`);
  const red = (): Partial<Setup> => {
    const min = whole(3, 60), max = Math.round(min * between(2, 5));
    const own = `:minPackets=${min}:maxPackets=${max}:probability=${between(0.01, 0.3)}`;
    return chance(0.5)
      ? { queue: "red", buffer: String(whole(30, 1000)) }
      : { queue: `red${own}`, buffer: String(Math.round(max * between(1.2, 4))) };
  };
  const policer = (): Partial<Setup> => {
    const rates = usual.link.split(/[:,]/).slice(1).map(parseFloat);
    const mbps = Number((Math.max(...rates) * between(0.1, 0.9)).toPrecision(2));
    return { queue: `policer:mbps=${mbps}:burstBytes=${whole(5000, 2e6)}` };
  };
  const queue = main !== "policer" && has("red") ? red() : has("policer") ? policer() : {};
  const reverse = has("reverse") && {
    reverse: [reverseFlow(), ...chance(0.2) ? [reverseFlow()] : []].join("+"),
    ack: String(between(0.5, 24)),
    ackbuffer: chance(0.5) ? String(whole(10, 500)) : `${whole(15_000, 500_000)}B`,
    forward: "0",
  };
  const flows = usual.flows.split("+").map(windowed).join("+");
  // Reordering has a wider band, and these are all to be judged by one.
  return { ...usual, flows, reorder: "", ...queue, ...reverse };
}
