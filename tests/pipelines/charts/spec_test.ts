import assert from "node:assert/strict";
import { inRows } from "../../../pipelines/charts/chart.ts";
import { toSvg } from "../../../pipelines/charts/render/svg.ts";
import { forPrint, toSpec } from "../../../pipelines/charts/spec.ts";
import { tradeoffPanel } from "../../../pipelines/charts/tradeoff.ts";
import { collisions, itemsOf, ofType, textsOf } from "../../support/drawn.ts";

const HEADING = { title: "A title", notes: ["A note"], warnings: ["A warning"] };
const scatter = (points) =>
  toSpec({ width: "column", rows: [[tradeoffPanel({ points })]] }, HEADING);
const curve = (series, y) => ({
  x: { title: "Time (s)" },
  y,
  layers: [{ kind: "line", points: [0, 1].map((x) => ({ series, x, y: 1e5 * x })) }],
});

Deno.test("in print a chart keeps its warnings, and shrinks to fit 504 by 400 pt", async () => {
  const panels = Array.from({ length: 15 }, (_, i) => curve(`Series ${i}`, { title: `Y ${i}` }));
  const { spec, widthPt } = forPrint(toSpec({ width: "page", rows: inRows(panels, 3) }, HEADING));
  const svg = await toSvg(spec);
  const [width, height] = /viewBox="0 0 (\d+) (\d+)"/.exec(svg).slice(1).map((px) => 0.72 * px);
  assert.ok(widthPt === 504 && width > 490 && width <= 504 && height <= 400, `${width} ${height}`);
  assert.deepEqual(Object.values(HEADING).map((text) => svg.includes(`>${text}<`)), [
    false,
    false,
    true,
  ]);
});

Deno.test("each row can have a legend of its own, and equal axes are labelled once", async () => {
  const y = { title: "Rate", shared: true };
  const rows = [[curve("First", y), curve("First", y)], [curve("Second", y)]];
  const items = await itemsOf(toSpec({ width: "page", rows, legendPerRow: true }, HEADING));
  const heights = (text) =>
    ofType(items, "text").filter((i) => `${i.text}` === text).map((i) => i.y);
  const [[first], [second], rates] = ["First", "Second", "Rate"].map(heights);
  assert.ok(rates.length === 2 && rates[0] < first && first < rates[1] && rates[1] < second);
  assert.equal(heights("100000").length, 2);
});

Deno.test("a mark that another would hide is drawn larger", async () => {
  const points = [["XCP", 200], ["XCPw", 200.5], ["RCP", 900]]
    .map(([label, delayMs]) => ({ label, gain: 80, delayMs }));
  const [under, over, apart] = ofType(await itemsOf(scatter(points)), "symbol");
  assert.ok(under.size > 2 * over.size && over.size === apart.size);
});

Deno.test("names that cannot stand clear of each other go into a legend", async () => {
  const points = Array.from({ length: 12 }, (_, i) => (
    { label: `A rather long name, number ${i}`, gain: 99, delayMs: 100 + i / 100 }
  ));
  const items = await itemsOf(scatter(points));
  assert.deepEqual(collisions(items), []);
  const names = textsOf(items).filter((text) => /rather/.test(text));
  assert.deepEqual(names.sort(), points.map(({ label }) => label).sort());
  const labels = items.filter(({ datum }) => datum?.isBold !== undefined);
  assert.ok(labels.length > 0 && labels.length < 12, "those that fit keep their labels");
});
