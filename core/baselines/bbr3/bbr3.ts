/**
 * BBRv3, as in net/ipv4/tcp_bbr.c of Google's v3 branch on Linux 6.12, which differs a little from
 * draft-ietf-ccwg-bbr. Departures: rates are in floating point, there is no shortcut for
 * application-limited ACKs, and packets are not ECN-capable. Linux heeds ECN only on a route
 * flagged for it whose RTT is at most 5 ms.
 */
import type { Random } from "../../engine/random.ts";
import { defineScheme } from "../../scheme.ts";
import {
  type Congestion,
  type Controller,
  INITIAL_WINDOW_PACKETS,
  type SentPacket,
  type Status,
} from "../../transport/controller.ts";
import { tsoBurstPackets } from "../../transport/tso.ts";
import { US_PER_MS, US_PER_S } from "../../units.ts";
import { AckAggregation, inFlightAtDeparture } from "../bbr/model.ts";
import { Bounds, isTooLossy, LOSS_THRESHOLD, MIN_CWND_PACKETS } from "./bounds.ts";
import { FullBw, InflightHiGrowth, MinRtt } from "./estimators.ts";

interface Phase {
  readonly name: string;
  readonly pacingGain: number;
  readonly cwndGain: number;
  /** Whether it is one of the four phases of a probe cycle. */
  readonly cycles: boolean;
  /** Whether losses are expected of it, and so leave the lower bounds alone. */
  readonly probes: boolean;
}

function phase(name: string, pacingGain: number, cwndGain: number): Phase {
  const cycles = ["down", "cruise", "refill", "up"].includes(name);
  return { name, pacingGain, cwndGain, cycles, probes: ["startup", "refill", "up"].includes(name) };
}

const STARTUP = phase("startup", 2.77, 2);
const DRAIN = phase("drain", 88 / 256, 2);
const DOWN = phase("down", 232 / 256, 2);
const CRUISE = phase("cruise", 1, 2);
const REFILL = phase("refill", 1, 2);
const UP = phase("up", 1.25, 2.25);
const PROBE_RTT = phase("probe-rtt", 1, 1);

const PACING_MARGIN = 0.99;
const PROBE_RTT_US = 200 * US_PER_MS;
const PROBE_RTT_CWND_GAIN = 0.5;
/** Probes are 2 to 3 s apart, or as many rounds as Reno would need to regain its window. */
const PROBE_WAIT_US = 2 * US_PER_S;
const PROBE_WAIT_SPREAD_US = US_PER_S;
const MAX_PROBE_WAIT_ROUNDS = 63;
/** Startup ends on a lossy round with this many ACKs that reveal losses. */
const STARTUP_LOSS_EVENTS = 6;

export class Bbr3 implements Controller {
  cwndPackets = INITIAL_WINDOW_PACKETS;
  pacingPacketsPerS = 0;
  burstPackets = 2;
  readonly bounds = new Bounds();
  private readonly random: Random;
  private readonly minRtt = new MinRtt();
  private readonly fullBw = new FullBw();
  private readonly growth = new InflightHiGrowth();
  private readonly aggregation = new AckAggregation();
  private initialPackets = INITIAL_WINDOW_PACKETS;
  private phase = STARTUP;
  private fullBwReached = false;
  private roundStarts = false;
  private roundEndDelivered = 0;
  /** Losses are counted in rounds of their own, each begun by its first loss. */
  private lossRoundEndDelivered = 1;
  private lossInRound = false;
  private lossEvents = 0;
  private probeAtUs = 0;
  private roundsSinceProbe = 0;
  /** Whether ACKs are those of a probe, and whether its last round has begun (ACKS_PROBE_STOPPING). */
  private bwProbeSamples = false;
  private probeStopping = false;
  private prevProbeTooHigh = false;
  /** The probe stopped on reaching an `inflight_hi` that had caused losses before. */
  private stoppedRiskyProbe = false;
  private probeRttEndUs = 0;
  private probeRttRoundDone = false;
  /** Rate samples from before this delivered count were taken with the window held down. */
  private appLimitedUntil = 0;
  private savedCwndPackets = 0;
  private wasInRecovery = false;
  private restartedFromIdle = false;

  constructor(random: Random) {
    this.random = random;
  }

  get mode(): string {
    return this.phase.name;
  }

  onConnect(status: Status): void {
    this.initialPackets = this.cwndPackets;
    this.minRtt.sample(status);
    this.pace(STARTUP.pacingGain * this.cwndPackets / status.rttUs);
  }

