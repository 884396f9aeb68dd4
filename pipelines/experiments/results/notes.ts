/** What to say where a set-up or a figure is likely to mislead: as data, and as lines of text. */
import { AUTHORS_PARAMS } from "../../../core/abc/authors/sender.ts";
import { SENDER_PARAMS } from "../../../core/abc/sender.ts";
import { ABC_IDS } from "../../../core/abc/variant.ts";
import { DISCIPLINES, SCHEMES } from "../../../core/catalog.ts";
import { LIMITS } from "../../../core/input/limits.ts";
import { type Params, type ParamSpecs, resolveParams } from "../../../core/input/params.ts";
import type { Note } from "../../../core/metrics/result.ts";
import { MISTAKE_KINDS } from "../../../core/network/notes.ts";
import { ACK_LINK_MBPS, type PathOptions } from "../../../core/scenario/path.ts";
import { DEFAULTS } from "../../../core/scenario/scenario.ts";
import { TCP_PARAMS } from "../../../core/transport/tcp_params.ts";
import { bitRateMbps, MAX_MCS } from "../../../core/wifi/phy.ts";
import { settingsOf } from "../../../core/wifi/spec.ts";
import type { CheckedConfig } from "../../run/configs.ts";
import { refText } from "../../run/grammar.ts";
import { rounded } from "../../tables/stats.ts";
import { asFlag, counted, type Spelling } from "../../tables/words.ts";
import type { Link } from "../path.ts";
import type { Plan, Setup } from "../plan.ts";
import { packetsIn } from "../settings/values.ts";
import type { SetupMean } from "./means.ts";
import {
  AMPLE_HEADROOM,
  dualQueue,
  isAbc,
  OWN_QUEUE,
  queueFor,
  queueParams,
  type Remedy,
} from "./remedies.ts";
import type { Finished } from "./summary.ts";

export interface Notice {
  /** An `info` only says how a setting was taken. The others change how a result should be read. */
  readonly level: "info" | "note" | "warning";
  readonly text: string;
  /** What to type instead. A line of text ends with it. */
  readonly advice?: string;
  readonly remedy?: Remedy;
  /** Whether it warns that ABC's flows get too little of the link. */
  readonly starvesAbc?: boolean;
}

/** Below this share of the BDP, a buffer rather than a scheme sets the utilization. */
const SMALL_BUFFER_BDP = 1 / 4;
/** A trace and a delay that were recorded together differ in length by less than this share. */
const UNEQUAL_LENGTHS = 0.01;
/** With less headroom than this, the dual queue can give ABC under half its share of an LTE link. */
const SMALL_HEADROOM = 0.7;
/** A marking step of this many gaps between packets lets a sender fill the link. */
const AMPLE_STEP_GAPS = 4;
/** Of the notes of one kind, a large grid shows only this many. */
const MAX_ALIKE = 3;

function lineOf({ level, text, advice }: Notice): string {
  return `${level === "info" ? "" : `${level}: `}${text}${advice ? `; ${advice}` : ""}`;
}

function few(notices: readonly (Notice | false | undefined)[]): Notice[] {
  const given = notices.flatMap((each) => each || []);
  const all = [...new Map(given.map((each) => [lineOf(each), each])).values()];
  const more = all.length - MAX_ALIKE;
  if (more <= 1) return all;
  return [...all.slice(0, MAX_ALIKE), { level: "note", text: `and ${more} more like that` }];
}

/** Empty for a user's queue. */
function specsOf(queueId: string): ParamSpecs {
  return [...DISCIPLINES, ...SCHEMES].find(({ id }) => id === queueId)?.params ?? {};
}

/** The bottleneck's queue, with its defaults filled in. */
function queueOf({ queue }: PathOptions, config: CheckedConfig): { id: string; values: Params } {
  if (!queue) return { id: config.scheme, values: config.values };
  return { id: queue.id, values: { ...resolveParams(specsOf(queue.id)), ...queue.params } };
}

/** The parameter for the wait above which a queue marks every packet, if it has such a step. */
function markingStepOf({ id, values }: ReturnType<typeof queueOf>): string | undefined {
  if (["dualpi2", "prague", "udp-prague"].includes(id)) return "stepMs";
  return ["step", "dctcp"].includes(id) && values.floorPackets === 0 ? "thresholdMs" : undefined;
}

/** Returns false or undefined if there is nothing to say. */
type Check = (
  path: PathOptions,
  link: Link,
  setup: Setup,
  spell: Spelling,
) => Notice | false | undefined;

const info = (text: string): Notice => ({ level: "info", text });

