import assert from "node:assert/strict";
import { assign } from "../../playground/assign.ts";
import { commandOf } from "../../playground/run/command.ts";
import { Files } from "../../playground/run/files.ts";
import { surveyOf } from "../../playground/run/survey.ts";
import { SMALL_TRACE } from "../support/cli.ts";

const TEXTS = {
  rates: "time_s,rate_mbps\n0,10\n1,20\n2,5\n",
  mahimahi: SMALL_TRACE,
  ratesWithoutUnit: "time_s,throughput\n0,10\n1,20\n2,5\n",
  delays: "time_s,rtt_ms\n0,20\n1,14\n2,35\n",
  oneWay: "time_s,owd_ms\n0,20\n1,14\n2,35\n",
  delaysWithoutKind: "time_s,latency_ms\n0,20\n1,14\n2,35\n",
  both: "time_s,rate_mbps,rtt_ms\n0,10,30\n1,20,40\n2,5,60\n",
  bothWithoutUnit: "time_s,throughput,rtt_ms\n0,10,30\n1,20,40\n2,5,60\n",
  pairs: "0 14.5\n1 20.2\n2 35.1\n",
  list: "1.5\n3.5\n2.5\n",
  damagedPairs: "0 14.5\n1 x\n2 35.1\n",
  damagedMahimahi: "1\n2\nx\n4\n",
  delaysWithLoss: "time_s,rtt_ms\n0,20\n1,timeout\n2,35\n",
  empty: "",
};
const FILES = {};
for (const [name, text] of Object.entries(TEXTS)) {
  FILES[name] = { name, ...await surveyOf(new Blob([text]), name) };
}

Deno.test("a file's kind is told from what the readers make of it, even if it lacks an option", () => {
  const named = (kind) => Object.keys(FILES).filter((name) => FILES[name].holds === kind).join(" ");
  assert.deepEqual(["trace", "delay", "both", "either", "neither"].map(named), [
    "rates mahimahi ratesWithoutUnit",
    "delays oneWay delaysWithoutKind delaysWithLoss",
    "both bothWithoutUnit",
    "pairs list damagedPairs",
    "damagedMahimahi empty",
  ]);
});

Deno.test("a reading with trial options is never offered for a run", () => {
  for (const name of ["ratesWithoutUnit", "delaysWithoutKind", "list"]) {
    assert.ok(Object.values(FILES[name].reads).every(({ loaded, refusal }) => !loaded && refusal));
  }
});

Deno.test("the page knows the RTT that a run takes from a delay file", async () => {
  const files = new Files({ held: [] }, "");
  const add = (kind, { name, reads }) => files.add({ name }, reads[kind]).source;
  assert.equal(files.delayRttMs({ delay: add("delay", FILES.delays) }), 14);
  assert.equal(files.delayRttMs({ delay: add("delay", FILES.oneWay) }), 28);
  // The rows without a rate are no part of a run on those rates.
  const rows = Array.from({ length: 12 }, (_, t) => t < 6 ? `${t},,20` : `${t},12,100`);
  const file = {
    name: "a",
    ...await surveyOf(new Blob([`t,mbps,rtt_ms\n${rows.join("\n")}`]), "a"),
  };
  const [trace, delay] = ["trace", "delay"].map((kind) => add(kind, file));
  assert.deepEqual([files.delayRttMs({ delay }), files.delayRttMs({ trace, delay })], [20, 100]);
});

Deno.test("files go to the same settings in either order, and a tie goes to none", () => {
  for (
    const [names, expected, awaited] of [
      ["rates delays", { trace: "rates", delay: "delays" }],
      ["delays", { delay: "delays" }],
      ["both", { trace: "both" }],
      ["both delays", { trace: "both", delay: "delays" }],
      ["both rates", {}],
      ["rates mahimahi", {}],
      ["rates mahimahi delays", { delay: "delays" }],
      ["both delays oneWay", { trace: "both" }],
      ["rates empty delays", { trace: "rates", delay: "delays" }],
      ["rates ratesWithoutUnit", { trace: "rates" }],
      ["rates bothWithoutUnit", { trace: "rates", delay: "bothWithoutUnit" }],
      ["pairs", { trace: "pairs" }],
      ["pairs delays", { trace: "pairs", delay: "delays" }],
      ["pairs rates", { trace: "rates" }],
      ["list", {}],
      ["damagedPairs", {}],
      ["rates mahimahi", { trace: "rates", uplink: "mahimahi" }, { uplink: "mahimahi" }],
      ["both", { trace: "both" }, { trace: "both" }],
    ]
  ) {
    const files = names.split(" ").map((name) => FILES[name]);
    for (const order of [files, files.toReversed()]) {
      const plan = Object.entries(assign(order, awaited)).map(([key, { name }]) => [key, name]);
      assert.deepEqual(Object.fromEntries(plan), expected, names);
    }
  }
});

Deno.test("the command warns where sim would not read the files as the page did", () => {
  const used = (setting, name, reading = {}, stamp = "") => (
    { setting, entry: { name, source: `./${name}`, group: "Your files", reading, stamp } }
  );
  const warnings = (...files) => commandOf({}, files).warnings.join("\n");
  const trace = used("trace", "a", { unit: "Mbps", where: "id=1" });
  assert.equal(warnings(trace, used("delay", "a", { unit: "ms", where: "id=1" })), "");
  assert.match(
    warnings(trace, used("delay", "b")),
    /^The command also applies --where id=1 to b.*$/,
  );
  assert.match(warnings(trace, used("uplink", "b")), /--unit Mbps to b/);
  assert.match(
    warnings(used("trace", "a"), used("delay", "a", {}, "other")),
    /Two different files/,
  );
});
