import assert from "node:assert/strict";
import * as fc from "fast-check";
import { xcp, xcpw } from "../../../core/baselines/xcp/xcp.ts";
import { SlidingMin } from "../../../core/engine/sliding_min.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { controllerOf, packet, queueOf, status } from "../../support/parts.ts";
import { between, fixed, mean, run, steps } from "../../support/runs.ts";

/** Feeds a 12 Mbit/s router a packet every `gapUs` behind a standing backlog; returns the feedback. */
function feed(owner, params, { gapUs, backlog = 0, asks = Infinity, meter }) {
  const { queue } = queueOf(owner, params, { meter });
  const header = { rttUs: 100_000, cwndPackets: 100_000 / gapUs, feedback: asks };
  const out = [];
  for (let i = 0; i < backlog; i++) queue.enqueue(packet(header), 0);
  for (let nowUs = gapUs; nowUs <= 2_000_000; nowUs += gapUs) {
    queue.enqueue(packet({ ...header, enqueuedUs: nowUs }), nowUs);
    out.push(queue.dequeue(nowUs).feedback);
  }
  return out;
}

const ROUTERS = [[xcp, {}], [xcp, { variant: "original" }], [xcpw, {}]];

Deno.test("XCP hands out α of the spare capacity in a round trip", () => {
  for (const [owner, params] of ROUTERS) {
    // 50 of 100 packets a round trip: 0.55 · 50 over 50 packets.
    assertNear(mean(feed(owner, params, { gapUs: 2000 }).slice(-100)), 0.55, 0.015, owner.id);
  }
});

Deno.test("XCP takes back β of a standing queue in a round trip", () => {
  for (const [owner, params] of ROUTERS) {
    const feedback = mean(feed(owner, params, { gapUs: 1000, backlog: 50 }).slice(-600));
    // The authors' router adds the 50 ms wait to the RTT; the header says 100 ms.
    const packetsPerRtt = params.variant === "original" ? 100 : 150;
    assertNear(feedback, -0.4 * 50 / packetsPerRtt, 0.005, owner.id);
  }
});

Deno.test("an XCP router only lowers the feedback", () => {
  for (const [owner, params] of ROUTERS) {
    assert.ok(feed(owner, params, { gapUs: 2000, asks: -2 }).every((value) => value === -2));
  }
});

Deno.test("XCPw answers a change of load within the interval, and XCP at its end", () => {
  const answers = [xcp, xcpw].map((owner) => {
    const params = owner === xcp ? { fairness: false, budget: false } : {};
    const { queue } = queueOf(owner, params);
    const seen = new Set();
    for (let nowUs = 2000; nowUs < 1_100_000; nowUs += nowUs < 1_020_000 ? 2000 : 1000) {
      queue.enqueue(packet({ enqueuedUs: nowUs }), nowUs);
      const { feedback } = queue.dequeue(nowUs);
      if (nowUs >= 1_020_000) seen.add(feedback);
    }
    return seen.size;
  });
  assert.equal(answers[0], 1);
  assert.ok(answers[1] > 30);
});

Deno.test("with a budget, a surge of departures gets no more than the interval's allocation", () => {
  for (const [params, low, high] of [[{ budget: false }, 100, 120], [{}, 0, 27.5]]) {
    const { queue } = queueOf(xcp, params);
    let total = 0;
    for (let nowUs = 2000; nowUs <= 1_020_000; nowUs += 2000) {
      queue.enqueue(packet({ enqueuedUs: nowUs }), nowUs);
      queue.dequeue(nowUs);
    }
    for (let i = 0; i < 200; i++) {
      queue.enqueue(packet({ enqueuedUs: 1_021_000 }), 1_021_000);
      total += queue.dequeue(1_021_000).feedback;
    }
    assertBetween(total, low + 1, high);
  }
});

Deno.test("the XCP sender adds the feedback to its window, keeps one packet, and halves on loss", () => {
  const sender = controllerOf(xcp);
  const ack = (feedback) => sender.onAck(status({ advancedPackets: 1, ack: packet({ feedback }) }));
  for (let i = 0; i < 40; i++) ack(0.25);
  ack(Infinity);
  assert.equal(sender.cwndPackets, 20);
  sender.onCongestion("loss", status({ inFlightPackets: 19 }));
  sender.onRecovered(status());
  assert.equal(sender.cwndPackets, 10);
  ack(-50);
  assert.equal(sender.cwndPackets, 1);
});

Deno.test("the sender converts ns-2's feedback with its current RTT, and takes the authors' as it is", () => {
  // Each router grants 0.55 of a packet to a header that says 100 ms. The RTT has since doubled.
  for (const [owner, params] of ROUTERS) {
    const { queue } = queueOf(owner, params);
    const sender = controllerOf(owner, params);
    for (let nowUs = 2000; nowUs <= 2_000_000; nowUs += 2000) {
      queue.enqueue(packet({ rttUs: 100_000, cwndPackets: 50, enqueuedUs: nowUs }), nowUs);
      const ack = queue.dequeue(nowUs);
      if (nowUs > 1_800_000) sender.onAck(status({ advancedPackets: 1, ack, srttUs: 200_000 }));
    }
    assertNear(sender.cwndPackets - 10, params.variant === "original" ? 110 : 55, 3, owner.id);
  }
});

Deno.test("no XCP router lets the window leap after a fall in capacity", () => {
  for (const [{ id }, params] of ROUTERS) {
    const result = run(id, { params, link: steps([2, 24], [2, 6]), rttMs: 50, durationS: 12 });
    // The path holds 100 packets at the higher rate.
    assert.ok(Math.max(...result.series.flows[0].probes.cwndPackets) < 150, id);
  }
});

