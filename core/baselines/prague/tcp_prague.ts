/**
 * TCP Prague, as in net/ipv4/tcp_prague.c of L4STeam/linux-net-next (commit acf39cbc).
 * Departures: arithmetic is in floating point, and packets keep their size where the original
 * shrinks them to keep two in a round. The rate falls to 100 kbit/s all the same.
 */
import { ECT1 } from "../../net/packet.ts";
import { defineScheme } from "../../scheme.ts";
import {
  type Congestion,
  type Controller,
  INITIAL_WINDOW_PACKETS,
  type Status,
} from "../../transport/controller.ts";
import { MTU_BYTES, US_PER_S } from "../../units.ts";
import {
  growthScale,
  MIN_BYTES_PER_S,
  MIN_WINDOW_PACKETS,
  nextAlpha,
  PRAGUE_QUEUE,
  REFERENCE_RTT_US,
} from "./rules.ts";

const MIN_PACKETS_PER_S = MIN_BYTES_PER_S / MTU_BYTES;
/** RTT independence begins this many rounds after slow start. */
const SETTLING_ROUNDS = 4;
/** With a window this small, the rate is controlled in its place. */
const RATE_MODE_PACKETS = 4;
/** That rate is this much higher in the first half of a round, and lower in the second. */
const SWING = 1 / 32;
const BURSTS_PER_S = 4096;
const SLOW_RTT_GAIN = 1 / 128;

export class TcpPrague implements Controller {
  cwndPackets = INITIAL_WINDOW_PACKETS;
  pacingPacketsPerS = 0;
  burstPackets = 1;
  ssthreshPackets = Infinity;
  /** W, the fractional window, which `cwndPackets` follows one packet at a time. */
  windowPackets = INITIAL_WINDOW_PACKETS;
  alpha = 0;
  private packetsPerS = MIN_PACKETS_PER_S;
  private controlsRate = false;
  private sawMark = false;
  private inLoss = false;
  private growth = 1;
  /** An average of the RTT over many rounds, which turns a rate into a window. */
  private slowRttUs = 0;
  private cutUs = -Infinity;
  /** Marks cause no further cut until this packet is acknowledged: Linux's CWR state. */
  private cutEndSeq = -1;
  /** Rounds since slow start. */
  private rounds = 0;
  private roundEndSeq = 0;
  private roundPackets = 0;
  private roundMarkedPackets = 0;
  private alphaUs = 0;
  private readonly beforeLoss = { cwndPackets: 0, ssthreshPackets: 0, packetsPerS: 0 };

  onConnect(status: Status): void {
    this.windowPackets = this.cwndPackets;
    this.alphaUs = status.nowUs;
    this.slowRttUs = status.srttUs;
    this.pace(status);
  }

  onAck(status: Status): void {
    if (status.markedPackets > 0 && status.state === "open") this.answerMark(status);
    this.moveWindow(status);
    this.roundPackets += status.ackedPackets;
    this.roundMarkedPackets += status.markedPackets;
    if (status.firstUnackedSeq >= this.roundEndSeq && this.hasWaited(this.alphaUs, status)) {
      this.endRound(status);
    }
    this.pace(status);
    this.controlsRate = this.sawMark && this.cwndPackets <= RATE_MODE_PACKETS;
    if (this.controlsRate) this.windowPackets = this.windowOfRate();
    else this.packetsPerS = rateOf(this.windowPackets, status);
  }

  onCongestion(cause: Congestion, status: Status): void {
    if (cause === "loss" || cause === "timeout") {
      const { beforeLoss } = this;
      beforeLoss.cwndPackets = this.cwndPackets;
      beforeLoss.ssthreshPackets = Math.max(this.ssthreshPackets, 0.75 * this.cwndPackets | 0);
      beforeLoss.packetsPerS = this.packetsPerS;
      this.cut(1 / 2);
      this.inLoss = true;
      this.cutEndSeq = -1;
    } else if (cause === "probe") this.cutByAlpha(status);
    if (cause === "timeout" || cause === "backoff") this.cwndPackets = status.inFlightPackets + 1;
  }

  onRecovered(): void {
    this.inLoss = false;
  }

  onUndo(): void {
    const { beforeLoss } = this;
    this.inLoss = false;
    this.packetsPerS = Math.max(this.packetsPerS, beforeLoss.packetsPerS);
    this.windowPackets = this.windowOfRate();
    this.cwndPackets = Math.max(this.cwndPackets, beforeLoss.cwndPackets);
    this.ssthreshPackets = Math.max(this.ssthreshPackets, beforeLoss.ssthreshPackets);
  }

  probe(): Record<string, number> {
    return { alpha: this.alpha };
  }

  private get inSlowStart(): boolean {
    return this.cwndPackets < this.ssthreshPackets;
  }

  private get isRttIndependent(): boolean {
    return !this.inSlowStart && this.rounds >= SETTLING_ROUNDS;
  }

