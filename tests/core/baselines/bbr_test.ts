import assert from "node:assert/strict";
import { bbr } from "../../../core/baselines/bbr/bbr.ts";
import { MaxRateFilter, PolicerDetector } from "../../../core/baselines/bbr/model.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { controllerOf, status } from "../../support/parts.ts";
import { between, fixed, mean, run, steps } from "../../support/runs.ts";
import { watched } from "../../support/watched.ts";

Deno.test("BBR goes from Startup through Drain to ProbeBW, with a window of twice the BDP", () => {
  const { acks } = watched(bbr, { durationS: 5 });
  assert.deepEqual([...new Set(acks.map((ack) => ack.mode))], ["startup", "drain", "probe-bw"]);
  assertNear(acks.at(-1).cwnd, 2 * 102 + 6, 6);
});

Deno.test("on a fixed link BBR's queue is near zero between probes", () => {
  const result = run("bbr", { durationS: 9, binMs: 20 });
  const queues = between(result, result.series.queueMs, 3).toSorted((a, b) => a - b);
  assert.ok(queues[queues.length >> 1] < 8, `the median is ${queues[queues.length >> 1]} ms`);
  // A probe adds a quarter of an RTT.
  assertBetween(queues.at(-1), 20, 40);
  assertNear(mean(between(result, result.series.hops[0].throughputMbps, 3)), 12, 0.1);
});

Deno.test("under a standing queue BBR's window dips to 4 every 10 s", () => {
  const result = simulate({
    durationS: 45,
    hops: [{ link: fixed(12), bufferPackets: 1000 }],
    flows: [{ scheme: "bbr" }, { scheme: "udp", params: { windowPackets: 150 }, startS: 1 }],
    record: { binMs: 100 },
  });
  const cwnd = result.series.flows[0].probes.cwndPackets;
  const dipsS = cwnd.flatMap((value, bin) => value === 4 && cwnd[bin - 1] > 4 ? [bin / 10] : []);
  assert.equal(dipsS.length, 4);
  dipsS.slice(1).forEach((atS, i) => assertBetween(atS - dipsS[i], 10.2, 11.5));
});

Deno.test("when the capacity halves, BBR's pipe climbs to twice the old BDP for about ten rounds", () => {
  const { acks } = watched(bbr, { link: steps([4, 12], [20, 6]), durationS: 10 });
  const full = acks.filter((ack) => ack.ms > 4000 && ack.inFlightPackets > 190);
  assertBetween(Math.max(...full.map((ack) => ack.inFlightPackets)), 200, 215);
  // A round then takes 420 ms.
  assertBetween(full.at(-1).ms - 4000, 6 * 420, 11 * 420);
});

Deno.test("the allowance for aggregated ACKs keeps a link busy whose ACKs come in batches", () => {
  const path = { rttMs: 10, ackLink: steps([0.002, 50], [0.048, 0]) };
  const [plain, allowing] = [false, true].map((ackAggregation) =>
    run("bbr", { ...path, params: { ackAggregation } })
  );
  assert.ok(
    allowing.utilization > 0.9 && plain.utilization < allowing.utilization - 0.1,
    `${plain.utilization}, ${allowing.utilization}`,
  );
});

Deno.test("the rate filter holds a peak for ten rounds", () => {
  const filter = new MaxRateFilter();
  const seen = [9, ...Array(12).fill(4)].map((
    rate,
    round,
  ) => (filter.add(rate, round), filter.rate));
  assert.deepEqual(seen, [...Array(11).fill(9), 4, 4]);
});

Deno.test("two lossy intervals with the same delivery rate are taken for a policer", () => {
  const policed = (lostPackets) => {
    const detector = new PolicerDetector();
    for (let round = 0; round < 9; round++) {
      const totals = { totalDeliveredPackets: 100 * round, totalLostPackets: lostPackets * round };
      detector.sample(status({ nowUs: 100_000 * round, lostPackets, ...totals }), 1);
    }
    return detector.rate;
  };
  assert.deepEqual([policed(20), policed(19)], [0.001, 0]);
});

Deno.test("for the first round of a recovery BBR sends one packet for each that is delivered", () => {
  // In Startup the window would otherwise grow by two for each.
  const drops = (packet, attempt) => attempt === 0 && packet.seq === 40;
  const { acks, signals: [loss] } = watched(bbr, { link: fixed(120), durationS: 1, drops });
  const during = acks.filter(({ ms, state }) => state === "recovery" && ms < loss.ms + 90);
  assert.ok(during.length > 10);
  for (const { cwnd } of during) assert.equal(cwnd, during[0].cwnd);
  assert.equal(during[0].cwnd, during[0].inFlightPackets + during[0].ackedPackets);
});

Deno.test("an RTT that only equals the minimum does not put BBR's ProbeRTT off", () => {
  const controller = controllerOf(bbr);
  controller.onConnect(status({ rttUs: 100_000 }));
  for (const s of [5, 10.1]) controller.onAck(status({ nowUs: 1e6 * s, rttUs: 100_000 }));
  assert.equal(controller.mode, "probe-rtt");
});

Deno.test("BBR paces packets singly below 1.2 Mbit/s of payload", () => {
  const burstAt = (packetsPerS) => {
    const controller = controllerOf(bbr);
    controller.onConnect(status({ rttUs: 28.85e6 / packetsPerS }));
    return controller.burstPackets;
  };
  assert.deepEqual([burstAt(103), burstAt(104)], [1, 2]);
});
