/** The flows' shares while all of them run. Over a whole run, a flow that starts late gets less. */
import type { Tap } from "../../core/net/hop.ts";
import type { Packet } from "../../core/net/packet.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import { isData } from "../../core/transport/flow.ts";
import { sToUs } from "../../core/units.ts";
import { sum } from "../../pipelines/tables/stats.ts";

export interface Overlap {
  /** The last start and the first stop. */
  readonly fromS: number;
  readonly untilS: number;
  /** Each flow's share of the bytes that crossed the bottleneck in that time, over all repeats. */
  readonly shares: readonly number[];
}

export class OverlapMeter implements Tap {
  private readonly bytes: number[];
  private readonly fromUs: number;
  private readonly untilUs: number;

  /** Undefined if all flows run throughout, or if they never all run at once. */
  static of({ flows: all, durationS }: Scenario): OverlapMeter | undefined {
    // Reverse flows come last, and only their ACKs cross the bottleneck.
    const flows = all.filter(({ reverse }) => !reverse);
    const fromS = flows.reduce((last, { startS = 0 }) => Math.max(last, startS), 0);
    const untilS = flows.reduce((first, { stopS = first }) => Math.min(first, stopS), durationS);
    const isPart = fromS < untilS && untilS - fromS < durationS;
    return isPart ? new OverlapMeter(fromS, untilS, flows.length) : undefined;
  }

  private constructor(
    private readonly fromS: number,
    private readonly untilS: number,
    flows: number,
  ) {
    this.bytes = new Array(flows).fill(0);
    this.fromUs = sToUs(fromS);
    this.untilUs = sToUs(untilS);
  }

  depart(packet: Packet, nowUs: number): void {
    if (nowUs <= this.fromUs || nowUs > this.untilUs || !isData(packet)) return;
    this.bytes[packet.flow.index] += packet.sizeBytes;
  }

  result(): Overlap {
    const { fromS, untilS, bytes } = this, totalBytes = sum(bytes);
    return { fromS, untilS, shares: bytes.map((each) => each / totalBytes) };
  }
}
