import assert from "node:assert/strict";
import { reno } from "../../../core/baselines/reno.ts";
import { assertNear } from "../../support/assert.ts";
import { between, fixed, mean, run } from "../../support/runs.ts";
import { watched } from "../../support/watched.ts";

const windows = (result, fromS) =>
  between(result, result.series.flows[0].probes.cwndPackets, fromS);

Deno.test("Reno gains one packet a round trip, delayed ACKs or not", () => {
  const drops = (packet, attempt) => packet.seq === 100 && attempt === 0;
  const cwnd = windows(watched(reno, { link: fixed(120), durationS: 8, drops }).result, 2);
  assertNear(cwnd[50] - cwnd[0], 50, 2);
});

Deno.test("a buffer of one bandwidth-delay product keeps Reno's link full, and a fifth of it does not", () => {
  const late = (bufferPackets) => {
    const result = run("reno", { bufferPackets, durationS: 120 });
    return mean(between(result, result.series.hops[0].throughputMbps, 20)) / 12;
  };
  assert.ok(late(100) > 0.995);
  // From 60 to 100 packets the link is 80% full for 4 s; then it is full for 2.2 s.
  assertNear(late(20), 0.87, 0.03);
});

Deno.test("under periodic loss Reno's mean window is sqrt(1.5/p)", () => {
  const drops = (packet, attempt) => packet.seq % 2000 === 1999 && attempt === 0;
  const { result } = watched(reno, { link: fixed(120), durationS: 100, drops });
  assertNear(mean(windows(result, 40)), Math.sqrt(1.5 * 2000), 2.5);
});
