/** Flags that several commands share, and the parsing of their values. */
import { join } from "node:path";
import { type Command, Option } from "commander";
import { ABC_VARIANTS, type AbcVariant } from "../core/abc/variant.ts";
import { InputError, unknownName } from "../core/input/errors.ts";
import { type ReadSetting, TRACE_READING } from "../pipelines/experiments/settings/read_options.ts";
import { type Bounds, numberIn } from "../pipelines/experiments/settings/values.ts";
import { userCacheDir } from "../pipelines/host/cache_dir.ts";
import { splitChoices } from "../pipelines/run/contenders.ts";
import { type Format, FORMATS } from "../pipelines/charts/render/render.ts";
import { Cache } from "../pipelines/run/cache.ts";
import type { DelayOptions } from "../pipelines/traces/read.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { note } from "./terminal.ts";

const MAX_JOBS = 256;

/** A parser of a decimal number within bounds, whose refusal names the flag. */
export function numeric(flag: string, bounds: Bounds): (text: string) => number {
  return (text) => numberIn(text, bounds, flag);
}

/** A parser for a flag that lists schemes and may be repeated. */
export function schemeList(list: string, earlier: string[] = []): string[] {
  return [...earlier, ...splitChoices(list)];
}

export function formatOf(name: string, flag: string): Format {
  const format = FORMATS.find((each) => each === name.trim().toLowerCase());
  if (format) return format;
  throw new InputError(`${flag}: ${unknownName("format", name, FORMATS)}`);
}

export function withFormatFlag(command: Command): Command {
  const parse = (
    list: string,
  ): Format[] => [...new Set(list.split(",").map((name) => formatOf(name, "--format")))];
  return command.option("--format <list>", `charts to write: any of ${FORMATS.join(",")}`, parse, [
    "svg",
  ]);
}

export function traceSetOption(): Option {
  return new Option(
    "--traces <set|dir>",
    "paper, lte, synthetic or a folder of your own (default: the first complete set)",
  );
}

export function abcOption(): Option {
  const parse = (name: string): AbcVariant => {
    const variant = ABC_VARIANTS.find((each) => each === name);
    if (variant) return variant;
    throw new InputError(`--abc: ${unknownName("variant", name, ABC_VARIANTS)}`);
  };
  return new Option(
    "--abc <variant>",
    "paper for ABC as printed, or authors for their released code",
  )
    .argParser(parse).default("paper");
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

export interface ReadFlags {
  unit?: string;
  column?: string;
  interval?: number;
  where?: string;
  stamp?: string;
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
