/** What a zoom adds to a router's panels: each accelerate and brake, and the length of an RTT. */
import type { JSX } from "preact";
import { rounded } from "../../pipelines/tables/stats.ts";
import type { Router } from "../router.ts";
import { type Frame, INK, MUTED, type Scale, TEXT_PX, xIn } from "./drawing.tsx";

const ROWS = [
  { key: "acceleratesS", name: "accelerate", label: "accel.", color: "#117733" },
  { key: "brakesS", name: "brake", label: "brake", color: "#b3261e" },
] as const;
/** More marks than this, in both rows together, would merge into two solid bars. */
const MAX_MARKS_PER_PX = 4;
/** An RTT is drawn if it is this long, and takes no more than this share of the panel's width. */
const MIN_RTT_PX = 12;
const MAX_RTT_SHARE = 0.5;
/** With this much room to its left, it stands beside the panel's title and covers no line. */
const TITLE_AND_LABEL_PX = 310;

/** A row of ticks for the accelerates, and one for the brakes. */
export function SingleMarks(
  { frame, marks, x }: { frame: Frame; marks: Router["marks"]; x: Scale },
): JSX.Element {
  const count = marks ? marks.acceleratesS.length + marks.brakesS.length : Infinity;
  const isDrawn = count <= MAX_MARKS_PER_PX * frame.width;
  const rowPx = frame.height / 2;
  const tickPx = Math.max(0.4, Math.min(2, frame.width / count));
  return (
    <g class="marks" font-size={TEXT_PX - 2}>
      {ROWS.map(({ key, name, label, color }, row) => {
        const top = frame.y + row * rowPx;
        const tick = (timeS: number): string =>
          `M${xIn(frame, x, timeS).toFixed(1)},${top}v${rowPx - 2}`;
        return (
          <g key={key} class={name}>
            <text x={frame.x - 6} y={top + rowPx - 4} text-anchor="end" fill={color}>{label}</text>
            {isDrawn && (
              <path d={marks![key].map(tick).join("")} stroke={color} stroke-width={tickPx} />
            )}
          </g>
        );
      })}
      {!isDrawn && (
        <text
          x={frame.x + frame.width / 2}
          y={frame.y + rowPx + 3}
          text-anchor="middle"
          fill={MUTED}
        >
          Zoom in to see single marks
        </text>
      )}
    </g>
  );
}

/** In the top right corner of `frame`. The senders answer a mark this much later. */
export function RttBar(
  { frame, rttMs, x }: { frame: Frame; rttMs: number; x: Scale },
): JSX.Element | null {
  const share = x.shareOf(rttMs / 1000) - x.shareOf(0);
  if (share * frame.width < MIN_RTT_PX || share > MAX_RTT_SHARE) return null;
  const right = frame.x + frame.width - 1, left = right - share * frame.width;
  const y = frame.y + (left - frame.x > TITLE_AND_LABEL_PX ? -11 : 7);
  return (
    <g class="rtt">
      <path d={`M${left},${y - 4}v8m0,-4H${right}m0,-4v8`} fill="none" stroke={INK} />
      <text
        x={left - 5}
        y={y + 4}
        text-anchor="end"
        font-size={TEXT_PX - 2}
        fill={INK}
        stroke="white"
        stroke-width="3"
        paint-order="stroke"
      >
        RTT, {rounded(rttMs)} ms
      </text>
    </g>
  );
}
