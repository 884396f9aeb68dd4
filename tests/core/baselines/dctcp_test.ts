import assert from "node:assert/strict";
import { dctcp } from "../../../core/baselines/dctcp.ts";
import { assertBetween } from "../../support/assert.ts";
import { controllerOf, status } from "../../support/parts.ts";
import { between, fixed, run } from "../../support/runs.ts";

/** DCTCP at a window of 100, after rounds of 100 packets with these many marks in each. */
function after(marksByRound) {
  const cc = controllerOf(dctcp);
  const now = status({ ackedPackets: 1 });
  for (const marks of marksByRound) {
    now.totalMarkedPackets += marks;
    now.firstUnackedSeq = now.totalDeliveredPackets += 100;
    now.nextSeq = now.firstUnackedSeq + 100;
    cc.onAck(now);
  }
  cc.cwndPackets = now.inFlightPackets = 100;
  return { cc, now };
}

Deno.test("α starts at 1, moves a sixteenth of the way to each round's share, and can reach 0", () => {
  const alpha = (rounds) => 1024 * after(rounds).cc.probe().alpha;
  assert.deepEqual([[], [0], [0, 50]].map(alpha), [1024, 960, 960 - 60 + 32]);
  assert.equal(alpha(new Array(100).fill(0)), 0);
});

Deno.test("a mark cuts by α/2, and a loss by half even during that cut", () => {
  // Eight clean rounds leave α at 613/1024.
  const { cc, now } = after(new Array(8).fill(0));
  cc.onCongestion("ecn", now);
  assert.equal(cc.ssthreshPackets, 71);
  cc.cwndPackets = 90;
  cc.onCongestion("loss", now);
  assert.equal(cc.ssthreshPackets, 45);
});

Deno.test("DCTCP fills a link with its queue close to the threshold, and loses nothing", () => {
  const result = run("dctcp", { link: fixed(24), rttMs: 20 });
  assert.ok(result.utilization > 0.99 && result.drops === 0);
  for (const ms of between(result, result.series.queueMs, 5)) assertBetween(ms, 7, 11);
});
