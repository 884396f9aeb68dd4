import assert from "node:assert/strict";
import * as fc from "fast-check";
import { abcDual, DualQueue } from "../../../core/abc/dual_queue.ts";
import { ABC_LABEL, ACCELERATE } from "../../../core/abc/encoding.ts";
import { leftoverShare } from "../../../core/abc/share.ts";
import { simulate } from "../../../core/simulate.ts";
import { repeatOf } from "../../../pipelines/run/repeats.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { packet, queueOf } from "../../support/parts.ts";
import { between, fixed, mean } from "../../support/runs.ts";

const abcPacket = (fields) =>
  packet({ label: ABC_LABEL, ecn: ACCELERATE, flow: { id: 0 }, ...fields });
const otherPacket = (fields) => packet({ flow: { id: 1 }, ...fields });

/** The dual queue on 12 Mbit/s, with a weight that never moves. */
function withWeight(abcWeight, given = {}) {
  const queue = (params, context) =>
    new DualQueue(params, context, { abcWeight, onDeparture() {} });
  return queueOf({ ...abcDual, queue }, given).queue;
}

Deno.test("the scheduler is work-conserving, and keeps each queue's packets in order", async () => {
  const arrival = fc.record({ isAbc: fc.boolean(), sizeBytes: fc.integer({ min: 52, max: 1500 }) });
  const events = fc.array(fc.option(arrival, { freq: 2 }), { maxLength: 400, size: "max" });
  await fc.assert(
    fc.property(
      events,
      fc.constantFrom(...abcDual.params.weighting.choices),
      (events, weighting) => {
        const { queue, dropped } = queueOf(abcDual, { weighting, periodMs: 20 }, {
          bufferPackets: 4,
        });
        const waiting = { [ABC_LABEL]: [], 0: [] };
        events.forEach((event, ms) => {
          if (event !== null) {
            const arriving = (event.isAbc ? abcPacket : otherPacket)({
              sizeBytes: event.sizeBytes,
            });
            queue.enqueue(arriving, 1000 * ms);
            if (waiting[arriving.label].length < 4) waiting[arriving.label].push(arriving);
            else assert.equal(dropped.pop(), arriving);
            return assert.equal(dropped.length, 0);
          }
          const leaving = queue.dequeue(1000 * ms);
          if (leaving === undefined) assert.deepEqual(Object.values(waiting), [[], []]);
          else assert.equal(leaving, waiting[leaving.label].shift());
        });
      },
    ),
    { seed: 5 },
  );
});

Deno.test("two backlogged queues share bytes by weight, to within a packet", async () => {
  const size = fc.integer({ min: 52, max: 1500 });
  await fc.assert(
    fc.property(fc.integer({ min: 5, max: 95 }), size, size, (percent, abcBytes, otherBytes) => {
      const queue = withWeight(percent / 100);
      const sent = { [ABC_LABEL]: 0, 0: 0 };
      for (let ms = 0; ms < 200; ms++) {
        queue.enqueue(abcPacket({ sizeBytes: abcBytes }), 1000 * ms);
        queue.enqueue(otherPacket({ sizeBytes: otherBytes }), 1000 * ms);
        const { label, sizeBytes } = queue.dequeue(1000 * ms);
        sent[label] += sizeBytes;
        assertNear(sent[ABC_LABEL], (sent[ABC_LABEL] + sent[0]) * percent / 100, 1500);
      }
    }),
    { seed: 6, numRuns: 40 },
  );
});

Deno.test("ABC's target is its weight's share, or on request whatever the other queue leaves", () => {
  // The link has 20 slots in 20 ms, ABC's weight is 25%, and ABC uses 5 slots.
  const acceleratesOf = (othersPerAbcPacket, params = {}) => {
    const queue = withWeight(0.25, params);
    let accelerates = 0;
    for (let ms = 0; ms < 500; ms++) {
      if (ms % 4 > othersPerAbcPacket) continue;
      queue.enqueue(ms % 4 === 0 ? abcPacket() : otherPacket(), 1000 * ms);
      if (queue.dequeue(1000 * ms).ecn === ACCELERATE && ms >= 100) accelerates++;
    }
    return accelerates;
  };
  assertNear(acceleratesOf(3), 49, 2);
  assertNear(acceleratesOf(2), 49, 2);
  assertNear(acceleratesOf(2, { share: "leftover" }), 98, 2);
});

