/**
 * Verus (Zaki et al., SIGCOMM 2015), as in src/verus_server.cpp of github.com/yzaki/verus. Delays
 * are RTTs in milliseconds, as they are there.
 *
 * Departures: the original's threads take no time here, so a fit is ready at once and the socket
 * never refuses a packet. Timeouts are noticed at the next epoch. The original always has data; here
 * credit that the application leaves unused lapses, and an idle flow's epochs pause.
 */
import type { Packet } from "../../net/packet.ts";
import { defineScheme } from "../../scheme.ts";
import type { Controller, Status } from "../../transport/controller.ts";
import { clamp, UDP_HEADER_BYTES, US_PER_MS, US_PER_S } from "../../units.ts";
import { Flight } from "./flight.ts";
import { DelayProfile } from "./profile.ts";

const PAYLOAD_BYTES = 1450;
const EPOCH_MS = 5;
/** The original sleeps between epochs, and Linux lets a sleep overrun by its default timer slack. */
const TIMER_SLACK_US = 50;
const EPOCH_US = EPOCH_MS * US_PER_MS + TIMER_SLACK_US;
const REFIT_US = US_PER_S;
/** The steps of the delay target: δ1 when delay is rising, and δ2 otherwise. */
const SMALL_STEP_MS = 1;
const LARGE_STEP_MS = 2;
/** Delay is rising if an epoch's peak exceeds the average by more than this. */
const RISE_MS = 0.0001;
const PEAK_GAIN = 0.8;
const SRTT_GAIN = 1 / 8;
const DECREASE = 0.7;
/** The minimum delay before the first sample, and its rise when even an empty path is too slow. */
const INITIAL_MIN_DELAY_MS = 1000;
const MIN_DELAY_RISE_MS = 10;
const DRAINED_PACKETS = 2;
/** Slow start ends on a longer RTT than this, or on a loss that leaves a larger window than this. */
const EXIT_DELAY_MS = 500;
const EXIT_WINDOW_PACKETS = 20;
/** A loss that ends slow start erases the profile from the lost packet's window on, but not below this. */
const KEPT_PROFILE_PACKETS = 100;
const TIMEOUT = { rtts: 5, minMs: 150, maxMs: 1000 } as const;

export interface VerusOptions {
  /** R: the target falls while delay exceeds this many times the minimum. */
  maxDelayRatio: number;
}

/** What an epoch sends, so that the window is in flight after the next RTT. */
export function epochPackets(window: number, inFlightPackets: number, srttMs: number): number {
  const epochs = Math.ceil(srttMs / EPOCH_MS);
  const staying = epochs > 1 ? inFlightPackets * (epochs - 2) / (epochs - 1) : inFlightPackets;
  return Math.max(0, window - Math.floor(staying));
}

/** All that a restart discards. */
class Session {
  readonly firstSeq: number;
  readonly profile = new DelayProfile();
  window = 1;
  targetMs = 0;
  minDelayMs = INITIAL_MIN_DELAY_MS;
  srttMs = 0;
  /** This epoch's largest delay, 0 if it has had no ACK, and the running average of those. */
  peakMs = 0;
  averagePeakMs = -1;
  slowStart = true;
  lossPhase = false;
  heard = false;
  refitAtUs = 0;

  constructor(firstSeq: number) {
    this.firstSeq = firstSeq;
  }
}

export class Verus implements Controller {
  /** Verus sends by credit. This is the transport's count in flight plus that credit. */
  cwndPackets = 0;
  wakeAtUs = Infinity;
  readonly silenceUs = Infinity;
  private readonly maxDelayRatio: number;
  private readonly flight = new Flight();
  private session = new Session(0);
  private creditPackets = 0;
  /** Whether the loss phase is the one that follows a slow start ended by delay. */
  private draining = false;
  private lastAckUs = 0;
  private timeoutUs = 0;
  private timeoutAtUs = 0;
  private restarts = 0;

  constructor({ maxDelayRatio }: VerusOptions) {
    this.maxDelayRatio = maxDelayRatio;
  }

  onConnect(status: Status): void {
    this.begin(status);
    this.publish(status);
  }

  onSend(packet: Packet, { nowUs }: Status): void {
    packet.tag = Math.floor(this.session.window);
    this.flight.onSend(packet.seq, packet.tag);
    this.creditPackets--;
    if (this.wakeAtUs < Infinity) return;
    this.wakeAtUs = nowUs + EPOCH_US;
    this.lastAckUs = nowUs;
    this.timeoutAtUs = nowUs + this.timeoutUs;
  }

  onAck(status: Status): void {
    if (status.ack.seq >= this.session.firstSeq) this.takeAck(status);
    this.publish(status);
  }

  onWake(status: Status): void {
    const { nowUs } = status;
    const idle = this.creditPackets > 0 && this.flight.packets === 0;
    this.wakeAtUs = idle ? Infinity : nowUs + EPOCH_US;
    if (idle) return;
    if (nowUs >= this.timeoutAtUs) this.onTimeout(status);
    const lostWindow = this.flight.takeLoss(nowUs);
    if (lostWindow >= 0) this.onLoss(lostWindow);
    if (!this.session.slowStart && !this.runEpoch(nowUs)) this.restart(status);
    this.publish(status);
  }

  probe(): Record<string, number> {
    const { window, targetMs, minDelayMs, lossPhase, slowStart } = this.session;
    return {
      cwndPackets: window,
      targetMs,
      minDelayMs,
      lossPhase: Number(lossPhase),
      slowStart: Number(slowStart),
      restarts: this.restarts,
    };
  }

