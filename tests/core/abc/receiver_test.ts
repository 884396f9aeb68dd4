import assert from "node:assert/strict";
import { ENCODINGS, MarkEcho } from "../../../core/abc/encoding.ts";
import { Clock } from "../../../core/engine/clock.ts";
import { PacketPool } from "../../../core/net/packet.ts";
import { TcpReceiver } from "../../../core/transport/tcp_receiver.ts";
import { packet } from "../../support/parts.ts";

/** The two ECN bits. */
const BITS = { A: 0b01, B: 0b10, C: 0b11 };
/** A new connection acknowledges packets one by one while its receive window grows. */
const WARM_PACKETS = 2000;

/** The ACKs that `marks` draw, each as the number of packets that it covers and its flag. */
function acksOf(marks, { encoding = "standard", packetsPerAck = 2, last = {} } = {}) {
  const acks = [];
  let ackedSeq = 0;
  const collect = (ack) => {
    acks.push(`${ack.seq - ackedSeq}${ack.ns ? " NS" : ""}${ack.ece ? " ECE" : ""}`);
    ackedSeq = ack.seq;
  };
  const host = {
    clock: new Clock(),
    pool: new PacketPool(),
    ackPath: [{ accept: collect }],
    options: { packetsPerAck },
  };
  const receiver = new TcpReceiver(host, { id: 0 }, new MarkEcho(ENCODINGS[encoding]));
  let seq = 0;
  const send = (mark, fields) =>
    receiver.receive(packet({ seq, ecn: BITS[mark], ...fields }), 1000 * ++seq);
  while (seq < WARM_PACKETS || ackedSeq < seq) send("A");
  acks.length = 0;
  [...marks].forEach((mark, i) => send(mark, i === marks.length - 1 ? last : {}));
  return acks;
}

Deno.test("a run of one mark is acknowledged every m packets, with NS for an accelerate", () => {
  assert.deepEqual(acksOf("AAAABB"), ["2 NS", "2 NS", "2"]);
  assert.deepEqual(acksOf("AAB", { packetsPerAck: 1 }), ["1 NS", "1 NS", "1"]);
  assert.deepEqual(acksOf("BBBBB", { packetsPerAck: 4 }), ["4"]);
});

Deno.test("a change of mark first acknowledges the pending packet under the old mark", () => {
  assert.deepEqual(acksOf("ABBABAA"), ["1 NS", "2", "1 NS", "1", "2 NS"]);
});

Deno.test("CE comes back as ECN-Echo alone, and only for the packets that carried it", () => {
  assert.deepEqual(acksOf("ACBB"), ["1 NS", "1 ECE", "2"]);
});

Deno.test("the proxied encoding echoes a brake as ECN-Echo and never uses NS", () => {
  assert.deepEqual(acksOf("ACCAA", { encoding: "proxied" }), ["1", "2 ECE", "2"]);
});

Deno.test("a pushed packet is acknowledged at once, unless it has just drawn an ACK by its mark", () => {
  const last = { pushed: true };
  assert.deepEqual(acksOf("B", { last }), ["1"]);
  assert.deepEqual(acksOf("AB", { last }), ["1 NS"]);
});

Deno.test("a packet with CWR is acknowledged at once", () => {
  assert.deepEqual(acksOf("A"), []);
  assert.deepEqual(acksOf("A", { last: { cwr: true } }), ["1 NS"]);
});
