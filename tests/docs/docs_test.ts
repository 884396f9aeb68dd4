import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ABC_VARIANTS } from "../../core/abc/variant.ts";
import config from "../../deno.json" with { type: "json" };
import { findingOf, FINDINGS, MISSES_ONLY_WITH } from "../../pipelines/claims/findings.ts";
import { isUnstable } from "../../pipelines/claims/repeats.ts";
import { FIGURES } from "../../pipelines/figures/index.ts";
import {
  docPaths,
  goldenClaims,
  picture,
  PICTURED,
  picturePath,
  refreshed,
} from "../../pipelines/goldens/docs.ts";
import { STUDIES } from "../../pipelines/studies/index.ts";
import { ROOT } from "../support/cli.ts";

const docs = docPaths().map((path) => ({ path, text: Deno.readTextFileSync(path) }));

Deno.test("every measured table in the README and the docs matches the goldens", () => {
  assert.ok(docs.filter(({ text }) => text.includes("<!-- golden: ")).length >= 4);
  for (const { path, text } of docs) {
    assert.equal(text, refreshed(text), `${path} is out of date; run \`deno task golden\``);
  }
});

Deno.test("a figure changed by hand in the README is noticed", () => {
  const edited = docs[0].text.replace(/(\| Cubic +\| +)1\./, "$12.");
  assert.notEqual(edited, docs[0].text);
  assert.equal(refreshed(edited), docs[0].text);
});

Deno.test("the docs' pictures are drawn from the goldens", async () => {
  for (const figure of PICTURED) {
    const drawn = new TextDecoder().decode(await picture(figure));
    assert.ok(drawn === Deno.readTextFileSync(picturePath(figure)), `${figure.id} is out of date`);
  }
});

Deno.test("the findings are of the claims that miss their bands, and each is in the docs", () => {
  const ids = (keep, variants = ABC_VARIANTS) =>
    variants.flatMap(goldenClaims).filter(keep).map(({ id }) => id);
  const misses = ({ verdict }) => verdict !== "reproduced";
  const missed = ids(misses);
  for (const [abc, other] of [ABC_VARIANTS, ABC_VARIANTS.toReversed()]) {
    const own = ids(misses, [abc]);
    assert.deepEqual(own.filter((id) => !findingOf(id, abc)), [], "misses without a finding");
    const alone = own.filter((id) => !ids(misses, [other]).includes(id));
    assert.deepEqual(MISSES_ONLY_WITH[abc], alone, `misses with ${abc} alone`);
  }
  for (const [key, { claims }] of Object.entries(FINDINGS)) {
    assert.ok(claims.some((id) => missed.includes(id)), `no claim of ${key} misses any more`);
    const held = claims.filter((id) => !missed.includes(id) && !ids(isUnstable).includes(id));
    assert.deepEqual(held, [], "claims that miss in no repeat");
  }
  const page = Deno.readTextFileSync(join(ROOT, "docs/findings.md"));
  for (const [key, { study }] of Object.entries(FINDINGS)) {
    assert.ok(page.includes(`golden: finding ${key} `), key);
    assert.ok(page.includes(`golden: study-${study} `), study);
  }
});

Deno.test("every figure has a task, every study is quoted, and every quoted task exists", () => {
  const all = docs.map(({ text }) => text).join("\n");
  for (const { id } of FIGURES) assert.ok(config.tasks[id]?.endsWith(` ${id}`), id);
  for (const { id } of STUDIES) assert.ok(all.includes(`golden: study-${id} `), id);
  for (const [, task] of all.matchAll(/deno task ([a-z][\w:-]*)/g)) {
    assert.ok(task in config.tasks, task);
  }
});

Deno.test("links in the docs lead to files and headings that exist", () => {
  const slug = (heading) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-");
  for (const { path, text } of docs) {
    for (const [link, file, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = file ? join(dirname(path), file) : path;
      assert.ok(existsSync(target), `${path}: ${link}`);
      const headings = [...Deno.readTextFileSync(target).matchAll(/^#+ (.*)/gm)].map(([, each]) =>
        slug(each)
      );
      assert.ok(!anchor || headings.includes(anchor), `${path}: ${link}`);
    }
  }
});
