/** abcsim against the committed runs of real systems. */
import assert from "node:assert/strict";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { outside } from "../../validation/agreement.ts";
import { compare, tracesFor } from "../../validation/compare.ts";
import { asRecorded, recorded, recordOf } from "../../validation/record.ts";
import { tallies } from "../../validation/text.ts";
import { cachedRuns } from "../support/goldens.ts";

const ADVICE = "if that is meant, run `deno task validate --update`";
const committed = recorded();

/** These take a minute between them, so only `validate` runs them. */
const isSlow = ({ table, setup }) =>
  table === "modern" && (setup.link === "fixed:48" || setup.link.endsWith(".up"));

let running;
/** Every row. One that is slow or lacks its recording stands at its committed result. */
function rows() {
  return running ??= (async () => {
    const quick = committed.filter((row) => !isSlow(row));
    const traces = Deno.env.get("ABCSIM_TRACES")
      ? await tracesFor(quick.map((row) => row.setup))
      : {};
    const ran = await compare(quick, { traces, cache: cachedRuns() });
    return committed.map((row) => {
      const fresh = ran[quick.indexOf(row)];
      return fresh && fresh.verdict !== "skipped" ? fresh : row;
    });
  })();
}

for (
  const [name, within, count, least] of [
    ["abc", "2 points and 10%", 43, 38],
    ["abc, shares", "10 points", 10, 10 - 1],
    ["xcp", "2 points and 10%", 11, 9],
    ["xcp, shares", "10 points", 4, 4],
    ["kernel", "2 points and 10%", 85, 0.9 * 85],
    ["kernel, reordered", "3 points and 25%", 6, 0.75 * 6],
    ["kernel, shares", "10 points", 5, 5 - 1],
    ["completion", "5% or 3 ms", 32, 32],
    ["programs", "3 points and 15%", 20, 0.8 * 20],
    ["modern", "5 points and 25%", 121, 0.9 * 121],
    ["modern, shares", "10 points", 7, 7],
    ["linux", "3 points and 20%", 10, 10],
    ["linux, ABC", "5 points and 10%", 2, 2],
    ["wifi", "15%", 17, 17],
    ["paths", "2 points and 10%", 30, 0.85 * 30],
  ]
) {
  Deno.test(`${name}: at least ${Math.ceil(least)} of ${count} are within ${within}`, async () => {
    const tally = tallies(await rows()).find((each) =>
      each.rows === name && each.within === within
    );
    assert.equal(tally.of, count);
    assert.ok(tally.agree >= least, `only ${tally.agree}; see \`deno task validate --misses\``);
  });
}

Deno.test("the rows that miss are those listed, each with a mechanism or as unexplained", async () => {
  const listed = fromCsv(
    Deno.readTextFileSync(new URL("../../validation/misses.csv", import.meta.url)),
  );
  const missed = (await rows()).filter((row) => outside(row.ours, row.theirs, row.band).length > 0);
  assert.deepEqual(
    missed.map(({ table, name }) => `${table} ${name}`),
    listed.filter(({ mechanism }) => mechanism).map(({ table, setup }) => `${table} ${setup}`),
  );
});

Deno.test("abcsim's committed results are today's", async () => {
  const moved = (await rows())
    .filter((row, i) => JSON.stringify(asRecorded(row)) !== JSON.stringify(committed[i].ours));
  assert.ok(moved.length === 0, `${moved.length} moved, such as ${moved[0]?.name}; ${ADVICE}`);
});

Deno.test("the list of misses and the tables of the page follow from the committed results", () => {
  for (const [path, text] of recordOf(committed)) {
    assert.ok(Deno.readTextFileSync(path) === text, `${path} is out of date; ${ADVICE}`);
    if (path.endsWith(".md")) assert.equal(text.match(/<!-- validate: /g).length, 3);
  }
});
