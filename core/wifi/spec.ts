/** A Wi-Fi link, as a scenario describes it. */
import { type Check, integer, like, list, optional } from "../input/check.ts";
import { type Path, refuse } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import type { ParamSpec } from "../input/params.ts";
import { MAX_MCS } from "./phy.ts";

const MCS_INDEX = { min: 0, max: MAX_MCS, integer: true };

/** An 802.11n link. */
export interface WifiSpec {
  /** Tells it from the other kinds of link. */
  kind: "wifi";
  /** One MCS, several that take turns, or a random walk between `minMcs` and `maxMcs`. */
  mcs: number | number[] | "brownian";
  /** The time between changes of MCS. */
  stepS?: number;
  /** The lower bound of a Brownian MCS. */
  minMcs?: number;
  /** Its upper bound. */
  maxMcs?: number;
  /** Receivers, which the flows take in turn. */
  clients?: number;
  /** Stations of other networks. */
  contenders?: number;
  /** A contender's mean pause after an A-MPDU. */
  contenderIdleMs?: number;
  /** The chance that noise spoils a data frame. */
  frameLossRate?: number;
  /** Whether the clients' ACKs contend for the channel. */
  acksOnAir?: boolean;
  /** T, the estimator's window. */
  windowMs?: number;
  /** The cap on the estimate, as a multiple of the dequeue rate. */
  rateCap?: number;
  /** What the hop's report holds: "nothing", "means" or "batches". */
  record?: string;
}

export type WifiSettings = Required<Omit<WifiSpec, "kind" | "mcs">>;

export const WIFI_SETTINGS = {
  stepS: { default: 2, min: 0.01, max: LIMITS.durationS },
  minMcs: { default: 3, ...MCS_INDEX },
  maxMcs: { default: 7, ...MCS_INDEX },
  clients: { default: 1, min: 1, max: 64, integer: true },
  contenders: { default: 0, min: 0, max: 64, integer: true },
  contenderIdleMs: { default: 0, min: 0, max: 10_000 },
  frameLossRate: { default: 0, min: 0, max: 1 },
  acksOnAir: { default: true },
  windowMs: { default: 40, min: 0.1, max: 10_000 },
  rateCap: { default: 2, min: 1, max: 1000 },
  record: { default: "nothing", choices: ["nothing", "means", "batches"] },
} satisfies Record<keyof WifiSettings, ParamSpec>;

const checkIndex = integer(0, MAX_MCS);

function checkMcs(value: unknown, path: Path): void {
  if (Array.isArray(value)) list(checkIndex, 1, 1_000_000)(value, path);
  else if (typeof value !== "string") checkIndex(value, path);
  else if (value !== "brownian") {
    refuse(path, `must be an MCS, a list of them or "brownian", not ${JSON.stringify(value)}`);
  }
}

/** A check for each field of a `WifiSpec` but its kind. */
export const WIFI_FIELDS: Record<string, Check> = {
  mcs: checkMcs,
  ...Object.fromEntries(
    Object.entries(WIFI_SETTINGS).map(([name, spec]) => [name, optional(like(spec))]),
  ),
};

/** Fills in the defaults of a spec whose fields have been checked. */
export function settingsOf(spec: WifiSpec): WifiSettings {
  const names = Object.keys(WIFI_SETTINGS) as (keyof WifiSettings)[];
  const entries = names.map((name) => [name, spec[name] ?? WIFI_SETTINGS[name].default]);
  return Object.fromEntries(entries);
}
