/** Utilization against delay, with a point for each scheme and a trail from where it was. */
import type { JSX } from "preact";
import { placeLabels } from "../../pipelines/charts/labels.ts";
import { logDomain } from "../../pipelines/charts/axes.ts";
import { FONT_PX } from "../../pipelines/charts/text.ts";
import type { Shown } from "../lines.ts";
import {
  type Frame,
  GHOST_OPACITY,
  INK,
  linearScale,
  logScale,
  Mark,
  MUTED,
  shortened,
  TEXT_PX,
  XAxis,
  xIn,
  YAxis,
  yIn,
} from "./drawing.tsx";

/** Labels are placed for the font of the printed charts, which is this much smaller. */
const ZOOM = TEXT_PX / FONT_PX;

export function Scatter(
  { frame, now, before }: { frame: Frame; now: readonly Shown[]; before: readonly Shown[] },
): JSX.Element {
  const delayOf = ({ row }: Shown): number => row.mean.p95_delay_ms!;
  const [points, ghosts] = [now, before].map((all) => all.filter((each) => delayOf(each) > 0));
  const x = logScale(...logDomain([...points, ...ghosts].map(delayOf)));
  const y = linearScale(0, 105, 6);
  const spotOf = (each: Shown): { x: number; y: number } => (
    { x: xIn(frame, x, delayOf(each)), y: yIn(frame, y, 100 * each.row.mean.utilization!) }
  );
  const places = placeLabels(
    points.map((each) => ({
      text: shortened(each.name),
      x: (spotOf(each).x - frame.x) / ZOOM,
      y: (spotOf(each).y - frame.y) / ZOOM,
    })),
    { widthPx: frame.width / ZOOM, heightPx: frame.height / ZOOM, lines: [] },
  );
  const [left, bottom] = [frame.x + frame.width - 66, frame.y + frame.height - 10];
  return (
    <g class="scatter">
      <YAxis frame={frame} y={y} title="Utilization (%)" />
      <XAxis frame={frame} x={x} title="p95 packet delay (ms, log)" />
      <path d={`M${left + 16},${bottom}l-16,-16m0,8v-8h8`} fill="none" stroke={MUTED} />
      <text x={left + 22} y={bottom} fill={MUTED}>better</text>
      <g class="ghost" opacity={GHOST_OPACITY}>
        {ghosts.map((ghost) => {
          const from = spotOf(ghost);
          const to = spotOf(points.find(({ name }) => name === ghost.name) ?? ghost);
          return (
            <g key={ghost.name}>
              <path d={`M${from.x},${from.y}L${to.x},${to.y}`} stroke={ghost.style.color} />
              <Mark style={ghost.style} {...from} />
            </g>
          );
        })}
      </g>
      {points.map((each, i) => {
        const { box, leaderEnd: end } = places[i];
        const spot = spotOf(each);
        return (
          <g key={each.name}>
            <title>
              {`${each.label}: ${(100 * each.row.mean.utilization!).toFixed(1)}%, ${
                delayOf(each).toFixed(1)
              } ms`}
            </title>
            {end && (
              <path
                d={`M${spot.x},${spot.y}L${frame.x + ZOOM * end.x},${frame.y + ZOOM * end.y}`}
                stroke="#aab2ba"
              />
            )}
            <Mark style={each.style} {...spot} />
            <text
              x={frame.x + ZOOM * box.x}
              y={frame.y + ZOOM * box.y + 4.5}
              text-anchor="middle"
              fill={INK}
            >
              {shortened(each.name)}
            </text>
          </g>
        );
      })}
    </g>
  );
}
