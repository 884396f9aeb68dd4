/** Units of rate, of data and of time, as typed after a flag or written in a header. */
import { MTU_BYTES } from "../../../core/units.ts";

export interface Unit {
  readonly name: string;
  readonly bytes: number;
  /** Otherwise a value is the amount carried during its row. */
  readonly perSecond: boolean;
}

export const UNIT_EXAMPLES = "Gbps, Mbps, kbps, bps, MB/s, kB/s, bytes/s, packets/s; " +
  "for an amount in each row bits, bytes, kB, MB or packets";

const PREFIX = "(?<prefix>kilo|mega|giga|[kmg]i?)?";
const BASE = "(?<base>bits?|bytes?|packets?|pkts?|p(?=ps)|b)";
const PER_SECOND = "(?<per>ps|(?:[ _]?/ ?|[ _]?per[ _]?|_)s(?:ec(?:ond)?)?)?";
const WHOLE_TEXT = new RegExp(`^${PREFIX}${BASE}${PER_SECOND}$`, "i");
const WITHIN_NAME = new RegExp(`(?<![a-z])${PREFIX}${BASE}${PER_SECOND}(?![a-z/])`, "gi");

function unitOfMatch(match: RegExpMatchArray): Unit | undefined {
  const { prefix = "", base, per } = match.groups!;
  if (base.length === 1 && !prefix && !per) return undefined;
  // In capitals throughout, a B no longer tells bytes from bits. Nobody writes MBPS for bytes.
  const shouted = base === "B" && per?.includes("S");
  if (shouted && per !== "PS") return undefined;
  const isBytes = /^by/i.test(base) || (base === "B" && !shouted);
  const [noun, size] = /^p/i.test(base)
    ? ["packets", MTU_BYTES]
    : isBytes
    ? ["bytes", 1]
    : ["bit", 1 / 8];
  const power = prefix ? "kmg".indexOf(prefix[0].toLowerCase()) + 1 : 0;
  const binary = /i$/i.test(prefix);
  return {
    name: `${["", "k", "M", "G"][power]}${binary ? "i" : ""}${noun}${per ? "/s" : ""}`,
    bytes: size * (binary ? 1024 : 1000) ** power,
    perSecond: per !== undefined,
  };
}

export function parseUnit(text: string): Unit | undefined {
  const match = text.trim().match(WHOLE_TEXT);
  return match ? unitOfMatch(match) : undefined;
}

const isTimeUnit = (text: string): boolean => /^([nuµμm]?s(ecs?)?|seconds?|min)$/.test(text);
export const isUnit = (text: string): boolean => parseUnit(text) !== undefined || isTimeUnit(text);

/** Where a rate is due, "24Mbit" is one, as `tc` writes it. */
export function asRate(unit: Unit): Unit {
  return /^[kMG]i?bit$/.test(unit.name)
    ? { ...unit, name: `${unit.name}/s`, perSecond: true }
    : unit;
}

/** Separates the words of `rateMbps`, but not the letters of `kBps` or `MiB`. */
export const spaced = (name: string): string => name.replace(/(?<=[a-z]{2})(?=[A-Z])/g, " ");

/** The unit in a column's name, as in `Throughput (Mbit/s)`. "Bit rate" names none. */
export function unitInName(name: string): Unit | undefined {
  const words = spaced(name).replace(/(bit|byte|packet)[ _-]?rate/gi, "rate");
  const units = [...words.matchAll(WITHIN_NAME)].map(unitOfMatch);
  return units.findLast((unit) => unit?.perSecond) ?? units.at(-1);
}

export interface TimeUnit {
  readonly name: string;
  readonly ms: number;
}

const NS = { name: "ns", ms: 1e-6 };
const US = { name: "µs", ms: 1e-3 };
export const MS = { name: "ms", ms: 1 };
export const SECONDS = { name: "s", ms: 1000 };
export const DAYS = { name: "days", ms: 86_400_000 };

const UNIT_WORDS: readonly (readonly [RegExp, TimeUnit])[] = [
  [/^(ns|nsecs?|nanos|nanosec(ond)?s?)$/, NS],
  [/^([uµμ]s|[uµμ]secs?|micros|microsec(ond)?s?)$/, US],
  [/^(ms|msecs?|millis|millisec(ond)?s?)$/, MS],
  [/^(s|secs?|seconds?)$/, SECONDS],
  [/^(mins?|minutes?)$/, { name: "minutes", ms: 60_000 }],
  [/^(h|hours?)$/, { name: "hours", ms: 3_600_000 }],
];

/** Digits stay with their word, so that `s1` and `h264` name no unit. */
export const tokensOf = (name: string): string[] =>
  spaced(name).toLowerCase().match(/[\p{L}\d]+/gu) ?? [];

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
