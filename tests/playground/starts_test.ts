import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { planOf, scenarioOf } from "../../pipelines/experiments/plan.ts";
import { FIGURES } from "../../pipelines/figures/index.ts";
import { syntheticFor } from "../../pipelines/traces/sets/synthetic/generate.ts";
import { STARTS, UPLINK } from "../../playground/starts.ts";
import { hasLink, stateOfStart } from "../../playground/state.ts";
import { experimentOf } from "../support/playground.ts";

const { trace } = syntheticFor("Verizon-LTE-short.down");

/** The experiment of a starting point, in which every trace is the one above. */
function experimentAt(id) {
  const state = stateOfStart(id);
  return experimentOf(hasLink(state) ? state : { ...state, trace: "downlink" }, trace);
}

Deno.test("every starting point can be planned, and its controls exist", () => {
  for (const { id, knobs, alsoFor = [] } of STARTS) {
    const { configs } = planOf(experimentAt(id));
    for (const { scheme, param } of knobs.filter((knob) => typeof knob !== "string")) {
      assert.ok(param in configs.find((each) => each.scheme === scheme).values, id);
    }
    for (
      const figure of ["welcome", "mechanism", "bbr"].includes(id) ? alsoFor : [id, ...alsoFor]
    ) {
      assert.ok(FIGURES.some((each) => each.id === figure), figure);
    }
  }
});

Deno.test("a starting point that stands for a figure runs that figure's own scenarios", () => {
  const traces = [{ name: "downlink", periodS: 140 }];
  const context = { traces, downlink: "downlink", uplink: UPLINK, added: [] };
  for (const id of "fig1 fig2 fig7 fig8 fig9 fig14 fig16 fig18 pk-abc today".split(" ")) {
    const own = FIGURES.find((each) => each.id === id).runs(context)
      .map(({ scenario: { record: _, ...scenario } }) => scenario);
    for (const run of planOf(experimentAt(id)).runs) {
      assert.ok(
        own.some((scenario) => isDeepStrictEqual(scenario, scenarioOf(run))),
        `${id}: ${run.setup.config.label}`,
      );
    }
  }
});
