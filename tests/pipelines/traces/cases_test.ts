/** Small files in the shape of public ones that were once misread. `cases.csv` has the answers. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { InputError } from "../../../core/input/errors.ts";
import { fromCsv } from "../../../pipelines/tables/csv.ts";
import { describeTrace } from "../../../pipelines/traces/describe.ts";
import { readTrace } from "../../../pipelines/traces/read.ts";
import { unusedNotes } from "../../../pipelines/traces/tables/unused.ts";
import { assertLink, optionsIn } from "./samples.ts";

const pathOf = (name) => fileURLToPath(new URL(`cases/${name}`, import.meta.url));

/** These are refused with a remedy; every other file that has an answer must give it. */
const REFUSED = /\.(zip|xz|bz2)$|^tshark|^time-in-last/;

for (const row of fromCsv(Deno.readTextFileSync(pathOf("cases.csv")))) {
  Deno.test(`${row.file}: ${row.fault}`, async () => {
    const reading = readTrace(pathOf(row.file), optionsIn(row.flags));
    if (row.mean_mbps === "" || REFUSED.test(row.file)) {
      const error = await reading.then(() => assert.fail("was read"), (error) => error);
      assert.ok(error instanceof InputError, error.stack);
      assert.match(error.message.replace(pathOf(row.file), ""), new RegExp(row.refusal_names));
      return;
    }
    const loaded = await reading;
    const { duration_s, mean_mbps } = describeTrace(loaded);
    assert.ok(Math.abs(duration_s / row.duration_s - 1) < 1e-3, `${duration_s} s`);
    assert.ok(Math.abs(mean_mbps / row.mean_mbps - 1) < 1e-3, `${mean_mbps} Mbit/s`);
    if (/pause/.test(row.refusal_names)) assert.match(loaded.how, /1 pause of \d+ s left out/);
  });
}

Deno.test("a time that comes last is read once it is named", async () => {
  const options = { column: "2", unit: "Mbps", timeColumn: "4" };
  assertLink(await readTrace(pathOf("time-in-last-column.csv"), options), 600, 50);
});

Deno.test("columns of RTT and loss are named, with the flags that bring them in", async () => {
  const loaded = await readTrace(pathOf("rtt-and-loss-columns.csv"));
  const [rtt, loss] = unusedNotes(loaded);
  assert.match(rtt, /"rtt_ms" \(600\) is not used.*--rtt 600$/);
  assert.match(loss, /"loss_pct" \(5\) is not used.*--loss 0.05 /);
  assert.deepEqual(unusedNotes(loaded, { delay: true }), [loss]);
});

Deno.test("one decimal point does not change the meaning of a schedule", async () => {
  assertLink(await readTrace(pathOf("schedule-whole-numbers.txt"), { unit: "Mbps" }), 15_000, 11);
  assertLink(await readTrace(pathOf("schedule-with-fraction.txt"), { unit: "Mbps" }), 15_000, 10.8);
});

Deno.test("rows that state their lengths keep a burst and an outage", async () => {
  const burst = describeTrace(await readTrace(pathOf("burst-then-slow.csv")));
  assert.deepEqual([burst.duration_s, Math.round(burst.max_mbps), burst.median_mbps], [60, 500, 3]);
  assertLink(await readTrace(pathOf("run-inside-outage.csv")), 50_000, 4.8);
});
