import assert from "node:assert/strict";
import { traceMeanMbps, tracePeriodMs } from "../../../../core/trace.ts";
import models from "../../../../data/traces/synthetic.json" with { type: "json" };
import { sum } from "../../../../pipelines/tables/stats.ts";
import { describeTrace, packetsPerBin } from "../../../../pipelines/traces/describe.ts";
import { manifest } from "../../../../pipelines/traces/sets/recordings.ts";
import { comparisonRows } from "../../../../pipelines/traces/sets/synthetic/compare.ts";
import { fitModel, fitModels } from "../../../../pipelines/traces/sets/synthetic/fit.ts";
import { syntheticFor } from "../../../../pipelines/traces/sets/synthetic/generate.ts";
import { generate, scheduled } from "../../../../pipelines/traces/sets/synthetic/model.ts";
import { readSources } from "../../../../pipelines/traces/sets/synthetic/sources.ts";

const recordings = Deno.env.get("ABCSIM_TRACES");
// The folder may hold only the set "lte", which lacks three of the paper's eight.
const sources = recordings && await readSources(recordings).catch((error) => {
  if (!/found neither/.test(error.message)) throw error;
});

Deno.test("each stand-in lasts 140 s and has its model's mean and longest outage", () => {
  for (const name of manifest.sets.paper) {
    const synthetic = syntheticFor(name);
    assert.equal(tracePeriodMs(synthetic.trace), 140_000);
    assert.ok(Math.abs(traceMeanMbps(synthetic.trace) / models[name].meanMbps - 1) < 1e-4, name);
    assert.ok(describeTrace(synthetic).longest_gap_ms >= models[name].outages.longestMs, name);
  }
});

Deno.test("the same name gives the same trace, and another name another", () => {
  const model = models[manifest.downlink];
  assert.deepEqual(generate(model, "a"), generate(model, "a"));
  assert.notDeepEqual(generate(model, "a").timesMs, generate(model, "b").timesMs);
});

Deno.test("a busy cell serves each bin's packets within one 30 ms turn", () => {
  const trace = scheduled([12, 12, 12], { burstPackets: 2, busyShare: 1 }, "busy");
  assert.deepEqual([...packetsPerBin(trace, 100, 300)], [100, 100, 100]);
  assert.equal(sum(packetsPerBin(trace, 1, 300).map((packets) => +(packets > 0))), 90);
  assert.equal(trace.timesMs[29] - trace.timesMs[0], 29);
});

Deno.test("fitting finds the mean and the outages of a link made by hand", () => {
  const rates = Array.from({ length: 1400 }, (_, bin) => bin < 700 ? 6 : 12).fill(0, 100, 120).fill(
    0,
    900,
    905,
  );
  const model = fitModel("steps", scheduled(rates, { burstPackets: 1, busyShare: 0 }, "steps"));
  // (680 × 6 + 695 × 12) / 1400
  assert.equal(model.meanMbps, 8.87);
  assert.deepEqual(model.outages, { count: 2, totalMs: 2500, longestMs: 2000, onsetMbps: 9 });
  assert.deepEqual(model.levelMbps, [6, 6, 6, 12, 12, 12]);
  assert.deepEqual(model.scheduling, { burstPackets: 1, busyShare: 0 });
});

Deno.test("the committed models are what the recordings give", { ignore: !sources }, () => {
  assert.deepEqual(fitModels(sources), models);
});

Deno.test(
  "ABC and Cubic+CoDel fare alike on a stand-in and its recording",
  { ignore: !sources },
  async () => {
    const rows = await comparisonRows(recordings);
    assert.equal(rows.length, 16);
    // The one miss, which docs/traces.md gives.
    assert.deepEqual(
      rows.filter((row) => !row.within_bands).map((row) => [row.recording, row.scheme]),
      [["TMobile-LTE-driving.up", "cubic-codel"]],
    );
  },
);
