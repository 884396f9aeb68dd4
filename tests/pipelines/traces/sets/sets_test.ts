import assert from "node:assert/strict";
import { join, relative } from "node:path";
import * as library from "../../../../mod.ts";
import { manifest } from "../../../../pipelines/traces/sets/recordings.ts";
import { findTraceSet, loadTraceSet } from "../../../../pipelines/traces/sets/sets.ts";
import { assertLink, inFolder, refusal, SAMPLES } from "../samples.ts";

const recordings = Deno.env.get("ABCSIM_TRACES");

function withFiles(files, use) {
  return inFolder((folder) => {
    for (const [name, text] of Object.entries(files)) {
      Deno.writeTextFileSync(join(folder, name), text);
    }
    return use(folder);
  });
}

Deno.test("without recordings the stand-ins are used, and a note says so", () =>
  inFolder(async (downloads) => {
    const set = await findTraceSet(undefined, { downloads });
    assert.deepEqual([set.name, set.kind, set.traces.length], ["synthetic", "synthetic", 8]);
    assert.deepEqual([set.downlink, set.uplink], [
      "syn-Verizon-short.down",
      "syn-Verizon-short.up",
    ]);
    assert.match(set.notes[0], /found no recordings/);
  }));

Deno.test("an incomplete set or a useless ABCSIM_TRACES is refused", () =>
  inFolder(async (downloads) => {
    await assert.rejects(
      findTraceSet("paper", { downloads }),
      refusal(/"paper" lacks Verizon-LTE-short.down/),
    );
    await assert.rejects(
      findTraceSet(undefined, { downloads, own: downloads }),
      refusal(/ABCSIM_TRACES: .* no complete set/),
    );
    await assert.rejects(
      findTraceSet(undefined, { downloads, own: join(downloads, "no") }),
      refusal(/ABCSIM_TRACES: .* not a folder/),
    );
    await assert.rejects(loadTraceSet("syntetic"), refusal(/the nearest is "synthetic"/));
  }));

Deno.test("a recording with the wrong blob id is refused", () =>
  withFiles(
    Object.fromEntries(manifest.sets.lte.map((name) => [name, "1\n"])),
    (downloads) =>
      assert.rejects(
        findTraceSet(undefined, { downloads }),
        refusal(/short.down: not Mahimahi's recording/),
      ),
  ));

Deno.test("the recordings form a verified set", { ignore: !recordings }, async () => {
  const set = await loadTraceSet("lte");
  assert.deepEqual(set.traces.map((trace) => trace.name), manifest.sets.lte);
  assert.deepEqual([set.kind, set.downlink], ["recorded", "Verizon-LTE-short.down"]);
});

Deno.test("a user's folder skips what is no trace, with a note", () =>
  withFiles({ "README.txt": "hello", ".hidden": "x", b: "2\n", a: "1\n" }, async (folder) => {
    Deno.mkdirSync(join(folder, "old"));
    const set = await loadTraceSet(folder);
    assert.deepEqual([set.kind, ...set.traces.map((trace) => trace.name)], ["user", "a", "b"]);
    assert.equal(set.notes.filter((note) => note.includes("skipped")).length, 3);
  }));

Deno.test("single-trace figures get the most fitting files of a folder", async () => {
  const cases = [
    [["only"], "only", "only"],
    [["a", "b", "c"], "a", "b"],
    [["a", "b.up", "c.down"], "c.down", "b.up"],
    [["A.down", "Verizon-LTE-short.down", "x.up"], "Verizon-LTE-short.down", "x.up"],
  ];
  for (const [names, downlink, uplink] of cases) {
    const set = await withFiles(
      Object.fromEntries(names.map((name) => [name, "1\n"])),
      loadTraceSet,
    );
    assert.deepEqual([set.downlink, set.uplink], [downlink, uplink]);
  }
});

Deno.test("in a mixed folder, flags reach only the files that need them", () =>
  withFiles({
    a: "1500000\n4500000\n",
    b: SAMPLES.table.text,
    c: Array.from({ length: 3000 }, (_, i) => `${i + 1}\n`).join(""),
  }, async (folder) => {
    const { traces } = await loadTraceSet(folder, { unit: "bytes/s", intervalMs: 500 });
    assertLink(traces[0], 1000, 24);
    assertLink(traces[1], 3000, 12);
    assertLink(traces[2], 3000, 12);
  }));

Deno.test("an empty folder, or one bad file in it, is refused", async () => {
  await assert.rejects(withFiles({}, loadTraceSet), refusal(/holds no trace files/));
  await assert.rejects(withFiles({ a: "1\n", b: "2\n1\n" }, loadTraceSet), refusal(/b: line 2/));
});

Deno.test("the library's set suits simulate, and says that it is synthetic", async () => {
  const { kind, traces, downlink } = await library.loadTraceSet("synthetic");
  assert.deepEqual([kind, Object.keys(traces).length], ["synthetic", 8]);
  const link = { kind: "trace", trace: downlink };
  const scenario = library.pathScenario({ scheme: "cubic", link, durationS: 5 });
  assert.ok(library.simulate(scenario, { traces }).utilization > 0.5);
});

Deno.test("the library's SET/NAME is a set of that one trace", async () => {
  const name = "syn-TMobile-driving.up";
  const { kind, traces, downlink, uplink } = await library.loadTraceSet(`synthetic/${name}`);
  assert.deepEqual([kind, downlink, uplink], ["synthetic", name, name]);
  assert.deepEqual(traces, { [name]: (await library.loadTraceSet("synthetic")).traces[name] });
});

Deno.test("the library reads a folder with the options given", () =>
  withFiles({ a: "1500000\n4500000\n" }, async (folder) => {
    const options = { unit: "bytes/s", intervalMs: 500 };
    const { kind, traces } = await library.loadTraceSet(relative(".", folder), options);
    assert.equal(kind, "user");
    assertLink({ trace: traces.a }, 1000, 24);
  }));

Deno.test("the library refuses what names no set or no trace of it", async () => {
  for (
    const [name, message] of [
      ["synthetic/syn-ATT", /^unknown trace "syn-ATT"; the nearest is "syn-ATT-driving-2016.down"/],
      ["syntetic", /^not a folder, and an unknown trace set "syntetic"; the nearest/],
      ["", /^not a folder/],
      [undefined, /^name a trace set: paper, lte, synthetic, /],
    ]
  ) await assert.rejects(library.loadTraceSet(name), refusal(message));
});
