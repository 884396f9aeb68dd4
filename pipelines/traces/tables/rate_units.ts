/** Units of rate and of data, as typed after `--unit` or written in a header. */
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

export const isTimeUnit = (text: string): boolean => /^([nuµμm]?s(ecs?)?|seconds?|min)$/.test(text);

/** Where a rate is due, "24Mbit" is one, as `tc` writes it. */
export function asRate(unit: Unit): Unit {
  return /^[kMG]i?bit$/.test(unit.name)
    ? { ...unit, name: `${unit.name}/s`, perSecond: true }
    : unit;
}

/** Separates the words of `rateMbps`, but not the letters of `kBps` or `MiB`. */
export function spaced(name: string): string {
  return name.replace(/(?<=[a-z]{2})(?=[A-Z])/g, " ");
}

/** The unit in a column's name, as in `Throughput (Mbit/s)`. "Bit rate" names none. */
export function unitInName(name: string): Unit | undefined {
  const words = spaced(name).replace(/(bit|byte|packet)[ _-]?rate/gi, "rate");
  const units = [...words.matchAll(WITHIN_NAME)].map(unitOfMatch);
  return units.findLast((unit) => unit?.perSecond) ?? units.at(-1);
}
