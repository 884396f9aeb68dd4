import assert from "node:assert/strict";
import { pathScenario } from "../../../core/scenario/path.ts";
import { simulate } from "../../../core/simulate.ts";
import { holds, within } from "../../../pipelines/claims/claims.ts";
import {
  stabilitySummary,
  stabilityText,
  withAgreement,
} from "../../../pipelines/claims/repeats.ts";
import { judge } from "../../../pipelines/figures/judge.ts";
import { repeatOf } from "../../../pipelines/run/repeats.ts";
import { assertBetween } from "../../support/assert.ts";
import { fixed, steps } from "../../support/runs.ts";

const INDEXES = [1, 2, 3, 4];

Deno.test("repeat 0 is the scenario, and no two others share a seed, even from neighbouring seeds", () => {
  const scenarios = [1, 2, 3].map((seed) => pathScenario({ scheme: "abc", link: fixed(12), seed }));
  assert.equal(repeatOf(scenarios[0], 0), scenarios[0]);
  const seeds = scenarios.flatMap((each) => [0, ...INDEXES].map((i) => repeatOf(each, i).seed));
  assert.equal(new Set(seeds).size, 15);
});

Deno.test("a repeat starts flows a little late, by the same for every scheme", () => {
  const starts = (scheme, index) =>
    repeatOf({
      durationS: 140,
      hops: [{ link: fixed(12) }],
      flows: [{ scheme }, { scheme, startS: 5, stopS: 5.4 }],
    }, index).flows.map((flow) => flow.startS);
  for (const index of INDEXES) {
    assertBetween(starts("abc", index)[0], 1e-6, 0.1);
    assertBetween(starts("abc", index)[1], 5, 5.001);
    assert.deepEqual(starts("abc", index), starts("cubic", index));
  }
});

Deno.test("repeats spread a scheme that draws no random numbers", () => {
  const link = steps([0.7, 6], [0.4, 1]);
  const scenario = pathScenario({ scheme: "cubic-codel", link, durationS: 20 });
  assert.equal(simulate({ ...scenario, seed: 9 }).utilization, simulate(scenario).utilization);
  const utilizations = INDEXES.map((index) => simulate(repeatOf(scenario, index)).utilization);
  assert.ok(new Set(utilizations).size >= 3, `${utilizations}`);
});

Deno.test("a verdict is firm if five repeats agree, and fragile if any differs", () => {
  const judged = (...oks) =>
    withAgreement(oks.map((ok) => [holds({ id: "a", ok }), holds({ id: "b", ok: true })]));
  const text = (...oks) => stabilityText(judged(...oks)[0]);
  assert.equal(text(true), undefined);
  assert.equal(text(true, true), "2 of 2 repeats");
  assert.equal(text(false, true, true), "fragile: 1 of 3 repeats");
  assert.equal(text(false, false, false, false, false), "firm: 5 of 5 repeats");
  assert.match(stabilitySummary(judged(true, true, true, true, false)), /1 firm .*, 1 fragile\.$/);
  assert.match(stabilitySummary(judged(true, true)), /0 firm .*, 0 fragile, 2 with fewer/);
});

Deno.test("no claim is reproduced from the delay of a run that delivered nothing", () => {
  const runs = [fixed(12), steps([5, 0], [1, 12])].map((link) => {
    const scenario = pathScenario({ scheme: "abc", link, durationS: 1 });
    return { scenario, result: simulate(scenario) };
  });
  const about = { claim: "", paper: "", band: "" };
  const figure = {
    id: "f",
    rows: (done) => done.map(({ result }) => ({ ms: result.p95QueueMs })),
    claims: ([alive, silent]) => [
      within({ ...about, id: "alive", measured: alive.ms, below: 1000 }),
      within({ ...about, id: "bound", measured: silent.ms, below: 1000 }),
      holds({ ...about, id: "negated", measured: "", ok: !(silent.ms > 1000) }),
      within({ ...about, id: "skipped", measured: silent.ms || alive.ms, below: 1000 }),
    ],
  };
  assert.deepEqual(judge(figure, runs).map((claim) => claim.verdict), [
    "reproduced",
    ...Array(3).fill("not reproduced"),
  ]);
});
