/** What a run measured: plain data. Rates count IP bytes, but for goodput. */

/** Delays over the data packets that reached a receiver; NaN if none did. */
export interface Delays {
  /** The time spent in the queues of the data direction. */
  meanQueueMs: number;
  medianQueueMs: number;
  p95QueueMs: number;
  p99QueueMs: number;
  maxQueueMs: number;
  /**
   * Packet delay: queuing delay plus the flow's minimum RTT, plus what the data hops' `jitterMs`,
   * `reorder` and `varyingDelay` added, the last in both directions if it applies to both.
   */
  meanDelayMs: number;
  p95DelayMs: number;
  p99DelayMs: number;
}

/**
 * A source's transfers or messages. A transfer's time runs from its SYN, and a message's from its
 * making, until the receiving application has all its bytes.
 */
export interface Completion {
  started: number;
  completed: number;
  /** Over UDP, those of which a packet was dropped. They never complete. */
  lost: number;
  /** Those still on their way at the end that had already taken longer than the median. */
  overdue: number;
  /** Over the completed ones; NaN if there are none. */
  medianCompletionMs: number;
  p95CompletionMs: number;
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
  deliveredPackets: number;
  /** The payload that reached the application, each byte once. */
  payloadBytes: number;
  /** Its packets that a data hop dropped, and those that arrived marked CE. */
  drops: number;
  marks: number;
}

export interface HopResult {
  capacityMbps: number;
  throughputMbps: number;
  /** Bytes that left the link over bytes that could have, from 0 to 1. */
  utilization: number;
  arrivedPackets: number;
  deliveredPackets: number;
  /** Packets still in the queue at the end. */
  backlogPackets: number;
  drops: number;
  /** What else the link was asked to record. */
  report?: Record<string, number[]>;
}

/** Values of `probe()`, sampled at the end of each bin; null while there is nothing to sample. */
export type Probes = Record<string, (number | null)[]>;

export interface HopSeries {
  capacityMbps: number[];
  throughputMbps: number[];
  probes: Probes;
}

export interface FlowSeries {
  /** What left the sender, what reached the receiver, and the payload that became readable. */
  sentMbps: number[];
  throughputMbps: number[];
  goodputMbps: number[];
  /** The mean queuing delay of the packets that arrived in the bin; null if none did. */
  queueMs: (number | null)[];
  /** The sender's smoothed RTT and its pacing rate at the bin's end; null if none, or stopped. */
  rttMs: (number | null)[];
  pacingMbps: (number | null)[];
  /** Packets that a hop dropped in the bin, and those that arrived marked CE. */
  drops: number[];
  marks: number[];
  /** Always has `cwndPackets`, once the flow has started. */
  probes: Probes;
}

/** Bin i covers the time from i·binMs, exclusive, to (i + 1)·binMs. The last may be shorter. */
export interface Series {
  binMs: number;
  hops: HopSeries[];
  flows: FlowSeries[];
  /** As in `FlowSeries`, over all flows. */
  queueMs: (number | null)[];
}

/** A warning about one entry of the scenario's `flows`. */
export interface Note {
  kind: "missing-queue" | "nothing-delivered" | "incomplete" | "unknown-hook";
  flow: number;
  text: string;
}

export interface Result extends Delays {
  /** Of the data hop with the least capacity. */
  capacityMbps: number;
  /** Of all flows together, at their receivers. */
  throughputMbps: number;
  goodputMbps: number;
  /** Of the busiest data hop. */
  utilization: number;
  deliveredPackets: number;
  /** Data packets dropped on any hop. */
  drops: number;
  hops: HopResult[];
  flows: FlowResult[];
  notes: Note[];
  series?: Series;
}
