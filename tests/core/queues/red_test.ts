import assert from "node:assert/strict";
import { resolveParams } from "../../../core/input/params.ts";
import { CE, ECT0 } from "../../../core/net/packet.ts";
import { red } from "../../../core/queues/red.ts";
import { RED_PARAMS, redOptions } from "../../../core/queues/red_options.ts";
import { assertNear } from "../../support/assert.ts";
import { packet, queueOf } from "../../support/parts.ts";

const optionsOf = (params, buffer) => redOptions(resolveParams(RED_PARAMS, params), buffer);

Deno.test("RED's constants are those that iproute2 6.1's tc sends to the kernel", () => {
  const own = { minPackets: 5, maxPackets: 15, burstPackets: 20, bandwidthMbps: 1 };
  for (
    const [params, buffer, constants, shifts] of [
      [{}, 250, [31_250, 93_750, 4, 15], [0, 0, 1, 11, 28, 31]],
      [{ bandwidthMbps: 100 }, 1000, [125_000, 375_000, 6, 13], [0, 0, 0, 6, 17, 31]],
      [own, 40, [7500, 22_500, 6, 20], [0, 0, 0, 8, 22, 31]],
    ]
  ) {
    const { minBytes, maxBytes, wLog, scellLog, stab } = optionsOf(params, buffer);
    assert.deepEqual([minBytes, maxBytes, wLog, scellLog], constants);
    assert.deepEqual([0, 5, 10, 100, 254, 255].map((cell) => stab[cell]), shifts);
  }
});

Deno.test("RED refuses thresholds that do not fit together", () => {
  for (
    const [params, buffer, message] of [
      [{}, 12, /minPackets is 1 with a buffer of 12; it must be above 1/],
      [{ minPackets: 30, maxPackets: 20 }, 250, /maxPackets is 20 .* above minPackets, 30/],
      [{ maxPackets: 300 }, 250, /within the buffer/],
      [{ minPackets: 20, burstPackets: 5 }, 250, /burstPackets is 5 .* at least minPackets/],
    ]
  ) assert.throws(() => optionsOf(params, buffer), message);
});

/** Holds `backlog` packets waiting, and gives what became of the arrivals once the average is there. */
function steady(backlog, fields, params = {}) {
  const { queue, dropped } = queueOf(red, {
    minPackets: 10,
    maxPackets: 30,
    probability: 0.1,
    ...params,
  });
  for (let i = 0; i < backlog; i++) queue.enqueue(packet({ ecn: ECT0 }), 0);
  const fates = Array.from({ length: 21_000 }, () => {
    const arrival = packet(fields);
    queue.enqueue(arrival, 0);
    if (dropped.pop() === arrival) return "drop";
    queue.dequeue(0);
    return arrival.ecn === CE ? "mark" : "pass";
  }).slice(1000);
  return (fate) => fates.filter((each) => each === fate).length / fates.length;
}

Deno.test("RED spaces its marks evenly from 1 to 1/p arrivals, and so marks 2p/(1 + p) of them", () => {
  assert.equal(steady(9, { ecn: ECT0 })("pass"), 1);
  // Halfway between the thresholds, p is 0.05.
  assertNear(steady(20, { ecn: ECT0 })("mark"), 0.1 / 1.05, 0.004);
  assert.equal(steady(40, { ecn: ECT0 })("mark"), 1);
});

Deno.test("RED drops what it cannot mark", () => {
  assertNear(steady(20, {})("drop"), 0.1 / 1.05, 0.004);
  assertNear(steady(20, { ecn: ECT0 }, { ecn: false })("drop"), 0.1 / 1.05, 0.004);
});

Deno.test("RED's average falls in an empty queue: by a line to a half, and then by its table", () => {
  // With a buffer of 250, a cell is 32.768 ms and the table reaches 2 at cell 18.
  const averageAfter = (idleUs) => {
    const { queue } = queueOf(red, {}, { bufferPackets: 250 });
    for (let i = 0; i < 20; i++) queue.enqueue(packet(), 0);
    const before = queue.probe().averagePackets;
    for (let i = 0; i < 20; i++) queue.dequeue(1000);
    queue.enqueue(packet(), 1000 + idleUs);
    return queue.probe().averagePackets / before;
  };
  assert.deepEqual([0, 8192, 100_000, 600_000].map(averageAfter), [1, 0.75, 0.5, 0.25]);
});
