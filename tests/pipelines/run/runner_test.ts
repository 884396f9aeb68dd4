import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathScenario, RunError, simulate } from "../../../mod.ts";
import { writeFiles } from "../../../pipelines/host/files.ts";
import { Cache, sourceDigest } from "../../../pipelines/run/cache.ts";
import { keyer, runAll, runEach } from "../../../pipelines/run/runner.ts";
import { loadUserScheme } from "../../../pipelines/run/user_scheme.ts";
import { scratch } from "../../support/cli.ts";
import { fixed, traceOf } from "../../support/runs.ts";

const short = (scheme, more) => pathScenario({ scheme, link: fixed(12), durationS: 2, ...more });
const onTrace = (trace) => short("cubic", { link: { kind: "trace", trace } });

/** The results, and how many runs it took. */
async function counted(scenarios, options) {
  let runs;
  const results = await runAll(scenarios, {
    traces: {},
    onProgress: (_, total) => runs = total,
    ...options,
  });
  return { results, runs };
}

Deno.test("equal scenarios run once, in any order of keys, and give what simulate gives", async () => {
  const { durationS, ...rest } = short("abc");
  const { results, runs } = await counted([short("abc"), short("bbr"), { ...rest, durationS }]);
  assert.equal(runs, 2);
  assert.deepEqual(results, ["abc", "bbr", "abc"].map((scheme) => simulate(short(scheme))));
});

Deno.test("a cached run is not made again, unless its entry is damaged", async () => {
  const cache = new Cache(scratch());
  const scenarios = ["abc", "cubic", "reno", "vegas"].map((scheme) => short(scheme));
  const cold = await counted(scenarios, { cache });
  assert.deepEqual(await counted(scenarios, { cache }), { results: cold.results, runs: 0 });
  const [a, b, c, d] = readdirSync(cache.folder, { recursive: true }).map((name) =>
    join(cache.folder, name)
  )
    .filter((path) => statSync(path).isFile());
  Deno.truncateSync(a, 100);
  Deno.writeFileSync(b, Deno.readFileSync(b).map((byte, i) => i === 200 ? byte ^ 1 : byte));
  Deno.copyFileSync(d, c);
  assert.deepEqual(await counted(scenarios, { cache }), { results: cold.results, runs: 3 });
});

Deno.test("a cache that cannot be written costs only time", async () => {
  const cache = new Cache(join(scratch({ file: "" }), "file"));
  assert.equal((await counted([short("abc")], { cache })).results.length, 1);
  assert.match(cache.failure, /cannot write/);
});

Deno.test("a key follows a trace's contents, not its name", () => {
  const keyOf = keyer({ traces: { a: traceOf([1, 3]), b: traceOf([1, 3]), c: traceOf([2, 3]) } });
  assert.equal(keyOf(onTrace("a")), keyOf(onTrace("b")));
  assert.notEqual(keyOf(onTrace("a")), keyOf(onTrace("c")));
});

Deno.test("a key follows the simulator's source, in any of its folders", () => {
  const digest = (text) =>
    sourceDigest(["core"], scratch({ "core/a.ts": "", "core/deep/b.ts": text }));
  assert.equal(digest("1"), digest("1"));
  assert.notEqual(digest("1"), digest("2"));
});

Deno.test("a key follows a user's scheme and the files that it imports, and only where it is used", async () => {
  const folder = scratch({
    "lib/window.ts": "",
    "mine.ts": `import * as window from "./lib/window.ts";
      export default { id: "mine", controller: () => ({ ...window, onAck() {} }) };`,
  });
  const keys = async (window) => {
    Deno.writeTextFileSync(`${folder}/lib/window.ts`, `export const cwndPackets = ${window};`);
    const keyOf = keyer({
      traces: {},
      userSchemes: [await loadUserScheme(join(folder, "mine.ts"))],
    });
    return [keyOf(short("mine")), keyOf(short("abc"))];
  };
  const [before, after] = [await keys(10), await keys(20)];
  assert.deepEqual(before.map((key, i) => key === after[i]), [false, true]);
});

Deno.test("a scheme that loops for ever is stopped and named, and the other runs go on", async () => {
  const folder = scratch({
    "stuck.js": `export default { id: "stuck", controller: () => ({
      cwndPackets: 10, onAck({ nowUs }) { while (nowUs > 1e6); } }) };`,
  });
  const userSchemes = [await loadUserScheme(join(folder, "stuck.js"))];
  const [stuck, next] = await runEach([short("stuck"), short("abc")], {
    traces: {},
    userSchemes,
    jobs: 1,
    patienceS: 2,
  });
  assert.ok(stuck instanceof RunError);
  assert.match(
    stuck.message,
    /^scheme "stuck" failed at 1\.0\d0 s of simulated time: time did not advance/,
  );
  assert.deepEqual(next, simulate(short("abc")));
});

Deno.test("if one of several files cannot be written, none is replaced and nothing is left over", () => {
  const folder = scratch({ "a.csv": "old", "blocked": "" });
  assert.throws(
    () => writeFiles([[join(folder, "a.csv"), "new"], [join(folder, "blocked/b.csv"), "new"]]),
    /b\.csv: cannot write/,
  );
  assert.deepEqual([readdirSync(folder).sort(), Deno.readTextFileSync(join(folder, "a.csv"))], [[
    "a.csv",
    "blocked",
  ], "old"]);
});
