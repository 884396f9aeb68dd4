import assert from "node:assert/strict";
import { CE, ECT0, ECT1 } from "../../../core/net/packet.ts";
import { fqCodel } from "../../../core/queues/fq_codel.ts";
import { assertNear } from "../../support/assert.ts";
import { packet, queueOf } from "../../support/parts.ts";

function offer(queue, id, count, fields = {}) {
  for (let seq = 0; seq < count; seq++) queue.enqueue(packet({ flow: { id }, seq, ...fields }), 0);
}

const take = (queue, count, nowUs = 0) => Array.from({ length: count }, () => queue.dequeue(nowUs));

Deno.test("two backlogged flows get equal bytes whatever their packet sizes", () => {
  const { queue } = queueOf(fqCodel);
  offer(queue, 0, 100);
  offer(queue, 1, 800, { sizeBytes: 200 });
  const bytes = [0, 0];
  for (const { flow, sizeBytes } of take(queue, 500)) bytes[flow.id] += sizeBytes;
  assertNear(bytes[0], bytes[1], 1500);
});

Deno.test("beside bulk flows a sparse flow is served next, but cannot stay new by pausing", () => {
  const { queue } = queueOf(fqCodel);
  for (const id of [0, 1, 3]) offer(queue, id, 50);
  take(queue, 9);
  offer(queue, 2, 1, { sizeBytes: 100 });
  assert.deepEqual(take(queue, 2).map(({ flow }) => flow.id), [2, 0]);
  offer(queue, 2, 1, { sizeBytes: 100 });
  assert.deepEqual(take(queue, 2).map(({ flow }) => flow.id), [1, 2]);
});

Deno.test("an overflow drops half the fattest queue from its head, 64 packets at most", () => {
  for (const [bufferPackets, drops] of [[20, 10], [300, 64]]) {
    const { queue, dropped } = queueOf(fqCodel, {}, { bufferPackets });
    offer(queue, 0, bufferPackets);
    offer(queue, 1, 1);
    assert.deepEqual(
      dropped.map(({ flow, seq }) => [flow.id, seq]),
      Array.from({ length: drops }, (_, seq) => [0, seq]),
    );
  }
});

Deno.test("under constant lateness an ECN flow is marked on CoDel's schedule, and loses nothing", () => {
  const schedules = { rfc: [100, 200, 271, 329], linux: [100, 200, 250, 307] };
  for (const [variant, expectedMs] of Object.entries(schedules)) {
    const { queue, dropped } = queueOf(fqCodel, { variant });
    offer(queue, 0, 500, { ecn: ECT0, enqueuedUs: -10_000 });
    const timesMs = Array.from({ length: 340 }, (_, ms) => ms);
    assert.deepEqual(timesMs.filter((ms) => queue.dequeue(1000 * ms).ecn === CE), expectedMs);
    assert.equal(dropped.length, 0);
  }
});

Deno.test("a flow's last packet is spared only if the other queues are nearly empty too", () => {
  for (const [otherPackets, drops] of [[0, 0], [9, 1]]) {
    const { queue, dropped } = queueOf(fqCodel);
    offer(queue, 0, 2, { sizeBytes: 100 });
    offer(queue, 1, otherPackets);
    for (const ms of [10, 200]) queue.dequeue(1000 * ms);
    assert.equal(dropped.length, drops);
  }
});

Deno.test("the optional step marks ECT(1) alone", () => {
  for (const [params, expected] of [[{}, [ECT1, ECT0]], [{ stepMs: 1 }, [CE, ECT0]]]) {
    const { queue } = queueOf(fqCodel, params);
    offer(queue, 0, 1, { ecn: ECT1 });
    offer(queue, 1, 1, { ecn: ECT0 });
    assert.deepEqual(take(queue, 2, 2000).map(({ ecn }) => ecn), expected);
  }
});

Deno.test("once the link has been idle, every flow is new again", () => {
  const { queue } = queueOf(fqCodel);
  offer(queue, 0, 1);
  take(queue, 1);
  for (const id of [0, 1]) offer(queue, id, 1);
  assert.equal(queue.dequeue(0).flow.id, 0);
});

Deno.test("the drops of an overflow count towards CoDel's rate", () => {
  const { queue } = queueOf(fqCodel, { variant: "rfc" }, { bufferPackets: 49 });
  offer(queue, 0, 50, { ecn: ECT0, enqueuedUs: -10_000 });
  // After 25 drops the first gap is 100 ms/√25.
  const marks = [0, 100, 119, 120].map((ms) => queue.dequeue(1000 * ms).ecn === CE);
  assert.deepEqual(marks, [false, true, false, true]);
});
