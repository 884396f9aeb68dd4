import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { InputError } from "../../../core/input/errors.ts";
import { describeTrace } from "../../../pipelines/traces/describe.ts";
import { TRACE_LIMITS } from "../../../pipelines/traces/text/limits.ts";
import { readTrace } from "../../../pipelines/traces/read.ts";
import { inFolder, read, refusal, refuses, SAMPLES } from "./samples.ts";

Deno.test("a bad trace is refused with its file, line and cause", async () => {
  const cases = [
    ["", /sample: is empty/],
    ["# nothing\n\n", /sample: is empty/],
    ["1\n5\n\n3\n", /sample: line 4: 3 follows 5.*sorted/],
    ["0\n0\n", /sample: line 1: every time is zero/],
    ["1\n2\n3\nx\n4\n5\n6\n", /line 4: "x" is not a whole number/],
    ["t,mbps\n0,0\n1,0\n", /every value in column "mbps" is zero/],
    ["t,mbps\n0,1\n2,1\n1,1\n", /line 4: "1" in column "t" is earlier/],
    ["t,mbps\n0,1\n1,-2\n", /line 3: "-2" in column "mbps" is negative/],
    ["t,mbps\n0,#DIV/0!\n1,2\n2,2\n", /line 2: "#DIV\/0!" in column "mbps" is not a number/],
    ["t,mbps\n0,1\n1,2\n2,3\n3,4,5\n", /line 5: 3 cells where the rows above have 2/],
    ["t;kbps\n0;1.500\n1;900\n", /line 2: "1.500".*fraction or thousands/],
    ["t,rate\n0,12 Mbps\n1,6 mph\n", /line 3: "6 mph" in column "rate" is in no unit of rate/],
    ["t,bps\n0,1\n1,1\n", /never delivers a whole packet/],
    [
      `t,bytes\n${Array.from({ length: 30 }, (_, i) => `${i},${i}000\n`).join("")}`,
      /running total/,
    ],
    ['[{"duration_ms": 1', /not valid JSON/],
    ["# base timestamp: 0\n1 # 1504\n2 - 15", /line 3: .*cut short/],
    ["ACK RECEIVED recv_time=5, rtt=1\n", /only ACKs/],
    [Buffer.from("PK\x03\x04\x14\0\0\0\x08\0"), /a zip archive/],
    [gzipSync("1\n2\n").subarray(0, 14), /cannot unzip/],
  ];
  for (const [content, pattern] of cases) await refuses(content, pattern);
  await inFolder(async (folder) => {
    await assert.rejects(
      readTrace(join(folder, "gone")),
      refusal(/gone: cannot read: no such file/),
    );
    await assert.rejects(readTrace(folder), refusal(/is a folder/));
  });
});

Deno.test("a rate, duration or line beyond its limit is refused", async () => {
  await refuses("t,gbps\n0,1\n1,101\n", /line 3: the rate is beyond the limit of 100000 Mbit\/s/);
  await refuses("1\n".repeat(9000), /line 8335: the rate is beyond the limit/);
  await refuses("1\n86400001\n", /line 2: .*beyond the limit of 86400 s/);
  await refuses("time_s,mbps\n0,1\n90000,1\n", /line 2: .*beyond the limit of 86400 s/);
  await refuses("7".repeat(70_000), /line is longer than the limit/);
});

Deno.test("an oversized file is refused before it is read, gzipped or not", () =>
  inFolder(async (folder) => {
    const path = join(folder, "huge");
    Deno.writeTextFileSync(path, "1\n");
    Deno.truncateSync(path, TRACE_LIMITS.fileBytes + 1);
    await assert.rejects(readTrace(path), refusal(/larger than the limit of 2048 MiB/));
    const zipped = Buffer.concat([gzipSync("1\n"), Buffer.alloc(3_000_000)]);
    zipped.writeUInt32LE(TRACE_LIMITS.fileBytes + 1, zipped.length - 4);
    await refuses(zipped, /2048 MiB for a trace after unzipping/);
    await refuses(
      gzipSync(`[${" ".repeat(TRACE_LIMITS.jsonBytes)}]`.replace(" ", "1"), { level: 1 }),
      /64 MiB for JSON/,
    );
  }));

Deno.test("line numbers stay right across the pieces of a long CRLF file", async () => {
  const lines = Array.from({ length: 200_000 }, (_, i) => `${i}\r\n`);
  await refuses(gzipSync(`${lines.join("")}5\r\n`), /line 200001: 5 follows 199999/);
});

const SCRAPS = [
  ...'\n,;\t "#-.0159e:[]{}\0é',
  "1e999",
  "NaN",
  "9999999999999999999999",
  "\n\n",
  "",
];
const damage = fc.array(
  fc.record({
    at: fc.nat(),
    cut: fc.oneof(fc.nat(3), fc.nat(300)),
    put: fc.constantFrom(...SCRAPS),
  }),
  { minLength: 1, maxLength: 4 },
);

function damaged(bytes, edits) {
  return edits.reduce((result, { at, cut, put }) => {
    const start = at % (result.length + 1);
    return Buffer.concat([
      result.subarray(0, start),
      Buffer.from(put),
      result.subarray(start + cut),
    ]);
  }, Buffer.from(bytes));
}

function assertSound(loaded) {
  const { timesMs, counts } = loaded.trace;
  assert.equal(timesMs.length, counts.length);
  assert.ok(timesMs.at(-1) > 0);
  assert.ok(timesMs.every((time, i) => i === 0 || (time > timesMs[i - 1] && counts[i - 1] > 0)));
  const { format: _, ...numbers } = describeTrace(loaded);
  assert.ok(numbers.mean_mbps > 0);
  assert.ok(Object.values(numbers).every((value) => value === null || Number.isFinite(value)));
  assert.doesNotMatch(loaded.how, /\n/);
}

const contents = { ...SAMPLES, gzipped: { text: gzipSync(SAMPLES.table.text) } };
for (const [format, { text }] of Object.entries(contents)) {
  Deno.test(`a damaged ${format} sample is read soundly or refused in one line`, async () =>
    await fc.assert(
      fc.asyncProperty(damage, (edits) =>
        read(damaged(text, edits)).then(assertSound, (error) => {
          if (!(error instanceof InputError)) throw error;
          assert.match(error.message, /^\S+sample: [^\n]+$/);
        })),
      { seed: 6, numRuns: 80 },
    ));
}
