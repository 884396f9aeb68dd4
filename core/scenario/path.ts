/** The paper's standard experiment, flows of one scheme over links that run its queue, and variations. */
import { LIMITS } from "../input/limits.ts";
import type { Params } from "../input/params.ts";
import { tracePeakMbps, type Traces } from "../trace.ts";
import {
  DEFAULTS,
  type FlowSpec,
  type HopSpec,
  type LinkSpec,
  type Scenario,
  type SourceSpec,
} from "./scenario.ts";

/** The ACK direction in the authors' scripts. */
export const ACK_LINK_MBPS = 12;

/** An ACK with SACK blocks is about an eighteenth of a full packet. */
const DATA_PER_ACK_RATE = 16;

/** The rate of the authors' ACK link, or more where that would hold back data at `peakMbps`. */
export function ackMbpsFor(peakMbps: number): number {
  return Math.max(ACK_LINK_MBPS, Math.ceil(peakMbps / DATA_PER_ACK_RATE));
}

/** The ACK link that suits `link`; none for Wi-Fi. */
export function ackLinkFor(link: LinkSpec, traces: Traces): LinkSpec | undefined {
  if (link.kind === "wifi") return undefined;
  const peakMbps = link.kind === "trace"
    ? tracePeakMbps(traces[link.trace])
    : (link.kind === "fixed" ? [link] : link.steps).reduce((max, s) => Math.max(max, s.mbps), 0);
  return { kind: "fixed", mbps: ackMbpsFor(peakMbps) };
}

/** An offset of 0 is left out, so that equal links are equal data. */
export function traceLink(trace: string, offsetS = 0): LinkSpec {
  return { kind: "trace", trace, ...(offsetS > 0 && { offsetS }) };
}

/** What happens to data packets at the first link. */
export type Disturbances = Pick<
  HopSpec,
  "lossRate" | "lossBurstPackets" | "jitterMs" | "reorder" | "varyingDelay"
>;

/** The options of `pathScenario`. */
export interface PathOptions extends Disturbances {
  /** The id of the scheme under test. */
  scheme: string;
  /** Its parameters. */
  params?: Params;
  /** The bottleneck, or several links in series. */
  link: LinkSpec | LinkSpec[];
  /** Default: none on Wi-Fi, whose ACKs share the channel, and otherwise 12 Mbit/s. */
  ackLink?: LinkSpec;
  /** Its buffer, in which an ACK counts as a packet. Default: no limit, or 250 with `reverse`. */
  ackBufferPackets?: number;
  /** Its queue. Default: drop-tail. */
  ackQueue?: HopSpec["queue"];
  /** The minimum RTT. Default: 100. */
  rttMs?: number;
  /** The buffer of each link. Default: 250. */
  bufferPackets?: number;
  /** Default: the scheme's own. */
  queue?: HopSpec["queue"];
  /** What each of the scheme's flows sends. Default: backlogged. */
  source?: SourceSpec;
  /** Further flows, which follow the scheme's. They have its RTT unless they give one. */
  against?: readonly FlowSpec[];
  /** Flows in the other direction, which come last. Their data crosses the ACK link. */
  reverse?: readonly FlowSpec[];
  /** Default: 140. */
  durationS?: number;
  /** The number of the scheme's flows. Default: 1. */
  flows?: number;
  /** The seed of every random stream. Default: 1. */
  seed?: number;
  /** Asks for time series. */
  binMs?: number;
}

/** Defaults are written out and empty values left out, so that equal experiments are equal data. */
export function pathScenario(options: PathOptions): Scenario {
  const {
    scheme,
    source,
    against = [],
    reverse = [],
    flows = 1,
    ackQueue,
    varyingDelay,
    bufferPackets = DEFAULTS.bufferPackets,
    durationS = DEFAULTS.durationS,
    seed = DEFAULTS.seed,
  } = options;
  // A delay that varies has a minimum RTT of its own.
  const rttMs = options.rttMs ?? (varyingDelay ? undefined : DEFAULTS.rttMs);
  const rtt = rttMs === undefined ? {} : { rttMs };
  const params = Object.keys(options.params ?? {}).length > 0 ? { params: options.params } : {};
  const links = [options.link].flat();
  const hops = links.map((link): HopSpec => ({
    link,
    queue: options.queue ?? { id: scheme, ...params },
    bufferPackets,
  }));
  const { lossRate, lossBurstPackets, jitterMs, reorder } = options;
  hops[0] = {
    ...hops[0],
    ...(lossRate && { lossRate, ...(lossBurstPackets !== undefined && { lossBurstPackets }) }),
    ...(jitterMs && { jitterMs }),
    ...(reorder && { reorder }),
    ...(varyingDelay && { varyingDelay }),
  };
  const wifi = links.some((link) => link.kind === "wifi");
  const ackLink = options.ackLink ?? (wifi ? undefined : { kind: "fixed", mbps: ACK_LINK_MBPS });
  // Mahimahi's queue is unbounded unless told otherwise, but an upload would fill it without end.
  const ackBufferPackets = options.ackBufferPackets ??
    (reverse.length > 0 ? DEFAULTS.bufferPackets : LIMITS.bufferPackets);
  const ackHop = { ...(ackQueue && { queue: ackQueue }), bufferPackets: ackBufferPackets };
  return {
    durationS,
    seed,
    hops,
    ...(ackLink && { ackHops: [{ link: ackLink, ...ackHop }] }),
    flows: [
      ...Array.from(
        { length: flows },
        () => ({ scheme, ...params, ...rtt, ...(source && { source }) }),
      ),
      ...against.map((flow) => ({ ...rtt, ...flow })),
      ...reverse.map((flow) => ({ ...rtt, ...flow, reverse: true })),
    ],
    ...(options.binMs !== undefined && { record: { binMs: options.binMs } }),
  };
}
