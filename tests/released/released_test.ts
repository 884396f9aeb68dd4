/**
 * What each release offered still works. A release's folder holds inputs for it in `in/`, and what it
 * offered and wrote in the other files. None of them is ever remade.
 */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync, readdirSync } from "node:fs";
import { programOf } from "../../cli/program.ts";
import { DISCIPLINES, SCHEMES } from "../../core/catalog.ts";
import config from "../../deno.json" with { type: "json" };
import * as library from "../../mod.ts";
import { loadSweep } from "../../pipelines/experiments/file/read.ts";
import { planOf, scenarioOf } from "../../pipelines/experiments/plan.ts";
import { readGolden } from "../../pipelines/goldens/files.ts";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { stateOf } from "../../playground/state.ts";
import { assertBetween, assertNear } from "../support/assert.ts";
import { ROOT, scratch, succeeds, TEST_CACHE } from "../support/cli.ts";
import { experimentOf } from "../support/playground.ts";
import { rowsIn, succeed } from "../support/sweep.ts";
import second from "./6723704/offered.json" with { type: "json" };
import first from "./aa11c62/offered.json" with { type: "json" };

const [FIRST, SECOND] = ["aa11c62", "6723704"].map((id) => `${ROOT}tests/released/${id}`);
const env = { ABCSIM_CACHE: TEST_CACHE };

const missing = (words, present) =>
  words.split(/[ ,]/).filter((word) => word && !present.includes(word));
const valueAt = (whole, path) => path.split(".").reduce((value, key) => value?.[key], whole);

/** Every old field is where it was. A measurement may move a little with the simulator. */
function assertKept(now, then) {
  assert.deepEqual(Object.keys(now).slice(0, Object.keys(then).length), Object.keys(then));
  for (const [key, value] of Object.entries(then)) {
    assert.equal(typeof now[key], typeof value, key);
    const slack = /queue|delay/.test(key)
      ? 1
      : /throughput|utilization|drops/.test(key)
      ? 0.02 * value
      : 0;
    assert.ok(
      now[key] === value || (slack && Math.abs(now[key] - value) <= slack),
      `${key}: ${now[key]}, was ${value}`,
    );
  }
}

/** The number of runs, and a hash of their scenarios in order. */
function digestOf(runs) {
  const sorted = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1))
      : value;
  const text = JSON.stringify(runs.map(scenarioOf), sorted);
  return { runs: runs.length, sha256: createHash("sha256").update(text).digest("hex") };
}

for (const [here, offered] of [[FIRST, first], [SECOND, second]]) {
  const test = (name, body) => Deno.test(`${here.slice(-7)}: ${name}`, body);

  test("every command, task and flag is still there, and takes what it took", () => {
    const { commands } = programOf();
    assert.deepEqual(missing(offered.commands, ["help", ...commands.map((c) => c.name())]), []);
    assert.deepEqual(missing(offered.tasks, Object.keys(config.tasks)), []);
    const shape = (flags) => flags.replace(/([<[])[\w|=:]+(\.html)?/, "$1");
    for (const [name, flags] of Object.entries(offered.flags)) {
      const now = commands.find((each) => each.name() === name).options.map((o) => shape(o.flags));
      assert.deepEqual(
        flags.split(", ").map(shape).filter((flag) => !now.includes(flag)),
        [],
        name,
      );
    }
  });

  test("every export, scheme, parameter and field of a result is still there", () => {
    assert.deepEqual(missing(offered.exports, Object.keys(library)), []);
    const exported = Deno.readTextFileSync(`${ROOT}mod.ts`)
      .match(/^export (type |interface )?(\{[^}]*\}|\w+)/gm).join().split(/\W+/);
    assert.deepEqual(missing(offered.types, exported), []);
    for (const [id, names] of Object.entries(offered.schemes)) {
      const { params = {} } = [...SCHEMES, ...DISCIPLINES].find((each) => each.id === id);
      assert.deepEqual(missing(names, Object.keys(params)), [], id);
    }
    const link = { kind: "fixed", mbps: 12 };
    const scenario = library.pathScenario({ scheme: "abc", link, durationS: 1, binMs: 500 });
    const result = library.simulate(scenario);
    for (const path of offered.resultFields.split(" ")) {
      assert.ok(Number.isFinite(valueAt(result, path)), path);
    }
  });

  test("a version 1 file gives the same scenarios in the same order", async () => {
    for (const [name, expected] of Object.entries(offered.grids)) {
      const { runs } = await loadSweep(`${here}/in/${name}`, name);
      assert.deepEqual(digestOf(runs), expected, name);
    }
  });

  test("a sweep takes over the release's folder, and its tables keep their columns", async () => {
    const cwd = scratch();
    cpSync(`${here}/small`, `${cwd}/out`, { recursive: true });
    await succeeds(["sweep", `${here}/in/small.yaml`, "--out", "out"], { cwd, env });
    const both = (name) =>
      [`${cwd}/out`, `${here}/small`].map((folder) => Deno.readTextFileSync(`${folder}/${name}`));
    for (const name of readdirSync(`${here}/small`).filter((name) => name.endsWith(".csv"))) {
      const [now, then] = both(name).map(fromCsv);
      assert.equal(now.length, then.length);
      then.forEach((row, i) => assertKept(now[i], row));
    }
    const [now, { versions: _, userSchemes: __, traces, ...then }] = both("provenance.json")
      .map((text) => JSON.parse(text));
    for (const key in then) assert.deepEqual(now[key], then[key], key);
    const unworded = (all) => all.map((trace) => ({ ...trace, how: typeof trace.how }));
    assert.deepEqual(unworded(now.traces), unworded(traces));
  });
}

