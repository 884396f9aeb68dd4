/** Datagrams on a path that reorders them, and from sources that run dry. */
import assert from "node:assert/strict";
import { simulate } from "../../../core/simulate.ts";
import { assertNear } from "../../support/assert.ts";
import { fixed, mean } from "../../support/runs.ts";

const SCHEMES = ["udp", "copa", "verus", "sprout"];
const reorder = { share: 0.05, extraMs: 20 };

/** Sends 500 packets under a window of 20. Returns the last status, and what the ACKs said. */
function counted(hop, echo) {
  const seen = { ackedPackets: 0, lostPackets: 0, seqs: [] };
  const controller = () => ({
    cwndPackets: 20,
    onAck(status) {
      seen.status = status;
      seen.ackedPackets += status.ackedPackets;
      seen.lostPackets += status.lostPackets;
      seen.seqs.push(status.ack.seq);
      assert.ok(status.inFlightPackets >= 0);
    },
  });
  const result = simulate({
    durationS: 4,
    hops: [{ link: fixed(12), ...hop }],
    flows: [{ scheme: "counter", rttMs: 40, source: { kind: "finite", bytes: 500 * 1472 } }],
  }, { schemes: [{ id: "counter", transport: () => ({ protocol: "udp" }), controller, echo }] });
  return { ...seen, drops: result.drops };
}

Deno.test("an overtaken datagram counts as lost until its ACK comes, and then as delivered", () => {
  const { status, ackedPackets, lostPackets, drops } = counted({ reorder, lossRate: 0.02 });
  assert.ok(drops > 0 && lostPackets > drops + 10);
  assert.deepEqual(
    [status.totalLostPackets, status.totalDeliveredPackets, ackedPackets],
    [drops, 500 - drops, 500 - drops],
  );
});

Deno.test("ACKs that are sent on ticks never name a lower packet than before", () => {
  const { seqs } = counted({ reorder }, () => ({
    tickUs: 1000,
    onTick: () => true,
    onData() {},
    fill() {},
  }));
  assert.equal(seqs.at(-1), 499);
  assert.deepEqual(seqs, seqs.toSorted((a, b) => a - b));
});

Deno.test("Verus loses nothing to packets held for 20 ms, and backs off for those held for 200", () => {
  const used = (extraMs) =>
    mean([1, 2, 3].map((seed) =>
      simulate({
        durationS: 20,
        seed,
        hops: [{ link: fixed(12), delayMs: 20, reorder: { share: 0.05, extraMs } }],
        ackHops: [{ link: fixed(12) }],
        flows: [{ scheme: "verus", rttMs: 40 }],
      }).utilization
    ));
  // The real server uses 96% and 67%.
  assertNear(used(20), 0.96, 0.05);
  assertNear(used(200), 0.67, 0.05);
});

Deno.test("every byte of a transfer or a message arrives over UDP, in any order both ways", () => {
  const sources = [
    [{ kind: "finite", bytes: 1 }, 1],
    [{ kind: "finite", bytes: 100_000 }, 1],
    [{ kind: "periodic", bytes: 8000, perS: 25 }, 125],
    [{ kind: "periodic", bytes: 30_000, perS: 0.25 }, 2],
  ];
  for (const scheme of SCHEMES) {
    for (const [source, messages] of sources) {
      const [flow] = simulate({
        durationS: 4.99,
        hops: [{ link: fixed(12), reorder, jitterMs: 2 }],
        ackHops: [{ link: fixed(12), reorder }],
        flows: [{ scheme, rttMs: 20, source }],
      }).flows;
      // The last frames may still be on their way.
      const slack = messages > 100 ? 2 : 0;
      const what = `${scheme}, ${JSON.stringify(source)}`;
      assertNear(flow.completed, messages, slack, what);
      assertNear(flow.payloadBytes, messages * source.bytes, slack * source.bytes, what);
    }
  }
});
