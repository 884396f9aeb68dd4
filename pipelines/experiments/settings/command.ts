/** An experiment as the `sim` command that runs it. */
import { InputError } from "../../../core/input/errors.ts";
import { shellWord } from "../../host/shell.ts";
import type { Experiment } from "./experiment.ts";
import { SETTING_NAMES, SETTINGS } from "./table.ts";

/**
 * The arguments after `sim`. A file goes by its name in the experiment, so call one of a set
 * SET/NAME. Throws an InputError for a grid, which only `sweep` can run.
 */
export function simArguments(experiment: Experiment): string[] {
  if (experiment.paired || experiment.scenario) {
    throw new InputError("sim cannot pair settings or run a whole scenario; use a sweep file");
  }
  return SETTING_NAMES.flatMap((name) => {
    const values = experiment[name]?.map(String) ?? [];
    if (values.length === 0) return [];
    if (name === "scheme") return ["--scheme", values.join(",")];
    if (values.length > 1 && name !== "trace") {
      throw new InputError(`sim takes one value of --${name}; use a sweep file`);
    }
    // A delay trace sets the RTT unless one is given.
    const isUsual = values[0] === String(SETTINGS[name].default) &&
      !(name === "rtt" && experiment.delay?.length);
    return isUsual ? [] : [`--${name}`, ...values.map((text) => text.replace(/^-/, "./-"))];
  });
}

export function simCommand(experiment: Experiment): string {
  return ["abcsim", "sim", ...simArguments(experiment)].map(shellWord).join(" ");
}
