import assert from "node:assert/strict";
import { Pcc, pcc } from "../../../core/baselines/pcc/pcc.ts";
import { GradientAscent, MonitorInterval, utilityOf } from "../../../core/baselines/pcc/utility.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { controllerOf, status } from "../../support/parts.ts";
import { between, fixed, mean, run, steps } from "../../support/runs.ts";

/** 100 packets at 1 MB/s, sent and acknowledged over 100 ms, while the RTT grew by `growthMs`. */
function utility({ growthMs = 0, starting = false, ...fields }) {
  const interval = Object.assign(new MonitorInterval(), {
    rate: 1e6,
    sendEndUs: 100_000,
    lastAckUs: 100_000,
    firstRttUs: 100_000,
    lastRttUs: 100_000 + 1000 * growthMs,
    deliveredPackets: 100,
  }, fields);
  return utilityOf(interval, { starting, minRttSlope: 0.03 });
}

/** Runs one flow, and lists its state after each ACK that changed its rate, pace or phase. */
function changes(options) {
  const log = [];
  class Watched extends Pcc {
    onAck(status) {
      super.onAck(status);
      const { rate, phase, pacingPacketsPerS: pace } = this;
      const last = log.at(-1);
      if (last?.rate === rate && last.phase === phase && last.pace === pace) return;
      log.push({ atS: status.nowUs / 1e6, rate, phase, pace });
    }
  }
  const controller = (params, { random }) => new Watched(params, random);
  run("watched", options, { schemes: [{ ...pcc, id: "watched", controller }] });
  return log;
}

Deno.test("Vivace's utility is r·(1 - 900·RTT slope - 11·loss)", () => {
  assert.equal(utility({}), 1e6);
  assert.equal(utility({ growthMs: 5 }), 1e6 * (1 - 45));
  assert.equal(utility({ growthMs: -5 }), 1e6 * (1 + 45));
  assert.equal(utility({ deliveredPackets: 95, lostPackets: 5 }), 450_000);
  assert.equal(utility({ deliveredPackets: 0, lostPackets: 5 }), 0);
});

Deno.test("Vivace sees no RTT growth under 30 ms a second, or under two packet times", () => {
  assert.equal(utility({ growthMs: 2.99 }), 1e6);
  assert.equal(utility({ growthMs: 3 }), -26e6);
  assert.equal(utility({ growthMs: 19, deliveredPackets: 10 }), 1e6);
  assert.equal(utility({ growthMs: 20, deliveredPackets: 10 }), -179e6);
});

Deno.test("starting, Vivace overlooks a falling RTT and loss under 10%", () => {
  assert.equal(
    utility({ starting: true, growthMs: -5, deliveredPackets: 91, lostPackets: 9 }),
    1e6,
  );
  assert.equal(utility({ starting: true, deliveredPackets: 90, lostPackets: 10 }), -100_000);
});

Deno.test("Vivace's steps grow with the amplifier, which a reversal resets and holds off", () => {
  const ascent = new GradientAscent();
  const step = (gradient) => ascent.step(2e6, 1.9e6, gradient * 1e5);
  assert.deepEqual([1, 1, -1, 1, 1].map(step), [75_000, 100_000, -50_000, 50_000, 75_000]);
});

Deno.test("Vivace's steps lie between 2.2% and a bound that widens while it binds", () => {
  const ascent = new GradientAscent();
  const step = (gradient) => ascent.step(1e6, 0.9e6, gradient * 1e5);
  assert.deepEqual([99, 99, 99, 0.01, 99].map(step), [100_000, 170_000, 240_000, 22_000, 100_000]);
  assert.equal(ascent.step(1e6, 0.99e6, -1e9), 22_000, "rates within 2% give no gradient");
});

Deno.test("PCC's window is two RTTs at its rate, within the send buffer, and survives one timeout", () => {
  const controller = controllerOf(pcc, { sendBufferMiB: 0.125 });
  controller.onConnect(status({ srttUs: 100_000 }));
  // 524,288 B/s ± 5% is 34.4 or 38.02 packets in 100 ms, and the buffer holds 90.
  const window = controller.cwndPackets;
  assert.ok(window === 68 || window === 76);
  controller.onAck(
    status({ srttUs: 100_000, nextSeq: 60, firstUnackedSeq: 10, totalDeliveredPackets: 50 }),
  );
  assert.equal(controller.cwndPackets, 50);
  controller.onCongestion("timeout", status({ srttUs: 100_000 }));
  assert.equal(controller.cwndPackets, 72);
  controller.onCongestion("backoff", status({ srttUs: 100_000 }));
  assert.equal(controller.cwndPackets, 1);
});

