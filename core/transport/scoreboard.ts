/** The sender's record of each outstanding packet: SACK, loss marking and delivery rate samples. */
import type { Packet } from "../net/packet.ts";
import {
  type Controller,
  DUP_THRESHOLD_PACKETS,
  type SentPacket,
  type Status,
} from "./controller.ts";

const SACKED = 1;
const LOST = 2;
/** A retransmission of it is in flight. */
const RESENT = 4;
const EVER_RESENT = 8;

const MAX_REORDERING_PACKETS = 300;

class Segment implements SentPacket {
  flags = 0;
  sizeBytes = 0;
  sentUs = 0;
  /** Its rank among all transmissions, which orders those of one instant. */
  sendRank = 0;
  /** If SACKed: everything from here up to this number is too. */
  sackedToSeq = 0;
  // The connection's state when it was sent, for the rate sample.
  inFlightPackets = 0;
  totalDeliveredPackets = 0;
  totalLostPackets = 0;
  deliveredUs = 0;
  flightStartUs = 0;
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

export class Scoreboard {
  sackedPackets = 0;
  lostPackets = 0;
  resentPackets = 0;
  /** Whether a packet has ever been overtaken. */
  sawReordering = false;
  /** Whether RACK has learnt anything since it last looked for losses. */
  hasNews = false;

  // What the latest ACK showed, beyond what goes into the status.
  /** The lowest packet it delivered that was never retransmitted, or -1. */
  originalSeq = -1;
  ackedRetransmission = false;
  lostRetransmission = false;
  /** When the packets were sent that time it for the timeout and for the controller, or -1. */
  oldestSentUs = -1;
  newestSentUs = -1;

  declare private readonly status: Status;
  declare private readonly controller: Controller;
  private ring: Segment[] = [];
  private mask = -1;
  /** Pairs of number and rank of the retransmissions, oldest first, from `resentHead` on. */
  private resent: number[] = [];
  private resentHead = 0;
  /** Below this, no first transmission can still be marked lost. */
  private scanSeq = 0;
  /** One past the highest packet SACKed. */
  private sackedEndSeq = 0;
  /** From here on, no packet is SACKed, lost or retransmitted. */
  private flaggedEndSeq = 0;
  /** Below this, only the packets in `lostAgain` await retransmission. */
  private repairSeq = 0;
  /** Highest first. Scanning for them would take too long. */
  private readonly lostAgain: number[] = [];
  /** RACK: the latest transmission known to be delivered, and the RTT of the latest delivery. */
  private rackRank = -1;
  private rackRttUs = 0;
  private sample: Segment | undefined = undefined;
  private deliveredUs = 0;
  private flightStartUs = 0;
  /** Samples are application-limited until this many packets are delivered; 0 if they are not. */
  private appLimitedUntil = 0;

  constructor(status: Status, controller: Controller) {
    this.status = status;
    this.controller = controller;
  }

  get isAppLimited(): boolean {
    return this.appLimitedUntil > 0;
  }

  /** When the lowest outstanding packet was last sent. */
  get headSentUs(): number {
    return this.at(this.status.firstUnackedSeq).sentUs;
  }

  /** Whether a retransmission is in flight, or the lowest outstanding packet has had one. */
  get hasResent(): boolean {
    const { firstUnackedSeq, nextSeq } = this.status;
    return this.resentPackets > 0 ||
      (firstUnackedSeq < nextSeq && (this.at(firstUnackedSeq).flags & EVER_RESENT) !== 0);
  }

  /** Records the first transmission of the packet `status.nextSeq`. */
  sendNew(sizeBytes: number): void {
    const status = this.status;
    const outstanding = status.nextSeq - status.firstUnackedSeq;
    if (outstanding > this.mask) this.grow();
    if (outstanding === 0) this.deliveredUs = this.flightStartUs = status.nowUs;
    const segment = this.at(status.nextSeq++);
    segment.flags = 0;
    segment.sizeBytes = sizeBytes;
    status.inFlightPackets++;
    this.stamp(segment);
  }

