/** Delay files through `sim`. `delay-cases.csv` has the mean RTT of each, or words of its refusal. */
import assert from "node:assert/strict";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { abcsim, ROOT, scratch, succeeds } from "../support/cli.ts";

const CASES = `${ROOT}tests/pipelines/traces/cases`;
/** So little traffic meets no queue. */
const PROBE = "sim --json --scheme cubic --source periodic:bytes=100:perS=100".split(" ");
/** Its header cannot be matched to its cells, so the column must be chosen. */
const REFUSED = "delay-header-shorter-than-rows.txt";

const isNear = (stdout, ms) => Math.abs(JSON.parse(stdout)[0].mean_delay_ms / ms - 1) < 0.05;

for (const row of fromCsv(Deno.readTextFileSync(`${CASES}/delay-cases.csv`))) {
  Deno.test(`${row.file}: ${row.note}`, async () => {
    const path = `${CASES}/${row.file}`;
    const flags = row.flags.split(" ").map((word) => word === "FILE" ? path : word);
    const link = flags.includes("--trace") ? [] : ["--rate", "1000"];
    const args = [...PROBE, ...link, "--delay", path, ...flags];
    const { code, stdout, stderr } = await abcsim(args);
    if (row.mean_delay_ms !== "" && row.file !== REFUSED) {
      assert.ok(code === 0 && isNear(stdout, row.mean_delay_ms), stdout + stderr);
      return;
    }
    assert.equal(code, 2);
    assert.match(stderr.replace(path, ""), new RegExp(row.refusal_names));
    if (row.file !== REFUSED) return;
    const chosen = await succeeds([...args, "--delay-column", "3", "--delay-kind", "rtt"]);
    assert.ok(isNear(chosen, row.mean_delay_ms), chosen);
  });
}

Deno.test("a delay file has its own flags, and a saved sweep keeps them", async () => {
  const cwd = scratch({
    "rates.csv": "t,mbps\n0,100\n1,100\n",
    "pings.csv": "host;at;rtt\na;0;40.000\nb;0;90.000\na;20;40.000\nb;20;90.000\n",
  });
  const flags = "--trace rates.csv --delay pings.csv --duration 2 --delay-decimal point " +
    "--delay-time-column at --delay-time-unit ms";
  const args = [...PROBE, ...flags.split(" ")];
  assert.match((await abcsim([...args, "--where", "host=a"], { cwd })).stderr, /--delay-where/);
  const stdout = await succeeds([...args, "--delay-where", "host=a", "--save", "s.yaml"], { cwd });
  assert.ok(isNear(stdout, 40), stdout);
  await succeeds(["sweep", "s.yaml", "--out", "out"], { cwd });
  assert.equal(fromCsv(Deno.readTextFileSync(`${cwd}/out/runs.csv`))[0].rtt_ms, "40");
});
