/**
 * BBR v1, as in Linux 4.15's net/ipv4/tcp_bbr.c, the kernel of the paper's time. `ackAggregation`
 * adds what later kernels have: window for aggregated ACKs (`extra_acked`), pacing 1% below the
 * estimate, two more packets of window while probing, and packets in flight counted at the next
 * send time. Departure from 4.15: a sample that only equals the minimum RTT does not renew it, as
 * in later kernels. Real clocks seldom tie, and a simulator's would never let ProbeRTT begin.
 */
import type { Random } from "../../engine/random.ts";
import { defineScheme } from "../../scheme.ts";
import {
  type Congestion,
  type Controller,
  INITIAL_WINDOW_PACKETS,
  type Status,
  type TcpState,
} from "../../transport/controller.ts";
import { tsoBurstPackets } from "../../transport/tso.ts";
import { MSS_BYTES, US_PER_MS, US_PER_S } from "../../units.ts";
import { AckAggregation, inFlightAtDeparture, MaxRateFilter, PolicerDetector } from "./model.ts";

/** 2/ln 2: the minimum gain that doubles the rate each round. */
const STARTUP_GAIN = 2.885;
const PROBE_GAINS = [1.25, 0.75, 1, 1, 1, 1, 1, 1];
const PROBE_CWND_GAIN = 2;
const MIN_CWND_PACKETS = 4;
const MIN_RTT_LIFE_US = 10 * US_PER_S;
const PROBE_RTT_US = 200 * US_PER_MS;
/** `full_bw` is reached after this many rounds without this much growth. */
const FLAT_ROUNDS = 3;
const FULL_GROWTH = 1.25;
/** 1.2 Mbit/s of payload: below it, packets are paced singly. */
const SLOW_PACKETS_PER_S = 150_000 / MSS_BYTES;

/** This version's TSO budget takes no account of a near receiver. */
const FAR_RTT_US = US_PER_S;

export type BbrMode = "startup" | "drain" | "probe-bw" | "probe-rtt";

export class Bbr implements Controller {
  cwndPackets = INITIAL_WINDOW_PACKETS;
  pacingPacketsPerS = 0;
  burstPackets = 2;
  mode: BbrMode = "startup";
  private readonly random: Random;
  private readonly filter = new MaxRateFilter();
  private readonly policer = new PolicerDetector();
  private readonly aggregation: AckAggregation | undefined;
  private round = 0;
  private roundStarts = false;
  private roundEndDelivered = 0;
  private minRttUs = 0;
  private minRttStampUs = 0;
  private full = false;
  private fullMark = 0;
  private flatRounds = 0;
  private phase = 0;
  private phaseStartUs = 0;
  private probeRttEndUs = 0;
  private probeRttRoundDone = false;
  /** Rate samples from before this delivered count were taken with the window held down. */
  private heldUntilDelivered = 0;
  private savedCwndPackets = 0;
  private previousState: TcpState = "open";
  private conserving = false;
  private restartedFromIdle = false;

  constructor(options: { ackAggregation: boolean }, random: Random) {
    this.random = random;
    this.aggregation = options.ackAggregation ? new AckAggregation() : undefined;
  }

  onConnect(status: Status): void {
    this.minRttUs = status.rttUs;
    this.minRttStampUs = status.nowUs;
    this.pace(STARTUP_GAIN * this.cwndPackets / status.rttUs);
  }

  onAck(status: Status): void {
    this.sampleRate(status);
    if (this.mode === "probe-bw" && this.phaseIsOver(status)) {
      this.enterPhase(this.phase + 1, status);
    }
    this.checkFull(status);
    this.trackMinRtt(status);
    this.pace(this.pacingGain() * this.rate());
    if (status.ackedPackets > 0) this.setWindow(status);
    if (this.mode === "probe-rtt") this.cwndPackets = Math.min(this.cwndPackets, MIN_CWND_PACKETS);
  }

  onCongestion(cause: Congestion, status: Status): void {
    if (cause !== "backoff") this.saveWindow();
    if (cause !== "timeout" && cause !== "backoff") return;
    this.cwndPackets = status.inFlightPackets + 1;
    this.previousState = "loss";
    this.fullMark = 0;
    if (this.policer.rate === 0) this.policer.sample(status, 1, false);
  }

