/**
 * When Copa's packets leave: the loop of ctcp.hh in github.com/venkatarun95/genericCC. While the
 * window is full, each pass of that loop restarts the pacing gap. So the packet that an ACK frees
 * waits for most of a gap, and the flow sends less than a window per RTT.
 */
import type { Packet } from "../../net/packet.ts";
import type { Controller, Status } from "../../transport/controller.ts";
import { US_PER_MS, US_PER_S } from "../../units.ts";
import type { Copa } from "./copa.ts";

/** After this long without an ACK, the flow starts afresh. */
const SILENCE_US = 2 * US_PER_S;

export class SendLoop implements Controller {
  /** The transport's window is shut until a packet is due. */
  cwndPackets = 0;
  wakeAtUs = Infinity;
  readonly silenceUs = SILENCE_US;
  private readonly copa: Copa;
  private gapFromUs = 0;
  private passUs = 0;
  private full = false;
  /** Once an ACK has come, a packet that is due may exceed the window by one. */
  private sparePackets = 0;

  constructor(copa: Copa) {
    this.copa = copa;
  }

  onConnect(status: Status): void {
    this.pass(status);
  }

  onWake(status: Status): void {
    this.pass(status);
  }

  onAck(status: Status): void {
    if (this.full) this.gapFromUs = this.lastIdlePassUs(status.nowUs);
    else this.dropUnusedTurns(status.nowUs);
    if (status.advancedPackets > 0) this.sparePackets = 1;
    this.copa.onAck(status);
    this.pass(status);
  }

  onSend(_packet: Packet, status: Status): void {
    this.dropUnusedTurns(status.nowUs);
    this.gapFromUs += this.gapUs;
    this.pass(status);
  }

  /** Over UDP, the only congestion that the transport reports is silence. */
  onCongestion(_cause: unknown, status: Status): void {
    this.copa.restart();
    this.sparePackets = 0;
    this.pass(status);
  }

  probe(): Record<string, number> {
    return this.copa.probe();
  }

  private get gapUs(): number {
    const packetsPerS = this.copa.pacingPacketsPerS;
    return packetsPerS > 0 ? US_PER_S / packetsPerS : 0;
  }

  /** With nothing to send, the loop sleeps for the whole milliseconds of a gap; under one, it spins. */
  private lastIdlePassUs(nowUs: number): number {
    const sleepUs = US_PER_MS * Math.floor(this.gapUs / US_PER_MS);
    return sleepUs === 0 ? nowUs : nowUs - (nowUs - this.passUs) % sleepUs;
  }

  /** The original always has data. Here a flow that had none cannot make up for it in a burst. */
  private dropUnusedTurns(nowUs: number): void {
    if (this.cwndPackets > 0 && nowUs > this.passUs) this.gapFromUs = nowUs - this.gapUs;
  }

  private pass({ nowUs, inFlightPackets }: Status): void {
    const windowPackets = this.copa.cwndPackets;
    const dueUs = this.gapFromUs + this.gapUs;
    const sends = dueUs <= nowUs && inFlightPackets < windowPackets + this.sparePackets;
    this.passUs = nowUs;
    this.full = !sends && inFlightPackets >= windowPackets;
    this.cwndPackets = sends ? inFlightPackets + 1 : 0;
    this.wakeAtUs = sends || this.full ? Infinity : dueUs;
  }
}
