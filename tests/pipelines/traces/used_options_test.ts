/** A file that is read with a folder's options says which of them it used. */
import assert from "node:assert/strict";
import { combinations } from "../../../pipelines/tables/stats.ts";
import { read, SAMPLES } from "./samples.ts";

const OPTIONS = {
  unit: "Mbit/s",
  column: "up",
  intervalMs: 500,
  where: "dir=ul,site=a",
  stamp: "end",
};

/** Each with the options that it needs of those above. */
const FILES = [
  [SAMPLES.ghent.text, {}],
  ["time_s,rate_kbps\n0,1500\n1,3500\n3,900\n", { stamp: "end" }],
  ["rate_kbps\n1500\n3500\n", { intervalMs: 500 }],
  ["down_rate,up,x\n12,6,1\n3,9,0\n", { unit: "Mbit/s", column: "up", intervalMs: 500 }],
  ["dir,rate_mbps\nul,1\ndl,8\nul,2\ndl,9\n", { intervalMs: 500, where: "dir=ul" }],
  ['{"down": {"mbps": [12, 3]}, "up": {"mbps": [6, 9]}}', { column: "up", intervalMs: 500 }],
];

Deno.test("a file reports the options that it used, and no others", async () => {
  for (const [text, needed] of FILES) {
    assert.deepEqual((await read(text, { ...OPTIONS, shared: true })).usedOptions, needed, text);
  }
});

Deno.test("with just those options, the file gives the same trace outside its folder", async () => {
  const subsets = combinations(Object.entries(OPTIONS).map((entry) => [[], [entry]]));
  const texts = [...FILES.map(([text]) => text), ...Object.values(SAMPLES).map(({ text }) => text)];
  let compared = 0;
  for (const [text, subset] of combinations([texts, subsets])) {
    const options = { ...Object.fromEntries(subset.flat()), shared: true };
    const inFolder = await read(text, options).catch(() => undefined);
    if (!inFolder) continue;
    const alone = await read(text, inFolder.usedOptions);
    assert.deepEqual(alone.trace, inFolder.trace, JSON.stringify([text, options]));
    compared++;
  }
  assert.ok(compared > 200, `only ${compared} could be read`);
});
