/**
 * UDP Prague, as in L4STeam/udp_prague (commit e8e34353): prague_cc.cpp, under the bulk loop of
 * udp_prague_sender.cpp. Sizes and rates are of UDP payload.
 * Departures: a full packet fills the MTU, where the program's default is 1400 bytes; arithmetic is
 * in floating point; and the sender does not exit at its fourth timeout.
 */
import { CE, ECT1, NOT_ECT, type Packet } from "../../net/packet.ts";
import { defineScheme } from "../../scheme.ts";
import type { Controller, Echo, Status } from "../../transport/controller.ts";
import { clamp, MTU_BYTES, UDP_HEADER_BYTES, US_PER_MS, US_PER_S } from "../../units.ts";
import {
  growthScale,
  MIN_BYTES_PER_S,
  MIN_WINDOW_PACKETS,
  nextAlpha,
  PRAGUE_QUEUE,
  REFERENCE_RTT_US,
} from "./rules.ts";

const MIN_PACKET_BYTES = 150;
const MAX_PACKET_BYTES = MTU_BYTES - UDP_HEADER_BYTES;
const INITIAL_WINDOW_BYTES = 10 * MAX_PACKET_BYTES;
const BURST_S = 250e-6;
/** The rate is this much higher in the first half of a round, and lower in the second. */
const SWING = 1.03;
/** Below this RTT, or the gap between two packets, the rate is controlled and not the window. */
const MIN_WINDOW_RTT_US = 2 * US_PER_MS;
/** After some rounds without a mark, each round adds this much time's worth of the rate. */
const FAST_GROWTH_S = 0.001;
const TIMEOUT_US = US_PER_S;

/** How many rounds without a mark come before fast growth. */
function patienceRounds(bytesPerS: number): number {
  return 7 + Math.floor(bytesPerS / 1_920_000);
}

/**
 * The receiver's running counts. An ACK has the packets received in `feedback` and those marked in
 * `tag`; `ns` says that some packet was neither ECT(1) nor CE.
 */
class CountEcho implements Echo {
  private packets = 0;
  private markedPackets = 0;
  private bleached = false;

  onData(packet: Packet): void {
    this.packets++;
    if (packet.ecn === CE) this.markedPackets++;
    else if (packet.ecn !== ECT1) this.bleached = true;
  }

  fill(ack: Packet): void {
    ack.feedback = this.packets;
    ack.tag = this.markedPackets;
    ack.ns = this.bleached;
  }
}

/** A span that lasts until a packet sent within it is accounted for, and for a virtual RTT. */
class Round {
  startUs = 0;
  private sentPackets = 0;

  begin(status: Status): void {
    this.startUs = status.nowUs;
    this.sentPackets = status.nextSeq;
  }

  isOver(nowUs: number, settledPackets: number, virtualRttUs: number): boolean {
    return settledPackets > this.sentPackets && nowUs - this.startUs >= virtualRttUs;
  }
}

export class UdpPrague implements Controller {
  cwndPackets = 0;
  pacingPacketsPerS = MIN_BYTES_PER_S / MIN_PACKET_BYTES;
  burstPackets = 1;
  wakeAtUs = Infinity;
  /** The timeout is the scheme's own, since it runs only while the window is shut. */
  readonly silenceUs = Infinity;
  alpha = 0;
  bytesPerS = MIN_BYTES_PER_S;
  private packetBytes = MIN_PACKET_BYTES;
  private windowPackets = Math.ceil(INITIAL_WINDOW_BYTES / MIN_PACKET_BYTES);
  private inFlightPackets = 0;
  private windowBytes = 0;
  private controlsRate = false;
  private state: "new" | "open" | "cwr" | "loss" = "new";
  private srttUs = 0;
  private waitRounds = patienceRounds(MIN_BYTES_PER_S);
  private bleached = false;
  // The receiver's counts, as last reported and as at the start of α's round.
  private receivedPackets = 0;
  private markedPackets = 0;
  private lostPackets = 0;
  private receivedAtRound = 0;
  private markedAtRound = 0;
  private readonly alphaRound = new Round();
  private readonly cutRound = new Round();
  /** What the last loss took, to be given back if the packet turns up after all. */
  private readonly undo = { lostPackets: 0, amount: 0, controlsRate: false, waitRounds: 0 };

