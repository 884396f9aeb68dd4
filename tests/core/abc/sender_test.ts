import assert from "node:assert/strict";
import { abc } from "../../../core/abc/scheme.ts";
import { controllerOf, packet, status } from "../../support/parts.ts";

const ACCELERATE = { ns: true };
const BRAKE = {};
const ECN_ECHO = { ece: true };

/** Acknowledges one full packet, by default with so much in flight that no cap binds. */
function ack(sender, flags, fields = {}) {
  sender.onAck(status({
    ack: packet(flags),
    ackedPackets: 1,
    advancedPackets: 1,
    ackedBytes: 1500,
    inFlightPackets: 1000,
    priorInFlightPackets: 1000,
    peakOutstandingPackets: 1000,
    cwndLimited: true,
    ...fields,
  }));
  return sender.probe();
}

/** A sender with both windows at `packets`. */
function grownTo(packets, params = {}) {
  const sender = controllerOf(abc, { additiveIncrease: false, ...params });
  for (let window = 10; window < packets; window++) ack(sender, ACCELERATE);
  assert.deepEqual(sender.probe(), { abcPackets: packets, cubicPackets: packets });
  return sender;
}

Deno.test("Equation 3 adds 1 for an accelerate, −1 for a brake, and 1 for every w packets", () => {
  const windows = (params) => {
    const sender = controllerOf(abc, params);
    return Array.from({ length: 12 }, (_, i) => ack(sender, i % 2 ? BRAKE : ACCELERATE).abcPackets);
  };
  // The tenth packet finds a window of 11, and the eleventh one of 10.
  assert.deepEqual(windows({}), [11, 10, 11, 10, 11, 10, 11, 10, 11, 10, 12, 11]);
  assert.deepEqual(windows({ additiveIncrease: false }).slice(-2), [11, 10]);
});

Deno.test("the window moves by the bytes that an ACK covers", () => {
  const after = (flags, ackedBytes) => ack(controllerOf(abc), flags, { ackedBytes }).abcPackets;
  assert.equal(after(ACCELERATE, 3000), 12);
  assert.equal(after(BRAKE, 750), 9.5);
  assert.equal(after(ACCELERATE, 0), 10);
  assert.equal(after(ACCELERATE, 15_000), 21, "a whole window earns its additive increase");
});

Deno.test("Cubic's window grows on SACKs in a recovery, as in the authors' code", () => {
  const sender = grownTo(100);
  sender.onCongestion("loss", status({ inFlightPackets: 100 }));
  const sack = { state: "recovery", advancedPackets: 0 };
  for (let i = 0; i < 500; i++) ack(sender, ACCELERATE, { ...sack, nowUs: 1e6 + 1000 * i });
  assert.ok(sender.probe().cubicPackets > 70);
});

Deno.test("a window's worth of ACKs with a fraction f of accelerates leaves 2·f·w", () => {
  const sender = grownTo(100);
  for (let i = 0; i < 100; i++) ack(sender, i % 10 < 3 ? ACCELERATE : BRAKE);
  assert.equal(sender.cwndPackets, 60);
});

Deno.test("brakes stop at the least window", () => {
  for (const [params, least] of [[{}, 1], [{ minWindowPackets: 6 }, 6]]) {
    const sender = controllerOf(abc, params);
    for (let i = 0; i < 50; i++) ack(sender, BRAKE);
    assert.equal(sender.cwndPackets, least);
  }
});

Deno.test("ECN-Echo is no mark in the standard encoding, and a brake in the proxied one", () => {
  const after = (encoding, flags) =>
    ack(controllerOf(abc, { encoding, additiveIncrease: false }), flags).abcPackets;
  assert.equal(after("standard", ECN_ECHO), 10);
  assert.equal(after("proxied", ECN_ECHO), 9);
  assert.equal(after("proxied", {}), 11);
});

