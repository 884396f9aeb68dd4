import assert from "node:assert/strict";
import * as fc from "fast-check";
import { allocate, demandsOf, fairLevel, MaxMinWeighting } from "../../../core/abc/max_min.ts";
import { MovingAverageWeighting } from "../../../core/abc/moving_average.ts";
import { SpaceSaving } from "../../../core/abc/space_saving.ts";
import { ABC_QUEUE, OTHER_QUEUE } from "../../../core/abc/weighting.ts";
import { ZombieList, ZombieWeighting } from "../../../core/abc/zombie_list.ts";
import { Random } from "../../../core/engine/random.ts";
import { assertNear } from "../../support/assert.ts";
import { packet } from "../../support/parts.ts";

const sum = (values) => values.reduce((total, value) => total + value, 0);

Deno.test("water-filling meets the small demands and splits the rest evenly", () => {
  assertNear(fairLevel([4, 2, 5, 2.6], 10), 2.7, 1e-12);
  assert.equal(fairLevel([4, 2], 10), Infinity);
  assert.deepEqual(
    allocate([{ top: [40, 10], short: 0 }, { top: [50], short: 30 }], 100),
    [{ top: [30, 10], short: 0 }, { top: [30], short: 30 }],
  );
});

Deno.test("the allocation is max-min fair and within the capacity", async () => {
  const queue = fc.record({ top: fc.array(fc.nat(100), { maxLength: 8 }), short: fc.nat(200) });
  await fc.assert(
    fc.property(fc.tuple(queue, queue), fc.nat(1000), (queues, capacity) => {
      const granted = allocate(queues, capacity);
      const total = (all) => sum(all.map(({ top, short }) => sum(top) + short));
      assertNear(total(granted), Math.min(capacity, total(queues)), 1e-9, "the total");
      const most = Math.max(0, ...granted.flatMap(({ top }) => top));
      queues.forEach(({ top, short }, q) => {
        // A flow that is left wanting gets as much as any other.
        top.forEach((demand, i) => assert.equal(granted[q].top[i], Math.min(demand, most)));
        assert.ok(granted[q].short === short || (granted[q].short < short && most === 0));
      });
    }),
    { seed: 4, numRuns: 300 },
  );
});

Deno.test("top flows demand X more than they surely sent, and the rest what they sent", () => {
  const sketch = new SpaceSaving(2);
  for (const [id, bytes] of [[1, 100], [2, 10], [3, 10], [4, 8]]) sketch.add(id, bytes);
  const { top, short } = demandsOf(sketch, 0.25);
  assert.deepEqual([top.toSorted((a, b) => a - b), short], [[10, 125], 20]);
});

Deno.test("after each period a queue's weight is the sum of its flows' allocations", () => {
  const params = { topFlows: 4, periodMs: 500, headroom: 0.1 };
  const weighting = new MaxMinWeighting(params, { capacityBytes: () => 1000 });
  const send = (queue, id, sizeBytes, nowUs) =>
    weighting.onDeparture(queue, packet({ flow: { id }, sizeBytes }), nowUs);
  send(ABC_QUEUE, 1, 200, 0);
  send(OTHER_QUEUE, 2, 400, 0);
  send(OTHER_QUEUE, 3, 400, 499_999);
  assert.equal(weighting.abcWeight, 0.5);
  // Demands of 220, 440 and 440 get 220, 390 and 390.
  send(OTHER_QUEUE, 2, 400, 500_000);
  assertNear(weighting.abcWeight, 0.22, 1e-12);
  // A queue that sent nothing keeps the least weight.
  send(OTHER_QUEUE, 2, 400, 1_000_000);
  assert.equal(weighting.abcWeight, 0.05);
});

Deno.test("a Zombie List counts 4.7 flows if three carry 80% and tiny ones the rest", () => {
  const list = new ZombieList(new Random(1));
  let sumOfCounts = 0;
  for (let i = 0; i < 150_000; i++) {
    list.add(i % 5 === 0 ? 3 + i : i % 3);
    if (i >= 50_000) sumOfCounts += list.flows;
  }
  assertNear(sumOfCounts / 100_000, 1 / (3 * (0.8 / 3) ** 2), 0.15);
});

Deno.test("the Zombie Lists' weights settle at the ratio of the numbers of flows", () => {
  const random = new Random(2);
  const weighting = new ZombieWeighting(new Random(1));
  for (let i = 0; i < 100_000; i++) {
    const queue = random.uniform() < weighting.abcWeight ? ABC_QUEUE : OTHER_QUEUE;
    weighting.onArrival(queue, packet({ flow: { id: random.below(queue === ABC_QUEUE ? 2 : 6) } }));
    weighting.onDeparture(queue);
  }
  assertNear(weighting.abcWeight, 0.25, 0.02);
});

Deno.test("the authors' weights are max-min over the averages of arrivals, in bytes", () => {
  const weighting = new MovingAverageWeighting(0.1);
  let shortId = 100;
  /** Each turn is a long flow's id, or 0 for short flows; flow 1 is ABC's. */
  const feed = (turns) => {
    for (let i = 0; i < 80_000; i++) {
      const id = turns[i % turns.length];
      const queue = id === 1 ? ABC_QUEUE : OTHER_QUEUE;
      // A short flow's turn is two packets of half the size.
      for (const sizeBytes of id ? [1500] : [750, 750]) {
        const sent = packet({ flow: { id: id || shortId++ }, seq: id && 1000 + i, sizeBytes });
        weighting.onArrival(queue, sent);
        weighting.onDeparture(queue, sent);
      }
    }
  };
  // Short flows get their 0.2. Long ones demand 0.22, 0.33 and 0.33 of 0.8: 0.22, 0.29 and 0.29.
  feed([0, 0, 1, 1, 2, 2, 2, 3, 3, 3]);
  assertNear(weighting.abcWeight, 0.22, 0.002);
  assertNear(weighting.otherLongShare, 0.75, 0.002);
  // Demands of 0.66 and 0.22 get 0.58 and 0.22.
  feed([0, 0, 1, 1, 1, 1, 1, 1, 2, 2]);
  assertNear(weighting.abcWeight, 0.58, 0.002);
  assert.equal(weighting.flows.length, 2, "the flow that stopped is still in the table");
});
