import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { describeTrace, toRateTable } from "../../../pipelines/traces/describe.ts";
import {
  assertLink,
  optionsIn,
  ratesOf,
  read,
  readAsAdvised,
  refuses,
  SAMPLES,
} from "./samples.ts";

const RATES = [12, 0.6, 24];
const lines = (header, rows) => `${[header, ...rows].join("\n")}\n`;
async function allGive(rates, texts, options) {
  for (const text of texts) {
    const loaded = await read(typeof text === "string" ? text : JSON.stringify(text), options);
    assert.deepEqual(ratesOf(loaded), rates, JSON.stringify(text));
  }
}

Deno.test("a unit beside a value is that value's", async () => {
  await allGive(RATES, [
    "t,rate\n0,12 Mbps\n1,600kbit/s\n2,3 MB/s\n",
    "t,value,unit\n0,12,Mbps\n1,600,kbps\n2,0.024,Gbps\n",
    "t,unit,value\n0,Mbps,12\n1,kbps,600\n2,Gbps,0.024\n",
    "t;rate_mbps\n0;12\n1;600,0 kbps\n2;24\n",
    "0s 12mbit\n1000ms 600kbit\n2s 24mbit\n",
    "time_ms rate\n0 12 Mbps\n1000 600 kbps\n2000 24 Mbps\n",
    "1 1.5 MB 12 Mbps\n2 75 kB 600 kbps\n3 3 MB 24 Mbps\n",
    "t,rate_mbps,country\n0,12,GB\n1,0.6,GB\n2,24,GB\n",
    [[12, "Mbps"], [600, "kbps"], [24, "Mbps"]].map(([value, unit], t) => ({
      t,
      rate: { value, unit },
    })),
  ]);
  await allGive(RATES, ["12Mbps\n600kbps\n24Mbps\n"], { intervalMs: 1000, unit: "Mbps" });
  assertLink(await read("t_ms,rate_mbit\n0,12\n100,12\n"), 200, 12);
  await refuses("t,rate\n0,12 Mbps\n1,600\n", /line 3: "600".*has no unit, though others have/);
});

Deno.test("a summary row is no sample", async () => {
  await allGive(RATES, [
    "t,mbps\n0,12\n1,0.6\n2,24\nAverage,12.2\n",
    "start,end,mbps\n0,1,12\n1,2,0.6\n2,3,24\n0,3,99\n0,3.04,98\n",
    "Interval,mbps\n0.0-1.0,12\n1.0-2.0,0.6\n2.0-3.0,24\n0.0-3.0,99\n",
    "time,duration,mbps\n1,1,12\n2,1,0.6\n3,1,24\n3,3,99\n",
  ]);
  await allGive(RATES, ["t,mbps\n0,12\n1,0.6\n2,24\n,36.6\n"], { intervalMs: 1000 });
  await allGive(RATES, [
    "7,0.0-1.0,12\n7,1.0-2.0,0.6\n7,2.0-3.0,24\n7,0.0-3.0,99\n",
    "0 1 12\n1 2 0.6\n4 5 24\n",
  ], { column: "3", unit: "Mbps" });
  const loaded = await read("n,mbps\n1,12\n2,0.6\n3,24\ntotal,36.6\n", { intervalMs: 1000 });
  assert.deepEqual(ratesOf(loaded), RATES);
  assert.match(loaded.how, /1 summary row left out/);
});

