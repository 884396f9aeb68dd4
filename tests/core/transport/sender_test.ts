import assert from "node:assert/strict";
import { cubic } from "../../../core/baselines/cubic.ts";
import { Reno, reno } from "../../../core/baselines/reno.ts";
import { simulate } from "../../../core/simulate.ts";
import { RttEstimator } from "../../../core/transport/rtt.ts";
import { TcpWindow } from "../../../core/transport/tcp_window.ts";
import { status } from "../../support/parts.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { fixed, steps } from "../../support/runs.ts";
import { watched } from "../../support/watched.ts";

const whats = (events) => events.map(({ what }) => what);
const once = (...seqs) => (packet, attempt) => attempt === 0 && seqs.includes(packet.seq);
const packets = (count) => ({ kind: "finite", bytes: 1448 * count });
const resends = (sends) => sends.filter(({ attempt }) => attempt > 0);
/** So fast that no queue forms. */
const FAST = { link: fixed(1200), ackLink: fixed(1200) };

Deno.test("a steady 100 ms RTT gives a timeout of 300 ms: the floor is under the variance", () => {
  const rtt = new RttEstimator();
  assert.equal(rtt.rtoUs, 1_000_000);
  for (let seq = 0; seq < 100; seq++) rtt.sample(100_000, seq, seq + 10);
  assert.equal(rtt.rtoUs, 300_000);
});

Deno.test("a rise in the RTT raises the timeout at once, and backing off stops at 120 s", () => {
  const rtt = new RttEstimator();
  rtt.sample(100_000, 0, 10);
  rtt.sample(500_000, 1, 10);
  // srtt = 100 + 400/8, and four deviations = 200 + 400 − 200/4.
  assert.equal(rtt.rtoUs, 150_000 + 550_000);
  for (let i = 0; i < 10; i++) rtt.backOff();
  assert.equal(rtt.rtoUs, 120_000_000);
});

Deno.test("after the handshake, slow start sends 10, 20, 40 and 80 packets", () => {
  const { sends } = watched(reno, { ...FAST, durationS: 0.49 });
  const rounds = Map.groupBy(sends, ({ ms }) => Math.floor(ms / 100));
  assert.deepEqual([...rounds.values()].map((round) => round.length), [1, 10, 20, 40, 80]);
});

Deno.test("a lost handshake is repeated five times after 1 s, then after 2 s", () => {
  const { sends } = watched(reno, {
    durationS: 8,
    drops: (packet, attempt) => packet.seq < 0 && attempt < 6,
  });
  // Waits of this length end on the timer wheel's next multiple of 64 ms.
  assert.deepEqual(sends.slice(0, 7).map(({ ms }) => ms), [0, 1024, 2048, 3072, 4096, 5120, 7168]);
});

Deno.test("one drop gives one retransmission and one cut, and ends with the window at ssthresh", () => {
  const { signals, sends } = watched(reno, { ...FAST, durationS: 1, drops: once(100) });
  assert.deepEqual(whats(signals), ["loss", "recovered"]);
  assert.deepEqual(resends(sends).map(({ seq }) => seq), [100]);
  assert.equal(signals[1].cwnd, Math.floor(signals[0].before / 2));
});

Deno.test("proportional rate reduction sends one packet for every two delivered", () => {
  const { signals: [cut], acks } = watched(reno, { durationS: 2, drops: once(100) });
  const later = acks.find((ack) => ack.totalDeliveredPackets >= cut.totalDeliveredPackets + 60);
  assertNear(later.totalSentPackets - cut.totalSentPackets, 30, 1);
});

Deno.test("several drops in one window are one cut, and are repaired within a round trip", () => {
  const { signals, sends } = watched(reno, { ...FAST, durationS: 1, drops: once(80, 90, 91, 110) });
  assert.deepEqual(whats(signals), ["loss", "recovered"]);
  assert.deepEqual(resends(sends).map(({ seq }) => seq), [80, 90, 91, 110]);
  assert.ok(resends(sends).at(-1).ms - resends(sends)[0].ms < 100);
});

Deno.test("RACK's timer finds a loss with too few SACKs above it, after a quarter of the RTT", () => {
  const { signals, sends } = watched(reno, { ...FAST, source: packets(10), drops: once(8) });
  assert.deepEqual(whats(signals), ["loss", "recovered"]);
  assertNear(resends(sends)[0].ms, 100 + 100 + 25 + 2, 2);
});

Deno.test("RACK finds a lost retransmission without a timeout", () => {
  const drops = (packet, attempt) => packet.seq === 100 && attempt < 2;
  const { signals, sends } = watched(reno, { durationS: 2, drops });
  assert.deepEqual(whats(signals), ["loss", "recovered"]);
  assert.deepEqual(resends(sends).map(({ seq }) => seq), [100, 100]);
});

