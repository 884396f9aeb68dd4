import assert from "node:assert/strict";
import { ABC_VARIANTS } from "../../../core/abc/variant.ts";
import { evaluate } from "../../../pipelines/figures/evaluate.ts";
import { fig1 } from "../../../pipelines/figures/fig1.ts";
import { fig3 } from "../../../pipelines/figures/fig3.ts";
import { fig7 } from "../../../pipelines/figures/fig7.ts";
import {
  computeGoldens,
  computeRepeats,
  computeSyntheticComparison,
} from "../../../pipelines/goldens/compute.ts";
import {
  CLAIMS,
  differences,
  goldenPath,
  ofVariant,
  readGolden,
  REPEATS,
  SYNTHETIC_COMPARISON,
} from "../../../pipelines/goldens/files.ts";
import { fromCsv, toCsv } from "../../../pipelines/tables/csv.ts";
import { loadTraceSet } from "../../../pipelines/traces/sets/sets.ts";
import { ADVICE, assertGolden, assertUnchanged, cachedRuns } from "../../support/goldens.ts";

const recordings = Deno.env.get("ABCSIM_TRACES");
/** The two sets share the figures that use no trace. */
const cache = cachedRuns();

for (const set of ["synthetic", "lte"]) {
  Deno.test(`every figure on the ${set} set is as in its golden`, {
    ignore: set === "lte" && !recordings,
  }, async () => {
    assertGolden(set, await computeGoldens(set, { cache }));
  });
}

for (const abc of ABC_VARIANTS) {
  const repeats = () => readGolden("lte", ofVariant(REPEATS, abc));

  Deno.test(`the golden repeats begin with the golden claims: ${abc}`, () => {
    assert.deepEqual(
      repeats().map((row) => [row.id, row.measured_1, row.verdict]),
      readGolden("lte", ofVariant(CLAIMS, abc)).map((row) => [row.id, row.measured, row.verdict]),
      ADVICE,
    );
  });

  // All of them would take five times as long; with the test above, two show that they are current.
  Deno.test(
    `the repeats of two figures are as in their golden: ${abc}`,
    { ignore: !recordings },
    async () => {
      const golden = repeats().filter((row) => ["fig1", "fig3"].includes(row.figure));
      assert.deepEqual(fromCsv(await computeRepeats([fig1, fig3], { cache, abc })), golden, ADVICE);
    },
  );
}

Deno.test("the stand-ins' comparison is as in its golden", { ignore: !recordings }, async () => {
  // A folder has a recording either whole or as coarse counts, so compare the rows that both have.
  const tables = [
    Deno.readTextFileSync(goldenPath("lte", SYNTHETIC_COMPARISON)),
    await computeSyntheticComparison(recordings),
  ].map(fromCsv);
  const shared = tables.map((rows) =>
    rows.filter((_, i) => tables[0][i].source === tables[1][i].source)
  );
  assert.ok(shared[0].length >= 10);
  assertUnchanged(differences(SYNTHETIC_COMPARISON, ...shared.map((rows) => toCsv(rows))));
});

Deno.test("on the recordings, ABC is outside the frontier in Figure 7's three panels", {
  ignore: !recordings,
}, async () => {
  const [{ claims }] = await evaluate([fig7], await loadTraceSet("lte"), { cache });
  assert.deepEqual(claims.map((claim) => claim.verdict), Array(3).fill("reproduced"));
});

Deno.test("a moved cell is named by figure, row and column", () => {
  const golden = "panel,scheme,utilization\nup,ABC,0.9\nup,BBR,0.95\n";
  assert.deepEqual(differences("fig7", golden, golden), []);
  assert.deepEqual(differences("fig7", golden, golden.replace("0.95", "0.96")), [
    "fig7, row 2 (up, BBR), column utilization: was 0.95, is 0.96",
  ]);
  assert.deepEqual(differences("fig7", golden, golden + "up,PCC,1\n"), ["fig7: had 2 rows, has 3"]);
});
