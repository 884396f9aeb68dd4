/** w_abc, the window that accelerates and brakes move. */
import { INITIAL_WINDOW_PACKETS, type Status } from "../transport/controller.ts";
import * as units from "../units.ts";
import { AdditiveIncrease, type Mark, markStep } from "./equations.ts";

const { MTU_BYTES } = units;

export interface WindowParams {
  readonly additiveIncrease: boolean;
  readonly minWindowPackets: number;
}

export interface AbcWindow {
  packets: number;
  /** There is no mark if a legacy router overwrote it. */
  onAck(mark: Mark | undefined, status: Status): void;
}

/** Equation 3, with byte counting (§3.1.1 and §6). */
export class PaperWindow implements AbcWindow {
  packets = INITIAL_WINDOW_PACKETS;
  declare private readonly additive: AdditiveIncrease | undefined;
  declare private readonly minPackets: number;

  constructor(params: WindowParams) {
    this.additive = params.additiveIncrease ? new AdditiveIncrease() : undefined;
    this.minPackets = params.minWindowPackets;
  }

  onAck(mark: Mark | undefined, status: Status): void {
    const ackedPackets = status.ackedBytes / MTU_BYTES;
    let window = this.packets;
    if (this.additive !== undefined) window += this.additive.step(window, ackedPackets);
    if (mark !== undefined) window += markStep(mark, ackedPackets);
    this.packets = Math.max(window, this.minPackets);
  }
}
