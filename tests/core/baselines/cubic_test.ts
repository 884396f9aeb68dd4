import assert from "node:assert/strict";
import { Cubic, cubic } from "../../../core/baselines/cubic.ts";
import { HyStart } from "../../../core/baselines/hystart.ts";
import { TcpWindow } from "../../../core/transport/tcp_window.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { status } from "../../support/parts.ts";
import { fixed } from "../../support/runs.ts";
import { watched } from "../../support/watched.ts";

/** A Cubic window that is driven by hand, one window of ACKs each RTT. */
function driven(rttS) {
  const rule = new Cubic({ hystart: false });
  const window = new TcpWindow(rule);
  const ack = status({ ackedPackets: 1, advancedPackets: 1, cwndLimited: true, rttUs: rttS * 1e6 });
  return {
    rule,
    window,
    loseAt(cwndPackets) {
      window.cwndPackets = cwndPackets;
      window.onCongestion("loss", ack);
      window.onRecovered(ack);
    },
    runFor(spanS) {
      for (const endUs = ack.nowUs + spanS * 1e6; ack.nowUs < endUs;) {
        window.onAck(ack);
        ack.nowUs += Math.round(ack.rttUs / window.cwndPackets);
      }
      return window.cwndPackets;
    },
  };
}

Deno.test("a loss at 100 gives 70, K = 4.22 s, a plateau at 100, and then faster growth", () => {
  const flow = driven(0.1);
  flow.loseAt(100);
  assert.equal(flow.window.cwndPackets, 70);
  // 100 + 0.4·(t − K)³ at 2 s, at K, and at 2·K.
  assertNear(flow.runFor(2), 95.6, 2);
  assertNear(flow.rule.kS, 4.22, 0.01);
  assertNear(flow.runFor(2.22), 100, 1);
  assertNear(flow.runFor(4.22), 130, 2.5);
});

Deno.test("a second loss at 90 aims at 76", () => {
  const flow = driven(0.1);
  flow.loseAt(100);
  flow.loseAt(90);
  assert.deepEqual([flow.rule.lastMaxPackets, flow.window.cwndPackets], [76, 63]);
});

Deno.test("on a short path Cubic keeps up with Reno's estimate: 0.53 packets a round trip", () => {
  const flow = driven(0.01);
  flow.loseAt(100);
  assertNear(flow.runFor(2), 70 + 200 * 8 / 15, 3);
});

Deno.test("after a spurious timeout Cubic has forgotten its plateau, and grows by 5% a round trip", () => {
  const flow = driven(0.1);
  flow.loseAt(300);
  flow.window.onCongestion("timeout", status());
  flow.window.onUndo();
  assertNear(flow.runFor(1), 210 * Math.exp(0.05 * 10), 8);
});

Deno.test("with a deep buffer HyStart ends slow start without loss; without it the buffer overflows", () => {
  const path = { link: fixed(24), bufferPackets: 1000, durationS: 2.5 };
  const { result, acks } = watched(cubic, path);
  assert.equal(result.drops, 0);
  assertBetween(acks.at(-1).ssthresh, 100, 500);
  assert.ok(watched(cubic, { ...path, params: { hystart: false } }).result.drops > 500);
});

/** The number of the ACK, at this spacing and RTT, on which HyStart ends a 100 ms path's slow start. */
function hyStartExit(gapMs, rttMs) {
  const hyStart = new HyStart(0);
  const ack = (i) =>
    status({ nowUs: 1000 * gapMs * i, rttUs: 1000 * rttMs, firstUnackedSeq: 1, nextSeq: 200 });
  return Array.from({ length: 100 }).findIndex((_, i) => hyStart.detects(ack(i), 16, 100_000));
}

Deno.test("HyStart leaves on the ninth ACK of a round whose RTT has risen by over an eighth", () => {
  assert.deepEqual([hyStartExit(3, 113), hyStartExit(3, 112)], [8, -1]);
});

Deno.test("HyStart leaves when ACKs 2 ms apart or less have come for half the RTT", () => {
  assert.deepEqual([hyStartExit(1, 100), hyStartExit(2, 100)], [51, 26]);
});
