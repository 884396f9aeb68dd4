/// <reference lib="dom" />
/** The chart at the size of its place in the page, with the cursor over it. */
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { unique } from "../../pipelines/tables/stats.ts";
import { remarksOn } from "../router.ts";
import type { Results } from "../run/lab.ts";
import { choicesOf } from "../state.ts";
import { isZoomed, unzoomed } from "../zoom.ts";
import { Chart } from "./chart.tsx";
import type { Props } from "./controls.tsx";
import { Cursor } from "./cursor.tsx";
import { type Layout, layoutOf } from "./layout.ts";

/** The chart keeps to the window's height less this, if it can. */
const AROUND_CHART_PX = 250;

const OWN_FLOWS =
  "A point of throughput and delay is of its scheme's own flows, without the competitors.";

interface Size {
  readonly widthPx: number;
  readonly roomPx: number;
}

/** Above the right end of the first row of panels: how to zoom in, or the way back. */
function ZoomCorner({ session, layout }: Props & { layout: Layout }): JSX.Element {
  const bottom = `${100 - 100 * layout.buttonY / layout.heightPx}%`;
  return (
    <p id="zoom-corner" style={{ bottom }}>
      {isZoomed(session.state)
        ? (
          <button type="button" onClick={() => session.look(unzoomed(session.state))}>
            Reset zoom
          </button>
        )
        : <span class="hint">Drag to zoom</span>}
    </p>
  );
}

function Drawn({ session, results, size }: Props & { results: Results; size: Size }): JSX.Element {
  // It is not drawn again for a change whose results are still to come.
  const { layout, chart } = useMemo(() => {
    const previous = session.previous === results ? undefined : session.previous;
    const layout = layoutOf(results, previous, size);
    return { layout, chart: <Chart {...{ results, previous, layout }} /> };
  }, [results, size.widthPx, size.roomPx]);
  const remarks = unique([
    ...choicesOf(results.state, "against").length > 0 ? [OWN_FLOWS] : [],
    ...layout.columns.flatMap(({ router }) => router ? remarksOn(router) : []),
  ]);
  return (
    <>
      <div class="layers">
        {chart}
        {layout.columns.length > 0 && <Cursor {...{ session, layout }} />}
        {layout.columns.length > 0 && <ZoomCorner {...{ session, layout }} />}
      </div>
      {remarks.length > 0 && <p class="hint remarks">{remarks.join(" ")}</p>}
    </>
  );
}

export function Picture({ session }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Size>({ widthPx: 0, roomPx: 0 });
  useLayoutEffect(() => {
    const measure = (): void => {
      // In a large window the text is larger, and the chart's with it.
      const zoom = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
      setSize({
        widthPx: Math.floor(box.current!.clientWidth / zoom),
        roomPx: Math.round(innerHeight / zoom - AROUND_CHART_PX),
      });
    };
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(box.current!);
    measure();
    return () => observer.disconnect();
  }, []);
  const { results } = session;
  return (
    <div id="picture" ref={box}>
      {results && size.widthPx > 0 && <Drawn {...{ session, results, size }} />}
    </div>
  );
}
