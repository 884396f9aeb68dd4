/** The `sim` command that runs a state. */
import { simCommand, type Typed } from "../../pipelines/experiments/settings/command.ts";
import { readingFlags, readingOf } from "../../pipelines/experiments/settings/read_options.ts";
import { shellWord } from "../../pipelines/host/shell.ts";
import { unique } from "../../pipelines/tables/stats.ts";
import { gridOf, schemesOf, type State } from "../state.ts";
import type { Used } from "./files.ts";

export interface Command {
  readonly text: string;
  /** Why it may not give the page's numbers. */
  readonly warnings: readonly string[];
}

const flagsOf = ({ setting, entry }: Used): string[][] =>
  readingFlags(entry.reading, readingOf(setting));

/** The page reads each file by itself, but `sim` has one value of each flag and one file of each name. */
function warningsOf(used: readonly Used[]): string[] {
  const own = used.filter(({ entry }) => entry.group === "Your files");
  return unique(own.flatMap((one) =>
    own.filter((other) => other !== one).flatMap((other) => {
      const { name, source, stamp } = other.entry;
      if (source === one.entry.source && stamp !== one.entry.stamp) {
        return [`Two different files are called ${name}. Give the command the path of each.`];
      }
      const given = Object.fromEntries(flagsOf(other));
      const taken = readingOf(other.setting).map(({ flag }) => `--${flag}`);
      // A delay file without a --delay-where takes the trace's --where.
      if (!given["--delay-where"]) taken.push("--where");
      return flagsOf(one).filter(([flag, value]) => taken.includes(flag) && given[flag] !== value)
        .map(([flag, value]) =>
          `The command also applies ${flag} ${value} to ${name}, and the page did not. ` +
          "Its numbers may differ."
        );
    })
  ));
}

/** Throws an InputError for a wrong setting. */
export function commandOf(state: State, used: readonly Used[]): Command {
  const typed: Typed = Object.fromEntries([
    ...Object.entries(gridOf(state)).map(([name, [{ given }]]) => [name, [given]]),
    ...used.map(({ setting, entry }) => [setting, [entry.source]]),
    ["scheme", schemesOf(state)],
  ]);
  const flags = used.flatMap(flagsOf).map((pair) => pair.map(shellWord).join(" "));
  return { text: [simCommand(typed), ...unique(flags)].join(" "), warnings: warningsOf(used) };
}
