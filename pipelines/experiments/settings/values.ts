/** Reads the values of settings that are more than a number. `where` begins any error message. */
import { refuse } from "../../../core/input/check.ts";
import { InputError, unknownName } from "../../../core/input/errors.ts";
import { LIMITS } from "../../../core/input/limits.ts";
import {
  allows,
  describeParam,
  type ParamSpec,
  type ParamSpecs,
  type ParamValue,
  resolveParams,
} from "../../../core/input/params.ts";
import type { FlowSpec, HopSpec, SourceSpec } from "../../../core/scenario/scenario.ts";
import { validateScenario } from "../../../core/scenario/validate.ts";
import { MTU_BYTES } from "../../../core/units.ts";
import { settingsOf, WIFI_FIELDS, WIFI_SETTINGS, type WifiSpec } from "../../../core/wifi/spec.ts";
import {
  catalogOf,
  paramsOf,
  partsOf,
  type SchemeFiles,
  schemeNamed,
  splitChoices,
} from "../../run/contenders.ts";

/** The command line has nowhere to show a hop's report. */
const KEYS = Object.keys(WIFI_SETTINGS).filter((key) => key !== "record");

export const WIFI_HELP = "an 802.11n link: an MCS (7), several in turn (1,7) or brownian, " +
  "then any settings, as in 1,7:contenders=1:clients=2";

/** Text that is neither a number nor a flag stays text, so that a refusal can quote it. */
function valueOf(text: string): ParamValue {
  if (text === "true" || text === "false") return text === "true";
  return /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(text) ? Number(text) : text;
}

export function parseWifi(text: string, where = "--wifi"): WifiSpec {
  const [head, ...settings] = text.split(/:|,(?=\s*\w+=)/).map((part) => part.trim());
  const indexes = head.split(",").map((part) => valueOf(part.trim()));
  const fields: Record<string, unknown> = { mcs: indexes.length > 1 ? indexes : indexes[0] };
  for (const setting of settings) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!key) {
      throw new InputError(
        `${where}: write a setting as NAME=VALUE, not ${JSON.stringify(setting)}`,
      );
    }
    if (!KEYS.includes(key)) throw new InputError(`${where}: ${unknownName("setting", key, KEYS)}`);
    if (key in fields) throw new InputError(`${where}: ${key} is given twice`);
    fields[key] = valueOf(value);
  }
  for (const key in fields) WIFI_FIELDS[key](fields[key], `${where} ${key}`);
  const spec = { kind: "wifi", ...fields } as WifiSpec;
  settingsOf(spec, `${where} `);
  return spec;
}

/** A number, or text as it is typed after the flag. */
export type Value = number | string;
export type Bounds = Omit<ParamSpec, "default">;

/** The values that turn a setting off, so that a list can compare with and without. */
export const NONE = "none";
export const OWN = "own";

export const SHARE: Bounds = { min: 0, max: 1 };
export const RTT_MS: Bounds = { min: 0.001, max: LIMITS.rttMs };
export const BUFFER_PACKETS: Bounds = { min: 1, max: LIMITS.bufferPackets, integer: true };

/** NaN unless all of `text` is a decimal number. */
export function decimal(text: string): number {
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

/** A decimal number within bounds. `subject` begins the sentence that refuses it. */
export function numberIn(text: string, bounds: Bounds, subject: string): number {
  const spec = { ...bounds, default: 0 };
  if (allows(spec, decimal(text))) return decimal(text);
  throw new InputError(`${subject} must be ${describeParam(spec)}, not ${JSON.stringify(text)}`);
}

/** The packets that a link of `mbps` carries in `ms`. */
export function packetsIn(ms: number, mbps: number): number {
  return mbps * 1000 * ms / (8 * MTU_BYTES);
}

const BYTES: Readonly<Record<string, number>> = {
  B: 1,
  kB: 1e3,
  KB: 1e3,
  MB: 1e6,
  KiB: 2 ** 10,
  MiB: 2 ** 20,
};

/** A function from the link's mean rate and the RTT to the nearest whole number of packets. */
export function parseBuffer(text: string, where: string): (mbps: number, rttMs: number) => number {
  const [, digits = "", unit = ""] = /^(.*?) ?([a-z]+)$/i.exec(text) ?? [];
  const size = decimal(digits);
  const isBdp = /^bdps?$/i.test(unit);
  if (!(size > 0) || !(isBdp || unit === "ms" || unit === "s" || Object.hasOwn(BYTES, unit))) {
    refuse(where, `must be packets, or a size as in 2bdp, 300kB or 50ms, not ${quoted(text)}`);
  }
  return (mbps, rttMs) => {
    const ms = size * (isBdp ? rttMs : unit === "s" ? 1000 : 1);
    const exact = unit in BYTES ? size * BYTES[unit] / MTU_BYTES : packetsIn(ms, mbps);
    const packets = Math.max(1, Math.round(exact));
    if (packets <= LIMITS.bufferPackets) return packets;
    refuse(where, `${text} is ${packets} packets; the limit is ${LIMITS.bufferPackets}`);
  };
}

function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 60));
}

