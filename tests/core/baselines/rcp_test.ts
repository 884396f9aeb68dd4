import assert from "node:assert/strict";
import { rcp } from "../../../core/baselines/rcp/rcp.ts";
import { assertNear } from "../../support/assert.ts";
import { packet, queueOf } from "../../support/parts.ts";
import { between, fixed, mean, run, steps } from "../../support/runs.ts";

Deno.test("the authors' RCP router starts at 500 packets a second and steps by the rate equation", () => {
  const { queue } = queueOf(rcp);
  const rates = [];
  for (let nowUs = 2000; nowUs <= 102_000; nowUs += 2000) {
    queue.enqueue(packet({ enqueuedUs: nowUs }), nowUs);
    rates.push(queue.dequeue(nowUs).feedback);
  }
  assert.equal(rates.at(-2), 500);
  assertNear(rates.at(-1), 500 * (1 + 0.5 * (950 - 500) / 950), 1e-9);
});

Deno.test("equal RCP flows converge to γC/n with an empty queue, at any RTT", () => {
  for (const [variant, gamma] of [["authors", 0.95], ["original", 1]]) {
    for (const [flows, rttMs] of [[1, 100], [4, 20], [4, 200]]) {
      const result = run("rcp", { params: { variant }, link: fixed(24), flows, rttMs });
      for (const flow of result.series.flows) {
        const share = mean(between(result, flow.throughputMbps, 15)) / (gamma * 24 / flows);
        assertNear(share, 1, 0.05, `${variant}, ${flows} flows, ${rttMs} ms`);
      }
      assert.ok(mean(between(result, result.series.queueMs, 15)) < 3);
    }
  }
});

Deno.test("after a drop in capacity RCP builds a queue and then undershoots", () => {
  for (const variant of ["authors", "original"]) {
    const result = run("rcp", { params: { variant }, link: steps([10, 24], [10, 12]) });
    const { queueMs, hops: [{ throughputMbps }] } = result.series;
    assert.ok(Math.max(...between(result, queueMs, 10, 11)) > 50, variant);
    assert.ok(Math.min(...between(result, throughputMbps, 10.3, 13)) < 0.9 * 12, variant);
  }
});

Deno.test("an RCP flow takes the rate of the slower of two links", () => {
  for (const link of [[fixed(6), fixed(24)], [fixed(24), fixed(6)]]) {
    const result = run("rcp", { link, durationS: 10 });
    assertNear(mean(between(result, result.series.flows[0].throughputMbps, 5)), 0.95 * 6, 0.15);
  }
});
