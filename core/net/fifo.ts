import type { Packet } from "./packet.ts";

/** An unbounded first-in first-out ring of packets. */
export class Fifo {
  /** How many packets it holds. */
  packets = 0;
  /** The sum of their sizes. */
  bytes = 0;
  private ring: (Packet | undefined)[] = new Array(16).fill(undefined);
  private head = 0;

  /** Adds a packet at the tail. */
  push(packet: Packet): void {
    if (this.packets === this.ring.length) this.grow();
    this.ring[(this.head + this.packets++) & (this.ring.length - 1)] = packet;
    this.bytes += packet.sizeBytes;
  }

  /** The packet at the head, which stays there. */
  peek(): Packet | undefined {
    return this.packets === 0 ? undefined : this.ring[this.head];
  }

  /** Removes the packet at the head. */
  shift(): Packet | undefined {
    if (this.packets === 0) return undefined;
    const packet = this.ring[this.head]!;
    this.head = (this.head + 1) & (this.ring.length - 1);
    this.packets--;
    this.bytes -= packet.sizeBytes;
    return packet;
  }

  /** Doubles the ring. */
  private grow(): void {
    const old = this.ring;
    this.ring = old.slice(this.head).concat(old.slice(0, this.head), old);
    this.head = 0;
  }
}