  onAck(status: Status): void {
    const valid = status.rateSpanUs > 0;
    const deliveredPackets = status.totalDeliveredPackets - status.priorDeliveredPackets;
    const rate = valid ? deliveredPackets / status.rateSpanUs : 0;
    const limited = status.appLimited || status.priorDeliveredPackets < this.appLimitedUntil;
    this.roundStarts = valid && status.priorDeliveredPackets >= this.roundEndDelivered;
    if (this.roundStarts) {
      this.roundEndDelivered = status.totalDeliveredPackets;
      this.roundsSinceProbe++;
      this.aggregation.nextRound(this.fullBwReached ? undefined : 1);
    }
    const lossRoundEnds = valid && status.priorDeliveredPackets >= this.lossRoundEndDelivered;
    if (valid) this.learn(rate, limited, lossRoundEnds, status);
    if (!this.fullBwReached) this.checkStartupLosses(lossRoundEnds, status);
    if (!limited) this.fullBw.sample(rate, this.roundStarts);
    this.fullBwReached ||= this.fullBw.reached;
    if (this.fullBwReached) this.advance(rate, limited, status);
    this.trackMinRtt(status);
    this.pace(this.phase.pacingGain * this.bounds.rate);
    this.setWindow(status);
    if (lossRoundEnds) {
      this.bounds.forgetLatest();
      this.bounds.noteLatest(rate, status);
    }
    this.wasInRecovery = status.state === "recovery" || status.state === "loss";
  }

  onPacketLost(sent: SentPacket, status: Status): void {
    this.noteLoss(status);
    const lostPackets = status.totalLostPackets - sent.totalLostPackets;
    if (!this.bwProbeSamples || !isTooLossy(lostPackets, sent.inFlightPackets)) return;
    // The flight at which the losses would just have reached the threshold.
    const earlierPackets = sent.inFlightPackets - 1;
    const sparePackets = Math.max(0, Math.ceil(earlierPackets * LOSS_THRESHOLD) - lostPackets + 1);
    const limited = sent.appLimited || sent.totalDeliveredPackets < this.appLimitedUntil;
    this.handleInflightTooHigh(
      earlierPackets + Math.floor(sparePackets / (1 - LOSS_THRESHOLD)),
      limited,
      status,
    );
  }

  onCongestion(cause: Congestion, status: Status): void {
    if (cause === "probe") {
      this.noteLoss(status);
      const flightPackets = this.bounds.inflightLatestPackets + 1;
      if (this.bwProbeSamples && isTooLossy(1, flightPackets)) {
        this.handleInflightTooHigh(flightPackets, status.appLimited, status);
      }
    }
    if (cause !== "backoff") {
      this.saveWindow();
      this.bounds.save();
    }
    if (cause !== "timeout" && cause !== "backoff") return;
    this.cwndPackets = status.inFlightPackets + 1;
    this.wasInRecovery = true;
    this.fullBw.restart();
    if (!this.phase.probes && this.bounds.inflightLoPackets === Infinity) {
      this.bounds.inflightLoPackets = Math.max(this.cwndPackets, this.savedCwndPackets);
    }
  }

  onUndo(): void {
    this.fullBw.restart();
    this.lossInRound = false;
    this.bounds.restore();
    this.cwndPackets = this.savedCwndPackets;
  }

  onRecovered(status: Status): void {
    if (status.state === "loss") this.restoreWindow();
  }

  onRestart(status: Status): void {
    if (!status.appLimited && status.totalDeliveredPackets >= this.appLimitedUntil) return;
    this.restartedFromIdle = true;
    this.aggregation.restart(status.nowUs);
    if (this.phase.cycles) this.pace(this.bounds.rate);
    else if (this.phase === PROBE_RTT && this.probeRttEndUs > 0) this.endProbeRttIfDue(status);
  }

  probe(): Record<string, number> {
    return {
      highPackets: this.bounds.inflightHiPackets,
      lowPackets: this.bounds.inflightLoPackets,
    };
  }

  private learn(rate: number, limited: boolean, lossRoundEnds: boolean, status: Status): void {
    const bounds = this.bounds;
    bounds.noteLatest(rate, status);
    bounds.addRate(rate, limited);
    this.lossInRound ||= status.lostPackets > 0;
    if (lossRoundEnds) {
      this.lossRoundEndDelivered = status.totalDeliveredPackets;
      if (this.lossInRound && !this.phase.probes) bounds.lower(this.cwndPackets);
      this.lossInRound = false;
    }
    this.aggregation.sample(status, bounds.rate, this.cwndPackets);
  }

  private noteLoss(status: Status): void {
    if (!this.lossInRound) this.lossRoundEndDelivered = status.totalDeliveredPackets;
    this.lossInRound = true;
  }

  private sampleIsTooLossy(status: Status): boolean {
    const lostPackets = status.totalLostPackets - status.priorLostPackets;
    return status.ackedBytes > 0 && isTooLossy(lostPackets, status.sentInFlightPackets);
  }

