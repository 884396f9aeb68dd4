/** Signals, closed and full streams, and long runs. */
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { progressText } from "../../cli/terminal.ts";
import { pathScenario } from "../../mod.ts";
import { runAll } from "../../pipelines/run/runner.ts";
import { loadUserScheme } from "../../pipelines/run/user_scheme.ts";
import { abcsim, ROOT, scratch, start } from "../support/cli.ts";
import { fixed } from "../support/runs.ts";
import { launch, until } from "../support/sweep.ts";

const MAIN = [Deno.execPath(), "run", "-RWE", "--config", `${ROOT}deno.json`, `${ROOT}cli/main.ts`];

/** Runs a line of shell, in which "$@" is the command. */
const shell = (line, cwd = scratch()) =>
  launch("sh", ["-c", line, "sh", ...MAIN], { cwd, env: { INIT_CWD: cwd } }).done;

/** Starts `body` as a command, and waits until it calls `ready`. */
async function started(body) {
  const cwd = scratch({
    "out/kept": "old",
    "main.js": `import { PendingFile } from "${ROOT}pipelines/host/files.ts";
      import { interruptibly, outputOf } from "${ROOT}pipelines/host/interrupt.ts";
      const ready = () => Deno.writeTextFileSync("ready", "");
      await interruptibly(async () => { ${body} });`,
  });
  const running = launch(Deno.execPath(), ["run", "-RWE", "--allow-run", "main.js"], { cwd });
  await until("the command", () => existsSync(`${cwd}/ready`));
  return { cwd, ...running };
}

for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]]) {
  Deno.test(`${signal} ends a busy main thread, its temporary file and its child`, async () => {
    const { cwd, child, done } = await started(`
      outputOf("sh", { args: ["-c", "echo $$ > pid.new; mv pid.new pid; exec sleep 60"] });
      new PendingFile("out/kept").write("new");
      for (ready();;);`);
    await until("the child", () => existsSync(`${cwd}/pid`));
    child.kill(signal);
    assert.equal((await done).code, status);
    assert.deepEqual(readdirSync(`${cwd}/out`), ["kept"]);
    assert.equal(Deno.readTextFileSync(`${cwd}/out/kept`), "old");
    const pid = Deno.readTextFileSync(`${cwd}/pid`).trim();
    const state = async () => (await launch("ps", ["-o", "comm=,stat=", pid]).done).stdout;
    assert.doesNotMatch(await state(), /^sleep\s+[^Z\s]/);
  });
}

Deno.test("no temporary file slips through while many are being made", async () => {
  const { cwd, child, done } = await started(
    `for (let i = 0;; i++) { new PendingFile("out/kept").close(); if (i === 50) ready(); }`,
  );
  child.kill("SIGINT");
  assert.equal((await done).code, 130);
  assert.deepEqual(readdirSync(`${cwd}/out`), ["kept"]);
});

Deno.test("Ctrl-C ends a scheme that loops on import", async () => {
  const cwd = scratch({ "loops.js": `for (Deno.writeTextFileSync("ready", "");;);` });
  const child = start(["sim", "--scheme", "./loops.js"], { cwd });
  await until("the import", () => existsSync(`${cwd}/ready`));
  child.kill("SIGINT");
  assert.equal((await child.output()).code, 130);
});

Deno.test("a hang-up does not end a command that has no terminal", async () => {
  const { cwd, child, done } = await started(`
    const file = new PendingFile("out/kept");
    for (ready(); ![...Deno.readDirSync(".")].some(({ name }) => name === "go"););
    file.write("new");
    file.commit();`);
  child.kill("SIGHUP");
  // Deno hears signals on a thread of its own. One that it hears only while exiting has no listener.
  await new Promise((resolve) => setTimeout(resolve, 500));
  Deno.writeTextFileSync(`${cwd}/go`, "");
  assert.equal((await done).code, 0);
  assert.equal(Deno.readTextFileSync(`${cwd}/out/kept`), "new");
});

Deno.test("a sweep outlives the reader of its output, even if its scheme prints", async () => {
  const cwd = scratch({
    "talks.js": `console.log("loaded");
      export default { id: "talks", controller() {
        console.error("made");
        return { cwndPackets: 10, onAck() {} };
      } };`,
    "grid.yaml": "{ version: 1, schemes: ./talks.js, rates_mbps: 1, durations_s: 1 }",
  });
  await shell(`{ "$@" sweep grid.yaml --no-cache 2>&1; echo $? > status; } | true`, cwd);
  assert.equal(Deno.readTextFileSync(`${cwd}/status`), "0\n");
  assert.ok(existsSync(`${cwd}/results/grid/means.csv`));
});

Deno.test(
  "a full standard output is one message",
  { ignore: !existsSync("/dev/full") },
  async () => {
    for (const args of ["schemes", "--help"]) {
      const { code, stderr } = await shell(`"$@" ${args} > /dev/full`);
      assert.equal(stderr, "abcsim: standard output: cannot write: no space left on device\n");
      assert.equal(code, 2);
    }
  },
);

Deno.test("an unset HOME is one message", async () => {
  const env = { ABCSIM_CACHE: "", XDG_CACHE_HOME: "", HOME: "" };
  const { denoDir } = JSON.parse((await launch(Deno.execPath(), ["info", "--json"]).done).stdout);
  const { code, stderr } = await abcsim(["sim", "--rate", "1"], {
    env: { ...env, DENO_DIR: denoDir },
  });
  assert.match(stderr, /^abcsim: HOME is not set.*ABCSIM_CACHE\n$/);
  assert.equal(code, 2);
});

Deno.test("one run shows how far it has come, and the time left", async () => {
  const folder = scratch({
    "pauses.js": `export default { id: "pauses", controller: () => ({
      cwndPackets: 10, wakeAtUs: 1_005_000, onAck() {},
      onWake() {
        this.wakeAtUs = Infinity;
        while (![...Deno.readDirSync(import.meta.dirname)].some(({ name }) => name === "go"));
      } }) };`,
  });
  const seen = new Set();
  await runAll([pathScenario({ scheme: "pauses", link: fixed(1), durationS: 4 })], {
    traces: {},
    userSchemes: [await loadUserScheme(`${folder}/pauses.js`)],
    onProgress: (done) => seen.add(done).has(0.25) && Deno.writeTextFileSync(`${folder}/go`, ""),
  });
  assert.deepEqual([0, 0.25, 1].filter((done) => !seen.has(done)), []);
  assert.equal(progressText(0.25, 1, 30), "0/1, 30s, 25%, about 1m30s left");
  assert.equal(progressText(1, 1, 4000), "1/1, 1h6m");
});
