import assert from "node:assert/strict";
import {
  assertLink,
  ratesOf,
  read,
  readAsAdvised,
  readDelay,
  refusal,
  refuses,
  rttsOf,
} from "./samples.ts";

const row = (id, from, to, mbps, rest = "") =>
  `[${id}]  ${from.toFixed(2)}-${to.toFixed(2)}  sec  1.00 MBytes  ${mbps} Mbits/sec  ${rest}\n`;
const rows = (id, rates, rest) => rates.map((mbps, i) => row(id, i, i + 1, mbps, rest)).join("");
const header = (rest = "") => `[ ID] Interval           Transfer     Bitrate   ${rest}\n`;
const CONNECTED = "[  5] local 192.0.2.2 port 40000 connected to 192.0.2.1 port 5201\n";
const CLIENT = `Connecting to host 192.0.2.1, port 5201\n${CONNECTED}`;
const SERVER = `Server listening on 5201\nAccepted connection from 192.0.2.2\n${CONNECTED}`;
const RATES = [12, 24, 6];
const summary = (id) =>
  `- - - - -\n${header()}${row(id, 0, 3, 99, "0 sender")}${row(id, 0, 3.04, 98, "receiver")}`;
const TCP = CLIENT + header("Retr  Cwnd") + rows("  5", RATES, "0  90 KBytes") + summary("  5");
const UDP_SENDER = CLIENT + header("Total Datagrams") + rows("  5", [96, 96, 96], "8000") +
  header("Jitter  Lost/Total Datagrams") + row("  5", 0, 3, 96, "0.1 ms  9/24000 (1%)");
const UDP_RECEIVER = SERVER + header("Jitter  Lost/Total Datagrams") +
  rows("  5", RATES, "0.2 ms  9/800 (1%)");

Deno.test("iperf's text gives its intervals, whatever its options", async () => {
  const parallel = RATES.map((mbps, i) =>
    row("  5", i, i + 1, mbps / 3) + row("  7", i, i + 1, mbps * 2 / 3) +
    row("SUM", i, i + 1, mbps) + "- - - -\n"
  ).join("");
  const texts = {
    plain: TCP,
    parallel: CLIENT + parallel + summary("SUM"),
    timestamps: TCP.replace(/^(?=.)/gm, "Mon May  6 09:00:01 2024 "),
    omitted: CLIENT + rows("  5", [3, 3], "(omitted)") + rows("  5", RATES) + summary("  5"),
    "only the rows": rows("  5", RATES),
    "version 2, whose summary has no label": rows("  3", RATES) + row("  3", 0, 3.1, 99),
    "UDP receiver": UDP_RECEIVER,
    "UDP with the server's output": `${UDP_SENDER}\nServer output:\n${UDP_RECEIVER}`,
    "TCP with the server's output": `${TCP}\nServer output:\n${SERVER}${header()}${
      rows("  5", [9, 9, 9])
    }`,
  };
  for (const [name, text] of Object.entries(texts)) {
    assert.deepEqual(ratesOf(await read(text)), RATES, name);
  }
  // 375 KBytes are 384 000 bytes, or 256 packets.
  assertLink(await read(rows("  5", [375, 375]).replaceAll("Mbits", "KBytes")), 2000, 3.072);
});

Deno.test("iperf's runs are joined, and its directions are not", async () => {
  const twice = await read(TCP + TCP);
  assert.deepEqual(ratesOf(twice), [...RATES, ...RATES]);
  assert.match(twice.how, /2 runs joined/);
  const both = RATES.map((mbps, i) =>
    row("  5][TX-C", i, i + 1, mbps) + row("  7][RX-C", i, i + 1, 48)
  ).join("");
  const reverse = CLIENT.replace("\n", "\nReverse mode, remote host is sending\n") +
    rows("  5", [48, 48, 48]);
  const served = SERVER + header() + rows("  5", RATES) + SERVER + header("Retr") +
    rows("  5", [48, 48, 48]);
  for (const text of [CLIENT + both, TCP + reverse, served]) {
    assert.deepEqual(ratesOf(await readAsAdvised(text, /2 directions/)), RATES);
    assert.deepEqual(ratesOf(await read(text, { where: "direction=download" })), [48, 48, 48]);
  }
  const unsummed = both.replace(/\[.X-C\]/g, "");
  assert.deepEqual(ratesOf(await readAsAdvised(unsummed, /2 streams/)), RATES);
});

