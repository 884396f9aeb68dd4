/**
 * RCP's weights, the rival of §4.3: each queue's weight follows its number of flows, as a Zombie
 * List estimates it. The constants are those of weighted_packet_queue.cc in prateshg/ABC-NSDI2020.
 */
import type { Random } from "../engine/random.ts";
import type { Packet } from "../net/packet.ts";
import {
  ABC_QUEUE,
  AVERAGE_GAIN,
  INITIAL_WEIGHT,
  Leash,
  OTHER_QUEUE,
  type QueueIndex,
  type Weighting,
} from "./weighting.ts";

const ZOMBIES = 1000;
/** The chance that an arrival replaces the entry that it failed to match. */
const REPLACE_CHANCE = 0.25;
/** The maximum change in the weights at one departure. */
const WEIGHT_STEP = 0.001;

/** A sample of recent packets' flows. An arrival matches a random entry with chance Σ share². */
export class ZombieList {
  declare readonly random: Random;
  private readonly flowIds = new Float64Array(ZOMBIES);
  private length = 0;
  private hitRate = 1;

  constructor(random: Random) {
    this.random = random;
  }

  /** Exact for equal flows. Traffic in tiny flows adds to it far less than their number. */
  get flows(): number {
    return 1 / this.hitRate;
  }

  add(flowId: number): void {
    if (this.length < ZOMBIES) {
      this.flowIds[this.length++] = flowId;
      return;
    }
    const slot = this.random.below(ZOMBIES);
    const hit = this.flowIds[slot] === flowId;
    if (!hit && this.random.uniform() < REPLACE_CHANCE) this.flowIds[slot] = flowId;
    this.hitRate += AVERAGE_GAIN * (Number(hit) - this.hitRate);
  }
}

export class ZombieWeighting implements Weighting {
  abcWeight = INITIAL_WEIGHT;
  declare private readonly lists: readonly ZombieList[];
  private readonly leash = new Leash();

  constructor(random: Random) {
    this.lists = [new ZombieList(random), new ZombieList(random)];
  }

  onArrival(queue: QueueIndex, packet: Packet): void {
    this.lists[queue].add(packet.flow.id);
  }

  /** Moves weight to the queue whose flows seem to get less each. */
  onDeparture(queue: QueueIndex): void {
    const otherWeight = 1 - this.abcWeight;
    const abcEach = this.abcWeight / this.lists[ABC_QUEUE].flows;
    const otherEach = otherWeight / this.lists[OTHER_QUEUE].flows;
    const wanted = otherWeight + WEIGHT_STEP * (abcEach - otherEach) / (abcEach + otherEach);
    this.abcWeight = this.leash.abcWeight(wanted, queue);
  }
}
