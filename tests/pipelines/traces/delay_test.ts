import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { traceFromBytes } from "../../../pipelines/traces/bytes.ts";
import { bytesOf, optionsIn, read, readDelay, refusal, rttsOf, SAMPLES } from "./samples.ts";

async function delayOf(text, options) {
  const { intervalMs, oneWayMs } = await readDelay(text, options);
  return [intervalMs, ...oneWayMs];
}

Deno.test("a delay is one way and in ms, whatever the file has", async () => {
  const cases = [
    ["10\n30\n20\n", { intervalMs: 500 }],
    ["20\n60\n40\n", { intervalMs: 500, kind: "rtt" }],
    ["0.01\n0.03\n0.02\n", { intervalMs: 500, unit: "s" }],
    ["t,mbps,rtt_ms,jitter_ms\n0,1,20,1\n0.5,1,60,1\n1,1,40,1\n"],
    ["duration_ms;One-way latency (us)\n500;10000\n500;30000\n500;20000\n"],
    ["0 10ms\n0.5 0.03s\n1 20ms\n"],
    ['{"a": {"t": [0, 0.5, 1], "owd_ms": [10, 30, 20]}, "b": [1]}'],
  ];
  for (const [text, options] of cases) {
    assert.deepEqual(await delayOf(text, options), [500, 10, 30, 20], text);
  }
  assert.deepEqual(await delayOf("duration_ms,delay_ms\n200,10\n300,30\n"), [
    100,
    10,
    10,
    30,
    30,
    30,
  ]);
});

Deno.test("an unclear delay asks for the delay's own flags", async () => {
  const cases = [
    ["10\n30\n", /^d: .*--delay-interval MS/],
    ["t,delay\n0,0.01\n1,0.03\n", /no unit.*--delay-unit/],
    ["t,latency_ms\n0,10\n1,30\n", /round trip or one way: give --delay-kind/],
    ["t,rtt_ms,owd_ms\n0,10,5\n1,30,9\n", /--delay-column NAME \("rtt_ms", "owd_ms"/],
    ["t,mbps\n0,10\n1,30\n", /no column is named as a delay, or could be one/],
    ["t,owd_ms\n0,10\n1,-1.5\n2,-2.5\n3,-0.5\n", /line 3: .*negative, as if the clocks/],
    ["t,rtt_ms\n0,0\n1,timeout\n", /holds no delay above zero/],
    ["t,rtt_ms\n0,10\n1,<1\n", /line 3: "<1".*is not a number/],
    ["t,us_east_rtt\n0,10\n1,30\n", /no unit that is clear.*--delay-unit/],
    ["t,half_rtt_ms\n0,10\n1,30\n", /--delay-kind/],
    ["# the RTT, by bus\n0 10\n1 30\n", /--delay-kind/],
    ["10:00:00,192.0.2.1,10\n10:00:01,192.0.2.1,30\n", /--delay-kind/],
    ["t rtt\n0 10 7\n1 30 5\n", /the header does not have one name for each of the 3 cells/],
    ["t,rtt_ms\n0,10\n20,30\n50,30\n", /--delay-time-unit/],
    ["t,rtt_s\n0,10\n1,600\n", /line 3: .*beyond the limit/],
  ];
  for (const [text, pattern] of cases) await assert.rejects(delayOf(text), refusal(pattern));
});

Deno.test("a delay's unit and kind come from its own name", async () => {
  const rtts = "min_rtt s1_rtt rtt_h264 srtt minRTT avgrtt RTTms PINGMIN rtt_ms_min two_way_delay";
  const names = [
    ...[...rtts.split(" "), "Round-trip time", "RTT (min)"].map((name) => [name, 1]),
    ...["rtt_us_avg", "min_rtt_us", "RTT [us] to s1", "rttUs"].map((name) => [name, 1000]),
    ...["rtt_s", "min_rtt_sec", "seconds_rtt"].map((name) => [name, 0.001]),
    ...["one-way latency", "min_owd_ms", "s1_delay"].map((name) => [name, 0.5]),
  ];
  for (const [name, scale] of names) {
    const text = `t,round,${name}\n0,1,${20 * scale}\n1,2,${60 * scale}\n`;
    assert.deepEqual(rttsOf(await readDelay(text)), [20, 60], name);
  }
  assert.deepEqual(rttsOf(await readDelay("# time rtt_ms\n0 20\n1 60\n")), [20, 60]);
  for (const column of ["time", "avg", "response_ms"]) {
    await assert.rejects(readDelay(`t,${column}\n0,20\n1,60\n`, { column }), refusal(/-kind/));
  }
});

Deno.test("a lost probe is no delay, and is counted", async () => {
  for (const lost of ["0", "0.000", "-1", "-999.0", "timeout", "Request timed out", "*", "inf"]) {
    const loaded = await readDelay(`t,rtt_ms\n0,${lost}\n1,20\n2,${lost}\n3,60\n4,40\n`);
    assert.deepEqual(rttsOf(loaded), [20, 20, 20, 60, 40], lost);
    assert.match(loaded.how, /2 of 5 probes lost.*--loss 0.4\)/, lost);
  }
  const single = await readDelay("rtt\ntimeout\n20\n-\n60\n", { intervalMs: 1000 });
  assert.deepEqual(rttsOf(single), [20, 20, 20, 60]);
  assert.match(single.how, /1 missing value.*1 of 3 probes lost/);
  const flagged = "t,rtt,status\n0,20,ok\n1,0,timeout\n2,60,ok\n3,0,timeout\n";
  assert.deepEqual(rttsOf(await readDelay(flagged)), [20, 20, 60, 60]);
  // Most probes are lost, and the others still show the unit.
  assert.deepEqual(rttsOf(await readDelay("t,rtt\n0,20\n1,0\n2,0\n3,0\n")), [20, 20, 20, 20]);
});