  private checkStartupLosses(lossRoundEnds: boolean, status: Status): void {
    if (status.lostPackets > 0) this.lossEvents++;
    if (!lossRoundEnds) return;
    this.fullBwReached = status.state === "recovery" && this.lossEvents >= STARTUP_LOSS_EVENTS &&
      this.sampleIsTooLossy(status);
    this.lossEvents = 0;
    const bounds = this.bounds;
    if (this.fullBwReached) {
      bounds.inflightHiPackets = Math.max(
        this.inflightFor(bounds.maxBw),
        bounds.inflightLatestPackets,
      );
    }
  }

  /** The packets in flight that `rate` needs, with room for the bursts of both hosts. */
  private inflightFor(rate: number, extraPackets = 0): number {
    const packets = Math.ceil(rate * this.minRtt.rttUs) + extraPackets;
    return Math.max(packets, 3 * this.burstPackets) + (this.phase === UP ? 2 : 0);
  }

  private targetPackets(): number {
    return Math.min(this.inflightFor(this.bounds.rate), this.cwndPackets);
  }

  private inFlightAtDeparture(inFlightPackets: number, status: Status): number {
    const burstPackets = this.phase.pacingGain > 1 ? this.burstPackets : 0;
    return inFlightAtDeparture(inFlightPackets + burstPackets, this.bounds.rate, status);
  }

  /** The state machine, once `full_bw` is reached. */
  private advance(rate: number, limited: boolean, status: Status): void {
    const bounds = this.bounds;
    if (this.phase === STARTUP || this.phase === DRAIN) this.drain(status);
    if (this.probeStopping && this.roundStarts) {
      this.bwProbeSamples = this.probeStopping = false;
      if (this.phase.cycles && !limited) bounds.nextCycle();
      if (this.phase.cycles && this.stoppedRiskyProbe && !this.prevProbeTooHigh) {
        return this.refill(status);
      }
    }
    const bound = status.cwndLimited && this.cwndPackets >= bounds.inflightHiPackets;
    if (!this.sampleIsTooLossy(status)) this.raiseBound(bound, status);
    else if (this.bwProbeSamples) {
      this.handleInflightTooHigh(status.sentInFlightPackets, limited, status);
    }

    if (this.phase === REFILL) {
      if (this.roundStarts) this.startProbeUp(rate, status);
    } else if (this.phase === UP) this.continueProbe(rate, status);
    else if (this.phase.cycles && this.isTimeToProbe(status)) this.refill(status);
    else if (this.phase === DOWN) {
      const flightPackets = this.inFlightAtDeparture(status.priorInFlightPackets, status);
      if (flightPackets <= Math.min(bounds.cruisePackets, this.inflightFor(bounds.maxBw))) {
        this.cruise();
      }
    }
  }

  private drain(status: Status): void {
    const flightPackets = this.inFlightAtDeparture(status.inFlightPackets, status);
    if (this.phase === STARTUP) this.forgetSignals();
    this.phase = DRAIN;
    if (flightPackets <= this.inflightFor(this.bounds.maxBw)) this.startProbeDown(status);
  }

  /** A flight that lost little shows that the path holds as much, and a probe tries for more. */
  private raiseBound(bound: boolean, status: Status): void {
    const bounds = this.bounds;
    if (status.ackedBytes > 0 && status.sentInFlightPackets > bounds.inflightHiPackets) {
      bounds.inflightHiPackets = status.sentInFlightPackets;
    }
    if (this.phase !== UP || !bound || this.cwndPackets < bounds.inflightHiPackets) return;
    bounds.inflightHiPackets += this.growth.gainPackets(status.ackedPackets);
    if (this.roundStarts) this.growth.steepen(this.cwndPackets);
  }

  private continueProbe(rate: number, status: Status): void {
    const { inflightHiPackets } = this.bounds;
    this.stoppedRiskyProbe = this.prevProbeTooHigh &&
      this.inFlightAtDeparture(status.priorInFlightPackets, status) >= inflightHiPackets;
    // While the bound holds the flow back, a flat rate says nothing about the path.
    if (!this.stoppedRiskyProbe && status.cwndLimited && this.cwndPackets >= inflightHiPackets) {
      this.fullBw.restart(rate);
    } else if (this.stoppedRiskyProbe || this.fullBw.reached) {
      this.prevProbeTooHigh = false;
      this.startProbeDown(status);
    }
  }

  private handleInflightTooHigh(flightPackets: number, limited: boolean, status: Status): void {
    this.prevProbeTooHigh = true;
    this.bwProbeSamples = false;
    if (!limited) this.bounds.capAt(flightPackets, this.targetPackets());
    if (this.phase === UP) this.startProbeDown(status);
  }

  private isTimeToProbe(status: Status): boolean {
    return status.nowUs > this.probeAtUs ||
      this.roundsSinceProbe >= Math.min(MAX_PROBE_WAIT_ROUNDS, this.targetPackets());
  }

