/** The whole report in Debian's Chromium, and the PDFs under Poppler. */
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../../bench/browser.ts";
import { FIGURES } from "../../pipelines/figures/index.ts";
import { scratch, SMALL_TRACE, succeeds, TEST_CACHE } from "../support/cli.ts";

const ODD = '<b>&"50%_x';
const CHARTS = FIGURES.filter((figure) => figure.chart);
const HEADLINE_PANELS = 3;

const output = (program, ...args) =>
  new TextDecoder().decode(new Deno.Command(program, { args }).outputSync().stdout);

Deno.test("the report", async (t) => {
  const cwd = scratch({ [`traces/${ODD}`]: SMALL_TRACE });
  const env = { ABCSIM_CACHE: TEST_CACHE };
  await succeeds(["figures", "--traces", "traces", "--format", "pdf"], { cwd, env });
  // As if it had been mailed: alone in another folder.
  const alone = `${scratch()}/report.html`;
  Deno.copyFileSync(`${cwd}/results/index.html`, alone);

  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
    const [complaints, requests] = [[], []];
    page.on(
      "console",
      (message) => /error|warning/.test(message.type()) && complaints.push(message.text()),
    );
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("request", (request) => requests.push(request.url()));
    await page.goto(pathToFileURL(alone).href);
    await page.locator(".chart[data-drawn]").nth(CHARTS.length + HEADLINE_PANELS - 1).waitFor({
      timeout: 120_000,
    });
    const mark = (id, index) => page.locator(`#${id} .mark-symbol.role-mark path`).nth(index);

    await t.step("opens with the answer and its picture, and draws every chart", async () => {
      assert.equal(await page.locator("main > section").first().getAttribute("id"), "answer");
      assert.equal(await page.locator("#answer svg").count(), HEADLINE_PANELS);
      const lost = await page.locator('a[href^="#"]').evaluateAll((links) =>
        links.map((link) => link.hash.slice(1)).filter((id) => !document.getElementById(id))
      );
      assert.deepEqual(lost, []);
      assert.equal(await page.locator("article").count(), FIGURES.length);
      for (const { id } of CHARTS) {
        assert.ok(await page.locator(`#${id} svg .role-mark path`).count() > 0, id);
      }
    });

    await t.step("links its figures to the playground, set up", async () => {
      const beside = await browser.newPage();
      await beside.goto(pathToFileURL(`${cwd}/results/index.html`).href);
      await beside.locator("#fig14 a.play").click();
      assert.match(
        await beside.locator("#command").innerText(),
        /bbr,abc --trace '\.\/traces\/<b>/,
      );
      assert.equal(await page.locator("#fig5 a.play").count(), 0);
      await beside.close();
    });

    await t.step("shows a tooltip", async () => {
      await mark("pk-abc", 1).hover();
      assert.match(
        await page.locator("#vg-tooltip-element.visible").innerText(),
        /PK-ABC[^]*Utilization \(%\)/,
      );
    });

    await t.step("highlights a scheme when its legend entry is clicked", async () => {
      await page.locator("#fig7 .role-legend-label text", { hasText: /^ABC$/ }).click({
        force: true,
      });
      await page.locator('#fig7 .mark-symbol.role-mark path[opacity="0.15"]').first().waitFor();
      assert.equal(await page.locator('#fig7 .mark-symbol.role-mark path[opacity="1"]').count(), 3);
    });

    await t.step("zooms all the panels of a time series together", async () => {
      const times = () =>
        page.locator("#fig14 .role-axis-label").evaluateAll((axes) =>
          axes.map((axis) => axis.textContent).filter((text) => text.endsWith("202530"))
        );
      assert.equal((await times()).length, 2);
      await page.locator("#fig14 .mark-area path").first().hover({ force: true });
      await page.keyboard.down("Control");
      await page.mouse.wheel(0, -800);
      await page.keyboard.up("Control");
      for (let tries = 0; tries < 100 && (await times()).length > 0; tries++) {
        await page.waitForTimeout(50);
      }
      assert.deepEqual(await times(), []);
    });

    await t.step("offers each figure's data", async () => {
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.click('#fig7 a[download="fig7.csv"]'),
      ]);
      assert.equal(
        Deno.readTextFileSync(await download.path()),
        Deno.readTextFileSync(`${cwd}/results/fig7.csv`),
      );
    });

    await t.step("keeps an odd name as text", async () => {
      assert.equal(await page.locator("#fig8 svg text", { hasText: ODD }).count(), 1);
      assert.equal(await page.locator("article b").count(), 0);
    });

    await t.step("fits a phone", async () => {
      await page.setViewportSize({ width: 360, height: 740 });
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    });

    await t.step("logs no error and asks for nothing but itself", () => {
      assert.deepEqual(complaints, []);
      assert.deepEqual(requests.filter((url) => !url.startsWith("data:")), [
        pathToFileURL(alone).href,
      ]);
    });
  } finally {
    await browser.close();
  }

  await t.step("has PDFs that are vectors, one column wide, with their fonts embedded", () => {
    for (const { id } of CHARTS) {
      const path = `${cwd}/results/${id}.pdf`;
      const fonts = output("pdffonts", path).trim().split("\n").slice(2);
      assert.ok(
        fonts.length > 0 && fonts.every((line) => /DejaVuSans.* yes +yes +yes /.test(line)),
        id,
      );
      assert.match(output("pdfinfo", path), /Pages: +1\n[^]*Page size: +240 x/);
      assert.equal(output("pdfimages", "-list", path).trim().split("\n").length, 2);
    }
  });
});
