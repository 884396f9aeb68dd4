/** Parses the values of settings that are more than a number. */
import { refuse } from "../../../core/input/errors.ts";
import { LIMITS } from "../../../core/input/limits.ts";
import { resolveParams, shown } from "../../../core/input/params.ts";
import { MIN_RTT_MS } from "../../../core/scenario/rtt.ts";
import type { HopSpec, LinkSpec, SourceSpec } from "../../../core/scenario/scenario.ts";
import { checkLink, checkLoss } from "../../../core/scenario/validate.ts";
import { MTU_BYTES } from "../../../core/units.ts";
import { WIFI_SETTINGS } from "../../../core/wifi/spec.ts";
import {
  type Bounds,
  literalOf,
  numberIn,
  numberOf,
  parseRef,
  parseScheme,
  type Ref,
  type SchemeRef,
  splitList,
  typedParams,
} from "../../run/grammar.ts";
import { sourceOf } from "./sources.ts";

/** The values that turn a setting off, so that a list can compare with and without. */
export const NONE = "none";
export const OWN = "own";

export const SHARE: Bounds = { min: 0, max: 1 };
export const RTT_MS: Bounds = { min: MIN_RTT_MS, max: LIMITS.rttMs };

/** The packets that a link of `mbps` carries in `ms`. */
export function packetsIn(ms: number, mbps: number): number {
  return mbps * 1000 * ms / (8 * MTU_BYTES);
}

/** The size of a buffer that is not given in packets. */
export interface BufferSize {
  readonly amount: number;
  readonly unit: "bytes" | "ms" | "bdp";
}

const BYTES = { B: 1, kB: 1e3, KB: 1e3, MB: 1e6, KiB: 2 ** 10, MiB: 2 ** 20 };

export function parseBuffer(text: string): BufferSize {
  const [, digits = "", unit = ""] = /^(.*[^a-z])([a-z]+)$/i.exec(text) ?? [];
  const amount = numberOf(digits);
  if (amount > 0) {
    if (/^bdps?$/i.test(unit)) return { amount, unit: "bdp" };
    if (/^m?s$/.test(unit)) return { amount: amount * (unit === "s" ? 1000 : 1), unit: "ms" };
    const bytes = Object.hasOwn(BYTES, unit) && BYTES[unit as keyof typeof BYTES];
    if (bytes) return { amount: amount * bytes, unit: "bytes" };
  }
  refuse([], `must be packets, or a size as in 2bdp, 300kB or 50ms, not ${shown(text)}`);
}

/** In full packets, not rounded, on a link with this mean rate and minimum RTT. */
export function fullPackets({ amount, unit }: BufferSize, mbps: number, rttMs: number): number {
  if (unit === "bytes") return amount / MTU_BYTES;
  return packetsIn(unit === "bdp" ? amount * rttMs : amount, mbps);
}

/** The nearest whole number of packets. */
export function bufferPackets(size: BufferSize, mbps: number, rttMs: number): number {
  const packets = Math.round(fullPackets(size, mbps, rttMs));
  if (packets <= LIMITS.bufferPackets) return Math.max(1, packets);
  refuse([], `comes to ${packets} packets; the limit is ${LIMITS.bufferPackets}`);
}

function pairOf(text: string, form: string): string[] {
  const parts = text.split(":");
  return parts.length === 2 ? parts : refuse([], `must be ${form}, not ${shown(text)}`);
}

export function parseLoss(text: string): Pick<HopSpec, "lossRate" | "lossBurstPackets"> {
  const [share, burst] = pairOf(text, "a share from 0 to 1, or SHARE:BURST as in 0.01:4");
  const loss = {
    lossRate: numberIn(share, SHARE, ["the share"]),
    lossBurstPackets: numberIn(burst, { min: 1, max: LIMITS.bufferPackets }, ["the burst"]),
  };
  checkLoss(loss, []);
  return loss;
}

export function parseReorder(text: string): HopSpec["reorder"] {
  if (text === NONE) return undefined;
  const [share, ms] = pairOf(text, "SHARE:MS, as in 0.01:10");
  return {
    share: numberIn(share, SHARE, ["the share"]),
    extraMs: numberIn(ms, RTT_MS, ["the time"]),
  };
}

function oneRef(text: string): Ref {
  const [first, ...more] = splitList(text);
  if (more.length > 0) refuse([], "takes one value; to compare several, list them in a sweep");
  return parseRef(first);
}

/** Undefined for the default source. */
export function parseSource(text: string): SourceSpec | undefined {
  return sourceOf(oneRef(text));
}

/** The command line has nowhere to show a hop's report. */
const { record: _, ...WIFI_PARAMS } = WIFI_SETTINGS;

/** Such as `7`, `1,7:clients=2` or `brownian:contenders=1`. */
export function parseWifi(text: string): LinkSpec {
  const { name, params } = parseRef(splitList(text).join(","));
  const indexes = name.trim().split(",").map(literalOf);
  const settings = typedParams(params);
  resolveParams(WIFI_PARAMS, settings);
  const link = { kind: "wifi", mcs: indexes.length > 1 ? indexes : indexes[0], ...settings };
  checkLink(link, []);
  return link;
}

/** Undefined for the queue of the scheme under test. */
export function parseQueue(text: string): Ref | undefined {
  return text === OWN ? undefined : oneRef(text);
}

export function parseAgainst(text: string): SchemeRef[] {
  return text === NONE ? [] : splitList(text).map(parseScheme);
}
