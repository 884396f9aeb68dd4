import type { Clock } from "../engine/clock.ts";
import { Random } from "../engine/random.ts";
import { WIDE } from "../units.ts";
import { Losses } from "./disturbances.ts";
import { Fifo } from "./fifo.ts";
import type { Link, LinkContext, Port } from "./link.ts";
import type { Packet, PacketPool, Sink } from "./packet.ts";
import type { Queue, QueueContext } from "./queue.ts";

/** Watches one hop's packets, for a log or a test. */
export interface Tap {
  arrive?(packet: Packet, nowUs: number): void;
  depart?(packet: Packet, nowUs: number): void;
  drop?(packet: Packet, nowUs: number): void;
}

export interface HopParts {
  clock: Clock;
  pool: PacketPool;
  /** The run's seed and this hop's name, from which its random streams derive. */
  seed: number;
  name: string;
  link(context: LinkContext): Link;
  queue(context: QueueContext): Queue;
  bufferPackets: number;
  pathRttUs: number;
  lossRate: number;
  lossBurstPackets?: number;
  /** Told of each packet that the hop loses. */
  onDrop?(packet: Packet): void;
  tap?: Tap;
}

/** A queue in front of a link. It keeps the books, so that neither of them has to. */
export class Hop implements Port, Sink {
  declare readonly link: Link;
  declare readonly queue: Queue;
  backlogPackets = 0;
  arrivedPackets = 0;
  deliveredPackets = 0;
  deliveredBytes = WIDE;
  drops = 0;
  declare private readonly clock: Clock;
  declare private readonly pool: PacketPool;
  declare private readonly tap: Tap | undefined;
  declare private readonly losses: Losses | undefined;
  declare private readonly onDrop: HopParts["onDrop"];

  constructor(parts: HopParts) {
    const { clock, pool, seed, name } = parts;
    this.deliveredBytes = 0;
    this.clock = clock;
    this.pool = pool;
    this.tap = parts.tap;
    this.onDrop = parts.onDrop;
    this.losses = parts.lossRate > 0
      ? new Losses(new Random(seed, `${name}/loss`), parts.lossRate, parts.lossBurstPackets)
      : undefined;
    this.link = parts.link({
      clock,
      random: new Random(seed, `${name}/link`),
      port: this,
      discard: (packet) => pool.release(packet),
    });
    this.queue = parts.queue({
      bufferPackets: parts.bufferPackets,
      pathRttUs: parts.pathRttUs,
      random: new Random(seed, `${name}/queue`),
      drop: (packet) => {
        this.takeBack(packet);
        this.lose(packet);
      },
      fifo: () => new Fifo(),
      meter: (aheadUs = 0) => this.link.meter(aheadUs),
    });
  }

  accept(packet: Packet, nowUs: number): void {
    if (this.link.defers?.(packet, nowUs)) return;
    this.arrivedPackets++;
    this.tap?.arrive?.(packet, nowUs);
    if (this.losses !== undefined && this.losses.strikes()) return this.lose(packet);
    const wasEmpty = this.backlogPackets++ === 0;
    packet.held = true;
    packet.enqueuedUs = nowUs;
    this.queue.enqueue(packet, nowUs);
    if (wasEmpty && this.backlogPackets > 0) this.link.wake(nowUs);
  }

  take(nowUs: number): Packet | undefined {
    if (this.backlogPackets === 0) return undefined;
    const packet = this.queue.dequeue(nowUs);
    if (packet !== undefined) this.takeBack(packet);
    return packet;
  }

  deliver(packet: Packet, nowUs: number): void {
    this.deliveredPackets++;
    this.deliveredBytes += packet.sizeBytes;
    packet.queuedUs += nowUs - packet.enqueuedUs;
    this.tap?.depart?.(packet, nowUs);
    packet.path[packet.leg++].accept(packet, nowUs);
  }

  lose(packet: Packet): void {
    this.drops++;
    this.onDrop?.(packet);
    this.tap?.drop?.(packet, this.clock.nowUs);
    this.pool.release(packet);
  }

  /** A packet that went on twice would be in two chains at once, and would cut one of them short. */
  private takeBack(packet: Packet): void {
    if (!packet.held) {
      throw new Error("the queue returned or dropped a packet that it did not hold");
    }
    packet.held = false;
    this.backlogPackets--;
  }
}