Deno.test("brakes leave Cubic's window alone, and the smaller window rules", () => {
  const sender = grownTo(100);
  assert.deepEqual(ack(sender, BRAKE), { abcPackets: 99, cubicPackets: 101 });
  assert.equal(sender.cwndPackets, 99);
});

Deno.test("a loss or an ECN signal cuts Cubic's window to 70% at once, and not ABC's", () => {
  for (const cause of ["loss", "ecn"]) {
    const sender = grownTo(100);
    sender.onCongestion(cause, status({ inFlightPackets: 100 }));
    assert.deepEqual(sender.probe(), { abcPackets: 100, cubicPackets: 70 });
    assert.equal(sender.cwndPackets, 70);
  }
});

Deno.test("a loss during an ECN reduction does not cut again", () => {
  const sender = grownTo(100);
  sender.onCongestion("ecn", status({ inFlightPackets: 100 }));
  sender.onCongestion("loss", status({ state: "cwr", inFlightPackets: 100 }));
  assert.equal(sender.cwndPackets, 70);
});

Deno.test("both windows are capped at twice the packets in flight, with no cut and in no use", () => {
  const sender = controllerOf(abc);
  const idle = { priorInFlightPackets: 8, peakOutstandingPackets: 50, cwndLimited: false };
  for (let i = 0; i < 50; i++) ack(sender, ACCELERATE, idle);
  assert.deepEqual(sender.probe(), { abcPackets: 16, cubicPackets: 16 });
});

Deno.test("the cap outlasts a burst of ACKs that empties the pipe, and then follows it down", () => {
  const sender = controllerOf(abc, { additiveIncrease: false });
  const flight = (priorInFlightPackets) => ack(sender, ACCELERATE, { priorInFlightPackets });
  for (let packets = 10; packets > 0; packets--) flight(packets);
  assert.equal(sender.cwndPackets, 20);
  for (let i = 0; i < 3; i++) assert.equal(flight(3).abcPackets, 20);
  assert.deepEqual(flight(3), { abcPackets: 6, cubicPackets: 6 });
});

Deno.test("the authors' caps are twice the pipe plus 5, from the first cut on", () => {
  const sender = grownTo(100, { caps: "after-cut" });
  sender.onCongestion("loss", status({ inFlightPackets: 30 }));
  assert.deepEqual(sender.probe(), { abcPackets: 65, cubicPackets: 65 });
  sender.onCongestion("loss", status({ inFlightPackets: 30 }));
  const windows = ack(sender, ACCELERATE, { inFlightPackets: 10 });
  assert.deepEqual(windows, { abcPackets: 25, cubicPackets: 25 });
});

Deno.test("under the authors' caps, accelerates pile up before a cut, and Cubic's window rules", () => {
  const sender = controllerOf(abc, { additiveIncrease: false, caps: "after-cut" });
  const few = { inFlightPackets: 2, priorInFlightPackets: 3, peakOutstandingPackets: 15 };
  for (let i = 0; i < 50; i++) ack(sender, ACCELERATE, few);
  assert.deepEqual(sender.probe(), { abcPackets: 60, cubicPackets: 30 });
  assert.equal(sender.cwndPackets, 30);
});

Deno.test("a timeout sends one packet, and the next ACK restores the window", () => {
  const sender = grownTo(100);
  sender.onCongestion("timeout", status());
  assert.equal(sender.cwndPackets, 1);
  ack(sender, ACCELERATE);
  assert.equal(sender.cwndPackets, 101);
});

Deno.test("pacing is at twice the window per round trip", () => {
  const sender = grownTo(99);
  ack(sender, ACCELERATE, { rttUs: 100_000 });
  assert.equal(sender.pacingPacketsPerS, 2000);
  ack(sender, ACCELERATE, { rttUs: 0 });
  assert.equal(sender.pacingPacketsPerS, 2020, "an ACK with no RTT sample left the pace behind");
});
