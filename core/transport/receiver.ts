import type { Timer } from "../engine/clock.ts";
import { CE, type Endpoints, forward, type Packet } from "../net/packet.ts";
import { TCP_HEADER_BYTES, UDP_HEADER_BYTES } from "../units.ts";
import type { Echo } from "./controller.ts";
import type { Host } from "./sender.ts";

export interface Receiver {
  /** Returns the payload that this packet lets the application read. */
  receive(packet: Packet, nowUs: number): number;
}

/** Echoes the latest `feedback` and `tag`, and CE as in RFC 3168: until the sender says CWR. */
export class PlainEcho implements Echo {
  private feedback = Infinity;
  private tag = 0;
  private congested = false;

  onData(packet: Packet): void {
    this.feedback = packet.feedback;
    this.tag = packet.tag;
    this.congested = packet.ecn === CE || (this.congested && !packet.cwr);
  }

  fill(ack: Packet): void {
    ack.feedback = this.feedback;
    ack.tag = this.tag;
    ack.ece = this.congested;
  }
}

/** Acknowledges each packet, or on the ticks of the scheme's echo. ACKs are as large as TCP's. */
export class UdpReceiver implements Receiver {
  declare readonly host: Host;
  declare readonly flow: Endpoints;
  declare readonly echo: Echo;
  declare private readonly tickTimer: Timer | undefined;
  private seq = 0;
  private sentUs = 0;
  private sizeBytes = 0;

  constructor(host: Host, flow: Endpoints, echo: Echo) {
    this.host = host;
    this.flow = flow;
    this.echo = echo;
    if (echo.tickUs === undefined) return;
    this.tickTimer = host.clock.timer((nowUs) => {
      if (echo.onTick?.(nowUs)) this.acknowledge(nowUs);
      this.scheduleTick(this.tickTimer!, nowUs);
    });
  }

  receive(packet: Packet, nowUs: number): number {
    // An ACK that stands for several packets names the highest.
    if (this.tickTimer === undefined || packet.seq >= this.seq) {
      this.seq = packet.seq;
      this.sentUs = packet.sentUs;
      this.sizeBytes = packet.sizeBytes;
    }
    this.echo.onData(packet, nowUs);
    if (this.tickTimer === undefined) this.acknowledge(nowUs);
    else this.scheduleTick(this.tickTimer, nowUs);
    return Math.max(0, packet.sizeBytes - UDP_HEADER_BYTES);
  }

  /** A tick that is already pending is only ever brought forward. */
  private scheduleTick(timer: Timer, nowUs: number): void {
    const atUs = nowUs + this.echo.tickUs!;
    if (atUs < (timer.isSet ? timer.dueUs : Infinity)) timer.set(atUs);
  }

  private acknowledge(nowUs: number): void {
    const ack = this.host.pool.take(this.flow, this.host.ackPath, TCP_HEADER_BYTES);
    ack.seq = this.seq;
    ack.sentUs = this.sentUs;
    ack.ackedBytes = this.sizeBytes;
    this.echo.fill(ack, nowUs);
    forward(ack, nowUs);
  }
}
