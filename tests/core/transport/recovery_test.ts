/** Loss detection and undo, ACK by ACK. Packets 0 to 9 leave at 100 ms. */
import assert from "node:assert/strict";
import { ECT0, NOT_ECT } from "../../../core/net/packet.ts";
import { wheelDueUs } from "../../../core/transport/kernel_timer.ts";
import { TcpWindow } from "../../../core/transport/tcp_window.ts";
import { status } from "../../support/parts.ts";
import { scripted } from "../../support/scripted.ts";

/** Packet 0 is overtaken by 1 and 2, and then arrives. */
function afterReordering(fields) {
  const flow = scripted(fields);
  flow.ack(200, 0, { sacks: [1, 3] });
  flow.ack(201, 3);
  return flow;
}

Deno.test("the timer wheel fires in the next slot: of 1 ms up to 62 ms, then of 8, then of 64", () => {
  const dueMs = (waitMs) => wheelDueUs(1_000_500, 1000 * waitMs) / 1000;
  assert.deepEqual([40, 62, 63, 300, 504].map(dueMs), [1041, 1063, 1064, 1304, 1536]);
});

Deno.test("two SACKs above a hole wait for RACK, and the third repairs it at once", () => {
  const { ack, resends, status } = scripted();
  ack(200, 0, { sacks: [1, 3] });
  assert.deepEqual([resends(), status.state, status.disordered], [[], "open", true]);
  ack(201, 0, { sacks: [1, 4] });
  assert.deepEqual([resends(), status.state], [[[0, 201]], "recovery"]);
});

Deno.test("once reordering has been seen, any number of SACKs wait a quarter of the RTT", () => {
  const { ack, until, resends } = afterReordering({ packets: 10 });
  ack(202, 3, { sacks: [4, 10] });
  until(300);
  // 25 ms, 2 ms of slack, and the next tick.
  assert.deepEqual(resends(), [[3, 230]]);
});

Deno.test("a D-SACK undoes the cut, and on a path that reorders doubles RACK's allowance", () => {
  const { ack, until, resends, signals, sender } = afterReordering({ packets: 10 });
  ack(202, 3, { sacks: [4, 10] });
  // This echo is the retransmission's own, so that only the D-SACK can show it to be needless.
  ack(330, 10, { echoMs: 230 });
  sender.write(14_480, 330_000);
  ack(331, 10, { dsack: 3, echoMs: 230 });
  assert.deepEqual(signals, ["loss", "recovered", "undo"]);
  ack(430, 10, { sacks: [11, 20], echoMs: 230 });
  until(500);
  assert.deepEqual(resends().at(-1), [10, 430 + 50 + 3]);
});

Deno.test("an echo from before the retransmission undoes a recovery, and measures the reordering", () => {
  const { ack, signals, status } = scripted();
  ack(200, 0, { sacks: [1, 6] });
  ack(205, 6);
  assert.deepEqual([signals, status.reorderingPackets], [["loss", "undo", "recovered"], 6]);
});

Deno.test("a recovery is not undone by a partial ACK while other retransmissions are in flight", () => {
  const { ack, signals } = scripted();
  ack(200, 0, { sacks: [3, 7, 1, 2] });
  ack(205, 2);
  assert.deepEqual(signals, ["loss"]);
});

Deno.test("a recovery that begins with a retransmission in flight keeps the first one's time", () => {
  const { ack, signals, resends } = scripted();
  ack(200, 0, { sacks: [1, 10] });
  // Packet 10, sent at 200 ms, is lost too, and resent at 300 ms within the first recovery.
  ack(300, 0, { sacks: [11, 14, 1, 10] });
  assert.deepEqual(resends(), [[0, 200], [0, 300], [10, 300]]);
  // The first recovery ends, and a second begins for packet 14.
  ack(301, 10, { sacks: [15, 19, 11, 14], echoMs: 200 });
  // Packet 10's retransmission is older than packet 14's, which makes no loss spurious.
  ack(400, 14, { sacks: [15, 19], echoMs: 300 });
  ack(401, 24, { echoMs: 300 });
  assert.deepEqual(signals, ["loss", "recovered", "loss", "recovered"]);
});

Deno.test("a delivered retransmission condemns earlier packets above the highest SACK", () => {
  const { ack, resends } = scripted({ packets: 10 });
  ack(200, 0, { sacks: [1, 4] });
  ack(300, 4, { echoMs: 200 });
  assert.deepEqual(resends(), [[0, 200], ...[4, 5, 6, 7, 8, 9].map((seq) => [seq, 300])]);
});

Deno.test("an ACK of a retransmission alone is timed by its echo", () => {
  const { ack, status } = scripted({ packets: 4 });
  ack(200, 0, { sacks: [1, 4] });
  ack(320, 4, { echoMs: 200 });
  assert.equal(status.rttUs, 120_000);
});

