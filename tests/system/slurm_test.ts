import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { abcsim, ROOT, scratch } from "../support/cli.ts";
import { filesIn, FIXED_WINDOW, rowsIn, TRACE, until } from "../support/sweep.ts";
import { CAN_RUN_SLURM, Cluster, MAX_ARRAY_SIZE } from "./slurm_cluster.ts";

/** Shell syntax, and Slurm's patterns for the names of logs. */
const ODD = `it's "odd" $(touch made) \`touch made\`; 50%a %j`;
const GRID = `${ODD}.yaml`;

function grid(windows) {
  return JSON.stringify({
    version: 1,
    schemes: ["abc", "cubic-pie", { scheme: `./${ODD}.js`, params: { packets: windows } }],
    traces: `${ODD}.down`,
    durations_s: 3,
    offsets_s: [0, 1],
    seeds: [1, 2],
  });
}

async function steps(t, cluster) {
  const cwd = `${
    scratch({
      [`${ODD}/${GRID}`]: grid([20]),
      [`${ODD}/${ODD}.js`]: FIXED_WINDOW,
      [`${ODD}/${ODD}.down`]: TRACE,
    })
  }/${ODD}`;
  // A cache of its own for each call, so that only the shared folder can spare it work.
  const sweep = (...args) => sweepWith({}, ...args);
  const sweepWith = (env, out, ...sbatch) =>
    cluster.launch([
      ...[Deno.execPath(), "run", "-RWE", "--allow-run", "--config", `${ROOT}deno.json`],
      ...[`${ROOT}cli/main.ts`, "sweep", GRID, "--out", out, "--slurm", "--", ...sbatch],
    ], { cwd, env: { INIT_CWD: cwd, ABCSIM_CACHE: scratch(), ...env } });
  const jobOf = async (out) => {
    const record = `${cwd}/${out}/abcsim-slurm/plan/job.json`;
    await until("the job", () => existsSync(record));
    return JSON.parse(Deno.readTextFileSync(record)).id;
  };
  const assertSameAsLocal = (out) =>
    assert.deepEqual(filesIn(`${cwd}/${out}`), filesIn(`${cwd}/local`));
  assert.equal((await abcsim(["sweep", GRID, "--out", "local"], { cwd })).code, 0);

  await t.step(
    "the array fits MaxArraySize, takes sbatch's options, and gives the same bytes",
    async () => {
      const { code, stderr } = await sweep(ODD, "-p", "short", `--comment=${ODD}`).done;
      assert.equal(code, 0, stderr);
      assert.match(stderr, new RegExp(`12 runs in ${MAX_ARRAY_SIZE} tasks`));
      const tasks = await cluster.run("squeue", "-h", "--states=all", "-o", "%T %P %k");
      assert.equal(tasks, `COMPLETED short ${ODD}\n`.repeat(MAX_ARRAY_SIZE));
      assertSameAsLocal(ODD);
    },
  );

  await t.step("odd names stay names", () => {
    const logs = `${cwd}/${ODD}/abcsim-slurm/logs`;
    assert.deepEqual(Object.keys(filesIn(logs)).sort(), ["1_0.log", "1_1.log", "1_2.log"]);
    assert.ok(!existsSync(`${cwd}/made`));
  });

  await t.step("a backslash in the folder's name makes the tasks share a log", async () => {
    const out = "back\\slash %a";
    const { code, stderr } = await sweep(out).done;
    assert.equal(code, 0, stderr);
    assert.deepEqual(Object.keys(filesIn(`${cwd}/${out}/abcsim-slurm/logs`)), ["all.log"]);
  });

  await t.step(
    "a killed command picks its job up again, and reruns a cancelled task alone",
    async () => {
      const first = sweep("killed", "--hold");
      const job = await jobOf("killed");
      first.child.kill("SIGKILL");
      await first.done;
      const second = sweep("killed");
      await cluster.run("scancel", `${job}_1`);
      await cluster.run("scontrol", "release", `${job}_[0,2]`);
      const { code, stderr } = await second.done;
      assert.equal(code, 0, stderr);
      assert.match(stderr, new RegExp(`Picking up Slurm job ${job};[^]*: 4 runs in 3 tasks`));
      assertSameAsLocal("killed");
    },
  );

  const queued = async () => (await cluster.run("squeue", "-h", "-o", "%F")).trim();

  await t.step("two commands on one folder submit one array", async () => {
    const both = [sweep("twice"), sweep("twice")];
    const ends = await Promise.all(both.map(({ done }) => done));
    assert.deepEqual(ends.map(({ code }) => code), [0, 0]);
    assert.equal(ends.filter(({ stderr }) => /12 runs in 3 tasks/.test(stderr)).length, 1);
    assertSameAsLocal("twice");
  });

  await t.step("a job is found when sbatch timed out, and when its record is empty", async () => {
    const bin = scratch({
      sbatch: `#!/bin/sh\n/usr/bin/sbatch "$@" > /dev/null; echo Socket timed out >&2; exit 1`,
    });
    Deno.chmodSync(`${bin}/sbatch`, 0o755);
    const out = `slow ${ODD}`;
    const first = sweepWith({ PATH: `${bin}:${Deno.env.get("PATH")}` }, out, "--hold");
    const job = await jobOf(out);
    assert.equal(job, await queued());
    first.child.kill("SIGKILL");
    await first.done;
    const record = `${cwd}/${out}/abcsim-slurm/plan/job.json`;
    Deno.writeTextFileSync(record, "");
    const second = sweep(out);
    await until("the record", () => Deno.readTextFileSync(record));
    assert.equal(job, await queued());
    await cluster.run("scontrol", "release", job);
    const { code, stderr } = await second.done;
    assert.equal(code, 0, stderr);
    assert.doesNotMatch(stderr, /runs in/);
    assertSameAsLocal(out);
  });

  await t.step("a cancelled job is reported in its rows", async () => {
    const { done } = sweep("cancelled", "--hold");
    await cluster.run("scancel", await jobOf("cancelled"));
    const { code, stderr } = await done;
    assert.equal(code, 1);
    assert.match(stderr, /12 of 12 runs failed/);
    for (const row of rowsIn(`${cwd}/cancelled/runs.csv`)) assert.match(row.error, /ended early/);
  });

  await t.step("a grown grid runs only what is new, and fails as it does locally", async () => {
    Deno.writeTextFileSync(`${cwd}/${GRID}`, grid([20, 13, 30]));
    assert.equal((await abcsim(["sweep", GRID, "--out", "local"], { cwd })).code, 1);
    const { code, stderr } = await sweep(ODD).done;
    assert.equal(code, 1);
    assert.match(stderr, /: 8 runs in 3 tasks[^]*4 of 20 runs failed.*unlucky/);
    assertSameAsLocal(ODD);
  });

  await t.step("a node with no packages runs a scheme, whose files are followed", async () => {
    const scheme = (id, read) =>
      `import { defineScheme } from "abcsim"; ${read}
      const cwndPackets = Number(read("window"));
      export default defineScheme({ id: "${id}", controller: () => ({ cwndPackets, onAck() {} }) });`;
    const files = {
      "a.ts": scheme("a", "const read = Deno.readTextFileSync;"),
      "b.ts": scheme("b", `import { readFileSync as read } from "node:fs";`),
      [GRID]:
        `{ version: 1, schemes: [./a.ts, ./b.ts], rates_mbps: 12, durations_s: 3, against: reno,
        loss_rates: [0, 1] }`,
    };
    for (const name in files) Deno.writeTextFileSync(`${cwd}/${name}`, files[name]);
    for (const [window, runs] of [[10, 4], [10, 2], [20, 4]]) {
      Deno.writeTextFileSync(`${cwd}/window`, `${window}`);
      const { code, stderr } = await sweep("reads", `--export=ALL,DENO_DIR=${scratch()}`).done;
      assert.equal(code, 0, stderr);
      assert.match(stderr, new RegExp(`: ${runs} runs in`));
      await abcsim(["sweep", GRID, "--out", "local", "--no-cache"], { cwd });
      assertSameAsLocal("reads");
    }
  });

  await t.step("sbatch's refusal is one message", async () => {
    const { code, stderr } = await sweep("refused", "--partition=nowhere").done;
    assert.equal(code, 2);
    assert.match(stderr, /\nabcsim: --slurm: sbatch failed: invalid partition[^\n]*\n$/);
  });
}

Deno.test("a sweep on Slurm", { ignore: !CAN_RUN_SLURM }, async (t) => {
  const cluster = new Cluster();
  try {
    await cluster.start();
    await steps(t, cluster);
  } finally {
    await cluster.stop();
  }
});
