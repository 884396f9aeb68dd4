import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ABC_LABEL, ACCELERATE } from "../../../core/abc/encoding.ts";
import { accelerateFraction, targetRate, Tokens } from "../../../core/abc/equations.ts";
import { abc } from "../../../core/abc/scheme.ts";
import { CE, ECT0, NOT_ECT } from "../../../core/net/packet.ts";
import { assertNear } from "../../support/assert.ts";
import { packet, queueOf } from "../../support/parts.ts";

const RULE = { eta: 0.98, deltaUs: 133_000, thresholdUs: 50_000 };
const accelerate = () => packet({ ecn: ACCELERATE, label: ABC_LABEL });

/** On 12 Mbit/s, for 200 ms: `arrivals` packets come and one leaves every `gapUs`. */
function drive(params, { backlog = 0, gapUs = 1000, arrivals = 1 }) {
  const { queue } = queueOf(abc, params);
  for (let i = 0; i < backlog; i++) queue.enqueue(accelerate(), 0);
  const marks = [];
  for (let nowUs = gapUs; nowUs <= 200_000; nowUs += gapUs) {
    for (let i = 0; i < arrivals; i++) queue.enqueue(accelerate(), nowUs);
    marks.push(queue.dequeue(nowUs).ecn);
  }
  return { fraction: queue.fraction, marks };
}

Deno.test("Equation 1 aims at η·μ up to the threshold, and μ less for each δ beyond it", () => {
  assertNear(targetRate(RULE, 100, 0), 98, 1e-9);
  assertNear(targetRate(RULE, 100, 50_000), 98, 1e-9);
  assertNear(targetRate(RULE, 100, 50_000 + 66_500), 48, 1e-9);
  assertNear(targetRate(RULE, 100, 50_000 + 266_000), -102, 1e-9);
});

Deno.test("Equation 2 is half the ratio of the rates, within 0 and 1", () => {
  assert.equal(accelerateFraction(10, 10), 0.5);
  assert.equal(accelerateFraction(6, 10), 0.3);
  assert.equal(accelerateFraction(30, 10), 1);
  assert.equal(accelerateFraction(10, 0), 1);
  assert.equal(accelerateFraction(-5, 10), 0);
  assert.equal(accelerateFraction(0, 0), 0);
});

Deno.test("Algorithm 1 starts with no tokens and needs more than one for an accelerate", () => {
  const tokens = new Tokens(5);
  // 0.375, 0.75, 1.125 → 0.125, 0.5, 0.875, 1.25 → 0.25, 0.625, 1, 1.375 → 0.375
  const marks = Array.from({ length: 9 }, () => {
    tokens.earn(0.375);
    return tokens.spend() ? "A" : "b";
  });
  assert.equal(marks.join(""), "bbAbbAbbA");
});

Deno.test("Algorithm 1 saves no more than the token limit", () => {
  const tokens = new Tokens(5);
  for (let i = 0; i < 100; i++) tokens.earn(1);
  const spent = Array.from({ length: 6 }, () => tokens.spend());
  assert.deepEqual(spent, [true, true, true, true, false, false]);
});

Deno.test("accelerates never exceed the tokens earned, and no stretch gets more than the limit extra", async () => {
  const step = fc.record({
    fraction: fc.double({ min: 0, max: 1, noNaN: true }),
    asks: fc.boolean(),
  });
  const steps = fc.array(step, { maxLength: 300, size: "max" });
  await fc.assert(
    fc.property(steps, fc.integer({ min: 2, max: 8 }), (steps, limit) => {
      const tokens = new Tokens(limit);
      let unspent = 0;
      let mostUnspent = 0;
      for (const { fraction, asks } of steps) {
        tokens.earn(fraction);
        mostUnspent = Math.max(mostUnspent, unspent += fraction);
        if (asks && tokens.spend()) unspent--;
        assert.ok(unspent >= 0 && mostUnspent - unspent <= limit);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("a full link with a short queue accelerates 49 packets in 100, evenly spaced", () => {
  const { fraction, marks } = drive({}, {});
  assertNear(fraction, 0.49, 1e-9);
  const text = marks.slice(100).map((ecn) => ecn === ACCELERATE ? "A" : "b").join("");
  assert.equal(text.replaceAll("b", "").length, 49);
  assert.doesNotMatch(text, /AA|bbb/);
});

Deno.test("a link used to 80% asks for more, and one used to 40% for double", () => {
  assertNear(drive({}, { gapUs: 1250 }).fraction, 0.5 * 0.98 / 0.8, 1e-9);
  assert.equal(drive({}, { gapUs: 2500 }).fraction, 1);
});

Deno.test("the queuing delay counts the departing packet and those behind it", () => {
  // 100 packets at one a millisecond: 50 ms over the threshold.
  assertNear(drive({}, { backlog: 99 }).fraction, 0.5 * (0.98 - 50 / 133), 1e-9);
  assert.equal(drive({}, { backlog: 200 }).fraction, 0);
});

Deno.test("the enqueue variant divides by the arrival rate instead", () => {
  const overload = (feedback) => drive({ feedback, thresholdMs: 1000 }, { arrivals: 2 }).fraction;
  assertNear(overload("dequeue"), 0.49, 1e-9);
  assertNear(overload("enqueue"), 0.245, 1e-9);
});

Deno.test("a brake is 10 in the standard encoding and 11 in the proxied one", () => {
  assert.equal(ACCELERATE, 0b01);
  assert.equal(drive({}, { backlog: 200 }).marks.at(-1), 0b10);
  assert.equal(drive({ encoding: "proxied" }, { backlog: 200 }).marks.at(-1), 0b11);
});

Deno.test("a router changes nothing but an ABC packet's accelerate, and that only to a brake", async () => {
  const header = fc.record({
    ecn: fc.constantFrom(NOT_ECT, ACCELERATE, ECT0, CE),
    label: fc.constantFrom(0, ABC_LABEL),
  });
  const headers = fc.array(header, { maxLength: 200, size: "max" });
  const encodings = fc.constantFrom(["standard", ECT0], ["proxied", CE]);
  await fc.assert(
    fc.property(headers, encodings, fc.nat(5000), (headers, [encoding, brake], gapUs) => {
      const { queue } = queueOf(abc, { encoding });
      for (const fields of headers) queue.enqueue(packet(fields), 0);
      headers.forEach(({ ecn, label }, i) => {
        const allowed = ecn === ACCELERATE && label === ABC_LABEL ? [ecn, brake] : [ecn];
        assert.ok(allowed.includes(queue.dequeue(i * gapUs).ecn));
      });
    }),
    { seed: 2 },
  );
});

Deno.test("marking at random keeps the fraction of accelerates, and not their even spacing", () => {
  const marksOf = (marking) => {
    const { queue } = queueOf(abc, { marking });
    return Array.from({ length: 5000 }, (_, ms) => {
      queue.enqueue(packet({ label: ABC_LABEL, ecn: ACCELERATE }), 1000 * ms);
      return queue.dequeue(1000 * ms).ecn === ACCELERATE ? "A" : "B";
    }).slice(100).join("");
  };
  assert.doesNotMatch(marksOf("tokens"), /AA/);
  assert.match(marksOf("random"), /AAAAA/);
  assertNear(marksOf("random").replaceAll("B", "").length / 4900, 0.49, 0.02);
});
