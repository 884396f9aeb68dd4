import assert from "node:assert/strict";
import { SCHEMES } from "../../../core/catalog.ts";
import { colorDistance } from "../../../pipelines/charts/color.ts";
import { configStyles } from "../../../pipelines/charts/config_styles.ts";
import { STYLED_SCHEMES, styleOf, stylesFor } from "../../../pipelines/charts/style.ts";
import { ALL_SCHEMES } from "../../../pipelines/figures/setups/cellular.ts";
import { configOf } from "../../../pipelines/run/configs.ts";
import { assertNear } from "../../support/assert.ts";

const pairs = (items) => items.flatMap((a, i) => items.slice(0, i).map((b) => [a, b]));
const alike = (styles) => pairs(styles).filter(([a, b]) => colorDistance(a.color, b.color) < 0.12);

Deno.test("colour distance is Oklab's", () => {
  assertNear(colorDistance("#000000", "#FFFFFF"), 1, 0.001);
  // CSS Color 4 gives red as oklab(0.628 0.225 0.126), and blue as oklab(0.452 -0.032 -0.312).
  assertNear(colorDistance("#FF0000", "#0000FF"), Math.hypot(0.176, 0.257, 0.438), 0.002);
});

Deno.test("every scheme has a colour of its own, and those of Figure 7 a shape too", () => {
  assert.deepEqual(SCHEMES.filter(({ label }) => !styleOf(label)), []);
  assert.deepEqual(alike(STYLED_SCHEMES.map(styleOf)), []);
  const shapes = ALL_SCHEMES.map((id) => styleOf(configOf(id).label).shape);
  assert.equal(new Set(shapes).size, ALL_SCHEMES.length);
});

Deno.test("other series avoid the colours of the schemes beside them", () => {
  assert.deepEqual(alike(stylesFor(["a", "Cubic", "b", "c", "Copa", "d", "BBR", "e"], {})), []);
});

Deno.test("two added schemes are unlike every built-in one", () => {
  const added = [configOf("abc", { eta: 0.9 }), { scheme: "mine", label: "Mine" }];
  const styles = Object.values(configStyles(added, STYLED_SCHEMES));
  assert.equal(styles.length, 2);
  assert.deepEqual(alike([...STYLED_SCHEMES.map(styleOf), ...styles]), []);
});

Deno.test("in a grid, the first parameter gives the colour and the second the shape", () => {
  const grid = [0.85, 0.9, 0.95, 0.98].map((eta) =>
    [50, 100, 133, 200].map((deltaMs) => configOf("abc", { eta, deltaMs }))
  );
  const styles = configStyles([...grid.flat(), configOf("bbr")]);
  const looks = grid.map((row) => row.map(({ label }) => styles[label]));
  assert.deepEqual(alike([...looks.map(([first]) => first), styleOf("BBR")]), []);
  for (const row of looks) {
    assert.equal(new Set(row.map(({ color }) => color)).size, 1);
    assert.equal(new Set(row.map(({ shape }) => shape)).size, 4);
    assert.deepEqual(row.map(({ shape }) => shape), looks[0].map(({ shape }) => shape));
  }
});
