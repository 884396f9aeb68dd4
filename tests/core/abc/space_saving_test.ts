import assert from "node:assert/strict";
import * as fc from "fast-check";
import { SpaceSaving } from "../../../core/abc/space_saving.ts";

const entries = (sketch) =>
  sketch.estimates().map(({ key, count, error }) => [key, count, error]).sort();

Deno.test("a new key takes over the least counter, and inherits its count as error", () => {
  const sketch = new SpaceSaving(2);
  sketch.add(1, 5);
  sketch.add(2, 3);
  assert.deepEqual(entries(sketch), [[1, 5, 0], [2, 3, 0]]);
  sketch.add(3, 4);
  assert.deepEqual(entries(sketch), [[1, 5, 0], [3, 7, 3]]);
  sketch.add(2, 1);
  assert.deepEqual(entries(sketch), [[2, 6, 5], [3, 7, 3]]);
});

Deno.test("Space Saving keeps its error bound against exact counts, also after being cleared", async () => {
  const key = fc.oneof(fc.nat(3), fc.nat(40), fc.nat(2 ** 40));
  const stream = fc.array(fc.tuple(key, fc.integer({ min: 1, max: 1500 })), {
    maxLength: 300,
    size: "max",
  });
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 24 }), stream, stream, (counters, first, second) => {
      const sketch = new SpaceSaving(counters);
      for (const updates of [first, second]) {
        sketch.clear();
        const exact = new Map();
        for (const [key, amount] of updates) {
          sketch.add(key, amount);
          exact.set(key, (exact.get(key) ?? 0) + amount);
        }
        const total = updates.reduce((sum, [, amount]) => sum + amount, 0);
        const held = new Map(sketch.estimates().map((estimate) => [estimate.key, estimate]));
        assert.equal(sketch.total, total);
        assert.equal(held.size, Math.min(counters, exact.size));
        for (const [key, sum] of exact) {
          const { count, error } = held.get(key) ??
            { count: total / counters, error: total / counters };
          assert.ok(count - error <= sum && sum <= count && error <= total / counters);
        }
      }
    }),
    { seed: 3 },
  );
});