Deno.test("a probe's delay holds until the next probe is sent", async () => {
  const rows = [[0, 20], [1000, 60], [2000, 0], [3000, 40]]
    .map(([ms, rtt]) => ({ sent: 1.7e12 + ms, back: 1.7e12 + ms + rtt, rtt }));
  const table = (header, cells) => [header, ...rows.map(cells)].join("\n");
  const texts = [
    table("received_ms,sent_ms,rtt_ms", ({ sent, back, rtt }) => [rtt ? back : "", sent, rtt]),
    table("received_ms,sent_ms,rtt_ms", ({ sent, back, rtt }) => [rtt && back, sent, rtt]),
    table("start,end,rtt_ms", ({ sent, back, rtt }) => [sent, back, rtt]),
  ];
  for (const text of texts) assert.deepEqual(rttsOf(await readDelay(text)), [20, 60, 60, 40], text);
  const bare = table("", ({ sent, back, rtt }) => [sent, back + 1, rtt]);
  assert.deepEqual(rttsOf(await readDelay(bare, { column: "3", kind: "rtt" })), [20, 60, 60, 40]);
});

Deno.test("the delays to several hosts are not one path, in any order", async () => {
  const layouts = [
    (a, b) => [`0,${a},20`, `0.01,${b},9`, `1,${a},60`, `2,${a},40`, `2.01,${b},9`],
    (a, b) => [`0,${a},20`, `1,${a},60`, `2,${a},40`, `3,${b},9`, `4,${b},9`],
  ];
  const labels = [
    ["x", "192.0.2.1", "192.0.2.9"],
    ["x", "2001:db8::1", "2001:db8::9"],
    ["x", "a.example.org", "b.example.org"],
    ["ping_target", "near", "far"],
    ["server_id", 1, 2],
  ];
  for (const [name, a, b] of [["site", "near", "far"], ["probe_id", 7, 9]]) {
    const text = `t,${name},rtt\n0,${a},20\n1,${b},9\n2,${a},20\n3,${b},9\n`;
    await assert.rejects(readDelay(text), refusal(/holds 2 series/));
  }
  for (const rows of layouts) {
    for (const [name, a, b] of labels) {
      const text = [`t,${name},rtt_ms`, ...rows(a, b)].join("\n");
      const { message } = await readDelay(text).catch((error) => error);
      assert.match(message, /holds 2 series/, text);
      const options = optionsIn(message.split(" or ")[0]);
      assert.deepEqual(rttsOf(await readDelay(text, options)), [20, 60, 40], text);
    }
  }
  const one = "t,client,host,rtt\n0,192.0.2.1,a.org,20\n1,192.0.2.2,,lost\n2,192.0.2.2,a.org,40\n";
  assert.deepEqual(rttsOf(await readDelay(one)), [20, 20, 40]);
  assert.match((await readDelay(one, { where: "hots=a.org" })).how, /--where names no column here/);
});

Deno.test("a table that gives its rates gives its delays too", async () => {
  const steppingBack = "Timestamp,DL_bitrate,PINGAVG,PINGMIN\n" +
    ["00,9,20,1", "02,9,-,-", "01,9,60,1", "03,9,40,1"].map((row) => `2021.03.04_11.00.${row}\n`)
      .join("");
  assert.deepEqual(rttsOf(await readDelay(steppingBack)), [20, 20, 60, 40]);
  await assert.rejects(readDelay("1\n", { stamp: "middle" }), refusal(/--stamp: .*"middle"/));
  assert.match((await readDelay("Bus ride, day two\n0 9\n1 9\n")).how, /1 line of text above/);
});

Deno.test("the flags in the note on an unused delay read that delay", async () => {
  const cases = [
    ["t,mbps,RTT (ms)\n0,12,20\n0.5,12,60\n", {}],
    ["24Mbps 20ms 0.00\n6Mbps 60ms 0.01\n", { intervalMs: 500 }],
    [
      '{"up": {"trace_pattern": [{"duration": 500, "capacity": 900, "rtt": 20}, {"duration": 500, "capacity": 900, "rtt": 60}]}}',
      {},
    ],
  ];
  for (const [text, options] of cases) {
    const [{ note }] = (await read(text, options)).unused;
    assert.deepEqual(await delayOf(text, optionsIn(note)), [500, 10, 30], note);
  }
  assert.match((await read("t,mbps,owd_ms\n0,12,20\n1,12,20\n")).unused[0].note, /--rtt 40$/);
});

Deno.test("bytes in memory give what the file gives, gzipped or not", async () => {
  for (const { text } of Object.values(SAMPLES)) {
    const fromDisk = await read(text);
    assert.deepEqual(await traceFromBytes(bytesOf(text), "sample"), fromDisk);
    assert.deepEqual(await traceFromBytes(new Blob([gzipSync(text)]), "sample"), fromDisk);
  }
  await assert.rejects(
    traceFromBytes(gzipSync("1\n2\n").subarray(0, 14), "a"),
    refusal(/^a: cannot unzip/),
  );
});

Deno.test("nothing beneath the reader of bytes needs Deno or Node", () => {
  const files = new Set([new URL("../../../pipelines/traces/bytes.ts", import.meta.url).href]);
  for (const file of files) {
    const source = Deno.readTextFileSync(new URL(file));
    assert.doesNotMatch(source, /"node:|\bDeno\./, file);
    for (const [, path] of source.matchAll(/from "(\.[^"]+)"/g)) {
      files.add(new URL(path, file).href);
    }
  }
  assert.ok(files.size > 20);
});
