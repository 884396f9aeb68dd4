import { TCP_HEADER_BYTES } from "../units.ts";
import type { Status } from "./controller.ts";
import { GSO_MAX_PACKETS } from "./tso.ts";

/**
 * A receive window of fixed size, as the sender sees it (`snd_wnd`). The application reads at once,
 * so the window always reaches equally far past the cumulative ACK.
 */
export class SendWindow {
  readonly packets: number;
  /** Linux fills an skb to half the window, and pushes every second one (forced_push). */
  readonly pushPackets: number;
  private readonly maxPayloadBytes: number;
  private roomBytes: number;

  constructor(bytes: number, maxPayloadBytes: number) {
    // A window that is smaller than a scheme's packets must still let one go.
    this.roomBytes = Math.max(bytes, maxPayloadBytes);
    this.maxPayloadBytes = maxPayloadBytes;
    this.packets = this.roomBytes / maxPayloadBytes;
    this.pushPackets = Math.min(GSO_MAX_PACKETS, 2 * Math.max(1, this.packets >> 1));
  }

  /** How many new packets fit. A last one that is not full counts if all of `unsentBytes` fits. */
  roomPackets(unsentBytes: number): number {
    const packets = Math.floor(this.roomBytes / this.maxPayloadBytes);
    return unsentBytes <= this.roomBytes ? packets + 1 : packets;
  }

  onSend(sizeBytes: number): void {
    this.roomBytes -= sizeBytes - TCP_HEADER_BYTES;
  }

  onAck({ advancedBytes, advancedPackets }: Status): void {
    this.roomBytes += advancedBytes - advancedPackets * TCP_HEADER_BYTES;
  }
}
