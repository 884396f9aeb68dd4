import assert from "node:assert/strict";
import { epochPackets, verus } from "../../../core/baselines/verus/verus.ts";
import { Flight } from "../../../core/baselines/verus/flight.ts";
import { DelayProfile } from "../../../core/baselines/verus/profile.ts";
import { PenalisedSpline } from "../../../core/baselines/verus/spline.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { controllerOf, packet, status } from "../../support/parts.ts";
import { between, mean, run, steps } from "../../support/runs.ts";

const upTo = (last) => Array.from({ length: last }, (_, i) => i + 1);

function profileOf(largest, delayMsAt) {
  const profile = new DelayProfile();
  for (const window of upTo(largest)) profile.add(window, delayMsAt(window));
  assert.ok(profile.fit());
  return profile;
}

/** A controller after 60 ACKs of slow start, each of a packet that met `delayMsAt` its window. */
function started(delayMsAt) {
  const controller = controllerOf(verus);
  const state = status();
  const tags = [];
  const ack = (seq, delayMs = delayMsAt(tags[seq])) => {
    state.ack = packet({ seq, tag: tags[seq] });
    state.rttUs = 1000 * delayMs;
    controller.onAck(state);
    for (let owed = controller.cwndPackets; owed > 0; owed--) send();
  };
  const send = () => {
    const next = packet({ seq: state.nextSeq++ });
    controller.onSend(next, state);
    tags.push(next.tag);
  };
  const wait = (ms) => {
    for (let epoch = 0; epoch < ms / 5; epoch++) {
      state.nowUs += 5000;
      controller.onWake(state);
    }
  };
  controller.onConnect(state);
  send();
  for (let seq = 0; seq < 60; seq++) ack(seq);
  return { probe: () => controller.probe(), ack, wait };
}

Deno.test("the penalised spline is the one that ALGLIB fits, beyond its ends too", () => {
  // From spline1dfitpenalized with ρ = 2, in the copy of ALGLIB that Verus ships.
  const cases = [
    [20, 5, [131.125192, 131.384091, 133.921352, 136.995562, 137.868846, 146.642563]],
    [450, 30, [124.029589, 124.118385, 235.932751, 489.610654, 570.38815, 1374.473353]],
  ];
  for (const [last, knots, expected] of cases) {
    const xs = upTo(last).filter((x) => x % 7 !== 3 && !(x > 200 && x < 260));
    const spline = new PenalisedSpline(
      xs,
      xs.map((x) => 100 + x * x / last + x * 37 % 50),
      knots,
      2,
    );
    [0, 1, last / 2, 0.9 * last, last, 2 * last].forEach((x, i) => {
      assertNear(spline.at(x), expected[i], 1e-4, `the curve at ${x}`);
    });
  }
});

Deno.test("the profile averages delays at a gain of 1/8, and needs a window of 5 for a curve", () => {
  const profile = new DelayProfile();
  for (const [window, delayMs] of [[1, 90], [4, 100], [4, 180]]) profile.add(window, delayMs);
  assert.deepEqual([4.9, 3].map((window) => profile.delayMsAt(window)), [110, -1]);
  assert.equal(profile.fit(), false);
  profile.add(5, 120);
  assert.equal(profile.fit(), true);
});

Deno.test("the window for a delay is the last before the curve first exceeds it", () => {
  const line = profileOf(100, (window) => 100 + 2 * window);
  const targetsMs = [181, 50, 281, 121, 701, 80_095, 80_101];
  assert.deepEqual(targetsMs.map((ms) => line.windowFor(ms)), [
    40,
    1,
    90,
    10,
    300,
    39_997,
    Infinity,
  ]);
  const humped = profileOf(1500, (window) => 200 + 50 * Math.sin(window / 150) + window / 50);
  for (const ms of [230, 260, 210, 254, 270]) {
    assert.equal(humped.windowFor(ms), upTo(1500).find((w) => humped.delayMsAt(w + 1) > ms));
  }
  assert.equal(profileOf(50, (window) => 100 - window).windowFor(120), Infinity);
});

Deno.test("an epoch sends the window less what will still be in flight", () => {
  assert.equal(epochPackets(100, 95, 100), 10);
  assert.equal(epochPackets(100, 100, 100), 6);
  assert.equal(epochPackets(50, 95, 100), 0);
  assert.equal(epochPackets(10, 7, 4), 3);
});

Deno.test("a gap is lost after 150 ms, and names the window that it was sent at", () => {
  const flight = new Flight();
  for (let seq = 0; seq < 200; seq++) flight.onSend(seq, 1000 + seq);
  flight.onAck(0, 5000);
  flight.onAck(4, 5000);
  assert.deepEqual([flight.takeLoss(154_999), flight.packets], [-1, 198]);
  assert.deepEqual([flight.takeLoss(155_000), flight.packets], [1001, 195]);
  flight.writeOff();
  assert.deepEqual([flight.onAck(5, 160_000), flight.packets], [false, 0]);
});

