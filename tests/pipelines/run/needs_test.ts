/** The cache gives what a fresh run would, whatever a user's scheme depends on. */
import assert from "node:assert/strict";
import { pathScenario, simulate } from "../../../mod.ts";
import { Cache } from "../../../pipelines/run/cache.ts";
import { runAll } from "../../../pipelines/run/runner.ts";
import { sourcesOf } from "../../../pipelines/run/sources.ts";
import { loadUserScheme } from "../../../pipelines/run/user_scheme.ts";
import { scratch } from "../../support/cli.ts";
import { fixed } from "../../support/runs.ts";

const short = (scheme, more) => pathScenario({ scheme, link: fixed(12), durationS: 1, ...more });

/** A scheme whose window is the value of `window` at the start of a run. */
const schemeOf = (window, head = "", id = "mine") =>
  `const beside = (name) => new URL(name, import.meta.url); ${head}
  export default { id: "${id}", controller: () => ({ cwndPackets: ${window}, onAck() {} }) };`;

/** The window of each run, and how many runs the cache did not have. */
async function outcome(paths, cache, seeds = [1]) {
  const userSchemes = await Promise.all(paths.map(loadUserScheme));
  const scenarios = seeds.flatMap((seed) =>
    userSchemes.map(({ scheme }) => short(scheme.id, { seed, binMs: 1000 }))
  );
  let runs;
  const onProgress = (_, total) => runs = total;
  const results = await runAll(scenarios, { traces: {}, userSchemes, cache, jobs: 1, onProgress });
  return [...results.map(({ series }) => series.flows[0].probes.cwndPackets[0]), `${runs} run`];
}

const READ = `Number(Deno.readTextFileSync(beside("w" + ".json")))`;

for (
  const [how, text] of Object.entries({
    "on import": schemeOf("w", `const w = Number(await Deno.readTextFile(beside("w.json")));`),
    "in a run": schemeOf(READ),
    "in the first run only": schemeOf(`w ??= ${READ}`, "let w;"),
  })
) {
  Deno.test(`a scheme that reads a file ${how} is cached until the file changes`, async () => {
    const folder = scratch({ "mine.js": text, "w.json": "10" });
    const cache = new Cache(scratch());
    const again = (seeds) => outcome([`${folder}/mine.js`], cache, seeds);
    assert.deepEqual(await again([1, 2]), [10, 10, "2 run"]);
    assert.deepEqual(await again([1, 2]), [10, 10, "0 run"]);
    Deno.writeTextFileSync(`${folder}/w.json`, "20");
    assert.deepEqual(await again([2]), [20, "1 run"]);
  });
}

Deno.test("a file that was missing, and a variable that was unset, count too", async () => {
  const name = `ABCSIM_TEST_${crypto.randomUUID()}`;
  const head = `let w = 10; try { w = ${READ}; } catch {}`;
  const folder = scratch({ "mine.js": schemeOf(`+(Deno.env.get("${name}") ?? w)`, head) });
  const cache = new Cache(scratch());
  const again = () => outcome([`${folder}/mine.js`], cache);
  assert.deepEqual([await again(), await again()], [[10, "1 run"], [10, "0 run"]]);
  Deno.writeTextFileSync(`${folder}/w.json`, "20");
  assert.deepEqual(await again(), [20, "1 run"]);
  Deno.env.set(name, "30");
  assert.deepEqual(await again(), [30, "1 run"]);
});

Deno.test("a copy of a scheme in another folder has that folder's weights", async () => {
  const cache = new Cache(scratch());
  for (const window of [10, 20]) {
    const folder = scratch({ "mine.js": schemeOf(READ), "w.json": `${window}` });
    assert.deepEqual(await outcome([`${folder}/mine.js`], cache), [window, "1 run"]);
  }
});

Deno.test("what cannot be checked is not cached, is named, and costs no other scheme its place", async () => {
  const pure = `import "abcsim"; import { join } from "node:path"; join("a"); console.assert(1);`;
  const folder = scratch({ "pure.js": schemeOf(5, pure, "pure") });
  const first = new Cache(scratch());
  await outcome([`${folder}/pure.js`], first);
  assert.equal(first.unfollowed, undefined);
  for (
    const [what, use] of Object.entries({
      "Math.random": "Math.random()",
      "Date": "Date.now()",
      "process": "process.env.HOME",
      "Deno.statSync": `Deno.statSync(".")`,
      "node:fs": `import "node:fs"`,
    })
  ) {
    const path = `${scratch({ "mine.js": schemeOf(10, `${use};`) })}/mine.js`;
    const cache = new Cache(first.folder);
    await outcome([path], cache);
    assert.equal(cache.unfollowed, `mine.js uses ${what}`);
    if (what !== "Date") continue;
    assert.deepEqual(await outcome([path, `${folder}/pure.js`], cache), [10, 5, "1 run"]);
  }
});

Deno.test("every spelling of an import is followed, or stops the caching", () => {
  const sources = (line, text) =>
    sourcesOf(`${scratch({ "mine.js": line, "a b.js": text, "w": text, "w.json": text })}/mine.js`);
  for (
    const line of [
      `import w from './w.json' with { type: "json" }`,
      `export*from/* why */"./a%20b.js?v=1"`,
      `// taken from "\nimport "./w"`,
      `import // why\r\n"./w"`,
      `await import(\n"./a b.js")`,
    ]
  ) {
    assert.notEqual(sources(line, "1").codeDigest, sources(line, "2").codeDigest, line);
    assert.equal(sources(line, "1").unfollowed, undefined, line);
  }
  for (const line of ["import(`./${n}.js`)", `import("../" + n)`, `import "fs"`, `import "yaml"`]) {
    assert.ok(sources(line, "").unfollowed, line);
  }
});

Deno.test("a scheme that is edited after it was keyed is not run under the old key", async () => {
  const path = `${scratch({ "mine.js": schemeOf(10) })}/mine.js`;
  const userSchemes = [await loadUserScheme(path)];
  Deno.writeTextFileSync(path, schemeOf(20));
  await assert.rejects(runAll([short("mine")], { traces: {}, userSchemes }), /its code changed/);
});

Deno.test("the delay of no packets is NaN from a worker and from the cache", async () => {
  const scenario = short("cubic", { lossRate: 1 });
  const options = { traces: {}, cache: new Cache(scratch()) };
  assert.ok(Number.isNaN(simulate(scenario).p95DelayMs));
  assert.deepEqual(await runAll([scenario], options), [simulate(scenario)]);
  assert.deepEqual(await runAll([scenario], options), [simulate(scenario)]);
});
