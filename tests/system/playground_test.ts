/** The playground in Debian's Chromium, from a file, with the network off. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { launchChromium } from "../../bench/browser.ts";
import { SCHEMES } from "../../core/catalog.ts";
import { SETTINGS } from "../../pipelines/experiments/settings/table.ts";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { startsBeside } from "../../playground/starts.ts";
import { assertNear } from "../support/assert.ts";
import { scratch, SMALL_TRACE, succeeds } from "../support/cli.ts";

const ODD = "<img src=x onerror=alert(1)>&'.down";
const RATES = "1.5\n3.5\n2.5\n";
const TABLE = "time_s,rate_mbps\n0,10\n1,20\n2,5\n";
const DELAYS = "time_s,rtt_ms\n0,20\n1,14\n2,35\n";

const controller = (onAck, top = "") =>
  `import { defineScheme } from "abcsim";${top}
export default defineScheme({
  id: "mine",
  label: "<b>Mine</b>",
  params: { packets: { default: 20, min: 1, integer: true } },
  controller: ({ packets }) => ({ cwndPackets: packets as number,
    onAck(status): void { ${onAck} } }),
});`;

Deno.test("the playground", async (t) => {
  const cwd = scratch({
    [ODD]: SMALL_TRACE,
    "rates.txt": RATES,
    "table.csv": TABLE,
    "delays.csv": DELAYS,
    "mine.ts": controller(""),
  });
  // The recordings, if there are any.
  const env = { ABCSIM_TRACES: Deno.env.get("ABCSIM_TRACES") ?? "" };
  await succeeds(["playground"], { cwd, env });
  const path = `${scratch()}/alone.html`;
  Deno.copyFileSync(`${cwd}/results/playground.html`, path);
  const url = pathToFileURL(path).href;

  const browser = await launchChromium();
  try {
    const context = await browser.newContext({ offline: true });
    const [complaints, requests] = [[], []];
    context.on(
      "console",
      (line) => /error|warning/.test(line.type()) && complaints.push(line.text()),
    );
    context.on("weberror", (error) => complaints.push(error.error().message));
    context.on(
      "dialog",
      (dialog) => dialog.type() !== "beforeunload" && complaints.push(dialog.message()),
    );
    context.on("request", (request) => requests.push(request.url()));
    let page;

    const settled = () => page.locator('#results[aria-busy="false"]').waitFor({ timeout: 120_000 });
    /** In the same tab, which is much quicker than in a new one. */
    const visit = async (hash) => {
      await page.evaluate((hash) =>
        new Promise((resolve) => {
          addEventListener("hashchange", () => setTimeout(resolve), { once: true });
          location.hash = hash;
        }), hash);
      await settled();
    };
    const openTab = async (hash) => {
      await page?.close();
      page = await context.newPage();
      await page.goto(url + hash);
      await settled();
    };
    const button = (name) => page.getByRole("button", { name, exact: true });
    const saved = async (what) => {
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        // A real click would move the pointer and the focus away from the cursor.
        button(`Save ${what}`).dispatchEvent("click"),
      ]);
      return Deno.readTextFileSync(await download.path());
    };
    const text = (selector) => page.locator(selector).innerText();
    const lines = (kind) =>
      page.locator(`#chart .delay .${kind} path`).evaluateAll((all) =>
        all.map((each) => each.getAttribute("d"))
      );
    const read = async () => {
      await page.getByText(/^Reading /).waitFor({ state: "detached" });
      await settled();
    };
    /** Takes the contents of files by their names. */
    const drop = async (contents) => {
      const files = Object.entries(contents).map(([name, each]) => [name, [...Buffer.from(each)]]);
      const dataTransfer = await page.evaluateHandle((files) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of files) {
          transfer.items.add(new File([new Uint8Array(bytes)], name));
        }
        return transfer;
      }, files);
      await page.dispatchEvent("#picture", "drop", { dataTransfer });
      await read();
    };
    const box = (label) => page.locator(`#controls [aria-label="${label}, as typed"]`);
    const editor = () => page.getByLabel("The code of your scheme");
    const faded = () =>
      page.waitForFunction(() =>
        ["#picture", "#results .scroll"].every((each) =>
          getComputedStyle(document.querySelector(each)).opacity < 0.4
        )
      );
    /** Each slider shows its flag in the command, or the RTT that the run noted, or its default. */
    const controlsShowCommand = async () => {
      const boxes = Object.fromEntries(
        await page.locator("#controls .amount input")
          .evaluateAll((all) => all.map((each) => [each.ariaLabel, each.value])),
      );
      const notedRtt = /minimum RTT of (\S+) ms/.exec(await text("#notes"))?.[1];
      const command = await text("#command");
      for (const [name, { label, slider, default: usual }] of Object.entries(SETTINGS)) {
        const flag = new RegExp(` --${name} (\\S+)`).exec(command)?.[1];
        const run = flag ?? (name === "rtt" ? notedRtt : undefined) ?? usual?.toString();
        // The uplink and its buffer have no default, and a trace takes the place of its slider.
        const isLeftOut = name.startsWith("uplink") && !/^\d/.test(run ?? "");
        if (slider && !isLeftOut) assert.equal(boxes[`${label}, as typed`], run, label);
      }
    };
    const runCode = async (code) => {
      await editor().fill(code);
      await button("Run this code").click();
      await settled();
    };
    /** Has a shell split the command that the page shows, and runs it. */
    const agreesWithCommand = async () => {
      const script = `abcsim() { printf '%s\\n' "$@"; }; ${await text("#command")} --json`;
      const words = new Deno.Command("sh", { args: ["-c", script] }).outputSync().stdout;
      const args = new TextDecoder().decode(words).trimEnd().split("\n");
      const rows = JSON.parse(await succeeds(args, { cwd, env }));
      assert.deepEqual(JSON.parse(await saved("JSON")), rows);
      const shown = (measure) =>
        page.locator(`[data-scheme] [data-measure="${measure}"]`).allInnerTexts();
      for (const [measure, scale] of [["utilization", 100], ["p95_delay_ms", 1]]) {
        const cells = await shown(measure);
        rows.forEach((row, i) =>
          assert.ok(Math.abs(cells[i] - scale * row[measure]) < 0.06, measure)
        );
      }
      await controlsShowCommand();
      return rows;
    };

    await t.step("is at most 5 MB, and opens on ABC and two rivals", async () => {
      assert.ok(Deno.statSync(path).size <= 5e6);
      await openTab("");
      assert.equal((await lines("now")).length, 3);
      assert.equal(/not a recording/.test(await text("#warnings")), /=synthetic/.test(page.url()));
      for (const { label } of Object.values(SETTINGS).filter(({ slider }) => slider)) {
        if (label === SETTINGS.rate.label) continue;
        assert.equal(await box(label).count(), 1, label);
      }
    });

    await t.step("gives the numbers of sim --json for every scheme", async () => {
      await visit(`#scheme=${SCHEMES.map(({ id }) => id)}`);
      assert.equal((await agreesWithCommand()).length, SCHEMES.length);
    });

    await t.step("gives them too with rivals, a queue, Wi-Fi, loss and repeats", async () => {
      await visit(
        "#scheme=abc:eta=0.9,bbr&wifi=1,7&against=cubic:startS=1&queue=fq-codel&loss=0.01" +
          "&buffer=2bdp&repeats=2&duration=5",
      );
      assert.equal((await agreesWithCommand())[0].flows.length, 2);
    });

    await t.step("redraws for a slider, with the earlier result behind", async () => {
      await visit("");
      const before = { lines: await lines("now"), table: await text("#numbers") };
      const { x, y, width, height } = await page.locator('#story [type="range"]').boundingBox();
      await page.mouse.move(x + 0.6 * width, y + height / 2);
      await page.mouse.down();
      await settled();
      await page.mouse.move(x + 0.4 * width, y + height / 2, { steps: 10 });
      await page.mouse.up();
      await settled();
      assert.notDeepEqual(await lines("now"), before.lines);
      assert.notEqual(await text("#numbers"), before.table);
      assert.match(page.url(), /&rtt=\d\d(&|$)/);
      const trails = await page.locator("#chart .scatter .ghost > g").count();
      assert.deepEqual([trails, (await lines("ghost")).length], [3, 3]);
    });

    await t.step("restores the state from a link", async () => {
      await page.locator(".choice summary").first().click();
      await page.getByLabel("deltaMs, as typed").fill("50");
      await page.keyboard.press("Enter");
      await settled();
      const before = [await text("#numbers"), await text("#command")];
      assert.match(before[1], /abc:deltaMs=50,cubic.* --rtt \d\d$/);
      await openTab(new URL(page.url()).hash);
      assert.deepEqual([await text("#numbers"), await text("#command")], before);
    });

    await t.step("saves the chart, the table and the series", async () => {
      assert.match(
        await saved("chart"),
        /^<svg [^>]*xmlns="http:\/\/www.w3.org\/2000\/svg"[^]*Cubic\+CoDel/,
      );
      assert.deepEqual(fromCsv(await saved("CSV")).map(({ scheme }) => scheme), [
        "abc:deltaMs=50",
        "cubic",
        "cubic-codel",
      ]);
      assert.equal(fromCsv(await saved("series")).length, 3 * 140 / 0.2);
    });

    /** The place in the window at a share of the time axis. */
    const spotAt = async (share) => {
      const surface = page.locator("#cursor .surface").first();
      await surface.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await surface.boundingBox();
      return { x: x + share * width, y: Math.max(y, 0) + height / 4 };
    };
    const pointAt = async (share) => {
      const { x, y } = await spotAt(share);
      await page.mouse.move(x, y);
    };
    const readout = () => page.locator("#cursor .readout text").allTextContents();
    const drawn = async () => {
      await settled();
      const link = new URLSearchParams(new URL(page.url()).hash.slice(1));
      return ["from", "span"].map((key) => link.get(key));
    };
    const brakes = () => page.locator("#chart .marks .brake path");

    await t.step("reads all panels at the cursor, and saves the chart without it", async () => {
      await visit("#scheme=abc&rate=12&duration=20");
      const chart = await saved("chart");
      await pointAt(0.5);
      const [time, , capacity, , , target, , , share] = await readout();
      assert.deepEqual([time, capacity, target], ["10.00 s", "12.0 Capacity", "11.8 Target"]);
      assert.match(share, /^(49|50) %$/);
      await page.locator("#cursor").press("Shift+ArrowRight");
      assert.match(
        await page.locator("#cursor").getAttribute("aria-valuetext"),
        /^12.00 s.*Target 11.8/,
      );
      assert.equal(await saved("chart"), chart);
      await page.keyboard.press("Escape");
      assert.deepEqual(await readout(), []);
    });

    await t.step("zooms by a drag to single marks, and back", async () => {
      assert.equal(await brakes().count(), 0);
      await pointAt(0.55);
      await page.mouse.down();
      await pointAt(0.5);
      await page.mouse.up();
      assert.deepEqual(await drawn(), ["10", "1"]);
      const count = async () => (await brakes().getAttribute("d")).split("M").length - 1;
      // Half of the 980 packets of a second. The next stretch has the same bins, but not these marks.
      assertNear(await count(), 495, 10);
      await visit("#scheme=abc&rate=12&duration=20&from=5&span=1");
      assertNear(await count(), 495, 10);
      await page.locator("#cursor").press("-");
      assert.deepEqual(await drawn(), ["4.5", "2"]);
      await button("Reset zoom").click();
      assert.deepEqual(await drawn(), [null, null]);
    });

    await t.step("keeps the cursor where a finger taps, and zooms where it drags", async () => {
      const device = await context.newCDPSession(page);
      const touch = async (...shares) => {
        for (const [i, share] of shares.entries()) {
          const type = i === 0 ? "touchStart" : "touchMove";
          await device.send("Input.dispatchTouchEvent", {
            type,
            touchPoints: [await spotAt(share)],
          });
        }
        await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
      };
      await page.mouse.move(0, 0);
      await touch(0.25);
      await page.locator("#cursor .readout", { hasText: "5.00 s" }).waitFor({ timeout: 5000 });
      await touch(0.5, 0.6, 0.75);
      await button("Reset zoom").waitFor({ timeout: 5000 });
      assert.deepEqual(await drawn(), ["10", "5"]);
    });

    await t.step(
      "withdraws a starting point's text, warns in view, and applies the remedy",
      async () => {
        await visit("#start=welcome&from=5&span=20&hide=1");
        assert.match(await text("#story"), /ABC gets most of both/);
        const knob = () => page.locator('#story [type="range"]').evaluate((each) => each.offsetTop);
        const knobPx = await knob();
        await page.getByText("Add a competing flow").click();
        await page.getByLabel("Competing flows").getByRole("button", { name: "Cubic", exact: true })
          .click();
        await settled();
        assert.doesNotMatch(await text("#story"), /most of both/);
        assert.equal(await knob(), knobPx);
        const warning = page.locator("#warnings .warning", {
          hasText: /ABC gets 0\.\d% of the bytes/,
        });
        await warning.waitFor();
        const [{ y, height }, chart] = [
          await warning.boundingBox(),
          await page.locator("#chart").boundingBox(),
        ];
        assert.ok(y >= 0 && y + height < chart.y);
        // The starved scheme's row and point do not show what its competitor got.
        const first = page.locator('tr[data-scheme="abc"] td').first();
        assert.equal(await first.getAttribute("data-measure"), "own_throughput_mbps");
        assert.ok(await first.innerText() < 0.5);
        const tips = await page.locator("#chart .scatter title").allTextContents();
        assert.match(tips.find((tip) => tip.startsWith("ABC")), /^ABC: 0\.\d\d Mbit\/s/);
        await warning.getByRole("button").click();
        await settled();
        assert.equal(await warning.count(), 0);
        assert.match(await text("#command"), /--scheme abc,cubic .*--queue abc-dual:headroom=1/);
        assert.ok(await page.locator('.flow [data-measure="share"]').first().innerText() > 40);
        await page.locator("#story button").click();
        assert.match(await text("#story"), /ABC gets most of both/);
      },
    );

    await t.step("keeps the editor and the chart in view together, wide and narrow", async () => {
      await visit("#scheme=abc&rate=6&duration=5");
      const usual = page.viewportSize();
      for (const size of [{ width: 390, height: 844 }, usual]) {
        await page.setViewportSize(size);
        await button("Write a controller").click();
        await settled();
        const [code, run, panel] = await Promise.all(
          [page.locator("#editor"), button("Run this code"), page.locator("#chart .rate")].map((
            each,
          ) => each.boundingBox()),
        );
        for (const { y, height } of [run, panel]) assert.ok(y >= 0 && y + height <= size.height);
        assert.ok(panel.x + panel.width <= code.x || panel.y + panel.height <= code.y);
        await page.getByRole("button", { name: "Remove DelayTarget" }).dispatchEvent("click");
      }
    });

    await t.step("shows a long run's progress, and stops it", async () => {
      await page.evaluate(() => location.hash = "scheme=abc&rate=50&duration=86400");
      await page.waitForFunction(() => document.querySelector("progress")?.value > 0);
      await faded();
      for (const each of ["#picture", "#status"]) {
        const delay = await page.$eval(each, (it) => getComputedStyle(it).transitionDelay);
        assert.ok(parseFloat(delay) > 0, `${each} would flicker in a short run`);
      }
      await button("Stop").click();
      await settled();
      await faded();
      assert.match(await text("#status"), /Stopped[^]*earlier settings/);
      assert.match(await text("#command"), /--duration 86400/);
      assert.ok(await button("Save JSON").isDisabled());
      await button("Run again").click();
      await button("Stop").waitFor();
    });

    await t.step("drops a run of a day for a newer one", async () => {
      await page.evaluate(() => location.hash = "scheme=abc,cubic,reno&rate=1000&duration=86400");
      await page.getByText("Simulating…").waitFor();
      await button("BBR against Cubic").click();
      await settled();
      assert.match(await text("#numbers"), /BBR with Cubic/);
    });

    await t.step("runs a dropped file, whose name stays text", async () => {
      await visit("#scheme=abc,cubic&duration=10");
      await drop({ [ODD]: gzipSync(SMALL_TRACE) });
      assert.equal((await agreesWithCommand())[0].trace, ODD);
      assert.ok((await page.locator("#chart").textContent()).includes(ODD));
      assert.equal(await page.locator("img").count(), 0);
    });

    await t.step("says why a file is bad, and takes what it lacks", async () => {
      await drop({ "bad.down": "1\n5\n3\nx\n" });
      assert.match(await text("#files"), /not read.* bad\.down: line \d/);
      await drop({ "rates.txt": RATES });
      assert.match(await text("#files"), /rates or delays; which/);
      await button("Use as the link").click();
      await page.getByLabel("--unit").fill("Mbit/s");
      await page.getByLabel("--interval").fill("500");
      await button("Read again").click();
      await page.locator("#command", { hasText: "--unit Mbit/s --interval 500" }).waitFor();
      assert.ok(Math.abs((await agreesWithCommand())[0].capacity_mbps - 2.5) < 0.1);
    });

    await t.step("uses a rate file and a delay file, and shows the RTT that is run", async () => {
      await visit("#scheme=abc&against=reno&duration=2");
      await drop({ "delays.csv": DELAYS, "empty.txt": "", "table.csv": TABLE });
      assert.match(
        await text("#files"),
        /delays.csv is used as the delay trace[^]*empty.txt is not used[^]*table.csv is used as the link/,
      );
      await agreesWithCommand();
      assert.equal(await box("rttMs").inputValue(), "14");
      await box("RTT").fill("100");
      await page.keyboard.press("Enter");
      await settled();
      assert.match(await text("#command"), /--rtt 100 .*--delay/);
      assert.match(page.url(), /&rtt=100&/);
      // What was typed and taken back must not hide a later value.
      await page.keyboard.press("0");
      await page.keyboard.press("Backspace");
      await button("Reset").click();
      assert.equal(await box("RTT").inputValue(), "14");
    });

    await t.step("asks which of two chosen rate files is the link", async () => {
      await page.getByLabel("Open a trace file").setInputFiles([
        `${cwd}/table.csv`,
        `${cwd}/${ODD}`,
      ]);
      await button("Use as the uplink trace").nth(1).click();
      await read();
      await button("Use as the link").click();
      await read();
      assert.match(await text("#files"), /the link[^]*the uplink trace[^]*still \.\/delays\.csv/);
      assert.match(await text("#command"), /--trace \.\/table\.csv --uplink '\.\/<img/);
    });

    await t.step("says why a link is bad", async () => {
      for (
        const [hash, message] of [
          ["#rttt=5", /link cannot be read.*the nearest is "rtt"/],
          ["#rtt=-1", /RTT: must be a number/],
          ["#trace=./gone.csv", /does not hold "\.\/gone\.csv"/],
          ["#scheme=abc,<b>cubik", /No result for <b>cubik: .*unknown scheme/],
          ["#scheme=abc:eta=9", /eta must be a number from/],
        ]
      ) {
        await visit(hash);
        assert.match(await text("#problems"), message);
      }
    });

    await t.step("runs code from a link only after a click, beside the others", async () => {
      const code = controller("", ' console.info("loaded");');
      const said = [];
      context.on("console", (line) => said.push(line.text()));
      await openTab(`#scheme=abc,./mine.ts&duration=10&code=${encodeURIComponent(code)}`);
      await page.locator('#controls [type="range"]:visible').first().press("ArrowLeft");
      await settled();
      assert.match(await text("#editor"), /came with the link[^]*console\.info/);
      assert.deepEqual([said, await page.locator("[data-scheme]").count()], [[], 1]);
      await button("Run this code").click();
      await settled();
      assert.ok(said.includes("loaded"));
      assert.match(await text("#numbers"), /<b>Mine<\/b>/);
      await page.locator(".choice summary", { hasText: "Mine" }).click();
      await page.getByLabel("packets", { exact: true }).press("ArrowRight");
      await settled();
      assert.equal((await agreesWithCommand())[1].scheme, "mine:packets=21");
    });

    await t.step("names and stops a controller that throws or loops, and goes on", async () => {
      for (
        const [code, message] of [
          [controller('throw new Error("oops");'), /"mine" failed at 0\.\d+ s.*oops \(line 7 of/],
          [controller("while (status.nowUs > 1e6);"), /Mine.*stopped after 3 s/],
          ["\nconst a = ;", /Unexpected token.*line 2 of mine\.ts/],
          [controller("let a; let a;"), /already been declared \(line 7 of mine\.ts/],
          ["export default 5;", /must be a scheme/],
        ]
      ) {
        await runCode(code);
        assert.match(await text("#problems"), message);
        assert.equal(await page.locator("[data-scheme]").count(), 1);
      }
      await runCode(controller(""));
      assert.equal(await text("#problems"), "");
    });

    await t.step("does not blame a run for the loop of one that it replaced", async () => {
      await runCode(controller("while (packets === 22);"));
      const slider = page.getByLabel("packets", { exact: true });
      await slider.press("ArrowRight");
      await page.getByText("Simulating…").waitFor();
      await slider.press("ArrowRight");
      await settled();
      assert.equal(await text("#problems"), "");
      assert.match(await text("#numbers"), /packets=23/);
    });

    await t.step("stops an endless loop on a click", async () => {
      // Its messages keep the watchdog away, so only the button can end it.
      const alive = "if (Date.now() > ms) { postMessage(null); ms = Date.now() + 50; }";
      const looping = page.waitForEvent("console", (line) => line.text() === "looping");
      await editor().fill(controller(`console.info("looping"); for (let ms = 0;;) ${alive}`));
      await button("Run this code").click();
      await looping;
      const closed = page.workers().map((each) => each.waitForEvent("close"));
      await button("Stop").click();
      await page.getByText("Stopped before it finished.").waitFor();
      await Promise.all(closed);
    });

    await t.step("keeps the user's code over a starting point, a link and a reload", async () => {
      await editor().fill("// my edit");
      await button("BBR against Cubic").click();
      await page.locator("#kept", { hasText: "my edit" }).waitFor();
      await visit("#scheme=./mine.ts&duration=1&code=theirs");
      assert.equal(await editor().innerText(), "theirs");
      const asked = page.waitForEvent("dialog")
        .then(async (dialog) => (await dialog.accept(), dialog.type()));
      await page.reload();
      assert.equal(await asked, "beforeunload");
      await button("Put it back").click();
      await settled();
      assert.match(await text("#editor"), /has not run here[^]*my edit/);
      assert.equal(await saved("this code"), "// my edit");
    });

    await t.step("works with the keyboard alone", async () => {
      await openTab("");
      const reach = async (locator) => {
        for (let presses = 0; presses < 100; presses++) {
          if (await locator.evaluate((each) => each === document.activeElement)) return;
          await page.keyboard.press("Tab");
        }
        assert.fail(`Tab does not reach ${locator}`);
      };
      for (
        const [locator, key] of [
          [button("Theorem 1's δ"), "Enter"],
          [page.locator('#story [type="range"]').first(), "ArrowLeft"],
          [page.locator('#story [type="range"]').last(), "ArrowLeft"],
          [button("Write a controller"), "Enter"],
          [editor(), "Control+Enter"],
          [page.locator(".adder summary").first(), "Enter"],
          [button("Reno").first(), "Space"],
          [page.getByLabel("Open a trace file"), "Shift"],
        ]
      ) {
        await reach(locator);
        await page.keyboard.press(key);
        await settled();
      }
      assert.match(
        await text("#command"),
        /abc:deltaMs=132,\.\/mine\.ts,reno --rate 24 --rtt 9\d /,
      );
      assert.equal(await page.locator("[data-scheme]").count(), 3);
    });

    await t.step("shows each starting point within a phone's width", async () => {
      await page.setViewportSize({ width: 360, height: 800 });
      for (const { name } of startsBeside()) {
        await button(name).click();
        await settled();
        assert.equal(await text("#problems"), "", name);
        await controlsShowCommand();
        assert.equal(await page.locator("#numbers .overlap").count(), name === "Fairness" ? 5 : 0);
        assert.ok((await lines("now")).every((d) => /L/.test(d) && !/NaN/.test(d)), name);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, name);
      }
    });

    await t.step("made no request and no complaint", () => {
      assert.deepEqual(complaints, []);
      assert.deepEqual(
        requests.filter((each) => !each.startsWith(url) && !/^blob:/.test(each)),
        [],
      );
    });

    await t.step("lets a controller connect to nothing", async () => {
      let hits = 0;
      const local = { hostname: "127.0.0.1", port: 0, onListen() {} };
      const server = Deno.serve(local, () => new Response(`${++hits}`));
      try {
        await context.setOffline(false);
        await visit("#scheme=./mine.ts&duration=1");
        const own = `http://127.0.0.1:${server.addr.port}/`;
        const get = `const r = new XMLHttpRequest(); r.open("GET", "${own}", false); r.send();`;
        await runCode(controller("", get));
        assert.match(await text("#problems"), /cannot load/);
        assert.equal(hits, 0);
      } finally {
        await server.shutdown();
      }
    });
  } finally {
    await browser.close();
  }
});
