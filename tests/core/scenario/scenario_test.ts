import assert from "node:assert/strict";
import { ackLinkFor } from "../../../core/scenario/path.ts";
import { InputError, RunError, simulate } from "../../../mod.ts";
import { assertNear } from "../../support/assert.ts";
import { between, fixed, mean, run, steps, traceOf } from "../../support/runs.ts";

const scenario = (flows, more = {}) => ({
  durationS: 10,
  hops: [{ link: fixed(12) }],
  flows,
  ...more,
});
const window = (windowPackets, more = {}) => ({
  scheme: "udp",
  params: { windowPackets },
  ...more,
});

Deno.test("a fixed window beyond the path's capacity queues for what Little's law says", () => {
  // 150 packets at one a millisecond take 150 ms a round trip, 50 of them in the queue.
  const result = simulate(scenario([window(150)], { durationS: 100 }));
  assert.deepEqual([result.medianQueueMs, result.p95QueueMs, result.p95DelayMs], [50, 50, 150]);
  assert.deepEqual([result.utilization, result.throughputMbps, result.capacityMbps], [1, 12, 12]);
  assert.equal(result.maxQueueMs, 150);
});

Deno.test("each flow has its own RTT, of which the hops' delays are a part", () => {
  const hops = [{ link: fixed(1200), delayMs: 15 }];
  const result = simulate(
    scenario([window(10, { rttMs: 20 }), window(10, { rttMs: 100 })], { hops }),
  );
  assertNear(result.flows[0].throughputMbps, 6, 0.02);
  assertNear(result.flows[1].throughputMbps, 1.2, 0.02);
  assertNear(result.meanDelayMs, (5 * 20 + 100) / 6, 0.2);
  assertNear(result.p95DelayMs, 100, 0.5);
});

Deno.test("flows take their own routes, and queuing adds up along one", () => {
  const hops = [{ link: fixed(12) }, { link: fixed(6) }];
  const { flows, hops: [first, second] } = simulate(
    scenario([window(100), window(10, { route: [0] })], { hops }),
  );
  assertNear(flows[0].throughputMbps, 6, 0.01);
  assertNear(flows[0].medianQueueMs, 100, 1);
  assertNear(first.throughputMbps - second.throughputMbps, flows[1].throughputMbps, 0.1);
});

Deno.test("a slow ACK path limits the flow", () => {
  // 0.12 Mbit/s is ten opportunities a second, each of 1504/56 ACKs.
  const result = simulate(
    scenario([window(100)], { durationS: 100, ackHops: [{ link: fixed(0.12) }] }),
  );
  assertNear(result.deliveredPackets, 1000 * 1504 / 56, 150);
});

Deno.test("a flow sends only between its start and its stop", () => {
  const result = simulate(
    scenario([window(120, { startS: 2, stopS: 6 })], { record: { binMs: 1000 } }),
  );
  assert.deepEqual(result.series.flows[0].throughputMbps.map(Math.round), [
    0,
    0,
    12,
    12,
    12,
    12,
    0,
    0,
    0,
    0,
  ]);
  assert.equal(result.series.queueMs[8], null);
  assertNear(result.flows[0].throughputMbps, 12, 0.1);
});

Deno.test("each kind of source offers what it says", () => {
  const of = (source, scheme = "cubic") =>
    simulate(scenario([{ scheme, source }], { durationS: 100, record: { binMs: 500 } }));
  const payload = (source, scheme) => of(source, scheme).flows[0].payloadBytes;
  assert.equal(payload({ kind: "finite", bytes: 1_000_001 }), 1_000_001);
  assert.equal(payload({ kind: "periodic", bytes: 100, perS: 30 }, "udp"), 300_000);
  assertNear(payload({ kind: "poisson", bytes: 1000, perS: 50 }), 5e6, 2.5e5);
  assertNear(payload({ kind: "short-flows", bytes: 10_000, perS: 40 }), 4e7, 2e6);
  const onOff = of({ kind: "on-off", onS: 10, offS: 5 });
  const rates = onOff.series.flows[0].throughputMbps;
  assert.equal(mean(between(onOff, rates, 11, 15)), 0);
  assertNear(mean(between(onOff, rates, 18, 25)), 12, 0.1);
});

