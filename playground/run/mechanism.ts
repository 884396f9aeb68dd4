/** Records what an ABC router decides: its target rate and its marks. */
import { AuthorsRouter } from "../../core/abc/authors/router.ts";
import { DualQueue } from "../../core/abc/dual_queue.ts";
import { MarkingQueue, type RouterWatcher } from "../../core/abc/marking_queue.ts";
import type { Packet } from "../../core/net/packet.ts";
import type { Queue } from "../../core/net/queue.ts";
import { msToUs, sToUs, US_PER_S } from "../../core/units.ts";
import type { Stretch } from "../state.ts";

/** No more single marks are kept than this, so memory does not grow with the link's rate. */
export const MAX_MARKS = 2000;

/** Every mark from `fromS` until just before `untilS`, by the time at which the router set it. */
export interface Marks {
  readonly fromS: number;
  readonly untilS: number;
  readonly acceleratesS: readonly number[];
  readonly brakesS: readonly number[];
}

/** Its bins are those of the run's `Series`. */
export interface Mechanism {
  readonly binMs: number;
  /** The authors' router has a target of its own, which is not Equation 1's. */
  readonly isAuthors: boolean;
  /** In a dual queue, the target is for ABC's share of the link. */
  readonly isDual: boolean;
  /** The indexes of the flows whose packets it marked. */
  readonly flows: readonly number[];
  /** The mean of the targets that it computed in each bin; NaN if it computed none. */
  readonly targetMbps: Float64Array;
  readonly accelerates: Uint32Array;
  readonly brakes: Uint32Array;
  readonly marks: Marks;
}

export function covers({ fromS, untilS }: Marks, stretch: Stretch): boolean {
  return fromS <= stretch.fromS && stretch.fromS + stretch.spanS < untilS;
}

/** Whether the single marks of `stretch` are missing, and another run might keep them all. */
export function lacksMarks(mechanism: Mechanism, stretch: Stretch): boolean {
  const { marks, binMs, accelerates, brakes } = mechanism, { fromS, spanS } = stretch;
  if (marks.fromS === fromS || covers(marks, stretch)) return false;
  const [first, end] = [
    Math.ceil(1000 * fromS / binMs),
    Math.floor(1000 * (fromS + spanS) / binMs),
  ];
  let count = 0;
  for (let bin = first; bin < end; bin++) count += accelerates[bin] + brakes[bin];
  return count <= MAX_MARKS;
}

interface Wanted {
  readonly durationS: number;
  readonly binMs: number;
  readonly marksFromS: number;
}

export class MechanismRecorder implements RouterWatcher {
  private readonly binUs: number;
  private readonly fromUs: number;
  private readonly targetSumsMbps: Float64Array;
  private readonly targets: Uint32Array;
  private readonly accelerates: Uint32Array;
  private readonly brakes: Uint32Array;
  private readonly isMarked: boolean[] = [];
  private readonly acceleratesS: number[] = [];
  private readonly brakesS: number[] = [];
  private untilS = Infinity;

  /** Undefined unless `queue` is an ABC router, or holds one. */
  static watching(queue: Queue, wanted: Wanted): MechanismRecorder | undefined {
    const router = queue instanceof DualQueue ? queue.abc : queue;
    if (!(router instanceof MarkingQueue)) return undefined;
    const kind = { isAuthors: router instanceof AuthorsRouter, isDual: router !== queue };
    return router.watcher = new MechanismRecorder(wanted, kind);
  }

  private constructor(
    private readonly wanted: Wanted,
    private readonly kind: Pick<Mechanism, "isAuthors" | "isDual">,
  ) {
    this.binUs = msToUs(wanted.binMs);
    this.fromUs = sToUs(wanted.marksFromS);
    const bins = Math.ceil(sToUs(wanted.durationS) / this.binUs);
    this.targetSumsMbps = new Float64Array(bins);
    this.targets = new Uint32Array(bins);
    this.accelerates = new Uint32Array(bins);
    this.brakes = new Uint32Array(bins);
  }

  /** A negative target counts as 0, as it does in Equation 2. */
  onTarget(targetMbps: number, nowUs: number): void {
    const bin = this.binAt(nowUs);
    this.targetSumsMbps[bin] += Math.max(targetMbps, 0);
    this.targets[bin]++;
  }

  onMark(packet: Packet, isAccelerate: boolean, nowUs: number): void {
    (isAccelerate ? this.accelerates : this.brakes)[this.binAt(nowUs)]++;
    this.isMarked[packet.flow.index] = true;
    if (nowUs < this.fromUs || this.untilS < Infinity) return;
    const { acceleratesS, brakesS } = this;
    if (acceleratesS.length + brakesS.length === MAX_MARKS) this.untilS = nowUs / US_PER_S;
    else (isAccelerate ? acceleratesS : brakesS).push(nowUs / US_PER_S);
  }

  result(): Mechanism {
    const { wanted, accelerates, brakes, untilS, acceleratesS, brakesS } = this;
    return {
      ...this.kind,
      binMs: wanted.binMs,
      flows: Object.keys(this.isMarked).map(Number),
      targetMbps: this.targetSumsMbps.map((sumMbps, bin) => sumMbps / this.targets[bin]),
      accelerates,
      brakes,
      marks: { fromS: wanted.marksFromS, untilS, acceleratesS, brakesS },
    };
  }

  /** A bin includes its end, and not its start. */
  private binAt(nowUs: number): number {
    return Math.max(0, Math.ceil(nowUs / this.binUs) - 1);
  }
}
