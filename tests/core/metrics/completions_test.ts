import assert from "node:assert/strict";
import { Completions, Stream } from "../../../core/metrics/completions.ts";
import { PacketPool } from "../../../core/net/packet.ts";

Deno.test("transfers that finish out of order leave just the others overdue", () => {
  const all = new Completions(1e6, false);
  const streams = Array.from({ length: 5 }, () => new Stream(all, 100, () => 0));
  for (const stream of streams) stream.make(0);
  for (const index of [0, 4, 2]) streams[index].arrive(undefined, 100, 1000);
  const { started, completed, overdue } = all.result();
  assert.deepEqual([started, completed, overdue], [5, 3, 2]);
});

Deno.test("idle packets let go of their flows when asked, and those in use do not", () => {
  const [pool, flow] = [new PacketPool(), {}];
  const packets = Array.from({ length: 3 }, () => pool.take(flow, [], 1500));
  for (const packet of packets.slice(1)) pool.release(packet);
  pool.forgetFlows();
  assert.deepEqual(packets.map((packet) => packet.flow), [flow, null, null]);
});
