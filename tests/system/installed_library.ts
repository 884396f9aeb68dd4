/** Checks of the library in a project that has abcsim in its `node_modules`. */
import assert from "node:assert/strict";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import * as library from "../../mod.ts";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { optionsIn, SAMPLES } from "../pipelines/traces/samples.ts";
import { ROOT, scratch } from "../support/cli.ts";
import { launch, succeed } from "../support/sweep.ts";

const CASES = `${ROOT}tests/pipelines/traces/cases`;
const TSC = fileURLToPath(new URL("tsc.js", import.meta.resolve("typescript")));
const TYPED_SCHEME = Deno.readTextFileSync(`${ROOT}examples/delay_target.ts`);
const SCHEME = `import { defineScheme } from "abcsim";
  export default defineScheme({ id: "mine", controller: () => ({ cwndPackets: 9, onAck() {} }) });`;

/** What `program` returns when it is given the library: in Node, then in Deno. */
async function inBoth(cwd, program, ...values) {
  const text = `import * as library from "abcsim";
    console.log(JSON.stringify(await (${program})(library, ...${JSON.stringify(values)})));`;
  writeFileSync(`${cwd}/program.js`, text);
  const run = async (command, ...args) => {
    // As under `npm run`, the user may have stood elsewhere.
    const options = { cwd, env: { INIT_CWD: ROOT } };
    const { code, stdout, stderr } = await launch(command, [...args, "program.js"], options).done;
    assert.deepEqual([code, stderr], [0, ""]);
    return JSON.parse(stdout);
  };
  return await Promise.all([run("node"), run(Deno.execPath(), "run", "-RE")]);
}

/** `program` returns the same in Node and Deno as it does here, with the library's source. */
async function assertSame(cwd, program, ...values) {
  const expected = JSON.parse(JSON.stringify(await program(library, ...values)));
  for (const found of await inBoth(cwd, program, ...values)) assert.deepEqual(found, expected);
  return expected;
}

export async function checkRuns(cwd) {
  const { results } = await assertSame(cwd, async (library) => {
    const { loadTraceSet, pathScenario, SCHEME_IDS, simulate } = library;
    const { traces, kind, downlink } = await loadTraceSet("synthetic");
    const link = { kind: "trace", trace: downlink };
    const results = SCHEME_IDS.map((scheme) =>
      simulate(pathScenario({ scheme, link, durationS: 3 }), { traces, onNote() {} })
    );
    return { exports: Object.keys(library), kind, results };
  });
  assert.ok(results.every(({ utilization }) => utilization > 0));
}

/** Each `@ts-expect-error` fails the check unless the types refuse the line below it. */
export async function checkTypes(cwd, resolutions) {
  writeFileSync(`${cwd}/scheme.ts`, TYPED_SCHEME);
  writeFileSync(
    `${cwd}/typed.ts`,
    `import { loadTraceSet, pathScenario, type Result, simulate } from "abcsim";
    const { traces, kind } = await loadTraceSet("lte");
    const scenario = pathScenario({ scheme: "abc", link: { kind: "fixed", mbps: 24 } });
    const result: Result = simulate(scenario, { traces });
    export const mbps: number = result.flows[0].throughputMbps;
    // @ts-expect-error
    pathScenario({ scheme: "abc", link: { kind: "fixed", mbps: "24" } });
    // @ts-expect-error
    simulate(scenario, { traces: { a: [1, 2] } });
    // @ts-expect-error
    result.flows[0].throughput;
    // @ts-expect-error
    kind === "fake";`,
  );
  const files = ["typed.ts", "scheme.ts"];
  const modules = { nodenext: "nodenext", bundler: "preserve" };
  const tsc = (resolution) => [
    ...[TSC, "--strict", "--noEmit", "--skipDefaultLibCheck", "--target", "es2022"],
    ...["--module", modules[resolution], "--moduleResolution", resolution],
  ];
  const checks = [
    [Deno.execPath(), ["check", "--quiet", "--all"]],
    ...resolutions.map((resolution) => ["node", tsc(resolution)]),
  ];
  for (const [command, args] of checks) {
    const outcome = await launch(command, [...args, ...files], { cwd }).done;
    assert.deepEqual(outcome, { code: 0, stdout: "", stderr: "" });
  }
}

