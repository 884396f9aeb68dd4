import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Copa } from "../../../core/baselines/copa/copa.ts";
import { CopaRtt } from "../../../core/baselines/copa/rtt.ts";
import { SendLoop } from "../../../core/baselines/copa/send_loop.ts";
import { SlidingMin } from "../../../core/engine/sliding_min.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { packet, status } from "../../support/parts.ts";
import { between, fixed, mean, run, steps } from "../../support/runs.ts";

/** A controller, and a function that gives it an ACK `afterMs` after the last. */
function driven(params) {
  const controller = new Copa({ delta: 0.5, mode: "auto", ...params });
  let nowUs = 0;
  const ack = (rttMs, afterMs = 1, lostPackets = 0) => {
    nowUs += afterMs * 1000;
    controller.onAck(status({ nowUs, rttUs: rttMs * 1000, lostPackets }));
  };
  return { controller, ack };
}

/** Out of slow start with a window of 30 and a minimum RTT of 100 ms. */
function steady(params) {
  const flow = driven(params);
  for (let i = 0; i < 38; i++) flow.ack(100);
  flow.ack(125, 200);
  return flow;
}

Deno.test("a sliding minimum agrees with a search of all the recent samples", async () => {
  const samples = fc.array(fc.tuple(fc.nat(3), fc.nat(20)), { minLength: 100, maxLength: 200 });
  await fc.assert(
    fc.property(samples, fc.nat(200), (moves, spanUs) => {
      const window = new SlidingMin();
      const seen = [];
      let [nowUs, value] = [0, 0];
      for (const [gapUs, rise] of moves) {
        seen.push([nowUs += gapUs, value += rise - 4]);
        const recent = seen.filter(([atUs]) => atUs >= nowUs - spanUs).map(([, v]) => v);
        assert.equal(window.add(value, nowUs, nowUs - spanUs), Math.min(...recent));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("Copa forgets a minimum RTT after 10 s, and a standing RTT after half a round trip", () => {
  const rtt = new CopaRtt();
  rtt.add(100_000, 0);
  rtt.add(116_000, 50_000);
  assert.equal(rtt.standingUs, 100_000);
  rtt.add(116_000, 52_000);
  assert.deepEqual([rtt.standingUs, rtt.minUs, rtt.queueEmptied], [116_000, 100_000, true]);
  rtt.add(120_000, 10_000_000);
  assert.deepEqual([rtt.minUs, rtt.queueEmptied], [100_000, false]);
  rtt.add(120_000, 10_000_001);
  assert.equal(rtt.minUs, 116_000);
});

Deno.test("Copa holds 10 unpaced packets for 19 ACKs, then adds one for each", () => {
  const { controller, ack } = driven();
  for (let i = 0; i < 19; i++) ack(100);
  assert.deepEqual([controller.cwndPackets, controller.pacingPacketsPerS], [10, 0]);
  ack(100);
  assert.deepEqual([controller.cwndPackets, controller.pacingPacketsPerS], [11, 220]);
});

Deno.test("Copa steps by v/(δ·cwnd) towards its target window", () => {
  // A standing RTT of 125 ms gives a target of 125/(0.5·25) = 10 packets.
  const { controller, ack } = steady({ mode: "default" });
  assert.equal(controller.cwndPackets, 30);
  ack(125);
  // The velocity has doubled at once, because the first direction counts as held.
  const lowered = 30 - 2 / 15;
  assertNear(controller.cwndPackets, lowered, 1e-9);
  ack(104);
  assertNear(controller.cwndPackets, lowered + 2 / (0.5 * lowered), 1e-9);
});

Deno.test("Copa's velocity doubles each RTT, up to δ·cwnd, and returns to 1 on a turn", () => {
  const { controller, ack } = steady({ mode: "default" });
  const velocities = [100, 100, 100, 100, 100, 150, 150].map((rttMs) => {
    ack(rttMs, 200);
    return controller.probe().velocity;
  });
  assert.deepEqual(velocities, [2, 4, 8, 8, 8, 8, 1]);
});

Deno.test("competing, Copa adds 1 to 1/δ each RTT and doubles δ on a loss, up to its default", () => {
  const { controller, ack } = driven({ mode: "competitive" });
  for (let i = 0; i < 6; i++) ack(100, 101);
  assertNear(controller.probe().delta, 1 / 8, 1e-12);
  ack(100, 1, 3);
  assertNear(controller.probe().delta, 1 / 4, 1e-12);
  ack(100, 1, 1);
  ack(100, 1, 1);
  assert.equal(controller.probe().delta, 0.5);
});

Deno.test("Copa cuts its window to 0.7 only when it loses over 30% of a period's packets", () => {
  for (const [lostPackets, window] of [[6, 10], [7, 7]]) {
    const { controller, ack } = driven();
    ack(100, 1, lostPackets);
    for (let i = lostPackets + 1; i < 21; i++) ack(100);
    assert.equal(controller.cwndPackets, window);
  }
});

Deno.test("in default mode Copa keeps a few times 1/δ packets queued, and often none", () => {
  const result = run("copa", { params: { mode: "default" }, rttMs: 20, binMs: 5 });
  // At 12 Mbit/s a packet takes 1 ms.
  const queueMs = between(result, result.series.queueMs, 5);
  assertBetween(mean(queueMs), 1, 6);
  assertBetween(Math.max(...queueMs), 4, 20);
  for (let fromS = 5; fromS < 19; fromS += 0.2) {
    assert.ok(Math.min(...between(result, result.series.queueMs, fromS, fromS + 0.2)) < 1.5);
  }
  assert.ok(result.utilization > 0.9);
});

Deno.test("beside Cubic, Copa turns competitive and gains by it", () => {
  const beside = (mode) =>
    simulate({
      durationS: 30,
      hops: [{ link: fixed(12), bufferPackets: 100 }],
      flows: [{ scheme: "copa", params: { mode }, rttMs: 40 }, { scheme: "cubic", rttMs: 40 }],
      record: { binMs: 100 },
    });
  const [switching, held] = [beside("auto"), beside("default")];
  assert.ok(mean(between(switching, switching.series.flows[0].probes.competitive, 2)) > 0.8);
  assert.ok(switching.flows[0].throughputMbps > 3 * held.flows[0].throughputMbps);
});

Deno.test("an outage of 3 s or 5 s restarts Copa at 10 packets, and it refills the link", () => {
  for (const outageS of [3, 5]) {
    const result = run("copa", { link: steps([5, 12], [outageS, 0], [20, 12]) });
    const { probes, throughputMbps } = result.series.flows[0];
    assert.ok(between(result, probes.cwndPackets, 6, 7).every((packets) => packets > 50));
    assert.ok(between(result, probes.cwndPackets, 7.2, 8).every((packets) => packets === 10));
    assert.ok(mean(between(result, throughputMbps, 13)) > 10);
  }
});

/** A send loop that has filled a window of 10 at time 0, and keeps `gapUs` between packets. */
function filledLoop(gapUs) {
  const law = { cwndPackets: 10, pacingPacketsPerS: 0, onAck() {} };
  const loop = new SendLoop(law);
  const state = status();
  loop.onConnect(state);
  while (state.inFlightPackets < loop.cwndPackets) {
    state.inFlightPackets++;
    loop.onSend(packet(), state);
  }
  assert.equal(state.inFlightPackets, 10);
  law.pacingPacketsPerS = 1e6 / gapUs;
  return loop;
}

Deno.test("the packet that an ACK frees waits a gap from the last pass of Copa's send loop", () => {
  // The loop spins through a gap of 0.5 ms. With one of 2.5 ms it passes every 2 ms, last at 100.
  for (const [gapUs, dueUs] of [[500, 101_500], [2500, 102_500]]) {
    const loop = filledLoop(gapUs);
    loop.onAck(status({ nowUs: 101_000, inFlightPackets: 9, advancedPackets: 1 }));
    assert.deepEqual([loop.cwndPackets, loop.wakeAtUs], [0, dueUs]);
    loop.onWake(status({ nowUs: dueUs, inFlightPackets: 9 }));
    assert.equal(loop.cwndPackets, 10);
  }
});

Deno.test("Copa saves up no turns while it has no data", () => {
  const loop = filledLoop(500);
  loop.onAck(status({ nowUs: 100_000, advancedPackets: 10 }));
  loop.onWake(status({ nowUs: 100_500 }));
  loop.onSend(packet(), status({ nowUs: 900_000, inFlightPackets: 1 }));
  assert.deepEqual([loop.cwndPackets, loop.wakeAtUs], [0, 900_500]);
});

Deno.test("Copa's series show its pace: two windows in each RTT", () => {
  const result = run("copa", { durationS: 5 });
  const { pacingMbps, probes } = result.series.flows[0];
  const windowMbps = mean(between(result, probes.cwndPackets, 3)) * 1468 * 8 / 100_000;
  assertBetween(mean(between(result, pacingMbps, 3)) / windowMbps, 1.7, 2);
});
