/** A stretch without samples is an outage if the link is down beside it, and otherwise a pause. */
import assert from "node:assert/strict";
import { ratesOf, read, readDelay, rttsOf } from "./samples.ts";

const repeated = (value, count) => Array(count).fill(value);
/** 0.12 Mbit/s is 10 packets a second, and about 1% of the mean. */
const LOW = 0.12;

/** Five rows a second apart, `gapS` without any, and five more. `row` writes one from its start. */
function gapped(before, after, gapS, header, row) {
  const rates = [...repeated(12, 4), before, after, ...repeated(12, 4)];
  const rows = rates.map((mbps, i) => row(i < 5 ? i : i + gapS, mbps));
  return [header, ...rows].join("\n");
}

const WITH_TIMES = {
  schedule: ["t,mbps", (s, mbps) => [s, mbps]],
  measurement: ["t,mbps", (s, mbps) => [1.7e9 + s, mbps]],
  amounts: ["t,bytes", (s, mbps) => [s + 1, mbps * 125_000]],
  pensieve: ["", (s, mbps) => `${s + 1}.0 ${mbps.toFixed(2)}`],
  "g-nettrack": ["Timestamp,DL_bitrate", (s, mbps) => [1.7e9 + s, mbps * 1000]],
};

Deno.test("a gap beside a rate near zero stays, and carries that rate", async () => {
  for (const [name, layout] of Object.entries(WITH_TIMES)) {
    const low = name === "amounts" ? 0 : LOW;
    for (const [before, after] of [[low, low], [low, 12], [12, low]]) {
      const loaded = await read(gapped(before, after, 90, ...layout));
      const expected = [
        ...repeated(12, 4),
        before,
        ...repeated(low, 90),
        after,
        ...repeated(12, 4),
      ];
      assert.deepEqual(ratesOf(loaded), expected, name);
      assert.match(loaded.how, /1 outage of 90 s/);
      assert.doesNotMatch(loaded.how, /pause/);
    }
    assert.equal(ratesOf(await read(gapped(1.2, 1.2, 90, ...layout))).length, 10, name);
  }
});

Deno.test("a long gap, or one between stated lengths, needs a low rate on both sides", async () => {
  const stated = ["start,end,mbps", (s, mbps) => [s, s + 1, mbps]];
  for (const [gapS, layout] of [[400, WITH_TIMES.measurement], [20, stated]]) {
    assert.equal(ratesOf(await read(gapped(0, 0, gapS, ...layout))).length, 10 + gapS);
    assert.equal(ratesOf(await read(gapped(12, 0, gapS, ...layout))).length, 10);
  }
});

Deno.test("missing rates beside a rate near zero are an outage too", async () => {
  const rates = [...repeated(12, 6), ...repeated("", 5), 0, 12];
  const loaded = await read(["t,mbps", ...rates.map((mbps, t) => [t, mbps])].join("\n"));
  assert.deepEqual(ratesOf(loaded), rates.map(Number));
  assert.match(loaded.how, /1 outage of 5 s/);
});

Deno.test("a gap beside a lost probe stays", async () => {
  const text = gapped("lost", 12, 20, "t,rtt_ms", (s, ms) => [s, ms]);
  assert.deepEqual(rttsOf(await readDelay(text)), repeated(12, 30));
});
