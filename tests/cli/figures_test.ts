import assert from "node:assert/strict";
import { existsSync } from "node:fs";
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
const claimsIn = (cwd, out = "results") =>
  fromCsv(Deno.readTextFileSync(`${cwd}/${out}/claims.csv`));

Deno.test("a run of one figure keeps the others, and says when that mixes trace sets", async () => {
  const cwd = scratch({ "mine/a.down": SMALL_TRACE });
  const report = () => Deno.readTextFileSync(`${cwd}/results/index.html`);
  await succeeds(["fig14", ...SYNTHETIC, "--format", "svg,pdf"], { cwd, env });
  assert.match(
    await succeeds(["fig2", ...SYNTHETIC], { cwd, env }),
    /^1 claim: \d reproduced, \d direction, \d not reproduced/m,
  );
  assert.deepEqual(claimsIn(cwd).map((claim) => claim.figure), ["fig2", "fig14"]);
  assert.ok(
    report().includes('id="fig14"') && report().includes('id="fig2"') &&
      !report().includes("mixes trace sets"),
  );

  const { stderr } = await abcsim(["fig14", "--traces", "mine"], { cwd, env });
  assert.match(stderr, /now mixes trace sets.*\n.*SYNTHETIC.*: fig2\n.*your folder mine: fig14/);
  assert.deepEqual(claimsIn(cwd).map((claim) => claim.traces), ["synthetic", "mine"]);
  assert.ok(report().includes("mixes trace sets"));
  assert.equal(
    existsSync(`${cwd}/results/fig14.pdf`),
    false,
    "a picture of the old run is left",
  );
});

Deno.test("--repeats counts how often each verdict held, and leaves the figure as it is", async () => {
  const cwd = scratch({ "mine/a.down": SMALL_TRACE });
  const make = (id, ...flags) => succeeds([id, "--traces", "mine", ...flags], { cwd, env });
  await make("fig2");
  const once = contents(`${cwd}/results`);
  assert.equal(claimsIn(cwd)[0].held, undefined);
  assert.match(await make("fig2", "--repeats", "5"), /Verdicts: [01] firm/);
  await make("fig14");
  const files = contents(`${cwd}/results`);
  assert.equal(files["fig2.csv"], once["fig2.csv"]);
  assert.deepEqual(claimsIn(cwd).map((claim) => claim.repeats), ["5", ""]);
  assert.match(claimsIn(cwd)[0].held, /^[1-5]$/);
  assert.match(files["index.html"], /\d of 5 repeats[^]*--traces \.\/mine --repeats 5/);
});

Deno.test("two runs at once, with one cache and one folder, both end up in the report", async () => {
  const cwd = scratch();
  await Promise.all(["fig2", "fig14"].map((id) => succeeds([id, ...SYNTHETIC], { cwd, env })));
  assert.deepEqual(claimsIn(cwd).map((claim) => claim.figure), ["fig2", "fig14"]);
  const { stderr } = await abcsim(["figures", "fig2", "fig14", ...SYNTHETIC], { cwd, env });
  assert.doesNotMatch(stderr, /Simulating/);
});

Deno.test("the scheme in the manual appears in Figure 7, and leaves the claims as they are", async () => {
  const manual = Deno.readTextFileSync(`${ROOT}docs/own-scheme.md`);
  const cwd = scratch({
    "mine.ts": /```ts\n(.*?)```/s.exec(manual)[1],
    "traces/a.down": SMALL_TRACE,
  });
  await succeeds(["fig7", "--traces", "traces", "--out", "plain"], { cwd, env });
  await succeeds(["fig7", "--traces", "traces", "--with", "./mine.ts", "--with", "abc:eta=0.9"], {
    cwd,
    env,
  });
  const files = contents(`${cwd}/results`);
  assert.equal(fromCsv(files["fig7.csv"]).filter((row) => row.scheme === "Mine").length, 3);
  assert.ok(files["fig7.svg"].includes(">Mine<") && files["fig7.svg"].includes(">ABC (eta=0.9)<"));
  assert.deepEqual(claimsIn(cwd), claimsIn(cwd, "plain"));
  assert.match(
    files["index.html"],
    /deno task fig7 --traces \.\/traces --with \.\/mine\.ts --with abc:eta=0\.9/,
  );
});

