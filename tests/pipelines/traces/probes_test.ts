/** What ping, fping and irtt print. The lines have the form of the real programs' output. */
import assert from "node:assert/strict";
import { optionsIn, readDelay, refusal, refuses, rttsOf } from "./samples.ts";

/** The third probe is lost. */
const RTTS = [20, 60, undefined, 40];
const HELD = [20, 60, 60, 40];
const HOST = "192.0.2.7";

const printed = (reply, loss = () => []) =>
  RTTS.flatMap((ms, i) => ms ? reply(ms, i) : loss(i)).join("\n") + "\n";
const reply = (seq, ms, host = HOST) =>
  `64 bytes from ${host}: icmp_seq=${seq} ttl=57 time=${ms} ms`;
const banner = (host = HOST) => `PING ${host} (${host}) 56(84) bytes of data.\n`;
const summary = (sent, stepMs) =>
  `\n--- ${HOST} ping statistics ---\n${sent} packets transmitted, 3 received, 25% packet loss, ` +
  `time ${(sent - 1) * stepMs}ms\nrtt min/avg/max/mdev = 20.000/40.000/60.000/16.330 ms\n`;
const LINUX = printed((ms, i) => reply(i + 1, ms));
/** A reply is stamped when it arrives. */
const stamp = (i, ms) => `[${(1.75e9 + i + ms / 1000).toFixed(6)}]`;

Deno.test("each program's probes are read, and the lost one keeps its place", async () => {
  const texts = {
    linux: banner() + printed((ms, i) => reply(i + 1, ms), () => "no answer yet for icmp_seq=3"),
    "a name": printed((ms, i) => reply(i + 1, ms, `a.example.org (${HOST})`)),
    ipv6: printed((ms, i) => reply(i + 1, ms, "2001:db8::7")),
    unreachable: printed(
      (ms, i) => reply(i + 1, ms),
      () => "From 192.0.2.1 icmp_seq=3 Destination Host Unreachable",
    ),
    german: printed((ms, i) => `64 Bytes von ${HOST}: icmp_seq=${i + 1} ttl=57 Zeit=${ms},0 ms`),
    macos: `PING ${HOST} (${HOST}): 56 data bytes\n` +
      printed((ms, i) => reply(i, `${ms}.000`), () => "Request timeout for icmp_seq 2"),
    busybox: printed((ms, i) => reply(i, ms).replace("icmp_", "")),
    windows: `\r\nPinging ${HOST} with 32 bytes of data:\r\n` +
      printed(
        (ms) => `Reply from ${HOST}: bytes=32 time=${ms}ms TTL=57`,
        () => "Request timed out.",
      ),
    fping: printed(
      (ms, i) => `${HOST} : [${i}], 64 bytes, ${ms}.0 ms (31.0 avg, 0% loss)`,
      () => `${HOST} : [2], timed out (40.0 avg, 33% loss)`,
    ),
    irtt: printed((ms, i) => `seq=${i} rtt=${ms * 1000}µs rd=5ms sd=5ms ipdv=n/a`),
    "late and twice": [[1, 20], [4, 40], [2, 60]].map((each) => reply(...each)).join("\n") +
      `\n${reply(2, 99)} (DUP!)\n`,
    "past 65535": printed((ms, i) => reply((65_534 + i) % 65_536, ms)),
  };
  for (const [name, text] of Object.entries(texts)) {
    await assert.rejects(readDelay(text), refusal(/--delay-interval MS/), name);
    const loaded = await readDelay(text, { intervalMs: 1000 });
    assert.deepEqual(rttsOf(loaded), HELD, name);
    assert.match(loaded.how, /1 of 4 probes lost/, name);
  }
  await refuses(LINUX, /holds only RTTs; give it to --delay/);
});

Deno.test("the step comes from the summary, or from timestamps", async () => {
  assert.deepEqual(rttsOf(await readDelay(banner() + LINUX + summary(4, 200)), 200), HELD);
  const stamped = [
    printed((ms, i) => `${stamp(i, ms)} ${reply(i + 1, ms)}`),
    printed((ms, i) => `2025-03-11 09:20:1${i} ${reply(i + 1, ms)}`),
    printed((ms, i) => `Tue Mar 11 09:20:1${i} UTC 2025: ${reply(i + 1, ms)}`),
  ];
  for (const text of stamped) assert.deepEqual(rttsOf(await readDelay(text)), HELD, text);
  // The replies come at uneven times, but the probes left once a second.
  assert.equal(Math.round((await readDelay(stamped[0])).intervalMs), 1000);
  const oneByOne = HELD.map((ms, i) =>
    `${banner()}${stamp(i, ms)} ${reply(1, ms)}${summary(1, 0)}`
  );
  assert.deepEqual(rttsOf(await readDelay(oneByOne.join(""))), HELD);
});

Deno.test("probes that are lost at either end count, and runs are joined", async () => {
  const run = banner() + printed((ms, i) => reply(i + 2, ms)) + summary(6, 1000);
  const loaded = await readDelay(run + run);
  assert.deepEqual(rttsOf(loaded), [20, ...HELD, 40, 40, ...HELD, 40]);
  assert.match(loaded.how, /6 of 12 probes lost/);
  const cut = await readDelay(LINUX + LINUX, { intervalMs: 1000 });
  assert.deepEqual(rttsOf(cut), [...HELD, ...HELD]);
  const far = `${reply(1, 20)}\n${reply(999_999_999, 20)}\n`;
  await assert.rejects(readDelay(far), refusal(/more probes than the limit/));
});

Deno.test("pings of two hosts are two series, in turns or one after the other", async () => {
  const other = (i) => reply(i + 1, 9, "192.0.2.9");
  const texts = [
    printed((ms, i) => [reply(i + 1, ms), other(i)], other),
    banner() + LINUX + banner("192.0.2.9") + printed((_, i) => other(i)),
  ];
  for (const text of texts) {
    const { message } = await readDelay(text, { intervalMs: 1000 }).catch((error) => error);
    assert.match(message, /holds 2 series.*--where host=192.0.2.7 or --where host=192.0.2.9/);
    const options = { intervalMs: 1000, ...optionsIn(message.split(" or ")[0]) };
    assert.deepEqual(rttsOf(await readDelay(text, options)), HELD);
  }
});

Deno.test("irtt's JSON needs no flag, and gives either direction too", async () => {
  const round_trips = RTTS.map((ms, i) => ({
    lost: ms ? "false" : "true_up",
    timestamps: { client: { receive: {}, send: { wall: 1.75e18 + i * 1e9 } } },
    delay: ms ? { receive: ms * 0.75e6, rtt: ms * 1e6, send: ms * 0.25e6 } : {},
  }));
  const text = JSON.stringify({ round_trips });
  assert.deepEqual(rttsOf(await readDelay(text)), HELD);
  assert.deepEqual(rttsOf(await readDelay(text, { column: "delay.send" })), [10, 30, 30, 20]);
});
