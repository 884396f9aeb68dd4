/**
 * Copa (Arun and Balakrishnan, NSDI 2018), as in markoviancc.cc and ctcp.hh of
 * github.com/venkatarun95/genericCC at d0153f8, run as Pantheon ran it in 2018 and 2019: slow start,
 * automatic mode switching and δ = 0.5.
 *
 * Departure: there is no handshake.
 */
import type { Status } from "../../transport/controller.ts";
import { US_PER_S } from "../../units.ts";
import { CopaRtt } from "./rtt.ts";

const INITIAL_WINDOW_PACKETS = 10;
const MIN_WINDOW_PACKETS = 2;
/** The window stays put for this many ACKs, which only measure the RTT. */
const PROBE_ACKS = 19;
/** Packets are paced at this many windows per standing RTT. */
const PACING_GAIN = 2;
/** Losing more than `share` over a period longer than `rtts` and `packets` cuts the window. */
const HEAVY_LOSS = { share: 0.3, rtts: 2, packets: 20, cut: 0.7 } as const;

export interface CopaOptions {
  delta: number;
  /** "auto", "default" or "competitive". */
  mode: string;
}

/** δ, the weight of delay against throughput. In competitive mode, 1/δ follows AIMD. */
class Delta {
  readonly ceiling: number;
  value: number;
  competitive = false;
  private changedUs = -Infinity;
  private lossUs = -Infinity;

  constructor(ceiling: number) {
    this.ceiling = ceiling;
    this.value = ceiling;
  }

  onAck(nowUs: number, rttUs: number): void {
    const sinceUs = this.competitive ? this.changedUs : this.lossUs;
    if (sinceUs + rttUs >= nowUs) return;
    this.value = this.competitive ? 1 / (1 / this.value + 1) : this.ceiling;
    this.changedUs = nowUs;
  }

  /** The original passes an RTT of 0 here, so every ACK that reveals a loss doubles δ. */
  onLoss(nowUs: number): void {
    if (!this.competitive) return this.onAck(nowUs, 0);
    this.value = Math.min(2 * this.value, this.ceiling);
    this.lossUs = nowUs;
  }
}

/** The size of the window's steps. It doubles for each RTT in which the direction holds. */
class Velocity {
  value = 1;
  private direction = 1;
  private votes = 1;
  private countedUs = -Infinity;

  /** Takes one ACK's vote, 1 for up or -1 for down. */
  vote(direction: number, { nowUs, rttUs }: Status, limit: number): void {
    if (this.countedUs + rttUs < nowUs) {
      const holds = this.direction * this.votes > 0;
      this.value = holds ? 2 * this.value : 1;
      if (!holds) this.direction = -this.direction;
      this.countedUs = nowUs;
      this.votes = 0;
    }
    if (this.value > limit) this.value = Math.max(1, this.value / 2);
    this.votes += direction;
  }
}

class LossMeter {
  private packets = 0;
  private lostPackets = 0;
  private startUs = -Infinity;

  /** Counts an ACK and the losses before it. Returns whether they end a period of heavy loss. */
  endsHeavyPeriod({ nowUs, rttUs, lostPackets }: Status): boolean {
    let heavy = false;
    for (let left = lostPackets; left >= 0; left--) {
      if (left > 0) this.lostPackets++;
      if (++this.packets <= HEAVY_LOSS.packets) continue;
      if (nowUs <= this.startUs + HEAVY_LOSS.rtts * rttUs) continue;
      heavy = this.lostPackets / this.packets > HEAVY_LOSS.share;
      this.startUs = nowUs;
      this.packets = this.lostPackets = 0;
    }
    return heavy;
  }
}

/** The window and the pacing rate, which the send loop applies. */
export class Copa {
  cwndPackets = INITIAL_WINDOW_PACKETS;
  pacingPacketsPerS = 0;
  private readonly switches: boolean;
  private readonly alwaysCompetes: boolean;
  private rtt = new CopaRtt();
  private delta: Delta;
  private velocity = new Velocity();
  private losses = new LossMeter();
  private acks = 0;
  private slowStart = true;

  constructor({ delta, mode }: CopaOptions) {
    this.delta = new Delta(delta);
    this.switches = mode === "auto";
    this.alwaysCompetes = mode === "competitive";
  }

  onAck(status: Status): void {
    const { nowUs, rttUs } = status;
    this.rtt.add(rttUs, nowUs);
    this.delta.competitive = this.switches ? !this.rtt.queueEmptied : this.alwaysCompetes;
    this.delta.onAck(nowUs, rttUs);
    if (++this.acks > PROBE_ACKS) this.steer(status);
    if (status.lostPackets > 0) this.delta.onLoss(nowUs);
    if (this.losses.endsHeavyPeriod(status)) this.setWindow(HEAVY_LOSS.cut * this.cwndPackets);
  }

  restart(): void {
    this.cwndPackets = INITIAL_WINDOW_PACKETS;
    this.pacingPacketsPerS = this.acks = 0;
    this.rtt = new CopaRtt();
    this.delta = new Delta(this.delta.ceiling);
    this.velocity = new Velocity();
    this.losses = new LossMeter();
    this.slowStart = true;
  }

  probe(): Record<string, number> {
    return {
      cwndPackets: this.cwndPackets,
      pacingPacketsPerS: this.pacingPacketsPerS,
      delta: this.delta.value,
      velocity: this.velocity.value,
      competitive: Number(this.delta.competitive),
    };
  }

  /** Moves the window towards the one that sends 1/(δ·queuing delay) packets per second. */
  private steer(status: Status): void {
    const { standingUs, minUs } = this.rtt;
    const cwnd = this.cwndPackets;
    const delta = this.delta.value;
    const targetPackets = standingUs / (delta * (standingUs - minUs));
    if (this.slowStart) {
      this.slowStart = cwnd + 1 < targetPackets;
      return this.setWindow(cwnd + 1);
    }
    const direction = cwnd < targetPackets ? 1 : -1;
    this.velocity.vote(direction, status, delta * cwnd);
    this.setWindow(cwnd + direction * this.velocity.value / (delta * cwnd));
  }

  private setWindow(packets: number): void {
    this.cwndPackets = Math.max(MIN_WINDOW_PACKETS, packets);
    this.pacingPacketsPerS = PACING_GAIN * this.cwndPackets * US_PER_S / this.rtt.standingUs;
  }
}
