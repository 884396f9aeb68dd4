/**
 * The ABC sender: ABC's own window, beside a Cubic window for bottlenecks that do not speak ABC,
 * with both capped at twice the packets in flight (§4.1). What the paper leaves open is as in the
 * authors' tcp_abccubic.c: Cubic's window is cut at once and runs without HyStart, a timeout cuts
 * neither window, and pacing is at twice the window's rate.
 */
import { Cubic } from "../baselines/cubic.ts";
import type { ValuesOf } from "../input/params.ts";
import {
  type Congestion,
  type Controller,
  INITIAL_WINDOW_PACKETS,
  type Status,
} from "../transport/controller.ts";
import { TcpWindow } from "../transport/tcp_window.ts";
import * as units from "../units.ts";
import type { Encoding } from "./encoding.ts";
import type { AbcWindow } from "./window.ts";

const { US_PER_S } = units;

export const SENDER_PARAMS = {
  additiveIncrease: { default: true, about: "add one packet a round trip, for fairness" },
  cubicWindow: { default: true, about: "keep a second window for other bottlenecks" },
  caps: {
    default: "always",
    variantDefaults: { authors: "after-cut" },
    choices: ["always", "after-cut"],
    about: "when both windows are capped: as in §4.1, or as in the authors' code",
  },
  minWindowPackets: {
    default: 1,
    variantDefaults: { authors: 6 },
    min: 1,
    about: "the window at which brakes stop",
  },
  packetsPerAck: { default: 2, min: 1, max: 16, integer: true, about: "m, for delayed ACKs" },
};

const AUTHORS_CAP_SLACK_PACKETS = 5;
const PACING_GAIN = 2;

/**
 * The peak of packets in flight over this round trip and the last. The current count would be a poor
 * cap, because a burst of ACKs can leave nothing in flight before a paced sender sends again.
 */
class PeakFlight {
  packets = 0;
  private thisRoundPackets = 0;
  private roundLeftPackets = 0;

  onAck(status: Status): void {
    if (this.roundLeftPackets <= 0) {
      this.packets = this.thisRoundPackets;
      this.thisRoundPackets = 0;
      this.roundLeftPackets = status.priorInFlightPackets;
    }
    this.roundLeftPackets -= status.ackedPackets + status.lostPackets;
    // An ACK shows that a packet was in flight, even if a timeout had written it off.
    this.thisRoundPackets = Math.max(this.thisRoundPackets, status.priorInFlightPackets, 1);
    this.packets = Math.max(this.packets, this.thisRoundPackets);
  }

  /** All that was in flight is written off, so no ACK will end its round. */
  onTimeout(): void {
    this.roundLeftPackets = 0;
  }
}

export type SenderParams = ValuesOf<typeof SENDER_PARAMS>;

export class AbcSender implements Controller {
  cwndPackets = INITIAL_WINDOW_PACKETS;
  pacingPacketsPerS = 0;
  declare private readonly abc: AbcWindow;
  private readonly cubic = new Cubic({ hystart: false });
  protected readonly legacy = new TcpWindow(this.cubic);
  declare protected readonly encoding: Encoding;
  declare private readonly usesCubic: boolean;
  declare private readonly minPackets: number;
  /** Absent under the authors' caps. */
  declare private readonly flight: PeakFlight | undefined;
  private rttUs = 0;

  constructor(params: SenderParams, encoding: Encoding, window: AbcWindow) {
    this.abc = window;
    this.encoding = encoding;
    this.usesCubic = params.cubicWindow;
    this.minPackets = params.minWindowPackets;
    this.flight = params.caps === "always" ? new PeakFlight() : undefined;
  }

  onConnect(): void {
    this.abc.packets = this.legacy.cwndPackets = this.cwndPackets;
  }

  onAck(status: Status): void {
    this.abc.onAck(this.encoding.read(status.ack), status);
    if (this.usesCubic) this.growLegacy(status);
    if (this.flight !== undefined) {
      this.flight.onAck(status);
      this.cap(2 * this.flight.packets);
    }
    this.chooseWindow();
    // An ACK with no sample still moves the window, and the pace must follow it.
    if (status.rttUs > 0) this.rttUs = status.rttUs;
    if (this.rttUs > 0) {
      this.pacingPacketsPerS = PACING_GAIN * this.cwndPackets * US_PER_S / this.rttUs;
    }
  }

  onCongestion(cause: Congestion, status: Status): void {
    if (cause === "timeout" || cause === "backoff") {
      this.cubic.onTimeout();
      this.flight?.onTimeout();
      this.cwndPackets = 1;
    } else if (status.state !== "cwr") this.cutCubic(status);
  }

  probe(): Record<string, number> {
    return { abcPackets: this.abc.packets, cubicPackets: this.legacy.cwndPackets };
  }

  protected cutCubic(status: Status): void {
    if (!this.usesCubic) return;
    const legacy = this.legacy;
    legacy.cut();
    legacy.cwndPackets = legacy.ssthreshPackets;
    this.capAsAuthors(status);
    this.chooseWindow();
  }

  /** Cubic's window grows only while the flow uses it. Unlike Linux's, it grows in a recovery too. */
  private growLegacy(status: Status): void {
    const legacy = this.legacy;
    if (legacy.inSlowStart) {
      if (legacy.cwndPackets < 2 * status.peakOutstandingPackets) {
        legacy.slowStart(status.ackedPackets);
      }
    } else if (status.cwndLimited) {
      this.cubic.observe(legacy, status);
      this.cubic.grow(legacy, status);
      this.capAsAuthors(status);
    }
  }

  /** The authors cap only at a cut, and after one while the window is in use. */
  private capAsAuthors(status: Status): void {
    if (this.flight === undefined) this.cap(2 * status.inFlightPackets + AUTHORS_CAP_SLACK_PACKETS);
  }

  /** §4.1: the window that is not the bottleneck's must not run away. */
  private cap(capPackets: number): void {
    const limitPackets = Math.max(capPackets, this.minPackets);
    this.abc.packets = Math.min(this.abc.packets, limitPackets);
    this.legacy.cwndPackets = Math.min(this.legacy.cwndPackets, limitPackets);
  }

  private chooseWindow(): void {
    const legacyPackets = this.usesCubic ? this.legacy.cwndPackets : Infinity;
    this.cwndPackets = Math.min(Math.floor(this.abc.packets), legacyPackets);
  }
}
