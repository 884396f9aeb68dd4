import assert from "node:assert/strict";
import { METRICS } from "../../pipelines/tables/metrics.ts";
import { criticalT } from "../../pipelines/experiments/interval.ts";
import { estimate } from "../../pipelines/experiments/means.ts";

/** From rows of offset, seed, and the value of every metric or a failure's message. */
function estimateOf(...rows) {
  const { mean, ci95, ...rest } = estimate(rows.map(([offset_s, seed, value]) => ({
    offset_s,
    seed,
    outcome: typeof value === "string" ? value : Object.fromEntries(METRICS.map((m) => [m, value])),
  })));
  return { ...rest, mean: mean && mean.drops, ci95: ci95 && Number(ci95.drops.toFixed(3)) };
}

Deno.test("critical values are those of the usual table of Student's t", () => {
  const table = {
    1: 12.706,
    2: 4.303,
    3: 3.182,
    4: 2.776,
    9: 2.262,
    30: 2.042,
    100: 1.984,
    1e5: 1.96,
  };
  for (const [df, t] of Object.entries(table)) assert.equal(Number(criticalT(+df).toFixed(3)), t);
});

Deno.test("every offset and seed is a sample", () => {
  // s² = 5/3, so the half-width is 3.1824 · √(5/12).
  assert.deepEqual(
    estimateOf([0, 1, 1], [0, 2, 2], [5, 1, 3], [5, 2, 4]),
    { runs: 4, failed: 0, samples: 4, idle: [], mean: 2.5, ci95: 2.054 },
  );
});

Deno.test("one sample has a mean and no interval, and none has neither", () => {
  assert.deepEqual(
    estimateOf([0, 1, 7], [0, 2, "broke"]),
    { runs: 2, failed: 1, samples: 1, idle: [], mean: 7, ci95: null },
  );
  assert.deepEqual(
    estimateOf([0, 1, "broke"]),
    { runs: 1, failed: 1, samples: 0, idle: [], mean: null, ci95: null },
  );
});

Deno.test("seeds or offsets that change nothing do not narrow the interval", () => {
  const two = { runs: 4, failed: 0, samples: 2, mean: 2, ci95: 12.706 };
  assert.deepEqual(estimateOf([0, 1, 1], [0, 2, 1], [5, 1, 3], [5, 2, 3]), {
    ...two,
    idle: ["seeds"],
  });
  assert.deepEqual(estimateOf([0, 1, 1], [0, 2, 3], [5, 1, 1], [5, 2, 3]), {
    ...two,
    idle: ["offsets"],
  });
  assert.deepEqual(
    estimateOf([0, 1, 2], [0, 2, 2], [5, 1, 2], [5, 2, 2]),
    { ...two, samples: 1, ci95: null, idle: ["seeds", "offsets"] },
  );
});

Deno.test("in a mean over links, a fixed rate weighs as much as a trace", () => {
  // The samples are (1 + 10)/2 and (3 + 10)/2.
  const { samples, mean, ci95 } = estimateOf([0, 1, 1], [5, 1, 3], [null, 1, 10]);
  assert.deepEqual([samples, mean, ci95], [2, 6, 6.353]);
});
