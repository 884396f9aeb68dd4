/** Each remedy cures what its warning is about, which is checked by running it. */
import assert from "node:assert/strict";
import { Files } from "../../playground/run/files.ts";
import { infosOf, remedied, warningsOf } from "../../playground/warnings.ts";
import { assertBetween } from "../support/assert.ts";
import { resultsOf, traceSets } from "../support/playground.ts";

const meanOf = ({ attempts }) => attempts[0].outcome.row.mean;

/** Applies the one remedy of a state, after which there must be no warning. */
function cured(state, run = resultsOf) {
  const before = run(state);
  const [warning, ...more] = warningsOf(before).filter(({ remedy }) => remedy);
  assert.deepEqual(more, []);
  const { label, state: next } = remedied(before.state, warning);
  const after = run(next);
  assert.deepEqual(warningsOf(after), []);
  return { warning, label, next, before: meanOf(before), after: meanOf(after) };
}

for (const { name, run } of await traceSets()) {
  Deno.test(`ABC beside Cubic on LTE gets its share after one click, with the ${name} set`, () => {
    for (
      const state of [
        { scheme: "abc" },
        { scheme: "abc:variant=authors:minWindowPackets=1" },
        { scheme: "abc", queue: "abc-dual" },
        { scheme: "abc", queue: "abc" },
      ]
    ) {
      const { warning, before, after } = cured({ ...state, against: "cubic" }, run);
      assert.equal(warning.evidence, `ABC gets ${(100 * before.share).toFixed(1)}% of the bytes.`);
      assertBetween(before.share, 0, 0.05);
      assertBetween(after.share, 0.4, 0.6);
    }
    assertBetween(cured({ scheme: "cubic", against: "abc" }, run).after.share, 0.4, 0.6);
  });
}

Deno.test("the dual queue is the paper's on a fixed link, and suits the estimator on Wi-Fi", () => {
  for (
    const [link, queue] of [
      [{ rate: "12" }, "abc-dual"],
      [{ wifi: "1,7", rtt: "20", scheme: "abc:windowMs=40" }, "abc-dual:windowMs=40:headroom=1"],
    ]
  ) {
    const { next, before, after } = cured({
      scheme: "abc",
      against: "cubic",
      duration: "30",
      ...link,
    });
    assert.equal(next.queue, queue);
    assertBetween(before.share, 0, 0.25);
    assertBetween(after.share, 0.4, 0.6);
  }
});

Deno.test("a remedy that names a queue removes the schemes that need another, and says so", () => {
  const state = {
    scheme: "abc,cubic-codel,cubic",
    hide: "2",
    against: "cubic",
    rate: "6",
    duration: "5",
  };
  const { label, next } = cured(state);
  assert.equal(label, "Give ABC a queue of its own, and remove Cubic+CoDel");
  assert.deepEqual([next.scheme, next.hide], ["abc,cubic", "1"]);
});

Deno.test("a buffer, a marking step or a window that is too small is made large enough", () => {
  for (
    const state of [
      { scheme: "reno,cubic", rate: "12", buffer: "5" },
      { scheme: "prague:stepMs=1,cubic", rate: "5" },
      { scheme: "dctcp", queue: "step", rate: "5" },
      { scheme: "dctcp", rate: "1" },
      { scheme: "abc", wifi: "1", rtt: "200" },
      { scheme: "abc", wifi: "1", rtt: "200", queue: "abc-dual" },
    ]
  ) {
    const { before, after } = cured({ ...state, duration: "30" });
    assert.ok(after.utilization > Math.max(0.65, before.utilization + 0.15), JSON.stringify(state));
  }
});

Deno.test("a scheme gets its queue back, or its parameters reach the queue", () => {
  const link = { rate: "12", duration: "10" };
  const own = cured({ ...link, scheme: "cubic-codel,xcp", queue: "droptail" });
  assert.deepEqual([own.warning.texts.length, own.next.queue], [2, undefined]);
  assert.ok(own.after.p95_queue_ms < own.before.p95_queue_ms / 2);
  assert.equal(cured({ ...link, scheme: "pk-abc", queue: "abc" }).next.queue, undefined);
  assert.equal(
    cured({ ...link, scheme: "cubic", against: "prague:stepMs=5" }).next.queue,
    "prague:stepMs=5",
  );
  assertBetween(
    cured({ ...link, scheme: "abc:eta=0.5", queue: "abc-dual" }).after.utilization,
    0.4,
    0.55,
  );
});

Deno.test("a warning may have no remedy, and how a setting was taken is no warning", () => {
  const results = resultsOf({
    scheme: "pk-abc",
    against: "cubic",
    rate: "6",
    duration: "2",
    buffer: "2bdp",
  });
  assert.deepEqual(warningsOf(results).map(({ remedy }) => remedy), [undefined]);
  assert.deepEqual(infosOf(results), ["6 Mbit/s: a buffer of 2bdp is 100 packets"]);
});

Deno.test("a synthetic trace is a warning, whose remedy is the recording if the page has it", () => {
  const state = { scheme: "abc", trace: "synthetic/syn-Verizon-short.down" };
  const recording = { name: "Verizon-LTE-short.down", source: "lte/Verizon-LTE-short.down" };
  const [[without], [withIt]] = [[], [recording]].map((held) => {
    const files = [new Files({ held, areRecordings: true }, "").get("trace", state.trace)];
    return warningsOf({ state, attempts: [], files });
  });
  assert.match(without.texts[0], /not a recording/);
  assert.equal(without.remedy, undefined);
  assert.equal(remedied(state, withIt).state.trace, recording.source);
});
