/** A measure is one entry of a table, and reaches every output. */
import assert from "node:assert/strict";
import { MEASURE_NAMES } from "../../pipelines/experiments/results/measures.ts";
import { assertNear } from "../support/assert.ts";
import { abcsim, ROOT, scratch, succeeds } from "../support/cli.ts";
import { rowsIn } from "../support/sweep.ts";

/**
 * Each second, a burst of 100 packets meets an idle link that sends one packet a millisecond. So the
 * waits are 1 to 100 ms, less the part of a millisecond to the first opportunity.
 */
const BURSTS =
  "sim --scheme udp --rate 12 --rtt 30 --duration 10 --source periodic:bytes=147200:perS=1";
const EXPECTED_MS = { median_queue_ms: 50, p95_queue_ms: 95, p99_queue_ms: 99, p99_delay_ms: 129 };

Deno.test("the median and the 99th percentile reach sim's outputs and a sweep's", async () => {
  const cwd = scratch();
  const [row] = JSON.parse(await succeeds(`${BURSTS} --json --save`.split(" "), { cwd }));
  await succeeds("sweep sim.yaml --out out".split(" "), { cwd });
  const files = ["runs", "means", "tradeoff"].map((name) => rowsIn(`${cwd}/out/${name}.csv`)[0]);
  for (const [name, ms] of Object.entries(EXPECTED_MS)) {
    assertNear(row[name], ms, 1.01);
    for (const file of files) assert.equal(Number(file[name]), row[name], name);
  }
  assert.equal(row.flows[0].p99_queue_ms, row.p99_queue_ms);
  const [heading, line] = (await succeeds(BURSTS.split(" "), { cwd })).split("\n")
    .map((text) => text.split(/ {2,}/));
  assert.equal(line[heading.indexOf("p99 queue")], row.p99_queue_ms.toFixed(1));
});

Deno.test("the manual explains every measure", () => {
  const page = Deno.readTextFileSync(`${ROOT}docs/commands.md`);
  assert.deepEqual(MEASURE_NAMES.filter((name) => !page.includes(`\`${name}\``)), []);
});

Deno.test("a queue on the ACKs' path shows in the RTTs of sim and of a sweep, with a note", async () => {
  const cwd = scratch();
  const flags = "--scheme cubic --rate 10 --rtt 10 --duration 30 --json --save --uplink".split(" ");
  const sim = await abcsim(["sim", ...flags, `${ROOT}tests/cli/slow-uplink.csv`], { cwd });
  const sweep = await abcsim("sweep sim.yaml --out out".split(" "), { cwd });
  const [row] = JSON.parse(sim.stdout);
  assert.ok(row.mean_delay_ms < 100 && row.mean_rtt_ms > 2000 && row.p95_rtt_ms > 5000, sim.stdout);
  const [run] = rowsIn(`${cwd}/out/runs.csv`);
  assert.deepEqual(
    Object.entries(run).slice(-5, -3),
    ["mean_rtt_ms", "p95_rtt_ms"].map((name) => [name, String(row[name])]),
  );
  for (const { stderr } of [sim, sweep]) assert.match(stderr, /^note: .* mean RTT of \d{4} ms/m);
});
