/**
 * The parts of the page's charts. They are plain SVG, which is redrawn in a few milliseconds while a
 * slider moves, and carries its own style so that it can be saved.
 */
import type { JSX } from "preact";
import { logTicks } from "../../pipelines/charts/axes.ts";
import type { Style } from "../../pipelines/charts/style.ts";
import { rounded } from "../../pipelines/tables/stats.ts";

export const TEXT_PX = 13;
export const INK = "#1f2933";
export const MUTED = "#5b6672";
export const GHOST_OPACITY = 0.25;

const MAX_NAME = 32;

export function shortened(name: string): string {
  return name.length > MAX_NAME ? `${name.slice(0, MAX_NAME - 1)}…` : name;
}

/** In pixels. */
export interface Frame {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Scale {
  /** From 0 at one end of the axis to 1 at the other. */
  shareOf(value: number): number;
  readonly ticks: readonly number[];
}

/** With at most about `count` round steps. */
export function linearScale(low: number, high: number, count: number): Scale {
  const least = (high - low || 1) / count;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((each) => each * decade).find((each) => each >= least)!;
  const first = Math.ceil(rounded(low / step));
  const length = Math.floor(rounded(high / step)) - first + 1;
  return {
    shareOf: (value) => (value - low) / (high - low || 1),
    ticks: Array.from({ length }, (_, i) => rounded((first + i) * step)),
  };
}

export function logScale(low: number, high: number): Scale {
  const ticks = logTicks([low, high]);
  return {
    shareOf: (value) => Math.log(value / low) / Math.log(high / low),
    ticks: ticks.length > 2 || high > 10 * low ? ticks : linearScale(low, high, 4).ticks,
  };
}

export const xIn = (frame: Frame, scale: Scale, value: number): number =>
  frame.x + frame.width * scale.shareOf(value);
export const yIn = (frame: Frame, scale: Scale, value: number): number =>
  frame.y + frame.height * (1 - scale.shareOf(value));

/** The line along the bottom of a frame, with its ticks. Without `title`, they have no labels. */
export function XAxis(
  { frame, x, title }: { frame: Frame; x: Scale; title?: string },
): JSX.Element {
  const [right, bottom] = [frame.x + frame.width, frame.y + frame.height];
  const ticks = x.ticks.map((tick) => `M${xIn(frame, x, tick).toFixed(1)},${bottom}v4`);
  return (
    <g fill={MUTED} font-size={TEXT_PX - 1} text-anchor="middle">
      <path d={`M${frame.x},${bottom}H${right}${ticks.join("")}`} stroke="#8a949e" />
      {title &&
        x.ticks.map((tick) => <text key={tick} x={xIn(frame, x, tick)} y={bottom + 18}>{tick}
        </text>)}
      {title && (
        <text x={frame.x + frame.width / 2} y={bottom + 35} fill={INK} font-size={TEXT_PX}>
          {title}
        </text>
      )}
    </g>
  );
}

/** The grid and its labels, with the name of the axis above it. */
export function YAxis({ frame, y, title }: { frame: Frame; y: Scale; title: string }): JSX.Element {
  const right = frame.x + frame.width;
  const grid = y.ticks.map((tick) => `M${frame.x},${yIn(frame, y, tick).toFixed(1)}H${right}`);
  return (
    <g fill={MUTED} font-size={TEXT_PX - 1}>
      <path d={grid.join("")} stroke={INK} stroke-opacity="0.09" />
      <text x={frame.x} y={frame.y - 7} fill={INK} font-size={TEXT_PX} font-weight="600">
        {title}
      </text>
      <g text-anchor="end">
        {y.ticks.map((tick) => (
          <text key={tick} x={frame.x - 6} y={yIn(frame, y, tick) + 4}>
            {tick < 10_000 ? tick : `${tick / 1000}k`}
          </text>
        ))}
      </g>
    </g>
  );
}

/** A style's dashes are meant for the thinner lines of the printed charts. */
export function dashOf({ dash }: Style): string | undefined {
  return dash?.map((px) => 1.3 * px).join(" ");
}

/** Vega's named symbols; any other shape is a path already. */
const SHAPES: Readonly<Record<string, string>> = {
  "circle": "M-.9,0a.9,.9 0 1 0 1.8,0a.9,.9 0 1 0-1.8,0",
  "square": "M-.8,-.8H.8V.8H-.8Z",
  "diamond": "M0,-1.1L1.1,0L0,1.1L-1.1,0Z",
  "cross": "M-1,-.35H-.35V-1H.35V-.35H1V.35H.35V1H-.35V.35H-1Z",
  "triangle-up": "M0,-1L1,.8H-1Z",
  "triangle-down": "M0,1L1,-.8H-1Z",
  "triangle-left": "M-1,0L.8,1V-1Z",
  "triangle-right": "M1,0L-.8,1V-1Z",
};

export function Mark({ style, x, y }: { style: Style; x: number; y: number }): JSX.Element {
  const { shape = "circle", color } = style;
  const place = `translate(${x.toFixed(1)},${y.toFixed(1)}) scale(7)`;
  return <path d={SHAPES[shape] ?? shape} fill={color} transform={place} />;
}