Deno.test("a figure warns of a misspelt hook in a scheme that is added to it", async () => {
  const controller = "() => ({ cwndPackets: 9, onAck() {}, onLoss() {} })";
  const cwd = scratch({ "mine.js": `export default { id: "mine", controller: ${controller} };` });
  const { stderr } = await abcsim(["game", ...SYNTHETIC, "--with", "./mine.js"], { cwd, env });
  assert.equal(stderr.match(/^warning: "mine": abcsim never calls onLoss/gm).length, 1);
});

Deno.test("odd names of traces stay text in the page, the SVG, the TeX and the CSV", async () => {
  const cwd = scratch({ 'odd/<b>&"50%_x': SMALL_TRACE, "odd/=1+1": SMALL_TRACE });
  await succeeds(["figures", "fig18", "game", "--traces", "odd"], { cwd, env });
  const files = contents(`${cwd}/results`);
  assert.ok(files["game.svg"].includes('&lt;b&gt;&amp;"50%_x'));
  assert.ok(
    files["index.html"].includes("&#60;b&#62;&#38;&#34;50%_x") &&
      !files["index.html"].includes("<b>&"),
  );
  assert.ok(
    files["game.tex"].includes(String.raw`\textless{}b\textgreater{}\&\texttt{\char34}50\%\_x`),
  );
  assert.deepEqual([...new Set(fromCsv(files["fig18.csv"]).map((row) => row.trace))].slice(1), [
    '<b>&"50%_x',
    "'=1+1",
  ]);
});

Deno.test("results of format 1 still open, and those of a later format are left alone", async () => {
  const stored = {
    format: 1,
    figures: [{
      id: "fig14",
      versions: { abcsim: "0.1.0", simulator: "0" },
      userSchemes: {},
      seeds: [1],
      command: "deno task fig14",
      notes: [],
      claims: [{
        id: "fig14.old",
        claim: "Kept",
        paper: "1",
        measured: "1",
        band: "1",
        verdict: "reproduced",
      }],
    }],
  };
  const later = JSON.stringify({ ...stored, format: 2 });
  const cwd = scratch({
    "results/provenance.json": JSON.stringify(stored),
    "later/provenance.json": later,
  });
  await succeeds(["fig2", ...SYNTHETIC], { cwd, env });
  assert.deepEqual(claimsIn(cwd).map((claim) => claim.id), ["fig2.enqueue", "fig14.old"]);
  const { code, stderr } = await abcsim(["fig2", ...SYNTHETIC, "--out", "later"], { cwd, env });
  assert.deepEqual([code, contents(`${cwd}/later`)], [2, { "provenance.json": later }]);
  assert.match(stderr, /format 2 is that of a later abcsim/);
});

Deno.test("the command that remakes a figure reads the traces as they were read", async () => {
  const rows = [1, 2, 3, 4].flatMap((s) => [`${s},down,${3 + s}`, `${s},up,1`]);
  const cwd = scratch({ "mine/a.csv": ["time_s,direction,rate", ...rows, ""].join("\n") });
  const reading = ["--unit", "Mbps", "--where", "direction=down", "--stamp", "end"];
  await succeeds(["pk-abc", "--traces", "mine", ...reading], { cwd, env });
  const { figures } = JSON.parse(Deno.readTextFileSync(`${cwd}/results/provenance.json`));
  assert.equal(figures[0].command, `deno task pk-abc --traces ./mine ${reading.join(" ")}`);
});

Deno.test("fig7 --with runs a built-in sender over a queue of one's own", async () => {
  const cwd = scratch({ "aqm.ts": Deno.readTextFileSync(`${ROOT}examples/aqm.ts`) });
  await succeeds(["fig7", ...SYNTHETIC, "--with", "cubic+./aqm.ts"], { cwd, env });
  const rows = fromCsv(Deno.readTextFileSync(`${cwd}/results/fig7.csv`));
  const delayMs = (label) => Number(rows.find(({ scheme }) => scheme === label).p95_delay_ms);
  assert.ok(delayMs("Cubic over OncePerRTT") < delayMs("Cubic") / 3);
  const provenance = Deno.readTextFileSync(`${cwd}/results/provenance.json`);
  assert.match(provenance, /"once-per-rtt": "\w{64}".*--with cubic\+\.\/aqm\.ts/s);
});
