import assert from "node:assert/strict";
import { defineScheme } from "../../../core/scheme.ts";
import { udp } from "../../../core/baselines/udp.ts";
import { DropTail } from "../../../core/net/queue.ts";
import { RateEstimator } from "../../../core/wifi/estimator.ts";
import { assertNear } from "../../support/assert.ts";
import { run } from "../../support/runs.ts";

/** A Block ACK at MCS 7, where M is 21 and a frame takes 190.03 µs. */
const blockAck = (nowUs, frames, confirmedFrames = frames) => ({
  nowUs,
  frames,
  sentBytes: 1544 * frames,
  confirmedFrames,
  confirmedBytes: 1500 * confirmedFrames,
  attempts: 1,
  fullFrames: 21,
  bitRateMbps: 65,
});

function after(...acks) {
  const estimator = new RateEstimator(40_000, 2);
  for (const ack of acks) estimator.onBlockAck(ack);
  return estimator;
}

Deno.test("a small batch is extended to a full one, as in Equations 5 and 7", () => {
  assertNear(after(blockAck(3000, 10)).estimateMbps, 21 * 12_000 / (3000 + 11 * 190.03), 0.01);
});

Deno.test("the estimate is capped at twice the dequeue rate", () => {
  const estimator = after(blockAck(3000, 1));
  assert.equal(estimator.estimateMbps, 2 * 12_000 / 3000);
  assertNear(estimator.uncappedMbps, 21 * 12_000 / (3000 + 20 * 190.03), 0.01);
});

Deno.test("full batches give their throughput, over the last 40 ms only", () => {
  const acks = [blockAck(5000, 21), blockAck(20_000, 21)];
  assert.equal(after(...acks).estimateMbps, 42 * 12_000 / 20_000);
  assert.equal(after(...acks, blockAck(45_000, 21)).estimateMbps, 42 * 12_000 / 40_000);
});

Deno.test("frames that the Block ACK does not confirm lower the estimate", () => {
  assert.equal(after(blockAck(6000, 21, 14)).estimateMbps, 14 * 12_000 / 6000);
});

/** The rate that a router's meter shows at each departure, by the time in whole milliseconds. */
function metered(link, rateMbps, aheadUs) {
  const seen = new Map();
  const watcher = defineScheme({
    ...udp,
    id: "watcher",
    queue(_params, context) {
      const [buffer, meter] = [new DropTail(context), context.meter(aheadUs)];
      return {
        enqueue: (packet) => buffer.enqueue(packet),
        dequeue(nowUs) {
          seen.set(Math.floor(nowUs / 1000), 8 * meter.capacityBytes(nowUs, 20_000) / 20_000);
          return buffer.dequeue();
        },
      };
    },
  });
  const options = { link: { kind: "wifi", acksOnAir: false, ...link }, durationS: 3 };
  run("watcher", { ...options, params: { rateMbps } }, { schemes: [watcher] });
  return (ms) => [...seen].find(([atMs]) => atMs >= ms)[1];
}

Deno.test("a router's meter learns of a new MCS only from the batches sent at it", () => {
  const mbpsAt = metered({ mcs: [7, 1] }, 40, 0);
  assertNear(mbpsAt(1990), 60.2, 1);
  assertNear(mbpsAt(2001), 60.2, 1);
  assertNear(mbpsAt(2060), 12, 0.5);
});

Deno.test("a router's meter cannot see capacity that a light load does not reveal", () => {
  assertNear(metered({ mcs: 7 }, 3, 0)(1000), 6, 0.1);
});

Deno.test("PK-ABC's oracle knows the MCS ahead of time", () => {
  const mbpsAt = metered({ mcs: [7, 1] }, 40, 100_000);
  assertNear(mbpsAt(1890), 60.2, 1);
  assertNear(mbpsAt(1910), 12, 0.5);
});
