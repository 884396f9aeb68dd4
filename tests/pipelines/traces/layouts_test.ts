import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { packetsPerBin } from "../../../pipelines/traces/describe.ts";
import { parseUnit, unitInName } from "../../../pipelines/traces/tables/units.ts";
import { assertLink, read, refuses, SAMPLES } from "./samples.ts";

const SAVED_AS = {
  gzip: (text) => gzipSync(text),
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16 without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "gzipped UTF-16": (text) => gzipSync(Buffer.from(`\ufeff${text}`, "utf16le")),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "comments and blank rows": (text) => `# run 2, by bus\n\n${text.replace("\n", "\n \n# 5\n")}\n\n`,
  "no last line end": (text) => text.trimEnd(),
};

for (const [format, { text, durationMs, meanMbps }] of Object.entries(SAMPLES)) {
  Deno.test(`the ${format} layout gives its rate, however the file was saved`, async () => {
    const clean = await read(text);
    assert.equal(clean.format, format);
    assertLink(clean, durationMs, meanMbps);
    for (const [name, save] of Object.entries(SAVED_AS)) {
      assert.deepEqual((await read(save(text))).trace, clean.trace, name);
    }
  });
}

const perSecond = ({ trace }) => [...packetsPerBin(trace, 1000, trace.timesMs.at(-1))];

Deno.test("repeated Mahimahi times become counts", async () => {
  const { trace } = await read(SAMPLES.mahimahi.text);
  assert.deepEqual([...trace.timesMs], [0, 1, 3, 4, 7, 8]);
  assert.deepEqual([...trace.counts], [1, 2, 1, 2, 1, 1]);
  assertLink(await read("1\n"), 1, 12);
});

Deno.test("the Ghent layout may have its wall clock in seconds", async () => {
  assertLink(await read(SAMPLES.ghent.text.replace(/^(\d{10})\d{3}/gm, "$1")), 3000, 6);
});

Deno.test("a table gives the same trace in every dialect", async () => {
  const dialects = [
    "Drive test 2024\nRecorded,2024-05-06\n\nTIME,RATE (MBPS)\n0,1.5\n1,22.5\n2,12\n",
    "sep=;\nZeit;Durchsatz [Mbit/s]\n0;1,5\n1;22,5\n2;12\n;\n",
    't,rate_kbps\n0,"1,500.0"\n1,"22,500.0"\n2,"12,000.0"\n',
    "t;rate_kbps\n0;1.500,0\n1;22.500,0\n2;12 000,0\n",
    "Time (s)  Rate (Mb/s)\n0  1,5\n1  22,5\n2  12\n",
    "# second mbps\n0 1.5\n1 22.5 # peak\n2 12\n",
    "time,rate\nms,Mbps\n0,1.5\n1000,22.5\n2000,12\n",
    "t_ms,packets\n0,125\n1000,1875\n2000,1000\n",
    "duration_s,rateMBps\n1,0.1875\n1,2.8125\n1,1.5\n",
    '{"time_s": [0, 1, 2], "mbps": [1.5, 22.5, 12]}',
    '{"t": 0, "mbps": 1.5}\n{"t": 1, "mbps": 22.5}\n{"t": 2, "mbps": 12}\n',
    JSON.stringify({
      intervals: [1.5e6, 22.5e6, 12e6].map((rate, i) => (
        { sum: { start: i, end: i + 1, seconds: 1, bytes: rate / 8, bits_per_second: rate } }
      )),
    }),
  ];
  for (const text of dialects) {
    assert.deepEqual(perSecond(await read(text)), [125, 1875, 1000], text);
  }
});

Deno.test("times may be spelled in many ways, across midnight too", async () => {
  const spellings = [
    ["2024-01-31T23:59:59Z", "2024-02-01T00:00:00Z", "2024-02-01T01:00:01+01:00"],
    ["2024-01-31 23:59:59.5 CDT", "2024-02-01 00:00:00.5 CDT", "2024-02-01 00:00:01.5 CDT"],
    ["01.02.2024 23:59:59", "02.02.2024 00:00:00", "02.02.2024 00:00:01"],
    ["2/1/2024 11:59:59 PM", "2/2/2024 12:00:00 AM", "2/2/2024 12:00:01 AM"],
    ["31 Jan 2024 23:59:59", "1 Feb 2024 00:00:00", "1 Feb 2024 00:00:01"],
    ["20240131T235959", "20240201T000000", "20240201T000001"],
    ["20240131235959", "20240201000000", "20240201000001"],
    ["23:59:59", "00:00:00", "00:00:01"],
    ["00:59.0", "01:00.0", "01:01.0"],
    ["1706745599", "1706745600", "1706745601"],
    ["1706745599000", "1706745600000", "1706745601000"],
    ["1706745599000000", "1706745600000000", "1706745601000000"],
    ["45322.99998842593", "45323", "45323.00001157407"],
  ];
  for (const [a, b, c] of spellings) {
    assert.deepEqual(
      perSecond(await read(`time,mbps\n${a},12\n${b},0\n${c},6\n`)),
      [1000, 0, 500],
      a,
    );
  }
});