Deno.test("SACKs of what was sent before the retransmission put its timeout off", () => {
  const { ack, until, signals } = scripted({ packets: 10 });
  ack(200, 0, { sacks: [1, 4] });
  for (let end = 5; end <= 10; end++) ack(200 * (end - 3), 0, { sacks: [1, end] });
  assert.deepEqual(signals, ["loss"]);
  until(5000);
  assert.equal(signals[1], "backoff");
});

Deno.test("a timeout spares the packets that are younger than an RTT", () => {
  const { ack, until, sender, status } = scripted({ packets: 4 });
  ack(200, 0, { sacks: [1, 4] });
  until(480);
  sender.write(2 * 1448, 480_000);
  until(520);
  assert.deepEqual([status.state, status.totalLostPackets, status.inFlightPackets], ["loss", 2, 3]);
});

Deno.test("an ACK that was overtaken by a later one changes nothing", () => {
  const { ack, status, signals } = scripted({ packets: 10 });
  ack(200, 6);
  ack(201, 2, { sacks: [3, 5] });
  assert.deepEqual([status.firstUnackedSeq, status.inFlightPackets, signals], [6, 4, []]);
});

Deno.test("a controller hears of each lost packet with the pipe and the losses at its sending", () => {
  const lost = [];
  const onPacketLost = (sent) => lost.push([sent.inFlightPackets, sent.totalLostPackets]);
  const { ack, status } = scripted({ onPacketLost });
  ack(200, 0, { sacks: [2, 6] });
  assert.deepEqual([lost, status.sentInFlightPackets], [[[1, 0], [2, 0]], 6]);
  ack(300, 0, { sacks: [10, 11, 2, 10] });
  assert.deepEqual(lost.slice(2), [[5, 2], [6, 2]]);
});

Deno.test("a classic ECN sender cuts once a round, and its retransmissions are not ECN-capable", () => {
  const { ack, sends, signals } = scripted({ options: { ecn: ECT0 } });
  ack(200, 2, { ece: true });
  ack(201, 4, { ece: true });
  ack(202, 4, { sacks: [5, 8], ece: true });
  assert.deepEqual(signals, ["ecn", "loss"]);
  assert.deepEqual(sends.filter(({ cwr }) => cwr).map(({ seq }) => seq), [10]);
  assert.ok(sends.every(({ ecn, resent }) => ecn === (resent ? NOT_ECT : ECT0)));
});

Deno.test("accurate ECN tells the controller how many packets were marked, and cuts nothing", () => {
  const { ack, status, signals } = scripted({ options: { ecn: ECT0, ecnFeedback: "accurate" } });
  ack(200, 2, { markedPackets: 1 });
  ack(201, 8, { markedPackets: 4 });
  assert.deepEqual([status.markedPackets, status.totalMarkedPackets, signals], [3, 4, []]);
});

Deno.test("below the threshold, PRR catches up on deliveries, and adds one for clean progress", () => {
  const window = new TcpWindow({ cut: () => 50 });
  window.cwndPackets = 100;
  const allowed = (fields) => {
    window.onAck(status({ inFlightPackets: 20, ackedPackets: 2, ...fields }));
    return window.cwndPackets - 20;
  };
  window.onCongestion("loss", status({ ackedPackets: 2 }));
  assert.deepEqual(
    [allowed({}), allowed({}), allowed({ totalSentPackets: 4, advancedPackets: 1 })],
    [2, 4, 3],
  );
  assert.equal(allowed({ totalSentPackets: 7, advancedPackets: 1, lostPackets: 1 }), 2);
});

Deno.test("the last packet of a 64 KiB buffer is pushed, and does not wait for a burst", () => {
  const { ack, sends } = scripted({ cwndPackets: 40, burstPackets: 4 });
  ack(200, 4);
  ack(200.25, 5);
  ack(200.5, 6);
  assert.deepEqual(sends.slice(44).map(({ seq, pushed }) => [seq, pushed]), [[44, true]]);
});

Deno.test("a sender waits for the next ACK, if that is due, to fill a burst; the last is pushed", () => {
  const { ack, sends } = scripted({ cwndPackets: 20, burstPackets: 4 });
  const sent = () => sends.splice(0).map(({ pushed }) => pushed);
  assert.equal(sent().filter(Boolean).length, 5);
  ack(200, 4);
  assert.deepEqual(sent(), [false, false, false, true]);
  ack(200.5, 6);
  assert.deepEqual(sent(), []);
  ack(201, 7);
  assert.deepEqual(sent(), [false, false, true]);
});

Deno.test("the cumulative advance has the bytes of packets that were SACKed before", () => {
  const { ack, status } = scripted();
  ack(200, 1);
  assert.deepEqual([status.advancedBytes, status.ackedBytes], [1500, 1500]);
  ack(201, 1, { sacks: [2, 4] });
  assert.deepEqual([status.advancedBytes, status.ackedBytes], [0, 3000]);
  ack(202, 4);
  assert.deepEqual([status.advancedBytes, status.ackedBytes], [4500, 1500]);
});
