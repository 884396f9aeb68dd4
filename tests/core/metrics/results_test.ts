import assert from "node:assert/strict";
import { CE, ECT0 } from "../../../core/net/packet.ts";
import { simulate } from "../../../mod.ts";
import { flowCells } from "../../../pipelines/experiments/plots/flows.ts";
import { seriesRows } from "../../../pipelines/experiments/results/series.ts";
import { assertNear } from "../../support/assert.ts";
import { fixed } from "../../support/runs.ts";

/** At 12 Mbit/s a full packet leaves on each millisecond. */
function run(flow, hop = {}, { schemes, ...more } = {}) {
  const scenario = { durationS: 10, hops: [{ link: fixed(12), ...hop }], flows: [flow], ...more };
  return simulate(scenario, { schemes, onNote() {} });
}
const udp = (source) => ({ scheme: "udp", params: { windowPackets: 1e5 }, source });
const kinds = (result) => result.notes.map(({ kind }) => kind);
const UDP_PAYLOAD = 1472;

/** A queue that may drop or change each arrival. */
const meddler = (drops) => ({
  id: "meddler",
  controller: () => ({}),
  queue: (_, context) => {
    const fifo = context.fifo();
    return {
      enqueue: (packet) => drops(packet) ? context.drop(packet) : fifo.push(packet),
      dequeue: () => fifo.shift(),
      probe: () => ({ held: fifo.packets }),
    };
  },
});
const meddled = (flow, drops, more) =>
  run(flow, { queue: { id: "meddler" } }, { schemes: [meddler(drops)], ...more });

Deno.test("a transfer's time runs from its SYN to its last byte", () => {
  // The SYN leaves the link after 1 ms and is answered at 41 ms. The data then follows a bare ACK
  // of 56 bytes on the link, so five packets take six opportunities.
  const source = { kind: "finite", bytes: 5 * 1448 };
  const [flow] = run({ scheme: "reno", rttMs: 40, startS: 2, source }).flows;
  assert.deepEqual([flow.completed, flow.medianCompletionMs, flow.p95CompletionMs], [1, 47, 47]);
  assert.equal(flow.goodputMbps, 5 * 1448 * 8 / 8e6);
});

Deno.test("each short flow is timed from its own SYN", () => {
  const source = { kind: "short-flows", bytes: 1000, perS: 10 };
  const result = run({ scheme: "reno", rttMs: 40, source }, { link: fixed(1200) });
  const [{ started, completed, medianCompletionMs, p95CompletionMs }] = result.flows;
  assertNear(started, 100, 30);
  assertNear(completed, started, 2);
  for (const ms of [medianCompletionMs, p95CompletionMs]) assertNear(ms, 40, 0.1);
  assert.deepEqual(result.notes, []);
});

Deno.test("a message's time runs from its making, over TCP and UDP, at random times too", () => {
  for (const flow of [udp(), { scheme: "reno", rttMs: 20 }]) {
    const source = { kind: "poisson", bytes: 1000, perS: 20 };
    const [{ p95CompletionMs }] = run({ ...flow, source }, { link: fixed(1200), delayMs: 7 }).flows;
    assertNear(p95CompletionMs, 7, 0.1);
  }
});

Deno.test("messages that a slow link leaves waiting are counted, and noted", () => {
  // Message k is made at 10k ms and takes the link until 20(k + 1) ms.
  const source = { kind: "periodic", bytes: 20 * UDP_PAYLOAD, perS: 100 };
  const result = run(udp(source), { bufferPackets: 1e5 }, { durationS: 1.995 });
  const [{ started, completed, lost, overdue, medianCompletionMs, p95CompletionMs }] = result.flows;
  assert.deepEqual([started, completed, lost], [200, 99, 0]);
  assert.deepEqual([medianCompletionMs, p95CompletionMs], [10 * 49 + 20, 10 * 94 + 20]);
  // Those made from 990 to 1480 ms have waited for longer than the median.
  assert.equal(overdue, 50);
  assert.match(result.notes[0].text, /completed 99 of 200 .*101 had not arrived/);
});