  onUndo(): void {
    this.fullMark = this.flatRounds = 0;
    this.policer.reset();
  }

  onRestart(status: Status): void {
    if (!status.appLimited && status.totalDeliveredPackets >= this.heldUntilDelivered) return;
    this.restartedFromIdle = true;
    this.aggregation?.restart(status.nowUs);
    if (this.mode === "probe-bw") this.pace(this.rate());
    else if (this.mode === "probe-rtt" && this.probeRttEndUs > 0) this.endProbeRttIfDue(status);
  }

  /** In packets per microsecond. */
  private rate(): number {
    return this.policer.rate || this.filter.rate;
  }

  private pacingGain(): number {
    if (this.mode === "probe-bw") return this.policer.rate > 0 ? 1 : PROBE_GAINS[this.phase];
    return this.mode === "startup" ? STARTUP_GAIN : this.mode === "drain" ? 1 / STARTUP_GAIN : 1;
  }

  /** The packets to keep in flight at `rate`, with room for the bursts of both hosts. */
  private budgetPackets(rate: number, extraPackets = 0): number {
    const packets = Math.ceil(rate * this.minRttUs) + extraPackets + 3 * this.burstPackets;
    const probing = this.aggregation !== undefined && this.mode === "probe-bw" &&
      this.phase === 0;
    return packets + (packets & 1) + (probing ? 2 : 0);
  }

  private flightPackets(inFlightPackets: number, gain: number, status: Status): number {
    if (this.aggregation === undefined) return inFlightPackets;
    return inFlightAtDeparture(
      inFlightPackets + (gain > 1 ? this.burstPackets : 0),
      this.rate(),
      status,
    );
  }

  private isLimited(status: Status): boolean {
    return status.appLimited || status.priorDeliveredPackets < this.heldUntilDelivered;
  }

  private sampleRate(status: Status): void {
    this.roundStarts = false;
    if (status.rateSpanUs === 0) return;
    if (status.priorDeliveredPackets >= this.roundEndDelivered) {
      this.roundEndDelivered = status.totalDeliveredPackets;
      this.round++;
      this.roundStarts = true;
      this.conserving = false;
      this.aggregation?.nextRound();
    }
    if (this.policer.rate === 0) {
      this.policer.sample(status, this.roundStarts ? 1 : 0, this.isLimited(status));
    } else if (this.mode === "probe-bw" && this.roundStarts && this.policer.expires()) {
      this.enterProbeBw(status);
    }
    const rate = (status.totalDeliveredPackets - status.priorDeliveredPackets) / status.rateSpanUs;
    if (!this.isLimited(status) || rate >= this.filter.rate) this.filter.add(rate, this.round);
    this.aggregation?.sample(status, this.rate(), this.cwndPackets);
  }

  private phaseIsOver(status: Status): boolean {
    const gain = this.pacingGain();
    const timeIsUp = status.nowUs - this.phaseStartUs > this.minRttUs;
    if (gain === 1) return timeIsUp;
    const inFlight = this.flightPackets(status.priorInFlightPackets, gain, status);
    const rate = this.filter.rate;
    if (gain < 1) return timeIsUp || inFlight <= this.budgetPackets(rate);
    return timeIsUp && (status.lostPackets > 0 || inFlight >= this.budgetPackets(gain * rate));
  }

  private enterPhase(phase: number, status: Status): void {
    this.phase = phase % PROBE_GAINS.length;
    this.phaseStartUs = status.nowUs;
  }

  /** Begins at any phase but the draining one. */
  private enterProbeBw(status: Status): void {
    this.mode = "probe-bw";
    this.enterPhase(2 + this.random.below(PROBE_GAINS.length - 1), status);
  }

  private checkFull(status: Status): void {
    if (!this.full && this.roundStarts && !this.isLimited(status)) {
      if (this.filter.rate >= FULL_GROWTH * this.fullMark) {
        this.fullMark = this.filter.rate;
        this.flatRounds = 0;
      } else this.full = ++this.flatRounds >= FLAT_ROUNDS;
    }
    if (!this.full || (this.mode !== "startup" && this.mode !== "drain")) return;
    const inFlight = this.flightPackets(status.inFlightPackets, this.pacingGain(), status);
    if (inFlight <= this.budgetPackets(this.filter.rate)) this.enterProbeBw(status);
    else this.mode = "drain";
  }

