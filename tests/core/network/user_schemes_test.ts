/** What a user's scheme may do to packets and to its transport. */
import assert from "node:assert/strict";
import { flawOf } from "../../../pipelines/run/scheme_shape.ts";
import { run } from "../../support/runs.ts";

const controller = () => ({ cwndPackets: 10, onAck() {} });
const go = (parts, options) =>
  run("mine", { durationS: 0.5, ...options }, {
    schemes: [{ id: "mine", controller, transport: () => ({ ecn: 2 }), ...parts }],
  });
const warnings = ({ notes }) =>
  notes.filter(({ kind }) => kind === "suspect-field").map(({ text }) => text);

/** A queue that calls `alter` for packet 5 on its way in, or on its way out. */
const altering = (alter, side = "out") => (_, context) => {
  const fifo = context.fifo();
  const at = (here, packet) => here === side && packet?.seq === 5 ? alter(packet) : packet;
  return {
    enqueue: (packet) => fifo.push(at("in", packet)),
    dequeue: () => at("out", fifo.shift()),
  };
};
const setting = (fields, side) => altering((packet) => Object.assign(packet, fields), side);

Deno.test("a queue marks with ecn = 3, and may write the scheme's own header", () => {
  const result = go({ queue: setting({ ecn: 3, feedback: 1, tag: 2, attachment: {} }) });
  assert.deepEqual([result.flows[0].marks, result.notes], [1, []]);
});

Deno.test("a queue that would corrupt a packet ends the run, and the message says how", () => {
  const fails = (queue, message) =>
    assert.throws(() => go({ queue }), { name: "RunError", message });
  for (const side of ["in", "out"]) {
    for (const ecn of ["ce", "3", true, 4, NaN, undefined]) {
      fails(setting({ ecn }, side), /the queue of "mine" set packet.ecn to .* or 3 \(CE\)/);
    }
    for (const name of ["sizeBytes", "seq", "sentUs", "enqueuedUs", "queuedUs", "flow"]) {
      fails(setting({ [name]: 77 }, side), new RegExp(`changed packet.${name},`));
    }
  }
  fails(altering((packet) => ({ ...packet, ecn: 3 })), /other than a packet that it was given/);
  fails(altering(() => null), /other than a packet that it was given/);
});

Deno.test("a mark that nothing reads, or that no router would make, gets one warning", () => {
  const cases = [
    [{ queue: setting({ ce: true }) }, /gained the field ce,/],
    [{ queue: setting({ ece: true }) }, /sets ece on data packets/],
    [{ queue: setting({ markedPackets: 9 }) }, /sets markedPackets on data packets/],
    [{ queue: setting({ ecn: 3 }), transport: undefined }, /not ECN-capable/],
    [{ transport: () => ({ ECN: 1 }) }, /unknown key "ECN"; the nearest is "ecn"/],
  ];
  for (const [parts, message] of cases) {
    const [text, ...more] = warnings(go(parts, { flows: 2 }));
    assert.match(text, message);
    assert.deepEqual(more, []);
  }
});

Deno.test("wrong ECN bits from a sender are refused too, as are other wrong options", () => {
  const onSend = (packet) => void (packet.ecn = "ect1");
  assert.throws(
    () => go({ controller: () => ({ ...controller(), onSend }) }),
    /onSend set packet.ecn to "ect1"/,
  );
  for (
    const [name, value] of Object.entries({ ecn: true, protocol: "UDP", ecnFeedback: "accecn" })
  ) {
    assert.throws(() => go({ transport: () => ({ [name]: value }) }), {
      name: "InputError",
      message: new RegExp(`^scheme "mine": transport.${name}: must be`),
    });
  }
});

Deno.test("a user's scheme may list suitedQueues, over which it gets no note", () => {
  const parts = { queue: setting({}), suitedQueues: ["codel"] };
  assert.equal(flawOf({ id: "mine", controller, ...parts }), undefined);
  assert.match(flawOf({ id: "mine", controller, suitedQueues: "codel" }), /must be a list of ids/);
  const kinds = (id) => go(parts, { queue: { id } }).notes.map(({ kind }) => kind);
  assert.deepEqual([kinds("codel"), kinds("pie")], [[], ["missing-queue"]]);
});
