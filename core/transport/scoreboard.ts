/** The sender's record of each outstanding packet: SACKs, and loss marking by RACK (RFC 8985). */
import type { Packet } from "../net/packet.ts";
import { type Controller, DUP_THRESHOLD_PACKETS, type Status } from "./controller.ts";
import type { RateSampler, SendState } from "./rate_sampler.ts";

// A segment's flags, which are Linux's TCPCB_SACKED_ACKED, _LOST, _SACKED_RETRANS and _EVER_RETRANS.
const SACKED = 1;
const LOST = 2;
const RETRANS = 4;
const EVER_RETRANS = 8;

const MAX_REORDERING_PACKETS = 300;

/** The fields of `SendState` are repeated here, because inheriting them slows a run by 2%. */
class Segment implements SendState {
  flags = 0;
  sizeBytes = 0;
  sentUs = 0;
  /** Its place among all transmissions. This orders those that are sent at the same instant. */
  sendRank = 0;
  /** If it is SACKed, so is every packet from here up to this number. */
  sackedToSeq = 0;
  inFlightPackets = 0;
  totalDeliveredPackets = 0;
  totalLostPackets = 0;
  deliveredUs = 0;
  firstTxUs = 0;
  appLimited = false;
}

function insertDescending(list: number[], value: number): void {
  let low = 0;
  for (let high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    if (list[middle] > value) low = middle + 1;
    else high = middle;
  }
  list.splice(low, 0, value);
}

export function hasSack(ack: Packet): boolean {
  return ack.sackLength > 0 || ack.dsack >= 0;
}

export class Scoreboard {
  /** Linux's `sacked_out`, `lost_out` and `retrans_out`. */
  sackedPackets = 0;
  lostPackets = 0;
  retransPackets = 0;
  /** Whether any packet has arrived out of order. */
  reordSeen = false;
  /** Whether RACK has seen a delivery since it last looked for losses. */
  rackAdvanced = false;

  // What the latest ACK showed, beyond what goes into the status.
  /** The lowest packet that it delivered and that was never retransmitted, or -1. */
  originalSeq = -1;
  ackedRetransmission = false;
  lostRetransmission = false;
  /**
   * Send times of the oldest and newest packets that this ACK covers, or -1. The RTO uses the oldest,
   * and the controller the newest.
   */
  oldestSentUs = -1;
  newestSentUs = -1;

  declare private readonly status: Status;
  declare private readonly controller: Controller;
  declare private readonly rate: RateSampler;
  private ring: Segment[] = [];
  private mask = -1;
  /** The number and the rank of each retransmission, oldest first, from `retransHead` on. */
  private retrans: number[] = [];
  private retransHead = 0;
  /** Below this, no first transmission can still be marked lost. */
  private scanSeq = 0;
  /** One past the highest packet SACKed. */
  private highestSackSeq = 0;
  /** From here on, no packet is SACKed, lost or retransmitted. */
  private flaggedEndSeq = 0;
  /** Below this, only the packets in `lostAgain` await retransmission (`retransmit_skb_hint`). */
  private retransmitHintSeq = 0;
  /** Highest first. Scanning for them would take too long. */
  private readonly lostAgain: number[] = [];
  /** The latest transmission known to be delivered (RACK.xmit_ts), and RACK.rtt. */
  private rackRank = -1;
  private rackRttUs = 0;
  /** Of the packets that this ACK delivered, the one sent last. It gives the rate sample. */
  private sample: Segment | undefined = undefined;

  constructor(status: Status, controller: Controller, rate: RateSampler) {
    this.status = status;
    this.controller = controller;
    this.rate = rate;
  }

  /** When the lowest outstanding packet was last sent. */
  get headSentUs(): number {
    return this.at(this.status.firstUnackedSeq).sentUs;
  }

  /** Whether a retransmission is in flight, or the lowest outstanding packet has had one. */
  get anyRetransDone(): boolean {
    const { firstUnackedSeq, nextSeq } = this.status;
    return this.retransPackets > 0 ||
      (firstUnackedSeq < nextSeq && (this.at(firstUnackedSeq).flags & EVER_RETRANS) !== 0);
  }

  /** Records the first transmission of the packet `status.nextSeq`. */
  sendNew(sizeBytes: number): void {
    const status = this.status;
    const outstanding = status.nextSeq - status.firstUnackedSeq;
    if (outstanding > this.mask) this.grow();
    if (outstanding === 0) this.rate.restart();
    const segment = this.at(status.nextSeq++);
    segment.flags = 0;
    segment.sizeBytes = sizeBytes;
    status.inFlightPackets++;
    this.stamp(segment);
  }

