import assert from "node:assert/strict";
import { TcpPrague } from "../../../core/baselines/prague/tcp_prague.ts";
import { SCHEMES } from "../../../core/catalog.ts";
import { SYN } from "../../../core/net/packet.ts";
import { specsOf } from "../../../core/scheme_params.ts";
import { assertNear } from "../../support/assert.ts";
import { status } from "../../support/parts.ts";
import { fixed, run } from "../../support/runs.ts";
import { scripted } from "../../support/scripted.ts";

const TCP = SCHEMES.filter((scheme) => "initialWindowPackets" in specsOf(scheme)).map(({ id }) =>
  id
);
const WINDOWED = TCP.filter((id) => id !== "rcp" && id !== "pcc");

/** The data packets that a flow sends in each of its first three round trips of about a second. */
function rounds(scheme, params) {
  const counts = [0, 0, 0];
  const arrive = ({ seq }, nowUs) => seq !== SYN && counts[Math.floor(nowUs / 1e6) - 1]++;
  run(scheme, { params, link: fixed(100), rttMs: 1000, durationS: 3.99 }, { taps: [{ arrive }] });
  return counts;
}

Deno.test("every TCP scheme has both windows as parameters, and no other scheme has", () => {
  const others = SCHEMES.map(({ id }) => id).filter((id) => !TCP.includes(id));
  assert.deepEqual(others, ["copa", "sprout", "verus", "udp-prague"]);
  assert.throws(() => run("copa", { params: { receiveWindowBytes: 1e5 } }), /unknown parameter/);
});

Deno.test("the initial window is the first flight, and slow start doubles it", () => {
  for (const initialWindowPackets of [4, 30]) {
    const firsts = WINDOWED.map((id) => [id, rounds(id, { initialWindowPackets })[0]]);
    assert.deepEqual(firsts.filter(([, count]) => count !== initialWindowPackets), []);
  }
  for (const id of ["reno", "cubic", "abc"]) {
    assertNear(rounds(id, { initialWindowPackets: 30 })[1], 60, 2, id);
    assertNear(rounds(id, { initialWindowPackets: 4 })[1], 8, 2, id);
  }
  const prague = Object.assign(new TcpPrague(), { cwndPackets: 30 });
  prague.onConnect(status({ srttUs: 1000 }));
  assert.equal(prague.windowPackets, 30);
});

Deno.test("a scheme that sends at a rate says that the initial window has no effect", () => {
  for (const id of ["rcp", "pcc"]) {
    const { notes, ...result } = run(id, {
      params: { initialWindowPackets: 3 },
      durationS: 1,
      binMs: undefined,
    });
    assert.deepEqual(notes.map(({ kind }) => kind), ["unused-parameter"]);
    assert.deepEqual({ ...result, notes: [] }, run(id, { durationS: 1, binMs: undefined }));
  }
});

Deno.test("giving the windows their defaults changes nothing", () => {
  const params = { initialWindowPackets: 10, receiveWindowBytes: 2 ** 30 };
  for (const id of WINDOWED) {
    assert.deepEqual(run(id, { params, durationS: 3 }), run(id, { durationS: 3 }), id);
  }
});

Deno.test("after idling, the window falls to the initial window and no further", () => {
  const source = { kind: "periodic", bytes: 200_000, perS: 0.2 };
  let restarted = 0;
  const arrive = (_, nowUs) => nowUs >= 5e6 && nowUs < 5.05e6 && restarted++;
  run("cubic", { params: { initialWindowPackets: 25 }, source, durationS: 6 }, {
    taps: [{ arrive }],
  });
  assert.equal(restarted, 25);
});

Deno.test("a receive window holds every TCP scheme to that many bytes a round trip", () => {
  for (const id of TCP) {
    // 20 packets fit. The link and a delayed ACK add about a millisecond to the 100.
    const { series } = run(id, {
      params: { receiveWindowBytes: 30_000 },
      link: fixed(48),
      binMs: 10_000,
    });
    const mbps = series.flows[0].goodputMbps[1], mostMbps = 20 * 1448 * 8 / 100_000;
    assert.ok(mbps <= mostMbps && mbps > 0.9 * mostMbps, `${id} has ${mbps}`);
  }
});

Deno.test("a hole holds the receive window shut, however much is SACKed above it", () => {
  const { ack, sends } = scripted({ receiveWindowBytes: 6 * 1448 + 1000 });
  assert.equal(sends.length, 6);
  ack(200, 0, { sacks: [1, 6] });
  assert.deepEqual(sends.slice(6).map(({ seq }) => seq), [0]);
  ack(300, 6, { echoMs: 200 });
  assert.deepEqual(sends.slice(7).map(({ seq }) => seq), [6, 7, 8, 9, 10, 11]);
});

Deno.test("with the receive window shut, a tail loss probe is a retransmission", () => {
  const { until, sends } = scripted({ receiveWindowBytes: 4 * 1448 });
  until(350);
  assert.deepEqual(sends.map(({ seq }) => seq), [0, 1, 2, 3, 3]);
});

Deno.test("tiny receive windows give the utilization that they give in Linux 6.12", () => {
  for (const [receiveWindowBytes, linux] of [[3000, 0.499], [4500, 0.555]]) {
    const options = { params: { receiveWindowBytes }, link: fixed(2), rttMs: 20 };
    // The kernel's figure is a mean over RTTs of 18 to 22 ms.
    const all = [18, 19, 20, 21, 22].map((rttMs) =>
      run("cubic", { ...options, rttMs, ackLink: fixed(1e5) }).utilization
    );
    assertNear(all.reduce((a, b) => a + b) / 5, linux, 0.02, `at ${receiveWindowBytes} bytes`);
  }
});

Deno.test("a receiver acknowledges half of a small window packet by packet, as Linux 6.12 does", () => {
  const acked = [];
  const atSender = ({ seq }, isAck) => isAck && seq !== SYN && acked.push(seq);
  run("cubic", { params: { receiveWindowBytes: 30_000 }, link: fixed(24), durationS: 1 }, {
    atSender,
  });
  assert.deepEqual(acked.slice(0, 14), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16]);
});

Deno.test("while ACKs arrive, Linux keeps a window that the receiver leaves unused", () => {
  const { series } = run("reno", { params: { receiveWindowBytes: 30_000 }, link: fixed(48) });
  // Slow start stops at twice the 20 packets in use.
  assert.deepEqual(new Set(series.flows[0].probes.cwndPackets.slice(10)), new Set([40]));
});

Deno.test("a scheme that declares a parameter of such a name keeps it to itself", () => {
  const schemes = [{
    id: "mine",
    params: { initialWindowPackets: { default: 1 } },
    controller: ({ initialWindowPackets }) => ({
      cwndPackets: 2 * initialWindowPackets,
      onAck() {},
    }),
  }];
  const { series } = run("mine", { params: { initialWindowPackets: 7 }, durationS: 1 }, {
    schemes,
  });
  assert.equal(series.flows[0].probes.cwndPackets.at(-1), 14);
});
