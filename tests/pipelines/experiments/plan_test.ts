import assert from "node:assert/strict";
import { simulate } from "../../../core/simulate.ts";
import { measuredScenarioOf, planOf, scenarioOf } from "../../../pipelines/experiments/plan.ts";
import { simRows } from "../../../pipelines/experiments/results/means.ts";
import { runNotes, setupNotes } from "../../../pipelines/experiments/results/notes.ts";
import { jsonRow } from "../../../pipelines/experiments/results/rows.ts";
import { finish, summaryOf } from "../../../pipelines/experiments/results/summary.ts";
import { simText } from "../../../pipelines/experiments/results/text.ts";
import { simArguments, simCommand } from "../../../pipelines/experiments/settings/command.ts";
import { fileValue } from "../../../pipelines/experiments/settings/experiment.ts";
import { parseSetting, SETTINGS } from "../../../pipelines/experiments/settings/table.ts";
import { assertNear } from "../../support/assert.ts";

/** 24 Mbit/s on average, over 2 s. */
const trace = { timesMs: Uint32Array.of(1000, 2000), counts: Uint32Array.of(1000, 3000) };
const FILES = {
  t: { trace },
  d: { intervalMs: 1000, oneWayMs: [30, 10] },
  long: { intervalMs: 9000, oneWayMs: [5] },
};

/** From values as they are typed, on 12 Mbit/s unless another link is given. */
function plan(settings) {
  const all = { ...(!settings.trace && !settings.wifi && { rate: 12 }), ...settings };
  const valueOf = (name, given) =>
    SETTINGS[name].isFile
      ? fileValue({ name: given, ...FILES[given] })
      : parseSetting(name, given, `--${name}`);
  return planOf(Object.fromEntries(
    Object.entries(all).map((
      [name, values],
    ) => [name, [values].flat().map((each) => valueOf(name, each))]),
  ));
}
const scenario = (settings) => scenarioOf(plan(settings).runs[0]);

function finished(settings) {
  const { runs, traces } = plan(settings);
  return runs.map((run) => {
    const scenario = measuredScenarioOf(run);
    return finish(run, summaryOf(simulate(scenario, { traces }), scenario));
  });
}
const json = (settings) => simRows(finished(settings)).map(jsonRow);

Deno.test("every setting reaches the scenario", () => {
  const settings = {
    scheme: "abc:eta=0.9",
    trace: "t",
    uplink: "t",
    "uplink-buffer": 30,
    reverse: "vegas:startS=2",
    rtt: 50,
    buffer: 70,
    flows: 2,
    loss: "0.01:4",
    duration: 9,
    against: "cubic:ecn=true:rttMs=20:startS=5,reno:count=2:stopS=3",
    queue: "codel:targetMs=7",
    source: "periodic:bytes=8000:perS=30",
    delay: "d",
    jitter: 2,
    reorder: "0.02:8",
    offset: 1.5,
    seed: 6,
  };
  assert.deepEqual(Object.keys(SETTINGS).filter((name) => !(name in settings)), [
    "rate",
    "wifi",
    "repeats",
  ]);
  const source = { kind: "periodic", bytes: 8000, perS: 30 };
  const tested = { scheme: "abc", params: { eta: 0.9 }, rttMs: 50, source };
  const reno = { scheme: "reno", rttMs: 50, stopS: 3 };
  assert.deepEqual(scenario(settings), {
    durationS: 9,
    seed: 6,
    hops: [{
      link: { kind: "trace", trace: "t", offsetS: 1.5 },
      queue: { id: "codel", params: { targetMs: 7 } },
      bufferPackets: 70,
      lossRate: 0.01,
      lossBurstPackets: 4,
      jitterMs: 2,
      reorder: { share: 0.02, extraMs: 8 },
      varyingDelay: { ...FILES.d, offsetS: 1.5 },
    }],
    ackHops: [{ link: { kind: "trace", trace: "\0t", offsetS: 1.5 }, bufferPackets: 30 }],
    flows: [
      tested,
      tested,
      { scheme: "cubic", params: { ecn: true }, rttMs: 20, startS: 5 },
      reno,
      reno,
      { scheme: "vegas", rttMs: 50, startS: 2, reverse: true },
    ],
  });
});

Deno.test("a number is read alike wherever it is typed", () => {
  const places = [
    (n) => scenario({ rtt: n }).flows[0].rttMs,
    (n) => scenario({ buffer: n }).hops[0].bufferPackets,
    (n) => scenario({ buffer: `${n}ms` }).hops[0].bufferPackets,
    (n) => scenario({ loss: `0.1:${n}` }).hops[0].lossBurstPackets,
    (n) => scenario({ reorder: `0.1:${n}` }).hops[0].reorder.extraMs,
    (n) => scenario({ scheme: `abc:deltaMs=${n}` }).flows[0].params.deltaMs,
    (n) => scenario({ against: `reno:rttMs=${n}` }).flows[1].rttMs,
    (n) => scenario({ queue: `codel:targetMs=${n}` }).hops[0].queue.params.targetMs,
    (n) => scenario({ source: `finite:bytes=${n}` }).flows[0].source.bytes,
    (n) => scenario({ wifi: `7:clients=${n}` }).hops[0].link.clients,
  ];
  for (const read of places) {
    for (const text of ["16", "+16", "16.", "1.6e1", ".16E2", "0x10"]) assert.equal(read(text), 16);
    for (const text of ["", "1_6", "Infinity", "1e999", "sixteen", "true"]) {
      assert.throws(() => read(text), { name: "InputError" }, `${read} with ${text}`);
    }
  }
});