export async function checkTraces(cwd) {
  const folder = scratch();
  for (const [name, { text }] of Object.entries(SAMPLES)) {
    writeFileSync(`${folder}/${name}`, text);
    writeFileSync(`${folder}/${name}.gz`, gzipSync(text));
  }
  const samples = readdirSync(folder).map((name) => [`${folder}/${name}`, {}]);
  const cases = fromCsv(Deno.readTextFileSync(`${CASES}/cases.csv`))
    .map(({ file, flags }) => [`${CASES}/${file}`, optionsIn(flags)]);
  const [set, ...read] = await assertSame(
    cwd,
    async ({ InputError, loadTraceSet, readTrace }, folder, files) => {
      const summary = ({ format, how, trace: { timesMs, counts } }) => (
        { format, how, sum: timesMs.reduce((sum, timeMs, i) => sum + timeMs * counts[i], 0) }
      );
      const refusal = (error) => ({ isInput: error instanceof InputError, text: error.message });
      const all = [Object.keys((await loadTraceSet(folder)).traces)];
      for (const file of files) all.push(await readTrace(...file).then(summary, refusal));
      return all;
    },
    folder,
    [...samples, ...cases, [folder, {}], [`${folder}/gone`, {}]],
  );
  assert.equal(set.length, samples.length);
  assert.ok(read.slice(0, samples.length).every(({ sum }) => sum > 0));
  assert.ok(read.every(({ sum, isInput }) => sum > 0 || isInput));
  cpSync(folder, `${cwd}/drives`, { recursive: true });
  const names = await inBoth(cwd, async ({ loadTraceSet }) => (await loadTraceSet("drives")).name);
  assert.deepEqual(names, ["drives", "drives"]);
}

export async function checkRecordings(cwd) {
  const program = async ({ loadTraceSet }) => {
    const { kind, traces } = await loadTraceSet("lte/Verizon-LTE-short.up");
    return [kind, traces["Verizon-LTE-short.up"].timesMs.length];
  };
  assert.equal((await assertSame(cwd, program))[0], "recorded");
}

export async function checkSchemes(cwd) {
  const outside = scratch({ "mine.mjs": SCHEME });
  const files = {
    "mine.js": SCHEME,
    "mine.ts": TYPED_SCHEME,
    "package.js": `import "common"; ${SCHEME}`,
    "node_modules/common/package.json": '{ "name": "common", "version": "1.0.0" }',
    "node_modules/common/index.js": "module.exports = 1;",
  };
  cpSync(scratch(files), cwd, { recursive: true });
  const [node, deno] = await inBoth(cwd, async ({ InputError, loadScheme }, paths) => {
    const all = [];
    const refusal = (error) => error instanceof InputError && error.message;
    for (const path of paths) all.push(await loadScheme(path).then(({ id }) => id, refusal));
    return all;
  }, ["mine.js", "package.js", "mine.ts", `${outside}/mine.mjs`, "gone.js"]);
  const gone = `${cwd}/gone.js: no such file`;
  assert.deepEqual(deno, ["mine", "mine", "delay-target", "mine", gone]);
  assert.deepEqual([node[0], node[1], node[4]], ["mine", "mine", gone]);
  // A later Node than 20 loads these two.
  assert.match(node[2], /^delay-target$|: Node [\d.]+ cannot import TypeScript; .*`abcsim run`$/);
  assert.match(node[3], /^mine$|: Node [\d.]+ finds "abcsim" only in a project that has .*$/);
}

/** The command, inside the project, gives a scheme that imports "abcsim" the library's result. */
export async function checkCommand(cwd, env) {
  writeFileSync(`${cwd}/mine.js`, SCHEME);
  const [node] = await inBoth(cwd, async ({ loadScheme, pathScenario, simulate }) => {
    const link = { kind: "fixed", mbps: 12 };
    const scenario = pathScenario({ scheme: "mine", link, durationS: 5 });
    return simulate(scenario, { schemes: [await loadScheme("mine.js")] });
  });
  const abcsim = async (line) =>
    JSON.parse(await succeed(`${cwd}/node_modules/.bin/abcsim`, line.split(" "), { cwd, env }));
  assert.deepEqual(await abcsim("run program.js"), node);
  const [row] = await abcsim("sim --scheme ./mine.js --rate 12 --duration 5 --json");
  assert.equal(row.throughput_mbps, Number(node.throughputMbps.toPrecision(6)));
}

/** The error comes from inside abcsim, so the stack begins with files of ours. */
export async function checkPlace(cwd) {
  const messages = await inBoth(cwd, ({ pathScenario, simulate }) => {
    const queue = (_, context) => context.fifo().push();
    const scheme = { id: "bad", controller: () => ({ cwndPackets: 9, onAck() {} }), queue };
    const scenario = pathScenario({ scheme: "bad", link: { kind: "fixed", mbps: 12 } });
    try {
      return simulate(scenario, { schemes: [scheme] });
    } catch (error) {
      return error.message;
    }
  });
  for (const message of messages) {
    assert.match(message, /undefined.*\(at \S+\/program\.js:3:\d+\)$/);
  }
}
