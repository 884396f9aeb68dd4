/** The flags and keys that say how to read a file which does not say so itself. */
import { LIMITS } from "../../../core/input/limits.ts";
import type { Bounds } from "../../run/grammar.ts";
import type { Spelling } from "../../tables/words.ts";
import type { DelayOptions } from "../../traces/types.ts";
import { type SettingName, SETTINGS } from "./table.ts";

export interface ReadSetting {
  readonly flag: string;
  readonly argument: string;
  /** In a sweep file, beside the file's name. */
  readonly key: string;
  readonly option: keyof DelayOptions;
  readonly help: string;
  /** Without bounds, its value is text that the reader checks. */
  readonly bounds?: Bounds;
}

function interval(flag: string, help: string): ReadSetting {
  const bounds = { min: 0.001, max: LIMITS.durationS * 1000 };
  return { flag, argument: "ms", key: "interval_ms", option: "intervalMs", help, bounds };
}

function text(flag: string, argument: string, help: string): ReadSetting {
  const key = flag.replace("delay-", "").replace("-", "_");
  const option = key.replace(/_(.)/, (_, letter) => letter.toUpperCase()) as keyof DelayOptions;
  return { flag, argument, key, option, help };
}

/** A delay is often a column of the trace's own file, so this holds for both. */
const STAMP = text(
  "stamp",
  "start|end",
  "whether a row's time marks the start or the end of its interval",
);

export const TRACE_READING: readonly ReadSetting[] = [
  text("unit", "unit", "the unit of a trace's rates, such as Mbit/s, kbit/s or bytes/s"),
  text("column", "name", "the column of a trace that holds the rate"),
  interval("interval", "the time that each row of a trace covers"),
  text("time-column", "name", "the column of a trace that holds the time, or a row's length"),
  text("time-unit", "unit", "the unit of a trace's times: ns, us, ms, s, min or h"),
  text("where", "name=value", "read only the rows with this value, such as direction=downlink"),
  text("decimal", "point|comma", "the decimal mark, where numbers such as 1.500 leave it open"),
  STAMP,
];

export const DELAY_READING: readonly ReadSetting[] = [
  text("delay-unit", "unit", "the unit of the delays: s, ms or us"),
  text("delay-column", "name", "the column that holds the delay"),
  interval("delay-interval", "the time that each row of delays covers"),
  text("delay-time-column", "name", "the column that holds the time of each delay"),
  text("delay-time-unit", "unit", "the unit of those times"),
  text("delay-where", "name=value", "as --where, but for the delay file alone"),
  text("delay-kind", "kind", "one-way, or rtt for values that are to be halved"),
  text("delay-decimal", "point|comma", "the decimal mark of the delay file"),
  STAMP,
];

export function readingOf(name: SettingName): readonly ReadSetting[] {
  return name === "delay" ? DELAY_READING : TRACE_READING;
}

/** Each flag, with its value, that makes a command read a file with these options. */
export function readingFlags(options: DelayOptions, reading = TRACE_READING): string[][] {
  return reading.filter(({ option }) => options[option] !== undefined)
    .map(({ flag, option }) => [`--${flag}`, String(options[option])]);
}

/** Spells an option as a key of a sweep file. */
export const asKey: Spelling = (flag, value) => {
  const reading = [...TRACE_READING, ...DELAY_READING].find((each) => each.flag === flag);
  const setting = SETTINGS[flag as SettingName];
  const key = reading?.key ?? setting.alias ?? setting.key;
  return value === undefined ? `"${key}"` : `${key}: ${value}`;
};
