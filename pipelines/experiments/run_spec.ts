/** One run, in a form that stays small however many flows it has. */
import { type PathOptions, pathScenario } from "../../core/scenario/path.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import { repeatOf } from "../run/repeats.ts";

export interface RunSpec {
  /** Shared by the runs that differ only in seed and repeat. */
  readonly base: PathOptions | Scenario;
  readonly seed: number;
  /** From 0. */
  readonly repeat: number;
}

export function scenarioOf({ base, seed, repeat }: RunSpec): Scenario {
  return repeatOf({ ..."hops" in base ? base : pathScenario(base), seed }, repeat);
}

export function flowCount({ base }: RunSpec): number {
  return "hops" in base ? base.flows.length : (base.flows ?? 1) + (base.against?.length ?? 0);
}
