import assert from "node:assert/strict";
import { addressOf, stateOf, stateOfStart, stretchOf } from "../../playground/state.ts";
import { isZoomed, unzoomed, zoomedBy, zoomedTo } from "../../playground/zoom.ts";

Deno.test("a drag in either direction gives its stretch, in few digits and within the run", () => {
  assert.deepEqual(zoomedTo({}, 12.3456, 10.0123), { from: "10.01", span: "2.33" });
  assert.deepEqual(zoomedTo({}, 20.04, 61.96), { from: "20", span: "42" });
  assert.deepEqual(zoomedTo({}, 5, 5.001), { from: "5", span: "0.05" });
  assert.deepEqual(zoomedTo({ duration: "10" }, 9.99, 10), { from: "9.95", span: "0.05" });
});

Deno.test("a zoom keeps the middle or the cursor in its place, and ends at the whole run", () => {
  const state = { from: "10", span: "4" };
  assert.deepEqual(zoomedBy(state, 1 / 2), { from: "11", span: "2" });
  assert.deepEqual(zoomedBy(state, 1 / 2, 13), { from: "11.5", span: "2" });
  assert.deepEqual(zoomedBy(state, 100), { from: "0", span: "140" });
});

Deno.test("a zoom is in the link, and the way back is to the starting point's stretch", () => {
  const start = stateOfStart("stability");
  const zoomed = stateOf(addressOf({ ...start, ...zoomedTo(start, 11, 12) }));
  assert.deepEqual([stretchOf(zoomed), isZoomed(zoomed)], [{ fromS: 11, spanS: 1 }, true]);
  assert.equal(addressOf({ ...zoomed, ...unzoomed(zoomed) }), "#start=stability");
  assert.ok(![start, {}, { from: "0", span: "30" }].some(isZoomed));
});
