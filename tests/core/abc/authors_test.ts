/** `variant=authors`, against values worked out by hand from the released code. */
import assert from "node:assert/strict";
import { abcDual, DualQueue } from "../../../core/abc/dual_queue.ts";
import { ABC_LABEL, ACCELERATE } from "../../../core/abc/encoding.ts";
import { abc } from "../../../core/abc/scheme.ts";
import { resolveParams } from "../../../core/input/params.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { controllerOf, packet, queueOf, status } from "../../support/parts.ts";
import { fixed, run, traceOf } from "../../support/runs.ts";

const AUTHORS = { variant: "authors" };
const accelerate = () => packet({ ecn: ACCELERATE, label: ABC_LABEL, flow: { id: 0 } });
const count = (marks) => marks.replaceAll("b", "").length;

/** The meter of a link with an opportunity every `gapUs`. */
function meterOf(gapUs) {
  const opportunities = (nowUs) => Math.floor(Math.max(0, nowUs) / gapUs);
  const capacityBytes = (nowUs, spanUs) =>
    1500 * (opportunities(nowUs) - opportunities(nowUs - spanUs));
  return { opportunities, capacityBytes };
}

/** The marks of one packet at each of `slots`, numbered from 1, behind a standing backlog. */
function marksAt(slots, { params = {}, gapUs = 1000, backlog = 0, isOther = () => false } = {}) {
  const { queue } = queueOf(abc, { ...AUTHORS, ...params }, { meter: meterOf(gapUs) });
  for (let i = 0; i < backlog; i++) queue.enqueue(accelerate(), 0);
  return slots.map((slot) => {
    queue.enqueue(isOther(slot) ? packet() : accelerate(), slot * gapUs);
    const { ecn, label } = queue.dequeue(slot * gapUs);
    return label !== ABC_LABEL ? "" : ecn === ACCELERATE ? "A" : "b";
  }).join("");
}

const every = (step, length) => Array.from({ length }, (_, i) => step * (i + 1));

Deno.test("the variant changes defaults, and an explicit parameter overrides it", () => {
  const pick = (owner, given, names) => {
    const values = resolveParams(owner.params, given);
    return names.map((name) => values[name]);
  };
  const sender = ["caps", "minWindowPackets"];
  assert.deepEqual(pick(abc, {}, sender), ["always", 1]);
  assert.deepEqual(pick(abc, AUTHORS, sender), ["after-cut", 6]);
  assert.deepEqual(pick(abc, { minWindowPackets: 1, ...AUTHORS }, sender), ["after-cut", 1]);
  const dual = ["weighting", "share", "scheduler"];
  assert.deepEqual(pick(abcDual, {}, dual), ["max-min", "weight", "deficit"]);
  assert.deepEqual(pick(abcDual, AUTHORS, dual), ["moving-average", "leftover", "lottery"]);
});

Deno.test("the authors' bucket starts full", () => {
  // Packet n finds 5 + 0.49·n − (n − 1) tokens, which is above 1 up to n = 9.
  assert.equal(marksAt(every(1, 12)), "AAAAAAAAAbAb");
});

Deno.test("each unused opportunity earns η/2 tokens, as each departure does", () => {
  const late = (slots, params) => count(marksAt(slots, { params }).slice(-100));
  assertNear(late(every(1, 200)), 49, 1);
  assertNear(late(every(2, 500)), 98, 1);
  assertNear(late(every(2, 200), { eta: 0.6 }), 60, 1);
});

Deno.test("the tokens of a long idle time are cut to the limit after one packet", () => {
  // That packet leaves 5 tokens, which last for the next 9 as at the start.
  const marks = marksAt([...every(1, 100), ...every(1, 12).map((slot) => 1000 + slot)]);
  assert.equal(marks.slice(100), "AAAAAAAAAAbA");
});

Deno.test("the authors' rates leave out the packet being served, and its opportunity", () => {
  // At 2 Mbit/s the last 20 ms hold 3 earlier opportunities, so μ = cr = 0.15 packets a millisecond.
  // With 15 packets x = 100 ms, and f = (0.98 − 50/133)/2 = 0.302. Counting 4 would give 0.396.
  assertNear(count(marksAt(every(1, 1100), { gapUs: 6000, backlog: 14 }).slice(100)), 302, 1);
});

