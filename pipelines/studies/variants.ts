/** ABC as printed beside ABC as released, on the traces and beside Cubic. */
import { type PathOptions, pathScenario, traceLink } from "../../core/scenario/path.ts";
import { meanMeasures } from "../experiments/results/measures.ts";
import { fig10, shareOfIdeal } from "../figures/fig10.ts";
import type { Figure, FigureContext, Run } from "../figures/figure.ts";
import { mean } from "../tables/stats.ts";
import { type AbcParts, changedAuthors, PARTS, spreadTable, withEachAbc } from "./abc_parts.ts";
import { crossTable, defineStudy, percent, repeatsOf } from "./study.ts";

const REPEATS = 5;

function onEachTrace(
  { traces }: FigureContext,
  path: Partial<PathOptions> = {},
): (Run & { trace: string })[] {
  return traces.flatMap(({ name: trace }) => {
    const scenario = pathScenario({ ...path, scheme: "abc", link: traceLink(trace) });
    return repeatsOf({ trace, scenario }, REPEATS);
  });
}

const variants = defineStudy({
  id: "variants",
  title: "Utilization and p95 queuing delay with the authors' sender, their router, and both",
  runs: (context) => withEachAbc(Object.values(PARTS), onEachTrace(context)),
  rows: (runs) =>
    crossTable(runs, ["Trace", (run) => run.trace], (run) => run.parts, (repeats) => {
      const { utilization, p95_queue_ms } = meanMeasures(repeats);
      return `${percent(utilization, 0)}%, ${p95_queue_ms.toFixed(0)} ms`;
    }),
});

const BOTH = [PARTS.paper, PARTS.authors];
const WITH_HEADROOM = BOTH.map(
  ([name, sender, router]): AbcParts => [`${name}, headroom=1`, sender, { ...router, headroom: 1 }],
);

const starvation = defineStudy({
  id: "starvation",
  title: "ABC's share of the bytes (%) beside one Cubic flow, through abc-dual",
  runs: (context) =>
    withEachAbc(
      [...BOTH, ...WITH_HEADROOM],
      onEachTrace(context, { against: [{ scheme: "cubic" }], queue: { id: "abc-dual" } }),
    ),
  rows: (runs) =>
    crossTable(runs, ["Trace", (run) => run.trace], (run) => run.parts, (repeats) => {
      const shares = repeats.map(({ result }) =>
        result.flows[0].throughputMbps / result.throughputMbps
      );
      return percent(mean(shares), 0);
    }),
});

const cwr = defineStudy({
  id: "cwr",
  title: "Figure 10's throughput over the ideal with a wired bottleneck, in ten repeats",
  runs: (context) =>
    withEachAbc(
      [...BOTH, changedAuthors("cwrOnBrake=false", { cwrOnBrake: false })],
      repeatsOf(fig10.runs(context)[0], 10),
    ),
  rows: (runs) => spreadTable(runs, (run) => shareOfIdeal(fig10.rows([run]), "wired")),
});

export const VARIANT_STUDIES: readonly Figure[] = [variants, starvation, cwr];
