/** A Wi-Fi link, as a scenario describes it. */
import { type Check, integer, like, list, optional } from "../input/check.ts";
import { type Path, refuse } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import type { ValuesOf } from "../input/params.ts";
import { MAX_MCS } from "./phy.ts";

const MCS_INDEX = { min: 0, max: MAX_MCS, integer: true };

export const WIFI_SETTINGS = {
  stepS: { default: 2, min: 0.01, max: LIMITS.durationS, about: "the time between changes of MCS" },
  minMcs: { default: 3, ...MCS_INDEX, about: "the lower bound of a Brownian MCS" },
  maxMcs: { default: 7, ...MCS_INDEX, about: "the upper bound of a Brownian MCS" },
  clients: { default: 1, min: 1, max: 64, integer: true, about: "receivers; flows take turns" },
  contenders: { default: 0, min: 0, max: 64, integer: true, about: "stations of other networks" },
  contenderIdleMs: {
    default: 0,
    min: 0,
    max: 10_000,
    about: "a contender's mean pause after a batch",
  },
  frameLossRate: { default: 0, min: 0, max: 1, about: "the chance that noise spoils a data frame" },
  acksOnAir: { default: true, about: "whether the clients' ACKs contend for the air" },
  windowMs: { default: 40, min: 0.1, max: 10_000, about: "T, the estimator's window" },
  rateCap: { default: 2, min: 1, max: 1000, about: "the estimate's cap, in dequeue rates" },
  record: {
    default: "nothing",
    choices: ["nothing", "means", "batches"],
    about: "what the hop's report holds",
  },
};

export type WifiSettings = ValuesOf<typeof WIFI_SETTINGS>;

export interface WifiSpec extends Partial<WifiSettings> {
  kind: "wifi";
  /** One MCS, several that take turns, or a random walk between `minMcs` and `maxMcs`. */
  mcs: number | number[] | "brownian";
}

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
