/** Figures from an empty cache. These are too slow to run before every commit. */
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { abcsim, contents, ROOT, scratch, start, succeeds } from "../support/cli.ts";

Deno.test("the bytes are the same on one worker or two, cold or warm, and hold no path", async () => {
  const cwd = scratch();
  const make = async (out, flags) => {
    const args = `figures pk-abc fig7 --format svg,png,pdf --out ${out} ${flags}`.split(" ");
    await succeeds([...args, "--traces", "synthetic"], { cwd });
    return contents(`${cwd}/${out}`);
  };
  const one = await make("one", "--jobs 1 --no-cache");
  const endings = (id, more = []) =>
    ["csv", "pdf", "png", "svg", "vl.json", ...more].map((ending) => `${id}.${ending}`);
  assert.deepEqual(
    Object.keys(one),
    [
      ...endings("fig7"),
      ...endings("pk-abc", ["md", "tex"]),
      "claims.csv",
      "index.html",
      "playground.html",
      "provenance.json",
    ].sort(),
  );
  assert.equal(existsSync(`${cwd}/.cache`), false);
  for (const out of ["two", "warm"]) {
    const other = await make(out, "--jobs 2");
    assert.deepEqual(Object.keys(one).filter((name) => one[name] !== other[name]), []);
  }
  assert.ok(Object.values(one).every((text) => !text.includes(cwd) && !text.includes(ROOT)));
  assert.ok(
    ["fig7.svg", "pk-abc.tex", "pk-abc.md", "index.html"].every((name) =>
      one[name].includes("SYNTHETIC")
    ),
  );
});

Deno.test("an interrupted figure leaves no file in the results, and the next one resumes", async () => {
  const cwd = scratch();
  const args = ["fig7", "--traces", "synthetic", "--jobs", "1"];
  const child = start(args, { cwd });
  const cached = () =>
    existsSync(`${cwd}/.cache/runs`) && readdirSync(`${cwd}/.cache/runs`).length >= 3;
  let ended = false;
  const output = child.output().finally(() => ended = true);
  while (!ended && !cached()) await new Promise((resolve) => setTimeout(resolve, 10));
  child.kill("SIGINT");
  assert.equal((await output).code, 130);
  assert.deepEqual(readdirSync(`${cwd}/results`), []);
  const { code, stderr } = await abcsim(args, { cwd });
  assert.equal(code, 0);
  assert.ok(Number(/Simulating \S+ 0\/(\d+)/.exec(stderr)[1]) < 36, stderr);
});
