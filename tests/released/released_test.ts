/**
 * What release 0.1.0 offered still works. `in/` holds its examples and other inputs, and
 * `offered.json` and `small/` its own output for them. None is ever remade.
 */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { Command } from "commander";
import { addFigureCommands } from "../../cli/figures.ts";
import { addSchemesCommand } from "../../cli/schemes.ts";
import { addSimCommand } from "../../cli/sim.ts";
import { addStudyCommand } from "../../cli/study.ts";
import { addSweepCommand } from "../../cli/sweep.ts";
import { addTraceCommands } from "../../cli/trace.ts";
import { SCHEMES } from "../../core/catalog.ts";
import config from "../../deno.json" with { type: "json" };
import * as library from "../../mod.ts";
import { loadSweep } from "../../pipelines/experiments/file/read.ts";
import { scenarioOf } from "../../pipelines/experiments/plan.ts";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { assertBetween, assertNear } from "../support/assert.ts";
import { ROOT, scratch, succeeds } from "../support/cli.ts";
import { succeed } from "../support/sweep.ts";
import offered from "./aa11c62/offered.json" with { type: "json" };

const HERE = `${ROOT}tests/released/aa11c62`;
const missing = (words, present) =>
  words.split(" ").filter((word) => word && !present.includes(word));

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

Deno.test("every command, task and flag is still there, and takes what it took", () => {
  const program = new Command();
  for (
    const add of [
      addSweepCommand,
      addFigureCommands,
      addSimCommand,
      addTraceCommands,
      addSchemesCommand,
      addStudyCommand,
    ]
  ) add(program);
  assert.deepEqual(missing(offered.commands, program.commands.map((each) => each.name())), [
    "help",
  ]);
  assert.deepEqual(missing(offered.tasks, Object.keys(config.tasks)), []);
  const shape = (flags) => flags.replace(/([<[])[\w|=:]+/, "$1");
  for (const [name, flags] of Object.entries(offered.flags)) {
    const now = program.commands.find((each) => each.name() === name).options.map((each) =>
      shape(each.flags)
    );
    assert.deepEqual(flags.split(", ").map(shape).filter((flag) => !now.includes(flag)), [], name);
  }
});

Deno.test("every export, scheme, parameter and field of a result is still there", () => {
  assert.deepEqual(missing(offered.exports, Object.keys(library)), []);
  const exported = Deno.readTextFileSync(`${ROOT}mod.ts`).match(
    /^export (type |interface )?(\{[^}]*\}|\w+)/gm,
  ).join().split(/\W+/);
  assert.deepEqual(missing(offered.types, exported), []);
  for (const [id, params] of Object.entries(offered.schemes)) {
    assert.deepEqual(
      missing(params, Object.keys(SCHEMES.find((each) => each.id === id).params ?? {})),
      [],
      id,
    );
  }
  const link = { kind: "fixed", mbps: 12 };
  const result = library.simulate(
    library.pathScenario({ scheme: "abc", link, durationS: 1, binMs: 500 }),
  );
  for (const path of offered.resultFields.split(" ")) {
    assert.ok(Number.isFinite(path.split(".").reduce((value, key) => value?.[key], result)), path);
  }
});

Deno.test("a version 1 file gives the same scenarios in the same order", async () => {
  const sorted = (_, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1))
      : value;
  for (const [name, expected] of Object.entries(offered.grids)) {
    const { runs } = await loadSweep(`${HERE}/in/${name}`, name);
    const sha256 = createHash("sha256").update(JSON.stringify(runs.map(scenarioOf), sorted)).digest(
      "hex",
    );
    assert.deepEqual({ runs: runs.length, sha256 }, expected, name);
  }
});

Deno.test("sim's rows keep their order, and its fields and columns their places", async () => {
  const run = (...more) => succeeds([...offered.sim.command.split(" "), ...more], { cwd: HERE });
  const rows = JSON.parse(await run("--json"));
  assert.equal(rows.length, offered.sim.json.length);
  offered.sim.json.forEach((row, i) => assertKept(rows[i], row));
  const lines = (await run()).split("\n");
  const layout = (line) => line.replace(/ +[\d.]+(?=%| {2}|$)/g, (cell) => "#".repeat(cell.length));
  offered.sim.table.forEach((line, i) =>
    assert.equal(layout(lines[i].slice(0, line.length)), layout(line))
  );
});

Deno.test("the release's examples run, and do what they said", async () => {
  const schemes = `${HERE}/in/delay_target.ts:targetMs=25,${HERE}/in/told_window.ts:share=1.5`;
  const [target, told] = JSON.parse(
    await succeeds(["sim", "--scheme", schemes, "--rate", "12", "--json"]),
  );
  assertNear(target.p95_queue_ms, 25, 4);
  assertNear(told.mean_queue_ms, 50, 4);
  const printed = await succeed(Deno.execPath(), ["run", `${HERE}/in/library.ts`], { cwd: ROOT });
  const rates = [...printed.matchAll(/([\d.]+) Mbit/g)].map(([, mbps]) => Number(mbps));
  assert.equal(rates.length, 2);
  for (const mbps of rates) assertBetween(mbps, 9, 15);
});

Deno.test("a sweep takes over the release's folder, and its tables keep their columns", async () => {
  const cwd = scratch();
  cpSync(`${HERE}/small`, `${cwd}/out`, { recursive: true });
  await succeeds(["sweep", `${HERE}/in/small.yaml`, "--out", "out"], { cwd });
  const both = (name) =>
    [`${cwd}/out`, `${HERE}/small`].map((folder) => Deno.readTextFileSync(`${folder}/${name}`));
  for (const name of ["runs.csv", "means.csv"]) {
    const [now, then] = both(name).map(fromCsv);
    assert.equal(now.length, then.length);
    then.forEach((row, i) => assertKept(now[i], row));
  }
  const [now, { versions: _, userSchemes: __, traces, ...then }] = both("provenance.json").map((
    text,
  ) => JSON.parse(text));
  for (const key in then) assert.deepEqual(now[key], then[key], key);
  const unworded = (all) => all.map((trace) => ({ ...trace, how: typeof trace.how }));
  assert.deepEqual(unworded(now.traces), unworded(traces));
});