Deno.test("a transfer that does not finish has no completion time", () => {
  const result = run({ scheme: "cubic", source: { kind: "finite", bytes: 1e9 } });
  const [{ completed, overdue, medianCompletionMs }] = result.flows;
  assert.deepEqual([completed, overdue, medianCompletionMs], [0, 1, NaN]);
  assert.deepEqual(kinds(result), ["incomplete"]);
});

Deno.test("a time too long for the histogram's microseconds is still right", () => {
  const source = { kind: "finite", bytes: 500 * UDP_PAYLOAD };
  const flow = { ...udp(source), params: { rateMbps: 0.0012 } };
  assertNear(run(flow, {}, { durationS: 6000 }).flows[0].p95CompletionMs, 4_990_001, 1);
});

Deno.test("over UDP a message with a dropped packet is lost, and spoils no other", () => {
  const source = { kind: "periodic", bytes: 3 * UDP_PAYLOAD, perS: 10 };
  const result = meddled(udp(source), ({ seq }) => [0, 4, 5, 11].includes(seq));
  const [{ started, completed, lost, p95CompletionMs }] = result.flows;
  assert.deepEqual([started, completed, lost, p95CompletionMs], [100, 97, 3, 3]);
  assert.match(result.notes[0].text, /3 lost bytes/);
});

Deno.test("a datagram that carries parts of two messages loses both", () => {
  // The sender is the slower, so its packets are full: the second holds bytes 1000 to 2471.
  const source = { kind: "periodic", bytes: 1000, perS: 1000 };
  const flow = { ...udp(source), params: { rateMbps: 1.2 } };
  assert.equal(meddled(flow, ({ seq }) => seq === 1).flows[0].lost, 2);
});

Deno.test("a reordered message is complete when its held packet arrives", () => {
  const source = { kind: "periodic", bytes: 3 * UDP_PAYLOAD, perS: 10 };
  const [flow] = run(udp(source), { reorder: { share: 0.5, extraMs: 20 } }).flows;
  assert.deepEqual([flow.completed, flow.lost, flow.p95CompletionMs], [100, 0, 23]);
});

Deno.test("a run that delivers nothing has no delay, and a note", () => {
  const result = run({ scheme: "cubic" }, { lossRate: 1 });
  for (const each of [result, result.flows[0]]) {
    const delays = Object.keys(each).filter((key) => key.endsWith("Ms"));
    assert.deepEqual(delays.map((key) => each[key]), Array(10).fill(NaN));
  }
  assert.deepEqual(kinds(result), ["nothing-delivered"]);
});

Deno.test("a scheme whose queue is not on its route is noted, and a script's user sees it once", () => {
  const scenario = (queue, scheme = "abc") => ({
    durationS: 1,
    hops: [{ link: fixed(1), queue }, { link: fixed(1), queue: { id: scheme } }],
    flows: [{ scheme: "cubic" }, { scheme, route: [0] }],
  });
  const notesOf = (...args) => simulate(scenario(...args), { onNote() {} }).notes;
  assert.deepEqual(notesOf().map(({ kind, flow }) => [kind, flow]), [["missing-queue", 1]]);
  assert.equal(notesOf({ id: "codel" }).length, 1);
  assert.deepEqual(notesOf({ id: "abc" }), []);
  assert.deepEqual(notesOf({ id: "abc-dual" }), []);
  assert.deepEqual(notesOf({ id: "codel" }, "cubic-codel"), []);
  const { warn } = console;
  const warnings = [];
  console.warn = (text) => warnings.push(text);
  try {
    for (let i = 0; i < 2; i++) simulate(scenario(undefined, "xcp"));
  } finally {
    console.warn = warn;
  }
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /"xcp" .* queue: \{ id: "xcp" \}/);
});

