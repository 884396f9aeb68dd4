import assert from "node:assert/strict";
import { abcsim, ROOT, scratch, SMALL_TRACE, succeeds } from "../support/cli.ts";
import { FIXED_WINDOW, rowsIn, succeed, TRACE } from "../support/sweep.ts";

const OUTAGE = `${ROOT}tests/cli/run-inside-outage.csv`;

Deno.test("the file from --save gives sim's numbers under sweep, from another folder", async () => {
  const cwd = scratch({
    "fixed.js": FIXED_WINDOW,
    "x/a/link": TRACE,
    "y/a/link": SMALL_TRACE,
    "paper": "dl,ul\n12,6\n3,6\n",
    "delay.txt": "12\n30\n15\n",
  });
  const flags =
    "sim --scheme bbr,fixed.js:packets=30 --against cubic:startS=1 --against ./fixed.js " +
    "--queue codel --buffer 2bdp --trace x/a/link y/a/link paper --unit Mbps --column dl --interval 700 " +
    "--delay delay.txt --delay-interval 500 --loss 0.01:2 --jitter 1 --reorder 0.01:5 --offset 0.5 " +
    "--source periodic:bytes=3000:perS=30 --seed 5 --duration 3 --json --save in/saved.yaml --series --bin 10 --pcap";
  const rows = JSON.parse(await succeeds(flags.split(" "), { cwd }));
  await succeeds("sweep in/saved.yaml --out out --no-cache".split(" "), { cwd });
  const [runs, flows, series] = ["out/runs", "out/flows", "sim"].map((name) =>
    rowsIn(`${cwd}/${name}.csv`)
  );
  assert.deepEqual([rows.length, runs.length, flows.length], [6, 6, 18]);
  for (const { scheme, trace, flows: own, ...metrics } of rows) {
    const isThis = (row) => scheme.startsWith(row.scheme) && row.trace === trace;
    for (const key in metrics) assert.equal(runs.find(isThis)[key], `${metrics[key]}`, key);
    own.forEach(({ scheme: name, ...fields }, i) => {
      const row = flows.filter(isThis)[i];
      assert.equal(row.flow_scheme, name);
      for (const key in fields) assert.equal(row[key], `${fields[key] ?? ""}`, key);
    });
    const bins = series.filter((row) => row.scheme === scheme && row.trace === trace);
    const meanMbps = bins.reduce((sum, row) => sum + Number(row.throughput_mbps), 0) / 300;
    assert.ok(Math.abs(meanMbps - metrics.throughput_mbps) < 1e-3);
  }
  assert.ok(Deno.statSync(`${cwd}/sim-bbr-paper.pcap`).size > 1000);
});

Deno.test("a run inside an outage has no delay, gets a warning and is not averaged in", async () => {
  const flags = [
    "sim",
    "--scheme",
    "cubic",
    "--trace",
    OUTAGE,
    ..."--rate 6 --offset 15 --duration 10".split(" "),
  ];
  const cwd = scratch({
    "grid.yaml": JSON.stringify({
      version: 1,
      schemes: "cubic",
      traces: OUTAGE,
      offsets_s: [0, 15],
      durations_s: 10,
    }),
  });
  const { stdout, stderr } = await abcsim(flags, { cwd });
  const [silent, other, mean] = stdout.split("\n").slice(1).map((line) =>
    line.split(/ {2,}/).slice(5, 9)
  );
  assert.deepEqual([silent, mean], [["-", "-", "-", "-"], other]);
  assert.match(stderr, /warning: Cubic on run-inside-outage.csv from 15 s: .*delivered no data/);
  const [row] = JSON.parse(await succeeds([...flags, "--json"], { cwd }));
  assert.deepEqual([
    row.utilization,
    row.mean_queue_ms,
    row.p95_delay_ms,
    row.flows[0].p95_queue_ms,
  ], [0, null, null, null]);

  assert.match(
    (await abcsim(["sweep", "grid.yaml", "--out", "out"], { cwd })).stderr,
    /warning: .*delivered no data/,
  );
  const [first, second] = rowsIn(`${cwd}/out/runs.csv`);
  const [means] = rowsIn(`${cwd}/out/means.csv`);
  assert.deepEqual([second.p95_delay_ms, means.p95_delay_ms, means.p95_delay_ms_ci95], [
    "",
    first.p95_delay_ms,
    "",
  ]);
  assert.ok(Math.abs(means.throughput_mbps - first.throughput_mbps / 2) < 1e-3);
  assert.equal(means.note, "1 run delivered nothing");
});

Deno.test("an output may not replace an input", async () => {
  const cwd = scratch({ "sim.csv": TRACE });
  const { code, stderr } = await abcsim("sim --trace sim.csv --series".split(" "), { cwd });
  assert.deepEqual([code, stderr], [2, "abcsim: --series: sim.csv is a file that is being read\n"]);
  assert.equal(Deno.readTextFileSync(`${cwd}/sim.csv`), TRACE);
});

Deno.test("sim does not put a file in the place of a pipe", async () => {
  const cwd = scratch();
  await succeed("mkfifo", ["pipe"], { cwd });
  const { code, stderr } = await abcsim("sim --rate 1 --series pipe".split(" "), { cwd });
  assert.deepEqual([code, stderr], [2, "abcsim: --series: pipe is not a regular file\n"]);
});
