/** SCHEME+QUEUE, and what else a competitor's name may hold. */
import assert from "node:assert/strict";
import { parseLabel, parseSelector, viewOf } from "../../../pipelines/charts/choice.ts";
import { loadExperiment } from "../../../pipelines/experiments/load.ts";
import { flowNames, planOf, scenarioOf } from "../../../pipelines/experiments/plan.ts";
import { parseSetting } from "../../../pipelines/experiments/settings/table.ts";
import { scratch } from "../../support/cli.ts";

const scheme = (id, params = "{}") =>
  `export default { id: "${id}", params: ${params}, controller: () => ({ cwndPackets: 9, onAck() {} }) };`;
const folder = scratch({
  "aqm.ts": 'export default { id: "aqm", params: { ms: { default: 1 } }, queue: () => ({}) };',
  "mine.ts": scheme("mine", '{ mode: { default: "a" }, gain: { default: 1 } }'),
  "reno+aqm.ts": scheme("odd"),
  "c++/x.ts": scheme("plus"),
  "web.cdf": "1000 1",
  "3": "1\n",
});

async function plan(settings) {
  const values = Object.entries({ rate: 12, ...settings }).map(([name, all]) => [
    name,
    [all].flat().map((given) =>
      name === "uplink" ? { source: given, options: {} } : parseSetting(name, given, `--${name}`)
    ),
  ]);
  const loaded = await loadExperiment(Object.fromEntries(values), { kind: "flags", folder });
  return { ...loaded, ...planOf(loaded.experiment, loaded.schemes) };
}
const scenario = async (settings) => scenarioOf((await plan(settings)).runs[0]);

Deno.test("SCHEME+QUEUE is that sender over that queue", async () => {
  for (
    const [text, flow, queue] of [
      ["cubic+codel:targetMs=5", ["cubic"], ["codel", { targetMs: 5 }]],
      ["cubic:ecn=true+red:ecn=false", ["cubic", { ecn: true }], ["red", { ecn: false }]],
      ["cubic+codel:hystart=false", ["cubic", { hystart: false }], ["codel"]],
      ["bbr+./aqm.ts:ms=1e+1", ["bbr"], ["aqm", { ms: 10 }]],
      ["./mine.ts:gain=1e+1+aqm.ts", ["mine", { gain: 10 }], ["aqm"]],
      ["c++/x.ts+pie", ["plus"], ["pie"]],
    ]
  ) {
    const { flows: [{ scheme, params }], hops: [hop] } = await scenario({ scheme: text });
    assert.deepEqual(
      [[scheme, params], [hop.queue.id, hop.queue.params]].map((each) => each.filter(Boolean)),
      [flow, queue],
      text,
    );
  }
});

Deno.test("a plus in the name of a file, or in a parameter's free text, stays there", async () => {
  for (
    const [text, id, params] of [
      ["reno+aqm.ts", "odd"],
      ["c++/x.ts", "plus"],
      ["./mine.ts:mode=a+codel", "mine", { mode: "a+codel" }],
      ["./mine.ts:mode=./a+b.ts", "mine", { mode: "./a+b.ts" }],
    ]
  ) {
    const { flows: [flow], hops: [hop] } = await scenario({ scheme: text });
    assert.deepEqual([flow.scheme, flow.params, hop.queue.id], [id, params, id]);
  }
});

Deno.test("a competitor names the bottleneck's queue, and a reverse flow the uplink's", async () => {
  const { hops, ackHops, flows } = await scenario({
    scheme: "bbr",
    against: "cubic+codel:rttMs=20",
    reverse: "reno+./aqm.ts",
  });
  assert.deepEqual([hops[0].queue.id, ackHops[0].queue.id, flows[1].rttMs], ["codel", "aqm", 20]);
  assert.equal((await scenario({ scheme: "bbr", reverse: "abc" })).ackHops[0].queue.id, "abc");
});

Deno.test("a competitor has a source, whose sizes may come from a file", async () => {
  const against = "cubic:startS=2:source=short-flows:sizes=web.cdf:load=0.3";
  const { runs: [run] } = await plan({ scheme: "bbr", against });
  const source = { kind: "short-flows", sizes: [[1000, 1]], load: 0.3 };
  assert.deepEqual(scenarioOf(run).flows[1], { scheme: "cubic", rttMs: 100, startS: 2, source });
  assert.deepEqual(flowNames(run.setup), ["bbr", against]);
});

Deno.test("an uplink is a rate unless a file has that name, and its buffer counts bytes", async () => {
  const ackHop = async (settings) => (await scenario({ scheme: "bbr", ...settings })).ackHops[0];
  assert.deepEqual((await ackHop({ uplink: "2" })).link, { kind: "fixed", mbps: 2 });
  assert.equal((await ackHop({ uplink: "3" })).link.kind, "trace");
  const sized = { uplink: "2", "uplink-buffer": "600ms" };
  assert.deepEqual((await ackHop(sized)).queue.params, { limitBytes: 150_000 });
  assert.equal((await ackHop({ ...sized, reverse: "cubic+codel" })).bufferPackets, 100);
  assert.equal((await ackHop({ reverse: "cubic" })).bufferPackets, 250);
});

Deno.test("names that cannot be run are refused before any run", async () => {
  for (
    const [settings, message] of [
      [{ scheme: "./aqm.ts" }, /has no `controller`; to use it as a queue, write cubic\+.\/aqm.ts/],
      [{ scheme: "red" }, /"red" is only a queue; give it a sender, as in cubic\+red/],
      [{ scheme: "cubic+codle" }, /unknown queue "codle"; the nearest is "codel"/],
      [{ scheme: "cubic+codel", queue: "pie" }, /one queue, not both codel and pie/],
      [{ against: "cubic+codel,reno+pie" }, /one queue, not both codel and pie/],
      [{ scheme: "cubic+red", buffer: 10 }, /^cubic\+red: red: minPackets is 0.83/],
      [{ queue: "policer:burstBytes=100" }, /burstBytes must be a whole number from 1500/],
      [{ scheme: "cubic:receiveWindowBytes=0" }, /receiveWindowBytes must be .* from 2896/],
      [{ against: "cubic:source=short-flows:sizes=paretto:load=0.1" }, /nearest is "pareto"/],
      [{ against: "cubic:source=finite" }, /cubic: source: bytes: is missing/],
      [{ uplink: "0" }, /^--uplink: must be a number from 0.001/],
      [{ wifi: "7", reverse: "cubic" }, /^--reverse: Wi-Fi carries data in one direction only/],
      [{ wifi: "7", "uplink-buffer": 9 }, /^--uplink-buffer: Wi-Fi carries its own ACKs/],
    ]
  ) {
    await assert.rejects(() => plan({ scheme: "abc", ...settings }), (error) => {
      assert.match(error.message, message);
      return error.name === "InputError";
    });
  }
});

Deno.test("--only and --label tell a scheme from the same scheme over a queue", async () => {
  const { configs, userSchemes } = await plan({
    scheme: ["cubic", "cubic-codel", "cubic+codel:targetMs=9", "cubic+./aqm.ts"],
  });
  const place = { where: "--only", folder };
  const only = ["cubic+codel:targetMs=9", "cubic+aqm.ts"].map((text) => parseSelector(text, place));
  const labels = [parseLabel("cubic+./aqm.ts=Ours", place)];
  const { names, hidden } = viewOf({ only, labels }, configs, userSchemes);
  assert.deepEqual([...hidden], ["Cubic", "Cubic+CoDel"]);
  assert.deepEqual([...names.values()].slice(2), ["Cubic over CoDel (targetMs=9)", "Ours"]);
});
