/** Remakes the README's picture of the playground, on a stand-in: deno run -A tests/playground/remake.ts */
import { pathToFileURL } from "node:url";
import { launchChromium } from "../../bench/browser.ts";
import { ROOT, scratch, succeeds } from "../support/cli.ts";

const cwd = scratch();
await succeeds(["playground", "--traces", "synthetic"], { cwd });
const browser = await launchChromium();
const page = await browser.newPage({ offline: true, viewport: { width: 1200, height: 900 } });
await page.goto(`${pathToFileURL(`${cwd}/results/playground.html`)}#start=welcome&from=10`);
await page.locator('#results[aria-busy="false"]').waitFor();
await page.locator("#cursor .surface").hover();
const { y, height } = await page.locator("#numbers").boundingBox();
const clip = { x: 0, y: 0, width: 1200, height: Math.round(y + height + 6) };
await page.screenshot({ path: `${ROOT}docs/playground.png`, fullPage: true, clip });
await browser.close();
