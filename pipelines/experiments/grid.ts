/** From a sweep file to its runs. */
import { basename, dirname, extname } from "node:path";
import { catalogWith } from "../../core/catalog.ts";
import { InputError } from "../../core/errors.ts";
import { type Params, resolveParams } from "../../core/params.ts";
import { ackMbpsFor, type PathOptions, traceLink } from "../../core/path.ts";
import type { Scheme } from "../../core/scheme.ts";
import { tracePeakMbps } from "../../core/trace.ts";
import { type Contender, resolveChoices } from "../run/contenders.ts";
import { digest } from "../run/cache.ts";
import type { UserScheme } from "../run/user_scheme.ts";
import { readText } from "./document.ts";
import { AXIS_KEYS, type AxisKey, checkSize, parseSweep, type SchemeEntry } from "./file.ts";
import { loadTraces, type SweepTrace } from "./traces.ts";

/** A scheme with one value for each of its parameters. */
export interface Variant extends Contender {
  readonly definition: Scheme;
  /** `params` over the defaults. */
  readonly values: Params;
}

/** The columns that describe the path beside its link, with their keys in the file. */
const PATH_AXES = {
  rtt_ms: "rtts_ms",
  buffer_packets: "buffers_packets",
  flows: "flows",
  loss_rate: "loss_rates",
  duration_s: "durations_s",
} as const;

type Path = Readonly<Record<keyof typeof PATH_AXES, number>>;

interface Link {
  /** One of these two is null. */
  readonly trace: string | null;
  readonly rate_mbps: number | null;
  /** Follows from the link, as in `sim`. */
  readonly ack_rate_mbps: number;
}

/** What a mean is taken of. The fields are named as the columns are. */
export interface Setting extends Link, Path {
  readonly variant: Variant;
}

export interface SweepRun {
  /** Shared by the runs that differ only in offset and seed. */
  readonly setting: Setting;
  /** Null on a link of fixed rate. */
  readonly offset_s: number | null;
  readonly seed: number;
}

export interface Sweep {
  readonly title: string;
  readonly file: { readonly name: string; readonly digest: string };
  readonly variants: readonly Variant[];
  readonly userSchemes: readonly UserScheme[];
  readonly traces: readonly SweepTrace[];
  readonly axes: Readonly<Record<AxisKey, readonly number[]>>;
  readonly runs: readonly SweepRun[];
  /** Lines for standard error. */
  readonly notes: readonly string[];
}

/** Every way to take one item from each list. The last list varies fastest. */
function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>(
    (heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])),
    [[]],
  );
}

/** An entry spelled out as on the command line. Each part is tried alone, to name its line. */
async function choicesOf(entry: SchemeEntry, folder: string): Promise<string[]> {
  const { field, choices, params } = entry;
  const { contenders } = await resolveChoices(choices, { folder, where: "" }).catch((error) => {
    throw error instanceof InputError ? field.refuse(error.message.replace(/^: /, "")) : error;
  });
  const lists = [choices];
  for (const { name, field, values } of params) {
    if (!/^[^:=]+$/.test(name)) field.refuse("is not the name of a parameter");
    if (Object.hasOwn(contenders[0].params ?? {}, name)) field.refuse("is set twice");
    const settings = values.list().map((value) => `${name}=${value}`);
    const trials = settings.map((setting) => `${choices[0]}:${setting}`);
    await resolveChoices(trials, { folder, where: field.where });
    lists.push(settings);
  }
  return combinations(lists).map((parts) => parts.join(":"));
}

async function loadVariants(
  entries: readonly SchemeEntry[],
  folder: string,
): Promise<Pick<Sweep, "variants" | "userSchemes">> {
  const choices = [];
  for (const entry of entries) choices.push(await choicesOf(entry, folder));
  const { where } = entries[0].field;
  const { contenders, userSchemes } = await resolveChoices(choices.flat(), { folder, where });
  const catalog = catalogWith(userSchemes.map((user) => user.scheme));
  const variants = contenders.map((contender) => {
    const definition = catalog.scheme(contender.scheme, where);
    const values = resolveParams(definition.params ?? {}, contender.params, where);
    return { ...contender, definition, values };
  });
  return { variants, userSchemes };
}

function linksOf(traces: readonly SweepTrace[], ratesMbps: readonly number[]): Link[] {
  return [
    ...traces.map(({ name, trace }) => (
      { trace: name, rate_mbps: null, ack_rate_mbps: ackMbpsFor(tracePeakMbps(trace)) }
    )),
    ...ratesMbps.map((mbps) => (
      { trace: null, rate_mbps: mbps, ack_rate_mbps: ackMbpsFor(mbps) }
    )),
  ];
}

function expand(
  { variants, traces, axes }: Pick<Sweep, "variants" | "traces" | "axes">,
): SweepRun[] {
  const links = linksOf(traces, axes.rates_mbps);
  const paths = combinations(Object.values(PATH_AXES).map((key) => axes[key])).map((values) =>
    Object.fromEntries(Object.keys(PATH_AXES).map((column, i) => [column, values[i]])) as Path
  );
  return variants.flatMap((variant) =>
    links.flatMap((link) =>
      paths.flatMap((path) => {
        const setting = { variant, ...link, ...path };
        const offsets: readonly (number | null)[] = link.trace === null ? [null] : axes.offsets_s;
        return offsets.flatMap((offset_s) =>
          axes.seeds.map((seed) => ({ setting, offset_s, seed }))
        );
      })
    )
  );
}

/** Reads the file at `path` and all that it names. `name` begins every message. */
export async function loadSweep(path: string, name: string): Promise<Sweep> {
  const text = await readText(path, name);
  const file = parseSweep(text, name);
  const { variants, userSchemes } = await loadVariants(file.schemes, dirname(path));
  const { traces, notes } = await loadTraces(file.traces, dirname(path));
  checkSize(file, traces.length);
  const lists = AXIS_KEYS.map((key) => [key, file.axes[key].list()]);
  const grid = { variants, traces, axes: Object.fromEntries(lists) };
  return {
    ...grid,
    title: file.title ?? basename(path, extname(path)),
    file: { name: basename(path), digest: digest(text) },
    userSchemes,
    runs: expand(grid),
    notes,
  };
}

export function pathOf({ setting, offset_s, seed }: SweepRun): PathOptions {
  const { variant: { scheme, params }, trace, rate_mbps } = setting;
  return {
    scheme,
    params,
    link: trace === null ? { kind: "fixed", mbps: rate_mbps! } : traceLink(trace, offset_s!),
    ackLink: { kind: "fixed", mbps: setting.ack_rate_mbps },
    rttMs: setting.rtt_ms,
    bufferPackets: setting.buffer_packets,
    flows: setting.flows,
    lossRate: setting.loss_rate,
    durationS: setting.duration_s,
    seed,
  };
}
