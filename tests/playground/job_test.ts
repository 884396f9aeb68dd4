import assert from "node:assert/strict";
import { shownOf } from "../../playground/lines.ts";
import { work } from "../../playground/run/job.ts";
import { assertNear } from "../support/assert.ts";
import { experimentOf, resultsOf } from "../support/playground.ts";

Deno.test("a job's progress is the share of its simulated time, over all repeats", () => {
  const experiment = experimentOf({ scheme: "reno", rate: "1", duration: "0.1", repeats: "2" });
  const percents = [...work({ experiment, binMs: 100, marksFromS: 0 })].map((share) =>
    Math.round(100 * share)
  );
  assert.deepEqual(percents, [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]);
});

Deno.test("flows that start or stop apart also have shares of the time in which all run", () => {
  const overlapOf = (against) =>
    resultsOf({ scheme: "udp:rateMbps=1", rate: "12", duration: "10", against }).attempts[0].outcome
      .overlap;
  const { fromS, untilS, shares } = overlapOf("udp:rateMbps=3:startS=4,udp:rateMbps=4:stopS=7");
  assert.deepEqual([fromS, untilS], [4, 7]);
  [1 / 8, 3 / 8, 4 / 8].forEach((share, i) => assertNear(shares[i], share, 0.002));
  assert.equal(overlapOf("udp:rateMbps=1"), undefined);
  assert.equal(overlapOf("udp:startS=6,udp:stopS=5"), undefined);
});

Deno.test("the page has a scheme's own numbers beside competitors, and takes an uplink's rate", () => {
  const [{ name, row }] = shownOf(resultsOf({
    scheme: "udp:rateMbps=1+codel",
    against: "udp:rateMbps=3",
    reverse: "udp:rateMbps=5",
    uplink: "2",
    rate: "12",
    duration: "10",
  }));
  assert.equal(name, "UDP over CoDel with UDP, reverse UDP");
  assertNear(row.mean.own_share, 0.25, 0.01);
  assert.ok(row.flows[2].mean.throughput_mbps < 2);
});
