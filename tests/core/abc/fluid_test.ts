import assert from "node:assert/strict";
import { driftOf, fixedPointMs, integrate, modelOfSenders } from "../../../core/abc/fluid.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";

const model = (deltaMs, drift = 0.1) => ({ drift, deltaMs, thresholdMs: 50, rttMs: 100 });

/** The largest distance from the fixed point in the last 10 round trips of `durationMs`. */
function lateErrorMs(fluid, initialMs, durationMs) {
  const delaysMs = integrate(fluid, { initialMs, durationMs, stepsPerRtt: 50 });
  return Math.max(...delaysMs.slice(-500).map((ms) => Math.abs(ms - fixedPointMs(fluid))));
}

Deno.test("A and the fixed point are as in the appendix", () => {
  const drift = driftOf({ eta: 0.98, flows: 24, capacityPacketsPerMs: 2, increaseMs: 100 });
  assertNear(drift, 0.1, 1e-12);
  assertNear(fixedPointMs(model(133)), 63.3, 1e-9);
  assert.equal(fixedPointMs(model(133, -0.01)), 0);
});

Deno.test("real senders add a packet every round trip, queue included", () => {
  const loop = { deltaMs: 100, thresholdMs: 50, rttMs: 100 };
  const of = (flows) => modelOfSenders({ eta: 0.98, flows, capacityPacketsPerMs: 1.25 }, loop);
  // l = 160 ms gives A = −0.02 + 24/200 = 0.1, and so x* = 60 ms.
  assertNear(fixedPointMs(of(24)), 60, 1e-9);
  assertNear(of(1).drift, -0.012, 1e-12);
  assert.equal(of(3).drift, 0);
});

Deno.test("the integrator's error falls fourfold each time its step is halved", () => {
  // By the method of steps, y = x − x* with δ = τ has y(4τ)/y(0) = 1 − 4 + 9/2 − 8/6 + 1/24.
  const exactMs = 60 + 5 * 5 / 24;
  const errorsMs = [4, 8, 16, 32, 64].map((stepsPerRtt) =>
    Math.abs(
      integrate(model(100), { initialMs: 65, durationMs: 400, stepsPerRtt }).at(-1) - exactMs,
    )
  );
  for (let i = 1; i < errorsMs.length; i++) assertNear(errorsMs[i - 1] / errorsMs[i], 4, 0.1);
  assert.ok(errorsMs.at(-1) < 0.001);
});

Deno.test("just above δ = 2τ/3 the queue converges from any start", () => {
  for (const initialMs of [0, 55, 1000]) {
    assert.ok(lateErrorMs(model(66.7), initialMs, 60_000) < 1e-3, `from ${initialMs} ms`);
  }
});

Deno.test("bisection finds the stability boundary at δ = 2τ/π, below Theorem 1's bound", () => {
  let [unstableMs, stableMs] = [50, 100];
  for (let i = 0; i < 14; i++) {
    const fluid = model((unstableMs + stableMs) / 2);
    const initialMs = fixedPointMs(fluid) + 0.01;
    if (lateErrorMs(fluid, initialMs, 100_000) > 0.01) unstableMs = fluid.deltaMs;
    else stableMs = fluid.deltaMs;
  }
  assertNear(stableMs, 200 / Math.PI, 0.1);
});

Deno.test("at δ = τ/2 the queue keeps swinging, but stays bounded", () => {
  assertBetween(lateErrorMs(model(50), 0, 60_000), 5, 50);
});

Deno.test("with A < 0 the queue drains at least at the rate A, whatever δ is", () => {
  for (const deltaMs of [1, 50, 1000]) {
    const options = { initialMs: 200, durationMs: 30_000, stepsPerRtt: 10 };
    const delaysMs = integrate(model(deltaMs, -0.01), options);
    // 10 ms a step, so at least 0.1 ms less after each.
    assert.ok(delaysMs.every((ms, step) => ms >= 0 && ms <= Math.max(0, 200.001 - step / 10)));
  }
});
