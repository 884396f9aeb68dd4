/** Why Figure 12's flows stray from their shares. */
import type { Scenario } from "../../core/scenario.ts";
import { departurePercent, fig12 } from "../figures/fig12.ts";
import { sharedHop } from "../figures/setups/sharing.ts";
import { groups } from "../tables/stats.ts";
import { defineStudy } from "./study.ts";

/** Long enough to tell a lasting bias from chance. */
const LONG_S = 240;

const VARIANTS: Readonly<Record<string, Partial<Scenario>>> = {
  "Tokens, as in the figure": {},
  [`Tokens, ${LONG_S} s`]: { durationS: LONG_S },
  [`At random, ${LONG_S} s`]: { durationS: LONG_S, hops: [sharedHop({ marking: "random" })] },
};

export const marking = defineStudy({
  id: "marking",
  title: "Figure 12's departure from inverse proportion (%), by the far flow's RTT",
  runs: (context) =>
    Object.entries(VARIANTS).flatMap(([name, change]) =>
      fig12.runs(context).map((run) => ({ ...run, name, scenario: { ...run.scenario, ...change } }))
    ),
  rows: (runs) =>
    groups(runs, (run) => run.name).map((own) => ({
      "Marking": own[0].name,
      ...Object.fromEntries(
        fig12.rows(own).map((row) => [`${row.far_rtt_ms} ms`, departurePercent(row).toFixed(0)]),
      ),
    })),
});
