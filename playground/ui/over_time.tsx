/** One column of panels over time. */
import type { ComponentChildren, JSX } from "preact";
import { CAPACITY_STYLE, type Curve, PANELS } from "../panels.ts";
import { BRIDGED_S, type Points } from "../points.ts";
import {
  dashOf,
  type Frame,
  GHOST_OPACITY,
  INK,
  type Scale,
  XAxis,
  xIn,
  YAxis,
  yIn,
} from "./drawing.tsx";
import { type PlacedColumn, type PlacedPanel, ROW_PX } from "./layout.ts";
import { RttBar, SingleMarks } from "./marks.tsx";

function pathOf(points: Points, frame: Frame, x: Scale, y: Scale): string {
  let lastS = -Infinity;
  return points.map(([timeS, value], i) => {
    if (value === null) return "";
    const spot = `${xIn(frame, x, timeS).toFixed(1)},${yIn(frame, y, value).toFixed(1)}`;
    const isJoined = points[i - 1]?.[0] === lastS || timeS - lastS <= BRIDGED_S;
    lastS = timeS;
    // The empty line after a move makes a dot of a value that has no neighbours.
    return isJoined ? `L${spot}` : `M${spot}h0`;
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

function Legend({ frame, legend: { top, entries } }: PlacedPanel): JSX.Element {
  return (
    <g class="legend" transform={`translate(${frame.x},${top + 14})`} fill={INK}>
      {entries.map(({ name, style, x, row }, i) => (
        <g key={i} transform={`translate(${x},${ROW_PX * row})`}>
          {style && (
            <path
              d="M0,-4.5h20"
              stroke={style.color}
              stroke-dasharray={dashOf(style)}
              stroke-width={style === CAPACITY_STYLE ? 11 : 3}
            />
          )}
          <text x={style ? 24 : 0} font-weight={style ? undefined : 700}>{name}</text>
        </g>
      ))}
    </g>
  );
}

/** ABC is what the others are compared with, so none may cover it. */
function onTop(curves: readonly Curve[]): Curve[] {
  return curves.toSorted((a, b) => Number(a.name === "ABC") - Number(b.name === "ABC"));
}

function Panel({ panel, x }: { panel: PlacedPanel; x: Scale }): JSX.Element {
  const { kind, frame, y, curves, ghosts, capacity } = panel;
  const drawn = ({ points, style }: Curve, i: number): JSX.Element => (
    <path
      key={i}
      d={pathOf(points, frame, x, y)}
      stroke={style.color}
      stroke-dasharray={dashOf(style)}
      stroke-linecap={style.dash && "butt"}
    />
  );
  return (
    <g class={kind}>
      <Legend {...panel} />
      {capacity && (
        <Clipped frame={frame}>
          <path d={areaOf(capacity.points, frame, x, y)} fill={capacity.style.color} />
        </Clipped>
      )}
      <YAxis frame={frame} y={y} title={`${PANELS[kind].title} (${PANELS[kind].unit})`} />
      <XAxis frame={frame} x={x} />
      <g fill="none" stroke-width="1.7" stroke-linejoin="round" stroke-linecap="round">
        <Clipped frame={frame}>
          <g class="ghost" opacity={GHOST_OPACITY}>{ghosts.map(drawn)}</g>
          <g class="now">{onTop(curves).map(drawn)}</g>
        </Clipped>
      </g>
    </g>
  );
}

export function OverTime({ column, x }: { column: PlacedColumn; x: Scale }): JSX.Element {
  const { frame, panels, router } = column;
  return (
    <g class="over-time">
      {panels.map((panel) => <Panel key={panel.kind} {...{ panel, x }} />)}
      {router && <SingleMarks frame={router.marksFrame} marks={router.marks} x={x} />}
      {router?.rttMs && (
        <RttBar
          frame={panels.find(({ kind }) => kind === "target")!.frame}
          rttMs={router.rttMs}
          x={x}
        />
      )}
      <XAxis frame={frame} x={x} title="Time (s)" />
    </g>
  );
}
