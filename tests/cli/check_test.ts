/** How `figures` ends: its summary, `--check`, `--misses` and `--abc`. */
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { summaryText } from "../../cli/scorecard.ts";
import { FIGURES } from "../../pipelines/figures/index.ts";
import { goldenClaims } from "../../pipelines/goldens/docs.ts";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import {
  abcsim,
  contents,
  ROOT,
  scratch,
  SMALL_TRACE,
  succeeds,
  TEST_CACHE,
} from "../support/cli.ts";

const SYNTHETIC = ["--traces", "synthetic"];
const env = { ABCSIM_CACHE: TEST_CACHE };

Deno.test("the summary of all the figures fits 20 lines of 100 columns, even if all differ", () => {
  const claims = goldenClaims("paper");
  const lines = summaryText({
    items: FIGURES.map((figure) => ({
      figure,
      claims: claims.filter((c) => c.figure === figure.id),
    })),
    set: { name: "synthetic", kind: "synthetic" },
    abc: "paper",
    comparison: { moved: new Map(FIGURES.map(({ id }) => [id, ["moved"]])) },
    reportPath: "results/index.html",
  }).split("\n");
  assert.ok(lines.length <= 20 && lines.every((line) => line.length <= 100), lines.join("\n"));
  assert.match(
    lines.join("\n"),
    /SYNTHETIC[^]*main result holds[^]*nearest rival[^]*128 claims[^]*DIFFER[^]*index\.html$/,
  );
});

Deno.test("--check passes on the committed results, and names a claim or a cell that differs", async () => {
  const root = scratch();
  for (
    const name of [
      "cli",
      "core",
      "data",
      "deno.json",
      "deno.lock",
      "LICENSE",
      "examples",
      "mod.ts",
      "package.json",
      "pipelines",
      "playground",
      "results/golden",
      "validation",
    ]
  ) {
    cpSync(ROOT + name, `${root}/${name}`, { recursive: true });
  }
  const cwd = scratch();
  const run = (...flags) =>
    abcsim(["pk-abc", ...SYNTHETIC, ...flags], { cwd, env, root: `${root}/` });
  const spoil = (name, before, after) => {
    const path = `${root}/results/golden/synthetic/${name}.csv`;
    Deno.writeTextFileSync(path, Deno.readTextFileSync(path).replace(before, after));
  };
  const same = await run("--check");
  assert.equal(same.code, 0, same.stderr);
  assert.match(same.stdout, /Committed results: match \(4 claims and the data of 1 figure\)/);

  spoil("pk-abc", /,28\n/, ",29\n");
  spoil("claims-authors", /(?<=pk-abc\.abc-queue,.*97 ms,)\d+/, "1234");
  const cell = await run("--check");
  assert.equal(cell.code, 1);
  assert.match(cell.stdout, /pk-abc\.csv, row 2 \(PK-ABC, .*paper_p95_queue_ms: was 29, is 28/);
  const claim = await run("--check", "--abc", "authors");
  assert.equal(claim.code, 1);
  assert.match(claim.stdout, /pk-abc\.abc-queue.*column measured: was 1234 ms/);
  const unchecked = await run();
  assert.equal(unchecked.code, 0);
  assert.match(unchecked.stdout, /Committed results: DIFFER in pk-abc/);
});

Deno.test("--check refuses to run with nothing to compare, even for a folder called lte", async () => {
  const cwd = scratch({ "lte/a.down": SMALL_TRACE });
  for (
    const [args, message] of [
      [["fig2", "--traces", "./lte", "--check"], /no committed results for your own traces/],
      [["l4s", ...SYNTHETIC, "--abc", "authors", "--check"], /these figures have none/],
      [["fig2", "--abc", "author"], /--abc: unknown variant "author"/],
    ]
  ) {
    const { code, stderr } = await abcsim(args, { cwd, env });
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
  assert.equal(existsSync(`${cwd}/results`), false);
});

Deno.test("the claims that miss are listed only with --misses", async () => {
  const cwd = scratch();
  const make = (...flags) => succeeds(["pk-abc", ...SYNTHETIC, ...flags], { cwd, env });
  assert.doesNotMatch(await make(), /pk-abc\.pk-abc-queue/);
  assert.match(await make("--misses"), /: pk-abc\.pk-abc-queue: .*paper: 28 ms/);
});

Deno.test("--abc authors runs the variant, and every output says so", async () => {
  const cwd = scratch({ "mine/a.down": SMALL_TRACE });
  const make = (id, ...flags) => abcsim([id, "--traces", "mine", ...flags], { cwd, env });
  const added = ["--with", "abc:variant=paper,abc:variant=authors"];
  const { stdout } = await make("game", "--abc", "authors", ...added);
  assert.match(stdout, /^ABC: as released by its authors/m);
  const files = contents(`${cwd}/results`);
  const [own, printed, released] = fromCsv(files["game.csv"]).slice(2).map((row) =>
    row.utilization
  );
  assert.ok(own === released && own !== printed);
  for (const name of ["game.svg", "game.md", "game.tex", "index.html"]) {
    assert.match(files[name], /as released by its authors/, name);
  }
  assert.equal(fromCsv(files["claims.csv"])[0].abc, "authors");
  const [record] = JSON.parse(files["provenance.json"]).figures;
  assert.match(record.command, /--abc authors/);

  assert.match((await make("fig2")).stderr, /now mixes variants of ABC; the authors' is in game/);
  assert.match(contents(`${cwd}/results`)["index.html"], /mixes two variants of ABC/);
});
