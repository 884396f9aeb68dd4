import assert from "node:assert/strict";
import { vegas } from "../../../core/baselines/vegas.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { between, fixed, mean, run, steps } from "../../support/runs.ts";
import { controllerOf, status } from "../../support/parts.ts";
import { watched } from "../../support/watched.ts";

Deno.test("alone, Vegas fills the link with 2 to 5 packets queued and no loss", () => {
  // Linux's slow start overshoots threefold here, and Vegas then sheds one packet a round trip.
  const result = run("vegas", { durationS: 60 });
  assert.equal(result.drops, 0);
  assertNear(mean(between(result, result.series.hops[0].throughputMbps, 50)), 12, 0.01);
  // A packet takes 1 ms. The base RTT includes its own turn on the link, and its ACK's.
  const { queueMs, flows: [{ probes }] } = result.series;
  assertBetween(mean(between(result, probes.cwndPackets, 50)) - 102, 2, 5);
  assertBetween(mean(between(result, queueMs, 50)) - 1, 2, 5);
});

Deno.test("when the capacity doubles, Vegas gains one packet a round trip", () => {
  const result = run("vegas", { link: steps([50, 12], [20, 24]), durationS: 60 });
  const cwnd = between(result, result.series.flows[0].probes.cwndPackets, 51);
  assertNear(cwnd[50] - cwnd[0], 50, 3);
});

Deno.test("beside Cubic in a deep buffer Vegas gets a quarter of the link, as in Linux", () => {
  const { flows: [own, cubic] } = simulate({
    durationS: 60,
    hops: [{ link: fixed(12), bufferPackets: 500 }],
    flows: [{ scheme: "vegas" }, { scheme: "cubic" }],
  });
  // Linux 6.12 gives it 23.9%, as the mean of five runs.
  assertNear(own.throughputMbps / (own.throughputMbps + cubic.throughputMbps), 0.239, 0.08);
});

/** Gives a window a round of four ACKs with this RTT, and returns its size after the last. */
function round(window, rttMs, index) {
  for (const advancedPackets of [0, 0, 0, 1]) {
    const seqs = { firstUnackedSeq: 10 * index + 1, nextSeq: 10 * index + 10 };
    window.onAck(status({ rttUs: 1000 * rttMs, advancedPackets, ...seqs }));
  }
  return window.cwndPackets;
}

Deno.test("Vegas leaves slow start at the window that fits the base RTT", () => {
  const window = Object.assign(controllerOf(vegas), { cwndPackets: 90 });
  round(window, 100, 0);
  assert.deepEqual([round(window, 150, 1), window.ssthreshPackets], [61, 61]);
});

Deno.test("the retransmission after a timeout makes Vegas forget its base RTT", () => {
  const drops = (packet, attempt) => attempt === 0 && packet.seq >= 30 && packet.seq <= 70;
  const { signals, restarts } = watched(vegas, { durationS: 3, drops });
  assert.deepEqual([signals[0].what, restarts[1].ms], ["timeout", signals[0].ms]);
  const window = Object.assign(controllerOf(vegas), { cwndPackets: 20, ssthreshPackets: 2 });
  round(window, 100, 0);
  window.onRestart(status({ nextSeq: 10 }), 0, 1e6);
  assert.equal(round(window, 300, 1), 22);
});
