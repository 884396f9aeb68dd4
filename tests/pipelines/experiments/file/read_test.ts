import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { SCHEMES } from "../../../../core/catalog.ts";
import { pathScenario } from "../../../../core/scenario/path.ts";
import { loadSweep, parseSweep } from "../../../../pipelines/experiments/file/read.ts";
import { scenarioOf } from "../../../../pipelines/experiments/plan.ts";
import { scratch } from "../../../support/cli.ts";
import { FIXED_WINDOW, TRACE } from "../../../support/sweep.ts";

const HEAD = "version: 1\nschemes: abc\nrates_mbps: 12\n";
const FILES = {
  "in/fixed.js": FIXED_WINDOW,
  "in/a/link.down": TRACE,
  "in/a/README.md": "Not a trace",
  "in/b/link.down": "1\n2\n3\n4\n",
  "in/path.csv": "time_s,rate_mbps,rtt_ms,loss_pct\n0,12,600,5\n1,12,600,5\n",
  "in/varying.csv": "time_s,rate_mbps,rtt_ms\n0,12,60\n1,12,80\n",
  "in/flags.csv": "--unit,--delay\n12,6\n12,6\n",
  "in/log.csv": "dl,ul\n12,6\n12,6\n",
};
const folder = scratch(FILES);

function load(content) {
  Deno.writeFileSync(`${folder}/in/grid`, Buffer.from(content));
  return loadSweep(`${folder}/in/grid`, "grid");
}

/** This file must go on meaning the same in every later release. */
const VERSION_1 = `version: 1
title: Every key
schemes:
  - cubic, abc:eta=0.9
  - scheme: ./fixed.js
    params: { packets: { from: 10, to: 20, step: 10 } }
traces:
  - a
  - { trace: log.csv, name: up, unit: Mbit/s, column: ul, interval_ms: 500 }
  - { trace: synthetic, only: syn-Verizon-short.up }
rates_mbps: 24
rtts_ms: [20, 40]
buffers_packets: 50
flows: 2
loss_rates: { from: 0.1, to: 0.3, step: 0.1 }
durations_s: 5
offsets_s: [0, 1.5]
seeds: { from: 3, to: 4 }
`;

Deno.test("a version 1 file with every key gives the product of its axes", async () => {
  const sweep = await load(VERSION_1);
  assert.deepEqual(
    sweep.configs.map(({ label }) => label),
    ["Cubic", "ABC (eta=0.9)", "fixed (packets=10)", "fixed (packets=20)"],
  );
  assert.deepEqual(sweep.files.trace.map(({ name }) => name), [
    "link.down",
    "up",
    "syn-Verizon-short.up",
  ]);
  // 6 Mbit/s for twice 500 ms.
  assert.equal(sweep.files.trace[1].trace.counts.reduce((a, b) => a + b), 500);
  assert.deepEqual(sweep.experiment.loss.map(({ parsed }) => parsed), [0.1, 0.2, 0.3]);
  // A fixed rate has no offsets.
  assert.equal(sweep.runs.length, 4 * (3 * 2 + 1) * 2 * 3 * 2);
  assert.deepEqual(
    scenarioOf(sweep.runs.findLast((run) => run.setup.values.trace === "up")),
    pathScenario({
      scheme: "fixed",
      params: { packets: 20 },
      link: { kind: "trace", trace: "up", offsetS: 1.5 },
      ackLink: { kind: "fixed", mbps: 12 },
      rttMs: 40,
      bufferPackets: 50,
      flows: 2,
      lossRate: 0.3,
      durationS: 5,
      seed: 4,
    }),
  );
  assert.match(sweep.notes.join("\n"), /README.md: skipped[^]*\nup: .*ul/);
});

Deno.test("without further keys a run is the paper's standard experiment", async () => {
  const { runs } = await load(HEAD);
  assert.deepEqual(runs.map(scenarioOf), [
    pathScenario({ scheme: "abc", link: { kind: "fixed", mbps: 12 } }),
  ]);
});

Deno.test("a fast link gets an ACK link that does not hold it back", async () => {
  const { runs } = await load(HEAD.replace("12", "960"));
  assert.deepEqual(scenarioOf(runs[0]).ackHops[0].link, { kind: "fixed", mbps: 60 });
});

