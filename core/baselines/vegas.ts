/**
 * Vegas, as in Linux 6.12's net/ipv4/tcp_vegas.c. Like Linux, and unlike Brakmo and Peterson's
 * paper, it divides by the base RTT in estimating its queue, and slow-starts on every round.
 */
import { defineScheme } from "../scheme.ts";
import type { Status } from "../transport/controller.ts";
import { TcpWindow, type WindowRule } from "../transport/tcp_window.ts";
import { Reno } from "./reno.ts";

const PARAMS = {
  alpha: { default: 2, min: 0, about: "grow while fewer packets than this are queued" },
  beta: { default: 4, min: 0, about: "shrink while more packets than this are queued" },
  gamma: { default: 1, min: 0, about: "leave slow start above this many queued packets" },
};

/** With delayed ACKs, fewer samples than this may all be late ones. */
const MIN_SAMPLES = 3;

export class Vegas implements WindowRule {
  readonly params: { alpha: number; beta: number; gamma: number };
  private readonly reno = new Reno();
  private baseRttUs = Infinity;
  private roundRttUs = Infinity;
  private samples = 0;
  private roundEndSeq = 0;
  /** Around a hole the RTT samples are suspect, and the window grows as Reno's. */
  private suspended = false;

  constructor(params: { alpha: number; beta: number; gamma: number }) {
    this.params = params;
  }

  observe(_window: TcpWindow, status: Status): void {
    const { rttUs } = status;
    if (rttUs > 0) this.sample(rttUs);
    if (status.state !== "open" || status.disordered) this.suspended = true;
    else if (this.suspended) this.beginRound(status);
  }

  private sample(rttUs: number): void {
    this.baseRttUs = Math.min(this.baseRttUs, rttUs);
    this.roundRttUs = Math.min(this.roundRttUs, rttUs);
    this.samples++;
  }

  grow(window: TcpWindow, status: Status): void {
    if (this.suspended) this.reno.grow(window, status);
    else if (status.firstUnackedSeq > this.roundEndSeq) {
      if (this.samples < MIN_SAMPLES) this.reno.grow(window, status);
      else this.adjust(window, status);
      this.beginRound(status);
    } else window.slowStart(status.ackedPackets);
  }

  cut(window: TcpWindow): number {
    return this.reno.cut(window);
  }

  private beginRound(status: Status): void {
    this.suspended = false;
    this.roundEndSeq = status.nextSeq;
    this.roundRttUs = Infinity;
    this.samples = 0;
  }

  onRestart(status: Status): void {
    this.baseRttUs = Infinity;
    this.beginRound(status);
  }

  private adjust(window: TcpWindow, status: Status): void {
    const { alpha, beta, gamma } = this.params;
    const cwnd = window.cwndPackets;
    const queued = Math.floor(cwnd * (this.roundRttUs - this.baseRttUs) / this.baseRttUs);
    if (window.inSlowStart && queued <= gamma) window.slowStart(status.ackedPackets);
    else if (window.inSlowStart || queued > beta) {
      const fitting = Math.floor(cwnd * this.baseRttUs / this.roundRttUs) + 1;
      window.cwndPackets = window.inSlowStart ? Math.min(cwnd, fitting) : cwnd - 1;
      window.ssthreshPackets = Math.min(window.ssthreshPackets, window.cwndPackets);
    } else if (queued < alpha) window.cwndPackets++;
    window.cwndPackets = Math.max(window.cwndPackets, 2);
    window.ssthreshPackets = window.currentSsthreshPackets();
  }
}

export const vegas = defineScheme({
  id: "vegas",
  label: "Vegas",
  about: "Linux Vegas",
  params: PARAMS,
  controller: (params) => new TcpWindow(new Vegas(params)),
});
