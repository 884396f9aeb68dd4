/** Verus's delay profile: the RTT that each window has met, and the curve fitted through them. */
import { PenalisedSpline } from "./spline.ts";

/** The profile and the search along its curve stop short of this window. */
export const MAX_WINDOW_PACKETS = 40_000;
const GAIN = 1 / 8;
/** The delay of a window that has not been tried. */
const UNKNOWN = -1;
const PACKETS_PER_KNOT = 15;
const MIN_KNOTS = 5;
/** ALGLIB's ρ. */
const SMOOTHING = 2;
/** The search along the curve begins here. */
const FIRST_WINDOW = 2;

export class DelayProfile {
  /** Indexed by window. */
  private readonly delaysMs: number[] = [];
  private packetsPerKnot = PACKETS_PER_KNOT;
  private curve: PenalisedSpline | undefined = undefined;
  /** The running maximum of the curve from FIRST_WINDOW on, as far as searches have needed it. */
  private readonly peaksMs: number[] = [];
  private peakCount = 0;
  private lastFound = 0;

  get isFitted(): boolean {
    return this.curve !== undefined;
  }

  add(window: number, delayMs: number): void {
    if (window >= MAX_WINDOW_PACKETS) return;
    const delaysMs = this.delaysMs;
    while (delaysMs.length <= window) delaysMs.push(UNKNOWN);
    const oldMs = delaysMs[window];
    delaysMs[window] = oldMs === UNKNOWN ? delayMs : oldMs + GAIN * (delayMs - oldMs);
  }

  forgetFrom(window: number): void {
    this.delaysMs.length = Math.min(this.delaysMs.length, window);
  }

  /** Fits the curve afresh. Returns false if the windows tried are too few for one. */
  fit(): boolean {
    const windows: number[] = [];
    const delaysMs: number[] = [];
    for (let window = 1; window < this.delaysMs.length; window++) {
      if (this.delaysMs[window] === UNKNOWN) continue;
      windows.push(window);
      delaysMs.push(this.delaysMs[window]);
    }
    const largest = windows.at(-1) ?? 0;
    if (windows.length < 2 || largest < MIN_KNOTS) return false;
    this.packetsPerKnot = Math.min(this.packetsPerKnot, Math.floor(largest / MIN_KNOTS));
    const knots = Math.floor(largest / this.packetsPerKnot);
    this.curve = new PenalisedSpline(windows, delaysMs, knots, SMOOTHING);
    this.peakCount = this.lastFound = 0;
    return true;
  }

  /** Read off the curve, or before the first fit off the points, which may give -1. */
  delayMsAt(window: number): number {
    return this.curve?.at(window) ?? this.delaysMs[Math.floor(window)] ?? UNKNOWN;
  }

  /** The window just before the fitted curve first exceeds `delayMs`; Infinity if it never does. */
  windowFor(delayMs: number): number {
    const curve = this.curve!;
    const peaksMs = this.peaksMs;
    // The target moves little between epochs, so the search starts from the last answer.
    let index = this.lastFound;
    while (index > 0 && peaksMs[index - 1] > delayMs) index--;
    for (; FIRST_WINDOW + index <= curve.lastX; index++) {
      if (index === this.peakCount) {
        const hereMs = curve.at(FIRST_WINDOW + index);
        peaksMs[this.peakCount++] = index === 0 ? hereMs : Math.max(hereMs, peaksMs[index - 1]);
      }
      if (peaksMs[index] > delayMs) break;
    }
    this.lastFound = index;
    if (FIRST_WINDOW + index <= curve.lastX) return FIRST_WINDOW + index - 1;
    if (curve.lastSlope <= 0) return Infinity;
    const window = curve.lastX + Math.floor((delayMs - curve.at(curve.lastX)) / curve.lastSlope);
    return window + 1 < MAX_WINDOW_PACKETS ? window : Infinity;
  }
}