  private trackMinRtt(status: Status): void {
    const { nowUs, rttUs } = status;
    const expired = nowUs - this.minRttStampUs > MIN_RTT_LIFE_US;
    if (rttUs > 0 && (rttUs < this.minRttUs || expired)) {
      this.minRttUs = rttUs;
      this.minRttStampUs = nowUs;
    }
    if (expired && !this.restartedFromIdle && this.mode !== "probe-rtt") {
      this.saveWindow();
      this.mode = "probe-rtt";
      this.probeRttEndUs = 0;
    }
    this.restartedFromIdle = false;
    if (this.mode === "probe-rtt") this.probeRtt(status);
  }

  private probeRtt(status: Status): void {
    this.heldUntilDelivered = status.totalDeliveredPackets + status.inFlightPackets + 1;
    if (this.probeRttEndUs === 0) {
      if (status.inFlightPackets > MIN_CWND_PACKETS) return;
      this.probeRttEndUs = status.nowUs + PROBE_RTT_US;
      this.probeRttRoundDone = false;
      this.roundEndDelivered = status.totalDeliveredPackets;
      return;
    }
    this.probeRttRoundDone ||= this.roundStarts;
    if (this.probeRttRoundDone) this.endProbeRttIfDue(status);
  }

  private endProbeRttIfDue(status: Status): void {
    if (status.nowUs <= this.probeRttEndUs) return;
    this.minRttStampUs = status.nowUs;
    this.cwndPackets = Math.max(this.cwndPackets, this.savedCwndPackets);
    if (this.full) this.enterProbeBw(status);
    else this.mode = "startup";
  }

  private pace(rate: number): void {
    const packetsPerS = rate * US_PER_S * (this.aggregation ? 0.99 : 1);
    if (this.full || packetsPerS > this.pacingPacketsPerS) this.pacingPacketsPerS = packetsPerS;
    const min = this.pacingPacketsPerS < SLOW_PACKETS_PER_S ? 1 : 2;
    this.burstPackets = tsoBurstPackets(this.pacingPacketsPerS, FAR_RTT_US, min);
  }

  private saveWindow(): void {
    const reduced = this.previousState === "recovery" || this.previousState === "loss" ||
      this.mode === "probe-rtt";
    this.savedCwndPackets = Math.max(this.cwndPackets, reduced ? this.savedCwndPackets : 0);
  }

  private setWindow(status: Status): void {
    const { ackedPackets, inFlightPackets, state } = status;
    let cwnd = Math.max(this.cwndPackets - status.lostPackets, 1);
    const wasRepairing = this.previousState === "recovery" || this.previousState === "loss";
    if (state === "recovery" && this.previousState !== "recovery") {
      this.conserving = true;
      this.roundEndDelivered = status.totalDeliveredPackets;
      cwnd = inFlightPackets + ackedPackets;
    } else if (wasRepairing && (state === "open" || state === "cwr")) {
      this.conserving = false;
      cwnd = Math.max(cwnd, this.savedCwndPackets);
    }
    this.previousState = state;
    if (this.conserving) {
      this.cwndPackets = Math.max(cwnd, inFlightPackets + ackedPackets);
      return;
    }
    const gain = this.mode === "probe-bw"
      ? PROBE_CWND_GAIN
      : (this.mode === "probe-rtt" ? 1 : STARTUP_GAIN);
    const extraPackets = this.full ? this.aggregation?.extraPackets(this.rate()) : 0;
    const budget = this.budgetPackets(gain * this.rate(), extraPackets);
    if (this.full) cwnd = Math.min(cwnd + ackedPackets, budget);
    else if (cwnd < budget || status.totalDeliveredPackets + 1 < INITIAL_WINDOW_PACKETS) {
      // Linux counts the SYN as delivered.
      cwnd += ackedPackets;
    }
    this.cwndPackets = Math.max(cwnd, MIN_CWND_PACKETS);
  }
}

export const bbr = defineScheme({
  id: "bbr",
  label: "BBR",
  about: "Linux BBR v1",
  params: {
    ackAggregation: {
      default: false,
      about: "allow for bursts of ACKs, as Linux 5.1 and later do",
    },
  },
  controller: (params, { random }) => new Bbr(params, random),
});