Deno.test("the authors' window of time counts whole milliseconds", () => {
  // At 4 opportunities a millisecond it holds 80, 81, 82 or 83, and not always 80. With 400 packets
  // x = 8000/n ms, whose mean is 98.18, so f = (0.98 − 48.18/133)/2 = 0.309 and not 0.302.
  assertNear(count(marksAt(every(1, 4400), { gapUs: 250, backlog: 399 }).slice(400)), 1235, 3);
});

Deno.test("other traffic uses opportunities, and earns the authors' router no tokens", () => {
  const marks = marksAt(every(1, 400), { isOther: (slot) => slot % 2 === 0 });
  assertNear(count(marks.slice(-100)), 49, 1);
  // It takes half of μ too, so 50 packets are a delay of 100 ms, and f = (0.98 − 50/133)/2.
  const queued = marksAt(every(1, 2400), { isOther: (slot) => slot % 2 === 0, backlog: 49 });
  assertNear(count(queued.slice(-1000)), 302, 1);
});

Deno.test("only the authors' router fills a link whose bursts are further apart than its window", () => {
  const traces = { bursts: traceOf(Array(40).fill(40)) };
  const utilization = (params) =>
    run("abc", { params, link: { kind: "trace", trace: "bursts" } }, { traces }).utilization;
  assert.ok(utilization(AUTHORS) > utilization({}) + 0.1);
});

/** One ACK, by default for one full packet, with so much in flight that no cap binds. */
function ack(sender, ns, { packets = 1, ...fields } = {}) {
  sender.onAck(status({
    ack: packet({ ns }),
    ackedPackets: packets,
    ackedBytes: 1500 * packets,
    advancedPackets: packets,
    advancedBytes: 1500 * packets,
    inFlightPackets: 1000,
    peakOutstandingPackets: 1000,
    ...fields,
  }));
  return sender.probe().abcPackets;
}

const withoutIncrease = () => controllerOf(abc, { ...AUTHORS, additiveIncrease: false });

Deno.test("the authors' additive increase counts ACKs, and not the packets that they cover", () => {
  const sender = controllerOf(abc, AUTHORS);
  // ACKs of two packets take the window to 12 and back. The count first passes it at the 11th.
  const windows = Array.from({ length: 12 }, (_, i) => ack(sender, i % 2 === 0, { packets: 2 }));
  assert.deepEqual(windows, [12, 10, 12, 10, 12, 10, 12, 10, 12, 10, 13, 11]);
});

Deno.test("a mark applies to the full packets of the cumulative advance, and to no SACK", () => {
  const after = (fields) => ack(withoutIncrease(), true, fields);
  assert.equal(after({ advancedPackets: 0, advancedBytes: 0 }), 10);
  assert.equal(after({ advancedPackets: 8, advancedBytes: 12_000 }), 18);
  assert.equal(after({ advancedPackets: 2, advancedBytes: 2000 }), 11);
});

Deno.test("a brake that would pass the authors' minimum window is ignored", () => {
  assert.equal(ack(withoutIncrease(), false, { packets: 4 }), 6);
  assert.equal(ack(withoutIncrease(), false, { packets: 5 }), 10);
});

Deno.test("the authors' Cubic window is cut by a loss even in CWR, and not by entering CWR", () => {
  const sender = withoutIncrease();
  for (let i = 0; i < 90; i++) ack(sender, true);
  const after = (cause, state) => {
    sender.onCongestion(cause, status({ state, inFlightPackets: 100 }));
    return sender.probe().cubicPackets;
  };
  assert.deepEqual([after("ecn", "open"), after("probe", "open"), after("loss", "cwr")], [
    100,
    100,
    70,
  ]);
});

Deno.test("a legacy ECN mark cuts the authors' Cubic window once a round trip", () => {
  const sender = withoutIncrease();
  for (let i = 0; i < 90; i++) ack(sender, true);
  const after = (firstUnackedSeq) => {
    const marked = { ack: packet({ ece: true }), firstUnackedSeq, nextSeq: firstUnackedSeq + 100 };
    ack(sender, false, marked);
    return sender.probe().cubicPackets;
  };
  assert.deepEqual([100, 150, 201].map(after), [70, 70, 49]);
});

