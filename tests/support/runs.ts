import { pathScenario } from "../../core/scenario/path.ts";
import { simulate } from "../../core/simulate.ts";

export const fixed = (mbps) => ({ kind: "fixed", mbps });

/** `steps([5, 12], [1, 0])` is 5 s at 12 Mbit/s, then 1 s of outage, repeating. */
export const steps = (...pairs) => ({
  kind: "steps",
  steps: pairs.map(([durationS, mbps]) => ({ durationS, mbps })),
});

/** The standard path, by default for 20 s at 12 Mbit/s, with 100 ms bins. */
export function run(scheme, options = {}, simulateOptions = {}) {
  const scenario = pathScenario({ scheme, link: fixed(12), durationS: 20, binMs: 100, ...options });
  return simulate(scenario, simulateOptions);
}

/** The values of a series between two times, without the gaps. */
export function between(result, values, fromS, toS = Infinity) {
  const perS = 1000 / result.series.binMs;
  return values.slice(Math.round(fromS * perS), Math.round(toS * perS)).filter((v) => v !== null);
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A trace from the lines of a Mahimahi file. */
export function traceOf(timesMs) {
  const runs = Map.groupBy(timesMs, Number);
  return {
    timesMs: Uint32Array.from(runs.keys()),
    counts: Uint32Array.from(runs.values(), (run) => run.length),
  };
}
