/** Moves a slider of the playground at the address given, and prints the time of each redraw. */
import { launchChromium } from "./browser.ts";

/** Places of the RTT's slider. Each is new to the page, so all three schemes run. */
const PLACES = [130, 140, 120, 145, 125, 135, 115, 150, 110];

/** A reader looks at the first result for this long, in which the page warms its workers up. */
const READING_MS = 2000;

/** Runs in the page. It ends in the task after the frame that shows the new chart. */
const REDRAW = `(place) => new Promise((resolve) => {
  const slider = document.querySelector('#story [type="range"]');
  const startMs = performance.now();
  new MutationObserver((_, observer) => {
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - startMs)));
  }).observe(document.getElementById("chart"), { subtree: true, attributes: true });
  slider.value = place;
  for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type));
})`;

const browser = await launchChromium();
try {
  const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 800 } });
  await page.goto(Deno.args[0]);
  await page.locator("#chart").waitFor();
  await page.waitForTimeout(READING_MS);
  const timesMs: number[] = [];
  for (const place of PLACES) {
    await page.locator('#results[aria-busy="false"]').waitFor();
    timesMs.push(await page.evaluate(`(${REDRAW})(${place})`));
  }
  console.log(JSON.stringify({ timesMs }));
} finally {
  await browser.close();
}