  /** Records a retransmission, and returns its size. A loss probe is not counted as in flight. */
  resend(seq: number, kind: "repair" | "probe"): number {
    const segment = this.at(seq);
    if (kind === "repair" && !(segment.flags & RESENT)) {
      segment.flags |= RESENT;
      this.resentPackets++;
      this.updatePipe();
    }
    segment.flags |= EVER_RESENT;
    this.flaggedEndSeq = Math.max(this.flaggedEndSeq, seq + 1);
    this.stamp(segment);
    this.resent.push(seq, segment.sendRank);
    return segment.sizeBytes;
  }

  /** The lowest packet that awaits retransmission, or -1. */
  nextToRepair(): number {
    const { firstUnackedSeq, nextSeq } = this.status;
    for (const again = this.lostAgain; again.length > 0; again.pop()) {
      const seq = again[again.length - 1];
      if (seq >= firstUnackedSeq && this.awaitsRepair(seq)) return seq;
    }
    if (this.lostPackets <= this.resentPackets) return -1;
    let seq = Math.max(this.repairSeq, firstUnackedSeq);
    while (seq < nextSeq && !this.awaitsRepair(seq)) seq++;
    this.repairSeq = seq;
    return seq < nextSeq ? seq : -1;
  }

  noteAppLimited(): void {
    const status = this.status;
    this.appLimitedUntil = status.totalDeliveredPackets + status.inFlightPackets || 1;
  }

  /** Whether `ack` only moves forward, over packets that were sent once and are in no doubt. */
  isPlain(ack: Packet): boolean {
    const { firstUnackedSeq } = this.status;
    return ack.seq > firstUnackedSeq && firstUnackedSeq >= this.flaggedEndSeq &&
      ack.sackLength === 0 && ack.dsack < 0;
  }

  /** What `acknowledge` comes to for such an ACK, which nearly all are. */
  acknowledgePlain(ack: Packet): void {
    const status = this.status;
    const packets = ack.seq - status.firstUnackedSeq;
    let segment = this.at(status.firstUnackedSeq);
    let bytes = segment.sizeBytes;
    this.oldestSentUs = segment.sentUs;
    for (let seq = status.firstUnackedSeq + 1; seq < ack.seq; seq++) {
      bytes += (segment = this.at(seq)).sizeBytes;
    }
    this.newestSentUs = segment.sentUs;
    this.teachRack(segment);
    status.firstUnackedSeq = ack.seq;
    status.ackedPackets = status.advancedPackets = packets;
    status.ackedBytes = status.advancedBytes = bytes;
    status.lostPackets = 0;
    status.priorInFlightPackets = status.inFlightPackets;
    status.inFlightPackets -= packets;
    this.sampleRate(segment);
  }

  /** Takes in an ACK, and writes what it delivered into the status. */
  acknowledge(ack: Packet): void {
    const status = this.status;
    status.priorInFlightPackets = status.inFlightPackets;
    status.ackedPackets = status.ackedBytes = status.lostPackets = 0;
    status.advancedBytes = 0;
    // An ACK that was overtaken moves nothing back.
    status.advancedPackets = Math.max(0, ack.seq - status.firstUnackedSeq);
    this.ackedRetransmission = this.lostRetransmission = false;
    this.originalSeq = this.oldestSentUs = this.newestSentUs = -1;
    this.sample = undefined;
    const priorSackedEndSeq = this.sackedEndSeq;
    if (ack.sackLength > 0) this.sackAll(ack.sacks!, ack.sackLength);
    if (status.advancedPackets > 0) this.advance(ack);
    if (this.originalSeq >= 0 && this.originalSeq < priorSackedEndSeq) {
      this.noteReordering(this.originalSeq);
    }
    if (ack.dsack >= 0) {
      status.ackedPackets++;
      if (ack.dsack >= ack.seq) this.noteReordering(ack.dsack);
    }
    this.updatePipe();
    this.sampleRate(this.sample);
  }

