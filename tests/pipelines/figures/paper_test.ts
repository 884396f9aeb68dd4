/** The paper's values in the charts, and the sentences that set ours beside them. */
import assert from "node:assert/strict";
import { FIGURES } from "../../../pipelines/figures/index.ts";
import { answerOf, findingOf } from "../../../pipelines/figures/judge.ts";
import { PAPER_PARTS } from "../../../pipelines/figures/paper_order.ts";
import { PAPER_FIGURES } from "../../../pipelines/figures/stored.ts";
import { readGolden } from "../../../pipelines/goldens/files.ts";
import { assertNear } from "../../support/assert.ts";
import { figureOf, goldenRows, goldenSpec, pointsOf } from "../../support/drawn.ts";

/** A key of the legend has no place on the axes. */
const drawn = (id, series = "Paper's value") =>
  pointsOf(goldenSpec("lte", id)).filter((point) => point.series === series && !point.shape);
const valuesIn = (points, row) => points.filter(({ y }) => y === row).map(({ x }) => x);
const claimsOf = (id) => readGolden("lte", "claims").filter(({ figure }) => figure === id);

Deno.test("the charts mark the numbers that the paper gives", () => {
  // From the table in Section 1: 0.67 × 78% and 0.84 × 242 ms. Section 7.3 has XCPw at 1.4 × 242 ms.
  assert.deepEqual(valuesIn(drawn("fig8"), "Cubic+CoDel"), [52.26, 203.28]);
  assert.deepEqual(valuesIn(drawn("fig8"), "XCPw"), [338.8]);
  assert.deepEqual(valuesIn(drawn("fig8"), "Vegas"), []);
  assert.deepEqual(valuesIn(drawn("fig18"), "RCP"), [65]);
  assert.deepEqual(valuesIn(drawn("pk-abc"), "PK-ABC"), [90, 28]);
  assert.deepEqual(["BBR", "Copa"].flatMap((row) => valuesIn(drawn("fig9"), row)), [2.2, 41]);
  const bands = drawn("fig13", "Paper's range").filter(({ type }) => type === "rect");
  assert.deepEqual(bands.map(({ y, y2 }) => [y, y2]), [[0.95, 1.05], [1.17, 2.65]]);
  const [range] = drawn("fig17", "Paper's range, relative to ABC");
  const abcMs = goldenRows("lte", "fig17")[0].mean_delay_ms;
  assertNear(range.x / abcMs, 1.7, 1e-4);
  assertNear(range.x2 / abcMs, 3.4, 1e-4);
});

Deno.test("Figure 8 has each scheme's mean, and a dot for each trace", () => {
  const rows = goldenRows("lte", "fig8").filter(({ scheme }) => scheme === "Copa");
  const delays = (series) => valuesIn(drawn("fig8", series), "Copa");
  assert.deepEqual(delays("Copa").slice(1), [rows[0].p95_delay_ms]);
  assert.deepEqual(delays("One trace").slice(8), rows.slice(1).map((row) => row.p95_delay_ms));
});

Deno.test("the report's order has every figure once, and the numbered ones by number", () => {
  const ids = Object.values(PAPER_PARTS).flat();
  assert.deepEqual(ids.toSorted(), FIGURES.map(({ id }) => id).sort());
  const numbered = Array.from({ length: 21 }, (_, i) => `fig${i + 1}`);
  assert.deepEqual(ids.filter((id) => id.startsWith("fig")), numbered);
});

Deno.test("each of the paper's figures has its conclusion, and a finding with numbers", () => {
  for (const figure of PAPER_FIGURES) {
    assert.match(figure.conclusion, /\.$/, figure.id);
    const finding = findingOf(figure, goldenRows("lte", figure.id), claimsOf(figure.id));
    assert.match(finding, /\d.*\.$/, figure.id);
    assert.doesNotMatch(finding, /undefined|null/, figure.id);
  }
});

Deno.test("a finding follows the numbers either way, and is withheld if one is missing", () => {
  const finding = (abc) => {
    const rows = goldenRows("lte", "fig8").map((row) => (
      { ...row, utilization: 0.5, p95_delay_ms: 200, ...(row.scheme === "ABC" && abc) }
    ));
    return findingOf(figureOf("fig8"), rows, claimsOf("fig8"));
  };
  assert.match(finding({ utilization: 0.75 }), /utilization is 50% higher than Cubic\+CoDel's/);
  assert.match(finding({ utilization: 0.4 }), /utilization is 20% lower than Cubic\+CoDel's/);
  assert.match(finding({ p95_delay_ms: NaN }), /^Some flows delivered nothing/);
});

Deno.test("a figure's answer is withheld if its flows had no delay", () => {
  for (const id of ["today", "l4s", "ect1"]) {
    const rows = goldenRows("lte", id).map((row) => ({
      ...row,
      p95_delay_ms: NaN,
      p95_queue_ms: NaN,
    }));
    assert.match(answerOf(figureOf(id), rows), /^Some flows delivered nothing/, id);
  }
});
