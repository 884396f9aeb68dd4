/** What a congestion controller must provide, and what the transport tells it. */
import type { Random } from "../engine/random.ts";
import { Packet } from "../net/packet.ts";

/** Linux's congestion states. Its Disorder state is open with `Status.disordered` set. */
export type TcpState = "open" | "cwr" | "recovery" | "loss";

export const INITIAL_WINDOW_PACKETS = 10;
/** On a path not known to reorder, this many SACKs above a hole show a loss. */
export const DUP_THRESHOLD_PACKETS = 3;

const NO_PACKET = new Packet();

/**
 * The sender's state at the moment of a call. There is one record per flow, which the transport
 * rewrites: read it, and copy whatever you want to keep.
 */
export class Status {
  /** Simulated time. */
  nowUs = 0;
  /** The congestion state (`icsk_ca_state`). */
  state: TcpState = "open";
  /** Open, but with a hole that is not yet taken for a loss (TCP). */
  disordered = false;
  /** How far a packet has been seen to be overtaken; 3 at least (TCP). */
  reorderingPackets: number = DUP_THRESHOLD_PACKETS;
  /** The number that the next new packet will get (`snd_nxt`). */
  nextSeq = 0;
  /** The lowest number that is not yet acknowledged (`snd_una`). */
  firstUnackedSeq = 0;
  /** Packets believed to be in the network (`tcp_packets_in_flight`). */
  inFlightPackets = 0;
  /** Packets sent since the start. Retransmissions count. */
  totalSentPackets = 0;
  /** Packets acknowledged since the start (`delivered`). */
  totalDeliveredPackets = 0;
  /** Packets declared lost since the start (`lost`). */
  totalLostPackets = 0;
  /** Packets reported as marked CE since the start (`delivered_ce`). */
  totalMarkedPackets = 0;
  /** When pacing lets the next packet go. */
  nextSendUs = 0;
  /** Smoothed at gain 1/8; 0 before the first sample. */
  srttUs = 0;
  /** The minimum sample so far; 0 before the first. */
  minRttUs = 0;
  /** Whether the window held the sender back during the last round trip (TCP). */
  cwndLimited = false;
  /** The maximum number of packets outstanding during the last round trip (TCP). */
  peakOutstandingPackets = 0;

  // The rest describes the latest ACK.
  /** The ACK itself, for its echoed header fields. Valid only during `onAck` and `onConnect`. */
  ack: Packet = NO_PACKET;
  /** Packets that this ACK newly reports delivered. */
  ackedPackets = 0;
  /** Their IP bytes. A D-SACK adds none. */
  ackedBytes = 0;
  /** How far this ACK moved `firstUnackedSeq`. */
  advancedPackets = 0;
  /** The IP bytes of those packets, whether or not a SACK had reported them before (TCP). */
  advancedBytes = 0;
  /** Packets newly declared lost. */
  lostPackets = 0;
  /** Packets newly reported as marked CE (TCP); see `TransportOptions.ecnFeedback`. */
  markedPackets = 0;
  /** The packets in flight before this ACK. */
  priorInFlightPackets = 0;
  /** This ACK's RTT sample, or 0 if it gives none. */
  rttUs = 0;
  /** Whether it cumulatively covers a retransmission and reveals no lost one (TCP). */
  repairedCleanly = false;
  /**
   * The delivery rate sample (TCP): `totalDeliveredPackets - priorDeliveredPackets` packets took
   * `rateSpanUs`. The span is 0 if there is no valid sample.
   */
  priorDeliveredPackets = 0;
  /** The time that the sample covers (`interval_us`), or 0. */
  rateSpanUs = 0;
  /** The packets in flight when the sample's packet was sent (`tx_in_flight`). */
  sentInFlightPackets = 0;
  /** `totalLostPackets` at that time. */
  priorLostPackets = 0;
  /** Whether the sample was taken while the application had nothing to send. */
  appLimited = false;
}

/** The sender's state when a packet was last sent, that packet included in those in flight. */
export interface SentPacket {
  /** When it was sent. */
  readonly sentUs: number;
  /** As in `Status`. */
  readonly inFlightPackets: number;
  /** As in `Status`. */
  readonly totalDeliveredPackets: number;
  /** As in `Status`. */
  readonly totalLostPackets: number;
  /** Whether the application had too little to send. */
  readonly appLimited: boolean;
}

