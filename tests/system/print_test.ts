/** Every PDF and TeX table in one two-column paper, under pdfLaTeX and Poppler. */
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { FIGURES } from "../../pipelines/figures/index.ts";
import { toTex } from "../../pipelines/tables/tex.ts";
import { ROOT, scratch, succeeds, TEST_CACHE } from "../support/cli.ts";
import { output, pageSize, typeset } from "../support/latex.ts";

/** The text of a PDF, and the size of its smallest letters in points. */
function lettersOf(path) {
  // Poppler rounds sizes to whole numbers, so the page is magnified.
  const xml = output("pdftohtml", "-xml", "-i", "-stdout", "-zoom", "3", path);
  const sizes = [...xml.matchAll(/<fontspec [^>]*size="(\d+)"/g)].map(([, size]) => size / 3);
  return { text: output("pdftotext", path, "-"), smallestPt: Math.min(...sizes) };
}

Deno.test("the figures in print", async (t) => {
  const cwd = scratch();
  const env = { ABCSIM_CACHE: TEST_CACHE };
  const run = (command) => succeeds(command.split(" "), { cwd, env });
  await run("figures --traces synthetic --format pdf --out .");
  await run("sim --scheme abc,cubic,bbr --trace synthetic/syn-Verizon-short.down --plot sim.pdf");
  await run(`sweep ${ROOT}examples/sweep.yaml --format pdf --out sweep`);
  const { figures } = JSON.parse(Deno.readTextFileSync(`${cwd}/provenance.json`));
  const summary = figures.find(({ id }) => id === "summary").table;
  const named = {
    ...summary[1],
    Scheme: "Mine (windowPackets=100, WIDE_NAME_AND_MORE_OF_IT=[a&b]%)",
  };
  Deno.writeTextFileSync(`${cwd}/long.tex`, toTex([...summary, named], [], []));
  const names = readdirSync(cwd, { recursive: true }).filter((name) => /\.(pdf|tex)$/.test(name));
  const pdfs = names.filter((name) => name.endsWith(".pdf"));
  assert.equal(pdfs.length, FIGURES.filter(({ chart }) => chart).length + 5);
  assert.equal(names.length - pdfs.length, FIGURES.filter(({ table }) => table).length + 1);

  await t.step("each PDF fits one column or two, as vectors with its fonts embedded", () => {
    for (const name of pdfs) {
      const path = `${cwd}/${name}`;
      const [width, height] = pageSize(path);
      assert.ok([240, 504].includes(width) && height <= 400, `${name}: ${width} by ${height} pt`);
      const fonts = output("pdffonts", path).trim().split("\n").slice(2);
      assert.ok(fonts.every((line) => /DejaVuSans.* yes +yes +yes /.test(line)), name);
      assert.equal(output("pdfimages", "-list", path).trim().split("\n").length, 2);
    }
  });

  await t.step("each PDF has text of 7 pt, no title, and the mark for synthetic traces", () => {
    for (const name of pdfs) {
      const { text, smallestPt } = lettersOf(`${cwd}/${name}`);
      assert.ok(smallestPt >= 7 && smallestPt < 8, `${name}: ${smallestPt} pt`);
      const record = figures.find(({ id }) => `${id}.pdf` === name);
      assert.equal(text.includes("SYNTHETIC"), !record || "traceSet" in record, name);
      const { title } = FIGURES.find(({ id }) => id === record?.id) ?? { title: "two baselines" };
      assert.ok(!text.includes(title.slice(0, 20)), name);
    }
  });

  await t.step("LaTeX sets them all unscaled, with no overfull box and no text under 7 pt", () => {
    const { success, log } = typeset(cwd, names);
    assert.ok(success, log.slice(-2000));
    assert.deepEqual(log.split("\n").filter((line) => /Overfull|too large/.test(line)), []);
    const { text, smallestPt } = lettersOf(`${cwd}/paper.pdf`);
    assert.ok(smallestPt >= 7, `${smallestPt} pt`);
    assert.equal(text.match(/^(Figure|Table) \d+:/gm).length, names.length);
    const withTraces = figures.filter(({ table, traceSet }) => table && traceSet).length;
    const charts = pdfs.filter((name) => lettersOf(`${cwd}/${name}`).text.includes("SYNTHETIC"));
    assert.equal(text.match(/SYNTHETIC/g).length, withTraces + charts.length);
  });
});
