import assert from "node:assert/strict";
import { Random } from "../../core/engine/random.ts";
import { loadTraceSet } from "../../pipelines/traces/sets/sets.ts";
import { heldOf } from "../../playground/build/held.ts";
import { playgroundOf, scriptsOf } from "../../playground/build/page.ts";
import { ROOT, scratch } from "../support/cli.ts";
import { cachedRuns } from "../support/goldens.ts";

function noise(name, length) {
  const random = new Random(1, name);
  const timesMs = Uint32Array.from({ length }, (_, i) => i + 1);
  return {
    name,
    format: "csv",
    trace: { timesMs, counts: timesMs.map(() => random.below(2 ** 24)) },
  };
}

Deno.test("the page", async (t) => {
  const odd = "</script><!--";
  const traces = [noise("large", 1_200_000), noise("small", 10), noise(odd, 10)];
  const set = { name: "mine", kind: "user", traces, downlink: odd, uplink: "small", notes: [] };
  const cache = cachedRuns();
  const scripts = await scriptsOf(cache);
  const { html, notes, linkTo } = playgroundOf(set, scripts);

  await t.step("leaves out what would take it over 5 MB, and says so", () => {
    const { held } = JSON.parse(/id="data">(.*?)<\/script>/s.exec(html)[1]);
    assert.deepEqual(held.map(({ source }) => source), [`./mine/${odd}`, "./mine/small"]);
    assert.match(notes.join("\n"), /^note: large does not fit/);
    assert.ok(new Blob([html]).size < 5e6);
  });

  await t.step("holds no path of this machine, and the licences of its libraries", () => {
    assert.ok(!html.includes(ROOT) && !html.includes("/npm/registry"));
    for (const author of ["Jason Miller", "Marijn Haverbeke", "Mike Bostock"]) {
      assert.match(html, new RegExp(`Copyright .*${author}`));
    }
  });

  await t.step("has about 1.2 MB of scripts", () => {
    assert.ok(scripts.page.length + scripts.worker.length < 1.3e6);
  });

  await t.step("takes its scripts from the cache the second time", async () => {
    cache.put = () => assert.fail("bundled again");
    assert.deepEqual(await scriptsOf(cache), scripts);
  });

  await t.step("is linked only from figures that it can show, on its own traces", () => {
    assert.equal(linkTo("fig17", "mine"), "playground.html#start=fig8");
    assert.equal(linkTo("stability"), "playground.html#start=stability");
    assert.deepEqual([linkTo("fig17", "lte"), linkTo("fig5")], [undefined, undefined]);
  });
});

Deno.test("the command for a file of a folder has only the flags that the file needed", async () => {
  const folder = scratch({
    "bare.txt": "1.5\n3.5\n2.5\n",
    "named.csv": "rate_kbps\n1500\n3500\n",
    "whole.csv": "time_s,rate_kbps\n0,1500\n1,3500\n2,900\n",
  });
  const reading = { unit: "Mbit/s", intervalMs: 500, column: undefined };
  const held = heldOf(await loadTraceSet(folder, reading), 1e6);
  assert.deepEqual(held.map((each) => each.reading), [{ unit: "Mbit/s", intervalMs: 500 }, {
    intervalMs: 500,
  }, {}]);
});
