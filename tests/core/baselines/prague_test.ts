import assert from "node:assert/strict";
import { prague } from "../../../core/baselines/prague/tcp_prague.ts";
import { udpPrague } from "../../../core/baselines/prague/udp_prague.ts";
import { CE, ECT0, NOT_ECT } from "../../../core/net/packet.ts";
import { DropTail } from "../../../core/net/queue.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { controllerOf, packet, status } from "../../support/parts.ts";
import { between, fixed, mean, run, steps } from "../../support/runs.ts";

/** A flow through a fast, uncongested hop that lets `touch` change each packet. */
function through(scheme, touch, { rttMs = 25, durationS = 40, ...hop } = {}) {
  const queue = (_params, context) => {
    const buffer = new DropTail(context);
    return {
      enqueue(arrival) {
        touch(arrival, context.random);
        buffer.enqueue(arrival);
      },
      dequeue: () => buffer.dequeue(),
    };
  };
  return simulate({
    durationS,
    hops: [{ link: fixed(1000), queue: { id: "touched" }, ...hop }],
    flows: [{ scheme: "touched", rttMs }],
    record: { binMs: 100 },
  }, { schemes: [{ ...scheme, id: "touched", queue }] });
}

const mbps = (result, fromS, toS) =>
  mean(between(result, result.series.flows[0].throughputMbps, fromS, toS));

function mbpsUnderMarks(scheme, share, rttMs) {
  const mark = (arrival, random) => {
    if (arrival.ecn !== NOT_ECT && random.uniform() < share) arrival.ecn = CE;
  };
  return mbps(through(scheme, mark, { rttMs }), 15);
}

for (const scheme of [prague, udpPrague]) {
  // Each round adds 1 − m packets and takes m·W/2, so W = 2(1 − m)/m: 0.96(1/m − 1) Mbit/s at 25 ms.
  // Rounds that pass without a cut add to that.
  Deno.test(`${scheme.id}: at 25 ms, marks at a share m give about 1/m − 1 Mbit/s`, () => {
    for (const share of [0.05, 0.2]) {
      assertBetween(mbpsUnderMarks(scheme, share, 25) / (1 / share - 1), 0.9, 1.5, `at ${share}`);
    }
  });

  Deno.test(`${scheme.id}: the rate is independent of the RTT below 25 ms, and falls with it above`, () => {
    const [short, reference, long] = [8, 25, 100].map((ms) => mbpsUnderMarks(scheme, 0.05, ms));
    assertBetween(short / reference, 0.7, 1.1);
    assertNear(long / reference, 0.25, 0.04);
  });

  Deno.test(`${scheme.id}: marks on every packet bring it to 100 kbit/s, and it comes back after them`, () => {
    const mark = (arrival) => {
      if (arrival.sentUs < 20e6 && arrival.ecn !== NOT_ECT) arrival.ecn = CE;
    };
    const result = through(scheme, mark, { durationS: 24 });
    assertBetween(mbps(result, 15, 20), 0.09, 0.125);
    assert.ok(mbps(result, 23) > 20);
  });
}

/** TCP Prague in congestion avoidance at a window of 100, and a way to hand it ACKs. */
function settled(fields) {
  const cc = controllerOf(prague);
  const base = { nowUs: 1e6, srttUs: 100_000, nextSeq: 100, cwndLimited: true };
  cc.onConnect(status(base));
  Object.assign(cc, { cwndPackets: 100, windowPackets: 100, ssthreshPackets: 100 });
  Object.assign(cc, { roundEndSeq: 1000, ...fields });
  const ack = (more) => cc.onAck(status({ ...base, ackedPackets: 1, ...more }));
  return { cc, ack, base };
}

Deno.test("TCP Prague: at α = 0.2 a mark takes W from 100 to 90, once a round, and cwnd follows by ones", () => {
  const { cc, ack } = settled({ alpha: 0.2, sawMark: true });
  for (const cwnd of [99, 98]) {
    ack({ markedPackets: 1 });
    assert.deepEqual([cc.windowPackets, cc.cwndPackets, cc.ssthreshPackets], [90, cwnd, cwnd]);
  }
  ack();
  assertNear(cc.windowPackets, 90 + 1 / 98, 1e-9, "growth during the cut");
  ack({ markedPackets: 1, firstUnackedSeq: 101 });
  assertNear(cc.windowPackets, 81, 0.01);
});

Deno.test("TCP Prague: once settled it cuts at most every 25 ms, however short its rounds", () => {
  const { cc, ack } = settled({ alpha: 0.2, sawMark: true, rounds: 4 });
  const windowsPackets = [0, 24, 25].map((ms, round) => {
    const firstUnackedSeq = 101 * round;
    ack({
      markedPackets: 1,
      nowUs: 1e6 + 1000 * ms,
      firstUnackedSeq,
      nextSeq: firstUnackedSeq + 100,
    });
    return cc.windowPackets;
  });
  assert.deepEqual(windowsPackets, [90, 90, 81]);
});