  onConnect(status: Status): void {
    this.alphaRound.begin(status);
    this.gate(status);
  }

  onSend(packet: Packet, status: Status): void {
    packet.sizeBytes = Math.min(packet.sizeBytes, this.packetBytes + UDP_HEADER_BYTES);
    if (this.bleached) packet.ecn = NOT_ECT;
    this.inFlightPackets++;
    this.gate(status);
  }

  onAck(status: Status): void {
    const { ack, nowUs } = status;
    const received = ack.feedback;
    const marked = ack.tag;
    if (received <= this.receivedPackets) return this.gate(status);
    const settled = Math.max(ack.seq + 1, received, this.receivedPackets + this.lostPackets);
    const lost = settled - received;
    this.chooseMode(status.rttUs);
    const virtualRttUs = Math.max(this.srttUs, REFERENCE_RTT_US);

    if (this.alphaRound.isOver(nowUs, settled, virtualRttUs)) {
      const packets = received - this.receivedAtRound;
      this.alpha = nextAlpha(this.alpha, marked - this.markedAtRound, packets);
      this.receivedAtRound = received;
      this.markedAtRound = marked;
      this.alphaRound.begin(status);
      if (this.waitRounds > 0) this.waitRounds--;
    }
    if (this.undo.amount > 0 && lost <= this.undo.lostPackets) this.undoLoss();
    if (this.cutRound.isOver(nowUs, settled, virtualRttUs)) this.state = "open";
    if (this.state !== "loss" && lost > this.lostPackets) this.halve(status, virtualRttUs);
    const unmarked = received - this.receivedPackets - (marked - this.markedPackets);
    if (this.state !== "loss" && unmarked > 0) this.grow(unmarked, virtualRttUs);
    if (this.state === "open" && marked > this.markedPackets) {
      this.waitRounds = patienceRounds(this.bytesPerS);
      this.cut(this.alpha / 2, status);
      this.state = "cwr";
    }

    this.receivedPackets = received;
    this.markedPackets = marked;
    this.lostPackets = lost;
    this.bleached ||= ack.ns;
    this.inFlightPackets = status.nextSeq - settled;
    this.derive(nowUs, virtualRttUs);
    this.gate(status);
  }

  /** The window has been shut for a second with no ACK: everything starts again. */
  onWake(status: Status): void {
    this.state = "new";
    this.controlsRate = false;
    this.alpha = this.inFlightPackets = this.undo.waitRounds = 0;
    this.alphaRound.startUs = status.nowUs;
    this.bytesPerS = MIN_BYTES_PER_S;
    this.waitRounds = patienceRounds(MIN_BYTES_PER_S);
    this.packetBytes = MAX_PACKET_BYTES;
    this.pacingPacketsPerS = SWING * MIN_BYTES_PER_S / MAX_PACKET_BYTES;
    this.burstPackets = 1;
    this.windowPackets = MIN_WINDOW_PACKETS;
    this.gate(status);
  }

  probe(): Record<string, number> {
    return { alpha: this.alpha };
  }

  private chooseMode(rttUs: number): void {
    const isNew = this.state === "new";
    this.srttUs = Math.max(1, isNew ? rttUs : this.srttUs + Math.floor((rttUs - this.srttUs) / 8));
    if (isNew || this.controlsRate) this.windowBytes = this.bytesPerS * this.srttUs / US_PER_S;
    if (isNew) this.state = "open";
    const gapUs = this.packetBytes * US_PER_S / this.bytesPerS;
    this.controlsRate = this.srttUs <= Math.max(MIN_WINDOW_RTT_US, gapUs);
  }