  private publish(status: Status): void {
    this.cwndPackets = status.inFlightPackets + this.creditPackets;
  }

  private begin(status: Status): void {
    this.session = new Session(status.nextSeq);
    this.flight.writeOff();
    this.creditPackets = 1;
    this.timeoutUs = TIMEOUT.maxMs * US_PER_MS;
    this.timeoutAtUs = status.nowUs + this.timeoutUs;
  }

  private restart(status: Status): void {
    this.restarts++;
    this.begin(status);
  }

  private takeAck({ ack, nowUs, rttUs }: Status): void {
    const session = this.session;
    const delayMs = rttUs / US_PER_MS;
    session.heard = true;
    if (session.slowStart && delayMs > EXIT_DELAY_MS) {
      this.enterLossPhase(DECREASE * ack.tag);
      session.slowStart = false;
      this.draining = true;
    }
    this.timeoutUs = US_PER_MS * clamp(TIMEOUT.rtts * delayMs, TIMEOUT.minMs, TIMEOUT.maxMs);
    this.timeoutAtUs = nowUs + this.timeoutUs;
    if (session.lossPhase && ack.tag <= session.window) {
      session.lossPhase = this.draining = false;
      session.peakMs = 0;
    }
    if (ack.seq > this.flight.lastSeq) this.lastAckUs = nowUs;
    if (this.flight.onAck(ack.seq, nowUs)) this.sample(delayMs, ack.tag);
    if (!session.slowStart) return;
    this.creditPackets = Math.max(0, Math.floor(++session.window - this.flight.packets));
  }

  private sample(delayMs: number, sentAtWindow: number): void {
    const session = this.session;
    session.peakMs = Math.max(session.peakMs, delayMs);
    session.srttMs += SRTT_GAIN * (delayMs - session.srttMs);
    session.minDelayMs = Math.min(session.minDelayMs, delayMs);
    if (!session.lossPhase) return session.profile.add(sentAtWindow, delayMs);
    session.window += 1 / session.window;
    if (!session.profile.isFitted) return;
    session.targetMs = Math.min(session.targetMs, session.profile.delayMsAt(session.window));
  }

  private enterLossPhase(window: number): void {
    const session = this.session;
    session.lossPhase = true;
    session.window = window;
    session.targetMs = session.profile.delayMsAt(window);
  }

  private onLoss(lostWindow: number): void {
    const session = this.session;
    if (!session.lossPhase) this.enterLossPhase(clamp(DECREASE * lostWindow, 1, session.window));
    if (!session.slowStart || Math.floor(session.window) <= EXIT_WINDOW_PACKETS) return;
    session.slowStart = false;
    session.profile.forgetFrom(Math.max(KEPT_PROFILE_PACKETS, lostWindow));
    this.flight.writeOff();
  }

  private onTimeout(status: Status): void {
    const session = this.session;
    if (!session.heard) return this.restart(status);
    this.timeoutAtUs = status.nowUs + this.timeoutUs;
    if (session.slowStart) {
      session.slowStart = false;
      return;
    }
    session.lossPhase = true;
    session.targetMs = session.minDelayMs;
    this.flight.writeOff();
  }

  /** Returns false if the profile cannot give a window. */
  private runEpoch(nowUs: number): boolean {
    const session = this.session;
    if (nowUs >= session.refitAtUs) {
      if (!session.profile.fit()) return false;
      session.refitAtUs = nowUs + REFIT_US;
    }
    const peakMs = session.peakMs ||
      Math.max(session.averagePeakMs, (nowUs - this.lastAckUs) / US_PER_MS);
    if (session.averagePeakMs < 0) session.averagePeakMs = peakMs;
    const sends = this.moveTarget(peakMs);
    session.averagePeakMs += PEAK_GAIN * (peakMs - session.averagePeakMs);
    session.peakMs = 0;
    const window = session.profile.windowFor(session.targetMs);
    if (window === Infinity) return false;
    session.window = window;
    this.creditPackets = sends ? epochPackets(window, this.flight.packets, session.srttMs) : 0;
    return true;
  }

  /** Moves the delay target. Returns false if the target can fall no further and the queue must drain. */
  private moveTarget(peakMs: number): boolean {
    const session = this.session;
    const { averagePeakMs, minDelayMs, targetMs } = session;
    if (averagePeakMs / minDelayMs <= this.maxDelayRatio) {
      const rising = peakMs - averagePeakMs > RISE_MS;
      session.targetMs = rising
        ? Math.max(minDelayMs, targetMs - SMALL_STEP_MS)
        : targetMs + LARGE_STEP_MS;
      return true;
    }
    if (this.draining) return true;
    session.targetMs = Math.max(minDelayMs, targetMs - LARGE_STEP_MS);
    if (session.targetMs > minDelayMs) return true;
    if (this.flight.packets >= DRAINED_PACKETS) return false;
    session.minDelayMs += MIN_DELAY_RISE_MS;
    return true;
  }
}

export const verus = defineScheme({
  id: "verus",
  label: "Verus",
  about: "Verus, with its delay profile and fitted curve",
  params: {
    maxDelayRatio: {
      default: 6,
      min: 1,
      about: "R: the delay target falls while the RTT is over this many times its minimum",
    },
  },
  transport: () => ({ protocol: "udp", packetBytes: PAYLOAD_BYTES + UDP_HEADER_BYTES }),
  controller: (params) => new Verus(params),
});
