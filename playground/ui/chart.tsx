/** The whole chart, laid out for a width: the scatter, and beside or below it the runs over time. */
import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { textWidthPx } from "../../pipelines/charts/text.ts";
import {
  type Column,
  columnsOf,
  type Line,
  type Points,
  QUANTITIES,
  type Quantity,
  shownOf,
} from "../lines.ts";
import type { Results } from "../run/lab.ts";
import { type State, stretchOf, textOf } from "../state.ts";
import {
  Axes,
  type Frame,
  GHOST_OPACITY,
  INK,
  linearScale,
  MUTED,
  type Scale,
  TEXT_PX,
  xIn,
  yIn,
} from "./drawing.tsx";
import { Scatter, shortened } from "./scatter.tsx";

const TITLES: Readonly<Record<Quantity, string>> = {
  rate: "Delivered rate (Mbit/s)",
  delay: "Queuing delay (ms)",
  window: "Window (packets)",
};
/** Of a column's height. */
const SHARES: Readonly<Record<Quantity, number>> = { rate: 0.39, delay: 0.39, window: 0.22 };
const CAPACITY_COLOR = "#e3e8ed";
const LEFT_PX = 46;
const RIGHT_PX = 14;
const TITLE_PX = 31;
const BOTTOM_PX = 44;
const ROW_PX = 20;
/** A column narrower than this goes on a row of its own. */
const COLUMN_PX = 280;
const SIDE_BY_SIDE_PX = 720;

function pathOf(points: Points, frame: Frame, x: Scale, y: Scale): string {
  // The empty line after a move makes a dot of a value that has no neighbours.
  return points.map(([timeS, value], i) => {
    if (value === null) return "";
    const spot = `${xIn(frame, x, timeS).toFixed(1)},${yIn(frame, y, value).toFixed(1)}`;
    return (points[i - 1]?.[1] ?? null) === null ? `M${spot}h0` : `L${spot}`;
  }).join("");
}

function areaOf(points: Points, frame: Frame, x: Scale, y: Scale): string {
  if (points.length === 0) return "";
  const [first, last] = [points[0][1], points.at(-1)![1]].map((value) => yIn(frame, y, value!));
  const [right, bottom] = [frame.x + frame.width, frame.y + frame.height];
  const top = pathOf(points, frame, x, y).replace("M", "L");
  return `M${frame.x},${bottom}V${first}${top}L${right},${last}V${bottom}Z`;
}

/** Leaves room for the width of a line along the top and the bottom. */
function Clipped({ frame, children }: { frame: Frame; children: ComponentChildren }): JSX.Element {
  const { x, y, width, height } = { ...frame, y: frame.y - 2, height: frame.height + 4 };
  return <svg {...{ x, y, width, height }} viewBox={`${x} ${y} ${width} ${height}`}>{children}
  </svg>;
}

interface Entry {
  readonly name: string;
  readonly color: string;
  readonly x: number;
  readonly row: number;
}

function legendOf({ lines, title }: Column, widthPx: number): Entry[] {
  const named = [
    ...lines.map(({ name, style }) => ({ name: shortened(name), color: style.color })),
    { name: "Capacity", color: CAPACITY_COLOR },
  ];
  let [x, row] = [0, title ? 1 : 0];
  return named.map((entry) => {
    const entryPx = textWidthPx(entry.name, TEXT_PX) + 32;
    if (x > 0 && x + entryPx - 10 > widthPx) [x, row] = [0, row + 1];
    x += entryPx;
    return { ...entry, x: x - entryPx, row };
  });
}

function OverTime(
  { column, ghosts, frame, legendPx, x, tops }: {
    column: Column;
    ghosts: readonly Line[];
    /** Of the panels with their titles. */
    frame: Frame;
    legendPx: number;
    x: Scale;
    tops: Readonly<Record<Quantity, number>>;
  },
): JSX.Element {
  let nextY = frame.y;
  return (
    <g class="over-time">
      <g transform={`translate(${frame.x},${frame.y - legendPx + 14})`} fill={INK}>
        <text font-weight="700">{shortened(column.title)}</text>
        {legendOf(column, frame.width).map(({ name, color, x, row }, i) => (
          <g key={i} transform={`translate(${x},${ROW_PX * row})`}>
            <path d="M0,-4.5h16" stroke={color} stroke-width={color === CAPACITY_COLOR ? 11 : 3} />
            <text x="21">{name}</text>
          </g>
        ))}
      </g>
      {QUANTITIES.map((quantity) => {
        const height = Math.round(SHARES[quantity] * (frame.height - 3 * TITLE_PX));
        const panel = { ...frame, y: nextY + TITLE_PX, height };
        nextY += TITLE_PX + height;
        const y = linearScale(0, 1.04 * tops[quantity] || 1, height / 19);
        const drawn = (line: Line, i: number): JSX.Element => (
          <path key={i} d={pathOf(line[quantity], panel, x, y)} stroke={line.style.color} />
        );
        return (
          <g key={quantity} class={quantity}>
            {quantity === "rate" && (
              <Clipped frame={panel}>
                <path d={areaOf(column.capacity, panel, x, y)} fill={CAPACITY_COLOR} />
              </Clipped>
            )}
            <Axes
              {...{ x, y }}
              frame={panel}
              title={TITLES[quantity]}
              xTitle={quantity === "window" ? "Time (s)" : undefined}
            />
            <g fill="none" stroke-width="1.7" stroke-linejoin="round" stroke-linecap="round">
              <Clipped frame={panel}>
                <g class="ghost" opacity={GHOST_OPACITY}>{ghosts.map(drawn)}</g>
                <g class="now">{onTop(column.lines).map(drawn)}</g>
              </Clipped>
            </g>
          </g>
        );
      })}
    </g>
  );
}

