/** An experiment as the `sim` command that runs it. */
import { InputError } from "../../../core/input/errors.ts";
import { shellWord } from "../../host/shell.ts";
import type { Given } from "../../run/grammar.ts";
import { SETTING_NAMES, type SettingName, SETTINGS } from "./table.ts";

/** The values of each setting, as they are typed. A trace of a set is called SET/NAME. */
export type Typed = Partial<Record<SettingName, readonly Given[]>>;

/** The arguments after `sim`. Throws an InputError for a grid, which only `sweep` can run. */
export function simArguments(experiment: Typed): string[] {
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

export function simCommand(experiment: Typed): string {
  return ["abcsim", "sim", ...simArguments(experiment)].map(shellWord).join(" ");
}
