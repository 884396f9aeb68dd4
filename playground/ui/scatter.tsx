/** Utilization or own throughput against delay, with a point for each scheme and its trail. */
import type { JSX } from "preact";
import { placeLabels } from "../../pipelines/charts/labels.ts";
import { logDomain } from "../../pipelines/charts/axes.ts";
import { FONT_PX } from "../../pipelines/charts/text.ts";
import {
  formatted,
  scaled,
  tradeoffMeasures,
} from "../../pipelines/experiments/results/measures.ts";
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
  const isOwn = now.some(({ row }) => row.competes);
  const { gain, delay } = tradeoffMeasures(isOwn);
  const delayOf = ({ row }: Shown): number => row.mean[delay]!;
  const gainOf = ({ row }: Shown): number => scaled(gain, row.mean[gain]);
  const [points, ghosts] = [now, before].map((all) => all.filter((each) => delayOf(each) > 0));
  const x = logScale(...logDomain([...points, ...ghosts].map(delayOf)));
  const capacityMbps = Math.max(...[...now, ...ghosts].map(({ row }) => row.mean.capacity_mbps!));
  const y = linearScale(0, 1.05 * (isOwn ? capacityMbps : 100), 6);
  const spotOf = (each: Shown): { x: number; y: number } => (
    { x: xIn(frame, x, delayOf(each)), y: yIn(frame, y, gainOf(each)) }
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
      <YAxis frame={frame} y={y} title={isOwn ? "Own throughput (Mbit/s)" : "Utilization (%)"} />
      <XAxis frame={frame} x={x} title={`${isOwn ? "Own " : ""}p95 packet delay (ms, log)`} />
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
              {`${each.label}: ${formatted(gain, each.row.mean[gain])}${isOwn ? " Mbit/s" : "%"}, `}
              {formatted(delay, delayOf(each))} ms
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
