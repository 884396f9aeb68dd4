/** An experiment, as plain data. */
import type { Params } from "../input/params.ts";
import type { RateStep } from "../net/schedule.ts";
import type { WifiSpec } from "../wifi/spec.ts";

export const DEFAULTS = { rttMs: 100, bufferPackets: 250, durationS: 140, seed: 1 } as const;

/** A link: a fixed rate, steps of rate, a trace or Wi-Fi. */
export type LinkSpec =
  | { kind: "fixed"; mbps: number }
  /** The steps repeat. */
  | { kind: "steps"; steps: RateStep[] }
  /** `trace` is a key of the traces given to `simulate`. */
  | { kind: "trace"; trace: string; offsetS?: number }
  | WifiSpec;

/** A one-way delay over time. Each value holds for `intervalMs`, and the list repeats. */
export interface VaryingDelay {
  /** How long each value holds. */
  intervalMs: number;
  /** The delays, in order. */
  oneWayMs: number[];
  /** How far into the list the run begins. */
  offsetS?: number;
  /** Whether the ACKs of the flows that cross a data hop meet the same delay. Default: true. */
  bothWays?: boolean;
}

/** A queue discipline, or a scheme, which stands for the queue it wants. */
export interface QueueSpec {
  /** Its id. */
  id: string;
  /** Its parameters. */
  params?: Params;
}

/** A queue and the link behind it. */
export interface HopSpec {
  /** What takes packets from the queue. */
  link: LinkSpec;
  /** Default: drop-tail. */
  queue?: QueueSpec;
  /** The size of the queue. Default: 250. */
  bufferPackets?: number;
  /** Propagation after the link. It is part of the RTT of each flow that crosses the hop. */
  delayMs?: number;
  /** The chance that a packet is lost on arrival. */
  lossRate?: number;
  /** The mean length of a run of losses, by Gilbert's model. Default: they are independent. */
  lossBurstPackets?: number;
  /** More propagation. Its minimum value is part of the minimum RTT. Packets keep their order. */
  varyingDelay?: VaryingDelay;
  /** Each packet is delayed by up to this much more, uniformly. Packets keep their order. */
  jitterMs?: number;
  /** This share of the packets is held `extraMs` longer after the link, and others pass them. */
  reorder?: { share: number; extraMs: number };
}

/** Sizes are of payload. */
export type SourceSpec =
  | { kind: "backlogged" }
  | { kind: "finite"; bytes: number }
  | { kind: "on-off"; onS: number; offS: number }
  /** Messages on one flow, at random or at even intervals. */
  | { kind: "poisson"; bytes: number; perS: number }
  | { kind: "periodic"; bytes: number; perS: number }
  /** A new finite flow at each of Poisson arrivals. */
  | { kind: "short-flows"; bytes: number; perS: number }
  | Workload;

/** Points of a cumulative distribution of sizes. It is linear between them, and ends at 1. */
export type SizeTable = [bytes: number, probability: number][];

/** Short flows whose sizes may vary, and whose rate may be given as a load. */
export interface Workload {
  /** A new finite flow at each of Poisson arrivals. */
  kind: "short-flows";
  /** Default: every flow has `bytes`. */
  sizes?: "pareto" | "lognormal" | SizeTable;
  /** The size, or the mean of `pareto` or `lognormal`, whose default is 50,000. */
  bytes?: number;
  /** Of `pareto`. Default: 1.2. */
  shape?: number;
  /** The largest size of `pareto`. Default: 100 times the mean. */
  maxBytes?: number;
  /** Of `lognormal`: the standard deviation of the size's natural logarithm. Default: 1.5. */
  sigma?: number;
  /** Flows a second. */
  perS?: number;
  /** In place of `perS`: the share of the slowest link's mean rate that they offer, with headers. */
  load?: number;
}

/** A flow, or a stream of short flows. */
export interface FlowSpec {
  /** The id of its scheme. */
  scheme: string;
  /** The scheme's parameters. */
  params?: Params;
  /**
   * The minimum RTT. What the hops' delays leave of it lies on the ACKs' way back.
   * Default: 100, or just those delays if one of them is a `varyingDelay`.
   */
  rttMs?: number;
  /** Default: 0. */
  startS?: number;
  /** When it stops sending. Default: at the end of the run. */
  stopS?: number;
  /** Indexes into `hops`, in the order crossed. Default: all of them. */
  route?: number[];
  /** Default: backlogged. */
  source?: SourceSpec;
  /** If true, its data crosses the `ackHops`, and its ACKs cross its `route`. */
  reverse?: boolean;
}

/** All that a run depends on, except for the contents of traces and users' schemes. */
export interface Scenario {
  /** Simulated time. */
  durationS: number;
  /** The seed of every random stream. Default: 1. */
  seed?: number;
  /** The hops of the data direction. */
  hops: HopSpec[];
  /** The hops of the ACKs, and of reverse flows' data. Default: none, so that ACKs are only delayed. */
  ackHops?: HopSpec[];
  /** The senders, each with its receiver. */
  flows: FlowSpec[];
  /** Indexes into `flows`. Asks for the result's `tested`, which is of those flows together. */
  tested?: number[];
  /** Asks for the result's `distributions`. */
  distributions?: boolean;
  /**
   * Asks for time series. With `byFlow: false`, those of single flows are left out. With `maxFlows`,
   * only that many of the first flows have theirs.
   */
  record?: { binMs: number; byFlow?: boolean; maxFlows?: number };
}
