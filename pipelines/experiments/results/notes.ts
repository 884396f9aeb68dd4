/** Lines for standard error, where a set-up or a figure is likely to mislead. */
import { DISCIPLINES } from "../../../core/catalog.ts";
import { resolveParams } from "../../../core/input/params.ts";
import type { Note } from "../../../core/metrics/result.ts";
import { ACK_LINK_MBPS, type PathOptions } from "../../../core/scenario/path.ts";
import { bitRateMbps, MAX_MCS } from "../../../core/wifi/phy.ts";
import { WIFI_SETTINGS } from "../../../core/wifi/spec.ts";
import type { CheckedConfig } from "../../run/configs.ts";
import { refText } from "../../run/grammar.ts";
import { rounded, unique } from "../../tables/stats.ts";
import { asFlag, counted, type Spelling } from "../../tables/words.ts";
import type { Link, Plan, Setup } from "../plan.ts";
import { packetsIn } from "../settings/values.ts";
import type { SetupMean } from "./means.ts";
import type { Finished } from "./summary.ts";

/** Below this share of the BDP, a buffer rather than a scheme sets the utilization. */
const SMALL_BUFFER_BDP = 1 / 4;
/** A trace and a delay that were recorded together differ in length by less than this share. */
const UNEQUAL_LENGTHS = 0.01;
/** Of the notes of one kind, a large grid shows only this many. */
const MAX_ALIKE = 3;

function few(notes: readonly (string | false | undefined)[]): string[] {
  const all = unique(notes).filter((note) => typeof note === "string");
  const more = all.length - MAX_ALIKE;
  return more > 1 ? [...all.slice(0, MAX_ALIKE), `note: and ${more} more like that`] : all;
}

/** The wait above which the bottleneck marks every packet, if it has such a step. */
function markingStepMs(queue: PathOptions["queue"], config: CheckedConfig): number | undefined {
  const id = queue?.id ?? config.scheme;
  const specs = DISCIPLINES.find((discipline) => discipline.id === id)?.params ?? {};
  const values = queue ? { ...resolveParams(specs), ...queue.params } : config.values;
  if (["dualpi2", "prague", "udp-prague"].includes(id)) return values.stepMs as number | undefined;
  const isStep = ["step", "dctcp"].includes(id) && values.floorPackets === 0;
  return isStep ? values.thresholdMs as number : undefined;
}

/** Returns a note, or false or undefined if there is nothing to say. */
type Check = (
  path: PathOptions,
  link: Link,
  setup: Setup,
  spell: Spelling,
) => string | false | undefined;

const CHECKS: readonly Check[] = [
  ({ ackLink }, { name }) =>
    ackLink?.kind === "fixed" && ackLink.mbps > ACK_LINK_MBPS &&
    `${name}: ACKs return at ${ackLink.mbps} Mbit/s, as the usual ${ACK_LINK_MBPS} would be the bottleneck`,

  ({ rttMs }, _, { values }) =>
    values.delay !== undefined &&
    `${values.delay}: applies in both directions, with a minimum RTT of ${+rttMs!.toFixed(3)} ms`,

  ({ varyingDelay }, { name }, { values, periodS }) => {
    if (!varyingDelay || values.trace === undefined) return undefined;
    const delayS = varyingDelay.intervalMs * varyingDelay.oneWayMs.length / 1000;
    return Math.abs(delayS / periodS! - 1) > UNEQUAL_LENGTHS &&
      `note: ${values.delay} lasts ${rounded(delayS)} s and ${name} ${rounded(periodS!)} s, ` +
        "so they repeat out of step";
  },

  ({ bufferPackets }, { name }, { values }) =>
    typeof values.buffer === "string" &&
    `${name}: a buffer of ${values.buffer} is ${counted(bufferPackets!, "packet")}`,

  ({ bufferPackets, rttMs }, link, _, spell) => {
    // Finding Wi-Fi's rate takes a run, which the bound on its rate mostly spares.
    const bdpAt = (mbps: number): number => packetsIn(rttMs!, mbps);
    const isSmall = (mbps: number): boolean =>
      bufferPackets! < Math.floor(SMALL_BUFFER_BDP * bdpAt(mbps));
    if (link.spec.kind === "wifi" && !isSmall(bitRateMbps(MAX_MCS))) return undefined;
    return isSmall(link.meanMbps()) &&
      `note: ${link.name}: the buffer of ${counted(bufferPackets!, "packet")} is under a quarter ` +
        `of the bandwidth-delay product (${Math.round(bdpAt(link.meanMbps()))} packets), which ` +
        `keeps loss-based schemes from filling the link; ${spell("buffer", "1bdp")} is usual`;
  },

  ({ queue }, _, { config: { definition, scheme, params } }) =>
    queue && definition.queue && params &&
    Object.entries(params).some(([name, value]) => queue.params?.[name] !== value) &&
    `note: the queue ${queue.id} does not take the parameters of ${refText(scheme, params)}; ` +
      `give those that are meant for it as ${queue.id}:NAME=VALUE`,

  ({ queue }, link, { config }) => {
    const stepMs = markingStepMs(queue, config);
    if (stepMs === undefined || link.spec.kind === "wifi") return undefined;
    const gapMs = 1 / packetsIn(1, link.meanMbps());
    return stepMs < gapMs &&
      `note: ${link.name}: a lone packet may wait ${rounded(gapMs)} ms for the link, which a ` +
        `marking step of ${stepMs} ms counts as queuing, so senders that heed it will fall far short`;
  },

  ({ queue }, { name, spec }, { config: { scheme, values } }) => {
    if (spec.kind !== "wifi" || queue || scheme !== "abc") return undefined;
    const { windowMs = WIFI_SETTINGS.windowMs.default } = spec;
    return Number(values.windowMs) < windowMs &&
      `note: ${name}: ABC's router measures over a shorter time than the link-rate estimator, ` +
        `which can stall a flow with a long RTT; match them with abc:windowMs=${windowMs}`;
  },

  ({ queue, against = [] }, _, { config: { scheme } }, spell) => {
    const isAbc = (id: string): boolean => id === "abc" || id === "pk-abc";
    if (queue || !isAbc(scheme) || against.every((flow) => isAbc(flow.scheme))) return undefined;
    return `note: all flows share ${scheme}'s single queue; the paper keeps others apart, as ` +
      `${spell("queue", "abc-dual")} does`;
  },

  ({ queue, against = [] }, { name, spec }, _, spell) => {
    if (queue?.id !== "abc-dual" || against.length === 0 || spec.kind !== "trace") return undefined;
    const { headroom, weighting } = queue.params ?? {};
    if (headroom !== undefined || weighting === "zombie-list") return undefined;
    const remedy = spell("queue", "abc-dual:headroom=1");
    return `note: ${name}: on a link that varies, the paper's weights can starve ABC's queue, which ` +
      `leaves more than their 10% of headroom unused; compare ${remedy}`;
  },
];