  private get rateGoverns(): boolean {
    return this.controlsRate && this.isRttIndependent;
  }

  /** An RTT-independent flow acts at most once in the reference RTT. */
  private hasWaited(sinceUs: number, status: Status): boolean {
    return !this.isRttIndependent || status.nowUs - sinceUs >= REFERENCE_RTT_US;
  }

  private windowOfRate(): number {
    return this.packetsPerS * this.slowRttUs / US_PER_S;
  }

  private answerMark(status: Status): void {
    if (status.firstUnackedSeq <= this.cutEndSeq) return;
    this.cutEndSeq = status.nextSeq;
    this.cutByAlpha(status);
  }

  private cutByAlpha(status: Status): void {
    if (!this.hasWaited(this.cutUs, status)) return;
    this.cutUs = status.nowUs;
    this.cut(this.alpha / 2);
  }

  private cut(share: number): void {
    if (this.rateGoverns) {
      this.packetsPerS = Math.max(this.packetsPerS * (1 - share), MIN_PACKETS_PER_S);
      this.windowPackets = this.windowOfRate();
    } else this.windowPackets *= 1 - share;
  }

  private moveWindow(status: Status): void {
    if (status.markedPackets > 0 && !this.sawMark) {
      this.sawMark = true;
      this.windowPackets /= 2;
    }
    let unmarked = status.ackedPackets - status.markedPackets;
    if (unmarked > 0 && !this.inLoss && this.isInUse(status)) {
      if (this.inSlowStart) {
        const gain = Math.min(unmarked, this.ssthreshPackets - this.cwndPackets);
        this.windowPackets = this.cwndPackets += gain;
        unmarked -= gain;
      }
      if (unmarked > 0) this.grow(unmarked, status);
    }
    const goalPackets = Math.max(MIN_WINDOW_PACKETS, Math.ceil(this.windowPackets));
    if (this.cwndPackets === goalPackets) return;
    if (this.cwndPackets > goalPackets) this.ssthreshPackets = --this.cwndPackets;
    else this.cwndPackets++;
    this.scaleGrowth(status);
  }

  /**
   * The original paces in the fq discipline, where a waiting packet counts as in flight. So a flow
   * that its rate holds back is using its window too.
   */
  private isInUse(status: Status): boolean {
    if (this.rateGoverns) return !status.appLimited;
    return status.cwndLimited ||
      (this.inSlowStart && this.cwndPackets < 2 * status.peakOutstandingPackets);
  }

  private grow(packets: number, status: Status): void {
    if (this.rateGoverns) {
      const roundS = Math.max(status.srttUs, REFERENCE_RTT_US) / US_PER_S;
      this.packetsPerS += packets / roundS / Math.ceil(this.packetsPerS * roundS);
      this.windowPackets = Math.max(this.windowPackets, this.windowOfRate());
    } else this.windowPackets += packets * this.growth / this.cwndPackets;
  }

  private scaleGrowth(status: Status): void {
    this.growth = this.rounds < SETTLING_ROUNDS ? 1 : growthScale(status.srttUs);
  }

  private endRound(status: Status): void {
    if (this.sawMark) {
      this.alpha = nextAlpha(this.alpha, this.roundMarkedPackets, this.roundPackets);
      this.alphaUs = status.nowUs;
    }
    this.slowRttUs += SLOW_RTT_GAIN * (status.srttUs - this.slowRttUs);
    this.roundEndSeq = status.nextSeq;
    this.roundPackets = this.roundMarkedPackets = 0;
    if (!this.inSlowStart && this.rounds < SETTLING_ROUNDS) this.rounds++;
    this.scaleGrowth(status);
  }

  private pace(status: Status): void {
    if (this.rateGoverns) {
      const early = status.nowUs - this.alphaUs < Math.max(status.srttUs, REFERENCE_RTT_US) / 2;
      this.pacingPacketsPerS = this.packetsPerS * (early ? 1 + SWING : 1 - SWING);
    } else {
      const gain = this.cwndPackets < Math.floor(this.ssthreshPackets / 2) ? 2 : 1;
      const packets = gain * Math.max(this.cwndPackets, status.inFlightPackets);
      this.pacingPacketsPerS = this.packetsPerS = rateOf(packets, status);
    }
    this.burstPackets = Math.max(1, Math.floor(this.pacingPacketsPerS / BURSTS_PER_S));
  }
}

/** The rate at which a window goes round. */
function rateOf(windowPackets: number, status: Status): number {
  return Math.max(windowPackets * US_PER_S / Math.max(1, status.srttUs), MIN_PACKETS_PER_S);
}

export const prague = defineScheme({
  id: "prague",
  label: "TCP Prague",
  about: "L4S's sender for TCP, through DualPI2 with a 10 ms step",
  ...PRAGUE_QUEUE,
  transport: () => ({ ecn: ECT1, ecnFeedback: "accurate" }),
  controller: () => new TcpPrague(),
});
