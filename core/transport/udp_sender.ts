import type { Timer } from "../engine/clock.ts";
import { LIMITS } from "../input/limits.ts";
import type { Endpoints, Packet } from "../net/packet.ts";
import { UDP_HEADER_BYTES, US_PER_S } from "../units.ts";
import type { Controller } from "./controller.ts";
import { type Host, MAX_WAIT_US, Sender } from "./sender.ts";

const DEFAULT_SILENCE_US = US_PER_S;

/**
 * The transport with retransmission off. An ACK settles every earlier packet: those that no ACK has
 * named count as lost at once. If one of them was only overtaken, its ACK moves it from the lost to
 * the delivered. A scheme that is more patient with a gap keeps its own account, as Verus does.
 */
export class UdpSender extends Sender {
  declare private readonly silenceTimer: Timer;
  private highestAckedSeq = -1;

  constructor(host: Host, flow: Endpoints, controller: Controller) {
    super(host, flow, controller, UDP_HEADER_BYTES);
    this.silenceTimer = host.clock.timer((nowUs) => this.writeOff(nowUs));
  }

  start(nowUs: number): void {
    this.running = true;
    this.status.nowUs = nowUs;
    this.controller.onConnect?.(this.status);
    this.resume();
  }

  override stop(): void {
    super.stop();
    this.running = false;
  }

  receiveAck(ack: Packet, nowUs: number): number {
    if (!this.running) return 0;
    const status = this.status;
    // An ACK for a packet that was written off settles nothing, but is still an RTT sample.
    const settled = Math.max(0, ack.seq + 1 - status.firstUnackedSeq);
    const overtaken = ack.seq < this.highestAckedSeq && status.totalLostPackets > 0;
    if (overtaken) status.totalLostPackets--;
    // A receiver that ticks names its latest packet again while no other arrives.
    const repeated = ack.seq === this.highestAckedSeq;
    if (ack.seq > this.highestAckedSeq) this.highestAckedSeq = ack.seq;
    status.nowUs = nowUs;
    status.ack = ack;
    status.advancedPackets = settled;
    status.ackedPackets = settled > 0 || overtaken ? 1 : 0;
    status.ackedBytes = status.ackedPackets * ack.ackedBytes;
    status.totalDeliveredPackets += status.ackedPackets;
    this.settle(settled, Math.max(0, settled - 1));
    const rttUs = status.rttUs = nowUs - ack.sentUs;
    status.srttUs += status.srttUs === 0 ? rttUs : (rttUs - status.srttUs) / 8;
    if (status.minRttUs === 0 || rttUs < status.minRttUs) status.minRttUs = rttUs;
    this.controller.onAck(status);
    if (status.inFlightPackets > 0) this.restartSilence();
    else this.silenceTimer.cancel();
    this.resume();
    return repeated ? 0 : rttUs;
  }

  protected pump(): void {
    const status = this.status;
    const nowUs = status.nowUs;
    while (this.packetsPerS > 0) {
      if (status.nextSendUs > nowUs) {
        // With the window shut, the event that opens it comes here again.
        if (status.inFlightPackets < this.cwndPackets) this.waitForPace();
        return;
      }
      const packetsPerS = this.packetsPerS;
      const sent = this.sendBurst(this.chosenBurstPackets() ?? 1);
      if (sent === 0) return;
      // Carrying the fraction of a microsecond over keeps fast rates exact.
      const gapUs = Math.min(sent * US_PER_S / packetsPerS, MAX_WAIT_US);
      status.nextSendUs = (status.nextSendUs > nowUs - 1 ? status.nextSendUs : nowUs) + gapUs;
    }
    this.sendBurst(LIMITS.windowPackets + 1);
  }

  /** Sends up to `budget` packets, as far as the window and the data allow; returns how many. */
  private sendBurst(budget: number): number {
    const status = this.status;
    let sent = 0;
    for (; sent < budget && status.inFlightPackets < this.cwndPackets; sent++) {
      if (this.unsentBytes === 0) break;
      if (status.inFlightPackets++ === 0) this.restartSilence();
      const takenBytes = this.takeNewPacketBytes();
      const packet = this.newPacket(status.nextSeq++, takenBytes);
      this.emit(packet);
      // What the controller cut off the packet is still to be sent.
      this.unsentBytes += takenBytes - packet.sizeBytes;
    }
    return sent;
  }

  private settle(packets: number, lostPackets: number): void {
    const status = this.status;
    status.priorInFlightPackets = status.inFlightPackets;
    status.inFlightPackets -= packets;
    status.firstUnackedSeq += packets;
    status.lostPackets = lostPackets;
    status.totalLostPackets += lostPackets;
  }

  private restartSilence(): void {
    const silenceUs = this.controller.silenceUs ?? DEFAULT_SILENCE_US;
    if (!(silenceUs > 0)) throw new Error(`silenceUs is ${silenceUs}`);
    if (silenceUs < Infinity) this.silenceTimer.set(this.status.nowUs + Math.ceil(silenceUs));
  }

  private writeOff(nowUs: number): void {
    if (!this.running) return;
    const status = this.status;
    status.nowUs = nowUs;
    this.settle(status.inFlightPackets, status.inFlightPackets);
    this.controller.onCongestion?.("timeout", status);
    this.resume();
  }
}
