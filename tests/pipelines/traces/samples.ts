/** Small samples of each layout, and ways to read them. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { InputError } from "../../../core/input/errors.ts";
import { traceMeanMbps, tracePeriodMs } from "../../../core/trace.ts";
import { delayFromBytes } from "../../../pipelines/traces/bytes.ts";
import { packetsPerBin } from "../../../pipelines/traces/describe.ts";
import { readTrace } from "../../../pipelines/traces/read.ts";

export async function inFolder(use) {
  const folder = Deno.makeTempDirSync({ prefix: "abcsim-traces-" });
  try {
    return await use(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** The file's name has no extension, as layouts must be told from the content. */
export function read(content, options = {}) {
  return inFolder((folder) => {
    const path = join(folder, "sample");
    Deno.writeFileSync(
      path,
      typeof content === "string" ? new TextEncoder().encode(content) : content,
    );
    return readTrace(path, options);
  });
}

export function refusal(pattern) {
  return (error) => {
    assert.ok(error instanceof InputError, error.stack);
    assert.match(error.message, pattern);
    return true;
  };
}

export const refuses = (content, pattern, options = {}) =>
  assert.rejects(read(content, options), refusal(pattern));

export function assertLink({ trace }, durationMs, meanMbps) {
  assert.equal(tracePeriodMs(trace), durationMs);
  assert.ok(Math.abs(traceMeanMbps(trace) / meanMbps - 1) < 1e-9, `${traceMeanMbps(trace)} Mbit/s`);
}

/** Each worked out by hand: 12 Mbit/s is one packet a millisecond, or 1 500 000 bytes a second. */
export const SAMPLES = {
  mahimahi: { text: "0\n1\n1\n3\n4\n4\n7\n8\n", durationMs: 8, meanMbps: 12 },
  // The first row only marks the start: (6 × 0.5 + 1.5 × 2 + 12 × 1.5) / 4.
  pensieve: { text: "0.0\t99.5\n0.5\t6.0\n2.5\t1.5\n4.0\t12.0\n", durationMs: 4000, meanMbps: 6 },
  ghent: {
    text: "1500000000500 500 50.11 4.25 1500000 500\n1500000001500 1500 50.12 4.26 0 1000\n" +
      "1500000003000 3000 50.13 4.27 750000 1500\n",
    durationMs: 3000,
    meanMbps: 6,
  },
  "g-nettrack": {
    text: "Timestamp,Speed,NetworkMode,SNR,DL_bitrate,UL_bitrate\n" +
      "2021.03.04_10.59.58,0,LTE,-,12000,120\n2021.03.04_10.59.58,3,LTE,-,6000,120\n" +
      "2021.03.04_11.00.00,5,5G,7,-,120\n2021.03.04_11.00.01,5,5G,7,24000,120\n",
    durationMs: 4000,
    meanMbps: 12,
  },
  json: {
    text: '[\n{"duration_ms": 1000, "bandwidth_kbps": 3000, "latency_ms": 20},\n' +
      '{"duration_ms": 3000, "bandwidth_kbps": 15000, "latency_ms": 20}\n]\n',
    durationMs: 4000,
    meanMbps: 12,
  },
  table: {
    text: "time,cell,Throughput (Mbit/s),loss rate\n0,a,1.5,0\n1,a,22.5,0.1\n2,b,12,0\n",
    durationMs: 3000,
    meanMbps: 12,
  },
  saturator: {
    text: [[0, "DATA"], [1.5, "DATA"], [1.7, "ACK"], [1.9, "DATA"], [8.2, "DATA"]].map((
      [ms, kind],
    ) =>
      `X ${kind} RECEIVED senderid=7, seq=1, send_time=1, ` +
      `recv_time=${1_600_000_000_000_000_001n + BigInt(Math.round(ms * 1e6))}, 1delay=0.02\n`
    ).join(""),
    durationMs: 8,
    meanMbps: 6,
  },
  "mm-link": {
    text: "# mahimahi mm-link (Uplink)\n# base timestamp: 90\n100 + 1504\n100 + 1504\n101 + 752\n" +
      "102 # 1504\n102 - 1504 2\n103 d 2 3008\n104 # 1504\n104 - 1504 4\n106 # 1504\n106 - 752 9\n" +
      "112 # 1504\n",
    durationMs: 12,
    meanMbps: 4,
  },
};

/** The options that the flags in a text stand for, as a shell would split them. */
export function optionsIn(text) {
  const flags = text.matchAll(
    /--(?:delay-)?(unit|column|interval|where|stamp|kind|decimal|time-\w+) (?:'([^']*)'|([^\s),]+))/g,
  );
  return Object.fromEntries([...flags].map(([, flag, quoted, bare]) => {
    const name = flag.replace(/-(.)/, (_, letter) => letter.toUpperCase());
    return flag === "interval" ? ["intervalMs", Number(bare)] : [name, quoted ?? bare];
  }));
}

export const bytesOf = (text) => new TextEncoder().encode(text);

export const readDelay = (text, options) => delayFromBytes(bytesOf(text), "d", options);

/** The RTT in the middle of each step, to the microsecond. */
export function rttsOf({ intervalMs, oneWayMs }, stepMs = 1000) {
  return Array.from(
    { length: Math.round(intervalMs * oneWayMs.length / stepMs) },
    (_, i) => Math.round(2000 * oneWayMs[Math.floor((i + 0.5) * stepMs / intervalMs)]) / 1000,
  );
}

/** Reads a file that must be refused, and then again with the first flag that the refusal gives. */
export async function readAsAdvised(content, pattern, options = {}) {
  const error = await read(content, options).then(() => assert.fail("was read"), (error) => error);
  refusal(pattern)(error);
  return await read(content, { ...options, ...optionsIn(error.message.split(" or --")[0]) });
}

/** The rate in each second, in Mbit/s. */
export function ratesOf({ trace }) {
  return [...packetsPerBin(trace, 1000, tracePeriodMs(trace))].map((packets) =>
    packets * 12 / 1000
  );
}
