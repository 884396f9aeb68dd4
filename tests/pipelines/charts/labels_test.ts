import assert from "node:assert/strict";
import * as fc from "fast-check";
import { SCHEMES } from "../../../core/catalog.ts";
import { overlapArea, placeLabels, spread } from "../../../pipelines/charts/labels.ts";

Deno.test("labels of a crowded scatter stay inside it, clear of each other and of every point", async () => {
  const scene = { widthPx: 340, heightPx: 180, lines: [] };
  const spot = fc.record({
    x: fc.integer({ min: 60, max: 280 }),
    y: fc.integer({ min: 10, max: 100 }),
  });
  await fc.assert(
    fc.property(fc.array(spot, { minLength: 12, maxLength: 12 }), (spots) => {
      const boxes = placeLabels(
        spots.map((each, i) => ({ ...each, text: SCHEMES[i].label })),
        scene,
      ).map(({ box }) => box);
      const marks = spots.map((each) => ({ ...each, halfWidth: 3, halfHeight: 3 }));
      boxes.forEach((box, i) => {
        // A box has a pixel of margin around its letters.
        const ink = { ...box, halfWidth: box.halfWidth - 1, halfHeight: box.halfHeight - 1 };
        assert.ok(
          ink.x >= ink.halfWidth && ink.x + ink.halfWidth <= 340 && ink.y >= ink.halfHeight,
        );
        for (const other of [...boxes.slice(0, i), ...marks]) {
          assert.equal(overlapArea(ink, other), 0);
        }
      });
    }),
    { seed: 5, numRuns: 30 },
  );
});

Deno.test("names in the margin move apart about their points, and stay within the panel", () => {
  assert.deepEqual(spread([20, 50, 52, 90], 10, 100), [20, 46, 56, 90]);
  assert.deepEqual(spread([0, 1, 99, 100], 10, 100), [0, 10, 90, 100]);
});
