import assert from "node:assert/strict";
import { near, within } from "../../../pipelines/claims/claims.ts";
import { frontier, frontierGainAt, outsideFrontier } from "../../../pipelines/claims/frontier.ts";

const about = { id: "x", claim: "x" };

Deno.test("a value is reproduced inside its band, and has the direction on the paper's side of a tie", () => {
  const verdicts = [0.6, 0.8, 1.1, NaN].map((measured) =>
    near({ ...about, paper: 0.67, plusMinus: 0.1, tie: 1, measured }).verdict
  );
  assert.deepEqual(verdicts, ["reproduced", "direction", "not reproduced", "not reproduced"]);
  assert.deepEqual(
    near({ ...about, paper: 242, percent: 20, measured: 300, unit: " ms", digits: 0 }),
    {
      ...about,
      paper: "242 ms",
      band: "193.6 to 290.4 ms",
      measured: "300 ms",
      verdict: "not reproduced",
    },
  );
});

Deno.test("a direction has a third to three times the paper's effect, the logarithm of a ratio", () => {
  // The cube root of 1.38 is 1.113, and its cube 2.628.
  const gain = { ...about, paper: 38, plusMinus: 10, tie: 0, base: 100 };
  assert.deepEqual(
    [2.7, 11, 12, 162, 163, -20, -100].map((measured) =>
      near({ ...gain, measured }).verdict === "direction"
    ),
    [false, false, true, true, false, false, false],
  );
  const tied = near({ ...about, paper: 1, plusMinus: 0.07, tie: 1, measured: 1.08 });
  assert.equal(tied.verdict, "not reproduced");
});

Deno.test("a range counts by its nearer end, unless the paper gives a value of its own", () => {
  const range = { ...about, paper: "", atLeast: 2, atMost: 3, tie: 1 };
  const directed = (measured, more) =>
    within({ ...range, measured, ...more }).verdict === "direction";
  // The cube root of 2 is 1.26, and the cube of 3 is 27.
  assert.deepEqual([1.25, 1.27, 26, 28].map((value) => directed(value)), [
    false,
    true,
    true,
    false,
  ]);
  assert.equal(directed(26, { paperRatio: 2.5 }), false);
});

Deno.test("bounds are strict or inclusive as written", () => {
  const verdict = (bounds, measured) =>
    within({ ...about, paper: "", tie: 1, measured, ...bounds }).verdict;
  assert.equal(verdict({ atLeast: 2 }, 2), "reproduced");
  assert.equal(verdict({ above: 2 }, 2), "direction");
  assert.equal(verdict({ atLeast: 1.5, atMost: 3 }, 4), "direction");
  assert.equal(verdict({ atLeast: 1.5, atMost: 3 }, 0.9), "not reproduced");
});

const rivals = [[100, 50], [150, 45], [200, 70], [400, 90], [500, 90]].map(([delayMs, gain]) => ({
  label: `r${delayMs}`,
  delayMs,
  gain,
}));

Deno.test("the frontier keeps the points that none beats, and is straight between them", () => {
  assert.deepEqual(frontier(rivals).map((point) => point.delayMs), [100, 200, 400]);
  assert.deepEqual([50, 150, 300, 900].map((ms) => frontierGainAt(rivals, ms)), [
    undefined,
    60,
    80,
    90,
  ]);
});

Deno.test("a point that none beats is still inside the frontier if it is below the line", () => {
  const judge = (delayMs, gain) =>
    outsideFrontier({ ...about, own: { delayMs, gain }, rivals, unit: "%" });
  assert.deepEqual([judge(300, 81), judge(300, 79), judge(50, 10)].map((claim) => claim.verdict), [
    "reproduced",
    "not reproduced",
    "reproduced",
  ]);
  assert.match(judge(300, 60).measured, /beaten by r200$/);
});

Deno.test("a frontier claim names the rival that is nearest in ratios, on the frontier or not", () => {
  const measured = (delayMs, gain) =>
    outsideFrontier({ ...about, own: { delayMs, gain }, rivals, unit: "%" }).measured;
  assert.match(measured(140, 55), /^55\.0% at 140 ms; nearest rival: r150, 45\.0% at 150 ms; /);
  // 400 ms is 110 ms away and 200 ms only 90, but the ratios are 1.38 and 1.45.
  assert.match(measured(290, 80), /nearest rival: r400, 90\.0% at 400 ms/);
});