Deno.test("ns-2's router goes by the rate that its link is set to, where there is one", () => {
  const meter = { capacityBytes: (_, windowUs) => 12 * windowUs / 8, configuredMbps: () => 18 };
  // 50 of 150 packets a round trip: 0.55 · 100 over 50 packets.
  const feedback = feed(xcp, { variant: "original" }, { gapUs: 2000, meter });
  assertNear(mean(feedback.slice(-100)), 1.1, 0.03);
});

Deno.test("XCP fills a fixed link and leaves no standing queue, at any RTT", () => {
  for (const [{ id }, params] of ROUTERS) {
    for (const rttMs of [20, 100, 200]) {
      const result = run(id, { params, rttMs, durationS: 15 });
      assert.ok(mean(between(result, result.series.hops[0].throughputMbps, 10)) > 11.5);
      assert.ok(mean(between(result, result.series.queueMs, 10)) < 4, `${id} at ${rttMs} ms`);
    }
  }
});

/** The throughput of a flow that joins at 3 s over the first flow's, at the end. */
function latecomersShare(id, params, rttMs = 100) {
  const result = simulate({
    durationS: 20,
    hops: [{ link: fixed(24), queue: { id, params } }],
    flows: [{ scheme: id }, { scheme: id, startS: 3, rttMs }],
    record: { binMs: 100 },
  });
  const [first, second] = result.series.flows.map((flow) =>
    mean(between(result, flow.throughputMbps, 15))
  );
  return second / first;
}

Deno.test("unequal flows converge under the fairness controller, and not without it", () => {
  for (const variant of ["authors", "original"]) {
    assertNear(latecomersShare("xcp", { variant }), 1, 0.05, variant);
    assertNear(latecomersShare("xcp", { variant }, 50), 1, 0.1, `${variant}, half the RTT`);
    assert.ok(latecomersShare("xcp", { variant, fairness: false }) < 0.2);
  }
  assert.ok(latecomersShare("xcpw", {}) < 0.2);
});

Deno.test("the window of an application-limited XCP flow stops growing after the first round trips", () => {
  const result = simulate({
    durationS: 20,
    hops: [{ link: fixed(12), queue: { id: "xcp" } }],
    flows: [{ scheme: "xcp", source: { kind: "periodic", bytes: 1448, perS: 50 } }],
    record: { binMs: 100 },
  });
  const windows = result.series.flows[0].probes.cwndPackets;
  assert.ok(windows.at(-1) <= windows[5]);
});

Deno.test("XCP starts on a fast, long path with a window of the path's order", () => {
  const path = { link: fixed(1000), ackLink: fixed(1000), bufferPackets: 8333, durationS: 1.5 };
  const { series } = run("xcp", path);
  assert.ok(Math.max(...series.flows[0].probes.cwndPackets) < 2.5 * 8333);
  assert.ok(series.hops[0].throughputMbps.at(-1) > 950);
});

Deno.test("a sliding minimum agrees with a search of the window", async () => {
  const values = fc.array(fc.nat(5), { maxLength: 400, size: "max" });
  const property = fc.property(values, fc.integer({ min: 1, max: 200 }), (noise, span) => {
    const window = new SlidingMin();
    const series = noise.map((value, i) => value + i % 150);
    series.forEach((value, i) => {
      const expected = Math.min(...series.slice(Math.max(0, i - span + 1), i + 1));
      assert.equal(window.add(value, i, i - span + 1), expected);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

// What follows holds for all the explicit schemes.
const EXPLICIT = [
  ...["xcp", "rcp", "vcp"].flatMap((id) => [[id, {}], [id, { variant: "original" }]]),
  ["xcpw", {}],
];

Deno.test("every explicit scheme recovers from a 5 s outage", () => {
  for (const [id, params] of EXPLICIT) {
    const result = run(id, { params, link: steps([10, 6], [5, 0], [100, 6]), durationS: 40 });
    const mbps = mean(between(result, result.series.flows[0].throughputMbps, 35));
    assert.ok(mbps > 0.8 * 6, `${id} ${params.variant}: ${mbps} Mbit/s`);
  }
});

const HARD_PATHS = {
  "64 flows": { flows: 64 },
  "two links": { link: [fixed(24), steps([0.7, 6], [0.7, 30])] },
  "5% loss": { lossRate: 0.05 },
  "a 1-packet buffer": { bufferPackets: 1 },
  "0.1 Mbit/s": { link: fixed(0.1), durationS: 20 },
  "1000 Mbit/s": { link: fixed(1000), ackLink: fixed(1000), rttMs: 20, durationS: 1 },
};

Deno.test("every explicit scheme keeps sending on hard paths", () => {
  for (const [id, params] of EXPLICIT) {
    for (const [name, path] of Object.entries(HARD_PATHS)) {
      const { series, utilization } = run(id, { params, durationS: 6, ...path });
      const { throughputMbps } = series.hops.at(-1);
      assertBetween(utilization, 0.001, 1, `${id} ${params.variant} with ${name}`);
      assert.ok(mean(throughputMbps.slice(throughputMbps.length / 2)) > 0, `${id} with ${name}`);
    }
  }
});

Deno.test("every explicit scheme carries an application-limited source, with or without its router", () => {
  for (const [id, params] of EXPLICIT) {
    for (const queue of [{ id, params }, undefined]) {
      const source = { kind: "periodic", bytes: 1000, perS: 5 };
      const { flows } = simulate({
        durationS: 300,
        hops: [{ link: fixed(12), queue }],
        flows: [{ scheme: id, params, source }],
      });
      assertNear(flows[0].payloadBytes, 1_500_000, 3000, id);
    }
  }
});