Deno.test("JSON, a byte-order mark, UTF-16 and CRLF give the same grid", async () => {
  const { runs } = await load(HEAD);
  for (
    const content of [
      JSON.stringify({ version: 1, schemes: ["abc"], rates_mbps: [12] }, null, "\t"),
      `\uFEFF${HEAD}`,
      HEAD.replaceAll("\n", "\r\n"),
      Buffer.from(`\uFEFF${HEAD}`, "utf16le"),
      Buffer.from(`\uFEFF${HEAD}`, "utf16le").swap16(),
    ]
  ) assert.deepEqual((await load(content)).runs.map(scenarioOf), runs.map(scenarioOf));
});

Deno.test("traces of one name are told apart by folder, and a repeated one runs once", async () => {
  const { files } = await load(`${HEAD}traces: [a, { trace: b, unit: mahimahi }, a/link.down]`);
  assert.deepEqual(files.trace.map(({ name }) => name), ["a/link.down", "b/link.down"]);
});

Deno.test("all stands for every built-in scheme", async () => {
  assert.equal((await load(HEAD.replace("abc", "all"))).runs.length, SCHEMES.length);
});

Deno.test("a parameter that is listed apart takes the type that its scheme declares", async () => {
  const params = "{ eta: ['0.9', 0x1], additiveIncrease: 'false' }";
  const { configs } = await load(HEAD.replace("abc", `{ scheme: abc, params: ${params} }`));
  assert.deepEqual(configs.map((config) => config.params), [
    { eta: 0.9, additiveIncrease: false },
    { eta: 1, additiveIncrease: false },
  ]);
});

Deno.test("a pair replaces the common values, and a repeated one runs once", async () => {
  const { setups } = await load(`${HEAD}rtts_ms: [10, 20]
buffers_packets: 7
paired:
  - { rates_mbps: 24, buffers: [1bdp, 5] }
  - { traces: a, rtts_ms: 30 }
  - { rtts_ms: 40 }
  - { rtts_ms: 40, rates_mbps: 12 }`);
  assert.deepEqual(
    setups.map(({ link, base }) => `${link.name} ${base.rttMs} ${base.bufferPackets}`),
    [
      "24 Mbit/s 10 20",
      "24 Mbit/s 10 5",
      "24 Mbit/s 20 40",
      "24 Mbit/s 20 5",
      "link.down 30 7",
      "12 Mbit/s 40 7",
    ],
  );
});

const SCENARIO = `version: 1
scenario:
  durationS: 2
  seed: 8
  hops:
    - link: { kind: trace, trace: a/link.down }
    - { link: { kind: fixed, mbps: 6 }, queue: { id: pie } }
  flows:
    - { scheme: ./fixed.js, route: [1] }
`;

Deno.test("a scenario runs as it stands, or with each scheme in the places left open", async () => {
  const whole = await load(SCENARIO);
  const hops = [
    { link: { kind: "trace", trace: "a/link.down" } },
    { link: { kind: "fixed", mbps: 6 }, queue: { id: "pie" } },
  ];
  const flows = [{ scheme: "fixed", route: [1] }];
  assert.deepEqual(whole.runs.map(scenarioOf), [{ durationS: 2, seed: 8, hops, flows }]);
  assert.deepEqual(Object.keys(whole.traces), ["a/link.down"]);
  const { runs } = await load(
    `${SCENARIO}    - { rttMs: 20 }\nschemes: cubic,abc:eta=0.9\nseeds: [3]`,
  );
  const params = { eta: 0.9 };
  assert.deepEqual([runs.length, runs[1].setup.tested], [2, [1]]);
  assert.deepEqual(scenarioOf(runs[1]), {
    durationS: 2,
    seed: 3,
    hops: [{ ...hops[0], queue: { id: "abc", params } }, hops[1]],
    flows: [...flows, { scheme: "abc", params, rttMs: 20 }],
  });
});

Deno.test("columns of delay and loss get a note unless the file sets such things", async () => {
  const notes = async (more) =>
    (await load(`${HEAD}traces: path.csv\n${more}`)).notes.filter((note) =>
      /is not used/.test(note)
    ).join("\n");
  assert.match(
    await notes(""),
    /"rtt_ms" .*give rtts_ms: 600\n.*"loss_pct" .*give loss_rates: 0.05/,
  );
  const varying = (await load(`${HEAD}traces: varying.csv`)).notes.join("\n");
  assert.match(varying, /give this file to "delays", with column: rtt_ms$/m);
  assert.equal(await notes("delays: path.csv\nloss_rates: 0.05"), "");
});

