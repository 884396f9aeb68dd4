/**
 * The table of settings. The flags of `sim`, the keys of a sweep file, the columns of results and
 * the manual's table all come from it.
 */
import { within } from "../../../core/input/errors.ts";
import { LIMITS } from "../../../core/input/limits.ts";
import { ACK_LINK_MBPS } from "../../../core/scenario/path.ts";
import { DEFAULTS } from "../../../core/scenario/scenario.ts";
import {
  type Bounds,
  type Given,
  numberIn,
  numberOf,
  parseScheme,
  type Value,
} from "../../run/grammar.ts";
import * as values from "./values.ts";

const { NONE, OWN, RTT_MS, SHARE } = values;

export interface Setting {
  /** Its key in a sweep file, and another spelling of that key. */
  readonly key: string;
  readonly alias?: string;
  /** What the flag's value is called in the help. The flag is named as the setting is. */
  readonly argument: string;
  /** Its column in results, if that is not its name. */
  readonly column?: string;
  /** On a control or an axis, with the unit of a plain number; and in "a mean over 3 …s". */
  readonly label: string;
  readonly unit?: string;
  readonly noun: string;
  readonly help: string;
  /** Absent where the setting is then not used at all. */
  readonly default?: Given;
  /** What a number may be. Without bounds, every value is text. */
  readonly bounds?: Bounds;
  /** The part of the bounds that is worth exploring by hand. */
  readonly slider?: { min: number; max: number; step?: number; log?: boolean };
  /** Parses a value that is text into plain data, or throws an InputError. */
  readonly parse?: (text: string) => unknown;
  /**
   * Its values name files, which are loaded before an experiment is planned. With
   * `bounds`, a number is no file unless one has that name.
   */
  readonly isFile?: boolean;
}

const MAX_REPEATS = 10_000;
const RATE_MBPS = { min: 0.001, max: LIMITS.rateMbps };
const BUFFER_PACKETS = { min: 1, max: LIMITS.bufferPackets, integer: true };

const TABLE = {
  scheme: {
    key: "schemes",
    argument: "list",
    label: "Scheme",
    noun: "scheme",
    help: "the schemes under test: ids, all, or your files, each with any +QUEUE, " +
      "as in abc:eta=0.95,./mine.ts,cubic+codel",
    default: "abc",
    parse: parseScheme,
  },
  trace: {
    key: "traces",
    argument: "file...",
    label: "Trace",
    noun: "trace",
    help: "trace files, folders, a set (paper, lte, synthetic) or SET/NAME",
    isFile: true,
  },
  rate: {
    key: "rates_mbps",
    argument: "mbps",
    column: "rate_mbps",
    label: "Link rate",
    unit: "Mbit/s",
    noun: "fixed rate",
    help: "a link of fixed rate",
    bounds: RATE_MBPS,
    slider: { min: 0.5, max: 200, log: true },
  },
  wifi: {
    key: "wifi",
    argument: "mcs",
    label: "Wi-Fi",
    noun: "Wi-Fi link",
    help: "an 802.11n link: an MCS (7), several in turn (1,7) or brownian, " +
      "then any settings, as in 1,7:contenders=1:clients=2",
    parse: values.parseWifi,
  },
  uplink: {
    key: "uplinks",
    argument: "mbps|file",
    label: "Uplink",
    unit: "Mbit/s",
    noun: "uplink",
    help: `a rate or a trace for the ACKs, in place of ${ACK_LINK_MBPS} Mbit/s`,
    bounds: RATE_MBPS,
    slider: { min: 0.1, max: 50, log: true },
    isFile: true,
  },
  "uplink-buffer": {
    key: "uplink_buffers",
    argument: "size",
    column: "uplink_buffer",
    label: "Uplink buffer",
    unit: "packets",
    noun: "uplink buffer",
    help: "the uplink's buffer, written as for --buffer; without it there is no limit, " +
      `or ${DEFAULTS.bufferPackets} packets with --reverse`,
    bounds: BUFFER_PACKETS,
    slider: { min: 5, max: 5000, log: true },
    parse: values.parseBuffer,
  },
  rtt: {
    key: "rtts_ms",
    argument: "ms",
    column: "rtt_ms",
    label: "RTT",
    unit: "ms",
    noun: "RTT",
    help: "the minimum RTT",
    default: DEFAULTS.rttMs,
    bounds: RTT_MS,
    slider: { min: 2, max: 600, log: true },
  },
  buffer: {
    key: "buffers_packets",
    alias: "buffers",
    argument: "size",
    column: "buffer_packets",
    label: "Buffer",
    unit: "packets",
    noun: "buffer",
    help: "the bottleneck's buffer, in packets or as 2bdp, 300kB or 50ms",
    default: DEFAULTS.bufferPackets,
    bounds: BUFFER_PACKETS,
    slider: { min: 5, max: 5000, log: true },
    parse: values.parseBuffer,
  },
  flows: {
    key: "flows",
    argument: "n",
    label: "Flows",
    noun: "flow count",
    help: "flows of the scheme under test, started together",
    default: 1,
    bounds: { min: 1, max: LIMITS.flows, integer: true },
    slider: { min: 1, max: 16, step: 1 },
  },
  loss: {
    key: "loss_rates",
    argument: "share",
    column: "loss_rate",
    label: "Random loss rate",
    noun: "loss rate",
    help: "the chance that a data packet is lost; 0.01:4 loses them in runs of mean length 4",
    default: 0,
    bounds: SHARE,
    slider: { min: 0, max: 0.05, step: 0.0005 },
    parse: values.parseLoss,
  },
  duration: {
    key: "durations_s",
    argument: "s",
    column: "duration_s",
    label: "Duration",
    unit: "s",
    noun: "duration",
    help: "simulated time; a shorter trace repeats",
    default: DEFAULTS.durationS,
    bounds: { min: 0.001, max: LIMITS.durationS },
    slider: { min: 5, max: 300, step: 5 },
  },
  against: {
    key: "against",
    argument: "list",
    label: "Against",
    noun: "competitor",
    help: "competing flows: schemes, each with any of rttMs, startS, stopS, count and source",
    default: NONE,
    parse: values.parseAgainst,
  },
  reverse: {
    key: "reverse",
    argument: "list",
    label: "Reverse",
    noun: "reverse flow",
    help: "flows in the other direction, written as for --against; their data crosses the uplink",
    default: NONE,
    parse: values.parseAgainst,
  },
  queue: {
    key: "queues",
    argument: "id",
    label: "Queue",
    noun: "queue",
    help: "the bottleneck's queue in place of the scheme's own, as in codel:targetMs=5",
    default: OWN,
    parse: values.parseQueue,
  },
  source: {
    key: "sources",
    argument: "kind",
    label: "Source",
    noun: "source",
    help:
      "what the scheme under test sends, as in finite:bytes=100000 or short-flows:sizes=pareto:load=0.3",
    default: "backlogged",
    parse: values.parseSource,
  },
  delay: {
    key: "delays",
    argument: "file",
    label: "Delay trace",
    noun: "delay trace",
    help: "the one-way delay over time",
    isFile: true,
  },
  jitter: {
    key: "jitters_ms",
    argument: "ms",
    column: "jitter_ms",
    label: "Jitter",
    unit: "ms",
    noun: "jitter",
    help: "the most random extra delay of a data packet; packets keep their order",
    default: 0,
    bounds: { min: 0, max: LIMITS.rttMs },
    slider: { min: 0, max: 50, step: 0.5 },
  },
  reorder: {
    key: "reorder",
    argument: "share:ms",
    label: "Reordering",
    noun: "reordering",
    help: "that share of data packets is held this much longer after the link",
    default: NONE,
    parse: values.parseReorder,
  },
  offset: {
    key: "offsets_s",
    argument: "s",
    column: "offset_s",
    label: "Offset",
    unit: "s",
    noun: "offset",
    help: "where in each trace to start",
    default: 0,
    bounds: { min: 0, max: LIMITS.durationS },
    slider: { min: 0, max: 300, step: 1 },
  },
  seed: {
    key: "seeds",
    argument: "n",
    label: "Seed",
    noun: "seed",
    help: "the seed of every random stream",
    default: DEFAULTS.seed,
    bounds: { min: 0, max: Number.MAX_SAFE_INTEGER, integer: true },
    slider: { min: 1, max: 20, step: 1 },
  },
  repeats: {
    key: "repeats",
    argument: "n",
    column: "repeat",
    label: "Repeats",
    noun: "repeat",
    help: "runs that differ as real runs do, in their seeds and slightly in their starts",
    default: 1,
    bounds: { min: 1, max: MAX_REPEATS, integer: true },
    slider: { min: 1, max: 10, step: 1 },
  },
} satisfies Record<string, Setting>;

