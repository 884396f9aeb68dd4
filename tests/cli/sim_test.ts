import assert from "node:assert/strict";
import { SCHEME_IDS } from "../../mod.ts";
import { assertBetween, assertNear } from "../support/assert.ts";
import { abcsim, contents, ROOT, scratch, SMALL_TRACE, succeeds } from "../support/cli.ts";

const json = async (args, options) => JSON.parse(await succeeds([...args, "--json"], options));
const words = (line) => line.split(" ");

Deno.test("sim --json has a row for each scheme and link", async () => {
  const cwd = scratch({ "a/t": "1\n", "b/t": "2\n" });
  const rows = await json(words("sim --scheme all --trace a/t b/t --duration 2 --rtt 30"), { cwd });
  assert.deepEqual(rows.map((row) => row.scheme), [...SCHEME_IDS, ...SCHEME_IDS]);
  assert.deepEqual([rows[0], rows.at(-1)].map((row) => [row.trace, row.capacity_mbps]), [[
    "a/t",
    12,
  ], ["b/t", 6]]);
  assert.deepEqual(
    Object.keys(rows[0]),
    words(
      "scheme trace capacity_mbps throughput_mbps utilization mean_queue_ms p95_queue_ms mean_delay_ms p95_delay_ms drops goodput_mbps jain_index median_queue_ms p99_queue_ms p99_delay_ms mean_rtt_ms p95_rtt_ms own_throughput_mbps own_share own_p95_delay_ms flows",
    ),
  );
  assertNear(rows[0].p95_delay_ms - rows[0].p95_queue_ms, 30, 1e-3);
});

Deno.test("settings, loss and an uplink trace reach the run", async () => {
  const cwd = scratch({ "slow.up": "500\n" });
  const run = (flags) => json(words(`sim --rate 12 --duration 30 ${flags}`), { cwd });
  const [half] = await run("--scheme abc:eta=0.5,additiveIncrease=false");
  assert.equal(half.scheme, "abc:eta=0.5:additiveIncrease=false");
  assertNear(half.utilization, 0.5, 0.02);
  const [lossy] = await run("--scheme udp:rateMbps=6 --loss 0.2");
  assertNear(lossy.throughput_mbps, 4.8, 0.1);
  // Two opportunities a second carry 54 ACKs, and so about 1.3 Mbit/s of data.
  const [starved] = await run("--scheme reno --uplink slow.up --unit mahimahi");
  assertBetween(starved.throughput_mbps, 0.5, 2.7);
});

Deno.test("sim's log reads back with the run's own figures, and both can be drawn", async () => {
  const cwd = scratch({ "link": SMALL_TRACE });
  const [run] = await json(
    words("sim --scheme cubic --trace link --duration 30 --buffer 30 --log run.log --plot"),
    { cwd },
  );
  const log = await json(words("trace run.log --plot log.png"), { cwd });
  assert.deepEqual([log.format, log.duration_s, log.drops], ["mm-link", 30, run.drops]);
  assert.ok(run.drops > 0);
  assertNear(log.utilization, run.utilization, 0.001);
  assertNear(log.p95_queue_ms, run.p95_queue_ms, 1);
  const files = contents(cwd);
  // Mahimahi's scripts take comments and these three events, and nothing else.
  assert.deepEqual(
    files["run.log"].trimEnd().split("\n").filter((line) =>
      !/^(#.*|\d+ [#+] \d+|\d+ - \d+ \d+)$/.test(line)
    ),
    [],
  );
  assert.ok(
    files["sim.svg"].includes("Queuing delay (ms)") && files["sim.svg"].includes("Time (s)"),
  );
  assert.ok(files["log.png"].startsWith("\x89PNG"));
});

Deno.test("trace says how it read a file, and converts it", async () => {
  const cwd = scratch({ "drive.csv": "time (s),rate (Mbit/s)\n0,12\n1,0\n2,6\n" });
  const { stdout, stderr } = await abcsim(words("trace drive.csv --out drive.mm"), { cwd });
  assert.match(stderr, /^drive\.csv: .*Mbit\/s/);
  assert.match(stdout, /duration +3 s\nmean rate +6 Mbit\/s\n.*\noutages +1 of/);
  const { format, mean_mbps } = await json(words("trace drive.mm"), { cwd });
  assert.deepEqual([format, mean_mbps], ["mahimahi", 6]);
});

Deno.test("the examples run, and do what they say", async () => {
  const schemes =
    `${ROOT}examples/delay_target.ts:targetMs=25,${ROOT}examples/told_window.ts:share=1.5`;
  const [target, told] = await json(["sim", "--scheme", schemes, "--rate", "12"]);
  assertNear(target.p95_queue_ms, 25, 4);
  assertNear(told.mean_queue_ms, 50, 4);
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "examples/library.ts"],
    cwd: ROOT,
  }).output();
  const rates = [...new TextDecoder().decode(stdout).matchAll(/([\d.]+) Mbit/g)].map(([, mbps]) =>
    Number(mbps)
  );
  assert.equal(rates.length, 2);
  for (const mbps of rates) assertBetween(mbps, 9, 15);
});
