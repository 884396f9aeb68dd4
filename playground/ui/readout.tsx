/** The cursor's line through a column, with each panel's values at that time. */
import type { JSX } from "preact";
import { clamp } from "../../core/units.ts";
import { textWidthPx } from "../../pipelines/charts/text.ts";
import { mean } from "../../pipelines/tables/stats.ts";
import { allCurves, CAPACITY_STYLE, PANELS, type Reading, readingsOf } from "../panels.ts";
import { INK, MUTED, TEXT_PX, xIn, yIn } from "./drawing.tsx";
import type { Layout, PlacedColumn, PlacedPanel } from "./layout.ts";

const FONT_PX = TEXT_PX - 1;
const LINE_PX = 14;
const SWATCH_PX = 14;
/** Between the cursor and a box of values. */
const GAP_PX = 9;

/** With as many decimals as tell two pixels apart. */
export function timeText({ stretch }: Layout, timeS: number): string {
  return `${timeS.toFixed(clamp(Math.ceil(2.5 - Math.log10(stretch.spanS)), 0, 3))} s`;
}

/** All the values at a time, for a screen reader. */
export function spokenAt(layout: Layout, timeS: number): string {
  const panels = layout.columns.flatMap((column) => column.panels).map((panel) => {
    const { title, unit } = PANELS[panel.kind];
    const values = readingsOf(panel, timeS).map(({ name, text }) => `${name} ${text}`);
    return `${title} (${unit}): ${values.join(", ")}`;
  });
  return [timeText(layout, timeS), ...panels].join(". ");
}

function Swatch({ style, x, y }: Pick<Reading, "style"> & { x: number; y: number }): JSX.Element {
  return style === CAPACITY_STYLE
    ? <rect x={x - 4} y={y - 4} width="8" height="8" fill={style.color} stroke={MUTED} />
    : <circle cx={x} cy={y} r="4" fill={style.color} stroke="white" />;
}

/** Beside the cursor, where it covers least of the lines. Names are left out if they do not fit. */
function Values(
  { panel, readings, atPx }: { panel: PlacedPanel; readings: Reading[]; atPx: number },
): JSX.Element {
  const { frame, kind } = panel;
  const rows = Math.min(readings.length, Math.max(1, Math.floor((frame.height + 4) / LINE_PX)));
  const across = Math.ceil(readings.length / rows);
  const isLeft = atPx > frame.x + frame.width / 2;
  const cellPxOf = (texts: string[]): number =>
    SWATCH_PX + 5 + Math.max(...texts.map((text) => textWidthPx(text, FONT_PX)));
  const isAlone = allCurves(panel).length === 1;
  const named = readings.map(({ name, text }) => `${text} ${isAlone ? PANELS[kind].unit : name}`);
  const fits = across * cellPxOf(named) + GAP_PX <= frame.width / 2;
  const texts = fits ? named : readings.map(({ text }) => text);
  const [width, height] = [across * cellPxOf(texts), rows * LINE_PX + 4];
  const isHigh = mean(readings.map(({ value }) => panel.y.shareOf(value))) > 0.5;
  const top = isHigh ? frame.y + frame.height - height : frame.y - 2;
  return (
    <g transform={`translate(${isLeft ? atPx - GAP_PX - width : atPx + GAP_PX},${top})`}>
      <rect
        width={width}
        height={height}
        rx="3"
        fill="white"
        fill-opacity="0.9"
        stroke="#d9dee3"
      />
      {readings.map(({ style }, i) => {
        const [x, y] = [Math.floor(i / rows) * width / across, (i % rows + 0.5) * LINE_PX + 2];
        return (
          <g key={i}>
            <Swatch style={style} x={x + 8} y={y} />
            <text x={x + SWATCH_PX + 1} y={y + 4}>{texts[i]}</text>
          </g>
        );
      })}
    </g>
  );
}

export function Readout(
  { layout, column, timeS }: { layout: Layout; column: PlacedColumn; timeS: number },
): JSX.Element {
  const { frame } = column, { x } = layout;
  const [atPx, bottom] = [xIn(frame, x, timeS), frame.y + frame.height];
  const time = timeText(layout, timeS), timePx = textWidthPx(time, FONT_PX) + 10;
  const timeAtPx = Math.min(atPx, layout.widthPx - timePx / 2);
  return (
    <g class="readout" font-size={FONT_PX} fill={INK}>
      <path d={`M${atPx},${frame.y}V${bottom + 5}`} stroke={INK} />
      <rect x={timeAtPx - timePx / 2} y={bottom + 5} width={timePx} height="17" rx="3" />
      <text x={timeAtPx} y={bottom + 18} text-anchor="middle" fill="white">{time}</text>
      {column.panels.map((panel) => {
        const readings = readingsOf(panel, timeS);
        return (
          <g key={panel.kind} class={panel.kind}>
            {readings.filter(({ style }) => style !== CAPACITY_STYLE).map((each, i) => (
              <Swatch
                key={i}
                style={each.style}
                x={clamp(xIn(frame, x, each.timeS), frame.x, frame.x + frame.width)}
                y={yIn(panel.frame, panel.y, each.value)}
              />
            ))}
            {readings.length > 0 && <Values {...{ panel, readings, atPx }} />}
          </g>
        );
      })}
    </g>
  );
}
