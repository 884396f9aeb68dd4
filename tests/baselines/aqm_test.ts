import assert from "node:assert/strict";
import { codel, cubicCodel } from "../../core/queues/codel.ts";
import { nextDropProbability } from "../../core/queues/pie.ts";
import { mahimahiStep } from "../../core/queues/pie_mahimahi.ts";
import { simulate } from "../../core/simulate.ts";
import { assertNear } from "../support/assert.ts";
import { packet, queueOf } from "../support/parts.ts";
import { between, fixed, mean } from "../support/runs.ts";

/** Queues `count` packets at time 0 and takes one each millisecond; returns [ms, seq] of each drop. */
function drain(owner, params, count) {
  const { queue, dropped } = queueOf(owner, params);
  const drops = [];
  for (let seq = 0; seq < count; seq++) queue.enqueue(packet({ seq }), 0);
  for (let ms = 1; queue.dequeue(1000 * ms); ms++) {
    drops.push(...dropped.splice(0).map(({ seq }) => [ms, seq]));
  }
  return drops;
}

Deno.test("CoDel first drops an interval after the target is passed, then at 100, 70.7, 57.7 and 50 ms", () => {
  assert.deepEqual(drain(codel, {}, 400).map(([ms]) => ms), [105, 205, 276, 334, 384]);
});

Deno.test("a burst that drains within an interval loses nothing to CoDel", () => {
  assert.deepEqual(drain(codel, {}, 100), []);
});

Deno.test("the authors' CoDel has a 50 ms target, and drops the packet behind the head", () => {
  assert.deepEqual(drain(cubicCodel, { variant: "rfc" }, 200), [[150, 149]]);
  assert.deepEqual(drain(cubicCodel, {}, 200), [[150, 150]]);
});

Deno.test("CoDel's schedule runs on through an outage, which ends in a run of drops", () => {
  const { queue, dropped } = queueOf(codel);
  for (let i = 0; i < 100; i++) queue.enqueue(packet(), 0);
  for (const ms of [5, 105, 400]) queue.dequeue(1000 * ms);
  assert.equal(dropped.length, 5);
});

Deno.test("from p = 0.1, an excess of 10 ms adds 0.00125 in the RFC's PIE and 0.078 in Mahimahi's", () => {
  const steady = { nowS: 0.025, previousS: 0.025, targetS: 0.015 };
  assertNear(nextDropProbability(0.1, steady), 0.10125, 1e-12);
  assertNear(nextDropProbability(0.05, steady), 0.050625, 1e-12);
  assert.equal(mahimahiStep(0.1, 10, 0), 0.078125);
});

Deno.test("under steady overload the RFC's PIE settles at its target, and drops the excess", () => {
  const result = simulate({
    durationS: 60,
    hops: [{ link: fixed(12), queue: { id: "pie" }, bufferPackets: 1000 }],
    flows: [{ scheme: "udp", params: { rateMbps: 15 } }],
    record: { binMs: 100 },
  });
  assertNear(mean(between(result, result.series.queueMs, 20)), 15, 1);
  assertNear(result.drops / result.hops[0].arrivedPackets, 0.2, 0.01);
});
