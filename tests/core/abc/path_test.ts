import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ABC_LABEL, ACCELERATE } from "../../../core/abc/encoding.ts";
import { CE, ECT0 } from "../../../core/net/packet.ts";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { between, fixed, mean, run as runPath, steps, traceOf } from "../../support/runs.ts";

const abcHop = (mbps, params = {}) => ({ link: fixed(mbps), queue: { id: "abc", params } });
const ecnHop = (mbps) => ({ link: fixed(mbps), queue: { id: "codel", params: { ecn: true } } });

/** One ABC flow for 20 s; `late` is a series' mean over the last 10. */
function run(hops, { params = {}, ...rest } = {}) {
  const flows = [{ scheme: "abc", params }];
  const result = simulate({ durationS: 20, hops, flows, record: { binMs: 100 }, ...rest });
  const late = (values) => mean(between(result, values, 10));
  return { result, flow: result.series.flows[0], late };
}

Deno.test("one flow settles at (1 + A)·μ with an empty queue, in either encoding", () => {
  for (const encoding of ["standard", "proxied"]) {
    const { flow, late } = run([abcHop(24, { encoding })], { params: { encoding } });
    // η·24 Mbit/s, and one packet more every 100 ms.
    assertNear(late(flow.throughputMbps), 23.52 + 0.12, 0.1, encoding);
    assert.ok(late(flow.queueMs) < 5);
  }
});

Deno.test("of several ABC routers the slowest sets the rate, wherever it stands", () => {
  for (const rates of [[12, 24, 18], [24, 12, 18], [18, 24, 12]]) {
    const { flow, late, result } = run(rates.map((mbps) => abcHop(mbps)));
    assertNear(late(flow.throughputMbps), 11.76 + 0.12, 0.1, `${rates}`);
    assert.equal(result.drops, 0);
  }
});

Deno.test("behind a drop-tail bottleneck Cubic's window rules, and ABC's rests on its cap", () => {
  const { flow, late } = run([{ link: fixed(12), bufferPackets: 100 }, abcHop(48)]);
  const { abcPackets, cubicPackets, cwndPackets } = flow.probes;
  assertNear(late(flow.throughputMbps), 12, 0.1);
  assert.equal(late(cwndPackets), late(cubicPackets));
  assertNear(late(abcPackets) / (2 * late(cwndPackets)), 1, 0.05);
});

Deno.test("a legacy ECN bottleneck on either side holds the flow back without a loss", () => {
  for (const hops of [[ecnHop(12), abcHop(48)], [abcHop(48), ecnHop(12)]]) {
    const { flow, late, result } = run(hops);
    assertBetween(late(flow.throughputMbps), 9.5, 12);
    assert.ok(late(flow.queueMs) < 10);
    assert.equal(result.drops, 0);
  }
});

Deno.test("with a third of its ACKs lost a flow still follows the link, with a short queue", () => {
  const hops = [{ link: steps([2, 12], [2, 6]), queue: { id: "abc" } }];
  const ackHops = [{ link: fixed(12), lossRate: 1 / 3 }];
  const { flow, result } = run(hops, { ackHops, durationS: 40 });
  // The handshake's reply can be lost too, so the flow may be many seconds late.
  const late = (values) => mean(between(result, values, 20));
  assertBetween(late(flow.throughputMbps), 0.9 * 9, 9);
  assert.ok(late(flow.queueMs) < 60);
});

Deno.test("a source that leaves its window unused banks no accelerates against a fade", () => {
  const queueMs = (caps) =>
    simulate({
      durationS: 16,
      hops: [{ link: steps([10, 12], [6, 1]), queue: { id: "abc" } }],
      flows: [{
        scheme: "abc",
        params: { caps },
        source: { kind: "periodic", bytes: 8333, perS: 30 },
      }],
    }).p95QueueMs;
  // About 20 packets are in flight; twice that drains at 1 Mbit/s in 480 ms.
  assertBetween(queueMs("always"), 50, 480);
  assert.ok(queueMs("after-cut") > 1000);
});

