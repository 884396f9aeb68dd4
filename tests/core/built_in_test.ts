import assert from "node:assert/strict";
import { DISCIPLINES } from "../../core/catalog.ts";
import { builtInController, builtInQueue, builtInScheme, SCHEME_IDS } from "../../mod.ts";
import { run } from "../support/runs.ts";

const figures = (
  { throughputMbps, p95QueueMs, drops, notes },
) => [throughputMbps, p95QueueMs, drops, notes];

Deno.test("a copy of any built-in scheme runs as that scheme does, with no warning", () => {
  for (const id of SCHEME_IDS) {
    const schemes = [{ ...builtInScheme(id), id: "mine" }];
    const options = { durationS: 2 };
    assert.deepEqual(figures(run("mine", options, { schemes })), figures(run(id, options)), id);
  }
});

Deno.test("a built-in controller or queue can be made with parameters", () => {
  const schemes = [{
    id: "mine",
    controller: (_, context) => builtInController("cubic", context, { hystart: false }),
    queue: (_, context) => builtInQueue("codel", context, { targetMs: 30 }),
  }];
  const queue = { id: "codel", params: { targetMs: 30 } };
  const wanted = run("cubic", { params: { hystart: false }, queue });
  assert.deepEqual(figures(run("mine", {}, { schemes })), figures(wanted));
  assert.throws(() => builtInQueue("codel", {}, { target: 1 }), /unknown parameter "target"/);
});

Deno.test("a user's queue needs no controller, and may wrap any built-in one", () => {
  for (const { id } of DISCIPLINES) {
    const schemes = [{ id: "mine", queue: (_, context) => builtInQueue(id, context) }];
    const over = (id) => figures(run("cubic", { queue: { id }, durationS: 3 }, { schemes }));
    assert.deepEqual(over("mine"), over(id), id);
  }
});
