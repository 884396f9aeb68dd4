/** What is drawn of an ABC router: its target, its marks, and the rate of the senders that it marks. */
import type { Style } from "../pipelines/charts/style.ts";
import { sum, unique } from "../pipelines/tables/stats.ts";
import { present } from "../pipelines/tables/words.ts";
import { type Points, pointsOf, rateStepsOf } from "./points.ts";
import type { Outcome } from "./run/job.ts";
import { covers, type Marks, type Mechanism } from "./run/mechanism.ts";
import type { Stretch } from "./state.ts";

/** Of what the router computes. No line of a scheme is in its panels but the sent rate. */
export const ROUTER_STYLE: Style = { color: "#000000" };

export interface Router extends Pick<Mechanism, "isAuthors" | "isDual"> {
  /** Says whose router it is. */
  readonly title: string;
  /** Of the sent rate. */
  readonly style: Style;
  /** Whether other runs in its column have an ABC router too. */
  readonly hasOthers: boolean;
  /** In Mbit/s. */
  readonly target: Points;
  readonly sent: Points;
  /** In percent of the packets that it marked. */
  readonly accelerates: Points;
  /** Absent if the stretch has too many. */
  readonly marks?: Pick<Marks, "acceleratesS" | "brakesS">;
  /** The minimum RTT of the flows that it marks. Absent if they differ in it. */
  readonly rttMs?: number;
}

/** `run` must have a mechanism. */
export function routerOf(
  run: Outcome,
  stretch: Stretch,
  look: Pick<Router, "title" | "style" | "hasOthers">,
): Router {
  const { isAuthors, isDual, flows, targetMbps, accelerates, brakes, marks } = run.mechanism!;
  const steps = rateStepsOf(run, stretch);
  const markedAt = (bin: number): number => accelerates[bin] + brakes[bin];
  const drawn = (timesS: readonly number[]): number[] =>
    timesS.filter((timeS) => timeS >= stretch.fromS && timeS <= stretch.fromS + stretch.spanS);
  const rttsMs = unique(flows.map((flow) => run.rttsMs[flow]));
  return {
    ...look,
    isAuthors,
    isDual,
    target: pointsOf((bin) => targetMbps[bin], steps),
    sent: pointsOf((bin) => sum(flows.map((flow) => run.series.flows[flow].sentMbps[bin])), steps),
    accelerates: pointsOf((bin) => 100 * accelerates[bin] / markedAt(bin), steps, markedAt),
    marks: covers(marks, stretch)
      ? { acceleratesS: drawn(marks.acceleratesS), brakesS: drawn(marks.brakesS) }
      : undefined,
    rttMs: rttsMs.length === 1 ? rttsMs[0] : undefined,
  };
}

/** What a reader must know of a router's panels. */
export function remarksOn({ isAuthors, isDual, hasOthers }: Router): string[] {
  return present(
    isAuthors &&
      "The authors' router does not compute Equation 1's target. Its own, which is drawn, follows " +
        "the dequeue rate and not the capacity. It adds accelerates for capacity that goes unused.",
    isDual && "In the dual queue, the target is for ABC's share of the link.",
    hasOthers && "One router is drawn at a time. Untick its scheme in the table to see the next.",
  );
}
