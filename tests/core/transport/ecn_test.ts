/** Which of a TCP flow's packets are ECN-capable. */
import assert from "node:assert/strict";
import { ECT0, ECT1, NOT_ECT, SYN } from "../../../core/net/packet.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween } from "../../support/assert.ts";
import { fixed, run } from "../../support/runs.ts";

/** The codepoints of each kind of packet, where the first SYN and the first data packet are lost. */
function codepoints(scheme, params) {
  const seen = {};
  const sent = new Set();
  const kindOf = ({ seq, sizeBytes }, isAck) => {
    if (isAck) return seq === SYN ? "synAck" : "ack";
    if (seq === SYN) return sizeBytes === 52 ? "thirdAck" : seen.syn ? "secondSyn" : "syn";
    return sent.has(seq) ? "retransmission" : (sent.add(seq), "data");
  };
  let lose = false;
  const atSender = (packet, isAck) => {
    const kind = kindOf(packet, isAck);
    lose = !seen[kind] && (kind === "syn" || kind === "data");
    seen[kind] = [...new Set(seen[kind]).add(packet.ecn)];
  };
  const queue = (_, context) => {
    const fifo = context.fifo();
    return { enqueue: (p) => lose ? context.drop(p) : fifo.push(p), dequeue: () => fifo.shift() };
  };
  run(scheme, { params, durationS: 1.6, queue: { id: "lossy" } }, {
    atSender,
    schemes: [{ id: "lossy", queue }],
  });
  return seen;
}

const all = (ecn) =>
  Object.fromEntries(
    ["syn", "secondSyn", "synAck", "thirdAck", "data", "retransmission", "ack"]
      .map((kind) => [kind, [ecn]]),
  );

Deno.test("every packet of Prague is ECT(1) and of DCTCP ECT(0), retransmissions too", () => {
  assert.deepEqual(codepoints("prague"), all(ECT1));
  assert.deepEqual(codepoints("dctcp"), all(ECT0));
});

Deno.test("with classic ECN only new data is ECN-capable", () => {
  assert.deepEqual(codepoints("cubic", { ecn: true }), { ...all(NOT_ECT), data: [ECT0] });
});

Deno.test("beside Cubic in DualPI2, Prague's handshake does not wait in the classic queue", () => {
  const { flows: [prague] } = simulate({
    durationS: 3.1,
    hops: [{ link: fixed(100), queue: { id: "dualpi2" } }],
    flows: [
      { scheme: "prague", rttMs: 10, startS: 3, source: { kind: "finite", bytes: 10_000 } },
      { scheme: "cubic", rttMs: 10 },
    ],
  });
  // One RTT and seven packets of 0.12 ms. The SYN and the data may each wait for two more.
  assertBetween(prague.medianCompletionMs, 10.8, 11.4);
});
