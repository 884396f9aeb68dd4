import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { abcsim, ROOT, scratch, start } from "../support/cli.ts";
import { filesIn, FIXED_WINDOW, rowsIn, TRACE, until } from "../support/sweep.ts";

const ONE_RUN = "{ version: 1, schemes: cubic, rates_mbps: 1, durations_s: 1 }";

Deno.test("the example runs, with intervals and a chart for each thing that it varies", async () => {
  const cwd = scratch();
  const { code, stdout, stderr } = await abcsim(["sweep", `${ROOT}examples/sweep.yaml`], { cwd });
  assert.equal(code, 0, stderr);
  assert.match(stdout, /ABC \(eta=0.9\) .* ± /);
  const out = `${cwd}/results/sweep`;
  assert.equal(rowsIn(`${out}/runs.csv`).length, 4 * 2 * 4 * 4);
  assert.ok(rowsIn(`${out}/means.csv`).every((row) => Number(row.utilization_ci95) > 0));
  const files = filesIn(out);
  for (const chart of ["tradeoff", "by_param_eta", "by_trace", "by_rtt_ms"]) {
    assert.match(files[`${chart}.svg`], /SYNTHETIC/);
  }
  assert.match(files["by_rtt_ms.svg"], />Cubic\+CoDel</, "the legend names each line");
  assert.ok(Object.values(files).every((text) => !text.includes(ROOT) && !text.includes(cwd)));
});

Deno.test("a failed run is reported in its row, loses no other, and gives status 1", async () => {
  const cwd = scratch({
    "in/fixed.js": FIXED_WINDOW,
    "in/grid.yaml": `version: 1
schemes: { scheme: fixed.js, params: { packets: [10, 13, 20] } }
rates_mbps: 12
durations_s: 20
seeds: [1, 2]`,
  });
  const { code, stderr } = await abcsim(["sweep", "in/grid.yaml", "--out", "out"], { cwd });
  assert.equal(code, 1);
  assert.match(stderr, /seeds changed nothing in 2 of 3 settings/);
  assert.match(stderr, /abcsim: 2 of 6 runs failed .*scheme "fixed" failed at .*unlucky.*\n$/);
  const runs = rowsIn(`${cwd}/out/runs.csv`);
  assert.deepEqual(runs.map((row) => /unlucky/.test(row.error)), [0, 0, 1, 1, 0, 0].map(Boolean));
  const [ten, unlucky, twenty] = rowsIn(`${cwd}/out/means.csv`);
  // The link holds 100 packets in an RTT.
  assert.ok(Math.abs(ten.utilization - 0.1) < 0.005 && Math.abs(twenty.utilization - 0.2) < 0.01);
  assert.deepEqual([ten.samples, ten.utilization_ci95, ten.note], [
    "1",
    "",
    "seeds changed nothing",
  ]);
  assert.deepEqual([unlucky.failed, unlucky.utilization], ["2", ""]);
  assert.match(filesIn(`${cwd}/out`)["tradeoff.svg"], /failed run are left out/);

  Deno.writeTextFileSync(`${cwd}/in/grid.yaml`, ONE_RUN);
  Deno.writeTextFileSync(`${cwd}/out/mine.csv`, "");
  await abcsim(["sweep", "in/grid.yaml", "--out", "out"], { cwd });
  assert.ok(!existsSync(`${cwd}/out/by_param_packets.svg`), "the earlier sweep's chart is gone");
  assert.ok(existsSync(`${cwd}/out/mine.csv`));
});

Deno.test("a sweep that is killed resumes, and gives the bytes of an undisturbed one", async () => {
  const cwd = scratch({
    "link.down": TRACE,
    "stalls.js": `export default { id: "stalls", controller() {
      if (Deno.env.get("STALL")) for (Deno.writeTextFileSync("stalled", "");;);
      return { cwndPackets: 10, onAck() {} };
    } };`,
    "grid.yaml": `{ version: 1, schemes: [abc, ./stalls.js], traces: link.down, durations_s: 2,
      offsets_s: [0, 1], loss_rates: 0.01, seeds: [1, 2] }`,
  });
  const sweep = ["sweep", "grid.yaml", "--out"];
  const child = start([...sweep, "resumed", "--jobs", "1"], { cwd, env: { STALL: "1" } });
  await until("the fifth run", () => existsSync(`${cwd}/stalled`));
  child.kill("SIGKILL");
  await child.output();
  assert.deepEqual(readdirSync(`${cwd}/resumed`), []);

  const { stderr } = await abcsim([...sweep, "resumed"], { cwd });
  assert.match(stderr, /^link.down: Mahimahi[^]*8 runs, 4 from the cache/);
  const fresh = await abcsim([...sweep, "fresh", "--no-cache", "--jobs", "3"], { cwd });
  assert.match(fresh.stderr, /8 runs, 0 from the cache/);
  assert.deepEqual(filesIn(`${cwd}/resumed`), filesIn(`${cwd}/fresh`));
});

Deno.test("bad use is one message and status 2", async () => {
  const cwd = scratch({
    "grid.yaml": ONE_RUN,
    "taken/runs.csv": "mine",
    "failing/sbatch": "#!/bin/sh\necho 'sbatch: error: no account' >&2; exit 1",
  });
  Deno.chmodSync(`${cwd}/failing/sbatch`, 0o755);
  for (
    const [args, message, path = "nowhere"] of [
      [["--out", "taken"], /runs.csv: not written by a sweep/],
      [["--", "--time=5"], /"--time=5" could only go to sbatch/],
      [["--slurm", "--", "--array=1-9"], /--array=1-9 cannot be passed on/],
      [["--slurm"], /sbatch is not on the PATH/],
      [["--slurm"], /sbatch failed: no account\n/, "failing"],
    ]
  ) {
    const env = { PATH: `${cwd}/${path}` };
    const { code, stderr } = await abcsim(["sweep", "grid.yaml", ...args], { cwd, env });
    assert.equal(code, 2, stderr);
    assert.match(stderr, /^(1 run, 0 from the cache\n)?abcsim: .*\n$/);
    assert.match(stderr, message);
  }
  assert.equal(Deno.readTextFileSync(`${cwd}/taken/runs.csv`), "mine");
});
