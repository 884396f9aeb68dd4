import assert from "node:assert/strict";
import { work } from "../../playground/run/job.ts";
import { experimentOf } from "../support/playground.ts";

Deno.test("a job's progress is the share of its simulated time, over all repeats", () => {
  const experiment = experimentOf({ scheme: "reno", rate: "1", duration: "0.1", repeats: "2" });
  const percents = [...work({ experiment, binMs: 100 })].map((share) => Math.round(100 * share));
  assert.deepEqual(percents, [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]);
});