Deno.test("an RTT over 500 ms ends slow start at 0.7 of that packet's window", () => {
  const { probe, ack } = started((window) => 100 + window);
  assert.deepEqual([probe().cwndPackets, probe().slowStart], [61, 1]);
  // Packets 59 and 60 left at a window of 31. The ACK itself then adds 1/W.
  ack(60, 501);
  assertNear(probe().cwndPackets, 21.7 + 1 / 21.7, 1e-9);
  assert.deepEqual([probe().targetMs, probe().slowStart, probe().lossPhase], [121, 0, 1]);
});

Deno.test("a loss ends slow start 150 ms after it shows, at 0.7 of the lost packet's window", () => {
  const { probe, ack, wait } = started((window) => 100 + window);
  ack(61);
  wait(145);
  assert.equal(probe().slowStart, 1);
  wait(5);
  assert.deepEqual([probe().slowStart, probe().lossPhase, probe().minDelayMs], [0, 1, 101]);
  assertBetween(probe().cwndPackets, 20, 23);
});

Deno.test("five RTTs without an ACK drop the target to the minimum delay, and begin a loss phase", () => {
  const result = run("verus", {
    link: steps([5, 12], [5, 0]),
    bufferPackets: 1e4,
    rttMs: 20,
    binMs: 5,
    durationS: 7,
  });
  const { probes, queueMs } = result.series.flows[0];
  const lastRttMs = queueMs.findLast((ms) => ms !== null) + 20;
  const timeoutBin = probes.lossPhase.indexOf(1, 1000);
  assertNear(5 * timeoutBin, 5020 + 5 * lastRttMs, 15);
  assertNear(probes.targetMs[timeoutBin], probes.minDelayMs[timeoutBin], 10);
});

Deno.test("a flat profile restarts Verus", () => {
  for (const [slope, restarts] of [[0, 1], [1, 0]]) {
    const { probe, ack, wait } = started((window) => 100 + slope * window);
    ack(61);
    wait(155);
    assert.equal(probe().restarts, restarts);
  }
});

Deno.test("outside loss handling, the target moves by +2, -1 or -2 ms an epoch", () => {
  const result = run("verus", { bufferPackets: 10_000, rttMs: 40, binMs: 5 });
  const targetsMs = between(result, result.series.flows[0].probes.targetMs, 5);
  const moves = targetsMs.slice(1).map((ms, i) => Math.round(1000 * (ms - targetsMs[i])) / 1000);
  assert.ok(moves.every((ms) => Math.abs(ms) <= 2));
  assert.ok([2, -1, -2].every((ms) => moves.includes(ms)));
});

Deno.test("in a deep buffer, Verus lets the RTT climb to R times its minimum, and pushes it back", () => {
  for (const maxDelayRatio of [6, 3]) {
    const options = { params: { maxDelayRatio }, bufferPackets: 10_000, rttMs: 40, durationS: 30 };
    const result = run("verus", options);
    const ratios = between(result, result.series.queueMs, 10).map((ms) => (ms + 40) / 41);
    assertBetween(Math.max(...ratios) / maxDelayRatio, 0.95, 1.5);
    assertBetween(mean(ratios) / maxDelayRatio, 0.6, 1.05);
    assert.ok(result.utilization > 0.95);
  }
});

Deno.test("with nothing acknowledged, Verus starts afresh each second", () => {
  const result = run("verus", { link: steps([3.5, 0], [10, 12]), durationS: 6 });
  assert.equal(result.series.flows[0].probes.restarts[34], 3);
  assert.ok(mean(between(result, result.series.flows[0].throughputMbps, 5)) > 10);
});

Deno.test("Verus refills the link after a 5 s outage", () => {
  const result = run("verus", { link: steps([5, 12], [5, 0], [20, 12]) });
  assert.ok(mean(between(result, result.series.flows[0].throughputMbps, 12)) > 9);
});

Deno.test("an overtaken packet is no loss to Verus within 150 ms, and is ignored after that", () => {
  const flight = new Flight();
  for (let seq = 0; seq < 10; seq++) flight.onSend(seq, 1000 + seq);
  flight.onAck(3, 0);
  assert.deepEqual([flight.onAck(0, 149_000), flight.onAck(2, 149_000)], [true, true]);
  assert.deepEqual([flight.takeLoss(150_000), flight.packets], [1001, 6]);
  assert.deepEqual([flight.onAck(1, 151_000), flight.packets], [false, 6]);
});

Deno.test("Verus's epochs overrun by the timer slack, and so drift against the link", () => {
  const controller = controllerOf(verus);
  controller.onConnect(status());
  controller.onSend(packet(), status());
  assert.equal(controller.wakeAtUs, 5050);
});

Deno.test("above a 500 ms RTT Verus sends one packet a round trip, as the real one does", () => {
  // The real server, at 12 Mbit/s for 60 s: 78.7% at 490 ms, and 0.20% at 510 ms.
  assert.ok(run("verus", { rttMs: 490, durationS: 60 }).utilization > 0.5);
  assertNear(run("verus", { rttMs: 510, durationS: 60 }).utilization, 0.002, 0.0002);
});
