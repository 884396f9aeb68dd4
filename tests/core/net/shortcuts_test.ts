/** The engine's shortcuts give what the general mechanisms give. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fixedSchedule, stepSchedule } from "../../../core/net/schedule.ts";
import { pathScenario } from "../../../core/scenario/path.ts";
import { simulate } from "../../../core/simulate.ts";
import { fixed, steps, traceOf } from "../../support/runs.ts";

Deno.test("an ACK link with no limit gives the results of one whose limit is never reached", async () => {
  const traces = { bursty: traceOf([3, 3, 3, 20, 21, 21, 90]) };
  const options = fc.record({
    scheme: fc.constantFrom("cubic", "abc", "copa", "sprout"),
    link: fc.constantFrom(fixed(12), fixed(7.3)),
    ackLink: fc.constantFrom(
      fixed(12),
      fixed(0.2),
      steps([0.3, 1], [0.2, 0]),
      { kind: "trace", trace: "bursty" },
    ),
    lossRate: fc.constantFrom(0, 0.02),
    flows: fc.integer({ min: 1, max: 3 }),
  });
  await fc.assert(
    fc.property(options, (given) => {
      const open = pathScenario({ ...given, durationS: 3 });
      open.flows[0].rttMs = 30;
      const limited = { ...open, ackHops: [{ ...open.ackHops[0], bufferPackets: 100_000 }] };
      assert.deepEqual(simulate(open, { traces }), simulate(limited, { traces }));
    }),
    { seed: 14, numRuns: 30 },
  );
});

Deno.test("a fixed rate has the opportunities of one endless step, read in any order", async () => {
  const moves = fc.array(fc.integer({ min: -3000, max: 3000 }), { maxLength: 60 });
  await fc.assert(
    fc.property(fc.constantFrom(12, 24, 96, 0.5), moves, (mbps, movesUs) => {
      const cursors = [fixedSchedule(mbps)(), stepSchedule([{ durationS: 1e6, mbps }])()];
      let timeUs = 0;
      for (const moveUs of movesUs) {
        timeUs = Math.max(0, timeUs + moveUs - moveUs % 125 * (moveUs & 1));
        const [even, general] = cursors.map((cursor) => [cursor.countTo(timeUs), cursor.nextUs()]);
        assert.deepEqual(even, general);
      }
    }),
    { seed: 14 },
  );
});
