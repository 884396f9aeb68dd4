import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Forecaster } from "../../../core/baselines/sprout/forecaster.ts";
import { quadratureGrid } from "../../../core/baselines/sprout/grid.ts";
import { linkModel, sprout } from "../../../core/baselines/sprout/sprout.ts";
import { RecentArrivals, RecentSends, SendWindow } from "../../../core/baselines/sprout/window.ts";
import { Random } from "../../../core/engine/random.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { controllerOf, packet, status } from "../../support/parts.ts";
import { between, fixed, mean, run, steps } from "../../support/runs.ts";

/** The forecast after each tick, given the packets that arrived in it. */
function forecasts(counts, { allBins = false, pauseMs = 0 } = {}) {
  const forecaster = new Forecaster(linkModel({ allBins }), 0.05);
  forecaster.onArrival(0, 0, 0);
  return counts.map((count, tick) => {
    if (count > 0) forecaster.onArrival(1400 * count, pauseMs, 20 * tick + 10);
    forecaster.advanceTo(20 * tick + 21);
    return forecaster.forecast();
  });
}

Deno.test("Sprout's forecasts are those of the original program", () => {
  // From alfalfa's process.cc and its sprout.model. The pause excuses two of the empty ticks that
  // follow each arrival.
  const counts = [10, 10, 10, 10, 10, 0, 0, 3, 0, 0, 0, 0, 0, 25, 40, 18];
  const original = [
    [4, 10, 16, 22, 28, 34, 40, 47],
    [5, 11, 18, 25, 32, 39, 46, 52],
    [5, 12, 19, 26, 33, 40, 48, 55],
    [5, 12, 19, 27, 34, 41, 49, 56],
    [5, 12, 19, 27, 34, 42, 50, 57],
    [5, 12, 19, 26, 34, 41, 49, 56],
    [5, 12, 19, 26, 33, 41, 48, 55],
    [3, 9, 14, 20, 25, 31, 36, 42],
    [3, 8, 14, 19, 24, 30, 35, 41],
    [3, 8, 13, 19, 24, 29, 34, 40],
    [1, 3, 5, 7, 10, 12, 14, 16],
    [0, 0, 0, 0, 0, 0, 1, 2],
    [0, 0, 0, 0, 0, 0, 0, 0],
    [3, 8, 13, 19, 24, 30, 35, 41],
    [7, 16, 26, 36, 46, 56, 67, 77],
    [7, 17, 28, 39, 50, 60, 71, 82],
  ];
  for (const allBins of [true, false]) {
    assert.deepEqual(forecasts(counts, { allBins, pauseMs: 50 }), original);
  }
});

Deno.test("the quadrature grid sums polynomials over the 255 inner bins exactly", () => {
  const inner = quadratureGrid(4).slice(1, -1);
  const sum = (power) => inner.reduce((total, { bin, weight }) => total + weight * bin ** power, 0);
  assertNear(sum(0), 255, 1e-8);
  assertNear(sum(2), 255 * 256 * 511 / 6, 1e-4);
  assertNear(sum(3) / (255 * 256 / 2) ** 2, 1, 1e-10);
});

Deno.test("on a bursty link, Sprout's few points forecast as all 257 bins do", () => {
  const random = new Random(1);
  const counts = Array.from(
    { length: 1500 },
    (_, tick) => Math.floor(random.exponential(8 + 8 * Math.sin(tick / 40))),
  );
  const full = forecasts(counts, { allBins: true }).flat();
  const errors = forecasts(counts).flat().map((packets, i) => Math.abs(packets - full[i]));
  assert.ok(Math.max(...errors) <= 1);
  assertBetween(mean(errors), 0, 0.002);
});

