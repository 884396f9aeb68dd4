/** What a receiver holds above a hole, and which of it the next SACK option reports. */
import type { Packet } from "../net/packet.ts";

/** Beside the timestamp option there is room for three blocks; Linux remembers a fourth. */
const MAX_SACK_BLOCKS = 3;
const REMEMBERED_BLOCKS = 4;
const OPTION_BYTES = 4;
const BLOCK_BYTES = 8;

/** A run of packets. */
export interface Island {
  startSeq: number;
  endSeq: number;
  payloadBytes: number;
}

export class Islands {
  heldBytes = 0;
  /** In rising order. */
  private readonly islands: Island[] = [];
  /** The most recently changed first. */
  private readonly recent: Island[] = [];

  get isEmpty(): boolean {
    return this.islands.length === 0;
  }

  holds(seq: number): boolean {
    const index = this.indexAtOrBelow(seq);
    return index >= 0 && seq < this.islands[index].endSeq;
  }

  /** Whether the packet would push a block that an ACK has yet to report out of the first two. */
  displaces(seq: number): boolean {
    const recent = this.recent;
    return recent.length >= 2 && !touches(recent[0], seq) && !touches(recent[1], seq);
  }

  /** Takes in a packet, which may be a duplicate, and makes its island the first to be reported. */
  add(seq: number, payloadBytes: number): void {
    const islands = this.islands;
    let index = this.indexAtOrBelow(seq);
    if (index < 0 || islands[index].endSeq < seq) {
      islands.splice(++index, 0, { startSeq: seq, endSeq: seq, payloadBytes: 0 });
    }
    const island = islands[index];
    if (island.endSeq === seq) {
      island.endSeq++;
      island.payloadBytes += payloadBytes;
      this.heldBytes += payloadBytes;
    }
    if (index + 1 < islands.length && islands[index + 1].startSeq === island.endSeq) {
      const [next] = islands.splice(index + 1, 1);
      island.endSeq = next.endSeq;
      island.payloadBytes += next.payloadBytes;
      this.forget(next);
    }
    if (this.recent.length > 0 && this.recent[0] === island) return;
    this.forget(island);
    if (this.recent.unshift(island) > REMEMBERED_BLOCKS) this.recent.pop();
  }

  /** Gives up the lowest island, if it starts at `seq`. */
  takeAt(seq: number): Island | undefined {
    if (this.isEmpty || this.islands[0].startSeq !== seq) return undefined;
    const island = this.islands.shift()!;
    this.heldBytes -= island.payloadBytes;
    this.forget(island);
    return island;
  }

  /** Writes the SACK option. A D-SACK takes one of its blocks. */
  report(ack: Packet): void {
    const taken = ack.dsack >= 0 ? 1 : 0;
    const blocks = Math.min(this.recent.length, MAX_SACK_BLOCKS - taken);
    if (blocks + taken > 0) ack.sizeBytes += OPTION_BYTES + BLOCK_BYTES * (blocks + taken);
    for (let i = 0; i < blocks; i++) {
      const sacks = ack.sacks ??= [0, 0, 0, 0, 0, 0];
      sacks[ack.sackLength++] = this.recent[i].startSeq;
      sacks[ack.sackLength++] = this.recent[i].endSeq;
    }
  }

  private forget(island: Island): void {
    const index = this.recent.indexOf(island);
    if (index >= 0) this.recent.splice(index, 1);
  }

  /** The last island that starts at or below `seq`, or -1. */
  private indexAtOrBelow(seq: number): number {
    let low = 0;
    for (let high = this.islands.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.islands[middle].startSeq <= seq) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}

function touches(island: Island, seq: number): boolean {
  return island.startSeq <= seq + 1 && seq <= island.endSeq;
}
