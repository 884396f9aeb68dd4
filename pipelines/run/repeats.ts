/** Repeats of a scenario, which differ as real runs of one experiment do. */
import { Random } from "../../core/engine/random.ts";
import { DEFAULTS, type Scenario } from "../../core/scenario/scenario.ts";
import { sToUs, US_PER_S } from "../../core/units.ts";

/** A flow starts up to one of the paper's round trips late, */
const MAX_LATE_S = 0.1;
/** and never by more than this share of its life, so that a short run keeps its utilization. */
const MAX_LATE_SHARE = 1 / 400;

/**
 * Repeat 0 is the scenario itself. Each other has a seed of its own, and starts each flow a little
 * late, which meets the link and the other flows at another phase: that is all that can move a
 * scheme which draws no random numbers. The draws depend only on the seed and `index`, so schemes
 * that are compared get the same ones, and scenarios of neighbouring seeds share no repeat.
 */
export function repeatOf(scenario: Scenario, index: number): Scenario {
  if (index === 0) return scenario;
  const random = new Random(scenario.seed ?? DEFAULTS.seed, `repeat ${index}`);
  return {
    ...scenario,
    seed: random.below(2 ** 30),
    flows: scenario.flows.map((flow) => {
      const { startS = 0, stopS = Infinity } = flow;
      const lifeS = Math.max(0, Math.min(stopS, scenario.durationS) - startS);
      const lateUs = random.below(sToUs(Math.min(MAX_LATE_S, MAX_LATE_SHARE * lifeS)));
      return lateUs > 0 ? { ...flow, startS: (sToUs(startS) + lateUs) / US_PER_S } : flow;
    }),
  };
}
