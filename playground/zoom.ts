/** Changes the stretch of time that is drawn. */
import { clamp } from "../core/units.ts";
import { durationOf, type State, stateOfStart, stretchOf } from "./state.ts";

/** Five of the shortest bins. */
export const MIN_SPAN_S = 0.05;

type View = Pick<State, "from" | "span">;

/** Within the run, and rounded to about a hundredth of the span so that the link stays short. */
function viewOf(state: State, fromS: number, wantedS: number): View {
  const durationS = durationOf(state);
  const digits = Math.max(0, 2 - Math.round(Math.log10(Math.max(MIN_SPAN_S, wantedS))));
  const near = (seconds: number): number => Number(seconds.toFixed(digits));
  const spanS = Math.min(durationS, near(Math.max(MIN_SPAN_S, wantedS)));
  return { from: String(near(clamp(fromS, 0, durationS - spanS))), span: String(spanS) };
}

/** The stretch between two times, in either order. */
export function zoomedTo(state: State, oneS: number, otherS: number): View {
  return viewOf(state, Math.min(oneS, otherS), Math.abs(otherS - oneS));
}

/** A span `factor` times as long, in which `aboutS` keeps its place. By default that is the middle. */
export function zoomedBy(state: State, factor: number, aboutS?: number): View {
  const { fromS, spanS } = stretchOf(state);
  const keptS = aboutS ?? fromS + spanS / 2;
  const wantedS = Math.max(MIN_SPAN_S, factor * spanS);
  return viewOf(state, keptS - (keptS - fromS) * wantedS / spanS, wantedS);
}

/** The starting point's stretch, or else the usual one. */
export function unzoomed({ start }: State): View {
  const { from, span }: State = start === undefined ? {} : stateOfStart(start);
  return { from, span };
}

export function isZoomed(state: State): boolean {
  const [now, usual] = [state, { ...state, ...unzoomed(state) }].map(stretchOf);
  return now.fromS !== usual.fromS || now.spanS !== usual.spanS;
}