  /** Records a retransmission, and returns its size. A tail loss probe is not counted as in flight. */
  retransmit(seq: number, kind: "loss" | "probe"): number {
    const segment = this.at(seq);
    if (kind === "loss" && !(segment.flags & RETRANS)) {
      segment.flags |= RETRANS;
      this.retransPackets++;
      this.updateInFlight();
    }
    segment.flags |= EVER_RETRANS;
    this.flaggedEndSeq = Math.max(this.flaggedEndSeq, seq + 1);
    this.stamp(segment);
    this.retrans.push(seq, segment.sendRank);
    return segment.sizeBytes;
  }

  /** The lowest packet that awaits retransmission, or -1. */
  nextToRetransmit(): number {
    const { firstUnackedSeq, nextSeq } = this.status;
    for (const again = this.lostAgain; again.length > 0; again.pop()) {
      const seq = again[again.length - 1];
      if (seq >= firstUnackedSeq && this.awaitsRetransmit(seq)) return seq;
    }
    if (this.lostPackets <= this.retransPackets) return -1;
    let seq = Math.max(this.retransmitHintSeq, firstUnackedSeq);
    while (seq < nextSeq && !this.awaitsRetransmit(seq)) seq++;
    this.retransmitHintSeq = seq;
    return seq < nextSeq ? seq : -1;
  }

  /** Whether `ack` only advances `snd_una`, over packets that were sent once and have no flags. */
  isFastPath(ack: Packet): boolean {
    const { firstUnackedSeq } = this.status;
    return ack.seq > firstUnackedSeq && firstUnackedSeq >= this.flaggedEndSeq && !hasSack(ack);
  }

  /** Does the same as `acknowledge` for such an ACK. Nearly all ACKs take this path. */
  acknowledgeFastPath(ack: Packet): void {
    const status = this.status;
    const packets = ack.seq - status.firstUnackedSeq;
    let segment = this.at(status.firstUnackedSeq);
    let bytes = segment.sizeBytes;
    this.oldestSentUs = segment.sentUs;
    for (let seq = status.firstUnackedSeq + 1; seq < ack.seq; seq++) {
      bytes += (segment = this.at(seq)).sizeBytes;
    }
    this.newestSentUs = segment.sentUs;
    this.advanceRack(segment);
    status.firstUnackedSeq = ack.seq;
    status.ackedPackets = status.advancedPackets = packets;
    status.ackedBytes = status.advancedBytes = bytes;
    status.lostPackets = 0;
    status.priorInFlightPackets = status.inFlightPackets;
    status.inFlightPackets -= packets;
    this.rate.onAck(segment, false);
  }

  /** tcp_sacktag_write_queue and tcp_clean_rtx_queue. It writes what `ack` delivered into the status. */
  acknowledge(ack: Packet): void {
    const status = this.status;
    status.priorInFlightPackets = status.inFlightPackets;
    status.ackedPackets = status.ackedBytes = status.lostPackets = 0;
    status.advancedBytes = 0;
    // An old ACK that arrives late must not move `snd_una` back.
    status.advancedPackets = Math.max(0, ack.seq - status.firstUnackedSeq);
    this.ackedRetransmission = this.lostRetransmission = false;
    this.originalSeq = this.oldestSentUs = this.newestSentUs = -1;
    this.sample = undefined;
    const priorHighestSackSeq = this.highestSackSeq;
    if (ack.sackLength > 0) this.sackAll(ack.sacks!, ack.sackLength);
    if (status.advancedPackets > 0) this.advance(ack);
    if (this.originalSeq >= 0 && this.originalSeq < priorHighestSackSeq) {
      this.updateReordering(this.originalSeq);
    }
    if (ack.dsack >= 0) {
      status.ackedPackets++;
      if (ack.dsack >= ack.seq) this.updateReordering(ack.dsack);
    }
    this.updateInFlight();
    const sample = this.sample as Segment | undefined;
    this.rate.onAck(sample, sample !== undefined && (sample.flags & EVER_RETRANS) !== 0);
  }

  /** tcp_check_sack_reordering: the packet `seq` was late, and not lost. */
  updateReordering(seq: number): void {
    const status = this.status;
    const extentPackets = Math.max(this.highestSackSeq, status.firstUnackedSeq) - seq;
    if (extentPackets <= 0) return;
    this.reordSeen = true;
    status.reorderingPackets = Math.max(
      status.reorderingPackets,
      Math.min(extentPackets, MAX_REORDERING_PACKETS),
    );
  }

