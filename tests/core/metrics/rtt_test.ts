/** The senders' RTT samples, and which flows had a chance to send. */
import assert from "node:assert/strict";
import { simulate } from "../../../core/simulate.ts";
import { MEASURES } from "../../../pipelines/experiments/results/measures.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { fixed, run, steps } from "../../support/runs.ts";

const slowAckNotes = ({ notes }) => notes.filter(({ kind }) => kind === "slow-acks");
/** A link on which a packet waits 12 µs at most. */
const FAST = { link: fixed(1000) };

Deno.test("RTTs include the ACKs' way back over TCP and UDP, for each flow and for all", () => {
  const source = { kind: "periodic", bytes: 100, perS: 10 };
  const result = simulate({
    durationS: 10,
    hops: [FAST],
    ackHops: [{ ...FAST, varyingDelay: { intervalMs: 1000, oneWayMs: [0, 0, 0, 0, 40] } }],
    flows: [{ scheme: "udp", rttMs: 10, source }, { scheme: "reno", rttMs: 30, source }],
  });
  // A fifth of the ACKs take 40 ms longer.
  result.flows.forEach((flow, i) => {
    assertNear(flow.meanDelayMs, [10, 30][i], 0.1);
    assertNear(flow.meanRttMs, [18, 38][i], 0.2);
    assertNear(flow.p95RttMs, [50, 70][i], 0.1);
  });
  assertNear(result.meanRttMs, 28, 0.2);
  assertNear(result.p95RttMs, 70, 0.3);
  // Only the first flow's p95 is over three times its delay.
  assert.deepEqual(slowAckNotes(result).map(({ flow }) => flow), [0]);
  assert.match(slowAckNotes(result)[0].text, /p95 RTT of 50 ms, far above its p95 delay of 10 ms/);
});

Deno.test("a queue of ACKs gets one note, and a queue of data none", () => {
  const options = { durationS: 5, flows: 3, rttMs: 10 };
  assert.equal(slowAckNotes(run("cubic", { ...options, ackLink: fixed(0.1) })).length, 1);
  assert.deepEqual(slowAckNotes(run("cubic", options)), []);
});

Deno.test("neither a handshake nor an ACK that names a packet again is an RTT sample", () => {
  assert.equal(run("cubic", { durationS: 0.15 }).meanRttMs, NaN);
  const schemes = [{
    id: "ticks",
    transport: () => ({ protocol: "udp" }),
    controller: () => ({ cwndPackets: 1, onAck() {} }),
    echo: () => ({ tickUs: 10_000, onData() {}, fill() {}, onTick: () => true }),
  }];
  // Through the outage the receiver keeps naming its last packet. A true sample waits one tick at most.
  const result = run("ticks", { link: steps([1, 1000], [4, 0]), durationS: 5 }, { schemes });
  assertBetween(result.p95RttMs, 100, 111);
});

Deno.test("Jain's index leaves out a flow that had no chance to send, but not a starved one", () => {
  const udp = { scheme: "udp", params: { rateMbps: 1 } };
  const jain = (other) =>
    MEASURES.jain_index.ofRun(simulate({
      durationS: 2,
      hops: [FAST, { ...FAST, lossRate: 1 }],
      flows: [udp, udp, { scheme: "cubic", ...other }].map((flow) => ({ route: [0], ...flow })),
    }));
  const absent = [
    { startS: 3 },
    { startS: 2 },
    { startS: 1.95 },
    { stopS: 0.05 },
    { source: { kind: "short-flows", bytes: 1000, perS: 1e-6 } },
  ];
  for (const other of absent) assertNear(jain(other), 1, 1e-4, JSON.stringify(other));
  assertNear(jain({ route: [1] }), 2 / 3, 1e-4);
});
