/**
 * A link to the playground opens the experiment that it did in its release. Each line of
 * `links.jsonl` is a link, with what that release's own code read from it and planned for it. There,
 * a state without a link runs on the trace "usual", and every file has the contents below.
 */
import assert from "node:assert/strict";
import { planOf, scenarioOf } from "../../pipelines/experiments/plan.ts";
import { SETTING_NAMES } from "../../pipelines/experiments/settings/table.ts";
import { addressOf, hasLink, hiddenOf, MINE, stateOf, stretchOf } from "../../playground/state.ts";
import { experimentOf } from "../support/playground.ts";

const trace = { timesMs: Uint32Array.of(1), counts: Uint32Array.of(1) };
const delay = { intervalMs: 100, oneWayMs: [10, 20] };
const schemes = new Map([[MINE, {
  id: "mine",
  controller: () => ({ cwndPackets: 20, onAck() {} }),
}]]);

function opened(link) {
  const state = stateOf(link);
  const experiment = experimentOf(
    hasLink(state) ? state : { ...state, trace: "usual" },
    trace,
    delay,
  );
  return JSON.parse(JSON.stringify({
    start: state.start,
    settings: Object.fromEntries(SETTING_NAMES.map((name) => [name, state[name]])),
    ...stretchOf(state),
    hidden: hiddenOf(state),
    code: state.code,
    scenarios: planOf(experiment, schemes).runs.map(scenarioOf),
  }));
}

Deno.test("a link of release 6723704 opens the same experiment, and so does a copy of it", () => {
  const lines = Deno.readTextFileSync(new URL("6723704/links.jsonl", import.meta.url));
  for (const { link, ...released } of lines.trimEnd().split("\n").map((line) => JSON.parse(line))) {
    assert.deepEqual({ link, ...opened(link) }, { link, ...released });
    assert.deepEqual({ link, ...opened(addressOf(stateOf(link))) }, { link, ...released });
  }
});
