import assert from "node:assert/strict";
import { bbr3 } from "../../../core/baselines/bbr3/bbr3.ts";
import { Bounds, isTooLossy } from "../../../core/baselines/bbr3/bounds.ts";
import { InflightHiGrowth } from "../../../core/baselines/bbr3/estimators.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { controllerOf, status } from "../../support/parts.ts";
import { fixed, run } from "../../support/runs.ts";
import { watched } from "../../support/watched.ts";

const phases = (acks) => acks.filter(({ mode }, i) => mode !== acks[i - 1]?.mode);

Deno.test("BBRv3 cruises at 0.99 of the link, and its ProbeRTT holds half the BDP every 5 s", () => {
  const { acks } = watched(bbr3, { durationS: 12 });
  const starts = phases(acks);
  assert.deepEqual(
    starts.slice(0, 7).map(({ mode }) => mode),
    ["startup", "drain", "down", "cruise", "refill", "up", "down"],
  );
  assertNear(acks.findLast(({ mode }) => mode === "cruise").pacing, 990, 12);
  const dips = starts.filter(({ mode }) => mode === "probe-rtt");
  assert.equal(dips.length, 2);
  assertNear(dips[0].cwnd, 51, 1);
  assertBetween(dips[1].ms - dips[0].ms, 5200, 5600);
});

Deno.test("a lossy round lowers BBRv3's rate by 30%, but not below what the round delivered", () => {
  const lowered = (bwLatest) => {
    const bounds = new Bounds();
    bounds.addRate(100, false);
    bounds.noteLatest(bwLatest, status({ totalDeliveredPackets: bwLatest }));
    bounds.lower(100);
    return [Math.round(bounds.rate), bounds.inflightLoPackets];
  };
  assert.deepEqual([lowered(60), lowered(90)], [[70, 70], [90, 90]]);
});

Deno.test("BBRv3 cruises 15% below its bound, keeps a peak for two cycles and bears 2% of loss", () => {
  const bounds = new Bounds();
  bounds.capAt(200, 100);
  assert.equal(bounds.cruisePackets, 171);
  const peaks = [9, 4, 4].map((rate) => {
    bounds.nextCycle();
    bounds.addRate(rate, false);
    return bounds.maxBw;
  });
  assert.deepEqual(peaks, [9, 9, 4]);
  assert.deepEqual([isTooLossy(19, 1000), isTooLossy(20, 1000)], [false, true]);
});

Deno.test("a probe raises BBRv3's bound by 1, 2, 4 and 8 packets a round", () => {
  const growth = new InflightHiGrowth();
  growth.restart(64);
  const gains = [0, 1, 2, 3].map(() => [growth.gainPackets(64), growth.steepen(64)][0]);
  assert.deepEqual(gains, [1, 2, 4, 8]);
});

Deno.test("in a shallow buffer BBRv3's probes find the pipe's size, and lose far less than BBR's", () => {
  const [v1, v3] = ["bbr", "bbr3"].map((id) => run(id, { bufferPackets: 10, durationS: 30 }));
  assertNear(v3.series.flows[0].probes.highPackets.at(-1), 110, 15);
  assert.ok(v3.drops < v1.drops / 2, `${v3.drops} drops against ${v1.drops}`);
});

Deno.test("as in Linux, BBRv3 keeps most of a link under 1% loss and gives it up under 5%", () => {
  assertBetween(run("bbr3", { lossRate: 0.01, durationS: 60 }).utilization, 0.65, 0.9);
  assertBetween(run("bbr3", { lossRate: 0.05, durationS: 60 }).utilization, 0.08, 0.2);
});

Deno.test("a queue that marks changes nothing for BBRv3", () => {
  const [plain, marking] = ["droptail", "step"].map((id) =>
    simulate({
      durationS: 8,
      hops: [{ link: fixed(12), queue: { id } }],
      flows: [{ scheme: "bbr3", rttMs: 20 }],
    })
  );
  assert.deepEqual(marking.flows, plain.flows);
});

Deno.test("an undo gives BBRv3 back the window and the three bounds that it had before the loss", () => {
  const controller = controllerOf(bbr3);
  const { bounds } = controller;
  const state = () => [
    controller.cwndPackets,
    bounds.inflightHiPackets,
    bounds.inflightLoPackets,
    bounds.rate,
  ];
  controller.cwndPackets = 100;
  bounds.addRate(256, false);
  bounds.capAt(200, 100);
  controller.onCongestion("loss", status());
  bounds.capAt(120, 100);
  bounds.lower(100);
  controller.cwndPackets = 70;
  // A lossy round leaves 180/256 of the window and of the rate.
  assert.deepEqual(state(), [70, 120, 70, 180]);
  controller.onUndo(status());
  assert.deepEqual(state(), [100, 200, Infinity, 256]);
});

Deno.test("on a short path BBRv3 probes after as many rounds as its BDP has packets, 63 at most", () => {
  // With 10 ms, the BDP is 20 packets at 24 Mbit/s and 100 at 120. The clock would wait 2 s or more.
  for (const [mbps, min, max] of [[24, 19, 23], [120, 62, 63]]) {
    const { acks } = watched(bbr3, { link: fixed(mbps), rttMs: 10, durationS: 1.6 });
    const [down, refill] = ["down", "refill"].map((name) => acks.findIndex((a) => a.mode === name));
    let [rounds, roundEnd] = [0, acks[down].totalDeliveredPackets];
    for (const ack of acks.slice(down + 1, refill + 1)) {
      if (ack.priorDeliveredPackets >= roundEnd) {
        [rounds, roundEnd] = [rounds + 1, ack.totalDeliveredPackets];
      }
    }
    // The count starts at 0 or 1. The waits for the two links add up to three packets to the BDP.
    assertBetween(rounds, min, max, `rounds at ${mbps} Mbit/s`);
  }
});