  private grow(packets: number, virtualRttUs: number): void {
    const fastBytes = this.waitRounds === 0 ? this.bytesPerS * FAST_GROWTH_S : 0;
    const bytes = packets * Math.max(MAX_PACKET_BYTES, fastBytes);
    if (this.controlsRate) {
      const roundS = virtualRttUs / US_PER_S;
      const roundPackets = Math.max(1, Math.round(this.bytesPerS * roundS / this.packetBytes));
      this.bytesPerS += bytes / roundS / roundPackets;
    } else {
      this.windowBytes += bytes * growthScale(this.srttUs) * this.packetBytes / this.windowBytes;
    }
  }

  /** Takes a share off the rate or the window, whichever governs, and returns how much. */
  private cut(share: number, status: Status): number {
    const amount = share * (this.controlsRate ? this.bytesPerS : this.windowBytes);
    this.add(-amount);
    this.cutRound.begin(status);
    return amount;
  }

  private add(amount: number): void {
    if (this.controlsRate) this.bytesPerS += amount;
    else this.windowBytes += amount;
  }

  private halve(status: Status, virtualRttUs: number): void {
    // Fast growth waits until a flow at the reference RTT would have made up the cut.
    const cutPacketsPerS = this.bytesPerS / 2 / MAX_PACKET_BYTES;
    const rounds = Math.floor(cutPacketsPerS * REFERENCE_RTT_US ** 2 / virtualRttUs / US_PER_S);
    const { undo } = this;
    undo.waitRounds = Math.min(rounds, undo.waitRounds + rounds - this.waitRounds);
    undo.lostPackets = this.lostPackets;
    undo.controlsRate = this.controlsRate;
    undo.amount = this.cut(1 / 2, status);
    this.waitRounds = rounds;
    this.state = "loss";
  }

  private undoLoss(): void {
    const { undo } = this;
    this.controlsRate = undo.controlsRate;
    this.add(undo.amount);
    this.waitRounds = Math.max(0, this.waitRounds - undo.waitRounds);
    undo.amount = undo.waitRounds = 0;
    this.state = "open";
  }

  /** Brings rate and window into line, and sizes packets so that a round has two at least. */
  private derive(nowUs: number, virtualRttUs: number): void {
    const srttS = this.srttUs / US_PER_S;
    const wanted = this.controlsRate ? this.bytesPerS : this.windowBytes / srttS;
    const bytesPerS = this.bytesPerS = Math.max(wanted, MIN_BYTES_PER_S);
    this.windowBytes = bytesPerS * srttS;
    const halfRoundBytes = Math.floor(bytesPerS * virtualRttUs / US_PER_S / MIN_WINDOW_PACKETS);
    const bytes = this.packetBytes = clamp(halfRoundBytes, MIN_PACKET_BYTES, MAX_PACKET_BYTES);
    this.burstPackets = Math.max(1, Math.floor(bytesPerS * BURST_S / bytes));
    const windowPackets = Math.floor(SWING * this.windowBytes / bytes) + 1;
    this.windowPackets = Math.max(MIN_WINDOW_PACKETS, windowPackets);
    const early = nowUs - this.alphaRound.startUs < virtualRttUs / 2;
    this.pacingPacketsPerS = (early ? bytesPerS * SWING : bytesPerS / SWING) / bytes;
  }

  /** Prague counts its own flight, so the transport is told only how much room is left. */
  private gate(status: Status): void {
    const roomPackets = this.windowPackets - this.inFlightPackets;
    this.cwndPackets = Math.max(0, status.inFlightPackets + roomPackets);
    this.wakeAtUs = roomPackets > 0 ? Infinity : status.nowUs + TIMEOUT_US;
  }
}

export const udpPrague = defineScheme({
  id: "udp-prague",
  label: "UDP Prague",
  about: "L4S's sender for UDP, through DualPI2 with a 10 ms step",
  ...PRAGUE_QUEUE,
  transport: () => ({ protocol: "udp", ecn: ECT1 }),
  controller: () => new UdpPrague(),
  echo: () => new CountEcho(),
});
