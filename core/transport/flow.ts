import type { Endpoints, Packet } from "../net/packet.ts";
import type { Controller, Echo } from "./controller.ts";
import { PlainEcho, type Receiver, UdpReceiver } from "./receiver.ts";
import type { Host, Sender } from "./sender.ts";
import { TcpReceiver } from "./tcp_receiver.ts";
import { TcpSender } from "./tcp_sender.ts";
import { UdpSender } from "./udp_sender.ts";

/** Takes note of each data packet that arrives, of the payload it made readable, and of RTTs. */
export interface ArrivalLog {
  record(packet: Packet, readableBytes: number, nowUs: number): void;
  recordRtt(rttUs: number): void;
}

/** Follows one flow's data packets, to time its messages. */
export interface Delivery {
  arrive(packet: Packet, readableBytes: number, nowUs: number): void;
  /** Needed only where what is lost is not sent again. */
  send?(packet: Packet): void;
  drop?(packet: Packet): void;
}

export interface FlowParts {
  id: number;
  index: number;
  host: Host;
  controller: Controller;
  echo?: Echo;
  log: ArrivalLog;
  delivery?: Delivery;
}

/** A sender and its receiver. Only packets and timers refer to it, so a finished flow is freed. */
export class Flow implements Endpoints {
  declare readonly id: number;
  declare readonly index: number;
  declare readonly sender: Sender;
  declare readonly delivery: Delivery | undefined;
  declare private readonly receiver: Receiver;
  declare readonly host: Host;
  declare private readonly log: ArrivalLog;

  constructor({ id, index, host, controller, echo = new PlainEcho(), log, delivery }: FlowParts) {
    const udp = host.options.protocol === "udp";
    this.id = id;
    this.index = index;
    this.sender = new (udp ? UdpSender : TcpSender)(host, this, controller);
    this.receiver = new (udp ? UdpReceiver : TcpReceiver)(host, this, echo);
    this.host = host;
    this.log = log;
    this.delivery = delivery;
  }

  receiveData(packet: Packet, nowUs: number): void {
    const readableBytes = this.receiver.receive(packet, nowUs);
    this.log.record(packet, readableBytes, nowUs);
    this.delivery?.arrive(packet, readableBytes, nowUs);
    this.host.pool.release(packet);
  }

  receiveAck(packet: Packet, nowUs: number): void {
    const rttUs = this.sender.receiveAck(packet, nowUs);
    if (rttUs > 0) this.log.recordRtt(rttUs);
    this.host.pool.release(packet);
  }
}

/** Where there are reverse flows, data and ACKs cross the same hops. */
export function isData(packet: Packet): boolean {
  return packet.path === (packet.flow as Flow).host.dataPath;
}