Deno.test("where the capacity is an estimate, what is left over is at least the weight's share", () => {
  const share = leftoverShare({ capacityBytes: () => 30_000 }, { abcWeight: 0.25 }, 20_000);
  share.onTaken(15_000, 1000);
  assert.equal(share.capacityBytes(2000, 20_000), 15_000);
  share.onTaken(20_000, 3000);
  assert.equal(share.capacityBytes(4000, 20_000), 7500);
});

Deno.test("a router that trusts ECT(1) queues and brakes such packets without ABC's label", () => {
  const brakesOf = (trustsEct1) => {
    const queue = withWeight(0.25, { trustsEct1 });
    let brakes = 0;
    for (let ms = 0; ms < 100; ms++) {
      queue.enqueue(otherPacket({ ecn: ACCELERATE }), 1000 * ms);
      if (queue.dequeue(1000 * ms).ecn !== ACCELERATE) brakes++;
    }
    return brakes;
  };
  assert.equal(brakesOf(false), 0);
  assert.ok(brakesOf(true) > 50);
});

/** Long flows on 24 Mbit/s; rates and weights are means over the second half of 40 s. */
function share(schemes, { shortMbps = 0, repeat = 0, ...params } = {}) {
  const source = { kind: "short-flows", bytes: 10_000, perS: shortMbps * 12.5 };
  const result = simulate(repeatOf({
    durationS: 40,
    hops: [{ link: fixed(24), queue: { id: "abc-dual", params } }],
    flows: [
      ...schemes.map((scheme) => ({ scheme })),
      ...(shortMbps > 0 ? [{ scheme: "cubic", source }] : []),
    ],
    record: { binMs: 500 },
  }, repeat));
  const late = (values) => mean(between(result, values, 20));
  const meanOf = (scheme, field) =>
    mean(result.series.flows.filter((_, i) => schemes[i] === scheme).map((f) => late(f[field])));
  return { weight: late(result.series.hops[0].probes.abcWeight), meanOf };
}

const THREE_EACH = ["abc", "abc", "abc", "cubic", "cubic", "cubic"];

Deno.test("three long flows in each queue get even weights, and only Cubic's queue is long", () => {
  const { weight, meanOf } = share(THREE_EACH);
  assertNear(weight, 0.5, 0.03);
  assert.ok(meanOf("abc", "queueMs") < 70 && meanOf("cubic", "queueMs") > 150);
});

Deno.test("one ABC flow against three Cubic flows gets a quarter, and alone nearly all", () => {
  const beside = (repeat) =>
    share(["abc", "cubic", "cubic", "cubic"], { repeat }).meanOf("abc", "throughputMbps");
  assertNear(mean([0, 1, 2].map(beside)), 6, 0.6);
  const alone = (params) => share(["abc"], params).meanOf("abc", "throughputMbps");
  // η of the greatest weight, 95%, and one packet a round trip.
  assertNear(alone({}), 0.98 * 0.95 * 24 + 0.12, 0.1);
  assertBetween(alone({ share: "leftover" }), 0.98 * 24, 24);
});

Deno.test("short flows favour their queue's long flows under Zombie Lists, but not under max-min", () => {
  const advantage = (weighting) =>
    mean(Array.from({ length: 10 }, (_, repeat) => {
      const { meanOf } = share(THREE_EACH, { shortMbps: 6, weighting, repeat });
      return meanOf("cubic", "throughputMbps") / meanOf("abc", "throughputMbps");
    }));
  assertNear(advantage("max-min"), 1, 0.1);
  // The equal shares s of the lists give c = s·(6 + 3c)/(3c) and 3s + 3c = 18: c/s = 1.55.
  assert.ok(advantage("zombie-list") > 1.4);
});