Deno.test("a schedule from 0 looks ahead, and a measurement looks back", async () => {
  assert.deepEqual(perSecond(await read("t,mbps\n0,12\n1,6\n3,24\n4,3\n")), [
    1000,
    500,
    500,
    2000,
    250,
  ]);
  assert.deepEqual(perSecond(await read("t,mbps\n1,12\n2,6\n4,24\n5,3\n")), [
    1000,
    500,
    2000,
    2000,
    250,
  ]);
});

Deno.test("G-NetTrack's clock may step back by a second", async () => {
  const text = SAMPLES["g-nettrack"].text.replace("10.59.58,3", "11.00.01,3");
  assertLink(await read(text), 4000, 12);
});

Deno.test("a pause in a G-NetTrack log is left out, and stretches no row", async () => {
  const loaded = await read(SAMPLES["g-nettrack"].text.replace("11.00.01", "11.10.01"));
  assertLink(loaded, 4000, 12);
  assert.match(loaded.how, /1 pause of 600 s left out/);
});

Deno.test("units tell bits from bytes", () => {
  const bytesOf = {
    Mbps: 125e3,
    MBps: 1e6,
    "kB/s": 1e3,
    "KiB/s": 1024,
    bps: 1 / 8,
    Bps: 1,
    pps: 1500,
  };
  for (const [name, bytes] of Object.entries(bytesOf)) {
    assert.equal(parseUnit(name).bytes, bytes, name);
  }
  assert.equal(unitInName("bytes_per_sec").perSecond, true);
  for (const name of ["Bit rate", "RATE (MB/S)", "dB", "rate (kB/min)"]) {
    assert.equal(unitInName(name), undefined, name);
  }
});

Deno.test("what is ambiguous asks for a flag, and the flag settles it", async () => {
  const cases = [
    ["1,1500000\n2,4500000\n", /--unit/, { unit: "bytes/s" }],
    ["time,throughput\n0,12\n1,36\n", /--unit/, { unit: "Mbps" }],
    ["t,up_mbps,down_mbps\n0,1,12\n1,2,36\n", /--column NAME.*"up_mbps", "down_mbps"/, {
      column: "DOWN_mbps",
    }],
    ["site,mbps\na,12\nb,36\n", /--interval MS/, { intervalMs: 1000 }],
    ["t,mbps\n0,12\n20,36\n", /steps of 20.*--interval MS/, { intervalMs: 1000 }],
    ["12.5\n35.5\n", /--unit.*--interval MS/, { unit: "Mbps", intervalMs: 1000 }],
    ["1 9 12\n2 9 36\n", /--column NUMBER/, { column: "3", unit: "Mbps" }],
  ];
  for (const [text, question, options] of cases) {
    await refuses(text, question);
    assertLink(await read(text, options), 2000, 24);
  }
  await refuses("t,mbps\n0,1\n1,2\n", /unknown column "mpbs"; the nearest is "mbps"/, {
    column: "mpbs",
  });
  await refuses("1\n", /--unit: unknown unit "furlongs"/, { unit: "furlongs" });
  await refuses("1\n", /--interval: must be above 0/, { intervalMs: -1 });
});

Deno.test("a list of rates is never taken for Mahimahi times in silence", async () => {
  for (const text of ["24\n12\n36\n", "12\n12\n12\n", "20\n22\n25\n", "1000\n2000\n8000\n"]) {
    await refuses(text, /if these are rates, give --unit and --interval/);
  }
  assert.match((await read("12\n24\n36\n")).how, /not as rates.*--unit/);
  assertLink(await read("12\n24\n36\n", { unit: "Mbps", intervalMs: 500 }), 1500, 24);
  await refuses("mbps\n12\n24\n36\n", /--interval/);
  assertLink(await read("12\n12\n12\n", { unit: "mahimahi" }), 12, 3);
});

Deno.test("the line on how a file was read tells what was assumed, filled in and skipped", async () => {
  assert.match((await read(SAMPLES.pensieve.text)).how, /Mbit\/s \(assumed/);
  assert.match(
    (await read(SAMPLES["g-nettrack"].text)).how,
    /"DL_bitrate" in kbit\/s.*1 missing value/,
  );
  assert.match((await read("Bus ride\n1\n2\n")).how, /1 line of text above the data skipped/);
  assert.match((await read(SAMPLES.table.text, { unit: "kbps" })).how, /not the header's Mbit\/s/);
  assert.match((await read(SAMPLES.ghent.text, { unit: "kbps" })).how, /do not apply/);
});
