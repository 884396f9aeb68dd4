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

/** How many connections are added before the limit stops them, of 200,000 at most. */
function addedUntilStopped(senderAt) {
  const connections = new OpenConnections();
  let added = 0;
  try {
    for (; added < 200_000; added++) connections.add(senderAt(added), "any", 0);
  } catch (error) {
    assert.ok(error instanceof InputError);
  }
  return added;
}

Deno.test("connections that have finished do not count", () => {
  assert.equal(addedUntilStopped((i) => ({ isFinished: i % 10 > 0, controller: {} })), 200_000);
});

Deno.test("the lower limit counts only the connections whose controller has a timer", () => {
  // Every other one has a timer. The count is taken each time the list grows by a sixteenth.
  const added = addedUntilStopped((i) => ({ controller: i % 2 ? { onWake() {} } : {} }));
  assert.ok(added >= 20_000 && added < 21_300, `${added}`);
  assert.throws(
    () => run("verus", { source: shortFlows(1e6), durationS: 0.02 }),
    /limit of 10,000 open connections that have timers/,
  );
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