/**
 * Why the transport asks for a smaller window. "probe" is a loss that a tail loss probe recovered;
 * "backoff" is a further timeout with no progress since the last.
 */
export type Congestion = "loss" | "ecn" | "probe" | "timeout" | "backoff";

/**
 * A congestion controller has no clock and no I/O. The transport reads its answers again after
 * every call, and sends while fewer than `cwndPackets` are in flight.
 */
export interface Controller {
  /** The congestion window. */
  cwndPackets: number;
  /** Absent or 0: unpaced. */
  pacingPacketsPerS?: number;
  /** Packets sent back to back. Default: 1 over UDP; over TCP, 1 ms' worth and 2 at least. */
  readonly burstPackets?: number;
  /** When to call `onWake` next; Infinity for never. */
  wakeAtUs?: number;
  /** UDP: after this long with no ACK, all in flight is written off as a "timeout". Default 1 s. */
  readonly silenceUs?: number;

  /** An ACK has arrived. */
  onAck(status: Status): void;
  /** The flow begins: over TCP on the handshake's reply, which gives an RTT sample. */
  onConnect?(status: Status): void;
  /** A packet is about to leave; fill in its header. Over UDP its size may be lowered too. */
  onSend?(packet: Packet, status: Status): void;
  /** The time `wakeAtUs` has come. */
  onWake?(status: Status): void;
  /** `status.state` is still the state being left. Comes before the `onAck` of the same ACK. */
  onCongestion?(cause: Congestion, status: Status): void;
  /** One packet is taken for lost (TCP). Comes before the `onCongestion` that it may cause. */
  onPacketLost?(sent: SentPacket, status: Status): void;
  /** The last reduction was spurious (TCP). */
  onUndo?(status: Status): void;
  /** Back to the open state (TCP); `status.state` is still the state being left. */
  onRecovered?(status: Status): void;
  /** About to send with nothing in flight, `idleUs` after the last transmission (TCP). */
  onRestart?(status: Status, idleUs: number, rtoUs: number): void;
  /** Named values to sample into the time series, beside the window. */
  probe?(): Record<string, number>;
}

/** The receiver's half of a scheme: it turns what data packets carry into what ACKs carry. */
export interface Echo {
  /** Whether a delayed ACK that is pending must leave before this packet is taken in. */
  flushesBefore?(packet: Packet): boolean;
  /** A data packet has arrived. */
  onData(packet: Packet, nowUs: number): void;
  /** Writes the feedback into an ACK that is about to leave. */
  fill(ack: Packet, nowUs: number): void;
  /**
   * UDP: if set, packets are not acknowledged one by one. From the first packet on, `onTick` is
   * called with this period, and an ACK leaves whenever it returns true. The period is read again
   * after each packet and each tick: 0 asks for a tick at once, and Infinity for none.
   */
  readonly tickUs?: number;
  /** Returns whether to send an ACK now. */
  onTick?(nowUs: number): boolean;
}

/**
 * "classic" sets ECN-Echo from a mark until the sender has cut its window (RFC 3168). "dctcp" sets
 * it on just the ACKs of marked packets (RFC 8257). "accurate" counts the marks (RFC 9768), sets no
 * ECN-Echo, and leaves the answer to the controller.
 */
export type EcnFeedback = "classic" | "dctcp" | "accurate";

/** How a scheme uses the transport. */
export interface TransportOptions {
  /** "udp" has no handshake and no retransmission, and acknowledges each packet. Default "tcp". */
  protocol?: "tcp" | "udp";
  /** The size of a full IP packet. Default 1500. */
  packetBytes?: number;
  /** TCP: full packets per delayed ACK. Default 2. */
  packetsPerAck?: number;
  /**
   * The ECN bits of data packets. Default 0. If `ecnFeedback` is "dctcp" or "accurate", the
   * handshake and the ACKs have them too.
   */
  ecn?: number;
  /** Their flow label. Default 0. */
  label?: number;
  /** TCP: whether ECN-Echo is a congestion signal. Default true. */
  heedsEce?: boolean;
  /** TCP: picks further ACKs to which the sender reacts as to ECN-Echo, by entering CWR. */
  readsAsEce?(ack: Packet): boolean;
  /** TCP: how the receiver reports CE marks. Default: "classic", unless the scheme has an echo. */
  ecnFeedback?: EcnFeedback;
}

/** What the simulator gives a controller. */
export interface FlowContext {
  /** The flow's own random stream. */
  readonly random: Random;
}