const CHECKS: readonly Check[] = [
  ({ ackLink }, { name }, { values }) =>
    values.uplink === undefined && ackLink?.kind === "fixed" && ackLink.mbps > ACK_LINK_MBPS &&
    info(
      `${name}: ACKs return at ${ackLink.mbps} Mbit/s, as the usual ${ACK_LINK_MBPS} would be the bottleneck`,
    ),

  ({ rttMs }, _, { values }) =>
    values.delay !== undefined &&
    info(
      `${values.delay}: applies in both directions, with a minimum RTT of ${+rttMs!.toFixed(3)} ms`,
    ),

  ({ varyingDelay }, { name }, { values, periodS }) => {
    if (!varyingDelay || values.trace === undefined) return undefined;
    const delayS = varyingDelay.intervalMs * varyingDelay.oneWayMs.length / 1000;
    return Math.abs(delayS / periodS! - 1) > UNEQUAL_LENGTHS && {
      level: "note",
      text: `${values.delay} lasts ${rounded(delayS)} s and ${name} ${rounded(periodS!)} s, ` +
        "so they repeat out of step",
    };
  },

  ({ bufferPackets }, { name }, { values }) =>
    typeof values.buffer === "string" &&
    info(`${name}: a buffer of ${values.buffer} is ${counted(bufferPackets!, "packet")}`),

  ({ ackBufferPackets, ackQueue, reverse = [] }, _, { values: { "uplink-buffer": given } }) => {
    if (typeof given === "number" || (given === undefined && reverse.length === 0)) {
      return undefined;
    }
    const packets = counted(ackBufferPackets ?? DEFAULTS.bufferPackets, "packet");
    const size = ackBufferPackets === LIMITS.bufferPackets && ackQueue?.params?.limitBytes
      ? `${ackQueue.params.limitBytes} bytes`
      : `${packets}, and an ACK counts as one`;
    return info(`The uplink's buffer is ${size}`);
  },

  ({ bufferPackets, rttMs }, link, _, spell) => {
    // Finding Wi-Fi's rate takes a run, which the bound on its rate mostly spares.
    const bdpAt = (mbps: number): number => packetsIn(rttMs!, mbps);
    const isSmall = (mbps: number): boolean =>
      bufferPackets! < Math.floor(SMALL_BUFFER_BDP * bdpAt(mbps));
    if (link.spec.kind === "wifi" && !isSmall(bitRateMbps(MAX_MCS))) return undefined;
    return isSmall(link.meanMbps()) && {
      level: "note",
      text: `${link.name}: the buffer of ${counted(bufferPackets!, "packet")} is under a quarter ` +
        `of the bandwidth-delay product (${Math.round(bdpAt(link.meanMbps()))} packets), which ` +
        "keeps loss-based schemes from filling the link",
      advice: `${spell("buffer", "1bdp")} is usual`,
      remedy: { label: "Use a buffer of 1 BDP", settings: { buffer: "1bdp" } },
    };
  },

  (path, _, { config }) => {
    const { queue } = path, { definition, scheme, params = {} } = config;
    if (!queue || !definition.queue) return undefined;
    const isSenders = (name: string): boolean =>
      name in TCP_PARAMS || (isAbc(config) && (name in SENDER_PARAMS || name in AUTHORS_PARAMS));
    const lost = Object.entries(params)
      .filter(([name, value]) => !isSenders(name) && queue.params?.[name] !== value);
    const isSuited = [scheme, ...definition.suitedQueues ?? []].includes(queue.id);
    return lost.length > 0 && {
      level: "note",
      text: `the queue ${queue.id} does not take the parameters of ${refText(scheme, params)}`,
      advice: `give those that are meant for it as ${queue.id}:NAME=VALUE`,
      remedy: isSuited && lost.every(([name]) => name in specsOf(queue.id))
        ? queueParams("Give them to the queue", path, Object.fromEntries(lost))
        : OWN_QUEUE,
    };
  },

  ({ queue, scheme }) =>
    scheme === "pk-abc" && (queue?.id === "abc" || queue?.id === "abc-dual") && {
      level: "note",
      text: `the queue ${queue.id} does not know the link's future rate, so pk-abc runs as abc`,
      remedy: OWN_QUEUE,
    },

  (path, link, { config }) => {
    const queue = queueOf(path, config), param = markingStepOf(queue);
    if (param === undefined || link.spec.kind === "wifi") return undefined;
    const [stepMs, gapMs] = [Number(queue.values[param]), 1 / packetsIn(1, link.meanMbps())];
    const ampleMs = Math.ceil(AMPLE_STEP_GAPS * gapMs);
    return stepMs < gapMs && {
      level: "note",
      text: `${link.name}: a lone packet may wait ${rounded(gapMs)} ms for the link, which a ` +
        `marking step of ${stepMs} ms counts as queuing, so senders that heed it will fall far short`,
      remedy: queueParams(`Raise the step to ${ampleMs} ms`, path, { [param]: ampleMs }),
    };
  },

  (path, { name, spec }, { config }) => {
    const { id, values } = queueOf(path, config);
    if (spec.kind !== "wifi" || (id !== "abc" && id !== "abc-dual")) return undefined;
    const { windowMs } = settingsOf(spec);
    return Number(values.windowMs) < windowMs && {
      level: "note",
      text: `${name}: ABC's router measures over a shorter time than the link-rate estimator, ` +
        "which can stall a flow with a long RTT",
      advice: `match them with ${id}:windowMs=${windowMs}`,
      remedy: queueParams(`Measure over ${windowMs} ms`, path, { windowMs }),
    };
  },

  (path, { spec }, { config }, spell) => {
    const { id } = queueOf(path, config), flows = [path, ...path.against ?? []];
    if (id === "abc-dual" || !ABC_IDS.includes(id)) return undefined;
    const remedy = dualQueue(spec, path.queue ? path.queue.params : config.params);
    return flows.some(isAbc) && !flows.every(isAbc) && {
      level: "note",
      text:
        `all flows share ${id.toUpperCase()}'s single queue, so ABC brakes for the delay that others cause`,
      advice: `the paper keeps others apart, as ${spell("queue", remedy.settings!.queue)} does`,
      // The dual queue does not know the future, so it is no remedy for PK-ABC.
      remedy: id === "abc" ? remedy : undefined,
      starvesAbc: true,
    };
  },

  (path, { name, spec }, { config }, spell) => {
    const { id, values: { headroom, weighting } } = queueOf(path, config);
    const flows = [path, ...path.against ?? []];
    if (id !== "abc-dual" || spec.kind !== "trace" || weighting === "zombie-list") return undefined;
    return flows.length > 1 && flows.some(isAbc) && Number(headroom) < SMALL_HEADROOM && {
      level: "note",
      text: `${name}: on a link that varies, the paper's weights can starve ABC's queue, which ` +
        `leaves more than their ${rounded(100 * Number(headroom))}% of headroom unused`,
      advice: `compare ${spell("queue", `abc-dual:headroom=${AMPLE_HEADROOM}`)}`,
      remedy: queueParams("Give ABC more headroom", path, { headroom: AMPLE_HEADROOM }),
      starvesAbc: true,
    };
  },
];

