import assert from "node:assert/strict";
import { Random } from "../../../core/engine/random.ts";
import { flowSizesOf } from "../../../core/transport/flow_sizes.ts";
import { assertNear } from "../../support/assert.ts";
import { fixed, mean, run, steps } from "../../support/runs.ts";

function sample(workload) {
  const [sizes, random] = [flowSizesOf(workload), new Random(1)];
  const all = Float64Array.from({ length: 200_000 }, () => sizes.draw(random)).sort();
  return { meanBytes: sizes.meanBytes, all, at: (share) => all[share * all.length] };
}
const flows = (fields) => ({ kind: "short-flows", ...fields });

Deno.test("Pareto sizes have the mean, the shape and the bound that were asked for", () => {
  // From 1000 to 100,000 with a shape of 2, the mean is 2 / (1/1000 + 1/100,000).
  const { all, at } = sample({ sizes: "pareto", bytes: 1980, shape: 2, maxBytes: 100_000 });
  assertNear(all[0], 1000, 1);
  assertNear(at(0.75), 2000, 20);
  assertNear(at(0.99), 9950, 300);
  assert.ok(all.at(-1) <= 100_000);
  for (const shape of [0.5, 1, undefined]) {
    assertNear(mean(sample({ sizes: "pareto", shape }).all), 50_000, 2500, `at shape ${shape}`);
  }
});

Deno.test("lognormal sizes have their median at the mean over exp(σ²/2)", () => {
  const { all, at } = sample({ sizes: "lognormal", bytes: 10_000, sigma: 1 });
  assertNear(mean(all), 10_000, 100);
  assertNear(at(0.5), 6065, 60);
  assertNear(at(0.8413) / at(0.5), Math.E, 0.04);
});

Deno.test("a table of sizes is linear between its points, and a repeated size is a step", () => {
  const { meanBytes, all, at } = sample({
    sizes: [[1000, 0.2], [3000, 0.6], [9000, 0.6], [9000, 1]],
  });
  assertNear(meanBytes, 0.2 * 1000 + 0.4 * 2000 + 0.4 * 9000, 1e-9);
  assertNear(mean(all), meanBytes, 30);
  assert.deepEqual([at(0.19), at(0.61)], [1000, 9000]);
  assertNear(at(0.5), 2500, 20);
});

Deno.test("a load is that share of the link's mean rate, headers and handshakes included", () => {
  for (
    const [scheme, link, sizes] of [
      ["cubic", fixed(24), { bytes: 300 }],
      ["cubic", steps([1, 40], [1, 8]), { bytes: 5000, sizes: "lognormal", sigma: 1 }],
      ["udp", fixed(24), { sizes: [[100, 0], [9000, 1]] }],
    ]
  ) {
    const source = flows({ ...sizes, load: 0.25 });
    assertNear(run(scheme, { link, source, durationS: 60 }).utilization, 0.25, 0.008, scheme);
  }
});

Deno.test("a reverse flow's load is a share of the uplink", () => {
  const reverse = [{ scheme: "cubic", source: flows({ bytes: 2000, load: 0.5 }) }];
  const result = run("cubic", { ackLink: fixed(4), reverse, source: { kind: "finite", bytes: 1 } });
  assertNear(result.flows[1].throughputMbps, 2, 0.15);
});

Deno.test("completion times are given by size, and the classes add up", () => {
  const sizes = [[10_000, 0.5], [40_000, 0.5], [40_000, 1]];
  const [flow] = run("cubic", { link: fixed(1000), source: flows({ sizes, perS: 20 }) }).flows;
  const [small, large, ...rest] = flow.bySize;
  assert.deepEqual([small.upToBytes, large.aboveBytes, large.upToBytes], [1e4, 1e4, 1e5]);
  // After the handshake, 7 packets fit the first window and 28 need a second round trip.
  assertNear(small.medianCompletionMs, 101, 1.5);
  assertNear(large.medianCompletionMs, 202, 2.5);
  assert.equal(small.started + large.started, flow.started);
  assert.equal(small.completed + large.completed, flow.completed);
  assert.deepEqual(rest.map(({ started }) => started), [0, 0, 0]);
  assertNear(flow.p95CompletionMs, large.p95CompletionMs, 1);
});

Deno.test("an impossible workload is refused", () => {
  for (
    const [fields, message] of [
      [{ load: 0.5 }, /needs bytes or sizes/],
      [{ bytes: 9 }, /needs either perS or load/],
      [{ bytes: 9, perS: 1, load: 0.1 }, /needs either perS or load/],
      [{ bytes: 9, load: 1.5 }, /load: must be a number from 0.000001 to 1, not 1.5/],
      [{ sizes: "zipf", perS: 1 }, /unknown distribution "zipf"/],
      [{ sizes: "lognormal", shape: 2, perS: 1 }, /shape: applies only to sizes=pareto/],
      [{ sizes: "pareto", maxBytes: 9, perS: 1 }, /maxBytes: must be above the mean/],
      [{ sizes: [[9, 1]], bytes: 9, perS: 1 }, /bytes: does not apply/],
      [{ sizes: [[9, 0.5]], perS: 1 }, /the last probability must be 1/],
      [{ sizes: [[9, 0.5], [8, 1]], perS: 1 }, /sizes\[1\]: the sizes must not fall/],
    ]
  ) assert.throws(() => run("cubic", { source: flows(fields) }), message);
  const flood = { link: fixed(1e4), source: flows({ bytes: 1, load: 1 }) };
  assert.throws(() => run("cubic", flood), /load: comes to \d+ flows a second/);
});
