/** The figures whose points have labels, as they are drawn from the committed results. */
import assert from "node:assert/strict";
import { collisions, goldenRows, goldenSpec, itemsOf, ofType } from "../../support/drawn.ts";

const SCATTERS = ["fig7", "fig9", "fig16", "today", "l4s"];

const distance = ({ x, y }, { box }) =>
  Math.hypot(Math.max(0, box.x1 - x, x - box.x2), Math.max(0, box.y1 - y, y - box.y2));

/** The labels that a reader could not match with their marks. */
function strays(items) {
  return items.filter((item) => item.type === "text" && item.datum?.isBold !== undefined)
    .filter((label) => {
      const near = items.filter(({ panel }) => panel === label.panel);
      const [nearest] = ofType(near, "symbol").sort((a, b) =>
        distance(a, label) - distance(b, label)
      );
      const isBeside = nearest.series === label.series && distance(nearest, label) < 12;
      const hasLeader = ofType(near, "rule").some(({ series, datum, x, y, box }) =>
        series === label.series && datum.x2 !== undefined &&
        Math.hypot(box.x2 - box.x1, box.y2 - box.y1) < 45 &&
        distance({ x: x + datum.x2 - datum.x, y: y + datum.y2 - datum.y }, label) < 6
      );
      return !isBeside && !hasLeader;
    }).map(({ text }) => text);
}

for (const set of ["synthetic", "lte"]) {
  Deno.test(`${set}: labels are clear of each other and of other marks, and near their own`, async () => {
    for (const id of [...SCATTERS, "fig11", "fig21"]) {
      const spec = goldenSpec(set, id);
      // Only the recordings are tried in the layout for phones too, to save time.
      for (const vconcat of [spec.vconcat, set === "lte" && spec.usermeta.narrow].filter(Boolean)) {
        const items = await itemsOf({ ...spec, vconcat });
        assert.deepEqual(collisions(items), [], id);
        if (SCATTERS.includes(id)) assert.deepEqual(strays(items), [], id);
        const labelled = items.filter(({ datum }) => datum?.isBold !== undefined);
        const expected = goldenRows(set, id)
          .map((row) => id === "l4s" ? String(row.threshold_ms) : row.scheme);
        assert.deepEqual(new Set(labelled.map(({ text }) => text)), new Set(expected), id);
      }
    }
  });

  Deno.test(`${set}: each panel of Figure 7 shows XCP and XCPw apart`, async () => {
    const marks = ofType(await itemsOf(goldenSpec(set, "fig7")), "symbol");
    const gaps = [...Map.groupBy(marks, ({ panel }) => panel).values()].flatMap((own) => {
      const [a, b] = ["XCP", "XCPw"].map((name) => own.find(({ series }) => series === name));
      return a ? [Math.hypot(a.x - b.x, a.y - b.y)] : [];
    });
    assert.equal(gaps.filter((gap) => gap > 9).length, 3, String(gaps));
  });
}
