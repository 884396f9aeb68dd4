import type { Clock, Timer } from "../engine/clock.ts";
import { LIMITS } from "../input/limits.ts";
import { shown } from "../input/params.ts";
import {
  ECN_VALUES,
  type Endpoints,
  isEcn,
  type Packet,
  type PacketPool,
  type Sink,
} from "../net/packet.ts";
import { MTU_BYTES, US_PER_S } from "../units.ts";
import { type Controller, Status, type TransportOptions } from "./controller.ts";

/** An endpoint's attachment to the network. */
export interface Host {
  readonly clock: Clock;
  readonly pool: PacketPool;
  readonly dataPath: readonly Sink[];
  readonly ackPath: readonly Sink[];
  readonly options: TransportOptions;
  /** TCP: absent for no limit. */
  readonly receiveWindowBytes?: number;
  /** TCP: absent to leave it to the controller. `onIgnored` is called if that overrides it. */
  readonly initialWindow?: { readonly packets: number; onIgnored(): void };
}

/** No pacing gap or wake-up lies further ahead than this, so that times stay small integers. */
export const MAX_WAIT_US = 120 * US_PER_S;
export const MAX_WINDOW_PACKETS = LIMITS.windowPackets;

function checkEcn({ ecn }: Packet): void {
  if (!isEcn(ecn)) {
    throw new Error(`onSend set packet.ecn to ${shown(ecn)}; it must be ${ECN_VALUES}`);
  }
}

/** What TCP and UDP senders share: the application's data, the window, pacing and wake-ups. */
export abstract class Sender {
  declare protected readonly host: Host;
  declare protected readonly flow: Endpoints;
  declare readonly controller: Controller;
  readonly status = new Status();
  /** Payload that the application has written and that has not been sent; Infinity if backlogged. */
  protected unsentBytes = 0;
  protected cwndPackets = 0;
  /** False before the flow has begun and after it has stopped. */
  protected running = false;
  private closed = false;
  declare private readonly headerBytes: number;
  declare protected readonly maxPayloadBytes: number;
  declare protected readonly ecn: number;
  declare private readonly label: number;
  declare private readonly stamps: boolean;
  declare private readonly paces: boolean;
  declare private readonly choosesBurst: boolean;
  declare private readonly wakeTimer: Timer | undefined;
  private paceTimer: Timer | undefined = undefined;
  protected packetsPerS = 0;

  constructor(host: Host, flow: Endpoints, controller: Controller, headerBytes: number) {
    this.host = host;
    this.flow = flow;
    this.controller = controller;
    this.headerBytes = headerBytes;
    this.maxPayloadBytes = (host.options.packetBytes ?? MTU_BYTES) - headerBytes;
    this.ecn = host.options.ecn ?? 0;
    this.label = host.options.label ?? 0;
    this.stamps = controller.onSend !== undefined;
    this.choosesBurst = "burstPackets" in controller;
    this.paces = "pacingPacketsPerS" in controller;
    this.wakeTimer = controller.onWake && host.clock.timer((nowUs) => {
      // A timer that went on would keep a finished flow in memory.
      if (this.isFinished) return;
      this.status.nowUs = nowUs;
      controller.onWake!(this.status);
      this.resume();
    });
  }

  abstract start(nowUs: number): void;
  /** Returns the RTT sample that the ACK gives for data, or 0 if it gives none. */
  abstract receiveAck(ack: Packet, nowUs: number): number;
  /** Sends what the window, the pace and the data allow. */
  protected abstract pump(): void;

  /** The application hands over more payload. */
  write(bytes: number, nowUs: number): void {
    this.unsentBytes += bytes;
    this.status.nowUs = nowUs;
    if (this.running) this.pump();
  }

  /** The application will write no more. What it has written is still sent. */
  close(): void {
    this.closed = true;
  }

  /** Whether the flow is closed, and all its data is acknowledged or, over UDP, written off. */
  get isFinished(): boolean {
    return this.closed && this.unsentBytes === 0 &&
      this.status.firstUnackedSeq === this.status.nextSeq;
  }

  /** Discards the data that has not been sent. Lost packets are still retransmitted. */
  discardUnsent(): void {
    this.unsentBytes = 0;
  }

  /** The application has closed the flow for good. */
  stop(): void {
    this.discardUnsent();
  }

  /** Takes the controller's new answers, and sends what they allow. */
  protected resume(): void {
    if (!this.running) return;
    this.readController();
    this.pump();
  }

  protected readController(): void {
    const controller = this.controller;
    const cwndPackets = controller.cwndPackets;
    if (!(cwndPackets >= 0)) throw new Error(`cwndPackets is ${cwndPackets}`);
    this.cwndPackets = cwndPackets;
    if (this.paces) {
      const packetsPerS = controller.pacingPacketsPerS ?? 0;
      if (!(packetsPerS >= 0)) throw new Error(`pacingPacketsPerS is ${packetsPerS}`);
      this.packetsPerS = packetsPerS;
    }
    if (this.wakeTimer !== undefined) this.scheduleWake(this.wakeTimer);
  }

  /** Takes one packet's payload from the application, and returns the packet's size. */
  protected takeNewPacketBytes(): number {
    const status = this.status;
    if (status.nextSeq - status.firstUnackedSeq >= MAX_WINDOW_PACKETS) {
      throw new Error(`more than ${MAX_WINDOW_PACKETS} packets are outstanding`);
    }
    const full = this.unsentBytes >= this.maxPayloadBytes;
    const payloadBytes = full ? this.maxPayloadBytes : this.unsentBytes | 0;
    this.unsentBytes -= payloadBytes;
    return payloadBytes + this.headerBytes;
  }

  protected newPacket(seq: number, sizeBytes: number): Packet {
    const packet = this.host.pool.take(this.flow, this.host.dataPath, sizeBytes);
    packet.seq = seq;
    packet.sentUs = this.status.nowUs;
    return packet;
  }

  protected emit(packet: Packet, ecn = this.ecn): void {
    packet.ecn = ecn;
    packet.label = this.label;
    this.status.totalSentPackets++;
    if (this.stamps) {
      this.controller.onSend!(packet, this.status);
      if (packet.ecn !== ecn) checkEcn(packet);
      this.readController();
    }
    packet.path[packet.leg++].accept(packet, this.status.nowUs);
  }

  private scheduleWake(timer: Timer): void {
    const atUs = this.controller.wakeAtUs ?? Infinity;
    const nowUs = this.status.nowUs;
    if (Number.isNaN(atUs)) throw new Error("wakeAtUs is NaN");
    if (atUs === Infinity) timer.cancel();
    else timer.set(Math.max(nowUs, Math.ceil(atUs)));
  }

  protected chosenBurstPackets(): number | undefined {
    return this.choosesBurst ? this.controller.burstPackets : undefined;
  }

  protected waitForPace(): void {
    this.paceTimer ??= this.host.clock.timer((nowUs) => {
      this.status.nowUs = nowUs;
      if (this.running) this.pump();
    });
    this.paceTimer.set(Math.ceil(this.status.nextSendUs));
  }
}