/** What can be said before anything runs. */
export function setupNotes({ setups }: Pick<Plan, "setups">, spell = asFlag): string[] {
  const paths = setups.filter((setup) => setup.link);
  return CHECKS.flatMap((check) =>
    few(paths.map((setup) => check(setup.base as PathOptions, setup.link!, setup, spell)))
  );
}

function runNote(
  { setup, offset_s }: Finished,
  { kind, flow, text }: Note,
  spell: Spelling,
): string {
  const { base, link, config } = setup;
  if (kind === "unknown-hook" || kind === "suspect-field") return `warning: ${text}`;
  if (kind !== "missing-queue") {
    const place = link ? ` on ${link.name}${offset_s ? ` from ${offset_s} s` : ""}` : "";
    return `${kind === "slow-acks" ? "note" : "warning"}: ${config.label}${place}: ${text}`;
  }
  if ("hops" in base) return `note: ${text}`;
  const { scheme } = base.against?.[flow - base.flows!] ?? base;
  return base.queue
    ? `note: ${scheme} runs without the queue that it was designed with`
    : `note: the bottleneck has the queue of ${config.scheme}, the scheme under test, so ` +
      `${scheme} runs without its own; ${spell("queue")} chooses another`;
}

/** What the runs themselves warn of. */
export function runNotes(runs: readonly Finished[], spell = asFlag): string[] {
  const notes = runs.flatMap((run) => run.notes.map((note) => ({ run, note })));
  return [...Map.groupBy(notes, ({ note }) => note.kind).values()]
    .flatMap((alike) => few(alike.map(({ run, note }) => runNote(run, note, spell))));
}

/** What the means and their intervals rest on, where it is less than it seems. */
export function meanNotes(means: readonly SetupMean[]): string[] {
  const where = (holds: (mean: SetupMean) => boolean, say: (where: string) => string): string[] => {
    const count = means.filter(holds).length;
    return count > 0 ? [`note: ${say(`in ${count} of ${counted(means.length, "setting")}`)}`] : [];
  };
  return [
    ...(["seeds", "repeats", "offsets"] as const).flatMap((name) =>
      where(
        (mean) => mean.idle.includes(name),
        (some) => `${name} changed nothing ${some}; equal runs count as one sample`,
      )
    ),
    ...where(
      (mean) => mean.overlapping,
      (some) =>
        `stretches of a trace overlap ${some}, so those intervals are too narrow; ` +
        "put the offsets a duration apart and within the trace",
    ),
    ...where(
      (mean) => mean.silent > 0,
      (some) => `a run delivered nothing ${some}; the mean delays leave such runs out`,
    ),
  ];
}
