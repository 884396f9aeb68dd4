/// <reference lib="dom" />
/**
 * Pointing at the panels over time, and dragging across them to zoom. It lies over the chart and is
 * no part of it, so a move redraws little and a saved chart has no cursor.
 */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { clamp } from "../../core/units.ts";
import { unzoomed, zoomedBy, zoomedTo } from "../zoom.ts";
import type { Props } from "./controls.tsx";
import { xIn } from "./drawing.tsx";
import type { Layout } from "./layout.ts";
import { Readout, spokenAt } from "./readout.tsx";

/** A shorter drag is a click or a tap. */
const MIN_DRAG_PX = 8;
/** An arrow key moves the cursor by this share of what is drawn. */
const KEY_SHARE = 0.01;

type Pointing = JSX.TargetedPointerEvent<SVGRectElement>;

export function Cursor({ session, layout }: Props & { layout: Layout }): JSX.Element {
  const { widthPx, heightPx, columns, x, stretch: { fromS, spanS } } = layout;
  const [pointedS, setPointedS] = useState<number>();
  /** Where a drag began. */
  const [anchor, setAnchor] = useState<{ timeS: number; clientX: number }>();
  const isDrawn = pointedS !== undefined && pointedS >= fromS && pointedS <= fromS + spanS;
  const timeS = isDrawn ? pointedS : undefined;

  const timeAt = ({ currentTarget, clientX }: Pointing): number => {
    const { left, width } = currentTarget.getBoundingClientRect();
    return fromS + spanS * clamp((clientX - left) / width, 0, 1);
  };
  const press = (event: Pointing): void => {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    setAnchor({ timeS: timeAt(event), clientX: event.clientX });
    setPointedS(timeAt(event));
  };
  const release = (event: Pointing): void => {
    setAnchor(undefined);
    if (!anchor || Math.abs(event.clientX - anchor.clientX) < MIN_DRAG_PX) return;
    setPointedS(undefined);
    session.look(zoomedTo(session.state, anchor.timeS, timeAt(event)));
  };
  const dismiss = (): void => {
    setAnchor(undefined);
    setPointedS(undefined);
  };
  const reset = (): void => session.look(unzoomed(session.state));

  const move = (steps: number): void =>
    setPointedS(
      clamp((timeS ?? fromS + spanS / 2) + steps * KEY_SHARE * spanS, fromS, fromS + spanS),
    );
  const zoom = (factor: number): void => session.look(zoomedBy(session.state, factor, timeS));
  const onKey = (event: KeyboardEvent): void => {
    const steps = event.shiftKey ? 10 : 1;
    const actions: Record<string, () => void> = {
      "ArrowLeft": () => move(-steps),
      "ArrowRight": () => move(steps),
      "+": () => zoom(1 / 2),
      "=": () => zoom(1 / 2),
      "-": () => zoom(2),
      "0": reset,
      "Escape": dismiss,
    };
    // With these keys held, the browser has its own use for each.
    if (event.ctrlKey || event.metaKey || event.altKey || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  };

  return (
    <svg
      id="cursor"
      viewBox={`0 0 ${widthPx} ${heightPx}`}
      tabindex={0}
      role="slider"
      aria-label="Time cursor. Arrow keys move it, plus and minus zoom, and 0 resets the zoom."
      aria-valuemin={fromS}
      aria-valuemax={fromS + spanS}
      aria-valuenow={timeS ?? fromS}
      aria-valuetext={timeS === undefined ? "not placed" : spokenAt(layout, timeS)}
      onKeyDown={onKey}
      onBlur={dismiss}
    >
      {timeS !== undefined && columns.map((column, i) => {
        const { frame } = column;
        const [one, other] = [timeS, anchor?.timeS ?? timeS].map((each) => xIn(frame, x, each));
        return (
          <g key={i}>
            <rect
              class="chosen"
              {...frame}
              x={Math.min(one, other)}
              width={Math.abs(one - other)}
            />
            <Readout {...{ layout, column, timeS }} />
          </g>
        );
      })}
      <g>
        {columns.map(({ frame }, i) => (
          <rect
            key={i}
            class="surface"
            {...frame}
            onPointerDown={press}
            onPointerMove={(event) => setPointedS(timeAt(event))}
            onPointerUp={release}
            onPointerCancel={dismiss}
            // A finger leaves as it lifts, and what it tapped should stay to be read.
            onPointerLeave={(event) => event.pointerType !== "touch" && dismiss()}
            onDblClick={reset}
          />
        ))}
      </g>
    </svg>
  );
}