/** Drops a remedy that sets the queue, if the scheme already names one as SCHEME+QUEUE. */
function withUsableRemedy(
  notice: Notice | false | undefined,
  { config }: Setup,
): Notice | false | undefined {
  return notice && config.over && notice.remedy?.settings?.queue
    ? { ...notice, remedy: undefined }
    : notice;
}

/** What can be said before anything runs. */
export function setupNotices({ setups }: Pick<Plan, "setups">, spell = asFlag): Notice[] {
  const paths = setups.filter((setup) => setup.link);
  return CHECKS.flatMap((check) =>
    few(
      paths.map((setup) =>
        withUsableRemedy(check(setup.base as PathOptions, setup.link!, setup, spell), setup)
      ),
    )
  );
}

function runNotice(
  { setup, offset_s }: Finished,
  { kind, flow, text }: Note,
  spell: Spelling,
): Notice {
  const { base, link, config } = setup;
  if (MISTAKE_KINDS.includes(kind)) return { level: "warning", text };
  if (kind !== "missing-queue") {
    const place = link ? ` on ${link.name}${offset_s ? ` from ${offset_s} s` : ""}` : "";
    const level = kind === "slow-acks" ? "note" : "warning";
    return { level, text: `${config.label}${place}: ${text}` };
  }
  if ("hops" in base) return { level: "note", text };
  const upload = base.reverse?.[flow - base.flows! - (base.against?.length ?? 0)];
  if (upload) {
    return {
      level: "note",
      text: `the reverse ${upload.scheme} runs without its own queue on the uplink`,
    };
  }
  const competitor = base.against?.[flow - base.flows!];
  const { scheme } = competitor ?? base;
  const remedy = competitor && scheme !== config.scheme ? queueFor(competitor, setup) : OWN_QUEUE;
  if (base.queue) {
    return {
      level: "note",
      text: `${scheme} runs without the queue that it was designed with`,
      remedy,
    };
  }
  return {
    level: "note",
    text: `the bottleneck has the queue of ${config.scheme}, the scheme under test, so ` +
      `${scheme} runs without its own`,
    advice: `${spell("queue")} chooses another`,
    remedy,
  };
}

/** What the runs themselves warn of. */
export function runNotices(runs: readonly Finished[], spell = asFlag): Notice[] {
  const notes = runs.flatMap((run) => run.notes.map((note) => ({ run, note })));
  return [...Map.groupBy(notes, ({ note }) => note.kind).values()]
    .flatMap((alike) =>
      few(alike.map(({ run, note }) => withUsableRemedy(runNotice(run, note, spell), run.setup)))
    );
}

/** As lines for standard error. */
export function setupNotes(plan: Pick<Plan, "setups">, spell = asFlag): string[] {
  return setupNotices(plan, spell).map(lineOf);
}

/** As lines for standard error. */
export function runNotes(runs: readonly Finished[], spell = asFlag): string[] {
  return runNotices(runs, spell).map(lineOf);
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
