import assert from "node:assert/strict";
import { simText } from "../../../../pipelines/experiments/results/text.ts";

const flow = { scheme: "cubic", mean: { completed: 1 }, sizes: [] };
const ROWS = [{ scheme: "cubic", link: "a", repeats: 1, mean: { drops: 0 }, flows: [flow] }];

Deno.test("the lines under sim's tables say what delay is made of on the path that ran", () => {
  const text = (path) => simText(ROWS, [{ rttMs: 40, ...path }]);
  const varyingDelay = { intervalMs: 10, oneWayMs: [20, 30] };
  const cases = [
    [{ jitterMs: 0, against: [{}, { rttMs: 40 }] }, "the minimum RTT"],
    [{ against: [{ rttMs: 80 }] }, "each flow's minimum RTT"],
    [{ jitterMs: 5 }, "the minimum RTT plus jitter"],
    [
      { reorder: { share: 0.1, extraMs: 5 } },
      "the minimum RTT plus the extra delay of reordered packets",
    ],
    [
      { varyingDelay },
      "the minimum RTT plus the delay file's excess over its minimum, in both directions",
    ],
  ];
  for (const [path, rest] of cases) {
    assert.equal(/Delay is queuing plus (.*)\./.exec(text(path))[1], rest);
  }
  assert.match(text({}), /RTT lies wholly on the ACKs' way back/);
  assert.match(text({ varyingDelay }), /The delay file applies in both directions/);
});
