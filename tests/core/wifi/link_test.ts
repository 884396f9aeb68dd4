import assert from "node:assert/strict";
import * as fc from "fast-check";
import { DISCIPLINES, SCHEMES } from "../../../core/catalog.ts";
import { Random } from "../../../core/engine/random.ts";
import { simulate } from "../../../core/simulate.ts";
import { mcsSchedule } from "../../../core/wifi/mcs.ts";
import { exchangeUs, frameBytes, fullAmpduFrames, maxAmpduBytes } from "../../../core/wifi/phy.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { mean, run } from "../../support/runs.ts";

const wifi = (fields) => ({ kind: "wifi", ...fields });
const over = (scheme, fields, options = {}) =>
  run(scheme, { link: wifi(fields), rttMs: 10, durationS: 5, ...options });
/** Datagrams at a constant rate, with no ACKs on the air. */
const load = (fields, rateMbps = 70, options = {}) =>
  over("udp", { acksOnAir: false, ...fields }, {
    params: { rateMbps, windowPackets: 1e6 },
    ...options,
  });

Deno.test("airtimes and batch limits are those of 802.11n and ath9k", () => {
  assert.deepEqual([0, 1, 2, 3, 4, 5, 6, 7].map(fullAmpduFrames), [2, 4, 6, 8, 12, 17, 19, 21]);
  assert.deepEqual([0, 7].map(maxAmpduBytes), [3296, 32984]);
  assert.deepEqual([1500, 52].map(frameBytes), [1544, 256]);
  // Preamble, 998 symbols, SIFS and Block ACK.
  assert.equal(exchangeUs(21 * 1544, 7), 36 + 3992 + 16 + 32);
});

Deno.test("a saturated link carries 60.2 Mbit/s at MCS 7 and 12.0 at MCS 1", () => {
  for (const [mcs, mbps] of [[7, 60.2], [1, 12]]) {
    const result = load({ mcs });
    assertNear(result.throughputMbps, mbps, 0.005 * mbps);
    assertNear(result.capacityMbps, mbps, 0.005 * mbps);
  }
});

Deno.test("the time between Block ACKs is 194.5 µs and 190 µs for each frame at MCS 7", () => {
  for (const rateMbps of [45, 55, 70]) {
    const { frames, interAckMs } = load({ mcs: 7, record: "batches" }, rateMbps).hops[0].report;
    const overheadsUs = interAckMs.map((ms, i) => 1000 * ms - 190.03 * frames[i]).slice(10);
    assertNear(mean(overheadsUs), 194.5, 6);
  }
});

Deno.test("two saturated stations collide as often as Bianchi's model has it, and share the turns", () => {
  const result = load({ mcs: 7, contenders: 1, record: "batches" }, 70, { durationS: 40 });
  const { attempts } = result.hops[0].report;
  // With a first window of 16 slots, the model's fixed point for two stations is p = 0.105.
  assertNear(1 - 1 / mean(attempts), 0.105, 0.015);
  // A round is 4119 µs of ours, 2219 of theirs, about 0.12 collisions of ours, and 12 idle slots.
  assertNear(result.throughputMbps, 21 * 12_000 / (4119 + 2219 + 0.12 * 4119 + 12 * 9), 1);
});

Deno.test("contenders that pause take less of the air", () => {
  const mbps = [0, 5, 100].map((contenderIdleMs) =>
    load({ mcs: 7, contenders: 2, contenderIdleMs }).throughputMbps
  );
  assert.ok(mbps[0] + 5 < mbps[1] && mbps[1] + 5 < mbps[2] && mbps[2] < 60, String(mbps));
});

Deno.test("the clients' ACKs cost air", () => {
  const [shared, apart] = [true, false].map((acksOnAir) => over("cubic", { mcs: 7, acksOnAir }));
  assertBetween(shared.utilization, 0.75, 0.92);
  assert.ok(apart.utilization > 0.97);
  assertNear(shared.capacityMbps, apart.capacityMbps, 1e-9);
});

Deno.test("spoiled frames are sent again, and are lost only after seven attempts", () => {
  assertNear(load({ mcs: 7, frameLossRate: 0.05 }).throughputMbps, 0.95 * 60.2, 3);
  assert.equal(load({ mcs: 7, frameLossRate: 0.1 }, 20).drops, 0);
  const [{ drops, deliveredPackets }] =
    load({ mcs: 7, frameLossRate: 0.7 }, 4, { durationS: 20 }).hops;
  assertBetween(drops / (drops + deliveredPackets), 0.01, 0.7 ** 7);
  assert.equal(load({ mcs: 7, frameLossRate: 1 }).deliveredPackets, 0);
});

Deno.test("two clients in one FIFO get full batches and equal shares", () => {
  const result = load({ mcs: 7, clients: 2, record: "means" }, 29, { flows: 2 });
  assert.ok(result.hops[0].report.frames[0] > 5);
  for (const flow of result.flows) assertNear(flow.throughputMbps, 29, 0.2);
  assert.ok(load({ mcs: 7, clients: 2 }, 35, { flows: 2 }).utilization > 0.97);
});