  private forgetSignals(): void {
    this.lossInRound = false;
    this.bounds.forgetLatest();
  }

  /** Enters a phase with a round of its own. */
  private begin(phase: Phase, status: Status): void {
    this.phase = phase;
    this.roundEndDelivered = status.totalDeliveredPackets;
    this.probeStopping = !phase.probes;
  }

  private startProbeDown(status: Status): void {
    this.begin(DOWN, status);
    this.forgetSignals();
    this.roundsSinceProbe = this.random.below(2);
    this.probeAtUs = status.nowUs + PROBE_WAIT_US + this.random.below(PROBE_WAIT_SPREAD_US);
  }

  private cruise(): void {
    const bounds = this.bounds;
    if (bounds.inflightLoPackets < Infinity) {
      bounds.inflightLoPackets = Math.min(bounds.inflightLoPackets, bounds.inflightHiPackets);
    }
    this.phase = CRUISE;
  }

  private refill(status: Status): void {
    this.begin(REFILL, status);
    this.bounds.release();
    this.stoppedRiskyProbe = false;
  }

  private startProbeUp(rate: number, status: Status): void {
    this.begin(UP, status);
    this.bwProbeSamples = true;
    this.fullBw.restart(rate);
    this.growth.restart(this.cwndPackets);
  }

  private probeRttPackets(): number {
    const packets = Math.ceil(PROBE_RTT_CWND_GAIN * this.bounds.rate * this.minRtt.rttUs);
    return Math.max(packets, MIN_CWND_PACKETS);
  }

  private trackMinRtt(status: Status): void {
    if (this.minRtt.sample(status) && !this.restartedFromIdle && this.phase !== PROBE_RTT) {
      this.begin(PROBE_RTT, status);
      this.saveWindow();
      this.probeRttEndUs = 0;
    }
    if (status.ackedBytes > 0) this.restartedFromIdle = false;
    if (this.phase !== PROBE_RTT) return;
    this.appLimitedUntil = status.totalDeliveredPackets + status.inFlightPackets + 1;
    if (this.probeRttEndUs > 0) {
      this.probeRttRoundDone ||= this.roundStarts;
      if (this.probeRttRoundDone) this.endProbeRttIfDue(status);
    } else if (status.inFlightPackets <= this.probeRttPackets()) {
      this.probeRttEndUs = status.nowUs + PROBE_RTT_US;
      this.probeRttRoundDone = false;
      this.roundEndDelivered = status.totalDeliveredPackets;
    }
  }

  private endProbeRttIfDue(status: Status): void {
    if (status.nowUs <= this.probeRttEndUs) return;
    this.minRtt.renew(status.nowUs);
    this.restoreWindow();
    this.bounds.release();
    if (this.fullBwReached) this.startProbeDown(status);
    this.phase = this.fullBwReached ? CRUISE : STARTUP;
  }

  private saveWindow(): void {
    const reduced = this.wasInRecovery || this.phase === PROBE_RTT;
    this.savedCwndPackets = Math.max(this.cwndPackets, reduced ? this.savedCwndPackets : 0);
  }

  private restoreWindow(): void {
    this.cwndPackets = Math.max(this.cwndPackets, this.savedCwndPackets);
  }

  private pace(rate: number): void {
    const packetsPerS = PACING_MARGIN * rate * US_PER_S;
    if (this.fullBwReached || packetsPerS > this.pacingPacketsPerS) {
      this.pacingPacketsPerS = packetsPerS;
    }
    this.burstPackets = tsoBurstPackets(this.pacingPacketsPerS, this.minRtt.rttUs);
  }

  private setWindow(status: Status): void {
    const { bounds, phase } = this;
    let cwnd = this.cwndPackets;
    if (status.ackedPackets > 0) {
      const extraPackets = this.aggregation.extraPackets(bounds.rate);
      const budget = this.inflightFor(phase.cwndGain * bounds.rate, extraPackets);
      if (this.fullBwReached) cwnd = Math.min(cwnd + status.ackedPackets, budget);
      else if (cwnd < budget || cwnd < 2 * this.initialPackets) cwnd += status.ackedPackets;
      cwnd = Math.max(cwnd, MIN_CWND_PACKETS);
    }
    if (phase === PROBE_RTT) cwnd = Math.min(cwnd, this.probeRttPackets());
    const capPackets = phase === CRUISE || phase === PROBE_RTT
      ? bounds.cruisePackets
      : (phase.cycles ? bounds.inflightHiPackets : Infinity);
    this.cwndPackets = Math.min(
      cwnd,
      Math.max(Math.min(capPackets, bounds.inflightLoPackets), MIN_CWND_PACKETS),
    );
  }
}

export const bbr3 = defineScheme({
  id: "bbr3",
  label: "BBRv3",
  about: "Google's BBRv3 for Linux",
  controller: (_, { random }) => new Bbr3(random),
});
