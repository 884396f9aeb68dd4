/** `--only`, `--label` and the plots of `sim` and `sweep`. */
import assert from "node:assert/strict";
import { styleOf } from "../../pipelines/charts/style.ts";
import { abcsim, contents, scratch, SMALL_TRACE, succeeds, TEST_CACHE } from "../support/cli.ts";
import { collisions, itemsOf, ofType, pointsOf, textsOf } from "../support/drawn.ts";

const env = { ABCSIM_CACHE: TEST_CACHE };
const words = (text) => text.split(" ");
const specAt = (path) => JSON.parse(Deno.readTextFileSync(path));
const seriesIn = (spec) => new Set(pointsOf(spec).map(({ series }) => series));

Deno.test("figures: --only and --label change the charts alone, and --with prints numbers", async () => {
  const cwd = scratch({ "traces/a.down": SMALL_TRACE });
  const command = words("figures fig14 fig18 fig19 --traces traces --with abc:eta=0.5");
  const printed = await succeeds([...command, "--out", "all"], { cwd, env });
  const choice = ["--only", "rcp,abc:eta=0.5", "--label", "rcp=<Rate> & co"];
  const { stderr } = await abcsim([...command, ...choice], { cwd, env });
  const [all, some] = ["all", "results"].map((name) => contents(`${cwd}/${name}`));
  for (const name of ["fig18.csv", "claims.csv", "fig14.svg"]) assert.equal(some[name], all[name]);
  assert.match(stderr, /--only would leave nothing of fig14,/);
  for (const id of ["fig18", "fig19"]) {
    const series = seriesIn(specAt(`${cwd}/results/${id}.vl.json`));
    const names = ["<Rate> & co", "ABC (eta=0.5)", "RCP", "ABC", "XCPw"];
    assert.deepEqual(names.map((name) => series.has(name)), [true, true, false, false, false]);
    assert.ok(some[`${id}.svg`].includes(styleOf("RCP").color));
  }
  assert.match(some["fig18.svg"], /2 of the 6 schemes are drawn/);
  assert.match(
    some["provenance.json"],
    /fig18 [^"]*--only rcp,abc:eta=0.5 --label 'rcp=<Rate> & co'/,
  );
  // A router that aims at half of the capacity gets about half.
  assert.match(
    printed,
    /Figure 19.*\nScheme +Utilization.*\nABC +9\d.*\nABC \(eta=0.5\) +[45]\d\.\d /,
  );
});

Deno.test("sim --plot overlays the schemes, and --save keeps the choice for a sweep", async () => {
  const cwd = scratch();
  const command = "sim --scheme abc,cubic,bbr,copa --trace synthetic/syn-Verizon-short.down " +
    "--duration 5 --plot --save --only abc,cubic,bbr --label bbr=BBRv1";
  assert.match(await succeeds(words(command), { cwd, env }), /\ncopa /);
  const svg = contents(cwd)["sim.svg"];
  for (const text of [">Delivered", ">Window (packets)", ">Traces: SYNTHETIC"]) {
    assert.equal(svg.split(text).length, 2, text);
  }
  assert.deepEqual(["ABC", "Cubic", "BBRv1", "Copa"].map((name) => svg.includes(`>${name}<`)), [
    ...[true, true, true, false],
  ]);
  assert.match(svg, /Always 0, and not drawn: .*marks/);
  assert.doesNotMatch(svg, /CE marks/);

  await succeeds(words("sweep sim.yaml --out out --label cubic=Linux"), { cwd, env });
  const series = seriesIn(specAt(`${cwd}/out/tradeoff.vl.json`));
  assert.deepEqual(series, new Set(["ABC", "Linux", "BBRv1"]));
  assert.match(contents(`${cwd}/out`)["tradeoff.csv"], /\nBBR,[^]*\nCopa,/);
});

Deno.test("a competitor has its scheme's colour", async () => {
  const cwd = scratch();
  await succeeds(words("sim --scheme abc,bbr --against cubic --rate 6 --duration 3 --plot"), {
    cwd,
    env,
  });
  const svg = contents(cwd)["sim.svg"];
  const lines = (label) =>
    svg.match(new RegExp(`<path d="M[^"]{99,}" stroke="${styleOf(label).color}"`, "g")).length;
  // The rate and the queuing delay, beside each of the two schemes.
  assert.ok(lines("Cubic") >= 4 && lines("ABC") > lines("Cubic"));
});

Deno.test("a grid of 16 settings names each, and has at most six lines in a panel", async () => {
  const cwd = scratch({
    "grid.yaml": `version: 1
schemes: [{ scheme: abc, params: { eta: [0.8, 0.85, 0.9, 0.95], deltaMs: [50, 100, 150, 200] } }]
rates_mbps: [2, 4]
durations_s: 2`,
  });
  await succeeds(words("sweep grid.yaml --out out"), { cwd, env });
  for (const name of ["tradeoff", "by_rate_mbps"]) {
    const items = await itemsOf(specAt(`${cwd}/out/${name}.vl.json`));
    assert.deepEqual(collisions(items), [], name);
    assert.equal(textsOf(items).filter((text) => /^ABC \(eta=.*deltaMs=/.test(text)).length, 16);
    for (const own of Map.groupBy(ofType(items, "line"), ({ panel }) => panel).values()) {
      assert.equal(new Set(own.map(({ series }) => series)).size, 4, name);
    }
  }
});

Deno.test("a delay that could not be measured is not drawn or printed as a number", async () => {
  const cwd = scratch({ "dead/a.down": "200000\n" });
  const command = "figures game fig7 fig18 --traces dead --unit mahimahi --with reno";
  assert.match(await succeeds(words(command), { cwd, env }), /\nReno +0\.0 +-\n/);
  const bars = pointsOf(specAt(`${cwd}/results/game.vl.json`)).filter(({ type }) => type === "bar");
  assert.deepEqual(bars.map(({ x }) => x), [0, 0, 0, 0, null, null, null, null]);
  assert.match(contents(`${cwd}/results`)["index.html"], /Some flows delivered nothing/);
});
