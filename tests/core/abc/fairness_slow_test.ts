import assert from "node:assert/strict";
import { simulate } from "../../../core/simulate.ts";
import { withAbcVariant } from "../../../pipelines/figures/abc_variant.ts";
import { equalFlowScenarios, medianRatio } from "../../../pipelines/studies/fairness.ts";

// The authors' real code gives 1.12.
for (const variant of ["paper", "authors"]) {
  Deno.test(`two equal flows share 24 Mbit/s at 20 ms, in the median of 20 starts: ${variant}`, () => {
    const scenarios = equalFlowScenarios(24, 20).map((each) => withAbcVariant(each, variant));
    assert.equal(scenarios.length, 20);
    const ratio = medianRatio(scenarios.map((scenario) => simulate(scenario)));
    assert.ok(ratio <= 1.3, `the larger flow gets ${ratio} times the smaller`);
  });
}
