import assert from "node:assert/strict";
import { Clock } from "../../../core/engine/clock.ts";
import { CE, ECT0, PacketPool, SYN } from "../../../core/net/packet.ts";
import { PlainEcho } from "../../../core/transport/receiver.ts";
import { TcpReceiver } from "../../../core/transport/tcp_receiver.ts";
import { assertNear } from "../../support/assert.ts";
import { packet } from "../../support/parts.ts";

/** A receiver on a 100 ms path that has had 30 packets by 119 ms, numbered here from −10 to 19. */
function established(options = {}) {
  const clock = new Clock();
  const acks = [];
  const record = (ack, nowUs) =>
    acks.push({
      ...ack,
      ms: nowUs / 1000,
      seq: ack.seq - 10,
      dsack: ack.dsack < 0 ? -1 : ack.dsack - 10,
      sacks: ack.sacks?.slice(0, ack.sackLength).map((seq) => seq - 10),
    });
  const host = { clock, pool: new PacketPool(), ackPath: [{ accept: record }], options };
  const receiver = new TcpReceiver(host, {}, new PlainEcho());
  const give = (seq, ms, fields) => {
    clock.runUntil(1000 * ms);
    return receiver.receive(packet({ seq: seq + 10, sentUs: 1000 * ms, ...fields }), 1000 * ms);
  };
  give(SYN - 10, 0);
  for (let seq = -10; seq < 20; seq++) give(seq, Math.max(100, 100 + seq), { ecn: options.ecn });
  return { clock, give, acks, opening: acks.splice(0).slice(1) };
}

Deno.test("6 packets that widen the window and 16 more are acknowledged singly, then every second", () => {
  const seqs = established().opening.map((ack) => ack.seq);
  assert.deepEqual(seqs, [...Array.from({ length: 22 }, (_, i) => i - 9), 14, 16, 18, 20]);
});

Deno.test("every packet is acknowledged while the receive window grows", () => {
  const { give, acks } = established();
  // The echo times a round at 100 ms. In it 31 packets were read against the 10 first expected, so
  // the window may grow to (2·31 + 16)·(1 + 2·2.1) = 405.6 packets: from 55.6, two at a time.
  for (let seq = 20; seq < 320; seq++) give(seq, 200, { echoUs: 100_000 });
  const seqs = acks.map((ack) => ack.seq);
  const singles = seqs.filter((seq, i) => seq - (seqs[i - 1] ?? 20) === 1);
  assertNear(singles.length, 175, 1);
});

Deno.test("a packet that was pushed is acknowledged at once, unless the scheme wants sparse ACKs", () => {
  const counts = [2, 4].map((packetsPerAck) => {
    const { clock, give, acks } = established({ packetsPerAck });
    clock.runUntil(200_000);
    acks.length = 0;
    give(20, 200, { pushed: true });
    return acks.length;
  });
  assert.deepEqual(counts, [1, 0]);
});

Deno.test("after a hole is filled, ACKs are delayed again at once", () => {
  const { give, acks } = established();
  [21, 20, 22, 23, 24, 25].forEach((seq, i) => give(seq, 120 + i));
  assert.deepEqual(acks.map((ack) => ack.seq), [20, 22, 24, 26]);
});

Deno.test("after three duplicate ACKs, SACKs are gathered for a millisecond", () => {
  const { clock, give, acks } = established();
  for (let i = 0; i < 8; i++) give(21 + i, 120 + i / 8, { echoUs: 21_000 });
  clock.runUntil(1e6);
  assert.deepEqual(
    acks.map(({ ms, sacks }) => [ms, sacks[1]]),
    [[120, 22], [120.125, 23], [120.25, 24], [121.375, 29]],
  );
});

Deno.test("an old duplicate's timestamp is not echoed", () => {
  const { give, acks } = established();
  give(5, 150);
  assert.equal(acks[0].sentUs, 118_000);
});

Deno.test("a packet stamped before one that has been echoed is discarded", () => {
  const { give } = established();
  give(20, 150);
  assert.deepEqual([give(21, 151, { sentUs: 148_000 }), give(21, 152)], [0, 1448]);
});

Deno.test("a lone packet is acknowledged after 40 ms and a tick, and a pair echoes its first timestamp", () => {
  const { clock, give, acks } = established();
  give(20, 120);
  give(21, 121);
  give(22, 122);
  clock.runUntil(1e6);
  assert.deepEqual(acks.map(({ seq, ms, sentUs }) => [seq, ms, sentUs]), [[22, 121, 120_000], [
    23,
    163,
    122_000,
  ]]);
});

Deno.test("a silence longer than the timeout brings quick ACKs back", () => {
  const { give, acks } = established();
  give(20, 500);
  assert.equal(acks[0].ms, 500);
});

Deno.test("holes are reported at once, latest block first, and release their data when filled", () => {
  const { give, acks } = established();
  const readable = [21, 23, 25, 27, 22, 20].map((seq, i) => give(seq, 120 + 2 * i));
  assert.deepEqual(readable, [0, 0, 0, 0, 0, 4 * 1448]);
  assert.deepEqual(acks.map(({ seq, sacks }) => [seq, ...sacks]), [
    [20, 21, 22],
    [20, 23, 24, 21, 22],
    [20, 25, 26, 23, 24, 21, 22],
    [20, 27, 28, 25, 26, 23, 24],
    [20, 21, 24, 27, 28, 25, 26],
    [24, 27, 28, 25, 26],
  ]);
});

Deno.test("a duplicate is reported by D-SACK and not delivered again", () => {
  const { give, acks } = established();
  assert.deepEqual([give(5, 120), give(22, 121), give(22, 122)], [0, 0, 0]);
  assert.deepEqual(acks.map((ack) => ack.dsack), [5, -1, 22]);
});

/** The ACKs of eight packets, of which the second to fourth are marked and the sixth says CWR. */
function reported(ecnFeedback) {
  const { give, acks } = established({ ecn: ECT0, ecnFeedback });
  for (let i = 0; i < 8; i++) {
    give(20 + i, 120 + i, { ecn: i >= 1 && i < 4 ? CE : ECT0, cwr: i === 5 });
  }
  return acks;
}

Deno.test("classic ECN hurries two ACKs on a mark, and echoes it until the sender says CWR", () => {
  assert.deepEqual(
    reported("classic").map(({ seq, ece }) => [seq, ece]),
    [[22, true], [23, true], [25, true], [26, false], [28, false]],
  );
});

Deno.test("DCTCP's receiver keeps the packets under one ACK to one mark", () => {
  assert.deepEqual(
    reported("dctcp").map(({ seq, ece }) => [seq, ece]),
    [[21, false], [22, true], [24, true], [25, false], [26, false], [28, false]],
  );
});

Deno.test("accurate ECN counts the marks", () => {
  assert.deepEqual(
    reported("accurate").map(({ seq, markedPackets, ece }) => [seq, markedPackets, ece]),
    [[22, 1, false], [24, 3, false], [26, 3, false], [28, 3, false]],
  );
});