Deno.test("aa11c62: sim's rows keep their order, and its fields and columns their places", async () => {
  const run = (...more) => succeeds([...first.sim.command.split(" "), ...more], { cwd: FIRST });
  const rows = JSON.parse(await run("--json"));
  assert.equal(rows.length, first.sim.json.length);
  first.sim.json.forEach((row, i) => assertKept(rows[i], row));
  const lines = (await run()).split("\n");
  const layout = (line) => line.replace(/ +[\d.]+(?=%| {2}|$)/g, (cell) => "#".repeat(cell.length));
  first.sim.table.forEach((line, i) =>
    assert.equal(layout(lines[i].slice(0, line.length)), layout(line))
  );
});

Deno.test("aa11c62: the release's examples run, and do what they said", async () => {
  const schemes = `${FIRST}/in/delay_target.ts:targetMs=25,${FIRST}/in/told_window.ts:share=1.5`;
  const [target, told] = JSON.parse(
    await succeeds(["sim", "--scheme", schemes, "--rate", "12", "--json"]),
  );
  assertNear(target.p95_queue_ms, 25, 4);
  assertNear(told.mean_queue_ms, 50, 4);
  const printed = await succeed(Deno.execPath(), ["run", `${FIRST}/in/library.ts`], { cwd: ROOT });
  const rates = [...printed.matchAll(/([\d.]+) Mbit/g)].map(([, mbps]) => Number(mbps));
  assert.equal(rates.length, 2);
  for (const mbps of rates) assertBetween(mbps, 9, 15);
});

Deno.test("6723704: a link to the playground gives the same scenarios", () => {
  for (const id of second.starts.split(" ")) assert.equal(stateOf(`#start=${id}`).start, id);
  const trace = { timesMs: Uint32Array.of(1000, 2000), counts: Uint32Array.of(1000, 3000) };
  for (const [address, expected] of Object.entries(second.links)) {
    const { runs } = planOf(experimentOf(stateOf(address), trace));
    assert.deepEqual(digestOf(runs), expected, address);
  }
});

Deno.test("6723704: every field of JSON and every column of CSV is still there", async () => {
  for (const [command, paths] of Object.entries(second.fields)) {
    const printed = JSON.parse(await succeeds(command.split(" "), { cwd: SECOND, env }));
    assert.deepEqual(paths.split(" ").filter((path) => valueAt(printed, path) === undefined), []);
  }
  const cwd = scratch();
  await succeeds(second.series.command.split(" "), { cwd, env });
  assert.deepEqual(missing(second.series.columns, Object.keys(rowsIn(`${cwd}/sim.csv`)[0])), []);
  for (const [name, columns] of Object.entries(second.columns)) {
    assert.deepEqual(missing(columns, Object.keys(readGolden("synthetic", name)[0])), [], name);
  }
});

Deno.test("6723704: its folder of figures opens whole beside a new figure", async () => {
  const cwd = scratch();
  cpSync(`${SECOND}/figures`, `${cwd}/results`, { recursive: true });
  await succeeds(["fig14", "--traces", "synthetic"], { cwd, env });
  const folders = [`${cwd}/results`, `${SECOND}/figures`];
  const [now, then] = folders.map((at) =>
    JSON.parse(Deno.readTextFileSync(`${at}/provenance.json`))
  );
  assert.deepEqual([now.format, now.figures[0]], [then.format, then.figures[0]]);
  assert.deepEqual(...folders.map((at) => rowsIn(`${at}/claims.csv`)[0]));
});

Deno.test("6723704: its programs still type-check and run", async () => {
  const run = (name) =>
    succeed(Deno.execPath(), ["run", "--check", `${SECOND}/in/${name}`], { cwd: ROOT });
  assert.equal(await run("types.ts"), "true\n");
  assert.match(await run("library.ts"), /^abc: .*\ncubic: /);
});
