/** Units of time, as a name states them or as the size of the times shows. */
import { spaced } from "./rate_units.ts";

export interface TimeUnit {
  readonly name: string;
  readonly ms: number;
}

const NS = { name: "ns", ms: 1e-6 };
const US = { name: "µs", ms: 1e-3 };
export const MS = { name: "ms", ms: 1 };
export const SECONDS = { name: "s", ms: 1000 };
export const MINUTES = { name: "minutes", ms: 60_000 };
export const DAYS = { name: "days", ms: 86_400_000 };

const UNIT_WORDS: readonly (readonly [RegExp, TimeUnit])[] = [
  [/^(ns|nsecs?|nanos|nanosec(ond)?s?)$/, NS],
  [/^([uµμ]s|[uµμ]secs?|micros|microsec(ond)?s?)$/, US],
  [/^(ms|msecs?|millis|millisec(ond)?s?)$/, MS],
  [/^(s|secs?|seconds?)$/, SECONDS],
  [/^(mins?|minutes?)$/, MINUTES],
  [/^(h|hours?)$/, { name: "hours", ms: 3_600_000 }],
];

/** Digits stay with their word, so that `s1` and `h264` name no unit. */
export function tokensOf(name: string): string[] {
  return spaced(name).toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}

export function timeUnitInName(name: string): TimeUnit | undefined {
  const tokens = tokensOf(name);
  return UNIT_WORDS.find(([pattern]) => tokens.some((token) => pattern.test(token)))?.[1];
}

/** Unix times from 1990 to 2100, in seconds. */
const EPOCH_S = { from: 6.3e8, to: 4.1e9 };

export function unixTimeUnit(time: number): TimeUnit | undefined {
  return [SECONDS, MS, US, NS].find(({ ms }) =>
    time * ms / 1000 >= EPOCH_S.from && time * ms / 1000 <= EPOCH_S.to
  );
}

/** Links are sampled every few seconds or faster, so a step of 1000 is not in seconds. */
export function timeUnitOfStep(step: number): TimeUnit | undefined {
  return step < 10 ? SECONDS : step >= 100 && step <= 10_000 ? MS : undefined;
}