function pairOf(text: string, form: string, where: string): string[] {
  const parts = text.split(":");
  return parts.length === 2 ? parts : refuse(where, `must be ${form}, not ${quoted(text)}`);
}

/** Has the simulator check a part of a scenario, and words its refusal for a setting. */
function checkPart(
  part: { hop?: Partial<HopSpec>; flow?: Partial<FlowSpec> },
  where: string,
): void {
  try {
    validateScenario({
      durationS: 1,
      hops: [{ link: { kind: "fixed", mbps: 1 }, ...part.hop }],
      flows: [{ scheme: "", ...part.flow }],
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    refuse(where, error.message.replace(/^scenario\.\w+\[0\](\.source)?(\.kind)?(\.|: )/, ""));
  }
}

export function parseLoss(
  text: string,
  where: string,
): Pick<HopSpec, "lossRate" | "lossBurstPackets"> {
  const [share, burst] = pairOf(text, "a share from 0 to 1, or SHARE:BURST as in 0.01:4", where);
  const hop = {
    lossRate: numberIn(share, SHARE, `${where}: the share`),
    lossBurstPackets: numberIn(burst, { min: 1 }, `${where}: the mean length of a burst`),
  };
  checkPart({ hop }, where);
  return hop;
}

export function parseReorder(text: string, where: string): HopSpec["reorder"] {
  if (text === NONE) return undefined;
  const [share, ms] = pairOf(text, "SHARE:MS, as in 0.01:10", where);
  return {
    share: numberIn(share, SHARE, `${where}: the share`),
    extraMs: numberIn(ms, RTT_MS, `${where}: the time`),
  };
}

/** Undefined for the usual source. */
export function parseSource(text: string, where: string): SourceSpec | undefined {
  const choice = oneChoice(text, where);
  const fields = Object.entries(paramsOf(choice, {}, where)).map(([name, value]) => {
    const number = decimal(String(value));
    return [name, Number.isNaN(number) ? value : number];
  });
  const source = { ...Object.fromEntries(fields), kind: partsOf(choice).name };
  checkPart({ flow: { source } }, where);
  return source.kind === "backlogged" ? undefined : source;
}

function oneChoice(text: string, where: string): string {
  const [choice, ...more] = splitChoices(text);
  if (more.length > 0) refuse(where, "takes one value; to compare several, list them in a sweep");
  return choice;
}

/** Undefined for the queue of the scheme under test. */
export function parseQueue(text: string, files: SchemeFiles, where: string): HopSpec["queue"] {
  if (text === OWN) return undefined;
  const choice = oneChoice(text, where);
  const { name } = partsOf(choice);
  const { id, params: specs = {} } = files.get(name) ?? catalogOf(files).queue(name, where);
  const params = paramsOf(choice, specs, where);
  resolveParams(specs, params, `${where}: ${id}`);
  return { id, ...(Object.keys(params).length > 0 && { params }) };
}

const SECONDS = { default: 0, min: 0, max: LIMITS.durationS };
/** What a competitor takes beside its scheme's parameters. */
const FLOW_SETTINGS: ParamSpecs = {
  rttMs: { default: 1, ...RTT_MS },
  startS: SECONDS,
  stopS: SECONDS,
  count: { default: 1, min: 1, max: LIMITS.flows, integer: true },
};

/** Without `rttMs`, a flow has the RTT of the scheme under test. */
export function parseAgainst(text: string, files: SchemeFiles, where: string): FlowSpec[] {
  if (text === NONE) return [];
  return splitChoices(text).flatMap((choice) => {
    const { name } = partsOf(choice);
    const scheme = schemeNamed(name, files, where);
    const specs = { ...scheme.params, ...FLOW_SETTINGS };
    const given = paramsOf(choice, specs, where);
    resolveParams(specs, given, `${where}: ${scheme.id}`);
    const { rttMs, startS, stopS, count = 1, ...params } = given;
    const times = Object.entries({ rttMs, startS, stopS }).filter(([, value]) =>
      value !== undefined
    );
    const flow = {
      scheme: scheme.id,
      ...(Object.keys(params).length > 0 && { params }),
      ...Object.fromEntries(times),
    };
    checkPart({ flow }, `${where}: ${scheme.id}`);
    return Array<FlowSpec>(count as number).fill(flow);
  });
}
