import assert from "node:assert/strict";
import { vcp } from "../../../core/baselines/vcp/vcp.ts";
import { LOAD } from "../../../core/baselines/vcp/routers.ts";
import { assertNear } from "../../support/assert.ts";
import { controllerOf, packet, queueOf, status } from "../../support/parts.ts";
import { between, fixed, mean, run } from "../../support/runs.ts";

function acknowledge(sender, tag, nowUs, srttUs = 100_000) {
  const ack = packet({ tag });
  sender.onAck(status({ nowUs, srttUs, ack, advancedPackets: 1, cwndLimited: true }));
}

function senderAt(cwndPackets, params = {}) {
  return Object.assign(controllerOf(vcp, params), { cwndPackets });
}

Deno.test("at low load VCP's window doubles in about 2.3 s, at any RTT up to 500 ms", () => {
  for (const rttMs of [20, 100, 500]) {
    const { series } = run("vcp", { link: fixed(1000), rttMs, durationS: 9 });
    const windows = series.flows[0].probes.cwndPackets;
    const doublingS = 6 / Math.log2(windows[87] / windows[27]);
    assertNear(doublingS, 0.2 * Math.LN2 / Math.log(1.0625), 0.1, `doubling at ${rttMs} ms`);
  }
});

Deno.test("one period of overload cuts VCP's window once, by an eighth", () => {
  const sender = senderAt(800);
  for (let ms = 1000; ms < 1300; ms++) acknowledge(sender, LOAD.over, ms * 1000);
  assert.equal(sender.cwndPackets, 700);
  acknowledge(sender, LOAD.over, 1_300_000);
  assert.equal(sender.cwndPackets, 612);
});

Deno.test("at high load VCP adds (srtt / 100 ms)² packets a round trip, within limits", () => {
  const cases = [[100, 1], [300, 9], [1000, 30], [1000, 1, { rttScaling: false }]];
  for (const [srttMs, gain, params] of cases) {
    const sender = senderAt(10_000, params);
    for (let i = 0; i < 10_100; i++) acknowledge(sender, LOAD.high, i, srttMs * 1000);
    assert.equal(sender.cwndPackets, 10_000 + gain);
  }
});

/** The codes that a 12 Mbit/s router gives in its fifth period to a packet every `gapUs`. */
function codes(variant, gapUs, tag = LOAD.low) {
  const { queue } = queueOf(vcp, { variant });
  const seen = new Set();
  for (let nowUs = gapUs; nowUs < 1_000_000; nowUs += gapUs) {
    queue.enqueue(packet({ tag }), nowUs);
    const code = queue.dequeue(nowUs).tag;
    if (nowUs > 810_000) seen.add(code);
  }
  return [...seen];
}

Deno.test("a VCP router codes its load, and only ever raises the code", () => {
  for (const variant of ["authors", "original"]) {
    assert.deepEqual(codes(variant, 1300), [LOAD.low]);
    assert.deepEqual(codes(variant, 1250), [LOAD.high]);
    assert.deepEqual(codes(variant, 1300, LOAD.over), [LOAD.over]);
  }
  assert.deepEqual(codes("original", 1000), [LOAD.over]);
  assert.deepEqual(codes("authors", 1000), [LOAD.over, LOAD.high]);
});

Deno.test("VCP keeps a fixed link above 85% with little queue", () => {
  for (const variant of ["authors", "original"]) {
    const result = run("vcp", { params: { variant }, durationS: 30 });
    assert.ok(mean(between(result, result.series.hops[0].throughputMbps, 12)) > 0.85 * 12);
    assert.ok(mean(between(result, result.series.queueMs, 12)) < 5);
  }
});
