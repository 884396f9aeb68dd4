/** From the settings at one point of a grid to the path that they describe. */
import { refuse, within } from "../../core/input/errors.ts";
import { LIMITS } from "../../core/input/limits.ts";
import { ackLinkFor, type PathOptions, pathScenario, traceLink } from "../../core/scenario/path.ts";
import type { FlowSpec, LinkSpec, QueueSpec } from "../../core/scenario/scenario.ts";
import { checkReverse } from "../../core/scenario/validate.ts";
import { simulate } from "../../core/simulate.ts";
import { traceMeanMbps, tracePeriodMs, type Traces } from "../../core/trace.ts";
import { MTU_BYTES } from "../../core/units.ts";
import type { Given } from "../run/grammar.ts";
import { memoized } from "../tables/memoized.ts";
import { combinations } from "../tables/stats.ts";
import { inStepWith, minRttMs } from "./delays.ts";
import { type Grid, type ValueOf, valuesOf } from "./settings/experiment.ts";
import { agreedQueue, flowsOf, type Names, queueOf } from "./settings/flows.ts";
import { withSizes } from "./settings/sources.ts";
import { FLOW_SETTINGS, LINK_SETTINGS, PATH_SETTINGS, type SettingName } from "./settings/table.ts";
import { bufferPackets, fullPackets } from "./settings/values.ts";

export interface Link {
  /** As tables show it. */
  readonly name: string;
  readonly spec: LinkSpec;
  /** The ACK link that suits it. */
  readonly ackLink?: LinkSpec;
  meanMbps(): number;
}

/** These may be missing from a point of a grid, since they have no default. */
type Optional = "trace" | "rate" | "wifi" | "uplink" | "uplink-buffer" | "delay";
type Point =
  & { readonly [Name in Exclude<SettingName, Optional>]: ValueOf<Name> }
  & { readonly [Name in Optional]?: ValueOf<Name> };

/** Keeps an uplink apart from a trace of the same name: no file's name has a NUL in it. */
export const uplinkKey = (name: Given): string => `\0${name}`;
/** Long enough for a Wi-Fi link to go through its rates. */
const WIFI_SURVEY_S = 60;

export function linkOf({ trace, rate, wifi }: Point, traces: Traces): Link {
  if (wifi) {
    const idle = { scheme: "reno", source: { kind: "finite", bytes: 1 } } as const;
    const survey = pathScenario({ ...idle, link: wifi.parsed, durationS: WIFI_SURVEY_S });
    const meanMbps = memoized<void, number>(() => simulate(survey).capacityMbps);
    return { name: `Wi-Fi ${wifi.given}`, spec: wifi.parsed, meanMbps };
  }
  const name = trace ? String(trace.given) : `${rate!.given} Mbit/s`;
  const mbps = trace ? traceMeanMbps(trace.parsed) : rate!.parsed;
  const spec: LinkSpec = trace ? traceLink(name) : { kind: "fixed", mbps };
  return { name, spec, ackLink: ackLinkFor(spec, traces), meanMbps: () => mbps };
}

export function periodOf({ trace, uplink, delay }: Point): number | undefined {
  const link = trace?.parsed ?? uplink?.parsed;
  if (typeof link === "object") return tracePeriodMs(link) / 1000;
  return delay && delay.parsed.intervalMs * delay.parsed.oneWayMs.length / 1000;
}

/** The link of the ACKs and its mean rate. Wi-Fi has none unless one is given. */
function uplinkOf({ ackLink }: Link, { uplink }: Point): [LinkSpec?, number?] {
  if (!uplink) return ackLink?.kind === "fixed" ? [ackLink, ackLink.mbps] : [];
  const { given, parsed } = uplink;
  if (typeof parsed === "number") return [{ kind: "fixed", mbps: parsed }, parsed];
  return [traceLink(uplinkKey(given)), traceMeanMbps(parsed)];
}

function packetsOf({ parsed, where }: Point["buffer"], mbps: () => number, rttMs: number): number {
  return typeof parsed === "number"
    ? parsed
    : within(where, () => bufferPackets(parsed, mbps(), rttMs));
}

/** As the bottleneck has the queue of the scheme under test, the uplink has its first flow's. */
function ownQueueOf([first]: readonly FlowSpec[], { catalog }: Names): QueueSpec | undefined {
  if (!first || !catalog.scheme(first.scheme).queue) return undefined;
  return { id: first.scheme, ...(first.params && { params: first.params }) };
}

