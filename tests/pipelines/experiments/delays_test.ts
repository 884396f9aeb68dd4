import assert from "node:assert/strict";
import { planOf } from "../../../pipelines/experiments/plan.ts";
import { fileValue } from "../../../pipelines/experiments/settings/experiment.ts";
import { read, readDelay, rttsOf } from "../traces/samples.ts";

/** The first six seconds lack the downlink's rate, and the last six the uplink's. */
const TEXT = "t,down_mbps,up_mbps,rtt_ms\n" +
  Array.from({ length: 12 }, (_, t) => t < 6 ? `${t},,6,20\n` : `${t},12,,100\n`).join("");

/** The RTT in each second of each set-up. */
async function plannedRtts(traces, delayOptions) {
  const trace = traces.map((each, i) => fileValue({ ...each, name: `trace ${i}` }));
  const { setups } = planOf({ trace, delay: [fileValue(await readDelay(TEXT, delayOptions))] });
  return [...new Set(setups.map(({ base }) => rttsOf(base.varyingDelay).join()))];
}

const [LOW, HIGH] = [20, 100].map((ms) => Array(6).fill(ms).join());

Deno.test("a delay keeps to the rows of each trace that comes from its table", async () => {
  const traces = await Promise.all(
    ["down_mbps", "up_mbps"].map((column) => read(TEXT, { column })),
  );
  assert.deepEqual(await plannedRtts(traces), [HIGH, LOW]);
  assert.deepEqual(await plannedRtts(traces, { intervalMs: 1000 }), [HIGH, LOW]);
});

Deno.test("it keeps its own rows beside another table, or with a step of its own", async () => {
  const other = await read(TEXT.replaceAll(",12,", ",24,"), { column: "down_mbps" });
  assert.deepEqual(await plannedRtts([other]), [`${LOW},${HIGH}`]);
  const same = await read(TEXT, { column: "down_mbps" });
  assert.deepEqual(await plannedRtts([same], { intervalMs: 500 }), ["20,20,20,100,100,100"]);
});