Deno.test("a series is found anywhere in JSON, and its time axis is not it", async () => {
  const records = RATES.map((mbps, t) => ({ t, mbps }));
  await allGive(RATES, [
    { tags: ["a"], size: [1, 2], run: { samples: records } },
    { runs: [{ name: "a", samples: records }] },
    { time: [0, 1, 2], link: { mbps: RATES, rtt_ms: [9] } },
    { rate_mbps: RATES.map((mbps, t) => [t, mbps]), rtt: [[0, 1.5], [1, 2.5]] },
    { columns: ["t", "kbps"], data: RATES.map((mbps, t) => [t, mbps * 1000]) },
  ]);
  const both = JSON.stringify({ up: { samples: [{ t: 0, mbps: 1 }] }, down: { samples: records } });
  await refuses(both, /several series.*--column NAME \("up.samples.mbps", "down.samples.mbps"/);
  await allGive(RATES, [both], { column: "down.samples.mbps" });
  await allGive(RATES, [both], { column: "down" });
  const options = { unit: "Mbps", intervalMs: 1000 };
  await allGive(RATES, [{ y: RATES, x: [1, 2, 3] }, {
    results: { down: RATES },
    x_values: [1, 2, 3],
  }], options);
  await refuses(
    '{"x_values": [1, 2, 3], "ping_ms": [9, 8, 9]}',
    /no column is named as a rate/,
    options,
  );
  await refuses('{"a": [9, 8, 9], "b": [1, 2, 3]}', /--column NAME \("a"\)$/, options);
});

Deno.test("a pause is left out and told, and --stamp keeps it", async () => {
  const times = [0, 1, 2, 3, 24, 25, 26];
  for (const [header, from, stampedMs] of [["t,mbps", 0, 27_000], ["t,mbps", 1.7e9, 27_000]]) {
    const text = lines(header, times.map((t) => `${from + t},12`));
    const loaded = await read(text);
    assertLink(loaded, 7000, 12);
    assert.match(loaded.how, /1 pause of 20 s left out/);
    assertLink(await read(text, optionsIn(loaded.how)), stampedMs, 12);
  }
  assertLink(await read(lines("", times.map((t) => `${t}.0 12.0`))), 6000, 12);
  const spans = await read(lines("t,duration_s,mbps", times.map((t) => `${t},1,12`)));
  assert.match(spans.how, /1 pause of 20 s/);
  const blanks = await read(
    lines("t,mbps", [..."0123456789ab"].map((_, t) => `${t},${t > 2 && t < 8 ? "" : 12}`)),
  );
  assertLink(blanks, 7000, 12);
  assert.match(blanks.how, /1 pause of 5 s left out, where the values are missing/);
});

Deno.test("a long step of a schedule or of Pensieve's is no pause", async () => {
  assertLink(await read("t,mbps\n0,12\n1,12\n2,12\n600,12\n601,12\n"), 602_000, 12);
  assertLink(
    await read("0.0 12.0\n1.1 12.0\n2.0 12.0\n3.2 12.0\n90.0 12.0\n91.0 12.0\n"),
    91_000,
    12,
  );
});

Deno.test("runs whose time starts again are joined", async () => {
  const run = (label) => RATES.map((mbps, t) => `${t},${mbps}${label}`);
  const texts = [
    lines("t,mbps", run("")).repeat(2),
    lines("t,mbps,run", [...run(",1"), ...run(",2")]),
  ];
  await allGive([...RATES, ...RATES], texts);
  assert.match((await read(texts[0])).how, /2 runs are joined/);
  await refuses("t,mbps\n0,1\n1,1\n2,1\n3,1\n0,1\n5,1\n6,1\n", /line 6: .*must be sorted/);
});

Deno.test("series that share their times are not averaged, and the advice picks one", async () => {
  const mixed = (a, b, lag = 0) =>
    RATES.flatMap((mbps, t) => [`${t},${a},${mbps}`, `${t + lag},${b},48`]);
  for (
    const text of [
      lines("t,direction,mbps", mixed("down", "up")),
      lines("t,kind,mbps", mixed("DL", "UL", 0.01)),
      lines("t,stream,mbps", mixed(5, 7, 0.01)),
      lines("t,Mobile net,mbps", mixed("Net A", "Net B")),
      lines("t,net,mbps", mixed("a", "b").sort((x, y) => x[2].localeCompare(y[2]))),
      lines("t,net,duration_s,mbps", mixed("a,1", "b,1")),
    ]
  ) assert.deepEqual(ratesOf(await readAsAdvised(text, /holds 2 series/)), RATES, text);
  await refuses(
    "t,mbps\n1,48\n1,6\n2,47\n2,5\n3,48\n3,6\n",
    /2 rows share each time(?!.*--interval)/,
  );
  assertLink(await readAsAdvised("t,mbps\n1,12\n1,12\n2,24\n2,24\n", /share each time/), 2000, 18);
  assertLink(await read("t,mbps\n10:00:01,12\n10:00:01,12\n10:00:02,24\n10:00:02,24\n"), 2000, 18);
  await refuses("t,mbps\n0,12\n5,12\n5,6\n9,6\n", /each step twice/);
  await allGive(RATES, [
    "x,y,t,mbps\n3,1,0,12\n5,1,1,0.6\n9,1,2,24\n",
    "t,link_quality,mbps\n0,3,12\n1,4,0.6\n2,3,24\n",
  ]);
  await refuses("t,net,mbps\n0,a,1\n", /no row has "net=c"/, { where: "net=c" });
});

Deno.test("Pensieve's loss of its first row is told, and the flag in the note undoes it", async () => {
  const text = "0 2.4\n5 24.6\n10 6\n";
  const loaded = await read(text);
  assertLink(loaded, 10_000, 15.3);
  assert.match(loaded.how, /first row only marks the start/);
  assertLink(await read(text, { stamp: optionsIn(loaded.how).stamp }), 15_000, 11);
});

Deno.test("no flag is offered that would give a wrong rate", async () => {
  await refuses("t,mbps\n0,12\n20,6\n40,3\n90,3\n", /steps of 20 but no unit; name the unit/);
  await refuses("duration,mbps\n20,12\n50,6\n", /no unit; name the unit/);
  const across = (cell) => Array.from({ length: 8 }, (_, i) => cell(i)).join(",");
  const sideways = [
    `time,${across((i) => i)}\nmbps,${across(() => 6)}\n`,
    lines(`run,${across((i) => `t${i}`)}`, Array(30).fill(`1,${across(() => 6)}`)),
    `[[${across((i) => i)}], [${across(() => 6)}]]`,
  ];
  for (const text of sideways) await refuses(text, /along the rows(?!.*--)/);
  await refuses(`${across(() => 6)}\n`, /along the rows/, {
    column: "2",
    unit: "Mbps",
    intervalMs: 9,
  });
  await refuses(lines("", Array.from({ length: 30 }, (_, i) => `${i} ${i}000`)), /running total/);
});

Deno.test("a file of another kind is named, gzipped or not", async () => {
  const tar = Buffer.alloc(1024);
  tar.write("a.csv");
  tar.write("ustar", 257);
  const kinds = [
    [gzipSync(tar), /a tar archive/],
    ["\n\r\r\n\x1c\0\0\0M<+\x1a", /packet capture/],
    ["PK\x03\x04\x14\0\0\0[Content_Types].xml", /spreadsheet/],
    [Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0]), /Zstandard/],
    ["<!DOCTYPE html>\n<p>404</p>", /web page/],
  ];
  for (const [content, pattern] of kinds) await refuses(content, pattern);
});

Deno.test("Pantheon's delays lose their propagation, and a packet that never left is a drop", async () => {
  const log =
    "# init timestamp: 1.5\n0.400 # 1500\n0.500 + 1500 1\n0.600 + 1500 1\n0.700 + 1500 2\n" +
    "20.400 # 1500\n20.500 - 1500 20.000 1\n30.400 # 1500\n30.600 - 1500 30.000 1\n";
  const { mean_mbps, mean_queue_ms, p95_queue_ms, drops } = describeTrace(await read(log));
  assert.deepEqual([mean_mbps, mean_queue_ms, p95_queue_ms, drops], [1.2, 5, 10, 1]);
});

Deno.test("a trace written as a table reads back with its period and its mean", async () => {
  assert.equal(
    toRateTable((await read("duration_ms,mbps\n100,12\n50,6\n")).trace),
    "time_s,rate_mbps,duration_s\n0,12,0.1\n0.1,6,0.05\n",
  );
  for (const { text, durationMs, meanMbps } of Object.values(SAMPLES)) {
    assertLink(await read(toRateTable((await read(text)).trace)), durationMs, meanMbps);
  }
});