/** Most of what waits there is ACKs, so drop-tail counts bytes unless the size is in packets. */
function uplinkBuffer(
  { "uplink-buffer": size, rtt }: Point,
  mbps: number,
  ackQueue: QueueSpec | undefined,
): Pick<PathOptions, "ackQueue" | "ackBufferPackets"> {
  const ackBufferPackets = size && packetsOf(size, () => mbps, rtt.parsed);
  if (ackQueue || typeof size?.parsed !== "object") return { ackQueue, ackBufferPackets };
  const limitBytes = Math.round(
    MTU_BYTES * Math.max(1, fullPackets(size.parsed, mbps, rtt.parsed)),
  );
  return {
    ackQueue: { id: "droptail", params: { limitBytes } },
    ackBufferPackets: LIMITS.bufferPackets,
  };
}

/** A function that gives all of a path except its scheme. Each setting takes effect here. */
export function pathMaker(names: Names): (link: Link, point: Point) => Omit<PathOptions, "scheme"> {
  const queueFor = memoized(({ parsed, where }: Point["queue"]) =>
    parsed && within(where, () => queueOf(parsed, names.catalog))
  );
  const flowsFor = memoized(({ parsed, where }: Point["against"]) =>
    within(where, () => flowsOf(parsed, names))
  );
  const sourceFor = memoized(({ parsed, where }: Point["source"]) =>
    parsed && within(where, () => withSizes(parsed, names.sizes))
  );
  return (link, point) => {
    const { rtt, flows, delay, "uplink-buffer": ackBuffer, loss: { parsed: loss } } = point;
    const minMs = delay ? minRttMs(delay) : 0;
    const tooShort = `the RTT must be at least ${minMs} ms, as ${delay?.given} has it`;
    if (rtt.parsed < minMs) refuse(rtt.where, tooShort);
    let count = flows.parsed;
    const [against, reverse] = FLOW_SETTINGS.map((name) => {
      const others = flowsFor(point[name]), { where } = point[name];
      count += others.flows.length;
      if (count > LIMITS.flows) refuse(where, `makes more than ${LIMITS.flows} flows in all`);
      if (others.flows.some((flow) => flow.rttMs! < minMs)) refuse(where, tooShort);
      return others;
    });
    const queue = queueFor(point.queue);
    const [ackLink, ackMbps] = uplinkOf(link, point);
    if (reverse.flows.length > 0) {
      const ackHops = ackLink && [{ link: ackLink }];
      checkReverse({ hops: [{ link: link.spec }], ackHops }, [point.reverse.where]);
    }
    if (ackBuffer && !ackLink) {
      refuse(
        ackBuffer.where,
        "Wi-Fi carries its own ACKs, so there is no uplink unless one is given",
      );
    }
    return {
      varyingDelay: delay?.parsed,
      link: link.spec,
      ackLink,
      ...uplinkBuffer(point, ackMbps!, reverse.queue ?? ownQueueOf(reverse.flows, names)),
      rttMs: rtt.parsed,
      flows: flows.parsed,
      durationS: point.duration.parsed,
      bufferPackets: packetsOf(point.buffer, link.meanMbps, rtt.parsed),
      ...(typeof loss === "number" ? { lossRate: loss } : loss),
      jitterMs: point.jitter.parsed,
      reorder: point.reorder.parsed,
      source: sourceFor(point.source),
      queue: within(point.against.where, () => agreedQueue([queue, against.queue])),
      against: against.flows,
      reverse: reverse.flows,
    };
  };
}

/** Each link of a grid with each combination of the other settings. */
export function pointsOf(grid: Grid): Point[] {
  const axisOf = (name: SettingName): [SettingName, unknown][] =>
    valuesOf(grid, name).map((value) => [name, value]);
  const axes = PATH_SETTINGS.map(axisOf).filter((axis) => axis.length > 0);
  return combinations([LINK_SETTINGS.flatMap(axisOf), ...axes]).map((entries) => {
    const point = Object.fromEntries(entries) as Point;
    if (!point.delay) return point;
    const delay = inStepWith(point.delay, [point.trace, point.uplink]);
    // A delay trace sets the RTT unless one is given.
    const rttMs = minRttMs(delay), rtt = { where: delay.where, given: rttMs, parsed: rttMs };
    return { ...point, delay, rtt: grid.rtt ? point.rtt : rtt };
  });
}