Deno.test("on an empty fast link PCC's rate grows by half about every two RTTs", () => {
  const log = changes({ link: fixed(500), durationS: 2 }).slice(2);
  assert.ok(log.length >= 6);
  for (let i = 1; i < log.length; i++) {
    assertNear(log[i].rate / log[i - 1].rate, 1.5, 1e-4);
    assertBetween(log[i].atS - log[i - 1].atS, 0.17, 0.23);
  }
});

Deno.test("each of PCC's moves begins at the old rate, steps up 2.2%, and ends on a step down", () => {
  const log = changes({ durationS: 30 });
  let moves = 0;
  for (let i = 1; i < log.length; i++) {
    const [before, now] = [log[i - 1], log[i]];
    if (before.phase === "moving") assert.equal(now.phase === "probing", now.rate < before.rate);
    if (before.phase !== "probing" || now.phase !== "moving") continue;
    moves++;
    assertNear(now.pace * 1448, before.rate, 1e-3);
    assertNear(Math.abs(now.rate / before.rate - 1), 0.05, 1e-4);
    const next = log.slice(i).find(({ rate }) => rate !== now.rate);
    if (next) assertNear(next.rate, 1.022 * now.rate, 3);
  }
  assert.ok(moves >= 5);
});

Deno.test("PCC goes on accelerating into a queue that grows by 25 ms a second, but not by 60", () => {
  const after2S = (slope) => {
    const controller = controllerOf(pcc);
    const sentByMs = [0];
    controller.onConnect(status({ srttUs: 100_000 }));
    for (let nowMs = 1; nowMs <= 2000; nowMs++) {
      sentByMs.push(sentByMs[nowMs - 1] + controller.pacingPacketsPerS / 1000);
      const rttMs = 100 + slope * nowMs;
      const delivered = Math.floor(sentByMs[Math.floor(nowMs - rttMs)] ?? 0);
      controller.onAck(status({
        nowUs: 1000 * nowMs,
        srttUs: 1000 * rttMs,
        totalSentPackets: Math.floor(sentByMs[nowMs]),
        totalDeliveredPackets: delivered,
        firstUnackedSeq: delivered,
      }));
    }
    return controller;
  };
  assert.equal(after2S(0.025).phase, "start");
  assert.ok(after2S(0.025).rate > 10e6 && after2S(0.06).rate < 1e6);
});

Deno.test("at 1.2 Mbit/s a probing round of PCC takes over 2 s", () => {
  const log = changes({ link: fixed(1.2), bufferPackets: 10, durationS: 200 });
  const roundsS = log.flatMap(({ atS, phase, rate }, i) => {
    const end = log.slice(i).find((later) => later.phase === "moving");
    const begins = phase === "probing" && log[i - 1].phase === "moving";
    return begins && end && rate < 145_000 ? [end.atS - atS] : [];
  });
  assert.ok(roundsS.length >= 3);
  assertBetween(Math.min(...roundsS), 2, 3);
});

Deno.test("PCC keeps its rate through a 5 s outage, and refills the link", () => {
  const result = run("pcc", { link: steps([5, 12], [5, 0], [20, 12]), durationS: 25 });
  const { probes, throughputMbps } = result.series.flows[0];
  assert.equal(new Set(between(result, probes.rateMbps, 5.2, 10)).size, 1);
  assert.ok(mean(between(result, throughputMbps, 16)) > 10);
});

Deno.test("packets that arrived twice take no room in PCC's send buffer", () => {
  const controller = controllerOf(pcc, { sendBufferMiB: 0.125 });
  controller.onConnect(status({ srttUs: 1e6 }));
  // The buffer holds 90 packets. Of 5000 sent, 10 are in flight, and D-SACKs reported 200 more.
  const state = { srttUs: 1e6, nextSeq: 5000, firstUnackedSeq: 4990, inFlightPackets: 10 };
  controller.onAck(status({ ...state, totalDeliveredPackets: 5190 }));
  assert.equal(controller.cwndPackets, 90);
  controller.onAck(status({ ...state, totalDeliveredPackets: 5195, inFlightPackets: 5 }));
  assert.equal(controller.cwndPackets, 85);
});

Deno.test("PCC counts the handshake as delivered, so an interval ends an ACK sooner", () => {
  const controller = controllerOf(pcc);
  controller.onConnect(status({ srttUs: 100_000 }));
  const probingPace = controller.pacingPacketsPerS;
  const ack = status({ srttUs: 100_000, totalSentPackets: 60, totalDeliveredPackets: 1 });
  controller.onAck(ack);
  assert.equal(controller.pacingPacketsPerS, probingPace);
  controller.onAck(ack);
  assert.equal(controller.pacingPacketsPerS, 512 * 1024 / 1448);
});
