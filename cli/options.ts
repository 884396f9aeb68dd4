/** Flags that several commands share, and the parsing of their values. */
import { join } from "node:path";
import { type Command, Option } from "commander";
import { ABC_VARIANTS } from "../core/abc/variant.ts";
import { lookUp } from "../core/input/errors.ts";
import { parseLabel, parseSelector, type SchemeChoice } from "../pipelines/charts/choice.ts";
import { type Format, FORMATS } from "../pipelines/charts/render/render.ts";
import { type ReadSetting, TRACE_READING } from "../pipelines/experiments/settings/read_options.ts";
import { userCacheDir } from "../pipelines/host/cache_dir.ts";
import { userFolder, userPath } from "../pipelines/host/user_path.ts";
import { Cache } from "../pipelines/run/cache.ts";
import { type Bounds, numberIn, splitList } from "../pipelines/run/grammar.ts";
import { unique } from "../pipelines/tables/stats.ts";
import type { DelayOptions } from "../pipelines/traces/types.ts";
import { note } from "./terminal.ts";

const MAX_JOBS = 256;

/** A parser of a number within bounds, whose refusal names the flag. */
export function numeric(flag: string, bounds: Bounds): (text: string) => number {
  return (text) => numberIn(text, bounds, [flag]);
}

/** A parser for a flag that lists schemes and may be repeated. */
export function schemeList(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...splitList(list)];
}

export function withFormatFlag(command: Command): Command {
  const parse = (list: string): Format[] =>
    unique(
      list.split(",").map((name) =>
        lookUp("format", name.trim().toLowerCase(), FORMATS, "--format")
      ),
    );
  return command.option("--format <list>", `charts to write: any of ${FORMATS.join(",")}`, parse, [
    "svg",
  ]);
}

export interface ChoiceFlags {
  only?: string[];
  label?: string[];
}

export function withChoiceFlags(command: Command): Command {
  return command
    .option(
      "--only <schemes>",
      "draw only these schemes; tables and CSV files keep all",
      schemeList,
    )
    .option(
      "--label <id=text>",
      "draw a scheme under another name, as in abc=Ours; may be repeated",
      (text: string, earlier: string[] = []) => [...earlier, text],
    );
}

export function choiceOf({ only, label }: ChoiceFlags): SchemeChoice {
  const folder = userFolder();
  return {
    only: only?.map((text) => parseSelector(text, { where: "--only", folder })),
    labels: label?.map((text) => parseLabel(text, { where: "--label", folder })),
  };
}

export function traceSetOption(): Option {
  return new Option(
    "--traces <set|dir>",
    "paper, lte, synthetic or a folder of your own (default: the first complete set)",
  );
}

export function abcOption(): Option {
  const help = "paper for ABC as printed, or authors for their released code";
  return new Option("--abc <variant>", help)
    .argParser((name) => lookUp("variant", name, ABC_VARIANTS, "--abc")).default("paper");
}

export interface RunFlags {
  jobs?: number;
  cache: boolean;
}

export function withRunFlags(command: Command): Command {
  return command
    .option(
      "--jobs <n>",
      "worker threads (default: one for each core)",
      numeric("--jobs", { min: 1, max: MAX_JOBS, integer: true }),
    )
    .option("--no-cache", "neither read nor write the cache of results");
}

export function cacheOf(flags: RunFlags): Cache | undefined {
  return flags.cache ? new Cache(join(userPath(userCacheDir()), "runs")) : undefined;
}

/** A cache that cannot be written only costs time, so it is worth a note and no more. */
export function noteCacheFailure(cache: Cache | undefined): void {
  if (cache?.failure) note(`note: results were not cached: ${cache.failure}`);
  if (cache?.unfollowed) {
    note(
      `note: ${cache.unfollowed}, which the cache cannot follow, so its runs are made anew each time`,
    );
  }
}

export function withReadFlags(command: Command, reading = TRACE_READING): Command {
  for (const { flag, argument, help, bounds } of reading) {
    const option = new Option(`--${flag} <${argument}>`, help);
    command.addOption(bounds ? option.argParser(numeric(`--${flag}`, bounds)) : option);
  }
  return command;
}

export function readOptionsOf(flags: object, reading = TRACE_READING): DelayOptions {
  const valueOf = ({ flag }: ReadSetting): unknown =>
    (flags as Record<string, unknown>)[new Option(`--${flag}`).attributeName()];
  return Object.fromEntries(reading.map((setting) => [setting.option, valueOf(setting)]));
}
