/** A receiver's out-of-order queue, and the SACK blocks that report it (RFC 2018). */
import type { Packet } from "../net/packet.ts";

/** Beside the timestamp option there is room for three blocks; Linux remembers a fourth. */
const MAX_SACK_BLOCKS = 3;
const REMEMBERED_BLOCKS = 4;
const OPTION_BYTES = 4;
const BLOCK_BYTES = 8;

export interface SackBlock {
  startSeq: number;
  endSeq: number;
  payloadBytes: number;
}

export class OutOfOrderQueue {
  heldBytes = 0;
  /** In rising order. */
  private readonly blocks: SackBlock[] = [];
  /** The most recently changed first. */
  private readonly recent: SackBlock[] = [];

  get isEmpty(): boolean {
    return this.blocks.length === 0;
  }

  holds(seq: number): boolean {
    const index = this.indexAtOrBelow(seq);
    return index >= 0 && seq < this.blocks[index].endSeq;
  }

  /** Whether the packet would push a block that an ACK has yet to report out of the first two. */
  displaces(seq: number): boolean {
    const recent = this.recent;
    return recent.length >= 2 && !touches(recent[0], seq) && !touches(recent[1], seq);
  }

  /** Takes in a packet, which may be a duplicate, and makes its block the first to be reported. */
  add(seq: number, payloadBytes: number): void {
    const blocks = this.blocks;
    let index = this.indexAtOrBelow(seq);
    if (index < 0 || blocks[index].endSeq < seq) {
      blocks.splice(++index, 0, { startSeq: seq, endSeq: seq, payloadBytes: 0 });
    }
    const block = blocks[index];
    if (block.endSeq === seq) {
      block.endSeq++;
      block.payloadBytes += payloadBytes;
      this.heldBytes += payloadBytes;
    }
    if (index + 1 < blocks.length && blocks[index + 1].startSeq === block.endSeq) {
      const [next] = blocks.splice(index + 1, 1);
      block.endSeq = next.endSeq;
      block.payloadBytes += next.payloadBytes;
      this.forget(next);
    }
    if (this.recent.length > 0 && this.recent[0] === block) return;
    this.forget(block);
    if (this.recent.unshift(block) > REMEMBERED_BLOCKS) this.recent.pop();
  }

  /** Gives up the lowest block, if it starts at `seq`. */
  takeAt(seq: number): SackBlock | undefined {
    if (this.isEmpty || this.blocks[0].startSeq !== seq) return undefined;
    const block = this.blocks.shift()!;
    this.heldBytes -= block.payloadBytes;
    this.forget(block);
    return block;
  }

  /** Writes the SACK option. A D-SACK takes one of its blocks. */
  report(ack: Packet): void {
    const taken = ack.dsack >= 0 ? 1 : 0;
    const count = Math.min(this.recent.length, MAX_SACK_BLOCKS - taken);
    if (count + taken > 0) ack.sizeBytes += OPTION_BYTES + BLOCK_BYTES * (count + taken);
    for (let i = 0; i < count; i++) {
      const sacks = ack.sacks ??= [0, 0, 0, 0, 0, 0];
      sacks[ack.sackLength++] = this.recent[i].startSeq;
      sacks[ack.sackLength++] = this.recent[i].endSeq;
    }
  }

  private forget(block: SackBlock): void {
    const index = this.recent.indexOf(block);
    if (index >= 0) this.recent.splice(index, 1);
  }

  /** The last block that starts at or below `seq`, or -1. */
  private indexAtOrBelow(seq: number): number {
    let low = 0;
    for (let high = this.blocks.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.blocks[middle].startSeq <= seq) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}

function touches(block: SackBlock, seq: number): boolean {
  return block.startSeq <= seq + 1 && seq <= block.endSeq;
}
