import assert from "node:assert/strict";
import { estimate } from "../../../../pipelines/experiments/results/means.ts";
import { criticalT } from "../../../../pipelines/tables/stats.ts";

/** From rows of offset, seed, the value of every metric or a failure's message, and repeat. */
function estimateOf(...rows) {
  const { mean, ci95, runs, failed, samples, idle } = estimate(finished(rows));
  const half = ci95 && Number(ci95.drops.toFixed(3));
  return { runs, failed, samples, idle, mean: mean && mean.drops, ci95: half };
}

function finished(rows, setup = {}) {
  return rows.map(([offset_s, seed, value, repeat = 0]) => ({
    setup,
    offset_s,
    seed,
    repeat,
    ...typeof value === "string"
      ? { error: value }
      : { measures: { drops: value, p95_delay_ms: value } },
  }));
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

Deno.test("on one stretch, every seed and repeat is a sample", () => {
  // s² = 5/3, so the half-width is 3.1824 · √(5/12).
  assert.deepEqual(
    estimateOf([0, 1, 1, 0], [0, 1, 2, 1], [0, 2, 3, 0], [0, 2, 4, 1]),
    { runs: 4, failed: 0, samples: 4, idle: [], mean: 2.5, ci95: 2.054 },
  );
});

Deno.test("with several offsets, each is one sample however many seeds it has", () => {
  // The samples are 1.5 and 3.5, so the half-width is 12.706 · √2/√2.
  const two = { failed: 0, samples: 2, idle: [], mean: 2.5, ci95: 12.706 };
  assert.deepEqual(estimateOf([0, 1, 1], [0, 2, 2], [5, 1, 3], [5, 2, 4]), { runs: 4, ...two });
  const many = [1, 2, 3, 4, 5, 6].flatMap((
    seed,
  ) => [[0, seed, 1 + seed % 2], [5, seed, 3 + seed % 2]]);
  assert.deepEqual(estimateOf(...many), { runs: 12, ...two });
});

Deno.test("a run that every seed shares is counted once among the repeats", () => {
  const { samples, mean } = estimateOf([0, 1, 9, 0], [0, 1, 1, 1], [0, 2, 9, 0], [0, 2, 2, 1]);
  assert.deepEqual([samples, mean], [3, 4]);
});

Deno.test("stretches overlap if they are under a duration apart, also around the trace's end", () => {
  const overlaps = (...offsets) =>
    estimate(finished(offsets.map((s) => [s, 1, s]), { periodS: 100, values: { duration: 30 } }))
      .overlapping;
  assert.deepEqual(
    [
      overlaps(0, 30, 70),
      overlaps(0, 29),
      overlaps(0, 30, 71),
      overlaps(0, 110),
      overlaps(0, 150),
      overlaps(90),
    ],
    [false, true, true, true, false, false],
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