Deno.test("the series has each flow's rates, RTT, window, pacing, drops, marks and probes", () => {
  // 100 packets a second, of which a tenth are dropped and a fifth marked.
  const mine = {
    id: "mine",
    transport: () => ({ protocol: "udp", ecn: ECT0 }),
    controller: () => {
      let samples = 0;
      const probe = () => ++samples === 2 ? { constructor: 7 } : {};
      return { cwndPackets: 50, pacingPacketsPerS: 100, onAck() {}, probe };
    },
  };
  const queue = meddler((packet) => {
    if (packet.seq % 5 === 1) packet.ecn = CE;
    return packet.seq % 10 === 3;
  });
  const result = run({ scheme: "mine", startS: 0.005 }, { queue: { id: "meddler" } }, {
    schemes: [mine, queue],
    durationS: 3,
    record: { binMs: 1000 },
  });
  const rows = seriesRows(result, ["Mine"]);
  assert.deepEqual(rows[1], {
    flow: 0,
    flow_scheme: "Mine",
    time_s: 1,
    capacity_mbps: 12,
    sent_mbps: 1.2,
    throughput_mbps: 1.08,
    goodput_mbps: 90 * UDP_PAYLOAD * 8 / 1e6,
    queue_ms: 1,
    rtt_ms: 101,
    cwnd_packets: 50,
    pacing_mbps: 1.2,
    drops: 10,
    marks: 20,
    probe_constructor: 7,
    queue_probe_held: 0,
  });
  assert.deepEqual(rows.map((row) => row.probe_constructor), [null, 7, null]);
  const { rest, zeros } = flowCells([{ label: "Mine", result, flowLabels: ["Mine"] }]);
  const drawn = Object.fromEntries(
    rest.flat().map(({ title, layers }) => [title, layers.at(-1).points[1].y]),
  );
  assert.equal(drawn["Window (packets)"], 50);
  assert.equal(drawn["Drops (packets a bin)"], 10);
  assert.equal(drawn["Probe constructor"], 7);
  assert.deepEqual(zeros, ["queue_probe_held"]);
});

Deno.test("a series without single flows is otherwise the same", () => {
  const flows = [{ scheme: "cubic" }, { scheme: "reno", startS: 2 }];
  const [whole, lean] = [true, false].map((byFlow) =>
    run(undefined, {}, { flows, record: { binMs: 500, byFlow } }).series
  );
  assert.equal(whole.flows.length, 2);
  assert.deepEqual(lean, { ...whole, flows: [] });
});

Deno.test("a packet that crosses two hops is sent once", () => {
  const hops = [{ link: fixed(12) }, { link: fixed(12) }];
  const flow = { scheme: "udp", params: { rateMbps: 1.2 }, route: [1, 0] };
  const row = seriesRows(run(flow, {}, { hops, record: { binMs: 1000 } }))[1];
  assert.deepEqual([row.sent_mbps, row.hop1_capacity_mbps], [1.2, 12]);
});

Deno.test("a queue that passes a packet on twice ends the run, and is told why", () => {
  const faults = {
    "drops and keeps": (packet, fifo, context) => (context.drop(packet), fifo.push(packet)),
    "drops twice": (packet, _, context) => (context.drop(packet), context.drop(packet)),
    "keeps twice": (packet, fifo) => (fifo.push(packet), fifo.push(packet)),
  };
  for (const [name, fault] of Object.entries(faults)) {
    const queue = (_, context) => {
      const fifo = context.fifo();
      return {
        enqueue: (packet) => packet.seq === 50 ? fault(packet, fifo, context) : fifo.push(packet),
        dequeue: () => fifo.shift(),
      };
    };
    const schemes = [{ ...meddler(), queue }];
    assert.throws(
      () => run({ scheme: "reno" }, { queue: { id: "meddler" } }, { schemes }),
      /returned or dropped a packet that it did not hold/,
      name,
    );
  }
});