Deno.test("a sparse client is not starved by a backlogged one", () => {
  const { flows } = simulate({
    durationS: 5,
    hops: [{ link: wifi({ mcs: 7, clients: 2 }), bufferPackets: 1000 }],
    flows: [
      { scheme: "udp", rttMs: 10, params: { windowPackets: 200 } },
      { scheme: "udp", rttMs: 10, source: { kind: "periodic", bytes: 100, perS: 10 } },
    ],
  });
  assert.equal(flows[1].deliveredPackets, 50);
  assert.ok(flows[1].maxQueueMs < 1.2 * flows[0].maxQueueMs);
});

Deno.test("an alternating MCS changes the rate at each step", () => {
  const { capacityMbps } = load({ mcs: [1, 7] }, 70, { durationS: 8, binMs: 2000 }).series.hops[0];
  capacityMbps.forEach((mbps, step) => assertNear(mbps, step % 2 ? 60.2 : 12, 0.5));
});

Deno.test("a Brownian MCS moves by one within its bounds, however it is read", () => {
  const settings = { stepS: 2, minMcs: 3, maxMcs: 7 };
  const [forward, jumping] = [1, 1].map((seed) =>
    mcsSchedule("brownian", settings, new Random(seed))
  );
  const walk = Array.from({ length: 500 }, (_, step) => forward(step * 2e6));
  assert.deepEqual([...new Set(walk)].sort(), [3, 4, 5, 6, 7]);
  assert.ok(walk.every((mcs, i) => i === 0 || Math.abs(mcs - walk[i - 1]) <= 1));
  assert.deepEqual([jumping(499 * 2e6), jumping(3e6)], [walk[499], walk[1]]);
});

Deno.test("a seed fixes a run, whatever is recorded, and another seed changes it", () => {
  const [first, again, other] = [[1, 100], [1, 7], [2, 100]].map(([seed, binMs]) =>
    over("cubic", { mcs: "brownian", contenders: 2 }, { seed, binMs }).hops
  );
  assert.deepEqual(first, again);
  assert.notDeepEqual(first, other);
});

Deno.test("every scheme and every queue runs over Wi-Fi", () => {
  const link = wifi({ mcs: [3, 7], stepS: 1, contenders: 1 });
  for (const { id } of SCHEMES) assertBetween(over(id, link).utilization, 0.01, 1, id);
  for (const { id } of DISCIPLINES) {
    const hops = [{ link, queue: { id } }];
    const { utilization } = simulate({
      durationS: 3,
      hops,
      flows: [{ scheme: "cubic", rttMs: 10 }],
    });
    assertBetween(utilization, 0.2, 1, id);
  }
});

Deno.test("packets stay in order, none vanishes, and utilization stays within 1", async () => {
  const channel = fc.record({
    mcs: fc.array(fc.nat(7), { minLength: 1, maxLength: 3 }),
    stepS: fc.constant(0.05),
    clients: fc.integer({ min: 1, max: 6 }),
    contenders: fc.nat(8),
    frameLossRate: fc.constantFrom(0, 0.1, 0.6),
    acksOnAir: fc.boolean(),
  });
  const sizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1, maxLength: 6 });
  const property = fc.property(channel, sizes, fc.nat(), (fields, messageBytes, seed) => {
    const lastSeqs = new Map();
    const depart = ({ flow, seq }) => {
      assert.ok(seq > (lastSeqs.get(flow.id) ?? -1));
      lastSeqs.set(flow.id, seq);
    };
    const [hop] = simulate({
      seed,
      durationS: 30,
      hops: [{ link: wifi(fields), bufferPackets: 50 }],
      flows: messageBytes.map((bytes) => ({
        scheme: "udp",
        stopS: 0.3,
        source: { kind: "poisson", bytes, perS: 2000 },
      })),
    }, { taps: [{ depart }] }).hops;
    assert.equal(hop.arrivedPackets, hop.deliveredPackets + hop.drops);
    assertBetween(over("udp", fields, { seed, durationS: 0.2 }).utilization, 0, 1);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

Deno.test("an impossible link is refused, by the name of the field", () => {
  const cases = [
    [{ mcs: 9 }, /hops\[0\]\.link\.mcs: must be a whole number from 0 to 7, not 9/],
    [{}, /link\.mcs: is missing/],
    [{ mcs: [1, 7.5] }, /link\.mcs\[1\]/],
    [{ mcs: [] }, /link\.mcs: must have/],
    [{ mcs: "fast" }, /link\.mcs: .*"fast"/],
    [{ mcs: 7, clients: 0 }, /link\.clients/],
    [{ mcs: 7, client: 2 }, /link: unknown key "client"/],
    [{ mcs: "brownian", minMcs: 6, maxMcs: 5 }, /link\.minMcs: 6 is above maxMcs/],
  ];
  for (const [fields, message] of cases) {
    assert.throws(() => over("cubic", fields), { name: "InputError", message });
  }
});
