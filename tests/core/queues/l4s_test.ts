import assert from "node:assert/strict";
import { CE, ECT0, ECT1, NOT_ECT } from "../../../core/net/packet.ts";
import { dualPi2 } from "../../../core/queues/dualpi2.ts";
import { step } from "../../../core/queues/step.ts";
import { assertNear } from "../../support/assert.ts";
import { packet, queueOf } from "../../support/parts.ts";

/** Queues `count` packets at time 0, takes them all at `waitUs`, and returns which were marked. */
function marksAfter(owner, params, waitUs, count, ecn = ECT1) {
  const { queue } = queueOf(owner, params);
  for (let i = 0; i < count; i++) queue.enqueue(packet({ ecn }), 0);
  return Array.from({ length: count }, () => queue.dequeue(waitUs).ecn === CE);
}

Deno.test("a step marks what waited over its threshold, and with a floor spares the last packets", () => {
  assert.deepEqual(marksAfter(step, { thresholdMs: 5 }, 5000, 2), [false, false]);
  assert.deepEqual(marksAfter(step, { thresholdMs: 5 }, 5001, 2, ECT0), [true, true]);
  assert.deepEqual(marksAfter(step, {}, 5001, 2, NOT_ECT), [false, false]);
  assert.deepEqual(marksAfter(step, { floorPackets: 1 }, 5001, 3), [true, false, false]);
});

Deno.test("Linux's DualPI2 marks even a lone L4S packet after 1 ms, and no classic one", () => {
  assert.deepEqual(marksAfter(dualPi2, {}, 1000, 1), [false]);
  assert.deepEqual(marksAfter(dualPi2, {}, 1001, 1), [true]);
  assert.deepEqual(marksAfter(dualPi2, {}, 1001, 1, ECT0), [false]);
});

Deno.test("the RFC's has a ramp from 0.8 to 1.2 ms, and spares the last two packets", () => {
  const marked = (waitUs) =>
    marksAfter(dualPi2, { variant: "rfc" }, waitUs, 102).filter(Boolean).length;
  assert.equal(marked(800), 0);
  assertNear(marked(900), 25, 1);
  assert.equal(marked(1201), 100);
});

Deno.test("a steady 25 ms in either queue adds 0.0016 to the probability at each update", () => {
  for (const ecn of [NOT_ECT, ECT1]) {
    const { queue } = queueOf(dualPi2);
    const probabilities = [];
    for (let ms = 7; ms <= 96; ms++) {
      if (ms >= 32) queue.dequeue(1000 * ms);
      queue.enqueue(packet({ ecn, enqueuedUs: 1000 * ms }), 1000 * ms);
      if (ms % 16 === 0) probabilities.push(queue.probe().baseProbability);
    }
    assertNear(probabilities[2] - probabilities[1], 0.0016, 1e-12);
  }
});

Deno.test("updates missed during an outage each see the head's age at their own time", () => {
  const { queue } = queueOf(dualPi2);
  queue.enqueue(packet(), 0);
  queue.dequeue(50_000);
  // Ages of 16, 32 and 48 ms: 0.16·(0.001 + 0.017 + 0.033) + 3.2·0.048.
  assertNear(queue.probe().baseProbability, 0.16176, 1e-12);
});

/** The shares of 20,000 packets that are marked and dropped while the base probability is held. */
function fates(variant, probability, ecn, batch = 20_000) {
  const { queue, dropped } = queueOf(dualPi2, { variant }, { bufferPackets: Infinity });
  queue.probability = probability;
  let marked = 0;
  for (let sent = 0; sent < 20_000; sent += batch) {
    for (let i = 0; i < batch; i++) queue.enqueue(packet({ ecn }), 0);
    for (let out; (out = queue.dequeue(0));) if (out.ecn === CE) marked++;
  }
  return [marked / 20_000, dropped.length / 20_000];
}

Deno.test("p = 0.1 marks 20% of L4S packets and signals to 1% of the rest; p = 0.6 drops 36% of all", () => {
  const cases = [
    [0.1, ECT1, 0.2, 0],
    [0.1, ECT0, 0.01, 0],
    [0.1, NOT_ECT, 0, 0.01],
    [0.6, ECT1, 0.64, 0.36],
    [0.6, ECT0, 0, 0.36],
  ];
  for (const variant of ["linux", "rfc"]) {
    for (const [probability, ecn, ...expected] of cases) {
      fates(variant, probability, ecn).forEach((share, i) =>
        assertNear(share, expected[i], 0.15 * Math.min(expected[i], 0.1), `${variant}, ECN ${ecn}`)
      );
    }
  }
});

Deno.test("Linux spares a backlog under two full packets", () => {
  assert.deepEqual(fates("linux", 0.6, ECT1, 2), [0, 0]);
});

Deno.test("while both queues wait L4S goes first and gets 90%, and they share one limit", () => {
  const { queue, dropped } = queueOf(dualPi2, {}, { bufferPackets: 400 });
  for (const ecn of [NOT_ECT, CE]) for (let i = 0; i < 201; i++) queue.enqueue(packet({ ecn }), 0);
  assert.equal(dropped.length, 2);
  const served = Array.from({ length: 100 }, () => queue.dequeue(0).ecn);
  assert.equal(served.indexOf(NOT_ECT), 9);
  assert.equal(served.filter((ecn) => ecn === CE).length, 90);
});

Deno.test("DualPI2 forgets its credit when idle, so L4S goes first again", () => {
  const { queue } = queueOf(dualPi2);
  const serve = (l4sPackets) => {
    queue.enqueue(packet({ ecn: NOT_ECT }), 0);
    for (let i = 0; i < l4sPackets; i++) queue.enqueue(packet({ ecn: ECT1 }), 0);
    return Array.from({ length: l4sPackets + 1 }, () => queue.dequeue(0).ecn).indexOf(NOT_ECT);
  };
  // The credit starts at −80 full packets and gains 10 with each L4S packet, so nine go first.
  // Five leave it at −30. If that were kept, only four more would go first.
  assert.deepEqual([serve(5), serve(12)], [5, 9]);
});
