import assert from "node:assert/strict";
import * as fc from "fast-check";
import { traceMeanMbps, tracePeriodMs } from "../../../core/trace.ts";
import { sum } from "../../../pipelines/tables/stats.ts";
import { traceOfSpans } from "../../../pipelines/traces/layouts/builder.ts";
import { describeTrace, traceSeries } from "../../../pipelines/traces/describe.ts";
import { toMahimahi } from "../../../pipelines/traces/layouts/mahimahi.ts";
import { assertLink, read, SAMPLES } from "./samples.ts";

const STEPS = "time_s,mbps\n0,12\n1,0\n2,36\n3,0\n";

Deno.test("a description gives the spread and the outages", async () => {
  assert.deepEqual(describeTrace(await read(STEPS)), {
    format: "table",
    duration_s: 4,
    mean_mbps: 12,
    std_mbps: Math.sqrt(216),
    min_mbps: 0,
    p5_mbps: 0,
    median_mbps: 0,
    p95_mbps: 36,
    max_mbps: 36,
    outages: 2,
    outage_s: 2.001,
    longest_gap_ms: 1001,
  });
});

Deno.test("a link log gives throughput, delay and drops, with a fork's extras too", async () => {
  const { text } = SAMPLES["mm-link"];
  const forked = text.replace(/^(\d+ [+-] .*)$/gm, "$1 5001:80").replace(
    "112 #",
    "110 m 1504\n112 #",
  );
  for (const log of [text, forked]) {
    const found = describeTrace(await read(log));
    assert.equal(found.throughput_mbps, 3760 * 8 / 12_000);
    assert.ok(Math.abs(found.utilization - 2.5 / 4) < 1e-12);
    assert.deepEqual([found.mean_queue_ms, found.p95_queue_ms, found.drops], [5, 9, 2]);
  }
});

Deno.test("a series has a row for each bin, and no delay where nothing left", async () => {
  assert.deepEqual(traceSeries(await read(STEPS), 2000), [
    { time_s: 0, capacity_mbps: 6 },
    { time_s: 2, capacity_mbps: 18 },
  ]);
  assert.deepEqual(traceSeries(await read(SAMPLES["mm-link"].text), 4), [
    { time_s: 0, capacity_mbps: 6.016, throughput_mbps: 6.016, queue_ms: 3 },
    { time_s: 0.004, capacity_mbps: 3.008, throughput_mbps: 1.504, queue_ms: 9 },
    { time_s: 0.008, capacity_mbps: 3.008, throughput_mbps: 0, queue_ms: null },
  ]);
});

Deno.test("rates far below a packet a row do not drift", async () => {
  assertLink(await read("0.1\n".repeat(6000), { unit: "Mbps", intervalMs: 10 }), 60_000, 0.1);
});

const spans = fc.array(
  fc.record({
    ms: fc.integer({ min: 1, max: 300 }),
    bytes: fc.oneof(fc.constant(0), fc.nat(90_000)),
  }),
  { minLength: 1, maxLength: 20 },
).filter((rows) => sum(rows.map((row) => row.bytes)) >= 1500);

const traceOf = (rows) =>
  traceOfSpans({ durationsMs: rows.map((r) => r.ms), bytes: rows.map((r) => r.bytes), lines: [] });

Deno.test("at the end of every row the trace is within a packet of the file", async () => {
  await fc.assert(
    fc.property(spans, (rows) => {
      const { timesMs, counts } = traceOf(rows);
      let nowMs = 0, bytes = 0;
      for (const row of rows) {
        nowMs += row.ms;
        bytes += row.bytes;
        assert.ok(Math.abs(sum(counts.filter((_, i) => timesMs[i] <= nowMs)) - bytes / 1500) < 1);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("conversion to Mahimahi keeps period and mean, even after a final outage", async () =>
  await fc.assert(
    fc.asyncProperty(spans, async (rows) => {
      const trace = traceOf(rows);
      const again = await read([...toMahimahi(trace)].join(""), { unit: "mahimahi" });
      assertLink(again, tracePeriodMs(trace), traceMeanMbps(trace));
    }),
    { seed: 2, numRuns: 50 },
  ));

Deno.test("a long conversion comes in chunks and reads back without a flag", async () => {
  const { trace } = await read("time_s,mbps\n0,1000\n1,800\n");
  const chunks = [...toMahimahi(trace)];
  assert.ok(chunks.length > 1);
  assert.deepEqual((await read(chunks.join(""))).trace, trace);
});
