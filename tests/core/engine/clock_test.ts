import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Clock } from "../../../core/engine/clock.ts";
import { Random } from "../../../core/engine/random.ts";
import { SlidingSum } from "../../../core/engine/sliding_sum.ts";
import { DelayHistogram } from "../../../core/metrics/histogram.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { mean } from "../../support/runs.ts";

Deno.test("timers fire once, at their last setting, by time and then by order of creation", async () => {
  const settings = fc.array(fc.tuple(fc.nat(19), fc.option(fc.nat(30))), { maxLength: 80 });
  await fc.assert(
    fc.property(settings, (steps) => {
      const clock = new Clock();
      const fired = [];
      const timers = Array.from(
        { length: 20 },
        (_, id) => clock[id < 8 ? "busyTimer" : "timer"]((nowUs) => fired.push([nowUs, id])),
      );
      for (const [id, atUs] of steps) atUs === null ? timers[id].cancel() : timers[id].set(atUs);
      clock.runUntil(30);
      const expected = [...new Map(steps)].filter(([, atUs]) => atUs !== null).map((
        [id, atUs],
      ) => [atUs, id]);
      assert.deepEqual(fired, expected.sort((a, b) => a[0] - b[0] || a[1] - b[1]));
    }),
    { seed: 1 },
  );
});

Deno.test("a timer may set itself and others while it fires, and waits if it is past the end", () => {
  const clock = new Clock();
  const fired = [];
  const early = clock.timer((nowUs) => fired.push(`early ${nowUs}`));
  const tick = clock.timer((nowUs) => {
    fired.push(`tick ${nowUs}`);
    early.set(nowUs);
    tick.set(nowUs + 10);
  });
  tick.set(5);
  clock.runUntil(24);
  assert.deepEqual(fired, ["tick 5", "early 5", "tick 15", "early 15"]);
  assert.equal(tick.dueUs, 25);
});

Deno.test("a timer that keeps firing at one instant is stopped", () => {
  const clock = new Clock();
  const timer = clock.timer((nowUs) => timer.set(nowUs));
  timer.set(1);
  assert.throws(() => clock.runUntil(2), /time does not advance/);
});

Deno.test("a random stream depends on its seed and its name, and has the right moments", () => {
  const draws = (random, draw) => Array.from({ length: 20_000 }, () => draw(random));
  const uniform = (seed, name) => draws(new Random(seed, name), (random) => random.uniform());
  assert.deepEqual(uniform(1, "a"), uniform(1, "a"));
  for (const other of [uniform(2, "a"), uniform(1, "b")]) {
    assertNear(mean(uniform(1, "a").map((value, i) => value * other[i])), 1 / 4, 0.01);
  }
  assertNear(mean(draws(new Random(3), (random) => random.exponential(5))), 5, 0.15);
  assertNear(mean(draws(new Random(4), (random) => random.normal() ** 2)), 1, 0.04);
});

Deno.test("a sliding sum equals the sum over its window", async () => {
  await fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(3), fc.nat(1500)), { maxLength: 300, size: "max" }),
      fc.nat(200),
      (steps, windowUs) => {
        const sum = new SlidingSum();
        const added = [];
        let nowUs = 0;
        for (const [gapUs, amount] of steps) {
          added.push([nowUs += gapUs, amount]);
          sum.add(nowUs, amount);
          const recent = added.filter(([atUs]) => atUs > nowUs - windowUs);
          assert.equal(
            sum.after(nowUs - windowUs),
            recent.reduce((total, [, value]) => total + value, 0),
          );
        }
      },
    ),
    { seed: 2, numRuns: 40 },
  );
});

Deno.test("a histogram's quantile is a delay that occurred, at most 0.4% or 16 µs too high", async () => {
  await fc.assert(
    fc.property(
      fc.array(fc.nat(60_000_000), { minLength: 1, maxLength: 200, size: "max" }),
      (delays) => {
        const histogram = new DelayHistogram();
        for (const delayUs of delays) histogram.add(delayUs);
        const exactUs = delays.toSorted((a, b) => a - b)[Math.ceil(0.95 * delays.length) - 1];
        assertBetween(histogram.quantileUs(0.95), exactUs, 1.004 * exactUs + 16);
        assert.ok(delays.includes(histogram.quantileUs(0.95)));
      },
    ),
    { seed: 3 },
  );
});

Deno.test("a timer fires on time on either side of 2³¹ and 2³² µs", () => {
  const clock = new Clock();
  const timesUs = [2 ** 31 - 1, 2 ** 31, 2 ** 32 + 5];
  const fired = [];
  for (const atUs of timesUs) clock.timer((nowUs) => fired.push(nowUs)).set(atUs);
  clock.runUntil(2 ** 33);
  assert.deepEqual([...fired, clock.nowUs], [...timesUs, 2 ** 33]);
});