  /** A timeout despite this many SACKs shows that the reordering was overestimated. */
  limitReordering(): void {
    if (this.sackedPackets >= DUP_THRESHOLD_PACKETS) {
      this.status.reorderingPackets = DUP_THRESHOLD_PACKETS;
    }
  }

  /**
   * A packet is lost if a later one was delivered, and an RTT plus the reordering window has passed
   * since it was sent. Returns the time until that holds for all such packets, or 0.
   */
  detectLosses(reoWndUs: number): number {
    const status = this.status;
    const overdueUs = status.nowUs - this.rackRttUs - reoWndUs;
    let waitUs = 0;
    this.rackAdvanced = false;
    for (let seq = Math.max(this.scanSeq, status.firstUnackedSeq); seq < status.nextSeq;) {
      const segment = this.at(seq);
      if (segment.flags === 0) {
        if (segment.sendRank > this.rackRank) break;
        if (segment.sentUs <= overdueUs) this.markLost(seq);
        else waitUs = segment.sentUs - overdueUs;
      }
      seq = segment.flags & SACKED ? segment.sackedToSeq : seq + 1;
      if (waitUs === 0) this.scanSeq = seq;
    }
    if (this.retrans.length > 0) waitUs = Math.max(waitUs, this.detectLostRetrans(overdueUs));
    this.updateInFlight();
    return waitUs;
  }

  /** tcp_timeout_mark_lost: the lowest packet is lost, and so is any that is older than an RTT. */
  markTimedOut(): void {
    const { firstUnackedSeq, nextSeq, nowUs } = this.status;
    this.retransmitHintSeq = this.lostAgain.length = 0;
    for (let seq = firstUnackedSeq; seq < nextSeq; seq++) {
      const { flags, sentUs } = this.at(seq);
      const old = seq === firstUnackedSeq || nowUs - sentUs >= this.rackRttUs;
      if (old && !(flags & SACKED) && !this.awaitsRetransmit(seq)) this.markLost(seq);
    }
    this.updateInFlight();
  }

  /** Takes back every loss mark, so that RACK may judge those packets again. */
  clearLosses(): void {
    const { firstUnackedSeq, nextSeq } = this.status;
    const retrans: number[] = [];
    for (let seq = firstUnackedSeq; seq < nextSeq; seq++) {
      const flags = this.at(seq).flags &= ~LOST;
      if (flags & EVER_RETRANS) retrans.push(seq);
    }
    const rankOf = (seq: number): number => this.at(seq).sendRank;
    retrans.sort((a, b) => rankOf(a) - rankOf(b));
    this.retrans = retrans.flatMap((seq) => [seq, rankOf(seq)]);
    this.scanSeq = this.retransmitHintSeq = this.retransHead = 0;
    this.lostPackets = this.lostAgain.length = 0;
    this.updateInFlight();
  }

  private detectLostRetrans(overdueUs: number): number {
    const retrans = this.retrans;
    let waitUs = 0;
    for (let i = this.retransHead; i < retrans.length && retrans[i + 1] <= this.rackRank; i += 2) {
      const seq = retrans[i];
      const segment = this.at(seq);
      const isLatest = seq >= this.status.firstUnackedSeq && segment.sendRank === retrans[i + 1];
      const inFlight = isLatest && !(segment.flags & SACKED) && !this.awaitsRetransmit(seq);
      if (inFlight && segment.sentUs > overdueUs) waitUs = segment.sentUs - overdueUs;
      else if (inFlight) {
        if (segment.flags & RETRANS) this.lostRetransmission = true;
        this.markLost(seq);
      }
      if (waitUs === 0) this.retransHead = i + 2;
    }
    if (this.retransHead > retrans.length / 2) {
      retrans.splice(0, this.retransHead);
      this.retransHead = 0;
    }
    return waitUs;
  }

  private at(seq: number): Segment {
    return this.ring[seq & this.mask];
  }

  private awaitsRetransmit(seq: number): boolean {
    return (this.at(seq).flags & (LOST | RETRANS)) === LOST;
  }

  private grow(): void {
    const { firstUnackedSeq, nextSeq } = this.status;
    const size = Math.max(8, 2 * this.ring.length);
    const ring: Segment[] = [];
    for (let slot = 0; slot < size; slot++) {
      const seq = firstUnackedSeq + ((slot - firstUnackedSeq) & (size - 1));
      ring.push(seq < nextSeq ? this.at(seq) : new Segment());
    }
    this.ring = ring;
    this.mask = size - 1;
  }

  private stamp(segment: Segment): void {
    segment.sendRank = this.status.totalSentPackets;
    this.rate.onSend(segment);
  }