/** ABC is what the others are compared with, so none may cover it. */
function onTop(lines: readonly Line[]): Line[] {
  return lines.toSorted((a, b) => Number(a.name === "ABC") - Number(b.name === "ABC"));
}

/** What the runs were on, in words. */
export function captionOf({ state, files: [file] }: Results): string {
  const link = state.rate
    ? `${state.rate} Mbit/s`
    : state.wifi
    ? `Wi-Fi ${state.wifi}`
    : `${file.name}${file.group === "Synthetic stand-ins" ? " (synthetic)" : ""}`;
  return `${link}, simulated for ${textOf(state, "duration")} s`;
}

interface Props {
  readonly results: Results;
  readonly previous?: Results;
  /** Says what is drawn over time. */
  readonly view: State;
  readonly widthPx: number;
  /** What it may take if all is side by side. */
  readonly heightPx: number;
}

function draw({ results, previous, view, widthPx, heightPx }: Props): JSX.Element {
  const columns = columnsOf(results, view);
  const earlier = previous ? columnsOf(previous, view) : [];
  const { fromS, spanS } = stretchOf(view);

  const isBeside = widthPx >= SIDE_BY_SIDE_PX;
  const scatterPx = isBeside
    ? Math.round((results.attempts.length > 1 && columns.length < 2 ? 0.37 : 0.28) * widthPx)
    : widthPx;
  const [leftPx, roomPx] = isBeside ? [scatterPx + 10, widthPx - scatterPx - 10] : [0, widthPx];
  const across = Math.max(1, Math.min(columns.length, Math.floor(roomPx / COLUMN_PX)));
  const width = roomPx / across - LEFT_PX - RIGHT_PX;
  const rows = Math.max(0, ...columns.map((column) => legendOf(column, width).at(-1)!.row)) + 1;
  const legendPx = ROW_PX * rows;
  const blockPx = isBeside ? heightPx : 400 + legendPx;
  // On a phone the runs over time come first if the scatter has but one point.
  const scatterHeightPx = isBeside ? blockPx : 300;
  const timePx = Math.ceil(columns.length / across) * blockPx;
  const isScatterLast = !isBeside && results.attempts.length === 1;
  const [scatterY, timeY] = isBeside ? [0, 0] : isScatterLast ? [timePx, 0] : [0, scatterHeightPx];
  const totalPx = isBeside ? Math.max(timePx, blockPx) : timePx + scatterHeightPx;

  const x = linearScale(fromS, fromS + spanS, Math.max(3, width / 45));
  const most = (lists: Points[]): number =>
    lists.flat().reduce((best, [, value]) => Math.max(best, value ?? 0), 0);
  const topOf = (quantity: Quantity, all: readonly Column[]): number =>
    most(all.flatMap(({ lines, capacity }) => [
      ...lines.map((line) => line[quantity]),
      ...quantity === "rate" ? [capacity] : [],
    ]));
  // The previous result may stretch an axis, but not so far that the present one is flattened.
  const tops = Object.fromEntries(QUANTITIES.map((quantity) => {
    const top = topOf(quantity, columns);
    return [quantity, Math.max(top, Math.min(3 * top, topOf(quantity, earlier)))];
  })) as Record<Quantity, number>;

  const scatterTopPx = isBeside ? ROW_PX + TITLE_PX : TITLE_PX;
  return (
    <svg
      id="chart"
      xmlns="http://www.w3.org/2000/svg"
      role="img"
      aria-label="Utilization against delay, and rate, queuing delay and window over time. The table below has the numbers."
      width={widthPx}
      height={totalPx + ROW_PX}
      viewBox={`0 0 ${widthPx} ${totalPx + ROW_PX}`}
      font-family="system-ui, 'DejaVu Sans', sans-serif"
      font-size={TEXT_PX}
    >
      <rect width="100%" height="100%" fill="white" />
      <Scatter
        frame={{
          x: LEFT_PX,
          y: scatterY + scatterTopPx,
          width: scatterPx - LEFT_PX - RIGHT_PX,
          height: scatterHeightPx - scatterTopPx - BOTTOM_PX - (isBeside ? 0 : 10),
        }}
        now={shownOf(results)}
        before={previous ? shownOf(previous) : []}
      />
      {columns.map((column, i) => (
        <OverTime
          key={i}
          {...{ column, legendPx, x, tops }}
          ghosts={earlier.find(({ title }) => title === column.title)?.lines ?? []}
          frame={{
            x: leftPx + (i % across) * roomPx / across + LEFT_PX,
            y: timeY + Math.floor(i / across) * blockPx + legendPx,
            width,
            height: blockPx - legendPx - BOTTOM_PX,
          }}
        />
      ))}
      <text x="4" y={totalPx + ROW_PX - 5} fill={MUTED} font-size={TEXT_PX - 2}>
        {captionOf(results)}
        {previous && isBeside && ". The previous result is drawn faintly."}
      </text>
    </svg>
  );
}

/** It is not drawn again for a change whose results are still to come. */
export function Chart(props: Omit<Props, "view">): JSX.Element {
  const { results, previous, widthPx, heightPx } = props;
  const before = previous === results ? undefined : previous;
  return useMemo(
    () => draw({ ...props, previous: before, view: results.state }),
    [results, widthPx, heightPx],
  );
}
