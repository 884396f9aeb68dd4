/** What a run measured: plain data. Rates count IP bytes, but for goodput. */

/** Delays over the data packets that reached a receiver; NaN if none did. */
export interface Delays {
  /** The mean time spent in the queues on the data's way. */
  meanQueueMs: number;
  /** The median of that time. */
  medianQueueMs: number;
  /** Its 95th percentile. */
  p95QueueMs: number;
  /** Its 99th percentile. */
  p99QueueMs: number;
  /** Its maximum. */
  maxQueueMs: number;
  /**
   * Packet delay: queuing delay plus the flow's minimum RTT, plus what the data hops' `jitterMs`,
   * `reorder` and `varyingDelay` added, the last in both directions if it applies to both.
   */
  meanDelayMs: number;
  /** The 95th percentile of packet delay. */
  p95DelayMs: number;
  /** Its 99th percentile. */
  p99DelayMs: number;
  /**
   * The mean of the senders' RTT samples, one for each ACK that times a data packet; NaN if there
   * are none. Unlike packet delay, it includes queuing on the ACKs' way back.
   */
  meanRttMs: number;
  /** Their 95th percentile. */
  p95RttMs: number;
}

/**
 * A source's transfers or messages. A transfer's time runs from its SYN, and a message's from its
 * making, until the receiving application has all its bytes.
 */
export interface Completion {
  /** The number that the application began to send. */
  started: number;
  /** The number that arrived in full. */
  completed: number;
  /** Over UDP, the number that lost a packet. These never complete. */
  lost: number;
  /** The number still unfinished at the end, and already older than the median completion time. */
  overdue: number;
  /** The median time of the completed ones; NaN if there are none. */
  medianCompletionMs: number;
  /** The 95th percentile of their times. */
  p95CompletionMs: number;
}

/** The short flows of one range of sizes. */
export interface SizeClass extends Completion {
  /** Their sizes are above this. */
  aboveBytes: number;
  /** Their sizes are at most this. It is Infinity for the last class. */
  upToBytes: number;
}

/** Times in rising order, each with its number of samples. Times within 0.4% or 16 µs are merged. */
export type Distribution = [ms: number, count: number][];

/** What a scenario's `distributions` asks for. */
export interface Distributions {
  /** Packet delay: of the `tested` flows, or else of all that are not reverse. */
  delay: Distribution;
  /** For each of the scenario's `flows`: the times of what it completed; null if it has no end. */
  completion: (Distribution | null)[];
}

/** The flows that a scenario's `tested` lists, taken together. */
export interface TestedResult extends Delays {
  /** Over the time from their first start to their last stop. */
  throughputMbps: number;
  /** Of the bytes that all flows in their direction delivered, from 0 to 1. */
  share: number;
}

/**
 * One entry of the scenario's `flows`; a stream of short flows is summed into one. It has the
 * fields of `Completion` unless its source is backlogged or on-off.
 */
export interface FlowResult extends Delays, Partial<Completion> {
  /** Over the time from its start to its stop. Retransmissions count. */
  throughputMbps: number;
  /** `payloadBytes` over the same time. */
  goodputMbps: number;
  /** Data packets that reached the receiver. */
  deliveredPackets: number;
  /** The payload that reached the application, each byte once. */
  payloadBytes: number;
  /** Its data packets that a hop dropped. */
  drops: number;
  /** Its packets that arrived marked CE. */
  marks: number;
  /**
   * False if it had no chance to deliver data: its source made nothing, or it started too late or
   * stopped too soon for one round trip. A flow that others starved is active.
   */
  active: boolean;
  /** Present, and true, for a reverse flow. */
  reverse?: boolean;
  /** For short flows with `sizes`: those of up to 10 kB, 100 kB, 1 MB, 10 MB, and the rest. */
  bySize?: SizeClass[];
}

/** One of the scenario's `hops`. */
export interface HopResult {
  /** The mean rate that the link offered. */
  capacityMbps: number;
  /** The mean rate that left it. */
  throughputMbps: number;
  /** Bytes that left the link over bytes that could have, from 0 to 1. */
  utilization: number;
  /** Packets that reached the hop. */
  arrivedPackets: number;
  /** Packets that left its link. */
  deliveredPackets: number;
  /** Packets still in the queue at the end. */
  backlogPackets: number;
  /** Packets that it lost or its queue dropped. */
  drops: number;
  /** What else the link was asked to record. */
  report?: Record<string, number[]>;
}

/** Values of `probe()`, sampled at the end of each bin; null while there is nothing to sample. */
export type Probes = Record<string, (number | null)[]>;

/** A hop over time, with a value for each bin. */
export interface HopSeries {
  /** The rate that the link offered. */
  capacityMbps: number[];
  /** The rate that left it. */
  throughputMbps: number[];
  /** The values that its queue's `probe` returned. */
  probes: Probes;
}

/** A flow over time, with a value for each bin. */
export interface FlowSeries {
  /** What left the sender. */
  sentMbps: number[];
  /** What reached the receiver. */
  throughputMbps: number[];
  /** The payload that became readable. */
  goodputMbps: number[];
  /** The mean queuing delay of the packets that arrived in the bin; null if none did. */
  queueMs: (number | null)[];
  /** The sender's smoothed RTT at the bin's end; null if it has none, or has stopped. */
  rttMs: (number | null)[];
  /** Its pacing rate at the bin's end; null if it is unpaced, or has stopped. */
  pacingMbps: (number | null)[];
  /** Packets that a hop dropped in the bin. */
  drops: number[];
  /** Packets that arrived marked CE. */
  marks: number[];
  /** Always has `cwndPackets`, once the flow has started. */
  probes: Probes;
}

/** Bin i covers the time from i·binMs, exclusive, to (i + 1)·binMs. The last may be shorter. */
export interface Series {
  /** The length of a bin. */
  binMs: number;
  /** In the order of the scenario's `hops`. */
  hops: HopSeries[];
  /** In the order of its `ackHops`. Present if it has a reverse flow. */
  ackHops?: HopSeries[];
  /** In the order of its `flows`. */
  flows: FlowSeries[];
  /** As in `FlowSeries`, over all flows that are not reverse. */
  queueMs: (number | null)[];
}

/** A warning about one entry of the scenario's `flows`. */
export interface Note {
  /** What it is about. Later releases may add kinds. */
  kind:
    | "missing-queue"
    | "nothing-delivered"
    | "incomplete"
    | "unknown-hook"
    | "slow-acks"
    | "suspect-field"
    | "unused-parameter";
  /** The index of the entry. */
  flow: number;
  /** The warning, in words. */
  text: string;
}

/** What `simulate` returns. Its totals and delays leave out reverse flows. */
export interface Result extends Delays {
  /** Of the data hop with the minimum capacity. */
  capacityMbps: number;
  /** Of all flows together, at their receivers. */
  throughputMbps: number;
  /** The payload that reached the applications, each byte once. */
  goodputMbps: number;
  /** Of the busiest data hop. */
  utilization: number;
  /** Data packets that reached a receiver. */
  deliveredPackets: number;
  /** Data packets dropped on any hop. */
  drops: number;
  /** In the order of the scenario's `hops`. */
  hops: HopResult[];
  /** In the order of its `ackHops`. Present if it has a reverse flow. */
  ackHops?: HopResult[];
  /** In the order of its `flows`. */
  flows: FlowResult[];
  /** Present if it has `tested`. */
  tested?: TestedResult;
  /** Present if it asks for them. */
  distributions?: Distributions;
  /** Warnings that the set-up or a figure may mislead. */
  notes: Note[];
  /** Present if the scenario has `record`. */
  series?: Series;
}