Deno.test("whatever arrives, forecasts never fall with the horizon, nor allow over 100 packets", async () => {
  const counts = fc.array(fc.oneof(fc.nat(30), fc.nat(5000), fc.constant(0)), { maxLength: 60 });
  await fc.assert(
    fc.property(counts, (arrivals) => {
      for (const packets of forecasts(arrivals)) {
        assert.deepEqual(packets, packets.toSorted((a, b) => a - b));
        assert.ok(packets[5] - packets[0] <= 100 && packets[7] - packets[2] <= 100);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("Sprout may send the next 100 ms of its forecast, less what is queued", () => {
  const window = new SendWindow(5);
  window.onForecast({ packets: [2, 5, 9, 14, 20, 27, 35, 44], settledBytes: 1000 }, 11_000, 500);
  assert.equal(window.creditBytes(519), 25 * 1400 - 10_000);
  window.onSend(20_000);
  assert.equal(window.creditBytes(520), 30 * 1400 - (30_000 - 2 * 1400));
  assert.equal(window.creditBytes(540), 35 * 1400 - (30_000 - (2 + 5) * 1400));
  assert.equal(window.creditBytes(620), 9 * 1400);
  assert.equal(window.creditBytes(640), 0);
});

Deno.test("an arrival writes off what was sent over 10 ms before it", () => {
  const [sends, arrivals] = [new RecentSends(), new RecentArrivals()];
  const reorderBytes = [0, 5, 10, 11].map((nowMs, i) => sends.add(1050 * i, nowMs));
  assert.deepEqual(reorderBytes, [0, 1050, 2100, 2100]);
  arrivals.add(2100, 1000, reorderBytes[2]);
  assert.equal(arrivals.settledBytes, 1000);
  arrivals.add(3150, 1000, reorderBytes[3]);
  assert.equal(arrivals.settledBytes, 1050 + 2000);
});

Deno.test("from 140 ms after its last forecast, Sprout sends only an empty packet each 50 ms", () => {
  const sender = controllerOf(sprout);
  const attachment = { packets: [4, 10, 16, 22, 28, 34, 40, 47], settledBytes: 0 };
  sender.onAck(status({ ack: packet({ sizeBytes: 65, attachment }) }));
  const sent = [];
  for (let nowUs = 0; nowUs < 400_000; nowUs = sender.wakeAtUs) {
    for (sender.onWake(status({ nowUs })); sender.cwndPackets > 0;) {
      const next = packet();
      sender.onSend(next, status({ nowUs }));
      sent.push({ atMs: nowUs / 1000, bytes: next.sizeBytes, pauseMs: next.rttUs / 1000 });
    }
  }
  // 30·1400 bytes make 30 packets, and only the last announces a pause.
  const first = sent.filter(({ atMs }) => atMs === 0);
  assert.deepEqual(first.map(({ pauseMs }) => pauseMs), [...new Array(29).fill(0), 50]);
  const late = sent.filter(({ atMs }) => atMs >= 140).map(({ atMs, bytes }) => [atMs, bytes]);
  assert.deepEqual(late, [170, 220, 270, 320, 370].map((atMs) => [atMs, 65]));
});

Deno.test("Sprout's utilization collapses as the RTT passes 100 ms", () => {
  const [at20, at100, at200] = [20, 100, 200].map((rttMs) => run("sprout", { rttMs }));
  assert.ok(at20.utilization > 0.9 && at20.p95QueueMs < 100);
  assert.ok(at100.utilization < 0.5 && at200.utilization < at100.utilization / 2);
});

Deno.test("Sprout's model, which ends at 1000 packets a second, caps it on a fast link", () => {
  const link = fixed(1000);
  assertBetween(
    run("sprout", { link, ackLink: link, durationS: 5, rttMs: 100 }).throughputMbps,
    1,
    20,
  );
});

Deno.test("Sprout's receiver sends bulk data back, or else one bare forecast a tick", () => {
  const acks = (twoWay) => {
    const sizes = [];
    const echo = (params) => {
      const receiver = sprout.echo(params);
      const fill = receiver.fill.bind(receiver);
      receiver.fill = (ack, nowUs) => (fill(ack, nowUs), sizes.push(ack.sizeBytes));
      return receiver;
    };
    const options = { params: { twoWay }, rttMs: 20, durationS: 2 };
    run("watched", options, { schemes: [{ ...sprout, id: "watched", echo }] });
    return sizes;
  };
  assert.ok(acks(true).filter((bytes) => bytes > 1400).length > 1000);
  const bare = acks(false);
  assert.equal(bare.length, 100);
  assert.equal(Math.max(...bare), 65);
});

Deno.test("Sprout delivers all of a finite transfer, though it shortens packets", () => {
  const flows = [{ scheme: "sprout", rttMs: 20, source: { kind: "finite", bytes: 123_456 } }];
  const result = simulate({ durationS: 5, hops: [{ link: fixed(12) }], flows });
  assert.equal(result.flows[0].payloadBytes, 123_456);
});

Deno.test("Sprout refills the link after an outage of 5 s, or one that outlasts its receiver", () => {
  for (const outageS of [5, 25]) {
    const link = steps([3, 12], [outageS, 0], [20, 12]);
    const result = run("sprout", { link, rttMs: 20, durationS: outageS + 8 });
    assert.ok(mean(between(result, result.series.flows[0].throughputMbps, outageS + 4)) > 10);
  }
});

Deno.test("a late packet counts only while Sprout has not written it off, and undoes nothing", () => {
  const arrivals = new RecentArrivals();
  arrivals.add(0, 100, 0);
  arrivals.add(450, 100, 300);
  assert.equal(arrivals.settledBytes, 150 + 100);
  arrivals.add(150, 100, 150);
  assert.equal(arrivals.settledBytes, 150 + 200);
  arrivals.add(600, 100, 150);
  assert.equal(arrivals.settledBytes, 450 + 200);
  arrivals.add(300, 100, 300);
  assert.equal(arrivals.settledBytes, 450 + 200);
});