Deno.test("a tail loss probe repeats the last packet after two RTTs, and RACK repairs the rest", () => {
  const { sends, result, signals } = watched(reno, {
    ...FAST,
    source: packets(10),
    drops: once(7, 8, 9),
  });
  assert.deepEqual(resends(sends).map(({ seq }) => seq), [9, 7, 8]);
  assertNear(resends(sends)[0].ms, 200 + 2 * 100 + 2 + 4, 4);
  assert.ok(!whats(signals).includes("timeout"));
  assert.equal(result.flows[0].payloadBytes, 14_480);
});

Deno.test("a probe that repaired a loss costs one cut", () => {
  const source = { kind: "periodic", bytes: 14_480, perS: 1 };
  const { signals } = watched(reno, { ...FAST, durationS: 3, source, drops: once(9) });
  assert.deepEqual(whats(signals), ["probe", "recovered"]);
});

Deno.test("a stall without loss gives one probe, timeouts at doubling gaps, and then an undo", () => {
  const link = steps([1.2, 12], [2, 0], [10, 12]);
  const { signals, sends } = watched(cubic, { link, durationS: 5, bufferPackets: 2000 });
  assert.deepEqual(whats(signals), ["timeout", "backoff", "undo", "recovered"]);
  const [probe, first, second] = sends.filter(({ ms }) => ms > 1360 && ms < 3200);
  assert.deepEqual([probe.attempt, first.attempt, second.attempt], [0, 1, 2]);
  assertNear(second.ms - first.ms, 2 * (first.ms - probe.ms), 64);
  assert.deepEqual([signals[0].cwnd, signals[2].cwnd], [1, signals[0].before]);
  assertNear(signals[2].ms, 3302, 2);
  assert.equal(resends(sends).length, 2);
});

Deno.test("F-RTO tries new data first, and when the loss is real slow-starts through it", () => {
  const drops = (packet, attempt) => attempt === 0 && packet.seq >= 30 && packet.seq <= 70;
  const { signals, sends } = watched(reno, { ...FAST, durationS: 3, drops });
  assert.deepEqual(whats(signals), ["timeout", "recovered"]);
  const next = sends.filter(({ ms }) => ms >= signals[0].ms).slice(0, 5).map(({ seq }) => seq);
  assert.deepEqual(next, [30, 71, 72, 31, 32]);
  assert.equal(signals[0].ssthresh, 20);
});

Deno.test("a window that is not used does not grow, and one left idle shrinks", () => {
  const trickle = watched(reno, { source: { kind: "periodic", bytes: 1448, perS: 20 } });
  assert.equal(trickle.acks.at(-1).cwnd, 10);
  const { restarts } = watched(reno, {
    source: { kind: "on-off", onS: 5, offS: 5 },
    durationS: 11,
  });
  assert.ok(restarts.at(-1).before > 100);
  assert.equal(restarts.at(-1).cwnd, 10);
});

Deno.test("after the first ten packets, pacing sends pairs at the controller's rate", () => {
  const paced = { controller: () => ({ cwndPackets: 1000, pacingPacketsPerS: 200, onAck() {} }) };
  const times = watched(paced, FAST).sends.slice(1, 15).map(({ ms }) => Math.round(ms));
  assert.deepEqual(times, [...Array(10).fill(100), 110, 110, 120, 120]);
});

Deno.test("the handshake's third packet takes its turn on the link ahead of the data", () => {
  const flows = [{ scheme: "reno", rttMs: 40, source: packets(1) }];
  const result = simulate({ durationS: 1, hops: [{ link: fixed(12) }], flows });
  // The reply comes at 41 ms. Behind 56 bytes the packet no longer fits the opportunity at 42.
  assert.deepEqual([result.hops[0].deliveredPackets, result.flows[0].medianCompletionMs], [3, 43]);
});

Deno.test("a window that has long been used only in part falls halfway to that part", () => {
  const window = new TcpWindow(new Reno());
  Object.assign(window, { cwndPackets: 100, ssthreshPackets: 50 });
  const sizes = [299, 300].map((ms) => {
    window.validate(status({ nowUs: 1000 * ms, nextSeq: 20 }), 300_000);
    return [window.cwndPackets, window.ssthreshPackets];
  });
  assert.deepEqual(sizes, [[100, 50], [60, 75]]);
});

Deno.test("an ECN mark cuts the window with nothing lost", () => {
  const result = simulate({
    durationS: 30,
    hops: [{ link: fixed(12), queue: { id: "codel", params: { ecn: true } }, bufferPackets: 1000 }],
    flows: [{ scheme: "cubic", params: { ecn: true } }],
  });
  assert.equal(result.drops, 0);
  assertBetween(result.medianQueueMs, 0, 10);
  assert.ok(result.utilization > 0.8);
});
