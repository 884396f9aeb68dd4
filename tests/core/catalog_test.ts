/** What must hold of any scenario, with any scheme. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { SCHEMES } from "../../core/catalog.ts";
import { ECT1 } from "../../core/net/packet.ts";
import { simulate } from "../../core/simulate.ts";
import { between, fixed, mean, run, steps, traceOf } from "../support/runs.ts";

const mbps = fc.integer({ min: 5, max: 240 }).map((tenths) => tenths / 10);
const bursty = fc.array(fc.nat(300), { minLength: 30, maxLength: 200 })
  .map((times) => traceOf([...times.sort((a, b) => a - b), 301]));
const link = fc.oneof(
  mbps.map(fixed),
  fc.tuple(mbps, mbps).map(([a, b]) => steps([1, a], [0.7, 0], [1, b])),
  fc.constant({ kind: "trace", trace: "bursty" }),
  fc.nat(7).map((mcs) => ({ kind: "wifi", mcs })),
);
const lossRate = fc.constantFrom(0, 0, 0.01, 0.1);
const bufferPackets = fc.constantFrom(1, 5, 40, 250);
const source = fc.constantFrom(
  { kind: "backlogged" },
  { kind: "backlogged" },
  { kind: "finite", bytes: 50_000 },
  { kind: "on-off", onS: 1, offS: 0.7 },
  { kind: "poisson", bytes: 700, perS: 80 },
  { kind: "short-flows", bytes: 9000, perS: 5 },
);

function scenarios(scheme, sources, durationS) {
  const others = ["droptail", "codel", "pie", "fq-codel", "step", "dualpi2"].map((id) => ({ id }));
  const queue = fc.oneof(
    fc.constant({ id: scheme }),
    fc.constantFrom(...others, { id: "pie", params: { variant: "linux", ecn: true } }),
  );
  const flow = fc.record({
    scheme: fc.constant(scheme),
    rttMs: fc.integer({ min: 10, max: 250 }),
    startS: fc.nat(1),
    source: sources,
  });
  return fc.record({
    durationS: fc.constant(durationS),
    seed: fc.nat(),
    hops: fc.array(fc.record({ link, queue, bufferPackets, lossRate, delayMs: fc.nat(3) }), {
      minLength: 1,
      maxLength: 3,
    }),
    ackHops: fc.array(fc.record({ link: mbps.map(fixed), lossRate }), { maxLength: 1 }),
    flows: fc.array(flow, { minLength: 1, maxLength: 3 }),
  });
}

/** Queues that serve several lines, and which line a packet joins. Order holds within a line. */
const byFlow = (packet) => packet.flow.id;
const byEct1 = (packet) => packet.ecn & ECT1;
const LINE_OF = {
  "fq-codel": byFlow,
  "cubic-fq-codel": byFlow,
  "dualpi2": byEct1,
  "prague": byEct1,
  "udp-prague": byEct1,
};

/** Follows each packet through a hop, and fails if one is invented or overtakes another. */
function auditor({ link, queue }) {
  const inside = new Map();
  const books = { arrived: 0, departed: 0, dropped: 0, inside };
  const lastOut = new Map();
  const tap = {
    arrive(packet) {
      assert.ok(!inside.has(packet), "a packet is in the queue twice");
      inside.set(packet, { place: books.arrived++, line: LINE_OF[queue.id]?.(packet) });
    },
    depart(packet) {
      const { place, line } = inside.get(packet);
      assert.ok(place > (lastOut.get(line) ?? -1), `a ${link.kind} hop reordered its packets`);
      lastOut.set(line, place);
      inside.delete(packet);
      books.departed++;
    },
    drop(packet) {
      assert.ok(inside.delete(packet), "a packet that was not there was dropped");
      books.dropped++;
    },
  };
  return { tap, books };
}

/** Only a delay of no packets, or the completion time of no transfers, may be NaN. */
function assertFinite(key, value) {
  const count = /Completion/.test(key)
    ? this.completed
    : /Ms$/.test(key)
    ? this.deliveredPackets
    : 1;
  if (typeof value === "number") {
    assert.ok(Number.isFinite(value) || count === 0, `${key} is ${value}`);
  }
  return value;
}

for (const [index, { id, params, transport }] of SCHEMES.entries()) {
  Deno.test(`${id}: packets are conserved and stay in order, and no link exceeds its capacity`, async () => {
    await fc.assert(
      fc.property(scenarios(id, source, 5), bursty, (scenario, bursty) => {
        const audits = scenario.hops.map(auditor);
        const result = simulate(scenario, {
          traces: { bursty },
          taps: audits.map(({ tap }) => tap),
        });
        result.hops.forEach((hop, i) => {
          const { arrived, departed, dropped, inside } = audits[i].books;
          assert.deepEqual([hop.arrivedPackets, hop.deliveredPackets, hop.drops], [
            arrived,
            departed,
            dropped,
          ]);
          // Outside the queue, a link holds a half-sent packet, or Wi-Fi a few batches.
          const held = inside.size - hop.backlogPackets;
          assert.ok(
            held >= 0 && held <= (scenario.hops[i].link.kind === "wifi" ? 128 : 1),
            `${held} held`,
          );
          assert.ok(hop.backlogPackets <= scenario.hops[i].bufferPackets);
          assert.ok(hop.utilization <= 1, `utilization ${hop.utilization}`);
          if (i > 0) assert.ok(arrived <= audits[i - 1].books.departed);
        });
        assert.ok(result.deliveredPackets <= result.hops.at(-1).deliveredPackets);
        JSON.stringify(result, assertFinite);
      }),
      { seed: index, numRuns: 15 },
    );
  });

  Deno.test(`${id}: recovers from a 5 s outage`, () => {
    // At 20 ms every scheme, Sprout too, can fill most of this link.
    const result = run(id, { link: steps([15, 6], [5, 0], [25, 6]), durationS: 45, rttMs: 20 });
    const rate = (fromS, toS) =>
      mean(between(result, result.series.flows[0].throughputMbps, fromS, toS));
    assert.ok(
      rate(5, 15) > 2 && rate(30, 45) > 0.8 * rate(5, 15),
      `${rate(5, 15)}, then ${rate(30, 45)} Mbit/s`,
    );
  });

  const defaults = Object.fromEntries(
    Object.entries(params ?? {}).map(([name, spec]) => [name, spec.default]),
  );
  if (transport?.(defaults).protocol === "udp") continue;
  Deno.test(`${id}: a reliable flow delivers every byte once`, async () => {
    const finite = fc.integer({ min: 1, max: 200_000 }).map((bytes) => ({ kind: "finite", bytes }));
    await fc.assert(
      fc.property(scenarios(id, finite, 2000), bursty, (scenario, bursty) => {
        const written = scenario.flows.map((flow) => flow.source.bytes);
        const readIn = (durationS) =>
          simulate({ ...scenario, durationS }, { traces: { bursty } }).flows
            .map((flow) => flow.payloadBytes);
        // Few transfers need the whole time, and an idle Wi-Fi link is slow to simulate.
        const early = readIn(scenario.durationS / 20);
        const pending = early.some((bytes, i) => bytes < written[i]);
        assert.deepEqual(pending ? readIn(scenario.durationS) : early, written);
      }),
      { seed: 100 + index, numRuns: 15 },
    );
  });
}
