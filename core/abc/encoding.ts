/** How accelerates and brakes travel in the ECN bits, and come back in TCP's flags (§4.2, §6). */
import { CE, ECT0, ECT1, type Packet } from "../net/packet.ts";
import type { Echo } from "../transport/controller.ts";
import type { Mark } from "./equations.ts";

/** The flow label by which a router knows an ABC packet (§4.3). */
export const ABC_LABEL = 0xabc;

/** Senders mark every packet accelerate, in both encodings. */
export const ACCELERATE = ECT1;

export interface Encoding {
  /** The ECN bits of a brake. */
  readonly brake: number;
  /** Whether CE, and so ECN-Echo, still means that a legacy router is congested. */
  readonly keepsEcn: boolean;
  /** The mark that an ACK echoes; none if a legacy router overwrote it. */
  read(ack: Packet): Mark | undefined;
}

export const ENCODINGS: Readonly<Record<string, Encoding>> = {
  /** Brake is the other ECN-capable codepoint, and the historic NS flag echoes accelerates. */
  standard: {
    brake: ECT0,
    keepsEcn: true,
    read: (ack) => ack.ece ? undefined : ack.ns ? "accelerate" : "brake",
  },
  /** Behind a proxy there is no legacy router, so brake can be CE and come back as ECN-Echo. */
  proxied: {
    brake: CE,
    keepsEcn: false,
    read: (ack) => ack.ece ? "brake" : "accelerate",
  },
};

/**
 * The receiver: DCTCP's state machine, by which all packets under one delayed ACK have one mark.
 * When the mark changes, the pending packet is first acknowledged under the old one.
 */
export class MarkEcho implements Echo {
  declare readonly encoding: Encoding;
  private ecn = ACCELERATE;

  constructor(encoding: Encoding) {
    this.encoding = encoding;
  }

  flushesBefore(packet: Packet): boolean {
    return packet.ecn !== this.ecn;
  }

  onData(packet: Packet): void {
    this.ecn = packet.ecn;
  }

  fill(ack: Packet): void {
    ack.ece = this.ecn === CE;
    ack.ns = this.encoding.keepsEcn && this.ecn === ACCELERATE;
  }
}
