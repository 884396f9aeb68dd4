/** The rule of agreement, the spelling of set-ups, and the oracle's parts that need no kernel. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { InputError } from "../../core/input/errors.ts";
import { validateScenario } from "../../core/scenario/validate.ts";
import { agrees, outside } from "../../validation/agreement.ts";
import { compare } from "../../validation/compare.ts";
import { missingPackages } from "../../validation/linux/build.ts";
import { checkRunnable, opportunitiesUs } from "../../validation/linux/input.ts";
import { abcsimEvents, firstParting, linuxEvents } from "../../validation/linux/packets.ts";
import { randomSetup } from "../../validation/linux/random.ts";
import { measuresIn } from "../../validation/linux/run.ts";
import { CLOSE, matches, readReferences, TABLES, unmeasured } from "../../validation/references.ts";
import { nameOf, parseSetup, runsOf, scenarioOf } from "../../validation/setup.ts";
import { shortName, tallies } from "../../validation/text.ts";
import { scratch } from "../support/cli.ts";

const scenario = (text) => scenarioOf(parseSetup(text));

Deno.test("a value may be off by the band, by 2 ms, or by its own deviation, and no more", () => {
  const values = { utilization: 0.5, mean_queue_ms: 5, p95_queue_ms: 100 };
  const off = (ours, deviations = {}) =>
    outside({ ...values, ...ours }, { values, deviations }, CLOSE);
  assert.deepEqual(off({ utilization: 0.519, mean_queue_ms: 6.9, p95_queue_ms: 90.1 }), []);
  assert.deepEqual(
    off({ utilization: 0.479, mean_queue_ms: 7.1, p95_queue_ms: 110.1 }),
    Object.keys(values),
  );
  assert.deepEqual(off({ p95_queue_ms: 129 }, { p95_queue_ms: 30 }), []);
  assert.deepEqual(off({ p95_queue_ms: 131 }, { p95_queue_ms: 30 }), ["p95_queue_ms"]);
  assert.deepEqual(off({ mean_queue_ms: NaN }), ["mean_queue_ms"]);
  const nothing = { mean_queue_ms: NaN };
  assert.ok(agrees(nothing, { values: nothing, deviations: {} }, CLOSE));
});

Deno.test("a transfer may be off by 5% or 3 ms, and a share is judged apart", () => {
  const done = (ours, theirs) =>
    agrees({ completion_ms: ours }, { values: { completion_ms: theirs }, deviations: {} }, CLOSE);
  assert.deepEqual([done(43, 40), done(43.1, 40), done(1049, 1000), done(949, 1000)], [
    true,
    false,
    true,
    false,
  ]);
  const theirs = { values: { first_flow_share: 0.5 }, deviations: {} };
  assert.deepEqual(outside({ first_flow_share: 0.61 }, theirs, CLOSE), ["first_flow_share"]);
  assert.ok(agrees({ first_flow_share: 0.61 }, theirs, CLOSE));
});

Deno.test("the tables' deviations are read, and every row has a name of its own that parses", () => {
  assert.deepEqual(readReferences("kernel")[0].theirs.deviations, {
    utilization: 0.0003,
    p95_queue_ms: 14.66,
  });
  for (const rows of TABLES.map(readReferences)) {
    assert.equal(new Set(rows.map(({ name }) => name)).size, rows.length);
    for (const { name, setup } of rows) assert.deepEqual(parseSetup(name), setup);
  }
});

Deno.test("a set-up stands for five runs, each with its own RTT and seed", () => {
  const runs = runsOf(parseSetup("cubic@50+reno@20/5 fixed:12 forward=0.2"));
  assert.deepEqual(
    runs.map((
      { seed, flows, hops },
    ) => [seed, flows[1].rttMs, flows[1].startS, hops[0].delayMs.toFixed(1)]),
    [[1, 18, 5, "9.6"], [2, 19, 5, "9.8"], [3, 20, 5, "10.0"], [4, 21, 5, "10.2"], [
      5,
      22,
      5,
      "10.4",
    ]],
  );
  assert.ok(matches("cubic@50 fixed:12", ["cubic", "!loss"]));
  assert.ok(!matches("cubic@50 fixed:12 loss=0.1", ["cubic", "!loss"]));
});

Deno.test("what cannot be read, or run in Linux, is refused by name", () => {
  for (
    const [text, message] of [
      ["cubic@50", /write a set-up as/],
      ["cubic fixed:12", /write a flow as/],
      ["cubic@50 fixed:12 bufer=3", /nearest is "buffer"/],
      ["cubic@50 fixed:12 loss=1%", /loss: must be a number/],
      ["cubic@50 fixed:12 reorder=0.1", /reorder's delay/],
      ["copa@50 fixed:12", /cannot run copa/],
      ["bbr@50 fixed:12", /ackAggregation=true/],
      ["cubic:hystart=false@50 fixed:12", /cannot run cubic:hystart/],
      ["cubic@50 fixed:12 queue=pie", /pie:variant=linux/],
      ["cubic@50 fixed:12 queue=codel:variant=mahimahi", /codel:variant=linux/],
      ["cubic@50 fixed:12 queue=dualpi2", /the queue dualpi2/],
    ]
  ) {
    assert.throws(
      () => checkRunnable(scenario(text)),
      (error) => error instanceof InputError && message.test(error.message),
      text,
    );
  }
});

Deno.test("a row that fails or lacks its recording stops no other, and only the first counts against us", async () => {
  const rows = ["nosuch@50 fixed:12", "reno@50 absent.down", "reno@50 fixed:12 duration=1"]
    .map((text) => unmeasured("own", parseSetup(text)));
  const compared = await compare(rows, { traces: {}, jobs: 1 });
  assert.deepEqual(compared.map(({ verdict }) => verdict), ["failed", "skipped", "agrees"]);
  assert.deepEqual(tallies(compared).map(({ agree, of, skipped }) => [agree, of, skipped]), [[
    1,
    2,
    1,
  ]]);
});

Deno.test("the oracle's link carries bits over between steps, and repeats a trace", () => {
  const steps = [{ mbps: 6, durationS: 0.003 }, { mbps: 0, durationS: 0.002 }];
  assert.deepEqual(opportunitiesUs({ kind: "steps", steps }, {}, 10_000), [2000, 6000, 8000]);
  const traces = { t: { timesMs: [0, 3], counts: [1, 2] } };
  assert.deepEqual(opportunitiesUs({ kind: "trace", trace: "t" }, traces, 5000), [
    3000,
    3000,
    3000,
  ]);
});

Deno.test("the driver's totals become measures", () => {
  const output =
    "flow 9000 0\nflow 3000 0\nuplink 5 6000 2 9000 8000 9 0\nend 10 12000 8 40000 7000 10 2";
  assert.deepEqual(measuresIn(output, scenario("reno@50+reno@50 fixed:12")), {
    utilization: 0.8,
    mean_queue_ms: 5,
    p95_queue_ms: 7,
    first_flow_share: 0.75,
  });
  const twoWay = scenario("reno@50 fixed:12 queue=policer ack=1 reverse=reno@50");
  assert.deepEqual(measuresIn(output, twoWay), {
    utilization: 0.8,
    mean_queue_ms: 5,
    p95_queue_ms: 7,
    drop_share: 0.2,
    uplink_utilization: 0.8,
    uplink_mean_queue_ms: 4.5,
  });
  const transfer = scenario("reno@40/2 fixed:12 bytes=10000");
  assert.deepEqual(measuresIn("flow 10476 2048000\nuplink 0\nend 1", transfer), {
    completion_ms: 48,
  });
});

Deno.test("the kernel's log is read in packets, with resends, SACKs and D-SACKs", () => {
  const events = linuxEvents([
    "data 1000 0 1448 0 10 2147483647 0 144800",
    "data 2000 0 1448 0 10 7 3 0",
    "ack 3000 0 1448 1 10 7 1 0 2896 5792",
    "ack 4000 0 5792 0 10 7 1 0 1448 2896",
  ].join("\n"));
  assert.deepEqual(
    events.map(({ kind, seq, detail, state }) => `${kind} ${seq} ${detail} ${state}`),
    [
      "data 1  open",
      "data 1 resent recovery",
      "ack 1 ece 2-4 disorder",
      "ack 4 dsack 1 disorder",
    ],
  );
  assert.deepEqual([events[0].ssthreshPackets, events[0].pacingPacketsPerS], [Infinity, 100]);
});

Deno.test("two logs part at the first packet that is late, different or missing", () => {
  const ours = abcsimEvents(scenario("reno@50 fixed:12 duration=0.3"), {});
  // As in Linux: the handshake's third packet puts the first data a second opportunity later.
  const ack = ours.findIndex(({ kind }) => kind === "ack");
  assert.deepEqual([ack, ours[ack].timeUs, ours[ack].seq], [10, 103_000, 1]);
  const parting = (theirs) => firstParting(ours, theirs, { slackMs: 0.5, endS: 0.3 });
  const changed = (change) => ours.with(ack, { ...ours[ack], ...change });
  assert.equal(parting(changed({ timeUs: 103_400 })), undefined);
  for (
    const theirs of [changed({ timeUs: 103_600 }), changed({ detail: "ece" }), ours.slice(0, ack)]
  ) {
    assert.equal(parting(theirs).matched, 10);
  }
});

Deno.test("random set-ups are seeded, differ, and are valid in both systems", () => {
  const setups = Array.from({ length: 200 }, (_, i) => randomSetup(1, i));
  assert.equal(new Set(setups.map(nameOf)).size, 200);
  assert.deepEqual(randomSetup(1, 7), setups[7]);
  assert.notDeepEqual(randomSetup(2, 7), setups[7]);
  for (const run of setups.flatMap(runsOf)) {
    validateScenario(run);
    checkRunnable(run);
  }
});

Deno.test("the packages that the kernel's build lacks are named", () => {
  const folder = scratch({ gcc: "", make: "", xz: "", m4: "", bc: "" });
  assert.deepEqual(missingPackages(folder, join(folder, "absent")), [
    "linux-source-6.12",
    "flex",
    "bison",
  ]);
  assert.deepEqual(missingPackages(folder, join(folder, "xz")), ["flex", "bison"]);
});

Deno.test("a long name is shown with each scheme once, and with equal flows counted", () => {
  const shown = (name) => shortName({ name, setup: parseSetup(name) });
  assert.equal(
    shown("abc:eta=1@20+abc:eta=1@20+abc:eta=1@40/5+cubic@40 fixed:12 queue=abc:eta=1"),
    "abc:eta=1@20×2+@40/5+cubic@40 fixed:12 queue=own",
  );
  assert.equal(shown("cubic@50 fixed:12 queue=codel"), "cubic@50 fixed:12 queue=codel");
});