Deno.test("the caps do not starve a flow whose ACKs come a window at a time", () => {
  const traces = { bursts: traceOf(Array(40).fill(20)) };
  for (
    const path of [
      { rttMs: 10, ackLink: { kind: "trace", trace: "bursts" } },
      { rttMs: 20, params: { packetsPerAck: 16 } },
    ]
  ) {
    const { utilization } = runPath("abc", { link: fixed(24), durationS: 5, ...path }, { traces });
    assertBetween(utilization, 0.9, 1);
  }
});

Deno.test("after a second at 500 Mbit/s a flow fills a slow link again", () => {
  const result = runPath("abc", { link: steps([5, 3], [1, 500], [54, 3]), durationS: 60 });
  const { throughputMbps, queueMs } = result.series.flows[0];
  assertBetween(mean(between(result, throughputMbps, 30)), 2.9, 3.01);
  assert.ok(mean(between(result, queueMs, 30)) < 70);
});

Deno.test("on a constant link foresight changes nothing", () => {
  const traces = { pairs: traceOf([1, 1]) };
  for (const link of [...[0.3, 2, 5, 7, 24].map(fixed), { kind: "trace", trace: "pairs" }]) {
    const [plain, foreseeing] = ["abc", "pk-abc"].map((id) =>
      runPath(id, { link, durationS: 5 }, { traces })
    );
    assert.deepEqual(foreseeing, plain, JSON.stringify(link));
  }
});

Deno.test("PK-ABC starts to brake one round trip before an outage", () => {
  for (const rttMs of [100, 200]) {
    let brakes = 0;
    let brakingFromMs;
    // In the steady state marks alternate, so five brakes in a row are news.
    const depart = (packet, nowUs) => {
      brakes = packet.ecn === ACCELERATE ? 0 : brakes + 1;
      if (brakes === 5 && nowUs > 4e6) brakingFromMs ??= nowUs / 1000;
    };
    const path = { link: steps([5, 24], [5, 0]), rttMs, durationS: 5 };
    runPath("pk-abc", path, { taps: [{ arrive() {}, depart }] });
    assertNear(5000 - brakingFromMs, rttMs, 5);
  }
});

Deno.test("on random paths no router turns a brake into an accelerate, or overwrites CE", async () => {
  const hop = fc.record({
    id: fc.constantFrom("abc", "abc-dual", "codel", "droptail"),
    mbps: fc.integer({ min: 2, max: 12 }),
    lossRate: fc.constantFrom(0, 0.005),
  });
  const seen = new Set();
  const check = (specs, encoding, rival, seed) => {
    const params = { abc: { encoding }, "abc-dual": { encoding }, codel: { ecn: true } };
    const brake = encoding === "standard" ? ECT0 : CE;
    const taps = specs.map(({ id }) => {
      const arrivedAs = new Map();
      const depart = (packet) => {
        const [before, after] = [arrivedAs.get(packet), packet.ecn];
        const isAbcRouter = id.startsWith("abc");
        const brakes = isAbcRouter && packet.label === ABC_LABEL && before === ACCELERATE;
        assert.ok(
          after === before || (brakes && after === brake) || (id === "codel" && after === CE),
        );
        if (isAbcRouter && encoding === "standard" && packet.label === ABC_LABEL) {
          seen.add(`${before}→${after}`);
        }
      };
      return { arrive: (packet) => arrivedAs.set(packet, packet.ecn), depart };
    });
    simulate({
      durationS: 4,
      seed,
      hops: specs.map(({ id, mbps, lossRate }) => ({
        link: fixed(mbps),
        queue: { id, params: params[id] },
        lossRate,
      })),
      flows: [{ scheme: "abc", params: { encoding } }, { scheme: "cubic", params: { ecn: rival } }],
    }, { taps });
  };
  const hops = fc.array(hop, { minLength: 2, maxLength: 4 });
  const encodings = fc.constantFrom("standard", "proxied");
  await fc.assert(fc.property(hops, encodings, fc.boolean(), fc.nat(), check), {
    seed: 7,
    numRuns: 40,
  });
  // The paths did bring accelerates, brakes and CE marks to ABC routers.
  assert.deepEqual([...seen].sort(), ["1→1", "1→2", "2→2", "3→3"]);
});