Deno.test("a refusal names the file, the line and the cause", async () => {
  const schemes = (list) => `version: 1\nrates_mbps: 1\nschemes:\n  - cubic\n${list}`;
  const column = (name) => `  - { trace: log.csv, unit: Mbps, interval_ms: 9, column: ${name} }\n`;
  for (
    const [text, message] of [
      [`${HEAD}rtt_ms: 5`, /^grid: line 4: unknown key "rtt_ms"; the nearest is "rtts_ms"/],
      [
        '{"version": 1,\n"shemes": []}',
        /^grid: line 2: unknown key "shemes"; the nearest is "schemes"/,
      ],
      [
        `${HEAD}traces:\n- trace: a\n  colum: x`,
        /line 6: unknown key "colum"; the nearest is "column"/,
      ],
      [schemes("  - cubik"), /line 5: schemes: unknown scheme "cubik"; the nearest is "cubic"/],
      [schemes("  - scheme: abc\n    params:\n      etta: 1"), /line 7: .*the nearest is "eta"/],
      [
        schemes("  - scheme: abc\n    params:\n      eta: [1, -1]"),
        /line 7: .*eta must be .*not -1/,
      ],
      [schemes("  - { scheme: 'abc:eta=1', params: { eta: 0.9 } }"), /line 5: eta: is set twice/],
      [schemes("  - ./none.ts"), /line 5: schemes: .*none.ts: no such file/],
      [
        `${HEAD}traces: sinthetic`,
        /line 4: traces: sinthetic: no such file.*the nearest is "synthetic"/,
      ],
      [`${HEAD}traces: { trace: a, only: link.dwn }`, /line 4: only: .*nearest is "link.down"/],
      [`${HEAD}traces: log.csv`, /line 4: traces: .*log.csv: .* interval_ms: MS/],
      [`${HEAD}traces:\n${column("dl")}${column("ul")}`, /line 6: .*give one a "name"/],
      [`${HEAD}traces: flags.csv`, /column "--unit" has no unit: give "unit" /],
      [`${HEAD}delays: { trace: log.csv, unit: x }`, /line 4: trace: "unit": unknown unit "x"/],
      [schemes("  - abc:eta=1:eta=0.9"), /line 5: schemes: abc: eta is given twice/],
      [`${HEAD}paired:\n- { buffers: 1bdp }\n- { buffers: 1e6bdp }`, /line 6: buffers: comes to/],
      [`${SCENARIO}    - scheme: abc\n      rtt: 5`, /line 11: scenario.flows\[1\]: unknown key/],
      [`${HEAD}flows:\n  - 1\n  - 1.5`, /line 6: flows: must be a whole number from 1 to 10000/],
      [`${HEAD}rtts_ms: 50ms`, /line 4: rtts_ms: must be a number .*not "50ms"/],
      [`${HEAD}rtts_ms:`, /line 4: rtts_ms: is empty/],
      [`${HEAD}rtts_ms: []`, /line 4: rtts_ms: the list is empty/],
      [`${HEAD}rtts_ms: { from: 5, to: 1 }`, /line 4: to: must be a number from 5/],
      [`${HEAD}rtts_ms: { from: 1, to: 5, step: 0 }`, /line 4: step: must be above 0/],
      [`${HEAD}loss_rates: { from: 0, to: 0.1 }`, /needs a "step"/],
      [`${HEAD}seeds: [1, 2, 1]`, /line 4: seeds: 1 is listed twice/],
      [`${HEAD}seeds: 5`, /write \[5\] for one seed, or \{ from: 1, to: 5 \}/],
      [`${HEAD}offsets_s: [0, 1]`, /line 4: offsets_s: apply to traces/],
      [`${HEAD}schemes: cubic`, /line 4: not valid YAML or JSON: Map keys must be unique/],
      [Buffer.from(`${HEAD}title: Zürich`, "latin1"), /line 4: title: .*save as UTF-8/],
      [`${HEAD}labels:\n  abc: [1]`, /line 5: abc: must be text/],
      [`${HEAD}label: abc`, /line 4: label: write ID=TEXT/],
      ["version: 2\nnovelty: 1", /line 1: version: 2 needs a later abcsim/],
      [HEAD.replace(" ", "\u00a0"), /line 1: not valid .* in "version:<no-break space>1"/],
      ["schemes: abc", /the key "version" is missing/],
      ["version: 1\nschemes: abc", /give "traces", "rates_mbps" or both/],
      [`${HEAD}against:\n- cubic\n- cubik`, /line 6: against: unknown scheme "cubik"/],
      [`${HEAD}queues:\n- own\n- codel:x=1`, /line 6: queues: codel: unknown parameter "x"/],
      [`${HEAD}sources: { kind: finite }`, /line 4: sources: must be text as after --source/],
      [`${HEAD}buffers: 2bpd`, /line 4: buffers: must be packets, or a size/],
      [`${HEAD}buffers: 1\nbuffers_packets: 2`, /line 4: buffers: is another name/],
      [`${HEAD}delays: path.csv\nrtts_ms: 5`, /line 5: rtts_ms: the RTT must be at least 600/],
      [`${HEAD}paired:\n- { seeds: [1] }`, /line 5: unknown key "seeds"/],
      [`${HEAD}repeats: 10000\nseeds: { from: 0, to: 100 }`, /1,010,000 runs/],
      [SCENARIO.replace("mbps: 6", "mbps: 0"), /line 7: scenario.hops\[1\].link.mbps: must be/],
      [SCENARIO.replace("pie", "pi"), /line 7: scenario.hops\[1\].queue.id: unknown queue/],
      [`${SCENARIO}    - scheme: cubik`, /line 10: scenario.flows\[1\].scheme: unknown scheme/],
      [`${SCENARIO}    - rttMs: 5`, /line 2: scenario: a flow names no scheme/],
      [`${SCENARIO}schemes: abc`, /leaves none for "schemes"/],
      [`${SCENARIO}rtts_ms: 5`, /line 10: rtts_ms: does not apply to a scenario/],
      ["version: 1\nscenario: &a { hops: [*a] }", /nested too deeply/],
      ["", /not a sweep file/],
    ]
  ) await assert.rejects(load(text), { name: "InputError", message });
});

