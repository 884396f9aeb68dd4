/** What is recorded and drawn of an ABC router, against values derived by hand. */
import assert from "node:assert/strict";
import { ABC_LABEL, ACCELERATE } from "../../core/abc/encoding.ts";
import { simulate } from "../../core/simulate.ts";
import { planOf, scenarioOf } from "../../pipelines/experiments/plan.ts";
import { columnsOf } from "../../playground/lines.ts";
import { remarksOn } from "../../playground/router.ts";
import { lacksMarks, MAX_MARKS } from "../../playground/run/mechanism.ts";
import { assertBetween, assertNear } from "../support/assert.ts";
import { experimentOf, meanBetween, resultsOf } from "../support/playground.ts";

const FIXED = { rate: "12", duration: "10", from: "8", span: "1" };

/** 24 Mbit/s until 5 s, and then 12 Mbit/s. */
const timesMs = Uint32Array.from({ length: 8000 }, (_, i) => i + 1);
const STEP = { timesMs, counts: timesMs.map((ms) => ms <= 5000 ? 2 : 1) };
const AT_STEP = { duration: "8", from: "4.75", span: "0.5" };

function routerAt(state, trace) {
  const results = resultsOf(state, trace);
  return columnsOf(results, results.state)[0].router;
}

const mechanismAt = (state) => resultsOf(state).attempts[0].outcome.mechanism;
const meanOf = (points) => meanBetween(points, 0, Infinity);

Deno.test("on a fixed link the target is η·μ, and just under half the packets accelerate", () => {
  for (const [scheme, eta] of [["abc", 0.98], ["abc:eta=0.5", 0.5], ["pk-abc", 0.98]]) {
    const { target, sent, accelerates } = routerAt({ ...FIXED, scheme });
    assertNear(meanOf(target), eta * 12, 1e-9, scheme);
    assertNear(meanOf(sent), eta * 12, 0.4, scheme);
    // The window w is steady where w·(2f − 1) cancels the one packet of additive increase.
    assertNear(meanOf(accelerates), 50 - 50 / (100 * eta), 0.8, scheme);
  }
});

