import assert from "node:assert/strict";
import { traceMeanMbps } from "../../../../core/trace.ts";
import { read } from "../samples.ts";

const PENSIEVE = "0.0 1.5\n1.0 1.5\n2.0 1.5\n";

Deno.test("a folder's unit reaches a Pensieve file only if it leaves a credible rate", async () => {
  const inFolder = (unit) => read(PENSIEVE, { unit, shared: true });
  assert.equal(traceMeanMbps((await inFolder("MB/s")).trace), 12);
  const { trace, how } = await inFolder("bytes/s");
  assert.equal(traceMeanMbps(trace), 1.5);
  assert.match(how, /not in bytes\/s/);
  await assert.rejects(read(PENSIEVE, { unit: "bytes/s" }), /never delivers/);
});