Deno.test("a grid beyond the limit is refused before any file that it names is opened", async () => {
  const seeds = (count) => `seeds: { from: 1, to: ${count} }\n`;
  parseSweep(HEAD + seeds(1_000_000), "grid");
  await assert.rejects(load(HEAD + seeds(1_000_001)), /1,000,001 runs; the limit is 1,000,000/);
  const huge = "version: 1\ntraces: none.csv\nschemes:\n" +
    "- { scheme: none.ts, params: { x: { from: 0, to: 1, step: 1e-300 } } }";
  await assert.rejects(load(huge), /the limit is 1,000,000/);
  await assert.rejects(load(`${HEAD}traces: synthetic\n${seeds(200_000)}`), /1,800,000 runs/);
});

Deno.test("a damaged file is read or refused, and never crashes the reader", async () => {
  const piece = fc.constantFrom(..."\n\t {}[]:,-&*!|#?'\"", "*a", "&a ", "!!set ", ".nan", "~", "");
  const edit = fc.tuple(fc.nat(VERSION_1.length), fc.nat(8), piece);
  await fc.assert(
    fc.property(
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      fc.constantFrom(VERSION_1, SCENARIO),
      (edits, file) => {
        const damage = (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut);
        try {
          parseSweep(edits.reduce(damage, file), "grid");
        } catch (error) {
          assert.match(String(error), /^InputError: grid: /);
        }
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

Deno.test("aliases may be many, but may not expand without bound", async () => {
  const flows = (list) =>
    `version: 1\nscenario:\n  durationS: 1\n  hops: [link: { kind: fixed, mbps: 1 }]\n  flows: [${list}]`;
  // An alias means the latest anchor of its name.
  const { runs } = await load(
    flows(`&f { scheme: reno }, *f, &f { scheme: cubic }${", *f".repeat(150)}`),
  );
  const schemes = scenarioOf(runs[0]).flows.map(({ scheme }) => scheme);
  assert.deepEqual(schemes, ["reno", "reno", ...Array(151).fill("cubic")]);
  const levels = Array.from(
    { length: 30 },
    (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}, *a${i}]`,
  );
  const longText = `title: [&t ${"x".repeat(160_000)}${", *t".repeat(200)}]`;
  for (const bomb of [`a0: &a0 1\n${levels.join("\n")}`, longText]) {
    await assert.rejects(
      load(HEAD + bomb),
      /line \d+: aliases expand .* limit of 2,000,000 values/,
    );
  }
  await assert.rejects(load(flows("*f")), /line 5: .* no anchor &f/);
});

Deno.test("a key is refused if it is repeated at any depth, or is one of too many parameters", async () => {
  const params = (keys) =>
    `version: 1\nrates_mbps: 1\nschemes: { scheme: abc, params: {\n ${keys} } }`;
  await assert.rejects(load(params("eta: 1,\n 'eta': 2")), /line 5: .* keys must be unique/);
  const many = Array.from({ length: 1001 }, (_, i) => `k${i}: 1`);
  await assert.rejects(load(params(many.join(", "))), /params: has 1001 keys; the limit is 1000/);
});