  /** tcp_packets_in_flight. */
  private updateInFlight(): void {
    const status = this.status;
    status.inFlightPackets = status.nextSeq - status.firstUnackedSeq - this.sackedPackets -
      this.lostPackets + this.retransPackets;
  }

  /** Lowest block first, so that RACK's RTT is that of the newest packet. */
  private sackAll(sacks: readonly number[], length: number): void {
    for (let fromSeq = 0;;) {
      let next = -1;
      for (let i = 0; i < length; i += 2) {
        if (sacks[i] >= fromSeq && (next < 0 || sacks[i] < sacks[next])) next = i;
      }
      if (next < 0) return;
      this.sack(sacks[next], sacks[next + 1]);
      fromSeq = sacks[next + 1];
    }
  }

  private sack(startSeq: number, endSeq: number): void {
    startSeq = Math.max(startSeq, this.status.firstUnackedSeq);
    if (startSeq >= endSeq) return;
    for (let seq = startSeq; seq < endSeq;) {
      const segment = this.at(seq);
      if (segment.flags & SACKED) {
        seq = segment.sackedToSeq;
        continue;
      }
      this.deliver(segment);
      this.advanceRack(segment);
      if (!(segment.flags & EVER_RETRANS)) {
        if (this.originalSeq < 0 || seq < this.originalSeq) {
          this.originalSeq = seq;
          this.oldestSentUs = segment.sentUs;
        }
        this.newestSentUs = Math.max(this.newestSentUs, segment.sentUs);
      }
      segment.flags = (segment.flags & EVER_RETRANS) | SACKED;
      segment.sackedToSeq = endSeq;
      this.sackedPackets++;
      seq++;
    }
    const first = this.at(startSeq);
    first.sackedToSeq = Math.max(first.sackedToSeq, endSeq);
    this.highestSackSeq = Math.max(this.highestSackSeq, endSeq);
    this.flaggedEndSeq = Math.max(this.flaggedEndSeq, endSeq);
  }

  private advance(ack: Packet): void {
    const status = this.status;
    let oldestSentUs = -1;
    let newestSentUs = -1;
    for (let seq = status.firstUnackedSeq; seq < ack.seq; seq++) {
      const segment = this.at(seq);
      const flags = segment.flags;
      status.advancedBytes += segment.sizeBytes;
      if (flags & EVER_RETRANS) this.ackedRetransmission = true;
      if (flags & SACKED) {
        this.sackedPackets--;
        continue;
      }
      this.deliver(segment);
      // An echo from before the retransmission answers the original.
      if (!(flags & EVER_RETRANS) || ack.sentUs >= segment.sentUs) this.advanceRack(segment);
      if (flags & EVER_RETRANS) continue;
      newestSentUs = segment.sentUs;
      if (oldestSentUs >= 0) continue;
      oldestSentUs = newestSentUs;
      this.originalSeq = seq;
    }
    status.firstUnackedSeq = ack.seq;
    // Karn's rule: these packets may have waited for the retransmission.
    if (this.ackedRetransmission || oldestSentUs < 0) return;
    this.oldestSentUs = oldestSentUs;
    if (this.newestSentUs < 0) this.newestSentUs = newestSentUs;
  }

  private deliver(segment: Segment): void {
    const status = this.status;
    status.ackedPackets++;
    status.ackedBytes += segment.sizeBytes;
    if (segment.flags & LOST) this.lostPackets--;
    if (segment.flags & RETRANS) this.retransPackets--;
    const sample = this.sample;
    if (sample === undefined || segment.sendRank > sample.sendRank) this.sample = segment;
  }

  private advanceRack(segment: Segment): void {
    const rttUs = this.status.nowUs - segment.sentUs;
    // An ACK that comes sooner than any RTT answers the original, not the retransmission.
    if (segment.flags & EVER_RETRANS && rttUs < this.status.minRttUs) return;
    this.rackAdvanced = true;
    this.rackRttUs = rttUs;
    if (segment.sendRank > this.rackRank) this.rackRank = segment.sendRank;
  }

  private markLost(seq: number): void {
    const segment = this.at(seq);
    if (segment.flags & RETRANS) this.retransPackets--;
    if (!(segment.flags & LOST)) this.lostPackets++;
    segment.flags = (segment.flags | LOST) & ~RETRANS;
    this.flaggedEndSeq = Math.max(this.flaggedEndSeq, seq + 1);
    if (seq < this.retransmitHintSeq) insertDescending(this.lostAgain, seq);
    this.status.lostPackets++;
    this.status.totalLostPackets++;
    this.controller.onPacketLost?.(segment, this.status);
  }
}