  /** The packet `seq` has proved to be late, not lost. */
  noteReordering(seq: number): void {
    const status = this.status;
    const extentPackets = Math.max(this.sackedEndSeq, status.firstUnackedSeq) - seq;
    if (extentPackets <= 0) return;
    this.sawReordering = true;
    status.reorderingPackets = Math.max(
      status.reorderingPackets,
      Math.min(extentPackets, MAX_REORDERING_PACKETS),
    );
  }

  /** A timeout with this many SACKs unheeded shows that the reordering was overestimated. */
  doubtReordering(): void {
    if (this.sackedPackets >= DUP_THRESHOLD_PACKETS) {
      this.status.reorderingPackets = DUP_THRESHOLD_PACKETS;
    }
  }

  /**
   * RACK (RFC 8985): a packet is lost if a later one was delivered and it has had an RTT and the
   * allowance. Returns how long until the last of those still in doubt has had them, or 0.
   */
  detectLosses(allowanceUs: number): number {
    const status = this.status;
    const overdueUs = status.nowUs - this.rackRttUs - allowanceUs;
    let waitUs = 0;
    this.hasNews = false;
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
    if (this.resent.length > 0) waitUs = Math.max(waitUs, this.detectLostResends(overdueUs));
    this.updatePipe();
    return waitUs;
  }

  /** After a timeout the lowest packet is lost, and so is any that is older than an RTT. */
  markTimedOut(): void {
    const { firstUnackedSeq, nextSeq, nowUs } = this.status;
    this.repairSeq = this.lostAgain.length = 0;
    for (let seq = firstUnackedSeq; seq < nextSeq; seq++) {
      const { flags, sentUs } = this.at(seq);
      const old = seq === firstUnackedSeq || nowUs - sentUs >= this.rackRttUs;
      if (old && !(flags & SACKED) && !this.awaitsRepair(seq)) this.markLost(seq);
    }
    this.updatePipe();
  }

  /** Takes back every loss mark, so that RACK may judge those packets again. */
  clearLosses(): void {
    const { firstUnackedSeq, nextSeq } = this.status;
    const resent: number[] = [];
    for (let seq = firstUnackedSeq; seq < nextSeq; seq++) {
      const flags = this.at(seq).flags &= ~LOST;
      if (flags & EVER_RESENT) resent.push(seq);
    }
    const rankOf = (seq: number): number => this.at(seq).sendRank;
    this.resent = resent.sort((a, b) => rankOf(a) - rankOf(b)).flatMap((seq) => [seq, rankOf(seq)]);
    this.scanSeq =
      this.repairSeq =
      this.resentHead =
      this.lostPackets =
      this.lostAgain.length =
        0;
    this.updatePipe();
  }

  private detectLostResends(overdueUs: number): number {
    const resent = this.resent;
    let waitUs = 0;
    for (let i = this.resentHead; i < resent.length && resent[i + 1] <= this.rackRank; i += 2) {
      const seq = resent[i];
      const segment = this.at(seq);
      const inFlight = seq >= this.status.firstUnackedSeq && segment.sendRank === resent[i + 1] &&
        !(segment.flags & SACKED) && !this.awaitsRepair(seq);
      if (inFlight && segment.sentUs > overdueUs) waitUs = segment.sentUs - overdueUs;
      else if (inFlight) {
        if (segment.flags & RESENT) this.lostRetransmission = true;
        this.markLost(seq);
      }
      if (waitUs === 0) this.resentHead = i + 2;
    }
    if (this.resentHead > resent.length / 2) {
      resent.splice(0, this.resentHead);
      this.resentHead = 0;
    }
    return waitUs;
  }

  private at(seq: number): Segment {
    return this.ring[seq & this.mask];
  }

