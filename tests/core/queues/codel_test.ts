import assert from "node:assert/strict";
import { cubicCodel } from "../../../core/baselines/cubic_aqm.ts";
import { CE, ECT0 } from "../../../core/net/packet.ts";
import { codel } from "../../../core/queues/codel.ts";
import { packet, queueOf } from "../../support/parts.ts";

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

Deno.test("Linux's estimate of the root makes the gaps 100, 50, 56.25 and 48.8 ms", () => {
  // Newton's steps from 1: 1·(3 − 2)/2, then 0.5·(3 − 3/4)/2, then 0.5625·(3 − 1.2656)/2.
  const timesMs = drain(codel, { variant: "linux" }, 400).map(([ms]) => ms);
  assert.deepEqual(timesMs, [105, 205, 255, 312, 361]);
});

Deno.test("an episode within 16 intervals of the last resumes at the count by which that one rose", () => {
  function firstGapMs(restartMs) {
    const { queue, dropped } = queueOf(codel);
    const timesMs = [];
    for (const startMs of [0, restartMs]) {
      for (let i = 0; i < 400; i++) queue.enqueue(packet({ enqueuedUs: 1000 * startMs }));
      for (let ms = startMs + 1; queue.dequeue(1000 * ms); ms++) {
        if (dropped.pop()) timesMs.push(ms);
      }
    }
    return timesMs[6] - timesMs[5];
  }
  // Five drops raise the count from 1 to 5, and 100 ms/√4 is 50 ms.
  assert.equal(firstGapMs(1000), 50);
  assert.equal(firstGapMs(3000), 100);
});

Deno.test("with ECN, the signals that an outage made due fall on one packet each, and none is a drop", () => {
  const { queue, dropped } = queueOf(codel, { ecn: true });
  for (let i = 0; i < 100; i++) queue.enqueue(packet({ ecn: ECT0 }), 0);
  const marks = [5, 105, 400, 400, 400, 400, 400].map((ms) => queue.dequeue(1000 * ms).ecn === CE);
  assert.deepEqual(marks, [false, true, true, true, true, true, false]);
  assert.equal(dropped.length, 0);
});
