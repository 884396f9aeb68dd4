import { fileValue } from "../../pipelines/experiments/settings/experiment.ts";
import { parseSetting } from "../../pipelines/experiments/settings/table.ts";
import { gridOf, schemesOf } from "../../playground/state.ts";

/** The experiment of a playground's state, with `trace` as the contents of every trace that it names. */
export function experimentOf(state, trace) {
  const files = ["trace", "uplink"].filter((name) => state[name])
    .map((name) => [name, [fileValue({ name: state[name], trace })]]);
  const scheme = schemesOf(state).map((text) => parseSetting("scheme", text, "Scheme"));
  return { ...gridOf(state), ...Object.fromEntries(files), scheme };
}