Deno.test("a buffer becomes packets at the link's mean rate and minimum RTT", () => {
  const packets = (buffer, more) => scenario({ buffer, ...more }).hops[0].bufferPackets;
  // 12 Mbit/s is a packet a millisecond.
  assert.deepEqual(
    ["2bdp", "0.5BDP", "50ms", "1s", "300kB", "1.5MB", "3000B", "150KiB", "1B"].map((size) =>
      packets(size)
    ),
    [200, 50, 50, 1000, 200, 1000, 2, 102, 1],
  );
  assert.equal(packets("1bdp", { trace: "t", rtt: 30 }), 60);
  assert.equal(packets("1bdp", { delay: "d" }), 20, "the delay trace sets the RTT");
  assertNear(packets("100ms", { wifi: "7" }), 500, 25);
});

Deno.test("a value that cannot be used is refused under its flag", () => {
  for (
    const [settings, message] of [
      [{ buffer: "2kb" }, /^--buffer: must be packets, or a size as in 2bdp/],
      [{ buffer: "1e6bdp" }, /^--buffer: comes to 100000000 packets; the limit/],
      [{ loss: "0.9:2" }, /^--loss: .*runs of 2 can lose at most/],
      [{ reorder: "5" }, /^--reorder: must be SHARE:MS/],
      [{ reorder: "5:1" }, /^--reorder: the share: must be a number from 0 to 1/],
      [{ source: "finit:bytes=1" }, /^--source: unknown kind "finit"; the nearest is "finite"/],
      [{ source: "finite" }, /^--source: bytes: is missing/],
      [{ source: "finite:bytes=1MB" }, /^--source: bytes: must be a whole number.*"1MB"/],
      [{ queue: "codl" }, /^--queue: unknown queue "codl"; the nearest is "codel"/],
      [{ queue: "codel:target=5" }, /^--queue: codel: .*the nearest is "targetMs"/],
      [{ queue: "codel,pie" }, /^--queue: takes one value/],
      [{ against: "cubic:rtt=5" }, /^--against: cubic: .*the nearest is "rttMs"/],
      [{ against: "cubic:startS=5:stopS=2" }, /^--against: cubic: stopS: 2 is not after/],
      [{ against: "cubic:count=10000" }, /^--against: makes more than 10000 flows/],
      [{ scheme: "abc:eta=0.5:eta=0.9" }, /^--scheme: abc: eta is given twice/],
      [{ against: "reno:count=1,count=2" }, /^--against: reno: count is given twice/],
      [{ queue: "codel:targetMs=1:targetMs=1" }, /^--queue: codel: targetMs is given twice/],
      [{ source: "finite:bytes=1:bytes=2" }, /^--source: finite: bytes is given twice/],
      [{ delay: "d", rtt: 19 }, /^--rtt: the RTT must be at least 20 ms/],
      [{ delay: "d", against: "reno:rttMs=19" }, /^--against: the RTT must be at least 20 ms/],
    ]
  ) assert.throws(() => plan(settings), { name: "InputError", message });
});

Deno.test("a share is of all bytes, and Jain's index is of the rates while each flow lives", () => {
  const [row] = json({
    scheme: "udp:rateMbps=6",
    against: "udp:rateMbps=3:startS=5",
    duration: 10,
  });
  assert.deepEqual(row.flows.map((flow) => flow.scheme), [
    "udp:rateMbps=6",
    "udp:rateMbps=3:startS=5",
  ]);
  // 60 and 15 Mbit; 9²/(2 · 45).
  assertNear(row.flows[0].share, 0.8, 0.002);
  assertNear(row.flows[1].throughput_mbps, 3, 0.01);
  assertNear(row.jain_index, 0.9, 0.002);
  assertNear(row.goodput_mbps, 7.5 * 1472 / 1500, 0.02);
  assert.ok(!("completed" in row.flows[0]));
});

Deno.test("messages have completion times, and their competitor has none", () => {
  const runs = finished({
    scheme: "udp",
    source: "periodic:bytes=14720:perS=10",
    against: "udp:rateMbps=0.01",
    duration: 2,
  });
  const [video, other] = jsonRow(simRows(runs)[0]).flows;
  assert.deepEqual([video.completed, other.completed], [20, undefined]);
  // Ten packets, at one a millisecond.
  assertNear(video.median_completion_ms, 10, 1);
  assert.match(simText(simRows(runs), []), / 20 +20 [^]*\nudp:rateMbps=0.01 .* - +- +- +- /);
});