Deno.test("the authors' target is η·cr, and is not passed off as Equation 1's", () => {
  // Half of the link goes unused, so η·μ would be 6 Mbit/s.
  const router = routerAt({ ...FIXED, scheme: "abc:variant=authors:eta=0.5" });
  assertBetween(meanOf(router.target), 2.5, 4);
  assert.match(remarksOn(router).join(), /does not compute Equation 1's target/);
  assert.deepEqual(remarksOn(routerAt({ ...FIXED, scheme: "abc" })), []);
});

Deno.test("on Wi-Fi both variants have the printed router, whose target is near the rate", () => {
  const state = { wifi: "7", rtt: "10", duration: "3", from: "2", span: "1" };
  const router = routerAt({ ...state, scheme: "abc:variant=authors:windowMs=40" });
  assert.equal(router.isAuthors, false);
  assertNear(meanOf(router.target) / meanOf(router.sent), 1, 0.05);
});

Deno.test("in a dual queue the target and the sent rate are ABC's half, even as a competitor", () => {
  const router = routerAt({ ...FIXED, scheme: "cubic", against: "abc", queue: "abc-dual" });
  assertNear(meanOf(router.target), 0.98 * 6, 0.4);
  assertNear(meanOf(router.sent), 6, 0.4);
  assert.equal(router.title, "ABC's router");
  assert.match(remarksOn(router).join(), /ABC's share/);
});

Deno.test("the router that is drawn is the first ticked one that marks packets", () => {
  const state = { ...FIXED, duration: "1", scheme: "cubic,abc,pk-abc" };
  assert.match(remarksOn(routerAt(state)).join(), /One router is drawn at a time/);
  const titles = ["0", "1", "1,2"].map((hide) => routerAt({ ...state, hide })?.title);
  assert.deepEqual(titles, ["ABC's router", "PK-ABC's router", undefined]);
  assert.equal(routerAt({ ...state, scheme: "cubic", queue: "abc" }), undefined);
});

Deno.test("when the capacity halves the target falls at once, and the sender one RTT later", () => {
  const { target, sent, accelerates } = routerAt({ ...AT_STEP, scheme: "abc" }, STEP);
  assertNear(meanBetween(target, 4.8, 5), 0.98 * 24, 0.3);
  assertNear(meanBetween(target, 5.02, 5.04), 0.98 * 12, 0.3);
  // By 5.11 s, 110 packets wait: x = 110 ms, and tr = 12·(0.98 − (110 − 50)/133).
  assertNear(meanBetween(target, 5.1, 5.12), 6.3, 0.8);
  assertNear(meanBetween(accelerates, 5.1, 5.12), 100 * 6.3 / (2 * 12), 6);
  assertNear(meanBetween(sent, 5, 5.1), 0.98 * 24, 1);
  assertNear(meanBetween(sent, 5.12, 5.16), 0.98 * 12, 1.5);
  // PK-ABC's router sees the fall an RTT ahead.
  const ahead = routerAt({ ...AT_STEP, scheme: "pk-abc" }, STEP);
  assertNear(meanBetween(ahead.target, 4.92, 5), 0.98 * 12, 0.3);
});

Deno.test("a target below zero counts as zero, and gives only brakes", () => {
  const { target, marks } = routerAt({
    ...FIXED,
    from: "6",
    span: "4",
    scheme: "abc",
    against: "cubic",
    buffer: "1000",
  });
  assert.deepEqual([meanOf(target), marks.acceleratesS], [0, []]);
  assert.ok(marks.brakesS.length > 0);
});

Deno.test("single marks are the ECN bits that leave the link, and add up to each bin's counts", () => {
  for (const scheme of ["abc", "abc:variant=authors", "abc:encoding=proxied:marking=random"]) {
    const state = { ...FIXED, scheme, from: "1" };
    const { marks, accelerates, brakes, binMs } = mechanismAt(state);
    const left = { acceleratesS: [], brakesS: [] };
    const depart = ({ label, ecn }, nowUs) =>
      label === ABC_LABEL &&
      left[ecn === ACCELERATE ? "acceleratesS" : "brakesS"].push(nowUs / 1e6);
    simulate(scenarioOf(planOf(experimentOf(state)).runs[0]), { taps: [{ depart }] });
    for (const [kind, counts] of [["acceleratesS", accelerates], ["brakesS", brakes]]) {
      // A packet may straddle two opportunities, and so leave 1 ms after its mark.
      const seenS = left[kind].filter((timeS) => timeS > 1.0005 && timeS < 2.5);
      const ownS = marks[kind].filter((timeS) => timeS > seenS[0] - 0.0011);
      assert.ok(seenS.length > 500);
      seenS.forEach((timeS, i) => assertBetween(timeS - ownS[i], 0, 0.0011, scheme));
      for (let bin = 1000 / binMs; bin < 2000 / binMs; bin++) {
        const isInBin = (timeS) => Math.ceil(Math.round(1000 * timeS) / binMs) - 1 === bin;
        assert.equal(marks[kind].filter(isInBin).length, counts[bin], `${scheme}, bin ${bin}`);
      }
    }
  }
});

Deno.test("a point of the share is the share of the single marks in its step", () => {
  const { accelerates, marks } = routerAt({ ...AT_STEP, scheme: "abc" }, STEP);
  const halfS = (accelerates[1][0] - accelerates[0][0]) / 2;
  for (const [timeS, percent] of accelerates.slice(3, -3)) {
    const [up, down] = [marks.acceleratesS, marks.brakesS].map((timesS) =>
      timesS.filter((each) => Math.abs(each - 1e-6 - timeS) < halfS).length
    );
    assertNear(percent, 100 * up / (up + down), 1e-9);
  }
});

Deno.test("only so many single marks are kept, and a stretch has all of its own or none", () => {
  const mechanism = mechanismAt({ ...FIXED, scheme: "abc", from: "4" });
  assert.equal(mechanism.marks.acceleratesS.length + mechanism.marks.brakesS.length, MAX_MARKS);
  assert.equal(routerAt({ ...FIXED, scheme: "abc", from: "4", span: "2.1" }).marks, undefined);
  const needsRun = ([fromS, spanS]) => lacksMarks(mechanism, { fromS, spanS });
  // At 980 packets a second, they cover 4 s to just after 6 s.
  assert.deepEqual([[5, 1], [4, 5], [1, 5]].map(needsRun), [false, false, false]);
  assert.deepEqual([[3.9, 1], [5.5, 1]].map(needsRun), [true, true]);
});