export type SettingName = keyof typeof TABLE;
export const SETTINGS: Readonly<Record<SettingName, Setting>> = TABLE;
export const SETTING_NAMES = Object.keys(TABLE) as SettingName[];

/** Each value of these is a link, and they stand beside each other rather than multiply. */
export const LINK_SETTINGS = ["trace", "rate", "wifi"] as const;
/** These give the samples that a mean is taken over. */
export const SAMPLE_SETTINGS = ["offset", "seed", "repeats"] as const;
/** Each value of these lists flows beside those under test. */
export const FLOW_SETTINGS = ["against", "reverse"] as const;
export const isFlowSetting = (name: SettingName): name is typeof FLOW_SETTINGS[number] =>
  FLOW_SETTINGS.some((each) => each === name);
/** All the rest but the scheme: they describe the path and its traffic. */
export const PATH_SETTINGS = SETTING_NAMES.filter((name) =>
  !["scheme", ...LINK_SETTINGS, ...SAMPLE_SETTINGS].includes(name)
);

type Entry<Name extends SettingName> = typeof TABLE[Name];
/** What a setting's value is after parsing: a number if it has bounds, or what `parse` returns. */
export type Parsed<Name extends SettingName> =
  | (Entry<Name> extends { bounds: Bounds } ? number : never)
  | (Entry<Name> extends { parse(text: string): infer Result } ? Result : never);

/** The only place where a value is parsed. A refusal begins with `where`. */
export function parseSetting<Name extends SettingName>(
  name: Name,
  given: Given,
  where: string,
): Value<Parsed<Name>> {
  const { bounds, parse } = SETTINGS[name];
  const isText = !bounds || (parse && Number.isNaN(numberOf(given)));
  const parsed = within(where, () => isText ? parse!(String(given)) : numberIn(given, bounds));
  return { given: isText ? String(given) : parsed, parsed, where } as Value<Parsed<Name>>;
}

/** The heading of a setting's axis or control. */
export function titleOf({ label, unit }: Pick<Setting, "label" | "unit">): string {
  return unit ? `${label} (${unit})` : label;
}