Deno.test("random loss drops its share, and the seed decides which", () => {
  const lossy = (seed) => run("udp", { params: { rateMbps: 6 }, lossRate: 0.1, seed });
  assertNear(lossy(1).drops, 1000, 100);
  assert.deepEqual(lossy(1), lossy(1));
  assert.notDeepEqual(lossy(1).series, lossy(2).series);
});

Deno.test("the ACK link is the authors' unless the data link is too fast for it", () => {
  assert.deepEqual(ackLinkFor(fixed(96), {}), fixed(12));
  assert.deepEqual(ackLinkFor(steps([1, 10], [1, 1600]), {}), fixed(100));
  const gigabit = traceOf(Array(80).fill(1));
  assert.deepEqual(ackLinkFor({ kind: "trace", trace: "t" }, { t: gigabit }), fixed(60));
});

Deno.test("an impossible scenario is refused, with the field named", () => {
  const cubic = (more) => scenario([{ scheme: "cubic", ...more }]);
  const over = (hop) => ({ ...cubic(), hops: [hop] });
  for (
    const [bad, message] of [
      [cubic({ route: [] }), /flows\[0\]\.route: must have 1 to/],
      [cubic({ route: [1] }), /flows\[0\]\.route: there is no hop 1/],
      [cubic({ startS: 5, stopS: 4 }), /flows\[0\]\.stopS: 4 is not after the start/],
      [cubic({ rttMs: -1 }), /flows\[0\]\.rttMs: must be a number from/],
      [cubic({ rtt: 50 }), /flows\[0\]: unknown key "rtt"; the nearest is "rttMs"/],
      [
        cubic({ scheme: "cubik" }),
        /flows\[0\]\.scheme: unknown scheme "cubik"; the nearest is "cubic"/,
      ],
      [cubic({ params: { hystart: 1 } }), /flows\[0\]\.params: hystart must be true or false/],
      [{ ...cubic(), durationS: NaN }, /durationS: must be a number from 0.001 to 86400, not NaN/],
      [over({ link: { kind: "wifi", mcs: 9 } }), /hops\[0\]\.link\.mcs/],
      [over({ link: steps([1, 0]) }), /hops\[0\]\.link\.steps: all rates are 0/],
      [over({ link: { kind: "trace", trace: "gone" } }), /hops\[0\]\.link\.trace: unknown trace/],
      [over({ link: fixed(1), delayMs: 101 }), /flows\[0\]\.rttMs: is less than/],
      [over({ link: fixed(1), queue: { id: "blue" } }), /hops\[0\]\.queue\.id: unknown queue/],
    ]
  ) {
    assert.throws(
      () => simulate(bad),
      (error) => error instanceof InputError && message.test(error.message),
      String(message),
    );
  }
});

Deno.test("a scheme that misbehaves is named, with the simulated time", () => {
  const failure = (controller, queue) => {
    const schemes = [{
      id: "mine",
      controller: () => ({ cwndPackets: 10, onAck() {}, ...controller }),
      queue,
    }];
    try {
      run("mine", { durationS: 1 }, { schemes });
    } catch (error) {
      assert.ok(error instanceof RunError);
      return error.message;
    }
  };
  const nan = failure({
    onAck() {
      this.cwndPackets = NaN;
    },
  });
  assert.match(nan, /^scheme "mine" failed at 0\.20\d s of simulated time: cwndPackets is NaN$/);
  assert.match(failure({ onAck: () => JSON.parse("{") }), /failed at 0\.20\d s.*JSON/);
  assert.match(failure({ pacingPacketsPerS: -1 }), /pacingPacketsPerS is -1/);
  assert.match(failure({ wakeAtUs: 0, onWake() {} }), /time does not advance/);
  assert.match(failure({ cwndPackets: Infinity }), /packets are outstanding/);
});
