import assert from "node:assert/strict";
import { dropTail } from "../../../core/queues/droptail.ts";
import { policer } from "../../../core/queues/policer.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { packet, queueOf } from "../../support/parts.ts";
import { fixed, run } from "../../support/runs.ts";

/** How many of `count` packets that arrive at once get in. */
function passed({ queue, dropped }, nowUs, count, sizeBytes = 1500) {
  for (let i = 0; i < count; i++) queue.enqueue(packet({ sizeBytes }), nowUs);
  return count - dropped.splice(0).length;
}

Deno.test("a policer's bucket starts full, fills at its rate, and holds no more than its size", () => {
  const bucket = queueOf(policer, { mbps: 1.2, burstBytes: 6000 });
  assert.equal(passed(bucket, 0, 10), 4);
  // 1.2 Mbit/s is a packet each 10 ms.
  assert.equal(passed(bucket, 9999, 10), 0);
  assert.equal(passed(bucket, 25_000, 10), 2);
  assert.equal(passed(bucket, 25_000, 20, 50), 15);
  assert.equal(passed(bucket, 9e6, 10), 4);
});

Deno.test("a drop-tail queue with a limit in bytes has room for many ACKs", () => {
  const buffer = queueOf(dropTail, { limitBytes: 3100 });
  assert.deepEqual([passed(buffer, 0, 5), passed(buffer, 0, 5, 50)], [2, 2]);
  assert.equal(passed(queueOf(dropTail, { limitBytes: 3100 }, { bufferPackets: 9 }), 0, 70, 50), 9);
});

Deno.test("BBR finds a policer's rate, and then loses about as little as Linux's does", () => {
  const queue = { id: "policer", params: { mbps: 4, burstBytes: 20_000 } };
  const { hops: [hop] } = run("bbr", {
    params: { ackAggregation: true },
    link: fixed(24),
    rttMs: 20,
    durationS: 60,
    queue,
  });
  assertNear(hop.throughputMbps, 4, 0.05);
  // Linux 6.12 loses 6.8% here.
  assertBetween(hop.drops / hop.arrivedPackets, 0.05, 0.09);
});