Deno.test("TCP Prague: the first mark halves W, and α then moves a sixteenth of the way each round", () => {
  const { cc, ack } = settled();
  ack({ markedPackets: 1 });
  assert.deepEqual([cc.windowPackets, cc.alpha], [50, 0]);
  ack({ ackedPackets: 3, firstUnackedSeq: 1000 });
  assert.equal(cc.alpha, 1 / 4 / 16);
});

Deno.test("TCP Prague: a loss halves W and stops its growth until the repair, and an undo restores it", () => {
  const { cc, ack, base } = settled();
  ack({ cwndLimited: false });
  cc.onCongestion("loss", status(base));
  ack({ state: "recovery" });
  assert.equal(cc.windowPackets, 50);
  cc.onRecovered(status(base));
  ack();
  assert.ok(cc.windowPackets > 50);
  cc.onUndo(status(base));
  assert.deepEqual([cc.windowPackets, cc.cwndPackets], [100, 100]);
});

Deno.test("TCP Prague: paces a window each round trip, twice that early in slow start, in 0.25 ms bursts", () => {
  const { cc, ack } = settled();
  ack({ cwndLimited: false, srttUs: 10_000 });
  assert.deepEqual([cc.pacingPacketsPerS, cc.burstPackets], [10_000, 2]);
  cc.ssthreshPackets = Infinity;
  ack({ cwndLimited: false });
  assert.deepEqual([cc.pacingPacketsPerS, cc.burstPackets], [2000, 1]);
});

const windows = (result) => result.series.flows[0].probes.cwndPackets;

Deno.test("UDP Prague: has no slow start, and gains a packet a round until 1 ms of its rate is more", () => {
  const cwnd = windows(through(udpPrague, () => {}, { rttMs: 100, durationS: 30 }));
  assertNear(cwnd[70] - cwnd[20], 1.03 * 50, 3);
  // Above 100 packets, 1 ms' worth is 1% of the window: e times as much in 100 rounds.
  assertNear(cwnd[290] / cwnd[190], Math.E, 0.1);
});

Deno.test("UDP Prague: starts again from 100 kbit/s after an outage of over a second, and only then", () => {
  const after = (outageS) => {
    const link = steps([15, 6], [outageS, 0], [10, 6]);
    const result = run("udp-prague", { link, params: { targetMs: 10_000 } });
    return mbps(result, 15.5 + outageS, 16 + outageS);
  };
  assert.ok(after(0.8) > 4);
  assert.ok(after(1.3) < 1.5);
});

Deno.test("UDP Prague: loss slows it, but neither lost ACKs nor packets that turn up late do", () => {
  const rate = (hop, ackLossRate = 0) =>
    simulate({
      durationS: 15,
      hops: [{ link: fixed(12), queue: { id: "udp-prague" }, ...hop }],
      ackHops: [{ link: fixed(12), lossRate: ackLossRate }],
      flows: [{ scheme: "udp-prague", rttMs: 40 }],
    }).throughputMbps;
  // Reno's √(1.5/p) packets a round is 3.7 Mbit/s.
  assertBetween(rate({ lossRate: 0.01 }), 2.5, 4.5);
  assert.ok(rate({}, 0.01) > 10);
  assert.ok(rate({ reorder: { share: 0.01, extraMs: 5 } }) > 10);
});

Deno.test("UDP Prague: a packet rewritten to ECT(0) makes it send Not-ECT for good", () => {
  const sent = [];
  through(udpPrague, (arrival) => {
    sent.push(arrival.ecn);
    if (arrival.seq === 20) arrival.ecn = ECT0;
  }, { durationS: 1 });
  assert.ok(sent.slice(0, 21).every((ecn) => ecn !== NOT_ECT));
  assert.ok(sent.length > 100 && sent.slice(40).every((ecn) => ecn === NOT_ECT));
});

Deno.test("UDP Prague: paces 3% fast in the first half of a round, and 3% slow in the second", () => {
  const cc = controllerOf(udpPrague);
  const [early, late] = [40_000, 60_000].map((nowUs, seq) => {
    const ack = packet({ seq, feedback: seq + 1, tag: seq + 1 });
    cc.onAck(status({ nowUs, nextSeq: 2, rttUs: 100_000, ack }));
    return cc.pacingPacketsPerS;
  });
  assertNear(early, 20 * 1.03, 1e-9);
  assertNear(late, 20 / 1.03, 1e-9);
});

Deno.test("UDP Prague: shrinks its packets to keep two in a round", () => {
  const cc = controllerOf(udpPrague);
  const sizeAfter = (ack) => {
    cc.onAck(status({ nowUs: 1e5, nextSeq: 1, rttUs: 100_000, ack }));
    const next = packet();
    cc.onSend(next, status());
    return next.sizeBytes;
  };
  // 12,500 bytes a second are 1250 a round; a marked packet adds nothing.
  assert.equal(sizeAfter(packet({ feedback: 1, tag: 1 })), 625 + 28);
});
