import assert from "node:assert/strict";
import { near, within } from "../../pipelines/claims/claims.ts";
import { frontier, frontierGainAt, outsideFrontier } from "../../pipelines/claims/frontier.ts";

const about = { id: "x", claim: "x" };

Deno.test("a value is reproduced inside its band, and has the direction on the paper's side of a tie", () => {
  const verdicts = [0.6, 0.9, 1.1, NaN].map((measured) =>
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
