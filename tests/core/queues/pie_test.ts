import assert from "node:assert/strict";
import { CE, ECT0, NOT_ECT } from "../../../core/net/packet.ts";
import { nextDropProbability, pie } from "../../../core/queues/pie.ts";
import { nextLinuxProbability } from "../../../core/queues/pie_linux.ts";
import { mahimahiStep } from "../../../core/queues/pie_mahimahi.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { packet, queueOf } from "../../support/parts.ts";
import { between, fixed, mean } from "../../support/runs.ts";

const VARIANTS = pie.params.variant.choices;

Deno.test("from p = 0.1, an excess of 10 ms adds 0.00125 in the RFC's PIE and 0.078 in Mahimahi's", () => {
  const steady = { nowS: 0.025, previousS: 0.025, targetS: 0.015 };
  assertNear(nextDropProbability(0.1, steady), 0.10125, 1e-12);
  assertNear(nextDropProbability(0.05, steady), 0.050625, 1e-12);
  assert.equal(mahimahiStep(0.1, 10, 0), 0.078125);
});

Deno.test("at the target, a rise of 10 ms adds 0.0125 in the RFC's PIE and 0.78 in Mahimahi's", () => {
  const rising = { nowS: 0.015, previousS: 0.005, targetS: 0.015 };
  assertNear(nextDropProbability(0.1, rising), 0.1125, 1e-12);
  assert.equal(mahimahiStep(0.1, 0, 10), 0.78125);
});

Deno.test("Linux caps a step at 2%, adds 2% over 250 ms, and decays by a 64th when idle", () => {
  const next = (probability, nowS, previousS, empty = false) =>
    nextLinuxProbability(probability, { nowS, previousS, targetS: 0.016 }, empty);
  assertNear(next(0.2, 0.1, 0), 0.22, 1e-12);
  assertNear(next(0.2, 0.3, 0), 0.24, 1e-12);
  assertNear(next(0.642, 0, 0), 0.64, 1e-12);
  assertNear(next(0.642, 0, 0, true), 0.63, 1e-12);
});

for (const variant of VARIANTS) {
  Deno.test(`under steady overload the ${variant} PIE holds the queue near its target by early drops`, () => {
    const result = simulate({
      durationS: 60,
      hops: [{ link: fixed(12), queue: { id: "pie", params: { variant } }, bufferPackets: 1000 }],
      flows: [{ scheme: "udp", params: { rateMbps: 15 } }],
      record: { binMs: 100 },
    });
    const queueMs = mean(between(result, result.series.queueMs, 20));
    // Mahimahi's gains make it swing widely; with no early drops the queue would be 1000 ms.
    if (variant === "mahimahi") return assertBetween(queueMs, 10, 50);
    assertNear(queueMs, 15, 1);
    assertNear(result.drops / result.hops[0].arrivedPackets, 0.2, 0.01);
  });
}

/** Offers `perMs` packets a millisecond to a link that takes one; lists what befell each, in order. */
function overload(params, ecn, perMs, durationMs) {
  const { queue, dropped } = queueOf(pie, params, { bufferPackets: Infinity });
  const fates = [];
  for (let ms = 0; ms < durationMs; ms++) {
    while (fates.length < perMs * ms) {
      const arrival = packet({ ecn, enqueuedUs: 1000 * ms });
      queue.enqueue(arrival, 1000 * ms);
      fates.push(dropped.pop() ? "drop" : arrival.ecn === CE ? "mark" : "pass");
    }
    queue.dequeue(1000 * ms + 500);
  }
  return fates;
}

Deno.test("Linux spaces its drops out, where the RFC's may fall on neighbours", () => {
  function leastGap(variant) {
    const fates = overload({ variant }, NOT_ECT, 1.05, 20_000).slice(10_000);
    const drops = fates.flatMap((fate, i) => fate === "drop" ? [i] : []);
    return Math.min(...drops.slice(1).map((at, i) => at - drops[i]));
  }
  assert.equal(leastGap("rfc"), 1);
  // One drop in 21 needs p = 0.088, from 0.85/p + 1/p = 21; so 0.85/p is about 10 packets.
  assertBetween(leastGap("linux"), 7, 11);
});

Deno.test("with ECN, PIE marks until a sender that ignores it drives the probability past 10%", () => {
  for (const variant of VARIANTS) {
    const signals = (params, ecn) =>
      overload({ variant, ...params }, ecn, 1.02, 20_000).filter((fate) => fate !== "pass");
    const heeded = signals({ ecn: true }, ECT0);
    assert.ok(heeded.includes("mark") && heeded.includes("drop"), variant);
    assert.ok(!signals({}, ECT0).includes("mark"), variant);
    assert.ok(!signals({ ecn: true }, NOT_ECT).includes("mark"), variant);
  }
});
