import assert from "node:assert/strict";
import config from "../../deno.json" with { type: "json" };
import { V8_FLAGS } from "../../pipelines/host/v8_flags.ts";

Deno.test("every task that runs our code gives V8 the flags under which it is benchmarked", () => {
  const direct = Object.entries(config.tasks).filter(([, line]) => /^deno (run|test) /.test(line));
  assert.ok(direct.length > 1);
  for (const [name, line] of direct) assert.ok(line.split(" ").includes(V8_FLAGS), name);
});