  private awaitsRepair(seq: number): boolean {
    return (this.at(seq).flags & (LOST | RESENT)) === LOST;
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
    const status = this.status;
    segment.sentUs = status.nowUs;
    segment.sendRank = status.totalSentPackets;
    segment.inFlightPackets = status.inFlightPackets;
    segment.totalDeliveredPackets = status.totalDeliveredPackets;
    segment.totalLostPackets = status.totalLostPackets;
    segment.deliveredUs = this.deliveredUs;
    segment.flightStartUs = this.flightStartUs;
    segment.appLimited = this.appLimitedUntil > 0;
  }

  private updatePipe(): void {
    const status = this.status;
    status.inFlightPackets = status.nextSeq - status.firstUnackedSeq - this.sackedPackets -
      this.lostPackets + this.resentPackets;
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
      this.teachRack(segment);
      if (!(segment.flags & EVER_RESENT)) {
        if (this.originalSeq < 0 || seq < this.originalSeq) {
          this.originalSeq = seq;
          this.oldestSentUs = segment.sentUs;
        }
        this.newestSentUs = Math.max(this.newestSentUs, segment.sentUs);
      }
      segment.flags = (segment.flags & EVER_RESENT) | SACKED;
      segment.sackedToSeq = endSeq;
      this.sackedPackets++;
      seq++;
    }
    const first = this.at(startSeq);
    first.sackedToSeq = Math.max(first.sackedToSeq, endSeq);
    this.sackedEndSeq = Math.max(this.sackedEndSeq, endSeq);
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
      if (flags & EVER_RESENT) this.ackedRetransmission = true;
      if (flags & SACKED) {
        this.sackedPackets--;
        continue;
      }
      this.deliver(segment);
      // An echo from before the retransmission answers the original.
      if (!(flags & EVER_RESENT) || ack.sentUs >= segment.sentUs) this.teachRack(segment);
      if (flags & EVER_RESENT) continue;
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
    if (segment.flags & RESENT) this.resentPackets--;
    const sample = this.sample;
    if (sample === undefined || segment.sendRank > sample.sendRank) this.sample = segment;
  }

  private teachRack(segment: Segment): void {
    const rttUs = this.status.nowUs - segment.sentUs;
    // An ACK that comes sooner than any RTT answers the original, not the retransmission.
    if (segment.flags & EVER_RESENT && rttUs < this.status.minRttUs) return;
    this.hasNews = true;
    this.rackRttUs = rttUs;
    if (segment.sendRank > this.rackRank) this.rackRank = segment.sendRank;
  }

  private markLost(seq: number): void {
    const segment = this.at(seq);
    if (segment.flags & RESENT) this.resentPackets--;
    if (!(segment.flags & LOST)) this.lostPackets++;
    segment.flags = (segment.flags | LOST) & ~RESENT;
    this.flaggedEndSeq = Math.max(this.flaggedEndSeq, seq + 1);
    if (seq < this.repairSeq) insertDescending(this.lostAgain, seq);
    this.status.lostPackets++;
    this.status.totalLostPackets++;
    this.controller.onPacketLost?.(segment, this.status);
  }

  /** Linux's tcp_rate_gen, on the most recently sent of the packets delivered. */
  private sampleRate(sample: Segment | undefined): void {
    const status = this.status;
    status.rateSpanUs = 0;
    if (status.ackedPackets === 0) return;
    status.totalDeliveredPackets += status.ackedPackets;
    if (status.totalDeliveredPackets > this.appLimitedUntil) this.appLimitedUntil = 0;
    this.deliveredUs = status.nowUs;
    if (sample === undefined) return;
    const spanUs = Math.max(
      sample.sentUs - sample.flightStartUs,
      status.nowUs - sample.deliveredUs,
    );
    // The ACK's own RTT may be the new least, which the sender has yet to note.
    if (spanUs >= status.minRttUs || !(sample.flags & EVER_RESENT)) status.rateSpanUs = spanUs;
    status.priorDeliveredPackets = sample.totalDeliveredPackets;
    status.priorLostPackets = sample.totalLostPackets;
    status.sentInFlightPackets = sample.inFlightPackets;
    status.appLimited = sample.appLimited;
    this.flightStartUs = sample.sentUs;
  }
}
