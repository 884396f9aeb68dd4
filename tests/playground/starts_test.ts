/** Each starting point does what its text says, on the synthetic version of the usual trace. */
import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import { planOf, scenarioOf } from "../../pipelines/experiments/plan.ts";
import { FIGURES } from "../../pipelines/figures/index.ts";
import { syntheticFor } from "../../pipelines/traces/sets/synthetic/generate.ts";
import { columnsOf } from "../../playground/lines.ts";
import { work } from "../../playground/run/job.ts";
import { STARTS, UPLINK } from "../../playground/starts.ts";
import { hasLink, stateOfStart } from "../../playground/state.ts";
import { experimentOf } from "../support/playground.ts";

const { trace } = syntheticFor("Verizon-LTE-short.down");

function stateAt(id, changes) {
  const state = { ...stateOfStart(id), ...changes };
  return hasLink(state) ? state : { ...state, trace: "downlink" };
}

/** The experiment of a starting point, in which every trace is the one above. */
function experimentAt(id, changes) {
  return experimentOf(stateAt(id, changes), trace);
}

function outcomesAt(id, changes) {
  const experiment = experimentAt(id, changes);
  return experiment.scheme.map((scheme) => {
    const steps = work({ experiment: { ...experiment, scheme: [scheme] }, binMs: 20 });
    for (let step;;) if ((step = steps.next()).done) return step.value;
  });
}

const meansAt = (id, changes) => outcomesAt(id, changes).map(({ row }) => row.mean);

Deno.test("every starting point can be planned, and its controls exist", () => {
  for (const { id, knobs, alsoFor = [] } of STARTS) {
    const { configs } = planOf(experimentAt(id));
    for (const { scheme, param } of knobs.filter((knob) => typeof knob !== "string")) {
      assert.ok(param in configs.find((each) => each.scheme === scheme).values, id);
    }
    for (const figure of ["welcome", "bbr"].includes(id) ? alsoFor : [id, ...alsoFor]) {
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

Deno.test("the first page: ABC has most of both, and at 20 ms CoDel catches up", () => {
  const [abc, cubic, codel] = meansAt("welcome");
  assert.ok(abc.utilization > codel.utilization + 0.15 && cubic.utilization > abc.utilization);
  assert.ok(
    abc.p95_queue_ms < cubic.p95_queue_ms / 5 && abc.p95_queue_ms < 1.5 * codel.p95_queue_ms,
  );
  const [near, , nearCodel] = meansAt("welcome", { rtt: "20" });
  assert.ok(Math.abs(near.utilization - nearCodel.utilization) < 0.05);
});

Deno.test("Figure 1: a small buffer takes Cubic's delay and its utilization", () => {
  const [[deep], [small]] = ["250", "30"].map((buffer) =>
    meansAt("fig1", { scheme: "cubic", buffer })
  );
  assert.ok(
    small.p95_queue_ms < deep.p95_queue_ms / 4 && small.utilization < deep.utilization - 0.15,
  );
});

Deno.test("Theorem 1: the line that is drawn rings at δ = 20 ms", () => {
  const swingMs = (scheme) => {
    const state = stateAt("stability", { scheme });
    const attempts = [{ choice: scheme, outcome: outcomesAt("stability", { scheme })[0] }];
    const [{ lines: [{ delay }] }] = columnsOf({ state, attempts }, state);
    assert.ok(Math.abs(delay[0][0] - 10) < 0.02 && Math.abs(delay.at(-1)[0] - 14) < 0.02);
    return Math.max(...delay.map(([, ms]) => ms)) - Math.min(...delay.map(([, ms]) => ms));
  };
  assert.ok(swingMs("abc:deltaMs=20") > 2.5 * swingMs("abc"));
});

Deno.test("RCP, which sends at a rate, has a line for its rate and none for its window", () => {
  const changes = { scheme: "rcp", duration: "2" };
  const state = stateAt("fig18", changes);
  const attempts = [{ choice: "rcp", outcome: outcomesAt("fig18", changes)[0] }];
  const [{ lines: [{ rate, window }] }] = columnsOf({ state, attempts }, state);
  assert.ok(rate.some(([, mbps]) => mbps > 1) && window.every(([, packets]) => packets === null));
});

Deno.test("fairness: without additive increase the first of five flows keeps twice its share", () => {
  const { scheme, against } = stateAt("fig3");
  const without = (text) => text.replaceAll("abc", "abc:additiveIncrease=false");
  assert.ok(meansAt("fig3")[0].jain_index > 0.9);
  assert.ok(meansAt("fig3", { scheme: without(scheme), against: without(against) })[0].share > 0.4);
});

Deno.test("BBR takes a shallow buffer, and Cubic a deep one", () => {
  assert.ok(meansAt("bbr")[0].share > 0.85);
  assert.ok(meansAt("bbr", { buffer: "2000" })[0].share < 0.4);
});

Deno.test("L4S: Prague waits less and uses less, and more with a higher step or a shorter RTT", () => {
  const [abc, prague] = meansAt("l4s");
  assert.ok(prague.p95_queue_ms < abc.p95_queue_ms && prague.utilization < abc.utilization - 0.2);
  for (const change of [{ scheme: "prague:stepMs=40" }, { scheme: "prague", rtt: "20" }]) {
    assert.ok(meansAt("l4s", change)[0].utilization > prague.utilization + 0.05);
  }
});
