import assert from "node:assert/strict";
import { columnsOf } from "../../playground/lines.ts";
import { readingsOf } from "../../playground/panels.ts";
import { pointAt, pointsOf, stepsOf } from "../../playground/points.ts";
import { dashOf } from "../../playground/ui/drawing.tsx";
import { layoutOf } from "../../playground/ui/layout.ts";
import { resultsOf } from "../support/playground.ts";

Deno.test("a point is the mean of its bins that have a value, and stands at their middle", () => {
  const bins = [1, 3, null, NaN, 2, 8, 5];
  const steps = stepsOf({ binMs: 500, queueMs: bins }, { fromS: 0, spanS: 3.5 }, 2);
  assert.deepEqual(pointsOf((bin) => bins[bin], steps), [[0.5, 2], [1.5, null], [2.5, 5], [
    3.5,
    5,
  ]]);
  assert.equal(pointsOf((bin) => bins[bin], steps, (bin) => bin === 0 ? 3 : 1)[0][1], 1.5);
});

Deno.test("the cursor reads the nearest point, and nothing in a gap of the line", () => {
  const coarse = [[0.5, 1], [1.5, null], [2.5, 3]];
  assert.deepEqual([0.1, 0.99, 1.1, 2.1].map((timeS) => pointAt(coarse, timeS)?.value), [
    1,
    1,
    undefined,
    3,
  ]);
  assert.equal(pointAt([[0.01, 1], [0.02, null], [0.03, null], [0.04, 2]], 0.03).value, 2);
  const curve = (name, value) => ({ name, points: [[1, value]] });
  const panel = {
    kind: "rate",
    curves: [curve("a", 0.123), curve("b", null)],
    capacity: curve("c", 12),
  };
  assert.deepEqual(readingsOf(panel, 1).map(({ name, text }) => `${name} ${text}`), [
    "a 0.12",
    "c 12.0",
  ]);
});

Deno.test("RCP, which sends at a rate, has a line for its rate and none for its window", () => {
  const results = resultsOf({ scheme: "rcp", rate: "6", duration: "2" });
  const [{ lines: [{ rate, window }] }] = columnsOf(results, results.state);
  assert.ok(rate.some(([, mbps]) => mbps > 1) && window.every(([, packets]) => packets === null));
});

Deno.test("at any width, every panel lies within the chart and covers no other", () => {
  const results = resultsOf({
    scheme: "cubic,abc,pk-abc",
    against: "reno",
    rate: "6",
    duration: "1",
  });
  for (const widthPx of [320, 639, 640, 1020, 1500]) {
    const { heightPx, scatter, columns } = layoutOf(results, undefined, { widthPx, roomPx: 600 });
    assert.deepEqual(columns.map(({ panels }) => panels.length), [3, 5, 5]);
    const frames = [
      scatter,
      ...columns.flatMap(({ panels, router }) =>
        [...panels.map(({ frame }) => frame), router?.marksFrame ?? []].flat()
      ),
    ];
    for (const one of frames) {
      assert.ok(one.y > 0 && one.x + one.width < widthPx && one.y + one.height < heightPx);
      const covered = frames.filter((other) =>
        one.x < other.x + other.width && other.x < one.x + one.width &&
        one.y < other.y + other.height && other.y < one.y + one.height
      );
      assert.deepEqual(covered, [one]);
    }
  }
});

Deno.test("a style's dashes become those of SVG, a little longer", () => {
  assert.deepEqual([{ dash: [10, 20] }, {}].map(dashOf), ["13 26", undefined]);
});
