/** The distributions of `--cdf`: of packet delay, and of completion times. */
import type { Distribution, Result } from "../../../core/metrics/result.ts";
import { configText } from "../../run/configs.ts";
import type { Row } from "../../tables/csv.ts";
import { sum } from "../../tables/stats.ts";
import { flowDirections, flowNames, type Setup } from "../plan.ts";

export interface Cdf {
  readonly setup: Setup;
  readonly measure: "delay" | "completion";
  /** The competitor that it is of. Absent for the flows under test. */
  readonly flow?: string;
  /** Each time, with the share of the samples that do not exceed it. */
  readonly points: readonly [ms: number, share: number][];
  /** The transfers or messages that did not complete, and so are not among the samples. */
  readonly missing: number;
}

function cumulative(all: readonly Distribution[]): Cdf["points"] {
  const counts = new Map<number, number>();
  for (const [ms, count] of all.flat()) counts.set(ms, count + (counts.get(ms) ?? 0));
  const total = sum([...counts.values()]);
  let seen = 0;
  return [...counts].sort(([a], [b]) => a - b).map(([ms, count]) => [ms, (seen += count) / total]);
}

/** Over all the runs of a set-up, whose `results` must have distributions. Equal flows are pooled. */
export function cdfsOf(setup: Setup, results: readonly Result[]): Cdf[] {
  const all = results.map((result) => result.distributions!);
  const directions = flowDirections(setup);
  const names = flowNames(setup).map((name, i) => directions[i] ? `${name} (reverse)` : name);
  const timed = [...names.keys()].filter((index) => all[0].completion[index]);
  const owners = Map.groupBy(
    timed,
    (index) => setup.tested.includes(index) ? undefined : names[index],
  );
  const completions = [...owners].map(([flow, indexes]): Cdf => {
    const flows = results.flatMap((result) => indexes.map((index) => result.flows[index]));
    return {
      setup,
      measure: "completion",
      flow,
      points: cumulative(all.flatMap(({ completion }) => indexes.map((i) => completion[i]!))),
      missing: sum(flows.map(({ started, completed }) => started! - completed!)),
    };
  });
  const points = cumulative(all.map(({ delay }) => delay));
  return [{ setup, measure: "delay", points, missing: 0 }, ...completions];
}

export const CDF_COLUMNS = ["scheme", "trace", "measure", "competitor", "ms", "cdf"];

/** `place` names the link. */
export function cdfRows({ setup, measure, flow, points }: Cdf, place: string): Row[] {
  const head = {
    scheme: configText(setup.config),
    trace: place,
    measure,
    competitor: flow ?? null,
  };
  return points.map(([ms, cdf]) => ({ ...head, ms, cdf }));
}