Deno.test("the authors' brakes draw one CWR a round trip, in either encoding", () => {
  const flagged = (params) => {
    let packets = 0;
    const taps = [{ arrive: (data, nowUs) => packets += Number(data.cwr && nowUs > 10e6) }];
    run("abc", { params }, { taps });
    return packets;
  };
  // Ten seconds hold 97 round trips of 103 ms.
  for (const encoding of ["standard", "proxied"]) {
    assertNear(flagged({ ...AUTHORS, encoding }), 97, 3);
  }
  assert.deepEqual([{}, { ...AUTHORS, cwrOnBrake: false }].map(flagged), [0, 0]);
});

Deno.test("entering CWR restarts the count towards the next increase of Cubic's window", () => {
  const grown = (entersCwr) => {
    const sender = withoutIncrease();
    for (let i = 0; i < 90; i++) ack(sender, true);
    sender.onCongestion("loss", status({ inFlightPackets: 100 }));
    // With time standing still, only the Reno estimate grows: a packet for every 131 ACKs.
    for (let i = 0; i < 500; i++) {
      if (entersCwr && i % 10 === 0) sender.onCongestion("ecn", status());
      ack(sender, true, { cwndLimited: true, nowUs: 1e6 + 100 * i });
    }
    return sender.probe().cubicPackets - 70;
  };
  assert.ok(grown(false) > 0);
  assert.equal(grown(true), 0);
});

Deno.test("on Wi-Fi and for PK-ABC, the variant has the printed router", () => {
  for (const [id, link] of [["abc", { kind: "wifi", mcs: 4 }], ["pk-abc", fixed(12)]]) {
    const [printed, released] = [{}, AUTHORS].map((params) =>
      run(id, { link, rttMs: 20, durationS: 2, queue: { id, params } })
    );
    assert.ok(printed.deliveredPackets > 500);
    assert.deepEqual(released, printed);
  }
});

/** The authors' dual queue on 12 Mbit/s, with a quarter of the weight for ABC. */
function dualQueue(given = {}) {
  const queue = (params, context) =>
    new DualQueue(params, context, { abcWeight: 0.25, onDeparture() {} });
  return queueOf({ ...abcDual, queue }, { ...AUTHORS, ...given }, { meter: meterOf(1000) }).queue;
}

Deno.test("the lottery shares bytes by weight on average, whatever the packets' sizes", () => {
  const queue = dualQueue();
  const sent = { [ABC_LABEL]: 0, 0: 0 };
  let labels = "";
  for (let ms = 1; ms <= 20_000; ms++) {
    queue.enqueue(accelerate(), 1000 * ms);
    queue.enqueue(packet({ sizeBytes: 500, flow: { id: 1 } }), 1000 * ms);
    const { label, sizeBytes } = queue.dequeue(1000 * ms);
    sent[label] += sizeBytes;
    labels += label === ABC_LABEL ? "A" : "o";
  }
  assertNear(sent[ABC_LABEL] / (sent[ABC_LABEL] + sent[0]), 0.25, 0.015);
  assert.match(labels, /AAA/);
});

Deno.test("a turn that ABC's empty queue passes on earns it tokens", () => {
  // ABC sends one packet in 6, and the other queue fills the rest of the link.
  const accelerates = (given) => {
    const queue = dualQueue({ scheduler: "deficit", ...given });
    let marks = "";
    for (let ms = 1; ms <= 1200; ms++) {
      queue.enqueue(ms % 6 === 0 ? accelerate() : packet({ flow: { id: 1 } }), 1000 * ms);
      const { label, ecn } = queue.dequeue(1000 * ms);
      if (label === ABC_LABEL) marks += ecn === ACCELERATE ? "A" : "b";
    }
    return count(marks.slice(100));
  };
  // Its own turn and a quarter of the other five: 0.4·2.25. By weight alone: 0.4·6/4.
  assertNear(accelerates({ eta: 0.8 }), 90, 1);
  assertNear(accelerates({ eta: 0.8, share: "weight" }), 60, 1);
});

Deno.test("the authors' dual queue shares a fixed link evenly between ABC and Cubic", () => {
  const { flows: [own], throughputMbps } = simulate({
    durationS: 60,
    hops: [{ link: fixed(24), queue: { id: "abc-dual", params: AUTHORS } }],
    flows: [{ scheme: "abc", params: AUTHORS }, { scheme: "cubic" }],
  });
  assertBetween(own.throughputMbps / throughputMbps, 0.45, 0.55);
});
