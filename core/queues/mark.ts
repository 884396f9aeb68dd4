import { CE, NOT_ECT, type Packet } from "../net/packet.ts";

/** Sets Congestion Experienced on an ECN-capable packet, and returns whether it was one. */
export function mark(packet: Packet): boolean {
  if (packet.ecn === NOT_ECT) return false;
  packet.ecn = CE;
  return true;
}
