import assert from "node:assert/strict";
import { simulate } from "../../../core/simulate.ts";
import { assertBetween, assertNear } from "../../support/assert.ts";
import { fixed, run } from "../../support/runs.ts";

const udp = (rateMbps) => ({ scheme: "udp", params: { rateMbps } });

Deno.test("a reverse flow's data shares the ACKs' link, and its ACKs share the bottleneck", () => {
  const { hops, ackHops, flows, throughputMbps } = run("udp", {
    params: { rateMbps: 6 },
    ackLink: fixed(3),
    reverse: [udp(1.5)],
  });
  // Each 1500 bytes of data draw an ACK of 52.
  assertNear(hops[0].throughputMbps, 6 + 1.5 * 52 / 1500, 0.01);
  assertNear(ackHops[0].throughputMbps, 1.5 + 6 * 52 / 1500, 0.01);
  assertNear(throughputMbps, 6, 0.01);
  assertNear(flows[1].throughputMbps, 1.5, 0.01);
  assert.deepEqual(flows.map(({ reverse }) => reverse), [undefined, true]);
});

Deno.test("two flows that swap their directions and links swap their results", () => {
  const [fast, slow] = [{ link: fixed(11), bufferPackets: 80 }, {
    link: fixed(1.7),
    bufferPackets: 40,
  }];
  const [cubic, reno] = [{ scheme: "cubic", rttMs: 40 }, { scheme: "reno", rttMs: 71, startS: 1 }];
  const [one, other] = [
    { hops: [fast], ackHops: [slow], flows: [cubic, { ...reno, reverse: true }] },
    { hops: [slow], ackHops: [fast], flows: [{ ...cubic, reverse: true }, reno] },
  ].map((parts) =>
    simulate({ durationS: 20, ...parts }).flows.map(({ reverse: _, ...rest }) => rest)
  );
  assert.ok(one.every(({ drops }) => drops > 0));
  assert.deepEqual(one, other);
});

Deno.test("an upload that fills its buffer adds that buffer to the download's RTT", () => {
  const result = run("udp", {
    params: { rateMbps: 0.1 },
    ackLink: fixed(1.2),
    ackBufferPackets: 1000,
    reverse: [{ scheme: "udp", params: { windowPackets: 60 } }],
  });
  // Ten of the 60 packets are in flight, and each of the others takes 10 ms.
  assertBetween(result.p95RttMs, 100 + 490, 100 + 520);
  assertBetween(result.p95DelayMs, 100, 105);
});

Deno.test("a lost ACK is no drop of data, in either direction", () => {
  const { drops, hops, flows } = run("udp", {
    params: { rateMbps: 1 },
    lossRate: 0.1,
    reverse: [udp(4)],
  });
  assert.deepEqual([drops, flows[1].drops], [flows[0].drops, 0]);
  assertNear(hops[0].drops / drops, 5, 0.8);
});

Deno.test("a router does not overwrite what the ACKs of the other direction echo", () => {
  const heard = new Set();
  const schemes = [{
    id: "mine",
    controller: () => ({
      cwndPackets: 4,
      onSend: (packet) => Object.assign(packet, { feedback: 1e9, tag: 7 }),
      onAck: ({ ack }) => heard.add(`${ack.feedback} ${ack.tag}`),
    }),
  }];
  for (const scheme of ["rcp", "vcp"]) {
    run(scheme, { reverse: [{ scheme: "mine" }], durationS: 3 }, { schemes });
  }
  assert.deepEqual([...heard], ["1000000000 7"]);
});

Deno.test("a reverse flow meets a varying delay in both directions, as the others do", () => {
  const varyingDelay = { intervalMs: 10_000, oneWayMs: [10, 30] };
  const { flows } = run("udp", { params: { rateMbps: 1 }, varyingDelay, reverse: [udp(1)] });
  for (const { meanDelayMs, meanRttMs } of flows) {
    assertNear(meanDelayMs, 40.5, 1);
    assertNear(meanRttMs, 41, 1.5);
  }
});

Deno.test("reverse flows need a link of their own, and company", () => {
  const flows = [{ scheme: "cubic" }, { scheme: "cubic", reverse: true }], hop = { link: fixed(1) };
  for (
    const [parts, message] of [
      [{ hops: [hop], flows }, /flows\[1\]\.reverse: needs a link/],
      [{ hops: [{ link: { kind: "wifi", mcs: 7 } }], ackHops: [hop], flows }, /one direction only/],
      [{ hops: [hop], ackHops: [hop], flows: [flows[1]] }, /at least one must not be reverse/],
    ]
  ) assert.throws(() => simulate({ durationS: 1, ...parts }), message);
});
