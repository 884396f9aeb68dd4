/** How long transfers and messages take. Both are called messages here. */
import type { Packet } from "../net/packet.ts";
import type { Delivery } from "../transport/flow.ts";
import { UDP_HEADER_BYTES, US_PER_MS } from "../units.ts";
import { DelayHistogram } from "./histogram.ts";
import type { Completion, Distribution, FlowResult } from "./result.ts";

/** Flows of varying size are also counted in classes, which end at these sizes. */
const CLASS_BYTES = [1e4, 1e5, 1e6, 1e7, Infinity];

/** Messages whose times are taken together. */
class MessageClass {
  started = 0;
  lost = 0;
  /** The streams that have a message on its way. A Set would leave garbage that V8 is slow to free. */
  readonly busy: Stream[] = [];
  readonly endUs: number;
  private readonly times = new DelayHistogram();
  /** 1, unless the run is too long for the histogram's range. */
  private readonly unitUs: number;

  constructor(endUs: number) {
    this.endUs = endUs;
    this.unitUs = Math.ceil(endUs / DelayHistogram.maxUs);
  }

  complete(tookUs: number): void {
    this.times.add(Math.round(tookUs / this.unitUs));
  }

  /** Adds the messages of `other`, except those on their way. */
  merge(other: MessageClass): void {
    this.started += other.started;
    this.lost += other.lost;
    this.times.merge(other.times);
  }

  /** Call once, when the run has ended. */
  result(): Completion {
    const completed = this.times.count;
    const medianUs = this.times.quantileUs(0.5) * this.unitUs;
    let overdue = 0;
    for (const stream of this.busy) overdue += stream.madeBefore(this.endUs - (medianUs || 0));
    return {
      started: this.started,
      completed,
      lost: this.lost,
      overdue,
      medianCompletionMs: medianUs / US_PER_MS,
      p95CompletionMs: this.times.quantileUs(0.95) * this.unitUs / US_PER_MS,
    };
  }

  distribution(): Distribution {
    return this.times.entries().map(([units, count]) => [units * this.unitUs / US_PER_MS, count]);
  }
}

/** The messages of one entry of a scenario's `flows`. */
export class Completions {
  private readonly classes: MessageClass[];

  constructor(endUs: number, sizesVary: boolean) {
    this.classes = (sizesVary ? CLASS_BYTES : [Infinity]).map(() => new MessageClass(endUs));
  }

  classOf(bytes: number): MessageClass {
    if (this.classes.length === 1) return this.classes[0];
    return this.classes[CLASS_BYTES.findIndex((maxBytes) => bytes <= maxBytes)];
  }

  /** Call once, when the run has ended. */
  result(): Completion & Pick<FlowResult, "bySize"> {
    const results = this.classes.map((each) => each.result());
    if (results.length === 1) return results[0];
    return {
      ...this.all().result(),
      overdue: results.reduce((sum, { overdue }) => sum + overdue, 0),
      bySize: results.map((result, i) => (
        { aboveBytes: CLASS_BYTES[i - 1] ?? 0, upToBytes: CLASS_BYTES[i], ...result }
      )),
    };
  }

  distribution(): Distribution {
    return this.all().distribution();
  }

  private all(): MessageClass {
    const all = new MessageClass(this.classes[0].endUs);
    for (const each of this.classes) all.merge(each);
    return all;
  }
}

/**
 * The messages of one flow, which are all of one size. It keeps no list of those that wait, which
 * would grow without end behind a slow link: `nextMadeUs` tells their times again, in order.
 */
export class Stream implements Delivery {
  protected readonly all: MessageClass;
  protected readonly messageBytes: number;
  private readonly nextMadeUs: () => number;
  /** Messages that are made and whose time has not been taken from `nextMadeUs`. */
  protected waiting = 0;
  private unsettled = 0;
  /** Its index among the busy streams. */
  private slot = 0;
  private readBytes = 0;

  constructor(completions: Completions, messageBytes: number, nextMadeUs: () => number) {
    this.all = completions.classOf(messageBytes);
    this.messageBytes = messageBytes;
    this.nextMadeUs = nextMadeUs;
  }

  /** One that is made at the run's last instant is not counted. */
  make(nowUs: number): void {
    if (nowUs < this.all.endUs) this.all.started++;
    this.waiting++;
    if (this.unsettled++ === 0) this.slot = this.all.busy.push(this) - 1;
  }

  arrive(_: Packet, readableBytes: number, nowUs: number): void {
    this.readBytes += readableBytes;
    while (this.readBytes >= this.messageBytes && this.waiting > 0) {
      this.readBytes -= this.messageBytes;
      this.all.complete(nowUs - this.takeMadeUs());
      this.settle();
    }
  }

  /** How many of the unsettled messages were made before `timeUs`. It uses their times up. */
  madeBefore(timeUs: number): number {
    let count = 0;
    while (this.waiting > 0 && this.takeMadeUs() < timeUs) count++;
    return count;
  }

  protected takeMadeUs(): number {
    this.waiting--;
    return this.nextMadeUs();
  }

  protected settle(): void {
    if (--this.unsettled > 0) return;
    const last = this.all.busy.pop()!;
    if (last === this) return;
    last.slot = this.slot;
    this.all.busy[this.slot] = last;
  }
}

/** Where in its stream each datagram begins. Packets are recycled, so this does not grow. */
const offsets = new WeakMap<Packet, number>();

/** Over UDP a message is complete when all its bytes have arrived, and lost if any is dropped. */
export class DatagramStream extends Stream {
  /** The messages that are partly sent or on their way, by number. */
  private readonly open = new Map<number, { madeUs: number; missingBytes: number }>();
  private opened = 0;
  private sentBytes = 0;

  send(packet: Packet): void {
    offsets.set(packet, this.sentBytes);
    this.sentBytes += payloadOf(packet);
    while (this.opened * this.messageBytes < this.sentBytes && this.waiting > 0) {
      this.open.set(this.opened++, { madeUs: this.takeMadeUs(), missingBytes: this.messageBytes });
    }
  }

  override arrive(packet: Packet, _: number, nowUs: number): void {
    this.account(packet, nowUs);
  }

  drop(packet: Packet): void {
    this.account(packet, undefined);
  }

  override madeBefore(timeUs: number): number {
    const open = [...this.open.values()].filter(({ madeUs }) => madeUs < timeUs);
    return open.length + super.madeBefore(timeUs);
  }

  private account(packet: Packet, arrivedUs: number | undefined): void {
    let from = offsets.get(packet)!;
    const end = from + payloadOf(packet);
    for (let number = Math.floor(from / this.messageBytes); from < end; number++) {
      const bytes = Math.min(end, (number + 1) * this.messageBytes) - from;
      from += bytes;
      const message = this.open.get(number);
      if (message === undefined) continue;
      if (arrivedUs === undefined) this.all.lost++;
      else if ((message.missingBytes -= bytes) > 0) continue;
      else this.all.complete(arrivedUs - message.madeUs);
      this.open.delete(number);
      this.settle();
    }
  }
}

function payloadOf(packet: Packet): number {
  return Math.max(0, packet.sizeBytes - UDP_HEADER_BYTES);
}
