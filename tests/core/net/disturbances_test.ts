import assert from "node:assert/strict";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { between, fixed, run } from "../../support/runs.ts";

/** Datagrams at a fixed rate over a link too fast to queue them. Each arrival is [seq, one-way ms]. */
function probe(hop, { rateMbps = 1.2, durationS = 20, rttMs, ...more } = {}) {
  const arrivals = [];
  const rttsMs = [];
  const schemes = [{
    id: "probe",
    transport: () => ({ protocol: "udp" }),
    controller: () => ({
      cwndPackets: 1e6,
      pacingPacketsPerS: rateMbps / 0.012,
      onAck: ({ rttUs }) => rttsMs.push(Math.floor(rttUs / 1000)),
    }),
    echo: () => ({
      onData: ({ seq, sentUs }, nowUs) => arrivals.push([seq, Math.floor((nowUs - sentUs) / 1000)]),
      fill() {},
    }),
  }];
  const scenario = {
    durationS,
    hops: [{ link: fixed(1200), ...hop }],
    flows: [{ scheme: "probe", rttMs }],
    ...more,
  };
  const result = simulate(scenario, { schemes });
  const inOrder = arrivals.every(([seq], i) => i === 0 || seq > arrivals[i - 1][0]);
  return { result, arrivals, rttsMs, inOrder, oneWayMs: arrivals.map(([, ms]) => ms) };
}

Deno.test("a share of packets is held and overtaken, which is delay but not queuing", () => {
  const { result, oneWayMs, inOrder } = probe({ reorder: { share: 0.1, extraMs: 25 } });
  assert.deepEqual(new Set(oneWayMs), new Set([0, 25]));
  assertNear(oneWayMs.filter(Boolean).length / oneWayMs.length, 0.1, 0.02);
  assert.ok(!inOrder);
  assert.deepEqual([result.maxQueueMs, result.p95DelayMs], [0.01, 125.01]);
  assertNear(result.meanDelayMs, 102.5, 0.5);
});

Deno.test("jitter is uniform where packets are far apart, and never reorders them", () => {
  const sparse = probe({ jitterMs: 8 });
  assertNear(sparse.result.meanDelayMs, 104, 0.2);
  assertNear(sparse.result.p95DelayMs, 107.6, 0.2);
  const dense = probe({ jitterMs: 8 }, { rateMbps: 120, durationS: 1 });
  assert.ok(sparse.inOrder && dense.inOrder);
  assertBetween(dense.result.meanDelayMs, 106, 108);
  assert.equal(dense.result.maxQueueMs, 0.01);
});

Deno.test("losses in runs keep their share, and have the mean length asked for", () => {
  for (const [lossBurstPackets, meanRun] of [[undefined, 1 / 0.8], [1, 1], [5, 5]]) {
    const hop = { lossRate: 0.2, lossBurstPackets };
    const { result, arrivals } = probe(hop, { rateMbps: 120, durationS: 5 });
    const runs = arrivals.filter(([seq], i) => i > 0 && seq > arrivals[i - 1][0] + 1).length;
    assertNear(result.drops / result.hops[0].arrivedPackets, 0.2, 0.015);
    assertNear(result.drops / runs, meanRun, 0.05 * meanRun);
    assert.equal(result.flows[0].drops, result.drops);
  }
});

const varyingDelay = { intervalMs: 5000, oneWayMs: [10, 50] };

Deno.test("a varying delay applies both ways, repeats, and sets the minimum RTT if none is given", () => {
  const { result, oneWayMs, rttsMs, inOrder } = probe({ varyingDelay }, { record: { binMs: 100 } });
  // A packet leaves every 10 ms. When the delay falls, three wait for the last slow one.
  assert.deepEqual([0, 499, 500, 999].map((i) => oneWayMs[i]), [10, 10, 50, 50]);
  assert.deepEqual(oneWayMs.slice(1000, 1005), [40, 30, 20, 10, 10]);
  assert.deepEqual([250, 750, 1250, 1750].map((i) => rttsMs[i]), [20, 100, 20, 100]);
  assert.ok(inOrder);
  assertNear(result.meanDelayMs, 60, 0.5);
  assert.deepEqual([result.p95DelayMs, result.maxQueueMs], [100.01, 0.01]);
  assertNear(between(result, result.series.flows[0].rttMs, 9, 9.1)[0], 100, 0.1);
});

Deno.test("a varying delay's least value is part of the minimum RTT, in one direction or both", () => {
  const range = (more, rttMs) => {
    const { rttsMs, result } = probe({ varyingDelay: { ...varyingDelay, ...more } }, { rttMs });
    return [rttsMs[250], rttsMs[750], Math.floor(result.p95DelayMs)];
  };
  assert.deepEqual(range({}, 30), [30, 110, 110]);
  assert.deepEqual(range({ bothWays: false }, 30), [30, 70, 70]);
  assert.deepEqual(range({ offsetS: 5 }), [100, 20, 100]);
});

Deno.test("impossible disturbances are refused, with the field named", () => {
  const cases = [
    [{ varyingDelay }, /flows\[0\]\.rttMs: is less than .* 20 ms/],
    [{ varyingDelay: { intervalMs: 10, oneWayMs: [1, NaN] } }, /oneWayMs\[1\]: must be/],
    [{ lossBurstPackets: 3 }, /lossBurstPackets: needs a lossRate/],
    [{ lossRate: 0.8, lossBurstPackets: 3 }, /at most 0\.75 of the packets/],
    [{ reorder: { share: 0.1 } }, /reorder\.extraMs: is missing/],
    [{ jitterMs: -1 }, /jitterMs: must be/],
  ];
  for (const [hop, message] of cases) assert.throws(() => probe(hop, { rttMs: 19 }), message);
});

Deno.test("a list of delays is read no more often for many flows than for one", () => {
  const reads = (flows) => {
    let count = 0;
    const oneWayMs = new Proxy([10, 20, 30], {
      get: (list, key) => (count += key === "2", list[key]),
    });
    run("cubic", { flows, durationS: 0.001, varyingDelay: { intervalMs: 10, oneWayMs } });
    return count;
  };
  assert.equal(reads(20), reads(1));
});
