import assert from "node:assert/strict";
import { InputError } from "../../../core/input/errors.ts";
import { OpenConnections } from "../../../core/network/connections.ts";
import { fixed, run } from "../../support/runs.ts";

const shortFlows = (perS) => ({ kind: "short-flows", bytes: 3000, perS });

Deno.test("sources that open too many connections together are stopped, and the limit is named", () => {
  // Two sources open 60,000 in all. The datagrams are dropped at once, but not yet written off.
  assert.throws(
    () => run("udp", { source: shortFlows(1e6), flows: 2, durationS: 0.03 }),
    (error) =>
      error instanceof InputError && /limit of 50,000 open connections/.test(error.message),
  );
});

Deno.test("connections that have finished do not count", () => {
  const connections = new OpenConnections();
  for (let i = 0; i < 100_000; i++) connections.add({ isFinished: i % 10 > 0 }, "cubic", 0);
});

Deno.test("a short flow's controller is woken until its data is acknowledged, and then no more", () => {
  for (const protocol of ["tcp", "udp"]) {
    const wakes = [];
    const controller = () => {
      const flow = wakes.push(0) - 1;
      return {
        cwndPackets: 10,
        onAck() {},
        onConnect({ nowUs }) {
          this.wakeAtUs = nowUs + 30_000;
        },
        onWake() {
          wakes[flow]++;
          this.wakeAtUs += 30_000;
        },
      };
    };
    const schemes = [{ id: "waking", transport: () => ({ protocol }), controller }];
    run("waking", { link: fixed(1000), source: shortFlows(5), durationS: 5 }, { schemes });
    // The ACKs come 100 ms after the data left.
    assert.equal(wakes[0], 3, protocol);
  }
});