Deno.test("an offered rate, a lone summary and a line cut short are refused", async () => {
  await refuses(UDP_SENDER, /UDP sender offered/);
  await refuses(rows("  5", [96, 96], "8000"), /UDP sender offered/);
  await refuses(
    `Client connecting to 192.0.2.1, UDP port 5001\n[ ID] Interval Transfer Bandwidth\n${
      rows("  3", RATES)
    }`,
    /UDP sender offered/,
  );
  await refuses(CLIENT + summary("  5"), /summary but no intervals/);
  await refuses(row("  3", 0, 10, 12), /summary but no intervals/);
  await refuses(
    `${rows("  5", RATES)}[  5]  3.00-4.00  sec  1.00 MBytes  1`,
    /line 4: .*cut short/,
  );
  assert.match((await read(UDP_RECEIVER.replaceAll("9/", "0/"))).how, /may be faster/);
});

Deno.test("iperf's JSON follows the same rules", async () => {
  const sum = (i, mbps, more) => ({
    start: i,
    end: i + 1,
    seconds: 1,
    bits_per_second: mbps * 1e6,
    ...more,
  });
  const test = (intervals, more) =>
    JSON.stringify({ start: {}, intervals, end: {}, ...more }, null, 1);
  const plain = RATES.map((mbps, i) => ({ sum: sum(i, mbps) }));
  const offered = RATES.map((_, i) => ({ sum: sum(i, 96, { packets: 8000 }) }));
  const received = RATES.map((mbps, i) => ({ sum: sum(i, mbps, { packets: 8000, jitter_ms: 1 }) }));
  for (
    const text of [
      test([{ sum: sum(0, 3, { omitted: true }) }, ...plain]),
      test(received),
      `{"site": {"result": ${test(plain)}}}`,
      test([{ sum: sum(0, 6, { seconds: 2 }) }, ...plain.slice(1)]),
      test(offered, { server_output_json: { start: {}, intervals: received } }),
      test(offered, { server_output_text: UDP_RECEIVER }),
    ]
  ) assert.deepEqual(ratesOf(await read(text)), RATES, text);
  assert.deepEqual(ratesOf(await read(`${test(plain)}\n${test(plain)}`)), [...RATES, ...RATES]);
  await refuses(`[{"result": ${test(offered)}}]`, /UDP sender offered/);
  const both = test(plain.map((each, i) => ({ ...each, sum_bidir_reverse: sum(i, 48) })));
  assert.deepEqual(ratesOf(await readAsAdvised(both, /2 directions/)), RATES);
});

Deno.test("a rate with too few digits is taken from the Transfer column", async () => {
  const twice = (cells) =>
    [0, 1].map((s) => `[  5] ${s}.00-${s + 1}.00 sec ${cells}/sec\n`).join("");
  // 375 KBytes in a second are 3.072 Mbit/s.
  for (const rate of ["0.00 Gbits", "0.37 MBytes"]) {
    assertLink(await read(twice(`375 KBytes ${rate}`)), 2000, 3.072);
  }
  assertLink(await read(twice("375 KBytes 3.06 Mbits")), 2000, 3.06);
  // The two do not agree, so the interval is not as long as it is printed.
  assertLink(await read(twice("375 KBytes 0.60 Mbits")), 2000, 0.6);
});

Deno.test("iperf3's JSON gives the RTT of each interval, in microseconds", async () => {
  const interval = (start, rtts, omitted = false) => ({
    streams: rtts.map((rtt) => ({ rtt, rttvar: 900 })),
    sum: { start, end: start + 1, seconds: 1, bits_per_second: 12e6, omitted },
  });
  const intervals = [interval(0, [9e5], true), interval(0, [2e4]), interval(1, [5e4, 7e4])];
  const received = intervals.map(({ sum }) => ({ streams: [{}], sum }));
  const texts = [
    JSON.stringify({ start: {}, intervals }),
    intervals.map((data) => JSON.stringify({ event: "interval", data })).join("\n"),
    JSON.stringify({ start: {}, intervals: received, server_output_json: { intervals } }),
  ];
  for (const text of texts) assert.deepEqual(rttsOf(await readDelay(text)), [20, 60], text);
  assert.match((await read(texts[0])).unused[0].note, /RTTs are not used.*--delay$/);
  const noRtts = JSON.stringify({ start: {}, intervals: received });
  await assert.rejects(readDelay(noRtts), refusal(/only a TCP sender/));
  await assert.rejects(readDelay(TCP), refusal(/run iperf3 with --json/));
});
