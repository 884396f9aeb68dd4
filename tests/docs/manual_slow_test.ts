import assert from "node:assert/strict";
import { loadSweep } from "../../pipelines/experiments/file/read.ts";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { assertBetween } from "../support/assert.ts";
import { ROOT, scratch } from "../support/cli.ts";
import {
  COMMANDS,
  PERFORMANCE,
  RECIPES,
  recipesIn,
  rerun,
  withRanges,
  withSettings,
} from "./pages.ts";

const STALE = "out of date; run `deno run -A tests/docs/remake.ts`";
const recipes = recipesIn(Deno.readTextFileSync(RECIPES)).slice(1);

Deno.test("the manual's table of settings is the program's", () => {
  const page = Deno.readTextFileSync(COMMANDS);
  assert.match(page, /`--rtt MS` +\| `rtts_ms` +\| 100 /);
  assert.ok(withSettings(page) === page, STALE);
});

Deno.test("the manual's ranges are the benchmark's", () => {
  const page = Deno.readTextFileSync(PERFORMANCE);
  assert.match(page, /sim \/ lean ns-2, 1000 s +\| +\d/);
  assert.ok(withRanges(page) === page, STALE);
});

for (const recipe of recipes) {
  Deno.test(`recipe: ${/^## (.*)/.exec(recipe)[1]}`, async () => {
    const blank = recipe.replace(/(?<=^```text\n)[^`]+/m, "");
    assert.notEqual(blank, recipe);
    assert.ok(await rerun(blank) === recipe, STALE);
  });
}

Deno.test("the recipes' words fit the figures beside them", () => {
  const [fairness, codel, _video, slowdown] = recipes;
  const cell = (recipe, start, index) =>
    parseFloat(recipe.split("\n").findLast((line) => line.startsWith(start)).split(/ {2,}/)[index]);
  assert.ok(cell(fairness, "cubic ", 3) > 90, "Cubic takes nearly everything");
  assert.ok(cell(codel, "delay-target ", 6) < 20, "the scheme never gets to 40 ms");
  const rows = fromCsv(/```csv\n([^`]*)/.exec(slowdown)[1]);
  const [before, during, after] = ["11.5", "12", "13"].map((s) =>
    rows.find((row) => row.time_s === s)
  );
  assert.deepEqual([during.capacity_mbps, after.capacity_mbps], ["0", before.capacity_mbps]);
  assert.ok(after.throughput_mbps < 0.8 * before.throughput_mbps);
  assert.ok(after.cwnd_packets < 0.8 * before.cwnd_packets);
});

Deno.test("so do those on queues, workloads, uploads and policers", () => {
  const [aqm, web, upload, policer] = recipes.slice(5);
  const cell = (recipe, line, index) =>
    parseFloat(recipe.split("\n").find((each) => line.test(each)).split(/ {2,}/)[index]);
  assertBetween(cell(aqm, /^cubic\+once/, 6), 15, 20, "the p95 queuing delay");
  assert.ok(cell(aqm, /^cubic\+once/, 4) > cell(aqm, /^cubic\+codel/, 4));
  assert.equal(cell(aqm, /^cubic:ecn/, 9), 0);
  const smallest = (scheme) => cell(web, new RegExp(`^${scheme} .*up to 10 kB`), 5);
  assertBetween(smallest("cubic") / smallest("cubic.fq-codel"), 3.5, 4.5, "the slowdown");
  for (const scheme of [/^cubic /, /^bbr /, /^abc /]) {
    assertBetween(cell(upload, scheme, 12), 900, 1100, "the p95 RTT");
    assert.ok(cell(upload, scheme, 8) < 200 && cell(upload, scheme, 3) >= cell(upload, /^bbr /, 3));
  }
  const [first, ...policed] = fromCsv(/```csv\n([^`]*)/.exec(policer)[1]).slice(0, 5);
  assert.ok(first.pacing_mbps > 20);
  for (const row of policed) assertBetween(Number(row.pacing_mbps), 5, 5.5, "the pace");
});

Deno.test("the sweep files in the manual that name no file of the reader's open", async () => {
  const files = [...Deno.readTextFileSync(`${ROOT}docs/sweeps.md`).matchAll(/```yaml\n([^`]*)/g)]
    .map(([, text]) => text).filter((text) => !text.includes("./"));
  const counts = [];
  for (const text of files) {
    counts.push((await loadSweep(`${scratch({ grid: text })}/grid`, "grid")).runs.length);
  }
  assert.deepEqual(counts, [3 * 2 * 2 * 2, 2 * 2 * 3, 2 * 5]);
});
