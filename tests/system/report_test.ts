/** The whole report in Debian's Chromium. */
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../../bench/browser.ts";
import { FIGURES } from "../../pipelines/figures/index.ts";
import { PAPER_PARTS } from "../../pipelines/figures/paper_order.ts";
import { scratch, SMALL_TRACE, succeeds, TEST_CACHE } from "../support/cli.ts";

const ODD = '<b>&"50%_x';
const CHARTS = FIGURES.filter((figure) => figure.chart);

Deno.test("the report", async (t) => {
  const cwd = scratch({ [`traces/${ODD}`]: SMALL_TRACE });
  const env = { ABCSIM_CACHE: TEST_CACHE };
  // The tests of the goldens have cached the synthetic runs.
  await succeeds(["figures", "--traces", "synthetic"], { cwd, env });
  await succeeds(["figures", "fig14", "fig18", "--traces", "traces"], { cwd, env });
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
    await page.locator(".chart[data-drawn]").nth(CHARTS.length).waitFor({
      timeout: 120_000,
    });

    await t.step("opens with the answer and its picture, and draws every chart", async () => {
      assert.equal(await page.locator("main > section").first().getAttribute("id"), "answer");
      assert.equal(await page.locator("#answer svg").count(), 1);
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
      await page.locator("#pk-abc .mark-rect.role-mark path").nth(1).hover();
      assert.match(
        await page.locator("#vg-tooltip-element.visible").innerText(),
        /PK-ABC[^]*Utilization \(%\)/,
      );
    });

    await t.step("highlights a scheme when its name is clicked", async () => {
      await page.locator("#fig7 .role-mark text", { hasText: /^Cubic$/ }).first().click();
      await page.locator('#fig7 .mark-symbol.role-mark path[opacity="0.15"]').first().waitFor();
      assert.equal(await page.locator('#fig7 .mark-symbol.role-mark path[opacity="1"]').count(), 3);
    });

    await t.step(
      "keeps its contents in view, in the paper's order, and links to the paper",
      async () => {
        const ids = await page.locator("article").evaluateAll((all) => all.map(({ id }) => id));
        assert.deepEqual(ids, Object.values(PAPER_PARTS).flat());
        await page.click('nav a[href="#fig8"]');
        await page.locator('nav a[href="#fig8"][aria-current]').waitFor();
        assert.equal((await page.locator("nav").boundingBox()).y, 0);
        assert.equal(await page.locator('header a[href$="nsdi20/presentation/goyal"]').count(), 1);
        assert.match(
          await page.locator("#fig8 .comparison").innerText(),
          /The paper\s.*50% higher utilization.*\sWe get\sABC's utilization is \d+% higher/,
        );
      },
    );

    await t.step("zooms all the panels of a time series together", async () => {
      const times = () =>
        page.locator("#fig14 .role-axis-label").evaluateAll((axes) =>
          axes.map((axis) => axis.textContent).filter((text) => text === "0102030")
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
      await page.locator("#fig7 summary", { hasText: "data" }).click();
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
      await page.locator("#fig18 .mark-symbol.role-mark path[fill-opacity]").first().hover({
        force: true,
      });
      await page.locator("#vg-tooltip-element.visible", { hasText: ODD }).waitFor();
      assert.equal(await page.locator("article b").count(), 0);
    });

    await t.step("fits a phone", async () => {
      await page.setViewportSize({ width: 360, height: 740 });
      const chart = page.locator('#fig8 .chart[data-drawn="narrow"] svg');
      await page.click("nav summary");
      await page.click('nav a[href="#fig8"]');
      assert.ok(await chart.evaluate((svg) => svg.clientWidth > 0.95 * svg.viewBox.baseVal.width));
      assert.ok((await page.locator("nav").boundingBox()).height < 50, "the contents fold again");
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
});
