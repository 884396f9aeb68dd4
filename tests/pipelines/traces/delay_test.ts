import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { delayFromBytes, traceFromBytes } from "../../../pipelines/traces/bytes.ts";
import { optionsIn, read, refusal, SAMPLES } from "./samples.ts";

const bytesOf = (text) => new TextEncoder().encode(text);
async function delayOf(text, options) {
  const { intervalMs, oneWayMs } = await delayFromBytes(bytesOf(text), "d", options);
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
    ["t,mbps\n0,10\n1,30\n", /no column is named as a delay$/],
    ["t,rtt_ms\n0,10\n1,-1\n", /line 3: .*negative/],
    ["t,rtt_s\n0,10\n1,600\n", /line 3: .*beyond the limit/],
  ];
  for (const [text, pattern] of cases) await assert.rejects(delayOf(text), refusal(pattern));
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