Deno.test("repeats move a scheme that draws no random numbers, and give a mean and a range", () => {
  const settings = { scheme: "reno", against: "reno", duration: 8, buffer: 20 };
  const runs = finished({ ...settings, repeats: 3 });
  const shares = runs.map((run) => run.flows[0].share);
  assert.equal(new Set(shares).size, 3);
  assert.deepEqual(runs[0].measures, finished(settings)[0].measures);
  const { repeats, flows: [flow] } = jsonRow(simRows(runs)[0]);
  assert.equal(repeats, 3);
  assertNear(flow.share, (shares[0] + shares[1] + shares[2]) / 3, 1e-6);
  assertNear(flow.share_min, Math.min(...shares), 1e-6);
  assertNear(flow.share_max, Math.max(...shares), 1e-6);
});

Deno.test("a set-up that misleads gets a note, and the paper's gets none", () => {
  const notes = (settings) =>
    setupNotes(plan(settings)).filter((note) => note.startsWith("note")).join("\n");
  assert.equal(notes({}), "");
  assert.equal(notes({ buffer: 25 }), "");
  assert.match(notes({ buffer: 24 }), /24 packets is under a quarter .*\(100 packets\)/);
  assert.match(notes({ rate: 720 }), /250 packets is under a quarter .*\(6000 packets\)/);
  assert.match(notes({ against: "cubic" }), /--queue abc-dual/);
  assert.match(notes({ against: "cubic", trace: "t" }), /--queue abc-dual:headroom=1 does/);
  assert.match(notes({ scheme: "cubic", against: "abc", queue: "abc" }), /ABC's single queue/);
  assert.equal(notes({ against: "pk-abc" }), "");
  assert.match(notes({ scheme: "pk-abc", queue: "abc-dual" }), /pk-abc runs as abc/);
  assert.equal(notes({ scheme: "abc:additiveIncrease=false", queue: "abc-dual" }), "");
  assert.match(notes({ wifi: "1", queue: "abc-dual" }), /can stall .* abc-dual:windowMs=40/);
  assert.match(notes({ against: "cubic", queue: "abc-dual:headroom=0.3", trace: "t" }), /30% of/);
  assert.equal(notes({ against: "cubic", queue: "abc-dual" }), "");
  assert.match(notes({ against: "cubic", queue: "abc-dual", trace: "t" }), /can starve/);
  assert.equal(notes({ against: "cubic", queue: "abc-dual:headroom=1", trace: "t" }), "");
  assert.match(notes({ scheme: "abc:eta=0.9", queue: "abc-dual" }), /does not take the parameters/);
  assert.equal(notes({ scheme: "abc:variant=authors", queue: "abc-dual:variant=authors" }), "");
  assert.match(notes({ wifi: "1" }), /can stall .* abc:windowMs=40/);
  assert.equal(notes({ wifi: "1", scheme: "abc:windowMs=40" }), "");
  assert.match(notes({ scheme: "prague:stepMs=1", rate: 5 }), /wait 2.4 ms .* step of 1 ms/);
  assert.match(notes({ scheme: "dctcp", queue: "step", rate: 5 }), /step of 1 ms/);
  assert.equal(notes({ scheme: "prague", rate: 5 }), "");
  assert.equal(notes({ trace: "t", delay: "d" }), "");
  assert.match(notes({ trace: "t", delay: "long" }), /long lasts 9 s and t 2 s/);
  assert.match(notes({ buffer: [1, 2, 3, 4, 5, 6] }), /^(note: 12 .*\n){3}note: and 3 more/);
  const after = (settings) => runNotes(finished({ duration: 1, ...settings })).join("\n");
  assert.match(after({ scheme: "cubic", against: "xcp" }), /so xcp runs without its own/);
  assert.match(after({ queue: "codel" }), /abc runs without the queue/);
  assert.equal(after({ scheme: "cubic", queue: "codel" }), "");
});

Deno.test("an experiment is written as a command, without its defaults", () => {
  assert.equal(
    simCommand({
      scheme: ["abc", "bbr"],
      trace: ["it's", "-x"],
      rtt: [100],
      buffer: ["2bdp"],
      against: ["none"],
    }),
    "abcsim sim --scheme abc,bbr --trace 'it'\\''s' ./-x --buffer 2bdp",
  );
  assert.deepEqual(simArguments({ rtt: [100], delay: ["d"] }), ["--rtt", "100", "--delay", "d"]);
  assert.throws(() => simArguments({ rtt: [1, 2] }), /one value of --rtt/);
});

Deno.test("a slider lies within its setting's bounds and holds its default", () => {
  for (const [name, { bounds, slider, default: usual = slider?.min }] of Object.entries(SETTINGS)) {
    if (!bounds) continue;
    const order = [bounds.min, slider.min, usual, slider.max, bounds.max];
    assert.deepEqual(order.toSorted((a, b) => a - b), order, name);
  }
});
