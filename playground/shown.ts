/** What the controls show where a run does not simply take a setting's text or its default. */
import { numberOf } from "../pipelines/run/grammar.ts";
import { FILE_SETTINGS } from "../pipelines/experiments/settings/experiment.ts";
import { type SettingName, SETTINGS } from "../pipelines/experiments/settings/table.ts";
import { namesFile, type State } from "./state.ts";

/** The value that a run takes for a setting that is left out. Empty if that cannot be known. */
export function usualOf(state: State, name: SettingName, delayRttMs?: number): string {
  if (name !== "rtt" || state.delay === undefined) return String(SETTINGS[name].default ?? "");
  return delayRttMs === undefined ? "" : String(Number(delayRttMs.toFixed(3)));
}

/** What to say under a control whose value would mislead by itself. */
export function remarkOf(state: State, name: SettingName, delayRttMs?: number): string | undefined {
  if (name === "rtt" && delayRttMs !== undefined) {
    return state.rtt === undefined
      ? "The minimum of the delay trace."
      : `In place of the delay trace's minimum of ${usualOf(state, name, delayRttMs)} ms.`;
  }
  const followsFile = FILE_SETTINGS.some((setting) => namesFile(state, setting));
  if (name === "offset" && numberOf(state.offset ?? "") > 0 && !followsFile) {
    return "Not used, since nothing follows a trace.";
  }
  return undefined;
}
